"""The train register as a table, the same on screen and on paper (D1 annex C.3)."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from panel.i18n.language import translate
from panel.i18n.text import Json
from panel.office.forms import TEXT_LIMIT
from panel.office.line.register import KEY, LEFT_NEIGHBOUR, UNCONFIRMED, Entry, Register
from state_machines.texts import say

NOTES = 17


class _Heading(NamedTuple):
    columns: tuple[int, ...]
    width: float  # of each column, in hundredths of the page
    title: str
    upper: str = ""
    lower: str = ""


_HEADINGS = (
    _Heading((1,), 6, say("Train"), say("Category"), say("Number")),
    _Heading((2,), 6, say("Acceptance"), say("Given"), say("Obtained")),
    _Heading((3,), 7, say("Predicted departure from station"), say("Neighbour's"), say("Our own")),
    _Heading((UNCONFIRMED,), 6, say("Did not confirm")),
    _Heading((5,), 5, say("PMD allowed until")),
    _Heading((LEFT_NEIGHBOUR,), 6, say("Left the neighbour")),
    _Heading((7,), 5.5, "", say("To track"), say("From track")),
    _Heading((8, 9), 3, say("Conflicting shunting stopped")),
    _Heading((10, 11, 12), 2.5, say("Route set and clear")),
    _Heading((13,), 5.5, "", say("Arrival"), say("Departure")),
    _Heading((14,), 3.5, "+ −"),
    _Heading((15,), 5.5, say("Length of train, metres")),
    _Heading((16,), 6, say("Odhláška"), say("Reported by us"), say("Reported to us")),
    _Heading((NOTES,), 24.5, say("Remarks")),
)


def describe_register(language: str) -> Json:
    """A group among the office's forms."""
    title = translate(say("Train register"), language)
    return {
        "id": "register",
        "title": title,
        "forms": [],
        "headings": headings(language),
        "max_length": TEXT_LIMIT,
    }


def headings(language: str) -> list[Json]:
    return [
        each._asdict() | {key: translate(getattr(each, key), language) for key in ("title", "upper", "lower")}
        for each in _HEADINGS
    ]


def rows(entries: Sequence[Entry], language: str) -> list[Json]:
    """Each half is the cells of columns 1 to 16. The lower has None under a cell that is not split."""
    return [_row(entry, language) for entry in entries]


def stored_register(memory: Mapping[str, str]) -> Register | None:
    """None for a station that has never worked a line."""
    is_kept = any(
        key.startswith(KEY) or (key.startswith("office.line.") and key.endswith("dealings")) for key in memory
    )
    return Register(memory) if is_kept else None


def _row(entry: Entry, language: str) -> Json:
    kind, number = entry.kind_and_number
    columns = range(2, NOTES)
    whole = (UNCONFIRMED, LEFT_NEIGHBOUR)
    return {
        "train": entry.train,
        "upper": [kind, *(entry.upper.get(each, "") for each in columns)],
        "lower": [number, *(None if each in whole else entry.lower.get(each, "") for each in columns)],
        "notes": [{"text": translate(note.text, language), "is_red": note.is_red} for note in entry.notes],
        "is_struck": entry.is_struck,
    }
