"""Every route of a layout, with all that it depends on: the rows of the locking table."""

from collections import Counter
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from state_machines.interlocking.flanks import (
    FlankSection,
    Protection,
    Setting,
    flank_protection,
    flank_sections,
)
from state_machines.interlocking.layout import Layout, Signal
from state_machines.interlocking.roads import Road, RoadAhead, road_ahead
from state_machines.interlocking.track import RIGHT, SIDE_NAMES, Piece, Way, opposite
from state_machines.options import OptionError
from state_machines.texts import say

__all__ = ["ENTERS_TWICE", "PASSES_NO_EXIT", "Route", "Setting", "Tie", "derive_routes", "derive_ways"]

_MOST_ROUTES = 2000
# Why a way between two buttons is no route.
PASSES_NO_EXIT, ENTERS_TWICE = "passes no exit signal", "enters a section twice"


class Tie(NamedTuple):
    """A signal, crossing or circuit, and the section whose release ends the route's hold on it."""

    id: str
    held_by: str


@dataclass(frozen=True, eq=False)
class Route:
    kind: str  # "train" or "shunt"
    signal: Signal
    destination: str  # its last section, or the line that it leads to
    sections: tuple[str, ...]
    next_section: str | None
    end_signal: Signal | None
    length: float
    points: tuple[Setting, ...]
    flank_points: tuple[Setting, ...]
    flank_signals: tuple[str, ...]
    passed_signals: tuple[Tie, ...]  # shunt signals along a train route
    crossings: tuple[Tie, ...]
    coded: tuple[Tie, ...]  # circuits that carry its cab-signal code, and must be clear (2021 5.2)
    code_off: tuple[str, ...] = ()  # circuits whose code must be off (2021 5.3)
    variant: int = 1  # among the ways between the same two buttons
    pieces: tuple[Piece, ...] = ()
    flank_sections: tuple[FlankSection, ...] = ()
    own_flank_points: tuple[Setting, ...] = ()
    roads: tuple[RoadAhead, ...] = ()
    barred_as: str = ""

    @cached_property
    def id(self) -> str:
        variant = f".{self.variant}" if self.variant > 1 else ""
        return f"routes.{self.kind}.{self.signal.id}.{self.destination}{variant}"

    @property
    def name(self) -> str:
        return f"{self.signal.id}–{self.destination}{f'/{self.variant}' if self.variant > 1 else ''}"

    @property
    def line(self) -> str | None:
        return None if self.destination == self.sections[-1] else self.destination

    @property
    def settings(self) -> tuple[Setting, ...]:
        return self.points + self.flank_points

    @property
    def entered_twice(self) -> str | None:
        """A section that it leaves and enters again."""
        entered = Counter(name for name, _ in groupby(piece.section for piece in self.pieces))
        return next((name for name, times in entered.items() if times > 1), None)

    @property
    def must_be_clear(self) -> tuple[str, ...]:
        """A shunt may go onto occupied track, as long as its passing of the signal can be seen."""
        if self.kind == "shunt":
            may_be_occupied = len(self.sections) > 1 and all(
                setting.held_by != self.destination for setting in self.points
            )
            return self.sections[:-1] if may_be_occupied else self.sections
        return (*self.sections, self.line) if self.line else self.sections

    def speed(self, line_speed: float) -> float:
        return min([line_speed, *(point.speed for point, side, _ in self.points if side == point.diverging)])

    def conflicts_with(self, other: "Route") -> bool:
        needed = {(setting.point, opposite(setting.position)) for setting in self.settings}
        return not set(self.sections).isdisjoint(other.sections) or any(
            (setting.point, setting.position) in needed for setting in other.settings
        )


def derive_routes(layout: Layout, roads: Sequence[Road]) -> list[Route]:
    return [route for route in derive_ways(layout, roads) if not route.barred_as]


def derive_ways(layout: Layout, roads: Sequence[Road]) -> list[Route]:
    """The barred ones too. Of several ways between the same buttons, the straightest comes first."""
    routes = []
    variants: Counter[str] = Counter()
    for kind in ("train", "shunt"):
        for signal in (each for each in layout.signals.values() if kind in each.route_kinds):
            paths = layout.paths(signal.beyond, signal.direction, as_train=kind == "train")
            for path in sorted(paths, key=_curves):
                if route := _route(layout, roads, kind, signal, path):
                    variants[route.id] += 1
                    routes.append(replace(route, variant=variants[route.id]))
            if len(routes) > _MOST_ROUTES:
                raise OptionError(
                    say("The layout has over {limit} routes.", limit=_MOST_ROUTES),
                    say("Make it smaller."),
                    "signal",
                )
    coded = {(tie.id, route.signal.direction) for route in routes for tie in route.coded}
    with_exits = {route.signal for route in routes if route.end_signal and route.kind == "train"}
    return [
        replace(
            route,
            code_off=_code_off(layout, route, coded),
            barred_as=_barred_as(route, with_exits),
        )
        for route in routes
    ]


