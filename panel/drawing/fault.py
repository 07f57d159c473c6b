"""One error that validation found in a station file, and what its message speaks of."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from panel.drawing.sketch import Part, places_in
from state_machines.interlocking.options import Node
from state_machines.texts import Phrase, Text
from wiring.toml_lines import KeyPath

Table = dict[str, Any]
OF_MEANING = "value_error"  # as pydantic calls what our own checks raise


class Fault(NamedTuple):
    """It is tied to the tables themselves, because their places in the lists change."""

    tables: list[Table]  # from the whole file to the one at fault
    rest: KeyPath  # within that one
    cause: Text
    remedy: Text
    kind: str

    @property
    def key(self) -> str:
        return str(self.rest[0]) if self.rest else ""

    @property
    def entry(self) -> Part:
        return Part("", self.tables[-1], None)

    @property
    def words(self) -> list[str]:
        return blanks_of(self.cause)


def blanks_of(text: Text) -> list[str]:
    """The names and places in a message."""
    if isinstance(text, Phrase):
        return [each for each in text.blanks.values() if type(each) is str]
    return [word for part in getattr(text, "parts", ()) for word in blanks_of(part)]


def nodes_named(text: Text) -> list[Node]:
    return [places_in(word)[0] for word in blanks_of(text) if re.fullmatch(r"[0-9]+,[0-9]+", word)]


def tables_in(value: object, key: KeyPath = ()) -> Iterator[tuple[Table, KeyPath]]:
    if isinstance(value, dict):
        yield value, key
    inner = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for step, each in inner:
        yield from tables_in(each, (*key, step))
