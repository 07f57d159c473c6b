"""Writes a live panel's updates on a thread of its own, and keeps them while the disk refuses."""

import sqlite3
import threading
import time
from collections import deque
from collections.abc import Callable, Mapping
from pathlib import Path

from panel.live.journal import database
from panel.live.journal.database import Row
from panel.live.journal.folder import FolderLock
from panel.live.runtime import Problem, Runtime, Update
from state_machines.events import Resource
from state_machines.texts import say
from wiring.errors import UnavailableError
from wiring.system_words import system_words

CLOCK_KEY = "panel.clock"
BACKLOG_LIMIT = 100_000
RETRY_SECONDS = 1.0
# Leaves the lamps to go first, and lets one transaction take a whole burst.
_GATHER_SECONDS = 0.01
# The 3 hours on standby supply are counted on the stored clock, so a power cut loses at most this much.
_CLOCK_SECONDS = 60.0


def rows_of(update: Update, station_name: str) -> list[Row]:
    wall = time.time_ns() // 1_000_000
    return [
        Row(wall, at, station_name, element, value, english) for at, element, value, english in update.records
    ]


class Writer:
    def __init__(
        self, path: Path, lock: FolderLock, runtime: Runtime, memory: Mapping[str, str], is_damaged: bool
    ) -> None:
        self._path = path
        self._folder_lock = lock
        self._runtime = runtime
        self._connection: sqlite3.Connection | None = None
        self._is_damaged = is_damaged
        self._is_failing = False
        self._memory = dict(memory)
        self._unsaved: dict[str, str] = {}
        self.on_disk = dict(memory)  # any thread may look a key up
        self.after_saving: Callable[[], None] = lambda: None
        # When the oldest update came, of those that wait and of those that are being written.
        self._waits_since: float | None = None
        self._writes_since: float | None = None
        self._backlog: deque[Row] = deque()
        self._dropped = 0
        self._guard = threading.Lock()
        self._has_work = threading.Event()
        self._is_closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="journal", daemon=True)

    @property
    def seconds_behind(self) -> float:
        """The age of the oldest update that is not on disk."""
        since = self._writes_since or self._waits_since
        return time.monotonic() - since if since else 0

    def start(self) -> None:
        self._has_work.set()
        self._thread.start()

    def take(self, update: Update) -> None:
        if update.records or update.memory:
            rows = rows_of(update, self._runtime.station.name)
            with self._guard:
                self._backlog.extend(rows)
                self._unsaved.update(update.memory)
                self._waits_since = self._waits_since or time.monotonic()
                self._trim()
            self._has_work.set()

    def close(self) -> int:
        """Writes what is left, and returns how many rows could not be."""
        self._is_closing.set()
        self._has_work.set()
        self._thread.join()
        return len(self._backlog) + self._dropped

    def _trim(self) -> None:
        while len(self._backlog) > BACKLOG_LIMIT:
            self._backlog.popleft()
            self._dropped += 1

    def _run(self) -> None:
        try:
            while not self._is_closing.is_set():
                self._has_work.wait(_CLOCK_SECONDS)
                self._is_closing.wait(_GATHER_SECONDS)
                self._has_work.clear()
                while not self._flush() and not self._is_closing.wait(RETRY_SECONDS):
                    pass
            self._flush()
        except Exception as error:
            self._runtime.fail(error)
        finally:
            self._disconnect()

    def _flush(self) -> bool:
        with self._guard:
            rows, self._backlog = self._backlog, deque()
            unsaved, self._unsaved = self._unsaved, {}
            self._writes_since, self._waits_since = self._writes_since or self._waits_since, None
        unsaved[CLOCK_KEY] = str(self._runtime.clock.now())
        self._memory |= unsaved
        try:
            self._write(rows, unsaved)
        except (sqlite3.Error, OSError, UnavailableError) as error:
            with self._guard:
                rows.extend(self._backlog)
                self._backlog = rows
                self._trim()
            self._failed(error)
            return False
        self._succeeded()
        return True

    def _write(self, rows: deque[Row], unsaved: Mapping[str, str]) -> None:
        if self._connection and not self._path.exists():
            # Someone removed the file; what we wrote from now on would vanish with us.
            self._disconnect()
        if self._connection is None:
            self._folder_lock.acquire()
            if self._is_damaged:
                self._set_aside()
            self._connection = database.open_for_writing(self._path)
            unsaved = self._memory
        database.append(self._connection, rows, unsaved)
        self.on_disk.update(unsaved)
        self._writes_since = None
        self.after_saving()

    def _set_aside(self) -> None:
        name = database.set_aside(self._path).name
        self._is_damaged = False
        self._runtime.set_problem(
            "damaged",
            Problem(
                say(
                    "The database was damaged, and is set aside as {name}. Check the counters and seals.",
                    name=name,
                ),
            ),
        )

    def _failed(self, error: Exception) -> None:
        self._disconnect()
        self._is_damaged |= database.is_damage(error)
        if not self._is_failing:
            self._is_failing = True
            self._runtime.set_problem(
                "journal",
                Problem(
                    say(
                        "The journal cannot be written ({error}). Free or repair the disk.",
                        error=system_words(error),
                    ),
                    Resource.JOURNAL,
                ),
            )

    def _succeeded(self) -> None:
        if self._is_failing:
            self._is_failing = False
            self._runtime.set_problem("journal", None)
        with self._guard:
            dropped, self._dropped = self._dropped, 0
        if dropped:
            self._runtime.report(say("Journal rows lost: {dropped}.", dropped=dropped))

    def _disconnect(self) -> None:
        if self._connection:
            self._connection.close()
            self._connection = None
