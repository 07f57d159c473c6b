"""The routes that a station's own table lists."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from panel.station.own_table.positions import Listed, PointReader
from panel.station.own_table.route_names import Ends, RouteNames, kind_before
from panel.station.own_table.sheet import Column, Row, Sheet, read_sheet
from panel.station.own_table.words import Role, kind_in
from state_machines.options import OptionError
from state_machines.texts import Text, say
from wiring.errors import BadInputError, quoted

_DITTO = ("", '"', "-||-", '-"-', "„", "dtto")


class ListedRoute(NamedTuple):
    line: int
    name: str  # as the table has it
    ends: Ends
    kind: str  # "train", "shunt", or nothing where the table does not say
    points: tuple[Listed, ...]


@dataclass
class OwnTable:
    routes: list[ListedRoute] = field(default_factory=list)
    has_flanks: bool = False
    skipped: list[int] = field(default_factory=list)  # lines below the headings that hold no route


def read_table(path: Path, names: RouteNames, points: PointReader) -> OwnTable:
    sheet = read_sheet(path, points)
    reader = _Reader(path, sheet, names, points)
    for row in sheet.body:
        reader.read(row)
    table = reader.table
    if not table.routes:
        remedy = say("List them below the headings, one in a row, as in L-1K.")
        raise BadInputError(f"{path}:{sheet.headings[0].line}", say("The table lists no route."), remedy)
    in_brackets = any(point.is_flank for route in table.routes for point in route.points)
    table.has_flanks = in_brackets or bool(sheet.having(Role.FLANK))
    return table


class _Reader:
    def __init__(self, path: Path, sheet: Sheet, names: RouteNames, points: PointReader) -> None:
        self._path, self._sheet, self._names, self._points = path, sheet, names, points
        self._headings = [_filled(row) for row in sheet.headings]
        self._width = max(len(row.cells) for row in sheet.headings)
        self._start = ""  # of the row above, for merged cells
        self._kind = ""  # from a row such as "Posunové cesty"
        self.table = OwnTable()

    def read(self, row: Row) -> None:
        cells = _filled(row)
        if cells in self._headings or not any(re.search(r"[\w+]", cell) for cell in cells):
            return
        name, ends = self._named_in(row)
        if not self._is_route(row, ends):
            kind = kind_in(cells[0]) if len(cells) == 1 and len(cells[0]) < 40 else ""
            self._kind = kind or self._kind
            self.table.skipped += [] if kind else [row.line]
            return
        if not ends:
            remedy = say("Give its start and its end, as in L-1K.")
            raise self._error(row, say("{found} is no name of a route.", found=quoted(name)), remedy)
        if any("\n" in cell and re.search(r"\n.*[;,\t].*[;,\t].*\n", cell) for cell in cells):
            raise self._error(
                row, say("A cell runs on over the next rows."), say("Close its quotation marks.")
            )
        if any(row.cells[self._width :]):
            remedy = say("Head every column, and put a cell that holds the delimiter in quotation marks.")
            raise self._error(row, say("This row has more cells than there are headings."), remedy)
        points = tuple(dict.fromkeys(self._points_in(row)))
        self.table.routes.append(ListedRoute(row.line, name, ends, self._kind_in(row, name), points))

    def _first(self, row: Row, role: Role) -> str:
        cells = (row.cell(column.number) for column in self._sheet.having(role))
        return next((cell for cell in cells if cell not in ("", "-")), "")

    def _named_in(self, row: Row) -> tuple[str, Ends | None]:
        start, end, name = (self._first(row, role) for role in (Role.START, Role.END, Role.ROUTE))
        self._start = self._start if start in _DITTO else start
        ends = self._names.ends_in(name)
        if end and self._start and not (ends and start in _DITTO):
            return f"{self._start}–{end}", Ends(self._start, end)
        return name or start or end, ends

    def _is_route(self, row: Row, ends: Ends | None) -> bool:
        """Or else a note, a total or a signature."""
        if ends and (self._names.is_known(ends.start) or self._names.is_known(ends.end)):
            return True
        cells = (row.cell(column.number) for column in self._sheet.having(Role.POINTS, Role.FLANK))
        return any(
            re.search(r"\d[ab]? ?[+-](?! ?\d+\.)|(?<!\d)[+-]\d|^\+$", cell) or (cell == "-" and ends)
            for cell in cells
        )

    def _kind_in(self, row: Row, name: str) -> str:
        written = self._first(row, Role.KIND)
        if written and not kind_in(written):
            remedy = say("Write VC or train for a train route, and PC or shunt for a shunt route.")
            raise self._error(row, say("{found} is no kind of route.", found=quoted(written)), remedy)
        return kind_in(written) or kind_before(name) or self._kind

    def _points_in(self, row: Row) -> Iterator[Listed]:
        for column in self._sheet.having(Role.POINTS, Role.FLANK):
            cell, is_flank = row.cell(column.number), column.role is Role.FLANK
            try:
                if column.is_one_point:
                    yield from self._points.in_own_column(cell, column.heading, is_flank=is_flank)
                else:
                    yield from self._points.in_list(cell, column.position, is_flank=is_flank)
            except OptionError as error:
                raise self._error(row, error.cause, _remedy_for(cell) or error.remedy, column) from None

    def _error(self, row: Row, cause: Text, remedy: Text, column: Column | None = None) -> BadInputError:
        heading = f": {quoted(column.heading)}" if column else ""
        return BadInputError(f"{self._path}:{row.line}{heading}", cause, remedy)


def _filled(row: Row) -> list[str]:
    return [cell for cell in row.cells if cell]


def _remedy_for(cell: str) -> Text | None:
    """For what a spreadsheet itself has spoilt."""
    if cell.startswith("#"):
        return say(
            "The spreadsheet took this cell for a formula. Format the column as text, and type it again."
        )
    if "?" in cell:
        return say("Windows-1250 has no minus sign. Save the table as CSV UTF-8, or type hyphens.")
    return None
