"""Writes what a command has made, and never over a user's file unasked."""

import errno
import os
import sys
from collections.abc import Mapping
from pathlib import Path

import click

from state_machines.texts import say
from wiring.errors import BadInputError, UnavailableError
from wiring.system_words import system_words

_WRONG_PATHS = (errno.ENOENT, errno.ENOTDIR, errno.EISDIR, errno.EEXIST, errno.ENAMETOOLONG)

# For a command that prints what it has made, unless it is given a file.
output_option = click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help=say("Write here, instead of printing."),
)
force_option = click.option("--force", is_flag=True, help=say("Replace the file if it exists."))


def write_text(text: str, path: Path | None, force: bool) -> None:
    """To standard output if there is no path; in UTF-8 whatever the terminal's locale."""
    if path:
        write_files({path: text.encode()}, force)
        return
    try:
        sys.stdout.buffer.write(text.encode())
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = say("It cannot be written: {reason}.", reason=system_words(error.strerror))
        raise UnavailableError(say("Standard output"), cause, say("Send it somewhere else.")) from None


def write_files(files: Mapping[Path, bytes], force: bool) -> None:
    """Refuses before it writes anything. A full disk leaves no file cut short."""
    for path in files:
        if os.path.isfile(path.parent):  # noqa: PTH113 - as below
            raise BadInputError(str(path.parent), say("It is a file."), say("Name a folder with --output."))
        if os.path.isdir(path):  # noqa: PTH112 - unlike Path.is_dir, it never raises
            raise BadInputError(str(path), say("It is a folder."), say("Name a file with --output."))
        if os.path.lexists(path) and not force:
            raise BadInputError(
                str(path), say("It already exists."), say("Choose another --output, or add --force.")
            )
    for path, content in files.items():
        try:
            _replace(path, content)
        except OSError as error:
            kind = BadInputError if error.errno in _WRONG_PATHS else UnavailableError
            raise kind(
                str(path),
                say("It cannot be written: {reason}.", reason=system_words(error.strerror)),
                say("Choose an --output that you may write to."),
            ) from None


def _replace(path: Path, content: bytes) -> None:
    if path.exists() and not path.is_file():
        # A device or a pipe must stay what it is.
        path.write_bytes(content)
        return
    target = path.resolve()
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".relay-panel-{os.getpid()}.part")
    try:
        draft.write_bytes(content)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
