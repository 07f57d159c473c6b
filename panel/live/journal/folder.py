"""The data folder: where it is, and that only one panel uses it."""

import errno
import fcntl
import os
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from zlib import crc32

from state_machines.texts import say
from wiring.errors import UnavailableError
from wiring.system_words import system_words

DATABASE_NAME = "panel.sqlite3"
_DISK_FAULTS = (errno.EROFS, errno.ENOSPC, errno.EDQUOT, errno.EIO)


def state_home() -> Path:
    configured = Path(os.environ.get("XDG_STATE_HOME", ""))
    return (configured if configured.is_absolute() else Path.home() / ".local/state") / "relay-panel"


def default_folder(station_name: str) -> Path:
    """Named after the station. The checksum keeps apart names that differ only in accents or signs."""
    plain = unicodedata.normalize("NFKD", station_name).encode("ascii", "ignore").decode()
    slug = re.sub("[^a-z0-9]+", "-", plain.lower()).strip("-")[:40] or "station"
    return state_home() / f"{slug}-{crc32(station_name.encode()):08x}"


def last_used_folder() -> Path | None:
    files = state_home().glob(f"*/{DATABASE_NAME}*")
    newest = max(
        (file for file in files if file.stat().st_size), key=lambda f: f.stat().st_mtime, default=None
    )
    return newest and newest.parent


class FolderLock:
    """Held on the folder itself: that needs no writing, and the kernel frees it however we die."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._descriptor: int | None = None

    def acquire(self) -> None:
        """Raises `OSError` where the folder cannot be made or opened."""
        if self._descriptor is not None:
            return
        self._folder.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(self._folder, os.O_RDONLY | os.O_DIRECTORY)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            os.close(descriptor)
            raise UnavailableError(
                str(self._folder),
                say("Another relay-panel is already running on this data folder."),
                say("Stop it, or give this one its own folder with --data."),
            ) from None
        self._descriptor = descriptor

    def release(self) -> None:
        if self._descriptor is not None:
            os.close(self._descriptor)
            self._descriptor = None


@contextmanager
def claimed(folder: Path) -> Iterator[FolderLock]:
    """A failing disk is let through, since the lamps must work on; a wrong path is refused."""
    lock = FolderLock(folder)
    try:
        lock.acquire()
    except OSError as error:
        if error.errno not in _DISK_FAULTS:
            raise UnavailableError(
                str(folder),
                say("It cannot be used as the data folder: {reason}.", reason=system_words(error.strerror)),
                say("Name a folder that you may write to with --data."),
            ) from None
    try:
        yield lock
    finally:
        lock.release()
