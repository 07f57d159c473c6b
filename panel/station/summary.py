"""What `check` says about a station: its routes, its sirens, and what an engineer would query."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from panel.station.equipment_lists import equipment_lists
from panel.station.file import StationFile
from panel.station.fittings import fittings
from panel.station.worked_lines import worked_lines
from state_machines.texts import Text, joined, say, say_counted
from state_machines.vnpn.options import ThroatOptions
from state_machines.vnpn.siting import siren_distance, throats_lacking_siren

if TYPE_CHECKING:
    from state_machines.interlocking.plan import Plan
    from state_machines.interlocking.routes import Route


class Summary(NamedTuple):
    lines: list[Text]
    warnings: list[Text]


def summarise(station: StationFile) -> Summary:
    return Summary(list(_lines(station)), list(_warnings(station)))


def _lines(station: StationFile) -> Iterator[Text]:
    if vnpn := station.vnpn:
        yield say(
            "VNPN under the rules of {year}, radio {radio}. Throats: {throats}",
            year=station.rules,
            radio=vnpn.radio,
            throats="; ".join(f"{throat.id}: {', '.join(throat.places)}" for throat in vnpn.throat),
        )
    for crossing in station.crossing:
        tracks = say_counted("{count} track", "{count} tracks", crossing.tracks)
        barriers = say("with barriers") if crossing.barriers else say("without barriers")
        yield joined([f"{crossing.label}: {crossing.type}", tracks, barriers], ", ")
        if fitted := list(fittings(crossing, station.rules)):
            title = crossing.kind.title or crossing.type
            yield say(
                "{id} ({type}) also has: {parts}", id=crossing.id, type=title, parts=joined(fitted, ", ")
            )
    if station.plan:
        yield from _layout_lines(station.plan)
    yield from _siren_lines(station)


def _layout_lines(plan: "Plan") -> Iterator[Text]:
    layout = plan.layout
    parts = (
        say_counted("{count} section", "{count} sections", len(layout.sections)),
        say_counted("{count} point", "{count} points", len(layout.options.point)),
        say_counted("{count} signal", "{count} signals", len(layout.options.signal)),
    )
    yield say("Layout: {parts}", parts=joined(parts, ", "))
    yield from _equipment_lines(plan)
    yield from worked_lines(layout)
    if names := [route.name for route in plan.routes if route.kind == "train"]:
        yield say_counted(
            "{count} train route: {names}",
            "{count} train routes: {names}",
            len(names),
            names=", ".join(names),
        )
    if names := [route.name for route in plan.routes if route.kind == "shunt"]:
        yield say_counted(
            "{count} shunt route: {names}",
            "{count} shunt routes: {names}",
            len(names),
            names=", ".join(names),
        )


def _equipment_lines(plan: "Plan") -> Iterator[Text]:
    if plan.layout.is_z1:
        yield say("Desk: z1, worked as the rule book Z1 says")
    for title, names in equipment_lists(plan):
        yield joined([title, ", ".join(names)], ": ")


def _siren_lines(station: StationFile) -> Iterator[Text]:
    plan = station.plan
    for throat in station.vnpn.throat if station.vnpn else []:
        speed = throat.speed or (_throat_speed(plan, throat) if plan else None)
        if throat.siren and speed:
            least, most = siren_distance(speed)
            yield say(
                "Siren of throat {throat}: {least:.0f} m to {most:.0f} m beyond the last guarded signal, "
                "for {speed:g} km/h (TS 2.4.3.5)",
                throat=throat.id,
                least=least,
                most=most,
                speed=speed,
            )


def _throat_speed(plan: "Plan", throat: ThroatOptions) -> float | None:
    """That of the fastest train route from one of its places."""
    trains = (route for route in plan.routes if route.kind == "train")
    routes = (route for route in trains if not _watched_at_its_start(plan, route).isdisjoint(throat.places))
    return max((route.speed(plan.layout.options.speed) for route in routes), default=None)


def _watched_at_its_start(plan: "Plan", route: "Route") -> set[str]:
    at_the_joint = plan.layout.all_after(route.signal.before, route.signal.direction)
    return {each.id for each in (*at_the_joint, route.shown_by)}


def _warnings(station: StationFile) -> Iterator[Text]:
    for throat in throats_lacking_siren(station.vnpn) if station.vnpn else []:
        yield say(
            "Throat {throat} has no siren, and only TRS radio stops trains by itself (TS 2.4.3.4).",
            throat=throat,
        )
    if station.plan:
        from panel.station.layout_warnings import layout_warnings
        from panel.station.timetable_warnings import timetable_warnings

        yield from layout_warnings(station.plan, station.crossing)
        yield from dict.fromkeys(timetable_warnings(station.plan.layout, station.timetable))
