"""The track as a graph, read from its drawing.

- Tracks join where their drawings meet, so the desk cannot show what the interlocking does not know.
- No track is drawn upright. Every movement therefore runs left or right, and no path is a loop.
- A derailer is a point with one leg, and a double slip is two points that stand toe to toe.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from state_machines.elements import MINUS, PLUS
from state_machines.interlocking.options import (
    DerailerOptions,
    DiamondOptions,
    LayoutOptions,
    Node,
    PointOptions,
    SlipOptions,
    nodes_in,
)
from state_machines.interlocking.pieces import LEFT, RIGHT, SIDE_NAMES, Piece, pieces_of, spelt
from state_machines.options import OptionError
from state_machines.texts import say

__all__ = ["LEFT", "RIGHT", "SIDE_NAMES", "Diamond", "Piece", "Point", "Track", "Way", "opposite", "spelt"]

_INSIDE_A_SLIP = 2  # metres
_Key = tuple[str | int, ...]


@dataclass(frozen=True, eq=False)
class Point:
    id: str
    at: Node
    toe: Piece
    legs: dict[str, Piece]  # by position; a derailer has only `minus`
    diverging: str  # the position in which `speed` applies; none for a derailer
    speed: float
    label: str = ""

    @property
    def section(self) -> str:
        return self.toe.section

    @property
    def is_derailer(self) -> bool:
        return PLUS not in self.legs

    @property
    def facing(self) -> int:
        """The direction from its toe to its legs."""
        return RIGHT if self.legs[MINUS].end(LEFT) == self.at else LEFT

    def detected(self, position: str) -> str:
        """The link that is active while it is detected so. Its lamps may be dark."""
        return f"{self.id}.detected_{position}"


@dataclass(frozen=True, eq=False)
class Diamond:
    id: str
    at: Node
    lines: tuple[tuple[Piece, Piece], ...]  # the two tracks that cross, each as its left and right piece

    def line_of(self, piece: Piece) -> int:
        return int(piece in self.lines[1])

    def line_id(self, piece: Piece) -> str:
        """The link that is active while a route holds this one of its two tracks."""
        return f"{self.id}.{'ab'[self.line_of(piece)]}"

    def across(self, piece: Piece) -> tuple[Piece, Piece]:
        """The track that crosses this one."""
        return self.lines[1 - self.line_of(piece)]


class Way(NamedTuple):
    """A next piece, and how the point before it, if any, must lie."""

    piece: Piece
    point: Point | None = None
    position: str = ""
    diamond: Diamond | None = None  # the one before it

    @property
    def is_trailing(self) -> bool:
        """The point could turn away a movement that comes the other way. So could a derailer."""
        return self.point is not None and (self.piece is self.point.toe or self.point.is_derailer)


def opposite(position: str) -> str:
    return MINUS if position == PLUS else PLUS


class Track:
    def __init__(self, options: LayoutOptions) -> None:
        self._section_index = {section.id: index for index, section in enumerate(options.section)}
        self._lengths = {section.id: section.length for section in options.section}
        self.pieces_of: dict[str, list[Piece]] = {}
        self._leaving: dict[tuple[Node, int], list[Piece]] = defaultdict(list)
        for piece in pieces_of(options):
            self.pieces_of.setdefault(piece.section, []).append(piece)
            for direction in (LEFT, RIGHT):
                self._leaving[piece.end(-direction), direction].append(piece)
        self._leaving = dict(self._leaving)
        self.points: dict[str, Point] = {}  # derailers and the halves of slips too
        self.point_at: dict[Node, Point] = {}  # of a slip, its left half
        self.diamonds: dict[str, Diamond] = {}
        self._onward: dict[tuple[Piece, int], list[Way]] = {}
        self._points_in: dict[str, list[Point]] = {}
        self._taken: dict[Node, str] = {}
        self._add_equipment(options)
        self._join_plain_track()
        for name in self.pieces_of:
            self._check_in_one_piece(name)

    @property
    def pieces(self) -> Iterator[Piece]:
        return (piece for pieces in self.pieces_of.values() for piece in pieces)

    def leaving(self, node: Node, direction: int) -> list[Piece]:
        return self._leaving.get((node, direction), [])

    def onward(self, piece: Piece, direction: int) -> list[Way]:
        return self._onward.get((piece, direction), [])

    def points_in(self, section: str) -> list[Point]:
        if section not in self._points_in:
            self._points_in[section] = self._find_points_in(section)
        return list(self._points_in[section])

    def _find_points_in(self, section: str) -> list[Point]:
        ways = (
            way
            for piece in self.pieces_of[section]
            for side in (LEFT, RIGHT)
            for way in self.onward(piece, side)
        )
        return list(dict.fromkeys(way.point for way in ways if way.point and way.point.section == section))

    def is_in_one_piece(self, sections: Collection[str]) -> bool:
        pieces = [piece for section in sections for piece in self.pieces_of[section]]
        reached, waiting = set(), pieces[:1]
        while waiting:
            piece = waiting.pop()
            if piece.section in sections and piece not in reached:
                reached.add(piece)
                # Legs that meet on a diamond touch, though no vehicle can turn there.
                ends = (piece.end(LEFT), piece.end(RIGHT))
                waiting += [
                    each for end in ends for side in (LEFT, RIGHT) for each in self.leaving(end, side)
                ]
                waiting += [way.piece for side in (LEFT, RIGHT) for way in self.onward(piece, side)]
        return len(reached) == len(pieces)

    def _add_equipment(self, options: LayoutOptions) -> None:
        for index, point in enumerate(options.point):
            self._add_point(point, ("point", index, "at"))
        for index, slip in enumerate(options.slip):
            self._add_slip(slip, ("slip", index, "at"))
        for index, diamond in enumerate(options.diamond):
            self._add_diamond(diamond, ("diamond", index, "at"))
        for index, derailer in enumerate(options.derailer):
            self._add_derailer(derailer, ("derailer", index, "at"))

    def _take(self, name: str, at: str, key: _Key) -> Node:
        (node,) = nodes_in(at)
        if other := self._taken.get(node):
            cause = (
                say("Point {point} is at {node} already.")
                if node in self.point_at
                else say("The diamond {point} is at {node} already.")
            )
            raise OptionError(
                cause.filled(point=other, node=spelt(node)), say("Give each point its own place."), *key
            )
        self._taken[node] = name
        return node

    def _lay(self, point: Point) -> None:
        self.points[point.id] = point
        self.point_at.setdefault(point.at, point)
        self._onward[point.toe, point.facing] = [Way(leg, point, side) for side, leg in point.legs.items()]
        for position, leg in point.legs.items():
            self._onward[leg, -point.facing] = [Way(point.toe, point, position)]

    def _add_point(self, options: PointOptions, key: _Key) -> None:
        node = self._take(options.id, options.at, key)
        toes, legs = sorted((self.leaving(node, LEFT), self.leaving(node, RIGHT)), key=len)
        if (len(toes), len(legs)) == (2, 2):
            raise OptionError(
                say("Two tracks cross at {node}, which is no simple point.", node=spelt(node)),
                say("List it under slip, or under diamond if it has no blades."),
                *key,
            )
        if (len(toes), len(legs)) != (1, 2):
            remedy = say("Put it where one track parts into two.")
            raise OptionError(say("No track forks at {node}.", node=spelt(node)), remedy, *key)
        if len({piece.section for piece in (*toes, *legs)}) > 1:
            raise OptionError(
                say("Two sections meet on point {id}.", id=options.id),
                say("Draw its toe and both legs in one section, each at least a column long."),
                *key,
            )
        toe = toes[0]
        straight, curved = sorted(legs, key=lambda leg: abs(leg.slope_at(node) - toe.slope_at(node)))
        diverging = MINUS if options.plus == "straight" else PLUS
        by_position = {opposite(diverging): straight, diverging: curved}
        self._lay(
            Point(options.id, node, toe, by_position, diverging, options.speed, options.label or options.id)
        )

    def _crossing_lines(self, node: Node, key: _Key) -> list[tuple[Piece, Piece]]:
        """The upper leg on one side goes on into the lower on the other. The more level track is first."""
        left, right = (
            sorted(self.leaving(node, side), key=lambda leg: leg.slope_at(node)) for side in (LEFT, RIGHT)
        )
        if (len(left), len(right)) != (2, 2):
            raise OptionError(
                say("No two tracks cross at {node}.", node=spelt(node)),
                say("Put it where four legs meet: two from the left and two from the right."),
                *key,
            )
        return sorted(
            zip(left, right, strict=True), key=lambda line: sum(abs(leg.slope_at(node)) for leg in line)
        )

    def _add_diamond(self, options: DiamondOptions, key: _Key) -> None:
        node = self._take(options.name, options.at, key)
        diamond = self.diamonds[options.name] = Diamond(
            options.name, node, tuple(self._crossing_lines(node, key))
        )
        for left, right in diamond.lines:
            self._onward[left, RIGHT] = [Way(right, diamond=diamond)]
            self._onward[right, LEFT] = [Way(left, diamond=diamond)]

    def _add_slip(self, options: SlipOptions, key: _Key) -> None:
        node = self._take(options.id, options.at, key)
        level, slanting = self._crossing_lines(node, key)
        if len({leg.section for leg in (*level, *slanting)}) > 1:
            raise OptionError(
                say("Two sections meet on slip {id}.", id=options.id),
                say("Draw all four legs in one section, each at least a column long."),
                *key,
            )
        inside = Piece(level[0].section, (node, node), _INSIDE_A_SLIP)
        self.pieces_of[inside.section].append(inside)
        diverging = MINUS if options.plus == "straight" else PLUS
        for half, straight, curved in zip("ab", level, slanting, strict=True):
            legs = {opposite(diverging): straight, diverging: curved}
            label = f"{options.label or options.id}{half}"
            self._lay(Point(f"{options.id}{half}", node, inside, legs, diverging, options.speed, label))

    def _add_derailer(self, options: DerailerOptions, key: _Key) -> None:
        node = self._take(options.id, options.at, key)
        left, right = self.leaving(node, LEFT), self.leaving(node, RIGHT)
        if (len(left), len(right)) != (1, 1):
            raise OptionError(
                say("There is no plain track for a derailer at {node}.", node=spelt(node)),
                say("Put it on a track, with a column of track on each side."),
                *key,
            )
        # On a joint it belongs to the points' section, so that wagons in the siding do not block it.
        with_points = {point.section for point in self.points.values() if not point.is_derailer}
        toe, leg = sorted(
            (*left, *right), key=lambda each: (each.section not in with_points, self._lengths[each.section])
        )
        self._lay(Point(options.id, node, toe, {MINUS: leg}, "", 0, options.label or options.id))

    def _join_plain_track(self) -> None:
        for (node, direction), pieces in self._leaving.items():
            if node in self._taken:
                continue
            behind = self.leaving(node, -direction)
            if len(pieces) > 1:
                raise self._unexplained_meeting(node, pieces, behind)
            for piece in behind:
                self._onward[piece, direction] = [Way(pieces[0])]

    def _unexplained_meeting(self, node: Node, pieces: list[Piece], behind: list[Piece]) -> OptionError:
        if (len(pieces), len(behind)) == (2, 1):
            cause = say("The track forks at {node}, but no point is there.")
            remedy = say('Add one to the list of points: {{ id = "...", at = "{node}" }}.')
        elif (len(pieces), len(behind)) == (2, 2):
            cause = say("Two tracks cross at {node}, but no diamond or slip is there.")
            remedy = say('Add diamond = [{{ at = "{node}" }}], or slip = [{{ id = "...", at = "{node}" }}].')
        else:
            cause = say("The tracks that meet at {node} make no simple point.")
            remedy = say("Let one track part into two; draw a three-way point as two points in a row.")
        key = ("section", self._section_index[pieces[-1].section], "track")
        return OptionError(cause.filled(node=spelt(node)), remedy.filled(node=spelt(node)), *key)

    def _check_in_one_piece(self, section: str) -> None:
        if not self.is_in_one_piece([section]):
            raise OptionError(
                say("The parts of section {section} do not touch.", section=section),
                say("Join them, or make them two sections."),
                *("section", self._section_index[section], "track"),
            )
