"""A field: a block of whole tiles with a title, and a cell for each control of one purpose."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from math import ceil
from typing import NamedTuple

from wiring.desk.pieces import text
from wiring.desk.shapes import Insert, Paint, Shape
from wiring.desk.surface import Area, Piece

TILE = 18
_TITLE_SIZE = 7
_TITLE_HEIGHT = 9
_PADDING = 0.7
_FRAME = 0.8
_ROOM_FOR_LEAD = 2  # it is wider than its eyelet


class Cell(NamedTuple):
    name: Piece  # engraved at the top
    control: Piece


class Size(NamedTuple):
    """In tiles, with `per_row` cells in a row."""

    across: int
    down: int
    per_row: int


@dataclass(frozen=True)
class Field:
    title: str
    cells: Sequence[Cell]
    near: float  # the x that it belongs to
    is_on_top: bool = False
    reach: int = 34  # in tiles, about half a screen: the mosaic grows sooner than put it further from `near`

    def sizes(self) -> list[Size]:
        """From the lowest to the narrowest."""
        count = len(self.cells)
        sizes: dict[int, Size] = {}
        for rows in range(1, count + 1):
            per_row = ceil(count / rows)
            width = max(sum(self._widths(per_row)), self._title.area.width + 2 * _PADDING)
            height = _TITLE_HEIGHT + ceil(count / per_row) * self._cell_height
            sizes.setdefault(ceil(width / TILE), Size(ceil(width / TILE), ceil(height / TILE), per_row))
        return list(sizes.values())

    def built(self, size: Size, left: float, top: float) -> tuple[Piece, list[Insert]]:
        """The cells share what is left over of the whole tiles."""
        width, rows = size.across * TILE, ceil(len(self.cells) / size.per_row)
        height = (size.down * TILE - _TITLE_HEIGHT) / rows
        least = self._widths(size.per_row)
        edges = list(accumulate((each + (width - sum(least)) / len(least) for each in least), initial=left))
        whole = self._title.moved(left + width / 2, top + _TITLE_HEIGHT / 2)
        inserts = [Insert(left, top, width, _TITLE_HEIGHT, is_title=True)]
        spare = (height - self._cell_height) / 3
        for number in range(rows * size.per_row):
            row, column = divmod(number, size.per_row)
            (x, next_x), y = edges[column : column + 2], top + _TITLE_HEIGHT + row * height
            inserts.append(Insert(x, y, next_x - x, height))
            if number < len(self.cells):
                name, control = self.cells[number]
                name_middle = y + _PADDING + spare + self._name_height / 2
                middle = y + height - _PADDING - spare - self._control_height / 2
                whole += name.centred((x + next_x) / 2, name_middle)
                whole += control.centred((x + next_x) / 2, middle)
        return whole + _frame(Area(left, top, left + width, top + size.down * TILE)), inserts

    def _widths(self, per_row: int) -> list[float]:
        return [max(self._cell_widths[column::per_row]) for column in range(per_row)]

    @cached_property
    def _title(self) -> Piece:
        return text(self.title, _TITLE_SIZE, 200)

    @cached_property
    def _cell_widths(self) -> list[float]:
        return [
            max(name.area.width, control.area.width + _ROOM_FOR_LEAD * _is_sealed(control)) + 2 * _PADDING
            for name, control in self.cells
        ]

    @cached_property
    def _name_height(self) -> float:
        return max(cell.name.area.height for cell in self.cells)

    @cached_property
    def _control_height(self) -> float:
        return max(cell.control.area.height for cell in self.cells)

    @property
    def _cell_height(self) -> float:
        return self._name_height + self._control_height + 3 * _PADDING


def _frame(area: Area) -> Piece:
    """Fields that stand side by side have like cells for unlike purposes."""
    left, top, right, bottom = (
        area.left + _FRAME / 2,
        area.top + _FRAME / 2,
        area.right - _FRAME / 2,
        area.bottom - _FRAME / 2,
    )
    corners = ((left, top), (right, top), (right, bottom), (left, bottom), (left, top))
    return Piece(paint=(Paint(corners, _FRAME),))


def _is_sealed(control: Piece) -> bool:
    return any(part.shape is Shape.SEAL for part in control.parts)


def in_tiles(area: Area) -> Area:
    """The tiles that it touches. Tracks run through the middle of their tiles, so rows begin at a half."""
    return Area(
        area.left // TILE,
        (area.top + TILE / 2) // TILE,
        ceil(area.right / TILE),
        ceil(area.bottom / TILE + 0.5),
    )
