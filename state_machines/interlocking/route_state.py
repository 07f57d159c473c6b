"""A route as its rules see it, and the two kinds of row that name its elements. It decides nothing."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from math import inf
from sys import intern
from typing import NamedTuple

from state_machines.elements import CENTRE
from state_machines.interlocking.approach import metres_in
from state_machines.interlocking.layout import Layout
from state_machines.interlocking.passage import Passage
from state_machines.interlocking.routes import Route, Tie
from state_machines.machine import Machine
from state_machines.rules import Row, Table, always
from state_machines.texts import Phrase
from state_machines.unit import Port, Unit


class RouteState(Unit):
    route: Route
    machine: Machine
    passage: Passage
    locking_distance: float
    warning_distance: float  # before its signal, within which a movement starts its crossings' warning
    was_shown: bool  # its signal has been clear for the movement that is approaching
    is_emergency: bool
    is_withdrawn: bool  # cancelled, or partly released by hand
    is_coding: bool
    starts_unseen: bool  # the track before or beyond its signal has no detection
    needs_registering: bool  # by Evidence odjezdu
    is_registered: bool

    @property
    def is_approached(self) -> bool:
        if self.starts_unseen:
            return self.was_shown or self.is_clear
        return self.nearest < self.locking_distance or self.has(self.route.signal.id, "announced")

    @property
    def is_near_a_road(self) -> bool:
        return self.nearest < self.warning_distance

    @property
    def nearest(self) -> float:
        """Metres from its signal back to the nearest movement."""
        return (
            0 if self.starts_unseen else metres_in(self.port.values, f"{self.route.signal.id}.nearest", inf)
        )

    @property
    def is_in_use(self) -> bool:
        return self.machine.is_in("in_use")

    @property
    def is_clear(self) -> bool:
        return self.machine.is_in("locked.clear")

    @property
    def is_locked(self) -> bool:
        """In any state after its setting."""
        return not self.machine.is_in("setting")

    def has(self, name: str, link: str) -> bool:
        return self.port.is_active(f"{name}.{link}")


class Choice(NamedTuple):
    """A route that the dispatcher asks for, and the one of its sections or points that is looked at."""

    port: Port
    route: Route
    is_emergency: bool
    name: str
    section: str  # where a point lies
    position: str = ""  # that the route needs of a point
    layout: Layout | None = None

    @property
    def is_z1(self) -> bool:
        return bool(self.layout and self.layout.is_z1)

    @property
    def switch(self) -> str:
        """How the point's switch is turned. A coupled pair shares one, and a hand point has none."""
        if self.layout is None:
            return self.shows("switch")
        pointwork, point = self.layout.pointwork, self.layout.track.points[self.name]
        return (
            CENTRE
            if pointwork.is_by_hand(point)
            else self.port.values[f"{pointwork.leader(point).id}.switch"]
        )

    def has(self, link: str) -> bool:
        return self.port.is_active(f"{self.name}.{link}")

    def shows(self, element: str) -> str:
        return self.port.values[f"{self.name}.{element}"]

    def section_has(self, link: str) -> bool:
        return self.port.is_active(f"{self.section}.{link}")


def _nothing(route: Route) -> Iterable[str]:
    return ()


@dataclass(eq=False)
class Need(Row):
    """It names its elements, so a route watches exactly what its rules read."""

    active: Callable[[Route], Iterable[str]] = _nothing  # each of these must be on
    at_rest: Callable[[Route], Iterable[str]] = _nothing  # and each of these off, clear or at danger
    holds: Callable[[RouteState], bool] = always  # what the route knows by itself, or works out from `reads`
    reads: Callable[[Route], Iterable[str]] = _nothing
    reason: Phrase | None = None  # for the desk's explanation, when this row fails

    def unmet(self, state: RouteState) -> Iterator[str]:
        """The elements for which it fails now. An empty id stands for the route itself."""
        is_active, route = state.port.is_active, state.route
        yield from (name for name in self.active(route) if not is_active(name))
        yield from filter(is_active, self.at_rest(route))
        if not self.holds(state):
            yield from list(self.reads(route)) or [""]


@lru_cache(maxsize=32)
def _names(namer: Callable[[Route], Iterable[str]], route: Route) -> tuple[str, ...]:
    """A route's tables share rows. Interned, because many routes name the same elements."""
    return tuple(map(intern, namer(route)))


def _named(route: Route, namers: Iterable[Callable[[Route], Iterable[str]]]) -> tuple[str, ...]:
    return sum([_names(each, route) for each in namers if each is not _nothing], ())


class Needs:
    """A table of needs, worked out once for one route."""

    __slots__ = ("_active", "_at_rest", "_reads", "_tests")

    def __init__(self, table: Table[Need], route: Route) -> None:
        self._active = _named(route, [need.active for need in table.rows])
        self._at_rest = _named(route, [need.at_rest for need in table.rows])
        self._reads = _named(route, [need.reads for need in table.rows])
        self._tests = tuple(need.holds for need in table.rows if need.holds is not always)

    @property
    def elements(self) -> tuple[str, ...]:
        return self._active + self._at_rest + self._reads

    def are_met(self, state: RouteState) -> bool:
        is_active = state.port.is_active
        for holds in self._tests:
            if not holds(state):
                return False
        return all(map(is_active, self._active)) and not any(map(is_active, self._at_rest))


@dataclass(eq=False)
class Hold(Row):
    """Links that a route holds while `holds`, each until the section that it is tied to is freed."""

    ties: Callable[[Route], Iterable[Tie]]
    holds: Callable[[RouteState], bool]
