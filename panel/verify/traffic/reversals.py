"""The reversing moves that a layout allows (TS 2.2.1). Chance alone would hardly ever make one."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from state_machines.interlocking.layout import Signal
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.routes import Route

_OVERHANG, _LONGEST = 25, 1000  # metres


class Reversal(NamedTuple):
    routes: Sequence[Route]  # that bring a train in from a line
    signal: Signal  # behind which its tail stops, and from which it goes back
    length: int  # with which it then stands astride a guarded signal


def reversals(plan: Plan) -> Iterator[Reversal]:
    trains = [route for route in plan.routes if route.kind == "train"]
    for first in (route for route in trains if route.signal.type == "entry"):
        onward: list[Sequence[Route]] = [
            (first, route) for route in trains if route.signal is first.end_signal
        ]
        for routes in onward or [(first,)]:
            for (near, signal), (far, guarded) in pairwise(_facing_back(plan, routes)):
                if guarded.has_detection and far - near + _OVERHANG <= _LONGEST:
                    yield Reversal(routes, signal, round(far - near + _OVERHANG))


def _facing_back(plan: Plan, routes: Sequence[Route]) -> Iterator[tuple[float, Signal]]:
    """The signals of the other direction along these routes, each with its distance."""
    layout, last, metres = plan.layout, routes[-1], 0.0
    pieces = [piece for route in routes for piece in route.pieces]
    for piece in (*pieces, *([layout.lines[last.line].piece] if last.line else [])):
        if signal := layout.signal_after(piece, -last.signal.direction):
            yield metres, signal
        metres += piece.length
