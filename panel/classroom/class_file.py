"""The tables of a class's SQLite file, and its upgrade from format 1. docs/classroom.md describes them.

`records` is read whole when a class opens. `reviews` and `desks` are far larger, so a row of them is read
only when somebody opens that attempt.
"""

import sqlite3
from collections.abc import Iterable
from contextlib import closing, suppress
from hashlib import sha256
from itertools import count
from pathlib import Path
from typing import NamedTuple

from panel.live.journal import database

FORMAT = 3
_WITHOUT_LINES = 2  # a class keeps this format until it has a line, so the release before can still open it
_RECORDS = """
CREATE TABLE records (
    kind TEXT NOT NULL,
    number INTEGER NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (kind, number)
);
"""
_REVIEWS = """
CREATE TABLE reviews (sitting INTEGER PRIMARY KEY, desk TEXT NOT NULL, body BLOB NOT NULL);
CREATE INDEX reviews_by_desk ON reviews (desk);
CREATE TABLE desks (digest TEXT PRIMARY KEY, body BLOB NOT NULL);
"""


class PackedReview(NamedTuple):
    """Two pieces of JSON, compressed with zlib."""

    body: bytes
    desk: bytes  # the same for all attempts at one station, and stored once


def create(connection: sqlite3.Connection) -> None:
    _add_tables(connection, _RECORDS + _REVIEWS)


def is_format_1(connection: sqlite3.Connection) -> bool:
    return bool(connection.execute("PRAGMA user_version").fetchone()[0] < _WITHOUT_LINES)


def upgrade(connection: sqlite3.Connection) -> None:
    """No record changes."""
    _add_tables(connection, _REVIEWS)


def allow_lines(connection: sqlite3.Connection) -> None:
    """An earlier release would take such a record for damage. This makes it refuse the file instead."""
    if connection.execute("PRAGMA user_version").fetchone()[0] < FORMAT:
        connection.execute(f"PRAGMA user_version = {FORMAT}")


def back_up(connection: sqlite3.Connection, path: Path) -> None:
    """Never over an earlier backup, which may be of another class."""
    names = (path.with_name(f"backup-{number}-{path.name}") for number in count(1))
    draft = path.with_name(f"backup-draft-{path.name}")
    try:
        draft.unlink(missing_ok=True)
        draft.touch(0o600)
        with closing(sqlite3.connect(draft)) as copy:
            connection.backup(copy)
        if not any(each.read_bytes() == draft.read_bytes() for each in backups_of(path)):
            draft.rename(next(name for name in names if not name.exists()))
    finally:
        with suppress(OSError):
            draft.unlink()


def backups_of(path: Path) -> list[Path]:
    return sorted(path.parent.glob(f"backup-[0-9]*-{path.name}"))


def remove_from_backups(path: Path, token: str) -> None:
    """The student with this token, and their attempts. A backup too damaged for that is deleted."""
    student = "SELECT number FROM records WHERE kind = 'student' AND json_extract(body, '$.token') = ?"
    for backup in backups_of(path):
        try:
            with closing(sqlite3.connect(backup)) as connection, connection:
                connection.execute("PRAGMA secure_delete = ON")
                for kind, number in (("sitting", "json_extract(body, '$.student')"), ("student", "number")):
                    connection.execute(
                        f"DELETE FROM records WHERE kind = ? AND {number} IN ({student})", [kind, token]
                    )
        except sqlite3.DatabaseError as error:
            if not database.is_damage(error):
                raise
            backup.unlink()


def reviewed(connection: sqlite3.Connection) -> set[int]:
    """From the index, so that no review is read."""
    if is_format_1(connection):
        return set()
    return {
        number for (number,) in connection.execute("SELECT sitting FROM reviews INDEXED BY reviews_by_desk")
    }


def read_review(connection: sqlite3.Connection, sitting: int) -> PackedReview | None:
    query = "SELECT reviews.body, desks.body FROM reviews JOIN desks ON desk = digest WHERE sitting = ?"
    row = None if is_format_1(connection) else connection.execute(query, [sitting]).fetchone()
    return PackedReview(*row) if row else None


def write_review(connection: sqlite3.Connection, sitting: int, review: PackedReview) -> None:
    """One that is there stays."""
    digest = sha256(review.desk).hexdigest()
    connection.execute("INSERT OR IGNORE INTO desks VALUES (?, ?)", [digest, review.desk])
    connection.execute("INSERT OR IGNORE INTO reviews VALUES (?, ?, ?)", [sitting, digest, review.body])


def delete_reviews(connection: sqlite3.Connection, sittings: Iterable[int]) -> None:
    if (
        connection.executemany(
            "DELETE FROM reviews WHERE sitting = ?", [[each] for each in sittings]
        ).rowcount
        > 0
    ):
        connection.execute("DELETE FROM desks WHERE digest NOT IN (SELECT desk FROM reviews)")


def rescue_reviews(connection: sqlite3.Connection, damaged: Path, sittings: Iterable[int]) -> None:
    """Copies those that can still be read."""
    with suppress(sqlite3.DatabaseError), closing(database.open_checked(damaged, "mode=ro", FORMAT)) as old:
        for sitting in sittings:
            with suppress(sqlite3.DatabaseError, TypeError):
                if review := read_review(old, sitting):
                    write_review(connection, sitting, review)


def _add_tables(connection: sqlite3.Connection, tables: str) -> None:
    connection.executescript(f"BEGIN IMMEDIATE; {tables} PRAGMA user_version = {_WITHOUT_LINES}; COMMIT;")
