"""The approach of one signal: how near the nearest movement is, and how near it may be to an open road.

An approach is a distance, not a section. `X.nearest` runs forwards along clear routes, from signal to signal,
and `X.open_road` runs backwards. Both are whole metres, and both err on the safe side.
"""

from collections.abc import Iterator, Mapping, Sequence, Set
from math import ceil, inf
from typing import NamedTuple

from state_machines.elements import OFF, Element, Group, Kind
from state_machines.interlocking import elements as el
from state_machines.interlocking.distances import locking_distance
from state_machines.interlocking.layout import Layout, Signal
from state_machines.interlocking.roads import RoadAhead
from state_machines.interlocking.routes import Route
from state_machines.interlocking.track import Piece, opposite
from state_machines.rules import Row, Table
from state_machines.texts import OURS, say
from state_machines.unit import Port, Unit

# What a route tells the signals at its two ends.
WAITING, CLEAR, SHOWN, ENTERED = "waiting", "clear", "shown", "entered"
STAGE = Element("stage", Kind.LINK, choices=(OFF, WAITING, CLEAR, SHOWN, ENTERED))
_NONE = "none"
_LINKS = tuple(
    Element(name, Kind.LINK, choices=(_NONE,), free_text=True) for name in ("nearest", "open_road")
)

# fmt: off
NEAREST = Table(
    say("A movement is as near to a signal as the nearest of these places it:"),
    Row("section-before", "Z1 8.1.2.4", say("At the signal, if the section before it reads occupied.")),
    Row("undetected-before", "Z1 8.1.2.4e",
        say("At the signal, if the section before or beyond it has no detection, and a route from it is "
            "ready to clear.")),
    Row("sections-behind", OURS,
        say("At the near end of an occupied section further back, short of the previous signal, unless a "
            "point leads away. It may be going the other way, but it may also have reversed.")),
    Row("route-entered", OURS, say("At the signal, if it is inside a route that ends there.")),
    Row("previous-signal", OURS,
        say("As far as it is from the previous signal, and that route's length more, if that signal is "
            "clear, waits only for a crossing, or was clear while the movement approached it.")),
)
# fmt: on


class _Behind(NamedTuple):
    metres: int
    reading: str
    unless: tuple[str, ...]  # any of these shows that what is there is not coming this way


def metres_in(values: Mapping[str, str], link: str, otherwise: float) -> float:
    value = values[link]
    return otherwise if value == _NONE else int(value)


class Approach(Unit):
    def __init__(
        self, layout: Layout, signal: Signal, routes: Sequence[Route], local_roads: Sequence[RoadAhead]
    ) -> None:
        name = signal.id
        self.group = Group(f"{name}.approach", "approach", name)
        self.elements = el.fitted("signal", name, _LINKS)
        self._nearest, self._open_road = (element.id for element in self.elements)
        self._horizon = max(
            [locking_distance(layout.options.speed), *(each.approach for each in layout.options.crossing)]
        )
        self._behind = sorted(_sections_behind(layout, signal, self._horizon))
        self._arriving = {
            f"{route.id}.stage": (f"{route.signal.id}.nearest", int(route.length))
            for route in routes
            if route.end_signal
            and (route.end_signal.before, route.end_signal.direction) == (signal.before, signal.direction)
        }
        self._leaving = {
            f"{route.id}.stage": route
            for route in routes
            if route.signal is signal and layout.options.crossing
        }
        is_unseen = not all(layout.is_detected(piece.section) for piece in (signal.before, signal.beyond))
        self._unseen = frozenset(
            f"{route.id}.stage" for route in routes if is_unseen and route.signal is signal
        )
        self._local_clear, self._local_roads = f"{name}.local_clear", local_roads
        roads = (*local_roads, *(road for route in self._leaving.values() for road in route.roads))
        self._ahead = frozenset((*self._leaving, self._local_clear))
        # With none of these active, nothing is near and no road lies ahead.
        self._causes = frozenset(
            (
                *(each.reading for each in self._behind),
                *(*self._arriving, *self._leaving, *self._unseen),
                *([self._local_clear] if local_roads else []),
            )
        )
        self.ignores_when_idle = frozenset(
            (
                *(name for each in self._behind for name in each.unless),
                *(previous for previous, _ in self._arriving.values()),
                *(f"{route.end_signal.id}.open_road" for route in self._leaving.values() if route.end_signal),
                *(f"{road.crossing}.is_closed" for road in roads),
            )
        )
        self.watches = (*self._causes, *self.ignores_when_idle)

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        self._active = set(filter(port.is_active, sorted(self._causes)))

    def react(self, changed: Set[str]) -> None:
        """It keeps the active causes, so that it need not ask each of a large throat's routes."""
        active, is_active = self._active, self.port.is_active
        for name in sorted(self._causes.intersection(changed)):
            (active.add if is_active(name) else active.discard)(name)
        self.is_idle = not active

    def outputs(self) -> dict[str, str]:
        if self.is_idle:
            return {self._nearest: _NONE, self._open_road: _NONE}
        nearest = min(self._distances(), default=inf)
        open_road = 0 if self._ahead.isdisjoint(self._active) else max(self._open_roads(), default=0)
        return {
            self._nearest: str(nearest) if nearest < self._horizon else _NONE,
            self._open_road: str(ceil(open_road)) if open_road > 0 else _NONE,
        }

    def _distances(self) -> Iterator[float]:
        is_active, values, active = self.port.is_active, self.port.values, self._active
        if not self._unseen.isdisjoint(active):
            yield 0
        for metres, reading, unless in self._behind:
            if reading in active and not any(map(is_active, unless)):
                yield metres
                break
        for stage in sorted(self._arriving.keys() & active):
            previous, length = self._arriving[stage]
            yield 0 if values[stage] == ENTERED else length + metres_in(values, previous, inf)

    def _open_roads(self) -> Iterator[float]:
        """For each open crossing beyond: how far off a train must be, for it to close in time."""
        values = self.port.values
        roads = list(self._local_roads) if self._local_clear in self._active else []
        for stage in sorted(self._active):
            if (route := self._leaving.get(stage)) and values[stage] == CLEAR:
                roads += route.roads
                if route.end_signal:
                    yield metres_in(values, f"{route.end_signal.id}.open_road", 0) - route.length
        yield from (road.reach for road in roads if not self.port.is_active(f"{road.crossing}.is_closed"))


def _sections_behind(layout: Layout, signal: Signal, horizon: float) -> Iterator[_Behind]:
    direction, own = signal.direction, signal.before.section
    # For each piece: the metres from its near end, and the detection of points that would lead away.
    found: dict[Piece, tuple[float, frozenset[str]]] = {}
    waiting = [(signal.before, 0.0, frozenset[str]())]
    while waiting:
        piece, metres, away = waiting.pop()
        if piece in found:
            metres, away = min(metres, found[piece][0]), away & found[piece][1]
        if found.get(piece) == (metres, away) or metres >= horizon:
            continue
        found[piece] = metres, away
        for way in layout.track.onward(piece, -direction):
            if not layout.signal_after(way.piece, direction):
                lamps = {way.point.detected(opposite(way.position))} if way.point else set()
                waiting.append((way.piece, metres + piece.length, away | lamps))
    yield _Behind(0, layout.lasting_reading(own), ())
    for piece, (metres, away) in found.items():
        if piece.section != own:
            yield _Behind(int(metres), layout.lasting_reading(piece.section), tuple(sorted(away)))
