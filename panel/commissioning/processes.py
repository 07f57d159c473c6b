"""The other programs that the panel has to reckon with."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path


def command_lines(proc: Path) -> Iterator[tuple[Path, list[str]]]:
    """Each process's folder, and its words."""
    for process in proc.glob("[0-9]*"):
        # It may have ended since it was listed.
        with suppress(OSError):
            yield process, os.fsdecode((process / "cmdline").read_bytes()).split("\0")
