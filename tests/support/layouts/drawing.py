"""Track on the mosaic with its joints and signals, before it has sections, lengths or names."""

from dataclasses import dataclass, field
from itertools import pairwise

LEFT, RIGHT = -1, 1
Node = tuple[int, int]  # column and row; either may be negative
Tile = tuple[Node, Node]  # left end first


@dataclass
class Drawing:
    tiles: dict[Tile, str] = field(default_factory=dict)  # each is "line", "track", "siding" or "plain"
    joints: set[Node] = field(default_factory=set)
    signals: dict[tuple[Node, int], str] = field(default_factory=dict)  # the type, by place and direction
    # "main", "second" or "branch", by whether the line is on the left, and by its row.
    line_kinds: dict[tuple[bool, int], str] = field(default_factory=dict)
    features: set[str] = field(default_factory=set)
    diamonds: set[Node] = field(default_factory=set)
    slips: set[Node] = field(default_factory=set)
    yards: set[Node] = field(default_factory=set)  # the hand points that lead into them
    goods_rows: set[int] = field(default_factory=set)
    group_signals: set[Node] = field(default_factory=set)
    track_ends: set[Node] = field(default_factory=set)  # of the tracks that those serve

    def stroke(self, *corners: Node, role: str = "plain") -> None:
        for (x, y), (end_x, end_y) in map(sorted, pairwise(corners)):
            columns = end_x - x
            nodes = [(x + step, y + step * (end_y - y) // columns) for step in range(columns + 1)]
            self.tiles |= dict.fromkeys(pairwise(nodes), role)

    def signal(self, at: Node, direction: int, type: str) -> None:
        self.joints.add(at)
        self.signals[at, direction] = type
