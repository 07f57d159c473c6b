"""A class's SQLite file. The records live in memory and a thread writes them, so no running desk waits."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from panel.classroom import class_file
from panel.classroom.class_file import FORMAT, PackedReview
from panel.classroom.line_records import Line
from panel.classroom.records import Record, Settings, Sitting, Source, Student
from panel.classroom.table import Kept, Table
from panel.live.journal import database
from panel.live.journal.folder import claimed
from panel.live.journal.writer import RETRY_SECONDS
from state_machines.texts import Text, say
from wiring.errors import UnavailableError

FILE_NAME = "classroom.sqlite3"
_GATHER_SECONDS = 0.2
_DISK_ERRORS = (sqlite3.Error, OSError, UnavailableError)


class Store:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.set_aside_as: str | None = None
        self.failure: str | None = None  # why the disk refuses, for as long as it does
        self._tables: dict[str, Table[Any]] = {}
        self._unsaved: set[tuple[str, int]] = set()
        self._unsaved_reviews: dict[int, PackedReview] = {}
        self._reviewed: set[int] = set()
        self._removed_tokens: list[str] = []  # of students who may still be in a backup
        self._is_erased = False
        self._guard = threading.Lock()
        self._disk = threading.Lock()
        self._has_work = threading.Event()
        self._is_closing = threading.Event()
        self._settings = self._table("settings", Settings)
        self.students = self._table("student", Student)
        self.sources = self._table("source", Source)
        self.sittings = self._table("sitting", Sitting)
        self.lines = self._table("line", Line)

    @property
    def settings(self) -> Settings:
        return self._settings[1]

    def change_settings(self, **fields: object) -> None:
        self._settings.change(1, **fields)

    def put_finished(self, sitting: Sitting) -> None:
        """Waits for the disk, so that no mark is seen and then lost. A disk that refuses gets it later."""
        with suppress(*_DISK_ERRORS):
            self._write(sitting)
        if self.sittings.get(sitting.number) is not sitting:
            self.sittings.put(sitting)

    def has_review(self, sitting: int) -> bool:
        return sitting in self._reviewed or sitting in self._unsaved_reviews

    def put_review(self, sitting: int, review: PackedReview) -> None:
        with self._guard:
            self._unsaved_reviews.setdefault(sitting, review)
        self._has_work.set()

    def review(self, sitting: int) -> PackedReview | None:
        """Waits for the disk. None if there is none, or if it is damaged or gone."""
        if review := self._unsaved_reviews.get(sitting):
            return review
        try:
            with self._disk, closing(database.open_checked(self.path, "mode=ro", FORMAT)) as connection:
                return class_file.read_review(connection, sitting)
        except _DISK_ERRORS:
            return None

    def remove_student(self, number: int) -> None:
        self._removed_tokens.append(self.students[number].token)
        for sitting in self.sittings.all():
            if sitting.student == number:
                self.remove_sitting(sitting)
        self.students.remove(number)

    def remove_sitting(self, sitting: Sitting) -> None:
        self.sittings.remove(sitting.number)
        if sitting.generated or sitting.line:
            self.sources.remove(sitting.source)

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
        """Whether the records are on the disk. What it refuses is kept for the next call."""
        has_records = False
        try:
            with self._guard:
                reviews = dict(self._unsaved_reviews)
            self._write()
            has_records = True
            # After the marks and apart from them, so that no mark waits for room that a review needs.
            self._write_reviews(reviews)
        except _DISK_ERRORS as error:
            self.failure = str(error)
            if database.is_damage(error):
                with suppress(OSError):
                    self.set_aside_as = database.set_aside(self.path).name
                    return False
            return has_records
        self.failure = None
        return True

    def erase(self) -> bool:
        """Also the backups and the damaged copies. The new join code keeps the old class out."""
        self._is_erased = True
        for table in (self.lines, self.sittings, self.students, self.sources):
            for record in table.all():
                table.remove(record.number)
        self._settings.put(Settings())
        try:
            with self._disk:
                for kind in ("damaged", "backup"):
                    for path in self.path.parent.glob(f"{kind}-*-{self.path.name}*"):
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
                self._reviewed = class_file.reviewed(connection)
                # A check of the whole file would read every review. Each has a checksum of its own.
                return is_sound and connection.execute("PRAGMA quick_check(records)").fetchone() == ("ok",)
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

    def _write(self, finished: Sitting | None = None) -> None:
        with self._disk, closing(self._open()) as connection:
            with self._guard:
                unsaved, self._unsaved = self._unsaved, set()
            try:
                if unsaved or finished:
                    self._write_records(connection, unsaved, finished)
            except BaseException:
                with self._guard:
                    self._unsaved |= unsaved
                raise
            if finished:
                # While we hold the disk, or its earlier record could be written over it.
                self.sittings.put(finished)
            while self._removed_tokens:
                class_file.remove_from_backups(self.path, self._removed_tokens[0])
                del self._removed_tokens[0]

    def _write_records(
        self, connection: sqlite3.Connection, unsaved: set[tuple[str, int]], finished: Sitting | None
    ) -> None:
        """An old file is upgraded only now, so that a class on a full or read-only disk still opens."""
        if class_file.is_format_1(connection):
            if not self._is_erased:
                class_file.back_up(connection, self.path)
            class_file.upgrade(connection)
        if self.lines.all():
            class_file.allow_lines(connection)
        gone = {number for kind, number in unsaved if kind == "sitting" and not self.sittings.get(number)}
        with connection:
            for kind, number in unsaved:
                _write_one(connection, kind, number, self._tables[kind].get(number))
            if finished:
                _write_one(connection, "sitting", finished.number, finished)
            class_file.delete_reviews(connection, gone)
        self._reviewed -= gone

    def _write_reviews(self, reviews: dict[int, PackedReview]) -> None:
        if not reviews:
            return
        with self._disk, closing(self._open()) as connection:
            wanted = {number for number in reviews if self.sittings.get(number)}
            with connection:
                for number in wanted:
                    class_file.write_review(connection, number, reviews[number])
            self._reviewed |= wanted
            with self._guard:
                for number in reviews:
                    self._unsaved_reviews.pop(number, None)

    def _open(self) -> sqlite3.Connection:
        """Anew each time, so a file that has vanished is noticed, and all its records are written again."""
        if not self.path.exists():
            self.path.touch(0o600)  # it holds names and tokens
        connection = database.open_checked(self.path, "mode=rw", FORMAT)
        try:
            # Deleted rows are overwritten, and with no write-ahead log no other copy of them stays.
            connection.execute("PRAGMA secure_delete = ON")
            if database.is_blank(connection):
                class_file.create(connection)
                with self._guard:
                    for kind, table in self._tables.items():
                        self._unsaved.update((kind, record.number) for record in table.all())
                if self.set_aside_as:
                    finished = [each.number for each in self.sittings.all() if each.is_over]
                    with connection:
                        class_file.rescue_reviews(
                            connection, self.path.with_name(self.set_aside_as), finished
                        )
                self._reviewed = class_file.reviewed(connection)
        except BaseException:
            connection.close()
            raise
        return connection


def _write_one(connection: sqlite3.Connection, kind: str, number: int, record: Record | None) -> None:
    connection.execute("DELETE FROM records WHERE kind = ? AND number = ?", [kind, number])
    if record:
        connection.execute("INSERT INTO records VALUES (?, ?, ?)", [kind, number, record.model_dump_json()])


@contextmanager
def open_store(folder: Path) -> Iterator[Store]:
    with claimed(folder):
        store = Store(folder / FILE_NAME)
        try:
            store.load()
        except (sqlite3.Error, OSError) as error:
            raise _unavailable(
                store, say("The class's records cannot be kept here: {error}.", error=error)
            ) from None
        with store.saving():
            yield store
        if not store.save():
            raise _unavailable(
                store, say("The latest records could not be saved: {failure}.", failure=store.failure)
            )


def _unavailable(store: Store, cause: Text) -> UnavailableError:
    remedy = say("Check the disk and your permissions, or use another folder with --data.")
    return UnavailableError(str(store.path), cause, remedy)
