"""Pairs the rows of a station's own table with the derived routes, and finds where they differ."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from panel.station.own_table.positions import PointReader
from panel.station.own_table.reading import ListedRoute, OwnTable, read_table
from panel.station.own_table.route_names import RouteNames
from state_machines.interlocking.layout import Layout
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.routes import Route


class Mismatch(NamedTuple):
    """One of the positions is empty where that side does not have the point."""

    point: str
    listed: str
    derived: str
    is_flank: bool = False


class Pair(NamedTuple):
    row: ListedRoute
    route: Route
    mismatches: tuple[Mismatch, ...]


@dataclass(frozen=True)
class Comparison:
    table: OwnTable
    names: RouteNames
    kinds: frozenset[str]  # of the routes that the table is about
    same: list[Pair]
    different: list[Pair]
    missing: list[tuple[ListedRoute, Route | None]]  # each with the barred way that it would be
    extra: list[Route]
    repeated: list[ListedRoute]

    @property
    def is_equal(self) -> bool:
        return not (self.different or self.missing or self.extra)


def compare(plan: Plan, path: Path) -> Comparison:
    names = RouteNames(plan)
    table = read_table(path, names, PointReader(plan.layout))
    usual_kind = "" if _may_list_shunts(plan, table, names) else "train"
    candidates = sorted(_candidates(plan.layout, table, names, usual_kind), key=lambda each: each[0])
    pairs = _paired([pair for _, pair in candidates])
    exact = {pair.row for _, pair in candidates if not pair.mismatches and not pair.route.barred_as}
    derived = [pair for pair in pairs.values() if not pair.route.barred_as]
    left = [row for row in table.routes if row not in pairs or pairs[row].route.barred_as]
    kinds = frozenset({row.kind or usual_kind for row in left} | {pair.route.kind for pair in derived}) - {""}
    kinds = kinds or frozenset({"train"})
    found = {pair.route for pair in derived}
    derived.sort(key=lambda pair: pair.row.line)
    return Comparison(
        table,
        names,
        kinds,
        same=[pair for pair in derived if not pair.mismatches],
        different=[pair for pair in derived if pair.mismatches],
        missing=[(row, pairs[row].route if row in pairs else None) for row in left if row not in exact],
        extra=[route for route in plan.routes if route.kind in kinds and route not in found],
        repeated=[row for row in left if row in exact],
    )


def _may_list_shunts(plan: Plan, table: OwnTable, names: RouteNames) -> bool:
    """Else a train route that is missing could pass for the shunt route of the same name."""
    if not any(route.signal.type == "shunt" for route in plan.routes):
        return True
    return any(row.kind == "shunt" or names.starts_only_shunts(row.ends.start) for row in table.routes)


def _candidates(
    layout: Layout, table: OwnTable, names: RouteNames, usual_kind: str
) -> Iterator[tuple[tuple[int, ...], Pair]]:
    """Each with its rank. Variants are told apart by their points, because each table numbers its own."""
    for row in table.routes:
        for route, looseness in names.routes_between(row.ends).items():
            if (row.kind or usual_kind) in ("", route.kind):
                mismatches = tuple(_mismatches(layout, row, route, table.has_flanks))
                on_the_path = sum(not each.is_flank for each in mismatches)
                is_numbered_alike = row.name.rpartition("/")[2] == str(route.variant)
                rank = (on_the_path, len(mismatches), bool(route.barred_as), not row.kind, looseness)
                yield (*rank, route.kind != "train", not is_numbered_alike), Pair(row, route, mismatches)


def _paired(candidates: Sequence[Pair]) -> dict[ListedRoute, Pair]:
    """The best first. A row that repeats another is no wrong version of a third route."""
    pairs: dict[ListedRoute, Pair] = {}
    taken: set[Route] = set()
    exact: set[ListedRoute] = set()
    for pair in candidates:
        if not pair.mismatches:
            exact.add(pair.row)
        if pair.row not in pairs and pair.route not in taken and not (pair.mismatches and pair.row in exact):
            pairs[pair.row] = pair
            taken.add(pair.route)
    return pairs


def _mismatches(layout: Layout, row: ListedRoute, route: Route, has_flanks: bool) -> Iterator[Mismatch]:
    """Either point of a coupled pair stands for both, and a lock for its points."""
    pointwork, points = layout.pointwork, layout.track.points
    derived = {point.id: position for point, position, _ in route.settings}
    locks = {tie.id for tie in route.locks}
    covered = {
        point.id for each in row.points if each.name in locks for point in pointwork.locks[each.name].points
    }
    on_the_path = {setting.point for setting in route.points}
    for name, position, is_flank in row.points:
        pair = pointwork.moving_with(points[name]) if name in points else ()
        covered.update(each.id for each in pair if each.id == name or not (is_flank and each in on_the_path))
        if name not in locks and derived.get(name) != position:
            yield Mismatch(name, position, derived.get(name, ""), is_flank)
    for point, position, _ in route.settings if has_flanks else route.points:
        if point.id not in covered:
            covered.add(point.id)
            yield Mismatch(point.id, "", position, point not in on_the_path)
