import os
import time
from contextlib import closing, suppress
from pathlib import Path
from queue import SimpleQueue
from typing import TYPE_CHECKING

import click

from panel.cli.output import force_option, write_text
from panel.cli.terminal import chosen_translator, echo, warn
from state_machines.texts import ENGLISH, say
from wiring.errors import BadInputError, UserError

if TYPE_CHECKING:
    from panel.drawing.review import Review

_PORT = 8001  # `run` takes 8000, and an author may want both at once
_OTHER_NAME = say("Name another file for the picture, such as plan.svg.")


@click.command(
    "draw",
    help=say(
        "Draw a station's plan on its grid, and mark each error where it is.\n\n"
        "The picture is written even when the station file is wrong."
    ),
)
@click.argument("station")
@click.argument("out", metavar="[OUT.svg]", required=False, type=click.Path(path_type=Path, readable=False))
@click.option(
    "--watch", is_flag=True, help=say("Serve the picture, and redraw it whenever the file is saved.")
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    help=say("The port for --watch. The default is 8001; 0 takes a free one."),
)
@force_option
def command(station: str, out: Path | None, watch: bool, port: int | None, force: bool) -> None:
    from panel.drawing.review import review_file
    from panel.station.loading import find_station

    if not (out or watch):
        remedy = say(
            "Add its name, as in: relay-panel draw {station} plan.svg. Or add --watch.", station=station
        )
        raise BadInputError("relay-panel draw", say("No file is named for the picture."), remedy)
    if port is not None and not watch:
        raise BadInputError(
            "--port", say("Only --watch serves the picture."), say("Add --watch, or leave this out.")
        )
    if station.lower().endswith(".svg"):
        remedy = say("Name the station file first, and the picture second.")
        raise BadInputError(station, say("This is a picture's name."), remedy)
    path = find_station(station)
    if out:
        _refuse_to_replace(out, path, force)
    if watch:
        _watch(path, out, _PORT if port is None else port)
        return
    review = review_file(path)
    _report(review, out)
    if review.errors:
        raise click.exceptions.Exit(BadInputError.exit_status)


def _refuse_to_replace(out: Path, station: Path, force: bool) -> None:
    """An earlier picture is replaced unasked. The station file never is, not even with --force."""
    from panel.drawing.picture import SIGNATURE

    if os.path.isdir(out):  # noqa: PTH112 - unlike Path.is_dir, it never raises
        raise BadInputError(str(out), say("It is a folder."), _OTHER_NAME)
    is_there = os.path.isfile(out)  # noqa: PTH113 - as above
    if is_there and os.path.isfile(station) and out.samefile(station):  # noqa: PTH113
        raise BadInputError(str(out), say("This is the station file itself."), _OTHER_NAME)
    if out.suffix.lower() not in (".svg", ""):
        raise BadInputError(
            str(out), say("The picture is an SVG file, so its name must end in .svg."), _OTHER_NAME
        )
    if is_there and not force:
        start = b"?"
        with suppress(OSError), out.open("rb") as file:
            start = file.read(4096)
        if start and f"<desc>{SIGNATURE}</desc>".encode() not in start:
            cause = say("It already exists, and this command did not draw it.")
            raise BadInputError(str(out), cause, say("Name another file, or add --force."))


def _report(review: "Review", out: Path | None) -> None:
    from panel.drawing.picture import picture_of, verdict_on

    for problem in review.errors:
        echo(say("error: {text}", text=problem.told(review.path)), err=True)
    for problem in review.warnings:
        warn(problem.told(review.path))
    if not out:
        echo(say("Drawn: {verdict}", verdict=verdict_on(review)))
        return
    is_piped = str(out) in ("-", "/dev/stdout")
    try:
        write_text(picture_of(review, chosen_translator()), None if is_piped else out, force=True)
    except UserError as error:
        raise type(error)(error.place, error.cause, say("Name a file that you may write to.")) from None
    echo(say("Drawn in {path}: {verdict}", path=out, verdict=verdict_on(review)), err=is_piped)


def _watch(path: Path, out: Path | None, port: int) -> None:
    from panel.drawing.watch import LOOK_SECONDS, WatchedFile, app_for
    from panel.live.panel import stopping_on_signals
    from panel.web.guard import Guard
    from panel.web.listener import Listener, serving

    if os.path.exists(path) and not path.is_file():  # noqa: PTH110 - as above
        raise BadInputError(
            str(path), say("Only an ordinary file can be watched."), say("Name a station file.")
        )
    watched = WatchedFile(path)
    # English is also what no option gives, and then each browser keeps its own language.
    language = chosen_translator().language
    app = app_for(watched, "" if language == ENGLISH.language else language)
    endings: SimpleQueue[BaseException | None] = SimpleQueue()
    with (
        stopping_on_signals(lambda: endings.put(None)),
        closing(Listener("127.0.0.1", port)) as listener,
        serving(Guard(app, listener), listener, endings.put),
    ):
        _report(watched.edition.review, out)
        echo(say("The plan is ready at {url}", url=listener.url))
        while endings.empty():
            time.sleep(LOOK_SECONDS)
            if watched.look():
                try:
                    _report(watched.edition.review, out)
                except UserError as error:  # a viewer may hold the picture for a moment
                    echo(say("error: {text}", text=error.text), err=True)
        if failure := endings.get():
            raise failure
