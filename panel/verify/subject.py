"""A station with a layout, as the parts of `verify` need it."""

from panel.station.builder import equipment_of
from panel.station.crossing_warnings import shortfalls
from panel.station.file import StationFile
from panel.verify.watchers.roads import RoadFacts
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.reminders import Reminders
from state_machines.timers import milliseconds
from state_machines.unit import Unit


class LayoutSubject:
    def __init__(self, station_file: StationFile, plan: Plan) -> None:
        self.station_file, self.plan = station_file, plan
        warned_of = {crossing for crossing, _ in shortfalls(plan, station_file.crossing)}
        self.roads = [
            RoadFacts(
                each.id,
                each.barriers,
                milliseconds(each.pre_ringing),
                milliseconds(each.closing_time or 0),
                each.id in warned_of,
            )
            for each in station_file.fitted_crossings
        ]

    def element_ids(self) -> set[str]:
        return {element.id for unit in self.signalling() for element in unit.elements}

    def with_trains(self) -> list[Unit]:
        units = list(equipment_of(self.station_file))
        if self.plan.layout.is_z1:
            units.append(Reminders([element for unit in units for element in unit.elements]))
        return units

    def signalling(self) -> list[Unit]:
        return [unit for unit in self.with_trains() if unit.needs_power]
