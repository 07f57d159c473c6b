import sqlite3
import sys
import time
from contextlib import closing, suppress
from datetime import datetime
from pathlib import Path

import click

from panel.cli.stored import stored_database
from panel.cli.terminal import echo
from panel.i18n.language import translate
from panel.live.journal import database
from panel.live.journal.export import FORMATS
from state_machines.texts import say
from wiring.errors import BadInputError, UnavailableError, quoted
from wiring.system_words import system_words

_CZECH_FORMS = ("%d.%m.%Y", "%d.%m.%Y %H:%M", "%d.%m.%Y %H:%M:%S")


def _moment(context: click.Context, option: click.Parameter, text: str | None) -> int | None:
    if text is None:
        return None
    with suppress(ValueError, OverflowError):
        return round(datetime.fromisoformat(text.strip()).timestamp() * 1000)
    for form in _CZECH_FORMS:
        with suppress(ValueError, OverflowError):
            return round(datetime.strptime(text.strip().replace(". ", "."), form).timestamp() * 1000)
    raise BadInputError(
        option.opts[0],
        say("{text} is not a time.", text=quoted(text)),
        say('Write 2026-03-31, "2026-03-31 14:30" or 31.3.2026.'),
    )


@click.command("journal", help=say("Print the journal, also while the panel runs."))
@click.option(
    "--data", type=click.Path(path_type=Path), help=say("Data folder; by default the one used last.")
)
@click.option("--station", help=say("Use this station's default data folder."))
@click.option("--format", "form", type=click.Choice(list(FORMATS), case_sensitive=False), default="text")
@click.option("--since", metavar="TIME", callback=_moment, help=say("Only rows from this local time on."))
@click.option("--until", metavar="TIME", callback=_moment, help=say("Only rows before this local time."))
@click.option(
    "--element", multiple=True, metavar="ID", help=say("Only this element or unit; * is a wildcard.")
)
@click.option(
    "--prune-before", metavar="TIME", callback=_moment, help=say("Delete the rows before this time.")
)
def command(
    data: Path | None,
    station: str | None,
    form: str,
    since: int | None,
    until: int | None,
    element: tuple[str, ...],
    prune_before: int | None,
) -> None:
    if prune_before is not None and (since is not None or until is not None or element):
        raise BadInputError(
            "--prune-before", say("It deletes every older row, and takes no filter."), say("Give it alone.")
        )
    if prune_before is not None and not (data or station):
        raise BadInputError(
            "--prune-before", say("It does not guess which journal."), say("Add --data or --station.")
        )
    path = stored_database(data, station)
    try:
        if not path.is_file():
            raise BadInputError(
                str(path.parent),
                say("There is no journal here."),
                say("Name the folder that `run` printed, with --data."),
            )
        if prune_before is not None:
            echo(
                say(
                    "Deleted {count} rows. Counters and seals are untouched.",
                    count=_prune(path, prune_before),
                )
            )
            return
        with closing(database.open_for_reading(path)) as connection:
            rows = () if database.is_blank(connection) else database.select(connection, since, until, element)
            sys.stdout.buffer.writelines(FORMATS[form](rows))
    except (sqlite3.Error, PermissionError) as error:
        remedy = say("Keep a copy; `sqlite3 FILE .recover` may save rows.")
        raise UnavailableError(
            str(path),
            say("The journal cannot be used: {reason}.", reason=system_words(error)),
            remedy if database.is_damage(error) else say("Check the disk and your permissions."),
        ) from None


def _prune(path: Path, before: int) -> int:
    with closing(database.open_for_writing(path)) as connection:
        newest = database.load(path).recent
        removed = database.prune(connection, before)
        if removed:
            limit = datetime.fromtimestamp(before / 1000).isoformat(" ", "seconds")
            text = say("Rows before {limit} deleted: {count}.", limit=limit, count=removed)
            note = newest[-1]._replace(
                time=time.time_ns() // 1_000_000,
                element="panel.message",
                value=translate(text, "cs"),
                english=text,
            )
            database.append(connection, [note], {})
    return removed
