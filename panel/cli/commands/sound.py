import errno
from contextlib import suppress
from pathlib import Path

import click

from hw.patterns import Patterns
from hw.wav import write_wav
from panel.cli.terminal import language_option
from state_machines.texts import say
from wiring.errors import BadInputError, UnavailableError, quoted
from wiring.system_words import system_words

MAX_SECONDS = 600
_STORAGE_FAILURES = (errno.ENOSPC, errno.EDQUOT, errno.EROFS, errno.EIO, errno.EFBIG)


@click.command("sound", help=say("Write the sounder's or the siren's pattern to a WAV file."))
@click.argument("which", type=click.Choice(["sounder", "siren"], case_sensitive=False))
@click.argument("out", metavar="OUT.wav", type=click.Path(path_type=Path))
@click.option("--seconds", default="24", metavar="N", show_default=True, help=say("Up to 600."))
@click.option(
    "--wiring", metavar="FILE", help=say("Take the siren's timing and the sounder's level from here.")
)
@language_option
def command(which: str, out: Path, seconds: str, wiring: str | None) -> None:
    length_ms = _milliseconds(seconds)
    patterns = Patterns()
    if wiring:
        from panel.live.pins.wiring_option import find_wiring
        from wiring.file import load_patterns

        patterns = load_patterns(find_wiring(wiring))
    try:
        _refuse_to_replace_other_files(out)
        with out.open("wb") as file:
            write_wav(file, patterns.sounder if which == "sounder" else patterns.siren, length_ms)
    except OSError as error:
        kind = UnavailableError if error.errno in _STORAGE_FAILURES else BadInputError
        remedy = say("Name a file in a folder that exists, has room, and that you may write to.")
        raise kind(
            str(out), say("It cannot be written: {reason}.", reason=system_words(error.strerror)), remedy
        ) from None


def _milliseconds(seconds: str) -> int:
    with suppress(ValueError):
        if 0.001 <= (number := float(seconds.replace(",", "."))) <= MAX_SECONDS:
            return round(number * 1000)
    raise BadInputError(
        "--seconds",
        say("{value} is not a length.", value=quoted(seconds)),
        say("Give a number from 0.001 to {most}.", most=MAX_SECONDS),
    )


def _refuse_to_replace_other_files(out: Path) -> None:
    """A slip of the shell's completion must not cost a station file."""
    if out.suffix.lower() != ".wav" and out.is_file() and out.stat().st_size:
        raise BadInputError(str(out), say("It exists, and is not a .wav file."), say("Choose another name."))
