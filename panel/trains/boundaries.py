"""Where a shunt must stop though no signal stands: the end of a goods track, and a detection place."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from state_machines.elements import ON
from state_machines.interlocking.layout import Layout, Signal
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.signals import PLACE
from state_machines.interlocking.track import LEFT, RIGHT, SIDE_NAMES, Piece


class Boundary(NamedTuple):
    signal: Signal  # it has no elements of a signal
    routes: tuple[str, ...]  # those that lead over it
    locked: str  # the section beyond is locked in this direction
    leaves: tuple[str, ...]  # a local box has taken over, or a key is out

    @property
    def elements(self) -> tuple[str, ...]:
        return (*self.routes, self.locked, *self.leaves)

    def is_open(self, values: Mapping[str, str]) -> bool:
        has_route = values[self.locked] == ON and any(values[route] != "idle" for route in self.routes)
        return has_route or any(values[link] == ON for link in self.leaves)


def find_boundaries(plan: Plan) -> dict[tuple[Piece, int], Boundary]:
    layout = plan.layout
    signals = {
        (each.before, each.direction): each for each in (*_goods_ends(layout), *layout.places.values())
    }
    signals = {key: each for key, each in signals.items() if not layout.signal_after(*key)}
    routes = defaultdict(list)
    for route in plan.routes if signals else ():
        for piece, _ in pairwise(route.pieces):
            if (key := (piece, route.signal.direction)) in signals:
                routes[key].append(route.id)
    return {
        key: Boundary(
            signal,
            tuple(routes[key]),
            f"{signal.beyond.section}.claimed_{SIDE_NAMES[signal.direction]}",
            tuple(dict.fromkeys(_leaves(layout, signal))),
        )
        for key, signal in signals.items()
    }


def stops_of(plan: Plan) -> dict[str, Signal]:
    """Whatever can be passed at danger, with or without a signal."""
    bare = {each.signal.id: each.signal for each in find_boundaries(plan).values()}
    return plan.layout.signals | plan.layout.places | bare


def _goods_ends(layout: Layout) -> Iterator[Signal]:
    for piece in (each for each in layout.track.pieces if layout.sections[each.section].goods):
        for direction in (LEFT, RIGHT):
            for way in layout.track.onward(piece, direction):
                if not layout.sections[way.piece.section].goods:
                    name = f"{piece.section}-{SIDE_NAMES[direction]}"
                    yield Signal(name, PLACE, direction, piece, way.piece, "", None)


def _leaves(layout: Layout, signal: Signal) -> Iterator[str]:
    before, beyond = signal.before.section, signal.beyond.section
    yield from (f"{box.id}.taken" for box in layout.local_areas if beyond in box.reach)
    # The key of the siding's own derailer does not open a throat that is worked from the desk.
    sections = (beyond,) if layout.pointwork.powered_in(beyond) else (before, beyond)
    for point, lock in layout.pointwork.lock_of.items():
        if point.section in sections:
            yield f"{lock.id}.unlocked"
