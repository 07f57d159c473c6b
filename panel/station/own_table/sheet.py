"""Finds the table in a CSV file: its delimiter, its headings, and what each column holds."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import islice, zip_longest
from pathlib import Path
from typing import NamedTuple

from panel.station.own_table.positions import PointReader, signs_in
from panel.station.own_table.words import Role, plain, position_in, role_of
from state_machines.texts import say
from wiring.errors import BadInputError
from wiring.text_file import MIB, read_text

_SIZE_LIMIT = 8 * MIB
_MOST_TITLE_ROWS, _MOST_ROWS, _MOST_COLUMNS = 50, 10_000, 1000
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods", ".numbers")


class Row(NamedTuple):
    line: int
    cells: Sequence[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


class Column(NamedTuple):
    number: int  # from 0
    heading: str
    role: Role
    position: str = ""  # of all the points that it lists
    is_one_point: bool = False  # its heading names the point, and its cells are signs


class Sheet(NamedTuple):
    titles: Sequence[Row]
    headings: Sequence[Row]
    columns: Sequence[Column]
    body: Sequence[Row]

    def having(self, *roles: Role) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    @property
    def names_routes(self) -> bool:
        return bool(self.having(Role.ROUTE) or (self.having(Role.START) and self.having(Role.END)))

    @property
    def likelihood(self) -> tuple[bool, bool, int]:
        known = len(self.columns) - len(self.having(Role.OTHER))
        return self.names_routes, bool(self.having(Role.POINTS)), known


def read_sheet(path: Path, points: PointReader) -> Sheet:
    if path.suffix.lower() in _WORKBOOKS:
        remedy = say("In the spreadsheet, use Save As and choose CSV.")
        raise BadInputError(str(path), say("This is a workbook, and no CSV file."), remedy)
    text = read_text(path, _SIZE_LIMIT)
    sheets = (sheet for delimiter in ";,\t|" for sheet in _readings(text, delimiter, points))
    sheet = max(sheets, key=lambda each: each.likelihood, default=None)
    if not sheet or not sheet.names_routes:
        remedy = say("Head one column Route or Jízdní cesta, or two columns From and To, or Od and Do.")
        raise BadInputError(str(path), say("No row of headings names the routes."), remedy)
    if not sheet.having(Role.POINTS):
        remedy = say(
            "Head one column Points or Výhybky, or give each point a column that is headed with its id."
        )
        raise BadInputError(f"{path}:{sheet.headings[0].line}", say("No column holds the points."), remedy)
    if len(sheet.body) > _MOST_ROWS:
        cause = say("It has more than the limit of {limit:,} rows.", limit=_MOST_ROWS)
        raise BadInputError(str(path), cause, say("Split or shorten it."))
    return sheet


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    for cells in reader:
        if any(cell.strip() for cell in cells):
            yield Row(line, [plain(cell) for cell in cells[:_MOST_COLUMNS]])
        line = reader.line_num + 1


def _readings(text: str, delimiter: str, points: PointReader) -> Iterator[Sheet]:
    """The headings may be any of the first rows, alone or with the next, as under a merged cell."""
    try:
        rows = list(islice(_rows(text, delimiter), _MOST_ROWS + _MOST_TITLE_ROWS + 2))
    except csv.Error:
        return
    for start, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        if all(role_of(cell) is Role.OTHER for cell in row.cells if cell):
            continue
        roles = {role_of(cell) for each in rows[start : start + 2] for cell in each.cells}
        if Role.ROUTE not in roles and not {Role.START, Role.END} <= roles:
            continue
        for end in (start + 1, start + 2):
            headings, body = rows[start:end], rows[end:]
            if len(headings) == end - start and (end == start + 1 or _are_subheadings(*headings)):
                yield Sheet(rows[:start], headings, list(_columns(headings, body[:200], points)), body)


def _are_subheadings(upper: Row, lower: Row) -> bool:
    """A route's row has something under the heading of its name. Subheadings leave that empty, or name it."""
    roles = {index: role_of(cell) for index, cell in enumerate(upper.cells)}
    below = [lower.cell(index) for index, role in roles.items() if role in (Role.ROUTE, Role.END)]
    return sum(map(bool, lower.cells)) > 1 and all(
        not cell or role_of(cell) is not Role.OTHER for cell in below
    )


def _columns(headings: Sequence[Row], body: Sequence[Row], points: PointReader) -> Iterator[Column]:
    group = Role.OTHER  # of the merged cell above
    uppers = headings[0].cells if len(headings) == 2 else []
    for number, (upper, lower) in enumerate(zip_longest(uppers, headings[-1].cells, fillvalue="")):
        group = role_of(upper) if upper else group
        heading = lower or upper
        cells = [row.cell(number) for row in body if row.cell(number) not in ("", heading)]
        signs = sum(bool(signs_in(cell)) for cell in cells)
        role = role_of(heading)
        of_points = Role.FLANK if Role.FLANK in (group, role) else Role.POINTS
        is_signs = 2 * signs >= len(cells)
        # A point that the station lacks is known by its signs. A dash alone may stand for nothing.
        is_stranger = any(letter.isdigit() for letter in heading) and any("+" in cell for cell in cells)
        is_listed = group in (Role.POINTS, Role.FLANK) and role is Role.OTHER and bool(lower)
        # A table may also have a column for each section or route, headed alike and filled with crosses.
        is_known = points.is_known(heading) and (signs or not cells)
        if is_known or (is_signs and (is_stranger or (signs and _is_a_name(heading)))):
            yield Column(number, heading, of_points, is_one_point=True)
        elif role in (Role.POINTS, Role.FLANK) or signs_in(heading) or (is_listed and _has_signs(cells)):
            yield Column(number, heading, of_points, position_in(heading))
        else:
            yield Column(number, heading, role)


def _is_a_name(text: str) -> bool:
    return bool(re.fullmatch(r"[^\W\d]{0,3} ?\d[\w/]*", text))


def _has_signs(cells: Sequence[str]) -> bool:
    return any("+" in cell or cell.endswith("-") for cell in cells if len(cell) > 1)
