"""What may be done in one pass of the search, and the steps that many passes share."""

from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from panel.verify.buttons import Steps, lever_of, pulling, registering, releasing, setting, switch_of, turning
from state_machines.interlocking.layout import Layout
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.routes import Route
from state_machines.interlocking.track import Piece
from state_machines.texts import Text, say

RESTART = ("restart",)
ALONE = "alone"  # the kind of pass in which a route is set, and its movement frees it


class Stray(NamedTuple):
    """A vehicle that comes to stand in a flank."""

    piece: Piece
    through: Piece | None  # where it must come from, if only a part of its section is in the flank


@dataclass(frozen=True)
class RoutePass:
    kind: str  # a large station takes a share of each kind
    title: Text
    routes: tuple[Route, ...]  # each must clear its signal
    buttons: tuple[Steps, ...]
    probes: tuple[Steps, ...]  # tried and judged in every state, but the search does not go on from there
    movements: tuple[Route, ...]  # for each, a vehicle may come to its signal, again and again
    freeing: Steps = ()  # how the dispatcher frees what is left, once all movements and faults have gone
    releases: tuple[Steps, ...] = ()  # emergency releases, used while no movement is inside a route
    faults: tuple[str, ...] = ()  # any one of them comes at any moment, and goes at any
    losses: tuple[Steps, ...] = ()  # a track circuit loses its vehicle for a moment
    brief_timers: int = 0  # with more track circuits than this just cleared, the movements wait
    emergency: Steps = ()  # sets the emergency route, once there is a fault
    strays: tuple[Stray, ...] = ()
    # A movement that is wholly in these runs on, and is taken away, at once.
    exits: frozenset[str] = frozenset()
    still_probes: tuple[Steps, ...] = ()  # tried only while no movement is about and no timer runs
    is_thinned: bool = (
        False  # only some probes are tried in each state, and a route alone gets a short movement
    )
    by_hand: tuple[Steps, ...] = ()  # hand levers, thrown while no movement is about
    forbidden: tuple[Route, ...] = ()

    @property
    def blocks(self) -> list[str]:
        """The lines with a block to which its routes lead."""
        routes = (*self.routes, *self.forbidden)
        return list(dict.fromkeys(route.destination for route in routes if route.has_block))


def name_of(route: Route) -> Text:
    if route.kind == "train":
        return say("train route {name}", name=route.name)
    return say("shunt route {name}", name=route.name)


def needs_of(route: Route) -> set[str]:
    """Sections, tracks, points, flanks, diamonds, locks and crossings, which never share an id."""
    return {
        *route.sections,
        route.signal.before.section,
        route.destination,
        route.signal.id,
        *route.flank_signals,
        *route.fouled,
        *(name for each in route.settings for name in (each.point.id, each.point.section)),
        *(tie.id for tie in (*route.crossings, *route.diamonds, *route.locks)),
    }


def clearing(plan: Plan, route: Route) -> tuple[Steps, ...]:
    """The buttons that clear its signal."""
    return tuple(filter(None, (setting(plan, route), registering(plan, route))))


def working(plan: Plan, *routes: Route) -> tuple[Steps, ...]:
    """And those that cancel it."""
    buttons = (steps for route in routes for steps in (*clearing(plan, route), pulling(route.button)))
    return tuple(dict.fromkeys(buttons))


def freeing(plan: Plan, routes: Sequence[Route]) -> Steps:
    """The same buttons may have set another variant."""
    buttons = {(route.button, route.destination) for route in routes}
    variants = (route for route in plan.routes if (route.button, route.destination) in buttons)
    return releasing(plan.layout, (name for route in variants for name in route.sections))


@lru_cache(maxsize=4)
def point_probes(layout: Layout, routes: tuple[Route, ...]) -> tuple[Steps, ...]:
    """Each switch and lever is turned both ways, and also while a track circuit has lost its vehicle."""
    sections = {name for route in routes for name in (route.signal.before.section, *route.sections)}
    points = {point for name in sections for point in layout.track.points_in(name)}
    points |= {each.point for route in routes for each in route.settings}
    probes: list[Steps] = []
    for point in sorted(points, key=lambda point: point.id):
        switch = switch_of(layout, point)
        probes.append(turns := turning(switch or lever_of(layout, point)))
        if switch and layout.has_circuit_alone(point.section) and len(routes) == 1:
            loss = f"{point.section}.fault.shunt"
            probes.append((f"fault {loss}", *turns, f"repair {loss}"))
    return tuple(dict.fromkeys(probes))


def spoiling(crossings: Iterable[str], fitted: Set[str]) -> Iterator[Steps]:
    """Each way in which these crossings may come to fail to warn."""
    for name in dict.fromkeys(crossings):
        yield (f"fault {name}.fault.major",)
        for buttons in (("open",), ("switch_off",), ("hand_over", "site.open")):
            if f"{name}.{buttons[-1]}" in fitted:
                yield tuple(f"push {name}.{each}" for each in buttons if f"{name}.{each}" in fitted)
