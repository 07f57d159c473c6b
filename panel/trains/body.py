"""Where a train lies on the track, and which detector each of its axles reaches next.

Positions are metres along the train's own path. Its axles are evenly spaced, from its head to its tail.
"""

import heapq
from collections import Counter
from collections.abc import Iterator
from itertools import count
from math import inf
from typing import NamedTuple

from panel.trains.ground import CHANNEL, SECTION, Detector, Detectors, Ground
from panel.trains.options import Stock
from state_machines.interlocking.track import RIGHT, Piece, Point

Changes = tuple[tuple[Detector, int], ...]
_NOTHING: Detectors = frozenset()


class Leg(NamedTuple):
    piece: Piece
    start: float
    point: Point | None = None  # the one at its start

    @property
    def end(self) -> float:
        return self.start + self.piece.length


class _Mark(NamedTuple):
    """A border between detectors, with the axles that have yet to pass it."""

    due: float  # the head's position when `axle` is there
    order: int
    border: float
    axle: int
    last_axle: int
    changes: Changes


class Body:
    """Its tail may hang back over the edge of the layout, and once `is_leaving` its head does."""

    def __init__(self, ground: Ground, stock: Stock, legs: list[Leg], direction: int, head: float) -> None:
        self._ground = ground
        self.stock = stock
        self.legs = legs
        self.direction = direction
        self.is_leaving = False
        self.on: Counter[Detector] = Counter()  # axles on each detector; a crossing counts the whole train
        self._spacing = stock.length / (stock.axles - 1)
        self._marks: list[_Mark] = []
        self._order = count()
        detectors = _NOTHING
        for leg in legs:
            detectors = self._mark_leg(leg, detectors)
        if head > legs[-1].end:
            self.leave()
        while self.next_mark < head:
            self.pass_mark()

    @property
    def next_mark(self) -> float:
        return self._marks[0].due if self._marks else inf

    @property
    def end_of_path(self) -> float:
        """Where the head runs off its last leg; or, when leaving, where the tail does."""
        return self.legs[-1].end + (self.stock.length if self.is_leaving else 0)

    def pass_mark(self) -> Changes:
        _, order, border, axle, last_axle, changes = self._marks[0]
        if axle < last_axle:
            following = _Mark(
                border + (axle + 1) * self._spacing, order, border, axle + 1, last_axle, changes
            )
            heapq.heapreplace(self._marks, following)
        else:
            heapq.heappop(self._marks)
        for detector, step in changes:
            self.on[detector] += step
        return changes

    def enter(self, piece: Piece, point: Point | None) -> None:
        leg = Leg(piece, self.legs[-1].end, point)
        self._mark_leg(leg, self._at_end)
        self.legs.append(leg)

    def leave(self) -> None:
        self.is_leaving = True
        self._mark(self.legs[-1].end, self._at_end, _NOTHING)

    def drop_legs_behind(self, head: float) -> list[Piece]:
        dropped = []
        while len(self.legs) > 1 and self.legs[0].end < head - self.stock.length:
            dropped.append(self.legs.pop(0).piece)
        return dropped

    def reversed(self, head: float) -> tuple["Body", float]:
        """The same train with its tail as the head, and where that is."""
        points = [*(leg.point for leg in self.legs[1:]), None]
        legs = [Leg(leg.piece, -leg.end, point) for leg, point in zip(self.legs, points, strict=True)]
        new_head = self.stock.length - head
        return Body(self._ground, self.stock, legs[::-1], -self.direction, new_head), new_head

    def spans(self, head: float) -> Iterator[tuple[Piece, float, float]]:
        """The track that it covers, from its tail, as offsets from each piece's left end."""
        for piece, start, _ in self.legs:
            near, far = max(0.0, head - self.stock.length - start), min(piece.length, head - start)
            if near <= far:
                yield (
                    (piece, near, far)
                    if self.direction == RIGHT
                    else (piece, piece.length - far, piece.length - near)
                )

    @property
    def _at_end(self) -> Detectors:
        return self._ground.stretches[self.legs[-1].piece, self.direction][-1].detectors

    def _mark_leg(self, leg: Leg, before: Detectors) -> Detectors:
        for start, detectors in self._ground.stretches[leg.piece, self.direction]:
            self._mark(leg.start + start, before, detectors)
            before = detectors
        return before

    def _mark(self, border: float, before: Detectors, after: Detectors) -> None:
        last = self.stock.axles - 1
        by_axles: dict[tuple[int, int], list[tuple[Detector, int]]] = {}
        for detector in sorted(before ^ after):
            is_entered = detector in after
            is_counted = detector.kind in (SECTION, CHANNEL)
            axles = (0, last) if is_counted else (0, 0) if is_entered else (last, last)
            by_axles.setdefault(axles, []).append((detector, 1 if is_entered else -1))
        for (first_axle, last_axle), changes in sorted(by_axles.items()):
            due = border + first_axle * self._spacing
            heapq.heappush(
                self._marks, _Mark(due, next(self._order), border, first_axle, last_axle, tuple(changes))
            )
