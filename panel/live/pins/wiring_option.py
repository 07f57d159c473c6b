"""What `--wiring` names: a file, or the wiring that comes with a bundled station."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from panel.station.file import StationFile
from panel.station.loading import BUNDLED, load_station
from state_machines.elements import Catalogue
from state_machines.texts import Text, say
from wiring.checks import check_wiring
from wiring.errors import BadInputError, suggest
from wiring.file import load_wiring
from wiring.model import Wiring

_SUFFIX = ".wiring.toml"


def bundled_wirings() -> list[str]:
    return sorted(path.name.removesuffix(_SUFFIX) for path in BUNDLED.glob(f"*{_SUFFIX}"))


def bundled_wiring_of(station: StationFile, catalogue: Catalogue) -> Wiring | None:
    """Also for a copy of a bundled station's file, whatever it is called."""
    for name in bundled_wirings():
        bundled = load_station(str(BUNDLED / f"{name}.toml"))
        if bundled.model_dump(exclude={"name"}) == station.model_dump(exclude={"name"}):
            return load_wiring(BUNDLED / f"{name}{_SUFFIX}", catalogue)
    return None


def find_wiring(name: str) -> Path:
    path, bundled = Path(name), bundled_wirings()
    if name in bundled and not path.is_file():
        return BUNDLED / f"{name}{_SUFFIX}"
    if name.replace("-", "").isalnum() and len(name) < 100 and not path.exists():
        remedy = suggest(
            name, bundled, say("Name a wiring file, or one of: {names}.", names=", ".join(bundled))
        )
        raise BadInputError(name, say("There is no such file or bundled wiring."), remedy)
    return path


@contextmanager
def sparing_bundled_files() -> Iterator[None]:
    """A remedy must not have the user edit an installed file."""
    try:
        yield
    except BadInputError as error:
        for name in bundled_wirings():
            if error.place.startswith(path := str(BUNDLED / f"{name}{_SUFFIX}")):
                remedy = say(
                    "Copy {path} to a file of your own, and give that to --keep. In the copy: {remedy}",
                    path=path,
                    remedy=error.remedy,
                )
                raise BadInputError(name, error.cause, remedy) from None
        raise


def load_checked_wiring(name_or_path: str, catalogue: Catalogue) -> Wiring:
    """Prints the warnings to standard error. Opens no hardware."""
    wiring = load_wiring(find_wiring(name_or_path), catalogue)
    for warning in check_wiring(wiring):
        _print(say("warning: {text}", text=warning))
    return wiring.without_displaced()


def _print(text: Text) -> None:
    """Through the handler that writes to standard error, which the command has told its language."""
    if terminal := logging.lastResort:
        terminal.handle(logging.makeLogRecord({"msg": text}))
