"""Which routes are explored together, and what may be done in each pass."""

from collections.abc import Iterator, Set
from itertools import combinations, pairwise

from panel.verify.buttons import Steps, choosing, releasing, setting
from panel.verify.routes import equipment_passes
from panel.verify.routes.route_pass import (
    ALONE,
    RESTART,
    RoutePass,
    Stray,
    clearing,
    freeing,
    name_of,
    needs_of,
    point_probes,
    spoiling,
    working,
)
from state_machines.interlocking.flanks import flanks_of
from state_machines.interlocking.layout import Layout
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.routes import Route
from state_machines.interlocking.run_through import runs_through
from state_machines.interlocking.track import Piece, Way
from state_machines.texts import say

Pair = tuple[Route, Route]


def single_passes(plan: Plan, fitted: Set[str]) -> Iterator[RoutePass]:
    """`fitted` has the ids of the station's elements."""
    for route in plan.routes:
        yield from _of_a_sound_route(plan, route, fitted)
        yield from _with_mishaps(plan, route)
        yield from equipment_passes.with_local_boxes(plan, route, fitted)
        yield from equipment_passes.with_locks(plan, route)
        if plan.layout.is_z1:
            yield equipment_passes.with_the_z1_desk(plan, route)
    yield from equipment_passes.of_pairs_and_derailers(plan)
    yield from equipment_passes.of_z1_points(plan)
    yield from equipment_passes.of_forbidden_routes(plan)


def _of_a_sound_route(plan: Plan, route: Route, fitted: Set[str]) -> Iterator[RoutePass]:
    layout, name, routes = plan.layout, name_of(route), (route,)
    buttons, probes = working(plan, route), point_probes(layout, routes)
    # Where its end has no detection, it may be set again over a movement, and then needs cancelling.
    alone = clearing(plan, route) if any(map(layout.is_detected, route.sections[-2:])) else buttons
    title = say("{route}: freed by its movement alone", route=name)
    yield RoutePass(
        ALONE, title, routes, alone, (), routes, still_probes=(*probes, *_failures(layout, route))
    )
    crossings = spoiling((tie.id for tie in route.crossings), fitted)
    yield RoutePass(
        "one movement",
        say("{route}: one movement, and no sealed button", route=name),
        routes,
        (
            *buttons,
            *(
                (each,)
                for each in choosing(plan, route)
                if route.variant == 1 and _is_plain(plan, route, each)
            ),
        ),
        (*probes, *_calling_on_in_flank(layout, route), *_failures(layout, route), *crossings),
        routes,
        brief_timers=1,
    )
    yield RoutePass(
        "two movements",
        say("{route}: two movements, restarts and the emergency release", route=name),
        routes,
        (*buttons, RESTART),
        probes,
        (route, route),
        freeing(plan, routes),
        (releasing(layout, route.sections),),
    )


def _is_plain(plan: Plan, route: Route, step: str) -> bool:
    """Pushed by itself, a shared end would start the routes of another signal."""
    return step == f"tap {route.button}" or route not in plan.buttons.sharing


def _with_mishaps(plan: Plan, route: Route) -> Iterator[RoutePass]:
    layout, name, routes = plan.layout, name_of(route), (route,)
    buttons, probes, by_hand = working(plan, route), point_probes(layout, routes), freeing(plan, routes)
    if losses := tuple(_brief_losses(layout, route)):
        title = say("{route}: brief losses of shunt", route=name)
        yield RoutePass("losses", title, routes, buttons, probes, routes, by_hand, losses=losses)
    for section in _failing_sections(layout, route):
        yield RoutePass(
            "failure",
            say("{route}: a failure of section {section}", route=name, section=section),
            routes,
            buttons,
            probes,
            routes,
            by_hand,
            faults=(f"{section}.fault",),
            emergency=() if layout.is_z1 else ("tap routes.emergency", *setting(plan, route)),
            exits=frozenset([route.destination]),
        )
    if strays := _strays(layout, route):
        title = say("{route}: a vehicle in its flank", route=name)
        yield RoutePass("flank", title, routes, buttons, probes, (), strays=strays)


def _failing_sections(layout: Layout, route: Route) -> Iterator[str]:
    """Not one with no detection before and after it, where a passing fault looks just like a movement."""
    names = (route.signal.before.section, *route.sections, *filter(None, [route.line]))
    for index, name in enumerate(names[: min(3, len(route.sections) + 1)]):
        beside = (*names[:index][-1:], *names[index + 1 :][:1])
        if layout.is_detected(name) and (not index or any(map(layout.is_detected, beside))):
            yield name


def pairs_of(plan: Plan) -> Iterator[tuple[str, Pair]]:
    """The routes that share anything, each two with what ties them."""
    needs = {route: needs_of(route) for route in plan.routes}
    for one, other in combinations(plan.routes, 2):
        if not needs[one].isdisjoint(needs[other]):
            yield _tie(one, other), (one, other)


