"""Where a train lies on the track, and which detector each of its axles reaches next.

Positions are metres along the train's own path. Its axles are evenly spaced, from its head to its tail.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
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


@dataclass(frozen=True, slots=True)
class Border:
    """Where detectors begin or end, and what each axle up to `last_axle` changes there."""

    position: float
    last_axle: int
    changes: Changes
    is_counted: bool  # every axle works it, and it means nothing to the driver


# The head's position when the next axle is at a border; the order of marking; that axle; and the border.
_Mark = tuple[float, int, int, Border]


class Body:
    """Its tail may hang back over the edge of the layout, and once `is_leaving` its head does."""

    def __init__(self, ground: Ground, stock: Stock, legs: list[Leg], direction: int, head: float) -> None:
        self._ground = ground
        self.stock = stock
        self.legs = legs
        self.direction = direction
        self.is_leaving = False
        # Axles on each detector; a crossing counts the whole train.
        self.on: dict[Detector, int] = defaultdict(int)
        self.next_mark = inf  # where the head is when an axle next reaches a border
        self.end_of_path = legs[-1].end  # where the head runs off its last leg; or, when leaving, the tail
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

    def pass_mark(self) -> Border:
        marks = self._marks
        _, order, axle, border = marks[0]
        if axle < border.last_axle:
            heapq.heapreplace(marks, (border.position + (axle + 1) * self._spacing, order, axle + 1, border))
        else:
            heapq.heappop(marks)
        self.next_mark = marks[0][0] if marks else inf
        for detector, step in border.changes:
            self.on[detector] += step
        return border

    def is_on(self, section: str) -> bool:
        return self.legs[-1].piece.section == section or bool(self.on.get(Detector(SECTION, section)))

    def enter(self, piece: Piece, point: Point | None) -> None:
        leg = Leg(piece, self.legs[-1].end, point)
        self._mark_leg(leg, self._at_end)
        self.legs.append(leg)
        self.end_of_path = leg.end

    def leave(self) -> None:
        self.is_leaving = True
        self.end_of_path = self.legs[-1].end + self.stock.length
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

    def _mark(self, position: float, before: Detectors, after: Detectors) -> None:
        last = self.stock.axles - 1
        by_axles: dict[tuple[int, int], list[tuple[Detector, int]]] = {}
        for detector in sorted(before ^ after):
            is_entered = detector in after
            is_counted = detector.kind in (SECTION, CHANNEL)
            axles = (0, last) if is_counted else (0, 0) if is_entered else (last, last)
            by_axles.setdefault(axles, []).append((detector, 1 if is_entered else -1))
        for (first_axle, last_axle), changes in sorted(by_axles.items()):
            border = Border(position, last_axle, tuple(changes), is_counted=first_axle < last_axle)
            due = position + first_axle * self._spacing
            heapq.heappush(self._marks, (due, next(self._order), first_axle, border))
            self.next_mark = self._marks[0][0]
