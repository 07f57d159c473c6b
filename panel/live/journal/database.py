"""The SQLite file. Its format number is `PRAGMA user_version`; docs/journal.md describes the tables."""

import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from itertools import count, islice
from pathlib import Path
from typing import NamedTuple

from state_machines.texts import say
from wiring.errors import UnavailableError

FORMAT = 1
_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE journal (
    number INTEGER PRIMARY KEY,
    time INTEGER NOT NULL,
    clock INTEGER NOT NULL,
    station TEXT NOT NULL,
    element TEXT NOT NULL,
    value TEXT NOT NULL,
    english TEXT NOT NULL
);
CREATE TABLE memory (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;
PRAGMA user_version = {FORMAT};
COMMIT;
"""
_COLUMNS = "time, clock, station, element, value, english"
RECENT_ROWS = 200
# A full check reads every page, and start-up must not slow down as the journal grows.
_CHECKED_UP_TO = 2 * 1024 * 1024
_INSERT_BATCH = 1000
_PRUNE_BATCH = 5000


class Row(NamedTuple):
    time: int  # Unix milliseconds: a label only, since a Pi's wall clock jumps
    clock: int  # the core's milliseconds, which run on from one start to the next
    station: str
    element: str
    value: str
    english: str = ""  # of a message, whose value is Czech


@dataclass
class Contents:
    memory: dict[str, str] = field(default_factory=dict)
    recent: list[Row] = field(default_factory=list)
    is_damaged: bool = False


def is_damage(error: BaseException) -> bool:
    """As opposed to a disk that is full, read-only, busy or gone."""
    code = getattr(error, "sqlite_errorcode", None)
    if code is None:
        return isinstance(error, sqlite3.DatabaseError)
    return code & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)


def open_for_reading(path: Path) -> sqlite3.Connection:
    try:
        return open_checked(path, "mode=ro")
    except sqlite3.OperationalError as error:
        log = path.with_name(f"{path.name}-wal")
        if is_damage(error) or (log.exists() and log.stat().st_size):
            raise
        # A read-only or full disk has no room for SQLite's helper files; with no log, none is needed.
        return open_checked(path, "immutable=1")


def open_for_writing(path: Path) -> sqlite3.Connection:
    connection = open_checked(path, "mode=rwc")
    try:
        connection.execute("PRAGMA journal_mode = WAL")
        connection.execute("PRAGMA synchronous = FULL")
        if is_blank(connection):
            connection.executescript(_SCHEMA)
    except BaseException:
        connection.close()
        raise
    return connection


def open_checked(path: Path, mode: str, newest: int = FORMAT) -> sqlite3.Connection:
    connection = sqlite3.connect(
        f"{path.absolute().as_uri()}?{mode}", uri=True, timeout=2, cached_statements=8
    )
    try:
        (version,) = connection.execute("PRAGMA user_version").fetchone()
        if version > newest:
            raise UnavailableError(
                str(path),
                say(
                    "Its format, {version}, is newer than this program's, {newest}.",
                    version=version,
                    newest=newest,
                ),
                say("Upgrade relay-panel, or use another folder with --data."),
            )
    except BaseException:
        connection.close()
        raise
    return connection


def is_blank(connection: sqlite3.Connection) -> bool:
    return connection.execute("SELECT 1 FROM sqlite_master LIMIT 1").fetchone() is None


def load(path: Path) -> Contents:
    """From a damaged file, as much as can still be read. Changes nothing."""
    contents = Contents()
    if not path.exists():
        return contents
    try:
        with closing(open_for_reading(path)) as connection:
            if is_blank(connection):
                return contents
            for key, value in connection.execute("SELECT key, value FROM memory"):
                if _is_sound(key, value):
                    contents.memory[key] = value
                else:
                    contents.is_damaged = True
            newest = connection.execute(
                f"SELECT {_COLUMNS} FROM journal ORDER BY number DESC LIMIT ?", [RECENT_ROWS]
            )
            contents.recent = [Row(*row) for row in newest][::-1]
            if path.stat().st_size <= _CHECKED_UP_TO:
                contents.is_damaged |= connection.execute("PRAGMA quick_check(1)").fetchone() != ("ok",)
    except sqlite3.DatabaseError as error:
        if not is_damage(error):
            raise
        contents.is_damaged = True
    return contents


def _is_sound(key: object, value: object) -> bool:
    if not (isinstance(key, str) and isinstance(value, str)):
        return False
    return value.isdecimal() or not (key.endswith((".count", ".clock")) or (key.endswith("_at") and value))


def set_aside(path: Path) -> Path:
    """Renames a damaged database, with its helper files, to a name that is free."""
    names = (path.with_name(f"damaged-{number}-{path.name}") for number in count(1))
    target = next(name for name in names if not name.exists())
    for suffix in ("-wal", "-shm", ""):
        with suppress(FileNotFoundError):
            Path(f"{path}{suffix}").rename(f"{target}{suffix}")
    return target


def append(connection: sqlite3.Connection, rows: Iterable[Row], memory: Mapping[str, str]) -> None:
    """One transaction, so that a counter and its journal row never disagree."""
    with connection:
        _insert(connection, f"INSERT INTO journal ({_COLUMNS})", rows)
        _insert(connection, "INSERT OR REPLACE INTO memory", memory.items())


def _insert(connection: sqlite3.Connection, statement: str, rows: Iterable[Sequence[object]]) -> None:
    """Not `executemany`: that gives up Python's lock at every row, and a busy core keeps it for 5 ms."""
    remaining = iter(rows)
    while batch := list(islice(remaining, _INSERT_BATCH)):
        places = ",".join([f"({','.join('?' * len(batch[0]))})"] * len(batch))
        connection.execute(f"{statement} VALUES {places}", [cell for row in batch for cell in row])


def select(
    connection: sqlite3.Connection, since: int | None, until: int | None, patterns: Sequence[str]
) -> Iterator[Row]:
    """In the order written. A pattern is an id, which covers its parts too, or a glob."""
    conditions = ["(?1 IS NULL OR time >= ?1)", "(?2 IS NULL OR time < ?2)"]
    globs = [glob for pattern in patterns for glob in (pattern, f"{pattern}.*")]
    if globs:
        conditions.append(f"({' OR '.join('element GLOB ?' for _ in globs)})")
    query = f"SELECT {_COLUMNS} FROM journal WHERE {' AND '.join(conditions)} ORDER BY number"
    return (Row(*row) for row in connection.execute(query, [since, until, *globs]))


def prune(connection: sqlite3.Connection, before: int) -> int:
    """Deletes in small batches, so that a running panel is not kept waiting. Returns how many rows went."""
    (last,) = connection.execute("SELECT max(number) FROM journal").fetchone()
    (first,) = connection.execute("SELECT min(number) FROM journal").fetchone()
    removed = 0
    for start in range(first or 1, (last or 0) + 1, _PRUNE_BATCH):
        with connection:
            removed += connection.execute(
                "DELETE FROM journal WHERE number BETWEEN ? AND ? AND time < ?",
                [start, min(start + _PRUNE_BATCH - 1, last), before],
            ).rowcount
    return removed