def _barred_as(route: Route, with_exits: Set[Signal]) -> str:
    if route.line and route.signal.type == "entry" and route.signal in with_exits:
        return PASSES_NO_EXIT
    return ENTERS_TWICE if route.entered_twice else ""


def _curves(path: Sequence[Way]) -> int:
    return sum(way.position == way.point.diverging for way in path if way.point)


def _route(
    layout: Layout, roads: Sequence[Road], kind: str, signal: Signal, path: Sequence[Way]
) -> Route | None:
    direction, last = signal.direction, path[-1].piece
    onward = layout.track.onward(last, direction)
    if not onward and not _may_end_at_buffer(layout, kind, last, direction):
        return None
    is_train = kind == "train"
    sections = tuple(dict.fromkeys(way.piece.section for way in path))
    line = layout.line_after(path, direction) if is_train else None
    points = tuple(Setting(way.point, way.position, way.point.section) for way in path if way.point)
    flanks = flank_protection(layout, points) if is_train else Protection()
    passed = [signal, *filter(None, (layout.signal_after(way.piece, direction) for way in path[:-1]))]
    crossings = _crossings(roads, path, line, passed)
    return Route(
        kind=kind,
        signal=signal,
        destination=line or sections[-1],
        sections=sections,
        next_section=onward[0].piece.section if onward else None,
        end_signal=layout.signal_after(last, direction),
        length=sum(way.piece.length for way in path),
        points=points,
        flank_points=flanks.points,
        flank_signals=flanks.signals,
        passed_signals=tuple(Tie(each.id, each.beyond.section) for each in passed[1:]),
        crossings=crossings,
        coded=tuple(_coded(layout, sections, line, points, direction)) if is_train else (),
        own_flank_points=flanks.own_points,
        pieces=tuple(way.piece for way in path),
        flank_sections=tuple(flank_sections(layout, flanks.between, sections)),
        roads=tuple(_roads_ahead(layout, roads, [*path, *onward[: bool(line)]], crossings, direction)),
    )


def _roads_ahead(
    layout: Layout, roads: Sequence[Road], path: Sequence[Way], crossings: Sequence[Tie], direction: int
) -> Iterator[RoadAhead]:
    worked, metres = {tie.id for tie in crossings}, 0.0
    for piece in (way.piece for way in path) if worked else ():
        for road in roads:
            if road.piece is piece and road.crossing in worked:
                offset = road.offset if direction == RIGHT else piece.length - road.offset
                yield road_ahead(layout, road, metres + offset)
        metres += piece.length


def _crossings(
    roads: Sequence[Road], path: Sequence[Way], line: str | None, signals: Sequence[Signal]
) -> tuple[Tie, ...]:
    pieces, start = {way.piece for way in path}, signals[0]
    held_by = {}
    for road in roads:
        if road.piece in pieces:
            held_by[road.crossing] = road.piece.section
        elif road.piece.section == line and not road.guards.isdisjoint(signals):
            held_by[road.crossing] = path[-1].piece.section
        elif road.piece is start.before and not start.is_main:
            # A shunt may have reversed just beyond the road, where the crossing ignores it.
            held_by.setdefault(road.crossing, path[0].piece.section)
    return tuple(map(Tie._make, held_by.items()))


def _may_end_at_buffer(layout: Layout, kind: str, last: Piece, direction: int) -> bool:
    """The stub of a trap point is no destination, and only a track with an exit signal takes trains."""
    if layout.track.points_in(last.section):
        return False
    way_out = layout.signal_after(last, -direction)
    return kind == "shunt" or (way_out is not None and way_out.is_main)


def _circuits(layout: Layout, sections: Sequence[str | None]) -> list[str]:
    return list(
        dict.fromkeys(layout.circuit_over[each].id for each in sections if each in layout.circuit_over)
    )


def _coded(
    layout: Layout, sections: Sequence[str], line: str | None, points: Sequence[Setting], direction: int
) -> Iterator[Tie]:
    """The code runs in the straight rails: it reaches a train that follows them through the circuit."""
    curved = {setting.held_by for setting in points if setting.position == setting.point.diverging}
    straight = {*sections, line} - curved
    touched = _circuits(layout, [*sections, line])
    for circuit in layout.options.circuit:
        is_coded = circuit.code in ("both", SIDE_NAMES[direction])
        if circuit.id in touched and is_coded and straight.issuperset(circuit.sections):
            inside = [section for section in sections if section in circuit.sections]
            yield Tie(circuit.id, (inside or sections)[-1])


def _code_off(layout: Layout, route: Route, coded: set[tuple[str, int]]) -> tuple[str, ...]:
    """2021 2.5.2 and 2.5.3; shunt routes are exempt (2.7)."""
    own = {tie.id for tie in route.coded}
    touched = _circuits(layout, route.sections) if route.kind == "train" else []
    return tuple(name for name in touched if name not in own and (name, route.signal.direction) in coded)
