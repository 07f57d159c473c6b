"""Derives every route of a layout, with all that it depends on."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from difflib import get_close_matches
from math import inf

from state_machines.elements import PLUS
from state_machines.interlocking.coding import circuits_over, coded_circuits
from state_machines.interlocking.flanks import (
    Protection,
    Setting,
    flank_protection,
    flank_sections,
)
from state_machines.interlocking.layout import Layout, Signal
from state_machines.interlocking.roads import Road, RoadAhead, road_ahead
from state_machines.interlocking.route_data import ENTERS_TWICE, FORBIDDEN, PASSES_NO_EXIT, Route, Tie
from state_machines.interlocking.route_paths import all_route_paths, hand_points_before
from state_machines.interlocking.track import RIGHT, Way
from state_machines.options import OptionError
from state_machines.texts import say

__all__ = [
    "ENTERS_TWICE",
    "FORBIDDEN",
    "PASSES_NO_EXIT",
    "Route",
    "Setting",
    "Tie",
    "derive_routes",
    "derive_ways",
]


def derive_routes(layout: Layout, roads: Sequence[Road]) -> list[Route]:
    return [route for route in derive_ways(layout, roads) if not route.barred_as]


def derive_ways(layout: Layout, roads: Sequence[Road]) -> list[Route]:
    """The barred ones too. Of several ways between the same buttons, the straightest comes first."""
    routes = []
    variants: Counter[str] = Counter()
    for kind, signal, path in all_route_paths(layout):
        route = _route(layout, roads, kind, signal, path)
        variants[route.id] += 1
        routes.append(route if variants[route.id] == 1 else replace(route, variant=variants[route.id]))
    coded = {(tie.id, route.signal.direction) for route in routes for tie in route.coded}
    with_exits = {route.signal for route in routes if route.end_signal and route.kind == "train"}
    forbidden = _forbidden(layout, routes)
    ways = []
    for route in routes:
        code_off = _code_off(layout, route, coded)
        barred_as = FORBIDDEN if route in forbidden else _barred_as(route, with_exits)
        ways.append(
            replace(route, code_off=code_off, barred_as=barred_as) if code_off or barred_as else route
        )
    _refuse_trains_at_group_signals(layout, ways)
    return ways


def _forbidden(layout: Layout, routes: Sequence[Route]) -> set[Route]:
    """A name stands for a train route and a shunt route alike, unless VC or PC comes before it."""

    def plain(name: str) -> str:
        return re.sub(r"\s*[-‐‑‒–—−]\s*", "-", " ".join(name.split()))

    named: dict[str, list[Route]] = {}
    for route in routes if layout.options.forbid else ():
        for prefix in ("", "VC " if route.kind == "train" else "PC "):
            named.setdefault(plain(prefix + route.name), []).append(route)
    for index, name in enumerate(layout.options.forbid):
        if plain(name) not in named:
            spelt = {plain(route.name).casefold(): route.name for route in routes}
            nearest = [spelt[each] for each in get_close_matches(plain(name).casefold(), spelt, n=1)]
            remedy = (
                say("Did you mean '{name}'?", name=nearest[0])
                if nearest
                else say("Write it as the command locking-table names it.")
            )
            raise OptionError(
                say("There is no route '{name}' to forbid.", name=name), remedy, "forbid", index
            )
    return {route for name in layout.options.forbid for route in named[plain(name)]}


def _refuse_trains_at_group_signals(layout: Layout, ways: Sequence[Route]) -> None:
    """No train route starts there, so a train could never leave."""
    for route in ways:
        if route.kind == "train" and not route.barred_as and route.end_signal and route.end_signal.tracks:
            index = [signal.id for signal in layout.options.signal].index(route.end_signal.id)
            remedy = say(
                "It runs over {sections}. Add its track to this list, make that a goods track, or forbid "
                "the route.",
                sections=", ".join(route.sections),
            )
            if route.signal.type == "exit" and not route.signal.is_track_end and route.points:
                remedy = say(
                    "Make {signal} a shunt signal and add {track} to this list, or leave this key out.",
                    signal=route.signal.id,
                    track=route.signal.before.section,
                )
            raise OptionError(
                say(
                    "The train route {route} reaches the group signal {signal} over none of its tracks.",
                    route=route.name,
                    signal=route.end_signal.id,
                ),
                remedy,
                *("signal", index, "tracks"),
            )


def _barred_as(route: Route, with_exits: Set[Signal]) -> str:
    if route.line and route.signal.type == "entry" and route.signal in with_exits:
        return PASSES_NO_EXIT
    return ENTERS_TWICE if route.entered_twice else ""


def _route(layout: Layout, roads: Sequence[Road], kind: str, signal: Signal, path: Sequence[Way]) -> Route:
    direction, last = signal.direction, path[-1].piece
    onward = layout.track.onward(last, direction)
    is_train = kind == "train"
    sections = tuple(dict.fromkeys(way.piece.section for way in path))
    line = layout.line_after(path, direction) if is_train else None
    # A derailer on a joint is held until the section beyond it is freed.
    points = tuple(Setting(way.point, way.position, way.piece.section) for way in path if way.point)
    flanks = _protection(layout, kind, points, path)
    behind = (signal.before, *(way.piece for way in path[: None if line else -1]))
    passed = [each for piece in behind for each in layout.all_after(piece, direction) if each is not signal]
    passed = [each for each in passed if not each.is_track_end]
    crossings = _crossings(roads, path, line, [signal, *passed])
    crossed = [(way.diamond, way.piece) for way in path if way.diamond]
    fouled = (leg.section for diamond, piece in crossed for leg in diamond.across(piece))
    lock_of = layout.pointwork.lock_of
    underneath = [
        Setting(point, PLUS, sections[0]) for point in hand_points_before(layout, signal) if is_train
    ]
    return Route(
        kind=kind,
        signal=signal,
        destination=line or sections[-1],
        sections=sections,
        next_section=onward[0].piece.section if onward else None,
        end_signal=layout.binding_signal(last, direction, as_train=is_train),
        length=sum(way.piece.length for way in path),
        points=points,
        flank_points=flanks.points,
        flank_signals=flanks.signals,
        passed_signals=tuple(
            Tie(each.id, sections[-1] if each.beyond.section == line else each.beyond.section)
            for each in passed
        ),
        crossings=crossings,
        coded=tuple(map(Tie._make, coded_circuits(layout, sections, line, points, direction)))
        if is_train
        else (),
        own_flank_points=(*flanks.own_points, *underneath),
        pieces=tuple(way.piece for way in path),
        flank_sections=tuple(flank_sections(layout, flanks.between, sections)),
        roads=tuple(_roads_ahead(layout, roads, [*path, *onward[: bool(line)]], crossings, direction)),
        group_signal=next((each for each in passed if each.tracks), None),
        diamonds=tuple(Tie(diamond.id, piece.section) for diamond, piece in crossed),
        diamond_lines=tuple(Tie(diamond.line_id(piece), piece.section) for diamond, piece in crossed),
        lit_points=tuple(
            Tie(point.id, point.section)
            for point, _, _ in points
            if not point.is_derailer and layout.toe_lamps[point.section]
        ),
        fouled=tuple(name for name in dict.fromkeys(fouled) if name not in sections),
        locks=tuple(
            Tie(lock_of[point].id, name)
            for point, _, name in (*points, *flanks.points, *underneath)
            if point in lock_of
        ),
        working=layout.workings.get(line or ""),
        may_end_occupied=not is_train
        and len(sections) > 1
        and all(
            point.section != sections[-1] or point in lock_of or point.is_derailer for point, _, _ in points
        )
        and not any(piece.section == sections[-1] for _, piece in crossed),
        speed_limit=min(layout.sections[name].speed or inf for name in sections),
    )


def _protection(layout: Layout, kind: str, points: Sequence[Setting], path: Sequence[Way]) -> Protection:
    """The partner of each coupled point is locked with it, and counts among the flank points."""
    found = Protection()
    if kind == "train" or layout.options.shunt_flank:
        found = flank_protection(layout, points, path)
    if kind == "shunt":
        found = Protection(points=found.points, own_points=found.own_points)
    own = {setting.point for setting in points}
    partners = [
        Setting(partner, position, name)
        for point, position, name in (*points, *found.points, *found.own_points)
        if (partner := layout.pointwork.partner(point))
    ]
    return found._replace(
        points=(
            *found.points,
            *(each for each in partners if each.point not in own and each not in found.points),
        ),
        own_points=(*found.own_points, *(each for each in partners if each.point in own)),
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


def _code_off(layout: Layout, route: Route, coded: set[tuple[str, int]]) -> tuple[str, ...]:
    """2021 2.5.2 and 2.5.3; shunt routes are exempt (2.7)."""
    own = {tie.id for tie in route.coded}
    touched = circuits_over(layout, route.sections) if route.kind == "train" else []
    return tuple(name for name in touched if name not in own and (name, route.signal.direction) in coded)
