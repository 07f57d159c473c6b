"""Finds a panel that is running on a given wiring file.

pigpio and the expanders let any number of programs drive one pin, so the hardware cannot be asked.
"""

import os
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from panel.commissioning.processes import command_lines
from panel.live.pins.wiring_option import bundled_wirings, find_wiring
from state_machines.texts import say
from wiring.errors import UnavailableError

_PROGRAMS = ("relay-panel", "panel")  # the second as in `python -m panel`
_DRIVING_COMMANDS = ("run", "classroom")


def refuse_if_driven(wiring_file: Path, proc: Path = Path("/proc")) -> None:
    for process, words in command_lines(proc):
        if (name := _wiring_option(words)) and _is_same(name, process / "cwd", wiring_file):
            raise UnavailableError(
                str(wiring_file),
                say("A panel is running on this wiring (process {number}).", number=process.name),
                say("Stop it first; as a service, with: sudo systemctl stop relay-panel"),
            )


def _wiring_option(words: Sequence[str]) -> str | None:
    if not any(Path(word).name in _PROGRAMS and then in _DRIVING_COMMANDS for word, then in pairwise(words)):
        return None
    for word, then in pairwise([*words, ""]):
        option, is_joined, value = word.partition("=")
        if option == "--wiring":
            return value if is_joined else then
    return None


def _is_same(name: str, its_folder: Path, wiring_file: Path) -> bool:
    try:
        return (its_folder / name).samefile(wiring_file)
    except OSError:
        if name in bundled_wirings():
            return find_wiring(name) == wiring_file
        # Another user's working folder is hidden from us. In doubt the name decides.
        return not os.access(its_folder, os.X_OK) and Path(name).name == wiring_file.name
