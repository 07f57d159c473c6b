"""The track as a graph, read from its drawing.

- Tracks join where their drawings meet, so the desk cannot show what the interlocking does not know.
- No track is drawn upright. Every movement therefore runs left or right, and no path is a loop.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from state_machines.elements import MINUS, PLUS
from state_machines.interlocking.options import LayoutOptions, Node, PointOptions, nodes_in
from state_machines.options import OptionError
from state_machines.texts import say

LEFT, RIGHT = -1, 1
SIDE_NAMES = {LEFT: "left", RIGHT: "right"}
_MOST_TILES = 50_000
_Tile = tuple[Node, Node]  # one column of track, left end first


@dataclass(frozen=True, eq=False)
class Piece:
    """Plain track of one section, from a joint, point or end to the next."""

    section: str
    nodes: tuple[Node, ...]  # one in each column, from the left
    length: float

    def end(self, direction: int) -> Node:
        return self.nodes[-1 if direction == RIGHT else 0]

    def slope_at(self, node: Node) -> int:
        left, right = self.nodes[:2] if node == self.nodes[0] else self.nodes[-2:]
        return right[1] - left[1]

    def offset_of(self, node: Node) -> float:
        """In metres from the left end, like every offset."""
        return self.length * self.nodes.index(node) / (len(self.nodes) - 1)

    def place_of(self, offset: float) -> tuple[float, float]:
        columns = offset / self.length * (len(self.nodes) - 1)
        index = max(0, min(int(columns), len(self.nodes) - 2))
        (x, y), (_, next_y) = self.nodes[index : index + 2]
        return x + columns - index, y + (next_y - y) * (columns - index)


@dataclass(frozen=True, eq=False)
class Point:
    id: str
    at: Node
    toe: Piece
    legs: dict[str, Piece]  # by position
    diverging: str  # the position in which `speed` applies
    speed: float

    @property
    def section(self) -> str:
        return self.toe.section

    @property
    def facing(self) -> int:
        """The direction from its toe to its legs."""
        return RIGHT if self.toe.end(RIGHT) == self.at else LEFT


class Way(NamedTuple):
    """A next piece, and how the point before it, if any, must lie."""

    piece: Piece
    point: Point | None = None
    position: str = ""


def opposite(position: str) -> str:
    return MINUS if position == PLUS else PLUS


def spelt(node: Node) -> str:
    return f"{node[0]},{node[1]}"


class Track:
    def __init__(self, options: LayoutOptions) -> None:
        self._section_index = {section.id: index for index, section in enumerate(options.section)}
        self.pieces_of: dict[str, list[Piece]] = {}
        self._leaving: dict[tuple[Node, int], list[Piece]] = defaultdict(list)
        for piece in _pieces(options, _tiles(options)):
            self.pieces_of.setdefault(piece.section, []).append(piece)
            for direction in (LEFT, RIGHT):
                self._leaving[piece.end(-direction), direction].append(piece)
        self._leaving = dict(self._leaving)
        self.point_at: dict[Node, Point] = {}
        for index, point in enumerate(options.point):
            self._add_point(point, index)
        self.points = {point.id: point for point in self.point_at.values()}
        self._check_meetings()
        for name in self.pieces_of:
            self._check_in_one_piece(name)

    @property
    def pieces(self) -> Iterator[Piece]:
        return (piece for pieces in self.pieces_of.values() for piece in pieces)

    def leaving(self, node: Node, direction: int) -> list[Piece]:
        return self._leaving.get((node, direction), [])

    def onward(self, piece: Piece, direction: int) -> list[Way]:
        node = piece.end(direction)
        point = self.point_at.get(node)
        if point is None:
            return [Way(each) for each in self.leaving(node, direction)]
        if piece is point.toe:
            return [Way(leg, point, position) for position, leg in point.legs.items()]
        return [Way(point.toe, point, PLUS if point.legs[PLUS] is piece else MINUS)]

    def points_in(self, section: str) -> list[Point]:
        ends = dict.fromkeys(piece.end(side) for piece in self.pieces_of[section] for side in (LEFT, RIGHT))
        return [self.point_at[node] for node in ends if node in self.point_at]

    def is_in_one_piece(self, sections: Collection[str]) -> bool:
        pieces = [piece for section in sections for piece in self.pieces_of[section]]
        reached, waiting = set(), pieces[:1]
        while waiting:
            piece = waiting.pop()
            if piece.section in sections and piece not in reached:
                reached.add(piece)
                waiting += [way.piece for side in (LEFT, RIGHT) for way in self.onward(piece, side)]
        return len(reached) == len(pieces)

    def _add_point(self, options: PointOptions, index: int) -> None:
        (node,) = nodes_in(options.at)
        toes, legs = sorted((self.leaving(node, LEFT), self.leaving(node, RIGHT)), key=len)
        if node in self.point_at:
            cause = say("Point {point} is at {node} already.", point=self.point_at[node].id, node=spelt(node))
            raise OptionError(cause, say("Give each point its own place."), "point", index, "at")
        if (len(toes), len(legs)) != (1, 2):
            remedy = say("Put it where one track parts into two.")
            raise OptionError(
                say("No track forks at {node}.", node=spelt(node)), remedy, "point", index, "at"
            )
        if len({piece.section for piece in (*toes, *legs)}) > 1:
            raise OptionError(
                say("Two sections meet on point {id}.", id=options.id),
                say("Draw its toe and both legs in one section, each at least a column long."),
                *("point", index, "at"),
            )
        toe = toes[0]
        straight, curved = sorted(legs, key=lambda leg: abs(leg.slope_at(node) - toe.slope_at(node)))
        diverging = MINUS if options.plus == "straight" else PLUS
        by_position = {opposite(diverging): straight, diverging: curved}
        self.point_at[node] = Point(options.id, node, toe, by_position, diverging, options.speed)

    def _check_meetings(self) -> None:
        for (node, direction), pieces in self._leaving.items():
            if len(pieces) == 1 or node in self.point_at:
                continue
            key = ("section", self._section_index[pieces[-1].section], "track")
            if (len(pieces), len(self.leaving(node, -direction))) == (2, 1):
                remedy = say(
                    'Add one to the list of points: {{ id = "...", at = "{node}" }}.', node=spelt(node)
                )
                raise OptionError(
                    say("The track forks at {node}, but no point is there.", node=spelt(node)), remedy, *key
                )
            raise OptionError(
                say("The tracks that meet at {node} make no simple point.", node=spelt(node)),
                say("Let one track part into two; draw a diamond or a slip as points in a row."),
                *key,
            )

    def _check_in_one_piece(self, section: str) -> None:
        if not self.is_in_one_piece([section]):
            raise OptionError(
                say("The parts of section {section} do not touch.", section=section),
                say("Join them, or make them two sections."),
                *("section", self._section_index[section], "track"),
            )


def _tiles(options: LayoutOptions) -> dict[_Tile, str]:
    owners: dict[_Tile, str] = {}
    for index, section in enumerate(options.section):
        key = ("section", index, "track")
        for tile in (tile for stroke in section.track for tile in _stroke_tiles(stroke, key)):
            (x, y), (next_x, next_y) = tile
            # The second is the other diagonal of the same square.
            other = owners.get(tile) or owners.get(((x, next_y), (next_x, y)))
            if other:
                cause = say(
                    "Section {section} runs over section {other} beside {node}.",
                    section=section.id,
                    other=other,
                    node=spelt(tile[0]),
                )
                raise OptionError(cause, say("Let tracks meet only at a joint or a point."), *key)
            owners[tile] = section.id
        if len(owners) > _MOST_TILES:
            raise OptionError(
                say("The drawing has over {limit:,} tiles.", limit=_MOST_TILES),
                say("Draw it smaller."),
                *key,
            )
    return owners


def _stroke_tiles(stroke: str, key: tuple[str | int, ...]) -> Iterator[_Tile]:
    corners = nodes_in(stroke)
    if len(corners) < 2:
        raise OptionError(say("A track needs two ends."), say('Write both: "4,2 9,2".'), *key)
    for start, end in map(sorted, pairwise(corners)):
        columns, rows = end[0] - start[0], end[1] - start[1]
        if not columns or abs(rows) not in (0, columns):
            raise OptionError(
                say(
                    "The track from {start} to {end} does not fit the mosaic.",
                    start=spelt(start),
                    end=spelt(end),
                ),
                say("Draw it level, or at 45°: one row for each column."),
                *key,
            )
        yield from pairwise(
            (start[0] + step, start[1] + step * rows // columns) for step in range(columns + 1)
        )


def _pieces(options: LayoutOptions, owners: dict[_Tile, str]) -> Iterator[Piece]:
    starting, ending, of_section = defaultdict(list), defaultdict(list), defaultdict(list)
    for tile, section_id in owners.items():
        starting[tile[0]].append(tile)
        ending[tile[1]].append(tile)
        of_section[section_id].append(tile)

    def runs_through(node: Node) -> bool:
        is_plain = len(starting[node]) == len(ending[node]) == 1
        return is_plain and owners[starting[node][0]] == owners[ending[node][0]]

    for section in options.section:
        tiles = of_section[section.id]
        columns = max(right[0] for _, right in tiles) - min(left[0] for left, _ in tiles)
        for nodes in (list(tile) for tile in tiles if not runs_through(tile[0])):
            while runs_through(nodes[-1]):
                nodes.append(starting[nodes[-1]][0][1])
            yield Piece(section.id, tuple(nodes), section.length * (len(nodes) - 1) / columns)
