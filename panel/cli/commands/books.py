import sqlite3
from pathlib import Path

import click

from panel.cli.output import write_text
from panel.cli.stored import stored_database
from panel.cli.terminal import chosen_language, language_option
from panel.live.journal import database
from state_machines.texts import say
from wiring.errors import BadInputError, UnavailableError
from wiring.system_words import system_words


@click.command(
    "books",
    help=say(
        "Write the train register, the fault book and the telephone log as a printable page, also while the "
        "panel runs."
    ),
)
@click.option(
    "--data", type=click.Path(path_type=Path), help=say("Data folder; by default the one used last.")
)
@click.option("--station", help=say("Use this station's default data folder."))
@language_option
@click.option("--output", type=click.Path(path_type=Path), help=say("Write to this HTML file."))
@click.option("--force", is_flag=True, help=say("Replace that file if it exists."))
def command(data: Path | None, station: str | None, output: Path | None, force: bool) -> None:
    from panel.office.books import Books
    from panel.office.books_page import books_page
    from panel.office.line.register_view import stored_register

    stored = _load(stored_database(data, station))
    name = stored.recent[-1].station if stored.recent else ""
    page = books_page(name, Books(stored.memory), chosen_language(), stored_register(stored.memory))
    write_text(page, output, force)


def _load(path: Path) -> database.Contents:
    try:
        if not path.is_file():
            remedy = say("Name the folder that `run` printed, with --data.")
            raise BadInputError(str(path.parent), say("There are no books here."), remedy)
        stored = database.load(path)
    except (sqlite3.Error, OSError) as error:
        raise UnavailableError(
            str(path),
            say("The books cannot be read: {reason}.", reason=system_words(error)),
            say("Check the disk and your permissions."),
        ) from None
    if stored.is_damaged:
        raise UnavailableError(
            str(path),
            say("It is damaged, so the books may lack entries."),
            say("Keep a copy; `sqlite3 FILE .recover` may save them."),
        )
    return stored
