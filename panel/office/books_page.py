"""Both books on paper."""

from pathlib import Path

from panel.i18n.templates import Templates
from panel.i18n.text import Json
from panel.office.books import Books
from panel.office.view import fault_view, page_view

# The frame of every printed page, and the tables of both books.
PRINTED_PAGES = Path(__file__).with_name("templates")
_TEMPLATES = Templates(PRINTED_PAGES)


def books_page(station_name: str, books: Books, language: str) -> str:
    return _TEMPLATES.render("books.html", language, station=station_name, **entries(books, language))


def entries(books: Books, language: str) -> dict[str, list[Json]]:
    return {
        "faults": [fault_view(fault, language) for fault in books.faults],
        "log": [page_view(page, language) for page in books.log],
    }
