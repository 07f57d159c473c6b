"""Sets the fields against the mosaic's top and bottom edges, and makes it no higher than they need.

Tracks leave the corners of a mosaic empty, so that is where most of them go. All figures are whole tiles.
"""

from collections.abc import Iterator, Sequence
from itertools import count
from math import inf
from typing import NamedTuple

from wiring.desk.surface import Area
from wiring.desk.z1.field import TILE, Field, Size, in_tiles

_NARROWEST = 26
# In tiles of distance from where a field belongs.
_COST_OF_A_ROW, _COST_OF_THE_OTHER_EDGE = 1.5, 12


class Seat(NamedTuple):
    field: Field
    size: Size
    column: int
    row: int


class _Edge:
    """For each column, how many rows from the edge are taken by fields, and how many are free of tracks."""

    def __init__(self, free: Sequence[int], extra: int) -> None:
        self.free = [each + extra for each in free]
        self.taken = [0] * len(free)

    def places(self, size: Size) -> Iterator[tuple[int, int, int]]:
        """Each with its depth, and the tiles that it would leave empty between itself and the edge."""
        for column in range(len(self.free) - size.across + 1):
            end = column + size.across
            depth = max(self.taken[column:end])
            if depth + size.down <= min(self.free[column:end]):
                yield column, depth, depth * size.across - sum(self.taken[column:end])

    def is_flush(self, column: int, across: int, depth: int) -> bool:
        """It stands against another field or the side, and so leaves no useless gap."""
        sides = (column - 1, column + across)
        return any(not 0 <= each < len(self.taken) or self.taken[each] > depth for each in sides)


def pack(fields: Sequence[Field], taken: Sequence[Area]) -> tuple[Area, list[Seat]]:
    """The mosaic's bounds, and a seat for each field. `taken` is in millimetres."""
    tiles = [in_tiles(area) for area in taken]
    left, top, right, bottom = map(int, Area.holding(tiles))
    sizes = [field.sizes() for field in fields]
    lacking = max([0, *(each - (right - left) for each in (_NARROWEST, *(s[-1].across for s in sizes)))])
    left, right = left - lacking // 2, right + lacking - lacking // 2
    above, below = [bottom - top] * (right - left), [bottom - top] * (right - left)
    for area in tiles:
        for column in range(int(area.left) - left, int(area.right) - left):
            above[column] = min(above[column], int(area.top) - top)
            below[column] = min(below[column], bottom - int(area.bottom))
    # The two edges share a column that has no track.
    for column, free in enumerate(above):
        if free == bottom - top:
            above[column], below[column] = free // 2, free - free // 2
    upper = sum(field.is_on_top for field in fields)
    assert all(field.is_on_top for field in fields[:upper])
    wanted = [(field, each, field.near / TILE - left) for field, each in zip(fields, sizes, strict=True)]
    up = next(n for n in count() if _fill(wanted[:upper], [_Edge(above, n)]) is not None)
    down, filled = next(
        (n, found)
        for n in count()
        if (found := _fill(wanted, [_Edge(above, up), _Edge(below, n)])) is not None
    )
    top, bottom = top - up, bottom + down
    seats = [
        Seat(field, size, left + column, bottom - depth - size.down if is_below else top + depth)
        for field, (size, is_below, column, depth) in zip(fields, filled, strict=True)
    ]
    return Area(left, top, right, bottom), seats


def _fill(
    wanted: Sequence[tuple[Field, Sequence[Size], float]], edges: Sequence[_Edge]
) -> list[tuple[Size, bool, int, int]] | None:
    """Each field in turn takes the best place that is left. None, if one finds no place."""
    filled = []
    for field, sizes, near in wanted:
        best, least = None, inf
        for is_below, edge in enumerate(edges[:1] if field.is_on_top else edges):
            for size in sizes:
                for column, depth, waste in edge.places(size) if size.down <= max(edge.free) else ():
                    distance = abs(column + size.across / 2 - near)
                    cost = (
                        distance + _COST_OF_A_ROW * (depth + size.down) + waste + size.across * size.down / 4
                    )
                    cost += 0 if is_below or field.is_on_top else _COST_OF_THE_OTHER_EDGE
                    cost += 0 if edge.is_flush(column, size.across, depth) else 6
                    if cost < least and distance - size.across / 2 < field.reach:
                        best, least = (size, bool(is_below), column, depth), cost
        if best is None:
            return None
        size, is_below, column, depth = best
        edges[is_below].taken[column : column + size.across] = [depth + size.down] * size.across
        filled.append(best)
    return filled
