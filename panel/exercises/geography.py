"""What anyone can read from a station's plan: where a way leads, and what lies along it."""

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cache

from panel.trains.boundaries import stops_of
from state_machines.interlocking.layout import Signal
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.roads import Road
from state_machines.interlocking.routes import Route
from state_machines.interlocking.track import LEFT, RIGHT, Piece, Point, Way

Lie = Callable[[Point], str]  # how each point lies, or is thought to


class Geography:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.layout = plan, plan.layout
        self.stops = stops_of(plan)
        self._routes_from: dict[str, list[Route]] = {name: [] for name in self.stops}
        for route in plan.routes:
            self._routes_from[route.signal.id].append(route)
        # What each detection place watches: its own signal, or the end of a track where no signal stands.
        self.guarded = {name: signal for name, signal in plan.layout.signals.items() if signal.has_detection}
        for name, place in plan.layout.places.items():
            self.guarded[name] = plan.layout.signal_after(place.before, place.direction) or place
        self.place_of = {signal.id: name for name, signal in self.guarded.items()}
        track = plan.layout.track
        self._ways_on = {
            (piece, side): track.onward(piece, side) for piece in track.pieces for side in (LEFT, RIGHT)
        }
        self.roads_on: dict[Piece, list[Road]] = {}
        self.equipment_of = cache(self._works_out_equipment)
        self._serves = cache(self._works_out_serves)
        # The sections on which a vehicle may be what works each crossing.
        self.near: dict[str, set[str]] = {}
        for road in plan.roads:
            self.roads_on.setdefault(road.piece, []).append(road)
            spans = (span for each in road.spans.values() for span in each)
            self.near.setdefault(road.crossing, set()).update(span.piece.section for span in spans)
        self.tracks = {
            route.destination for route in plan.routes if route.signal.type == "entry" and not route.line
        }

    def routes_from(self, signal: Signal, kind: str = "") -> list[Route]:
        return [route for route in self._routes_from[signal.id] if kind in ("", route.kind)]

    def routes_shown_by(self, signal: Signal) -> list[Route]:
        """Its own, and for a group exit signal those from its tracks."""
        of_tracks = (
            (route for route in self.plan.routes if route.group_signal is signal) if signal.tracks else ()
        )
        return [*self._routes_from[signal.id], *of_tracks]

    def buttons_of(self, signal: Signal) -> list[str]:
        """Those whose pull puts it back to danger."""
        own = (signal.button(kind) for kind in signal.route_kinds)
        return list(dict.fromkeys((*own, *(route.button for route in self.routes_shown_by(signal)))))

    def switch_of(self, point: Point) -> str:
        """Empty for a hand point."""
        pointwork = self.layout.pointwork
        return "" if pointwork.is_by_hand(point) else f"{pointwork.leader(point).id}.switch"

    def shunt_routes_along(self, signal: Signal, pieces: Collection[Piece]) -> list[Route]:
        """Those that would lock a part of this way from the signal."""
        return [
            route
            for route in self.plan.routes
            if route.kind == "shunt"
            and route.signal.direction == signal.direction
            and all(piece in pieces for piece in route.pieces)
        ]

    def routes_along(self, signal: Signal, ways: Iterable[Way], kind: str = "") -> list[Route]:
        """Those from the signal that keep to these ways."""
        pieces = {way.piece for way in ways}
        return [route for route in self.routes_from(signal, kind) if pieces.issuperset(route.pieces)]

    def onward(self, piece: Piece, direction: int, lie: Lie) -> Iterator[Way]:
        """To the end of the track, past any signal."""
        while ways := self._ways_on[piece, direction]:
            way = ways[0]
            if len(ways) > 1 and way.point and lie(way.point) == ways[1].position:
                way = ways[1]
            yield way
            piece = way.piece

    def binding_signal(self, piece: Piece, direction: int, is_shunting: bool) -> Signal | None:
        return self.layout.binding_signal(piece, direction, as_train=not is_shunting)

    def to_next_signal(
        self, piece: Piece, direction: int, lie: Lie, is_shunting: bool = False
    ) -> tuple[list[Way], Signal | None]:
        """From `piece` itself."""
        ways = [Way(piece)]
        for way in self.onward(piece, direction, lie):
            if signal := self.binding_signal(ways[-1].piece, direction, is_shunting):
                return ways, signal
            ways.append(way)
        return ways, None

    def beyond(self, signal: Signal, lie: Lie, is_shunting: bool = False) -> list[Way]:
        """The way that a signal lets a movement onto; from the end of a track, past the group signal."""
        first = next(self.onward(signal.before, signal.direction, lie))
        ways, end = self.to_next_signal(first.piece, signal.direction, lie, is_shunting)
        is_group = end and signal.is_track_end and signal.name in end.tracks and not is_shunting
        return [first, *ways[1:], *(self.beyond(end, lie) if end and is_group else ())]

    def crossings_on(self, pieces: Iterable[Piece]) -> list[str]:
        return list(dict.fromkeys(road.crossing for each in pieces for road in self.roads_on.get(each, ())))

    def crossings_worked_by(self, signal: Signal) -> set[str]:
        return {tie.id for route in self.routes_shown_by(signal) for tie in route.crossings}

    def routes_towards(self, signal: Signal, kind: str, track: str, line: str) -> list[Route]:
        """The first routes of each way over `track` to `line`. Either may be left open."""
        return [route for route in self.routes_from(signal, kind) if self._serves(route, track, line)]

    def all_routes_towards(self, signal: Signal, kind: str, track: str, line: str) -> set[Route]:
        found: set[tuple[Route, str]] = set()
        waiting = [(route, track) for route in self.routes_towards(signal, kind, track, line)]
        while waiting:
            route, wanted = step = waiting.pop()
            wanted = "" if wanted in route.sections else wanted
            if step not in found and route.end_signal and (wanted or line):
                waiting += [
                    (each, wanted) for each in self.routes_towards(route.end_signal, kind, wanted, line)
                ]
            found.add(step)
        return {route for route, _ in found}

    def _works_out_equipment(self, route: Route) -> set[str]:
        """All that can keep its signal at danger, or needs an order."""
        sections = {*route.sections, *filter(None, [route.line])}
        line = [self.layout.lines[route.line].piece] if route.line else []
        return {
            route.signal.id,
            route.shown_by.id,
            *sections,
            *route.fouled,
            *(each.name for each in route.flank_sections),
            *(setting.point.id for setting in route.settings),
            *(tie.id for tie in (*route.crossings, *route.coded)),
            *self.crossings_on([*route.pieces, *line]),
        }

    def _works_out_serves(self, route: Route, track: str, line: str) -> bool:
        track = "" if track in route.sections else track
        if not track and line in ("", route.line):
            return True
        return bool(route.end_signal and self.routes_towards(route.end_signal, route.kind, track, line))
