"""The sections and ways of a drawing.

It uses none of the product's code, so a seed keeps its layout when the product changes, and a layout that
the product wrongly refuses is not hidden.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from tests.support.layouts.drawing import LEFT, RIGHT, Drawing, Node


@dataclass(eq=False)
class Section:
    role: str  # that of its tiles, or "points"
    pieces: list["Piece"] = field(default_factory=list)
    points: list[Node] = field(default_factory=list)
    length: int = 0
    has_counter: bool = True

    @property
    def metres_a_column(self) -> float:
        columns = [piece.end(side)[0] for piece in self.pieces for side in (LEFT, RIGHT)]
        return self.length / (max(columns) - min(columns))


@dataclass(eq=False)
class Piece:
    """Plain track from a joint, point or end to the next."""

    nodes: list[Node]
    section: Section = field(init=False)

    def end(self, direction: int) -> Node:
        return self.nodes[-1 if direction == RIGHT else 0]

    def slope_at(self, end: Node) -> int:
        left, right = self.nodes[:2] if end == self.nodes[0] else self.nodes[-2:]
        return right[1] - left[1]


class Signal(NamedTuple):
    at: Node
    direction: int
    type: str
    before: Piece
    beyond: Piece


class Network:
    def __init__(self, drawing: Drawing) -> None:
        self.drawing = drawing
        self.pieces = list(_pieces(drawing))
        self._leaving: dict[tuple[Node, int], list[Piece]] = defaultdict(list)
        for piece in self.pieces:
            for direction in (LEFT, RIGHT):
                self._leaving[piece.end(-direction), direction].append(piece)
        forks = {node for (node, _), legs in self._leaving.items() if len(legs) == 2}
        self.points = sorted(forks - drawing.diamonds - drawing.slips)
        self.sections = list(self._sections())
        self.signals = [
            Signal(at, direction, type, self._leaving[at, -direction][0], self._leaving[at, direction][0])
            for (at, direction), type in sorted(drawing.signals.items())
        ]

    def onward(self, piece: Piece, direction: int) -> list[Piece]:
        legs = self.leaving(end := piece.end(direction), direction)
        return [
            leg
            for leg in legs
            if end not in self.drawing.diamonds or leg.slope_at(end) == piece.slope_at(end)
        ]

    def leaving(self, node: Node, direction: int) -> list[Piece]:
        return self._leaving.get((node, direction), [])

    def signal_after(self, piece: Piece, direction: int) -> str | None:
        return self.drawing.signals.get((piece.end(direction), direction))

    def ways(self, start: Piece, direction: int, *, as_train: bool = False) -> Iterator[list[Piece]]:
        """To the next signal that binds the movement, into a line, or to a buffer stop."""
        signal = self.signal_after(start, direction)
        onward = self.onward(start, direction)
        is_at_track_end = (
            start.end(direction) in self.drawing.track_ends and start.end(direction)[0] * direction > 0
        )
        if not onward or is_at_track_end or (signal and not (as_train and signal == "shunt")):
            yield [start]
            return
        for piece in onward:
            yield from ([start, *way] for way in self.ways(piece, direction, as_train=as_train))

    def routes(self) -> Iterator[list[Piece]]:
        for signal in self.signals:
            for as_train in {"entry": (True,), "exit": (True, False), "shunt": (False,)}[signal.type]:
                ways = self.ways(signal.beyond, signal.direction, as_train=as_train)
                found = [way for way in ways if self._may_end(way[-1], signal.direction, as_train)]
                # Where there are exit signals to run to, no train runs from line to line past none.
                if signal.type == "entry" and any(
                    self.signal_after(way[-1], signal.direction) for way in found
                ):
                    found = [way for way in found if way[-1].section.role != "line"]
                yield from found

    def can_name_its_signals(self) -> bool:
        """A file places a signal by two sections, so they must differ, and meet only there."""
        return all(self.meet_once(signal.before.section, signal.beyond.section) for signal in self.signals)

    def meet_once(self, one: Section, other: Section) -> bool:
        beside = [
            each.section
            for piece in one.pieces
            for side in (LEFT, RIGHT)
            for each in self.onward(piece, side)
        ]
        return one is not other and beside.count(other) == 1

    def has_idle_joint(self) -> bool:
        """One whose two sides are joined elsewhere, and so lie in one section."""
        return any(
            self._leaving[joint, LEFT][0].section is self._leaving[joint, RIGHT][0].section
            for joint in self.drawing.joints - self.drawing.diamonds
        )

    def can_return_to_a_section(self) -> bool:
        """By any way at all, past signals too."""
        ahead: dict[Piece, set[Section]] = {}
        for piece in reversed(self.pieces):
            onward = self.onward(piece, RIGHT)
            if any(each.section is not piece.section and piece.section in ahead[each] for each in onward):
                return True
            ahead[piece] = {piece.section}.union(*(ahead[each] for each in onward))
        return False

    def _may_end(self, last: Piece, direction: int, as_train: bool) -> bool:
        if self.onward(last, direction) or last.section.role == "line":
            return True
        return not last.section.points and (not as_train or self.signal_after(last, -direction) == "exit")

    def _sections(self) -> Iterator[Section]:
        seen = set()
        for first in self.pieces:
            if first in seen:
                continue
            section = Section(self.drawing.tiles[first.nodes[0], first.nodes[1]], [first])
            seen.add(first)
            for piece in section.pieces:
                piece.section = section
                for side in (LEFT, RIGHT):
                    if piece.end(side) not in self.drawing.joints:
                        found = [each for each in self.leaving(piece.end(side), side) if each not in seen]
                        section.pieces += found
                        seen.update(found)
            ends = {piece.end(side) for piece in section.pieces for side in (LEFT, RIGHT)}
            section.points = [node for node in (*self.points, *sorted(self.drawing.slips)) if node in ends]
            section.role = "points" if section.points else section.role
            yield section


def enters_twice(way: list[Piece]) -> bool:
    entered = [section for section, _ in groupby(piece.section for piece in way)]
    return len(entered) > len(set(entered))


def _pieces(drawing: Drawing) -> Iterator[Piece]:
    """From the left."""
    rights, lefts = defaultdict(list), defaultdict(list)
    for left, right in drawing.tiles:
        rights[left].append(right)
        lefts[right].append(left)
    plain = {node for node in rights if len(rights[node]) == len(lefts[node]) == 1} - drawing.joints
    for nodes in sorted(list(tile) for tile in drawing.tiles if tile[0] not in plain):
        while nodes[-1] in plain:
            nodes += rights[nodes[-1]]
        yield Piece(nodes)
