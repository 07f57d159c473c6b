"""Journal rows as text, CSV and JSON lines."""

import json
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from itertools import chain

from panel.live.journal.database import Row
from wiring.spreadsheet import csv_chunks


def local_time(row: Row) -> datetime:
    seconds, milliseconds = divmod(row.time, 1000)
    return datetime.fromtimestamp(seconds).astimezone().replace(microsecond=milliseconds * 1000)


def as_object(row: Row) -> dict[str, object]:
    fields = row._asdict() | {"time": local_time(row).isoformat(timespec="milliseconds")}
    if not row.english:
        del fields["english"]
    return fields


def _jsonl(rows: Iterable[Row]) -> Iterator[bytes]:
    return (f"{json.dumps(as_object(row), ensure_ascii=False)}\n".encode() for row in rows)


def _text(rows: Iterable[Row]) -> Iterator[bytes]:
    for row in rows:
        moment = f"{local_time(row):%Y-%m-%d %H:%M:%S}.{row.time % 1000:03}"
        gloss = f"  ({row.english})" if row.english else ""
        line = f"{moment}  {row.station}  {row.element:<26} {row.value}{gloss}"
        yield "".join(char if char.isprintable() else " " for char in line).encode() + b"\n"


def _csv(rows: Iterable[Row]) -> Iterator[bytes]:
    # Excel shows a time with a fraction as minutes and seconds alone, so milliseconds stand apart.
    header = ("time", "ms", "station", "element", "value", "english")
    cells = ((f"{local_time(row):%Y-%m-%d %H:%M:%S}", row.time % 1000, *row[2:]) for row in rows)
    return csv_chunks(chain([header], cells))


FORMATS: dict[str, Callable[[Iterable[Row]], Iterator[bytes]]] = {"text": _text, "csv": _csv, "jsonl": _jsonl}
