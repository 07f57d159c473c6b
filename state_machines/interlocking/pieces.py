"""The drawing of a layout, cut into pieces of plain track."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from state_machines.interlocking.options import LayoutOptions, Node, nodes_in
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

    @property
    def is_inside_a_slip(self) -> bool:
        """Between the two toes of a double slip. It takes no room in the drawing."""
        return self.nodes[0] == self.nodes[-1]

    def end(self, direction: int) -> Node:
        return self.nodes[-1 if direction == RIGHT else 0]

    def slope_at(self, node: Node) -> int:
        left, right = self.nodes[:2] if node == self.nodes[0] else self.nodes[-2:]
        return right[1] - left[1]

    def offset_of(self, node: Node) -> float:
        """In metres from the left end, like every offset."""
        return self.length * self.nodes.index(node) / (len(self.nodes) - 1)

    def place_of(self, offset: float) -> tuple[float, float]:
        if self.is_inside_a_slip:
            return self.nodes[0]
        columns = offset / self.length * (len(self.nodes) - 1)
        index = max(0, min(int(columns), len(self.nodes) - 2))
        (x, y), (_, next_y) = self.nodes[index : index + 2]
        return x + columns - index, y + (next_y - y) * (columns - index)


def spelt(node: Node) -> str:
    return f"{node[0]},{node[1]}"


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
                remedy = (
                    say("Let tracks meet only at a joint or a point.")
                    if tile in owners
                    else say(
                        "Tracks may cross only on a place of the grid: move them one more row apart, "
                        "and list that place under diamond."
                    )
                )
                raise OptionError(cause, remedy, *key)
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


def pieces_of(options: LayoutOptions) -> Iterator[Piece]:
    owners = _tiles(options)
    derailers = {node for derailer in options.derailer for node in nodes_in(derailer.at)}
    starting, ending, of_section = defaultdict(list), defaultdict(list), defaultdict(list)
    for tile, section_id in owners.items():
        starting[tile[0]].append(tile)
        ending[tile[1]].append(tile)
        of_section[section_id].append(tile)

    def runs_through(node: Node) -> bool:
        is_plain = len(starting[node]) == len(ending[node]) == 1 and node not in derailers
        return is_plain and owners[starting[node][0]] == owners[ending[node][0]]

    for section in options.section:
        tiles = of_section[section.id]
        columns = max(right[0] for _, right in tiles) - min(left[0] for left, _ in tiles)
        for nodes in (list(tile) for tile in tiles if not runs_through(tile[0])):
            while runs_through(nodes[-1]):
                nodes.append(starting[nodes[-1]][0][1])
            yield Piece(section.id, tuple(nodes), section.length * (len(nodes) - 1) / columns)
