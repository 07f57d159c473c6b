"""Plates on which like controls stand in rows, with one column for each point, section or circuit."""

from collections.abc import Iterator, Mapping, Sequence
from math import ceil
from typing import NamedTuple

from state_machines.elements import Action, Catalogue, Element
from wiring.desk.box import screws_for
from wiring.desk.fittings import engrave
from wiring.desk.pieces import LEGEND_SIZE, control, side_by_side, text
from wiring.desk.shapes import Plate
from wiring.desk.surface import Piece

_HEADINGS = 44
_MARGIN = 5
_GAP = 2.5
_IDS: Mapping[str, str] = {}


class _Row(NamedTuple):
    roles: tuple[str, ...]  # side by side in one cell
    heading: str = ""  # else the legend of its first element


class _Table(NamedTuple):
    id: str
    title: str
    pitch: float
    rows: tuple[_Row, ...]


_TABLES = (
    _Table(
        "points",
        "Výhybky",
        39,
        (
            _Row(("point.plus", "point.lost", "point.minus"), "Poloha"),
            _Row(("point.switch",), "Řadič"),
            _Row(("point.emergency",)),
        ),
    ),
    _Table(
        "sections",
        "Úseky",
        29,
        (_Row(("section.release",)), _Row(("section.possession",)), _Row(("section.reset",))),
    ),
    _Table("circuits", "Kolejové obvody", 22, (_Row(("circuit.red",)), _Row(("circuit.disagreement",)))),
)
_Cells = dict[str, Element]  # one column's elements, by role


def table_plates(
    controls: Sequence[Element], catalogue: Catalogue, widest: float, labels: Mapping[str, str] = _IDS
) -> Iterator[Plate]:
    """A table wider than `widest` is split into several plates."""
    room = widest - _HEADINGS
    for table in _TABLES:
        roles = {role for row in table.rows for role in row.roles}
        columns: dict[str, _Cells] = {}
        for element in controls:
            if element.role in roles:
                columns.setdefault(element.part, {})[element.role] = element
        names = list(columns)
        plates = ceil(len(names) / max(1, room // table.pitch))
        for number in range(plates):
            share = names[number * len(names) // plates : (number + 1) * len(names) // plates]
            yield _plate(table, number, {name: columns[name] for name in share}, catalogue, labels)


def _plate(
    table: _Table, number: int, columns: dict[str, _Cells], catalogue: Catalogue, labels: Mapping[str, str]
) -> Plate:
    xs = [_MARGIN + _HEADINGS + (index + 0.5) * table.pitch for index in range(len(columns))]
    names = [
        engrave(labels.get(name, name), x, 4, 7, table.pitch - 2) for name, x in zip(columns, xs, strict=True)
    ]
    whole = Piece(legends=(engrave(table.title, _MARGIN + _HEADINGS / 2 + 1, 4, 7, _HEADINGS - 4), *names))
    for row in table.rows:
        if band := _band(row, list(zip(xs, columns.values(), strict=True)), catalogue):
            whole += band.moved(0, whole.area.bottom + _GAP - band.area.top)
    width = _HEADINGS + len(columns) * table.pitch + 2 * _MARGIN + 2
    height = ceil(whole.area.bottom + _MARGIN + 2)
    plate_id = f"panel.{table.id}.{number + 1}"
    return Plate(plate_id, table.title, width, height, whole.parts, whole.legends, screws_for(width, height))


def _band(row: _Row, columns: Sequence[tuple[float, _Cells]], catalogue: Catalogue) -> Piece | None:
    filled = [(x, [cells[role] for role in row.roles]) for x, cells in columns if row.roles[0] in cells]
    if not filled:
        return None
    heading = text(row.heading or filled[0][1][0].legend, LEGEND_SIZE, _HEADINGS - 2)
    band = heading.moved(_MARGIN + _HEADINGS / 2, 0)
    for x, elements in filled:
        controls = [control(element, catalogue) for element in elements]
        if elements[0].action is Action.SWITCH:
            controls = [text("+", 8), *controls, text("−", 8)]
        band += (side_by_side(controls, gap=1) if len(controls) > 1 else controls[0]).moved(x, 0)
    return band
