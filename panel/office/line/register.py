"""The train register, dopravní deník (D1 annex C.3). Each entry is stored under a key of its own, as JSON.

A train's row has an upper half for its arrival, and a lower one for its departure. Cells go by column number.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from pydantic import TypeAdapter, ValidationError

from panel.i18n.text import Bilingual, in_both
from panel.office.books import stored_numbers
from state_machines.texts import say

ACCEPTANCE, PREDICTION, UNCONFIRMED, LEFT_NEIGHBOUR, TRACK = 2, 3, 4, 6, 7
TIME, LATENESS, LENGTH, REPORT = 13, 14, 15, 16
PASSED, UNUSED = "pr", "/"
KEY = "office.register."


@dataclass(frozen=True)
class Note:
    english: str
    czech: str
    is_red: bool = False

    @classmethod
    def of(cls, text: str, is_red: bool = False) -> "Note":
        wordings = in_both(text)
        return cls(wordings["en"], wordings["cs"], is_red)

    @property
    def text(self) -> Bilingual:
        return Bilingual.of(self.english, self.czech)


@dataclass(eq=False)
class Entry:
    """A train's double row; or, with no train, a red line across the page that holds its one note."""

    date: str
    train: str = ""
    kind: str = ""  # if its name does not begin with one
    upper: dict[int, str] = field(default_factory=dict)  # columns 4 and 6, which are not split, are here
    lower: dict[int, str] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)  # column 17
    is_struck: bool = False

    @property
    def kind_and_number(self) -> tuple[str, str]:
        match = re.fullmatch(r"([^\W\d_]+)[_-]?([0-9].*)", self.train)
        return (match[1], match[2]) if match else (self.kind, self.train)


_ENTRY = TypeAdapter(Entry)


class Register:
    def __init__(self, memory: Mapping[str, str]) -> None:
        self.entries = [_read(memory.get(f"{KEY}{number}", "")) for number in stored_numbers(memory, KEY)]
        self._latest = {entry.train: place for place, entry in enumerate(self.entries)}
        self._touched: set[int] = set()

    def take_unsaved(self) -> dict[str, str]:
        touched, self._touched = self._touched, set()
        return {
            f"{KEY}{place + 1}": _ENTRY.dump_json(self.entries[place]).decode() for place in sorted(touched)
        }

    def row(self, train: str, time: datetime, needs: str = "") -> Entry:
        """To write in. A new one, if the train's latest is struck or has used the half that it `needs`."""
        place = self._latest.get(train)
        if place is not None:
            entry = self.entries[place]
            is_used = {"upper": TIME in entry.upper, "lower": TIME in entry.lower, "": False}[needs]
            if not (is_used or (entry.is_struck and needs)):
                self._touched.add(place)
                return entry
            if entry.is_struck and needs == "lower" and TIME in entry.upper:
                return self._add(Entry("", train, entry.kind, dict(entry.upper)), time)
        return self._add(Entry("", train), time)

    def write_across(self, text: str, time: datetime) -> None:
        self._add(Entry("", notes=[Note.of(text, is_red=True)]), time)

    def _add(self, entry: Entry, time: datetime) -> Entry:
        entry.date = time.date().isoformat()
        if not self.entries or self.entries[-1].date != entry.date:
            # D1 390(10)
            self._append(Entry(entry.date, notes=[Note.of(f"{time.day}. {time.month}. {time.year}", True)]))
        self._append(entry)
        return entry

    def _append(self, entry: Entry) -> None:
        self._latest[entry.train] = len(self.entries)
        self._touched.add(len(self.entries))
        self.entries.append(entry)


def _read(stored: str) -> Entry:
    try:
        return _ENTRY.validate_json(stored)
    except ValidationError:
        return Entry("", notes=[Note.of(say("This entry is damaged, and cannot be read."), is_red=True)])
