"""A comparison in words."""

import json
from collections.abc import Iterable, Iterator

from panel.station.locking_table import signed
from panel.station.own_table.comparison import Comparison, Mismatch
from panel.station.own_table.reading import ListedRoute
from panel.station.own_table.route_names import without_variant
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.routes import ENTERS_TWICE, FORBIDDEN, PASSES_NO_EXIT, Route
from state_machines.texts import Text, joined, say, say_counted
from wiring.errors import quoted

_KINDS = {"train": "VC", "shunt": "PC"}
_BARRED = {
    FORBIDDEN: say("The station file forbids it."),
    PASSES_NO_EXIT: say("It would run from line to line past no exit signal."),
    ENTERS_TWICE: say("It would enter a section twice. The command check says where."),
}


def report(plan: Plan, found: Comparison) -> Text:
    return joined([*_differences(plan, found), *_notes(plan, found), _total(found)], "\n")


def _differences(plan: Plan, found: Comparison) -> Iterator[str]:
    if found.missing:
        yield say("Missing (in the table, but not derived from the layout):")
        for row, way in found.missing:
            points = [signed(_shown(each.name), each.position) for each in row.points]
            reason = _BARRED[way.barred_as] if way else _why_missing(row, found)
            yield joined(
                ["  ", _on_line(row, _described(row.kind, _shown(row.name), points)), ". ", reason], ""
            )
        yield ""
    if found.extra:
        yield say("Extra (derived from the layout, but not in the table):")
        for route in found.extra:
            points = [signed(point.id, position) for point, position, _ in route.points]
            yield f"  {_described(route.kind, route.name, points)}"
        yield say("If the station has no such route, write this in [layout]:")
        yield f"  {forbid_line(plan, found.extra)}\n"
    if found.different:
        yield say("Different (the points do not agree):")
        for row, route, mismatches in found.different:
            yield joined(["  ", _on_line(row, _described(route.kind, route.name, []))], "")
            yield from (joined(["    ", _told(plan, each)], "") for each in mismatches)
        yield ""


def forbid_line(plan: Plan, extra: list[Route]) -> str:
    """It repeats what is forbidden already, so that it can replace the line that the file has."""
    kept = {route.name for route in plan.routes if route not in extra}
    names = (f"{_KINDS[route.kind]} {route.name}" if route.name in kept else route.name for route in extra)
    listed = list(dict.fromkeys([*plan.layout.options.forbid, *names]))
    return f"forbid = {json.dumps(listed, ensure_ascii=False)}"


def _shown(text: str) -> str:
    return text if text.isprintable() and len(text) <= 80 else quoted(text)


def _described(kind: str, name: str, points: Iterable[str]) -> str:
    listed = ", ".join(dict.fromkeys(points))
    return f"{_KINDS.get(kind, '')} {name}{f' ({listed})' if listed else ''}".lstrip()


def _on_line(row: ListedRoute, text: str) -> Text:
    return say("line {number}: {route}", number=row.line, route=text)


def _why_missing(row: ListedRoute, found: Comparison) -> Text:
    for name in (row.ends.start, without_variant(row.ends.end)):
        if not found.names.is_known(name):
            return say("The station has no signal or track {name}.", name=quoted(name))
    if any(
        row.kind in ("", route.kind) and route.kind in found.kinds
        for route in found.names.routes_between(row.ends)
    ):
        return say("The layout has no further way between these two.")
    return say(
        "No such route leads there. Check the track, the signals on the way, and the keys goods and lock."
    )


def _told(plan: Plan, mismatch: Mismatch) -> Text:
    name = _shown(mismatch.point)
    listed, derived = signed(name, mismatch.listed), signed(name, mismatch.derived)
    if name in plan.layout.pointwork.locks:
        return say("The table has {listed}, which the derived route does not lock.", listed=name)
    if name not in plan.layout.track.points:
        return say("The table has {listed}, but the station has no such point.", listed=listed)
    if not mismatch.derived:
        return say("The table has {listed}, which the derived route does not lock.", listed=listed)
    if mismatch.listed:
        return say(
            "The table has {listed}, but the derived route needs {derived}.", listed=listed, derived=derived
        )
    if mismatch.is_flank:
        return say(
            "The derived route needs the flank point {derived}, which the table lacks.", derived=derived
        )
    return say("The derived route runs over {derived}, which the table lacks.", derived=derived)


def _notes(plan: Plan, found: Comparison) -> Iterator[Text]:
    """What was left out, so that agreement is not taken for more than it is."""
    left_out = {route.kind for route in plan.routes} - found.kinds
    if "shunt" in left_out:
        yield say("The table lists no shunt route, so those were not compared.")
    if "train" in left_out:
        yield say("The table lists no train route, so those were not compared.")
    if not found.table.has_flanks and any(route.flank_points for route in plan.routes):
        yield say("The table has no column of flank points, so it was not asked to list them.")
    if found.repeated:
        yield say("Lines that repeat a route: {lines}.", lines=_listed(row.line for row in found.repeated))
    if found.table.skipped:
        yield say("Lines that were not read as routes: {lines}.", lines=_listed(found.table.skipped))


def _listed(numbers: Iterable[int]) -> str:
    return ", ".join(map(str, numbers))


def _total(found: Comparison) -> Text:
    agreeing = say_counted("{count} route agrees", "{count} routes agree", len(found.same))
    if found.is_equal:
        return say("No difference: {agreeing}.", agreeing=agreeing)
    return say(
        "{agreeing}; missing: {missing}, extra: {extra}, different: {different}.",
        agreeing=agreeing,
        missing=len(found.missing),
        extra=len(found.extra),
        different=len(found.different),
    )
