"""A railway rule is a row: its name, its article and its condition. A table says how its rows combine.

The same rows give the logic, the reason for a refusal, and the manual's tables (`make docs`). An article is
that of a source, or `OURS` where the sources are silent.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

from state_machines.elements import Element
from state_machines.names import Named, UnknownNameError
from state_machines.texts import NO_TEXT, Phrase, Text, citation, say

Subject = TypeVar("Subject", contravariant=True)  # what the rows look at: a crossing, a route, a point


@dataclass(eq=False)
class Row:
    name: str
    article: str
    condition: Text  # in words

    def cited(self, message: Text) -> Text:
        return say(
            "{message} (rule {name}, {article})",
            message=message,
            name=self.name,
            article=citation(self.article),
        )


@dataclass(eq=False)
class Rule(Row, Generic[Subject]):
    holds: Callable[[Subject], bool]
    result: str = ""  # in a table that decides something
    reason: Phrase | None = None  # for the journal, when this row is why

    def why(self, **blanks: object) -> Text:
        return self.reason.filled(**blanks) if self.reason else NO_TEXT


def always(subject: object) -> bool:
    return True


AnyRow = TypeVar("AnyRow", bound=Row, covariant=True)


class Table(Generic[AnyRow]):
    """Rows that each stand alone. `title` is the sentence that leads into them."""

    def __init__(self, title: Text, *rows: AnyRow) -> None:
        self.title = title
        self.rows = rows
        if len({row.name for row in rows}) < len(rows):
            raise ValueError(f"two rows have one name in the table '{title}'")


class AllOf(Table[Rule[Subject]]):
    def failing(self, subject: Subject) -> Rule[Subject] | None:
        """The first row that fails."""
        for rule in self.rows:
            if not rule.holds(subject):
                return rule
        return None

    def holds(self, subject: Subject) -> bool:
        return self.failing(subject) is None


class AnyOf(Table[Rule[Subject]]):
    def first(self, subject: Subject) -> Rule[Subject] | None:
        for rule in self.rows:
            if rule.holds(subject):
                return rule
        return None

    def holds(self, subject: Subject) -> bool:
        return self.first(subject) is not None


class FirstOf(Table[Rule[Subject]]):
    """The first row that holds gives the result, and the last row always holds."""

    def __init__(self, title: Text, results: Mapping[str, Text], *rows: Rule[Subject]) -> None:
        super().__init__(title, *rows)
        self.results = Named(f"The table '{title}' has no result", dict(results))
        for row in rows:
            self.results[row.result]
        if rows[-1].holds is not always:
            raise ValueError(f"the last row of the table '{title}' must always hold")

    def deciding(self, subject: Subject) -> Rule[Subject]:
        for rule in self.rows:
            if rule.holds(subject):
                break
        return rule


class Shows(Rule[Subject]):
    """A row that gives a lamp, a bell or a contact its value."""

    def __init__(
        self,
        element: Element,
        value: str,
        name: str,
        article: str,
        condition: Text,
        holds: Callable[[Subject], bool],
    ) -> None:
        if value not in element.values:
            raise UnknownNameError(f"{element.id} cannot show {value!r}.")
        super().__init__(name, article, condition, holds, value)
        self.element = element


class Indications(Table[Shows[Subject]]):
    """For each element, the first of its rows that holds gives its value. With none, it is off."""

    def __init__(self, title: Text, *rows: Shows[Subject]) -> None:
        super().__init__(title, *rows)
        self._rows_of: dict[str, list[Shows[Subject]]] = {}
        for row in rows:
            self._rows_of.setdefault(row.element.id, []).append(row)

    def lights(self, name: str) -> bool:
        return name in self._rows_of

    def fitted(self, names: Iterable[str]) -> "Indications[Subject]":
        """Only the rows of these elements."""
        kept = set(names)
        return Indications(self.title, *(row for row in self.rows if row.element.id in kept))

    def values(self, subject: Subject, prefix: str = "") -> dict[str, str]:
        shown = {}
        for name, rows in self._rows_of.items():
            for row in rows:
                if row.holds(subject):
                    shown[prefix + name] = row.result
                    break
            else:
                shown[prefix + name] = row.element.rest
        return shown
