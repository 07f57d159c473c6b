"""The books on paper."""

from pathlib import Path
from typing import TYPE_CHECKING

from panel.i18n.templates import Templates
from panel.i18n.text import Json
from panel.office.books import Books
from panel.office.view import fault_view, page_view, worked_lines
from state_machines.station import Station

if TYPE_CHECKING:
    from panel.office.line.register import Register

# The frame of every printed page, and the tables of the books.
PRINTED_PAGES = Path(__file__).with_name("templates")
_TEMPLATES = Templates(PRINTED_PAGES)


def books_page(station_name: str, books: Books, language: str, register: "Register | None" = None) -> str:
    return _TEMPLATES.render(
        "books.html", language, station=station_name, **entries(books, language, register)
    )


def register_of(station: Station) -> "Register | None":
    lines = worked_lines(station)
    return lines.register if lines else None


def entries(books: Books, language: str, register: "Register | None" = None) -> Json:
    return {
        "faults": [fault_view(fault, language) for fault in books.faults],
        "log": [page_view(page, language) for page in books.log],
        "register": _table(register, language) if register else None,
    }


def _table(register: "Register", language: str) -> Json:
    from panel.office.line.register_view import headings, rows

    return {"headings": headings(language), "rows": rows(register.entries, language)}
