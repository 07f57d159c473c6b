"""One kind of a class's records, in memory."""

from collections.abc import Callable
from typing import Generic, TypeVar

from panel.classroom.records import Record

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
