"""A control box: a titled plate with rows of lamps, and their buttons below."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from math import ceil

from state_machines.buttons import count_id, seal_id
from state_machines.elements import Catalogue, Element
from wiring.desk.columns import COLUMN_WIDTH, SECTION_LAMPS, Column, arrange, in_rows, width_of
from wiring.desk.fittings import FITTINGS, engrave, fit, shape_of
from wiring.desk.shapes import Legend, Paint, Part, Plate, Point

_MARGIN = 5
_GAP = 1.5
_LEGEND_SIZE = 6
_TITLE_SIZE = 7.5
_ACCESSORY_HEIGHT = 11
_SEAL_OFFSET = (13.2, -3)
_TRACK_WIDTH = 1.8
_LABELLED = ("section", "point", "signal", "lock")  # kinds of group, with which their roles begin


def box_plate(
    plate_id: str, title: str, elements: Sequence[Element], catalogue: Catalogue, widest: int
) -> Plate:
    """`elements` are without their seals and counters. A row has at most `widest` columns."""
    rows = in_rows(arrange(elements), widest)
    width = max(2 * COLUMN_WIDTH, *map(width_of, rows)) + 2 * _MARGIN
    box = _Box(catalogue, elements, width)
    box.engrave_title(title)
    for number, row in enumerate(rows):
        box.y += 3 if number else 0
        box.add_row(row)
    height = ceil(box.y + _MARGIN - _GAP)
    group = catalogue.groups.get(plate_id)
    return Plate(
        plate_id,
        title,
        width,
        height,
        tuple(box.parts),
        tuple(box.legends),
        screws_for(width, height),
        tuple(box.tracks()),
        type_name=group.type_name if group else "",
    )


def screws_for(width: float, height: float) -> tuple[Point, ...]:
    return tuple((x, y) for x in (4, width - 4) for y in (4, height - 4))


def part_label(element: Element, catalogue: Catalogue) -> str:
    """The throat, signal or section that it belongs to, as a person reads it."""
    is_of_a_throat = element.role.startswith(("vnpn.throat.", "throat."))
    if is_of_a_throat:
        return catalogue.throat_label(element.part)
    group = catalogue.groups.get(element.part)
    return (
        group.label
        if group and group.kind in _LABELLED and element.role.startswith(_LABELLED)
        else element.part
    )


def legend_of(element: Element, catalogue: Catalogue, is_one_of_many: bool) -> str:
    """Says which throat or track, where the legend alone would not."""
    if not (is_one_of_many and element.part):
        return element.legend
    if element.role.startswith("crossing.track."):
        return f"{element.legend}\n{element.part}. kolej"
    return f"{element.legend}\n{part_label(element, catalogue)}"


class _Box:
    """Fills a plate from the top down, one band at a time."""

    def __init__(self, catalogue: Catalogue, elements: Sequence[Element], width: float) -> None:
        self._catalogue = catalogue
        self._role_counts = Counter(element.role for element in elements)
        self._width = width
        self.parts: list[Part] = []
        self.legends: list[Legend] = []
        self.y = 3.0
        self._rooms: dict[float, float] = {}  # for legends, by the middle of each column of the latest row

    def engrave_title(self, title: str) -> None:
        self.legends.append(engrave(title, self._width / 2, self.y, _TITLE_SIZE, self._width - 20))
        self.y += self.legends[-1].height + 2 * _GAP

    def add_row(self, columns: Sequence[Column]) -> None:
        lefts = accumulate((each.width for each in columns), initial=(self._width - width_of(columns)) / 2)
        placed = [(left + column.width / 2, column) for left, column in zip(lefts, columns, strict=False)]
        self._rooms = {x: column.width - (2.5 if column.width == COLUMN_WIDTH else 1) for x, column in placed}
        self._add_band([(x, column.upper) for x, column in placed if column.upper])
        self.y += _GAP
        accessories = [(x, each) for x, column in placed if (each := self._accessory(column))]
        self.parts += (fit(element, x, self.y + _ACCESSORY_HEIGHT / 2) for x, element in accessories)
        lower = [(x, column.lower) for x, column in placed if column.lower]
        self._add_band(lower, _ACCESSORY_HEIGHT + 2 * _GAP if accessories else 0, {x for x, _ in accessories})
        self.y += _GAP

    def tracks(self) -> Iterator[Paint]:
        """A line joins the lamps of one track's sections."""
        firsts, _, lasts = (
            [part for part in self.parts if self._catalogue[part.element].role == role]
            for role in SECTION_LAMPS
        )
        for first, last in zip(firsts, lasts, strict=False):
            yield Paint(((first.x - 11, first.y), (last.x + 11, last.y)), _TRACK_WIDTH)

    def _accessory(self, column: Column) -> Element | None:
        if column.lower and column.lower.counted:
            return self._catalogue[count_id(column.lower.id)]
        return column.bell

    def _add_band(
        self, placed: Sequence[tuple[float, Element]], headroom: float = 0, taken: set[float] | None = None
    ) -> None:
        """Parts stand on one line, with their legends under it. A tall one reaches into free headroom."""
        if not placed:
            self.y += headroom
            return
        heights = {x: FITTINGS[shape_of(element)].height for x, element in placed}
        foot = self.y + max(height + (headroom if x in (taken or ()) else 0) for x, height in heights.items())
        foot = max(foot, self.y + headroom)
        for x, element in placed:
            part = fit(element, x, foot - heights[x] / 2)
            self.parts.append(part)
            if element.sealed:
                seal = fit(self._catalogue[seal_id(element.id)], x, part.y)
                self.parts.append(replace(seal, x=x + _SEAL_OFFSET[0], y=part.y + _SEAL_OFFSET[1]))
            text = legend_of(element, self._catalogue, self._role_counts[element.role] > 1)
            self.legends.append(engrave(text, x, foot + 1, _LEGEND_SIZE, self._rooms[x], element.id))
            self.y = max(self.y, foot + 1 + self.legends[-1].height + _GAP)
