import sqlite3
from pathlib import Path

import click

from panel.cli.output import write_text
from panel.cli.stored import stored_database
from panel.i18n.language import LANGUAGES
from panel.live.journal import database
from wiring.errors import BadInputError, UnavailableError


@click.command("books")
@click.option("--data", type=click.Path(path_type=Path), help="Data folder; by default the one used last.")
@click.option("--station", help="Use this station's default data folder.")
@click.option(
    "--language", type=click.Choice(LANGUAGES, case_sensitive=False), default="en", show_default=True
)
@click.option("--output", type=click.Path(path_type=Path), help="Write to this HTML file.")
@click.option("--force", is_flag=True, help="Replace that file if it exists.")
def command(data: Path | None, station: str | None, language: str, output: Path | None, force: bool) -> None:
    """Write the fault book and the telephone log as a printable page, also while the panel runs."""
    from panel.office.books import Books
    from panel.office.books_page import books_page

    stored = _load(stored_database(data, station))
    name = stored.recent[-1].station if stored.recent else ""
    write_text(books_page(name, Books(stored.memory), language), output, force)


def _load(path: Path) -> database.Contents:
    try:
        if not path.is_file():
            remedy = "Name the folder that `run` printed, with --data."
            raise BadInputError(str(path.parent), "There are no books here.", remedy)
        stored = database.load(path)
    except (sqlite3.Error, OSError) as error:
        raise UnavailableError(
            str(path), f"The books cannot be read: {error}.", "Check the disk and your permissions."
        ) from None
    if stored.is_damaged:
        raise UnavailableError(
            str(path),
            "It is damaged, so the books may lack entries.",
            "Keep a copy; `sqlite3 FILE .recover` may save them.",
        )
    return stored
