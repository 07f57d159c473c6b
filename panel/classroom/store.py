"""A class's SQLite file. The records live in memory and a thread writes them, so no desk waits for it."""

import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, Generic, TypeVar

from pydantic import ValidationError

from panel.classroom.records import Record, Settings, Sitting, Source, Student
from panel.live.journal import database
from panel.live.journal.folder import claimed
from panel.live.journal.writer import RETRY_SECONDS
from wiring.errors import UnavailableError

FORMAT = 1
FILE_NAME = "classroom.sqlite3"
_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE records (
    kind TEXT NOT NULL,
    number INTEGER NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (kind, number)
);
PRAGMA user_version = {FORMAT};
COMMIT;
"""
_GATHER_SECONDS = 0.2
_DISK_ERRORS = (sqlite3.Error, OSError, UnavailableError)
Kept = TypeVar("Kept", bound=Record)


class Table(Generic[Kept]):
    """Any thread may use it."""

    def __init__(self, model: type[Kept], on_change: Callable[[int], None]) -> None:
        self.model = model
        self._on_change = on_change
        self._records: dict[int, Kept] = {}
        self._highest = 0

    def __getitem__(self, number: int) -> Kept:
        return self._records[number]

    def get(self, number: int | None) -> Kept | None:
        return None if number is None else self._records.get(number)

    def all(self) -> list[Kept]:
        return list(self._records.values())

    def next_number(self) -> int:
        """Not that of a removed record, which an open page may still name."""
        return self._highest + 1

    def put(self, record: Kept) -> Kept:
        self._records[record.number] = record
        self._highest = max(self._highest, record.number)
        self._on_change(record.number)
        return record

    def change(self, number: int, **fields: object) -> Kept:
        return self.put(self[number].model_copy(update=fields))

    def remove(self, number: int) -> None:
        self._records.pop(number, None)
        self._on_change(number)


class Store:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.set_aside_as: str | None = None
        self.failure: str | None = None  # why the disk refuses, for as long as it does
        self._tables: dict[str, Table[Any]] = {}
        self._unsaved: set[tuple[str, int]] = set()
        self._guard = threading.Lock()
        self._disk = threading.Lock()
        self._has_work = threading.Event()
        self._is_closing = threading.Event()
        self._settings = self._table("settings", Settings)
        self.students = self._table("student", Student)
        self.sources = self._table("source", Source)
        self.sittings = self._table("sitting", Sitting)

    @property
    def settings(self) -> Settings:
        return self._settings[1]

    def change_settings(self, **fields: object) -> None:
        self._settings.change(1, **fields)

    def load(self) -> None:
        """A damaged file is set aside, and what could still be read of it goes into a new one."""
        if self.path.exists() and not self._read():
            self.set_aside_as = database.set_aside(self.path).name
        else:
            self._unsaved.clear()
        if not self._settings.get(1):
            self._settings.put(Settings())
        self._drop_orphans()
        self._write()

    def save(self) -> bool:
        """What the disk refuses is kept for the next call."""
        try:
            self._write()
        except _DISK_ERRORS as error:
            self.failure = str(error)
            if database.is_damage(error):
                with suppress(OSError):
                    self.set_aside_as = database.set_aside(self.path).name
            return False
        self.failure = None
        return True

    def erase(self) -> bool:
        """Also the copies set aside as damaged. The new join code keeps the old class out."""
        for table in (self.sittings, self.students, self.sources):
            for record in table.all():
                table.remove(record.number)
        self._settings.put(Settings())
        try:
            for path in self.path.parent.glob(f"damaged-*-{self.path.name}*"):
                path.unlink()
        except OSError as error:
            self.failure = str(error)
            return False
        self.set_aside_as = None
        return self.save()

    @contextmanager
    def saving(self) -> Iterator[None]:
        thread = threading.Thread(target=self._keep_saving, name="class records", daemon=True)
        thread.start()
        try:
            yield
        finally:
            self._is_closing.set()
            self._has_work.set()
            thread.join()

    def _table(self, kind: str, model: type[Kept]) -> Table[Kept]:
        def note(number: int) -> None:
            with self._guard:
                self._unsaved.add((kind, number))
            self._has_work.set()

        self._tables[kind] = table = Table(model, note)
        return table

    def _keep_saving(self) -> None:
        while not self._is_closing.is_set():
            self._has_work.wait(RETRY_SECONDS if self.failure else None)
            self._is_closing.wait(_GATHER_SECONDS)
            self._has_work.clear()
            self.save()

    def _read(self) -> bool:
        """Whether all of it was sound."""
        is_sound = True
        try:
            with closing(database.open_checked(self.path, "mode=rw", FORMAT)) as connection:
                if database.is_blank(connection):
                    return True
                for kind, body in connection.execute("SELECT kind, body FROM records ORDER BY number"):
                    try:
                        table = self._tables[kind]
                        table.put(table.model.model_validate_json(body))
                    except (KeyError, ValidationError):
                        is_sound = False
                return is_sound and connection.execute("PRAGMA quick_check(1)").fetchone() == ("ok",)
        except sqlite3.DatabaseError as error:
            if not database.is_damage(error):
                raise
            return False

    def _drop_orphans(self) -> None:
        """A later record could take the lost one's number, and a result would then be somebody else's."""
        for sitting in self.sittings.all():
            if not (self.students.get(sitting.student) and self.sources.get(sitting.source)):
                self.sittings.remove(sitting.number)
        for student in self.students.all():
            if student.sitting and not self.sittings.get(student.sitting):
                self.students.change(student.number, sitting=None)
        waiting = self.settings.for_latecomers
        if waiting and not self.sources.get(waiting.source):
            self.change_settings(for_latecomers=None)

    def _write(self) -> None:
        with self._disk, closing(self._open()) as connection:
            with self._guard:
                unsaved, self._unsaved = self._unsaved, set()
            try:
                with connection:
                    for kind, number in unsaved:
                        self._write_one(connection, kind, number)
            except BaseException:
                with self._guard:
                    self._unsaved |= unsaved
                raise

    def _write_one(self, connection: sqlite3.Connection, kind: str, number: int) -> None:
        connection.execute("DELETE FROM records WHERE kind = ? AND number = ?", [kind, number])
        if record := self._tables[kind].get(number):
            connection.execute(
                "INSERT INTO records VALUES (?, ?, ?)", [kind, number, record.model_dump_json()]
            )

    def _open(self) -> sqlite3.Connection:
        """Anew each time, so a file that has vanished is noticed, and written again in full."""
        if not self.path.exists():
            self.path.touch(0o600)  # it holds names and tokens
        connection = database.open_checked(self.path, "mode=rw", FORMAT)
        try:
            # Deleted rows are overwritten, and with no write-ahead log no other copy of them stays.
            connection.execute("PRAGMA secure_delete = ON")
            if database.is_blank(connection):
                connection.executescript(_SCHEMA)
                with self._guard:
                    for kind, table in self._tables.items():
                        self._unsaved.update((kind, record.number) for record in table.all())
        except BaseException:
            connection.close()
            raise
        return connection


@contextmanager
def open_store(folder: Path) -> Iterator[Store]:
    with claimed(folder):
        store = Store(folder / FILE_NAME)
        try:
            store.load()
        except (sqlite3.Error, OSError) as error:
            raise _unavailable(store, f"The class's records cannot be kept here: {error}.") from None
        with store.saving():
            yield store
        if not store.save():
            raise _unavailable(store, f"The latest records could not be saved: {store.failure}.")


def _unavailable(store: Store, cause: str) -> UnavailableError:
    remedy = "Check the disk and your permissions, or use another folder with --data."
    return UnavailableError(str(store.path), cause, remedy)
