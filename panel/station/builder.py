"""The one place where a station file becomes a station: its equipment, its trains and its office."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import TypeVar

from panel.i18n.language import translator
from panel.office.calendar import Calendar, simulated_calendar
from panel.office.directory import Directory
from panel.office.maintainer import REPAIR_TIME
from panel.office.unit import Office
from panel.station.collector import collector_paused
from panel.station.file import StationFile
from state_machines.crossing.unit import Crossing
from state_machines.station import Station
from state_machines.texts import Translator
from state_machines.unit import Unit
from state_machines.vnpn.unit import Vnpn

AnyStation = TypeVar("AnyStation", bound=Station)


def build_station(
    station_file: StationFile, calendar: Calendar = simulated_calendar, linked: Collection[str] = ()
) -> Station:
    """A new station, not yet powered up. The `linked` lines lead to other panels."""
    return build_as(Station, station_file, calendar, linked=linked)


@collector_paused()
def build_as(
    make: Callable[[str, Sequence[Unit], Translator], AnyStation],
    station_file: StationFile,
    calendar: Calendar = simulated_calendar,
    repair_time: int | None = REPAIR_TIME,
    linked: Collection[str] = (),
) -> AnyStation:
    """For a station that adds units of its own. `make` takes what `Station` takes."""
    units = list(equipment_of(station_file, linked))
    worked = station_file.plan.layout.workings if station_file.plan else {}
    if worked or (station_file.plan and station_file.plan.layout.is_z1):
        from state_machines.interlocking.reminders import Reminders

        units.append(Reminders([element for unit in units for element in unit.elements], worked))
    directory = Directory(
        station_file.name,
        station_file.plan,
        station_file.vnpn,
        station_file.crossing,
        units,
        station_file.rules,
    )
    office = Office(directory, calendar, repair_time)
    units.append(office)
    if worked or linked:
        from panel.office.line.unit import Lines

        units.append(Lines(office, units, linked))
    station = make(station_file.name, units, translator("cs"))
    office.move_in(station)
    return station


def equipment_of(station_file: StationFile, linked: Collection[str] = ()) -> Iterator[Unit]:
    """Fresh units, in the order in which they react."""
    if station_file.vnpn:
        yield Vnpn(station_file.vnpn, station_file.rules)
    yield from (Crossing(options, station_file.rules) for options in station_file.fitted_crossings)
    if station_file.plan:
        # Imported only for a station with a layout: start-up time counts.
        from panel.trains.unit import Field
        from state_machines.interlocking.units import interlocking_units

        yield from interlocking_units(station_file.plan, linked)
        yield Field(station_file.plan, station_file.vnpn, station_file.timetable, linked)