def _tie(one: Route, other: Route) -> str:
    if one.end_signal is other.signal or other.end_signal is one.signal:
        return "in a row"
    if one.destination == other.destination and one.signal.direction != other.signal.direction:
        return "opposed"
    if not set(dict(one.diamonds)).isdisjoint(dict(other.diamonds)):
        return "diamond"
    if one.group_signal and one.group_signal is other.group_signal:
        return "group signal"
    if not set(one.sections).isdisjoint(other.sections):
        return "section"
    return "point" if one.conflicts_with(other) else "side by side"


def pair_passes(plan: Plan) -> Iterator[RoutePass]:
    return (each for tie, pair in pairs_of(plan) for each in passes_of_pair(plan, tie, pair))


def passes_of_pair(plan: Plan, tie: str, pair: Pair) -> Iterator[RoutePass]:
    needs = {route: needs_of(route) for route in pair}
    buttons, probes, by_hand = working(plan, *pair), point_probes(plan.layout, pair), freeing(plan, pair)
    together: tuple[Steps, ...] = ()
    for first, second in (pair, pair[::-1]):
        if first.end_signal is not second.signal:
            continue
        if first.signal.type == "entry" and second.kind == "train":
            title = say("{route} and {other}: restarts", route=name_of(first), other=name_of(second))
            exits = frozenset(_beyond(second, needs[first]))
            yield RoutePass(tie, title, pair, (*buttons, RESTART), probes, (first,), by_hand, exits=exits)
        if second.line and runs_through(plan.routes, first.signal.id, second.line)[:1] == [(first, second)]:
            together = ((f"tap {first.button}", f"tap {second.line}.end"),)
    yield RoutePass(
        tie,
        say("{route} with {other}", route=name_of(pair[0]), other=name_of(pair[1])),
        pair,
        tuple(dict.fromkeys((*buttons, *together))),
        probes,
        pair,
        by_hand,
        exits=frozenset(name for one, other in (pair, pair[::-1]) for name in _beyond(one, needs[other])),
    )


def _beyond(route: Route, shared: set[str]) -> Iterator[str]:
    """The route's last sections, back to where it needs something that the other does."""
    for name in reversed([*route.sections, *filter(None, [route.line])]):
        held = {tie.id for tie in (*route.crossings, *route.diamonds) if tie.held_by == name}
        held |= {each.point.id for each in route.settings if each.held_by == name}
        if not shared.isdisjoint({name, *held}):
            return
        yield name


def _brief_losses(layout: Layout, route: Route) -> Iterator[Steps]:
    for name in filter(layout.has_circuit_alone, route.sections):
        yield f"fault {name}.fault.shunt", f"repair {name}.fault.shunt"


def _failures(layout: Layout, route: Route) -> Iterator[Steps]:
    """Of all that it could depend on, whatever it was derived to need."""
    ways = _ways_of(layout, route)
    points = {each.point for each in route.settings} | {way.point for way in ways if way.point}
    names = sorted({each.id for point in points for each in layout.pointwork.moving_with(point)})
    crossed = (leg.section for way in ways if way.diamond for leg in way.diamond.across(way.piece))
    sections = filter(layout.is_detected, (route.destination, *crossed))
    return ((f"fault {name}.fault",) for name in dict.fromkeys((*names, *sections)))


def _ways_of(layout: Layout, route: Route) -> list[Way]:
    return [
        way
        for piece, following in pairwise((route.signal.before, *route.pieces))
        for way in layout.track.onward(piece, route.signal.direction)
        if way.piece is following
    ]


def _strays(layout: Layout, route: Route) -> tuple[Stray, ...]:
    """One in each other section along an unused leg or a crossing track, short of what protects it."""
    found: dict[Piece, Piece | None] = {}  # each with the piece before it
    is_train = route.kind == "train"
    for start, direction, _ in flanks_of(route.points if is_train else (), _ways_of(layout, route)):
        found.setdefault(start, None)
        for path in layout.paths(start, direction, as_train=True) if is_train else ():
            for before, way in pairwise(path):
                if way.is_trailing or layout.signal_after(way.piece, -direction):
                    break
                found[way.piece] = before.piece
    strays: dict[str, Stray] = {}
    for piece, neighbour in found.items():
        if piece.section not in route.sections and layout.is_detected(piece.section):
            is_whole = all(each in found for each in layout.track.pieces_of[piece.section])
            if is_whole or (neighbour and layout.is_detected(neighbour.section)):
                strays.setdefault(piece.section, Stray(piece, None if is_whole else neighbour))
    return tuple(strays.values())


def _calling_on_in_flank(layout: Layout, route: Route) -> Iterator[Steps]:
    """At each main signal that stands at one of its sections, or at the track beside them."""
    near = set(route.sections) | {
        way.piece.section
        for start, direction, _ in flanks_of(route.points, _ways_of(layout, route))
        for path in layout.paths(start, direction, as_train=True)
        for way in path
    }
    for signal in layout.signals.values() if route.kind == "train" else ():
        if signal is route.signal or signal.beyond.section not in near:
            continue
        if signal.type == "entry":
            yield (f"push {signal.id}.calling_on",)
        elif "train" in signal.route_kinds:
            yield f"push routes.{signal.throat}.calling_on", f"pull {signal.button('train')}"
