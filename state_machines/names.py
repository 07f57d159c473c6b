"""A misspelt name in our own code must raise. Read as false, it would pass for "clear" or "healthy"."""

from typing import Generic, NoReturn, TypeVar

Value = TypeVar("Value")


class UnknownNameError(KeyError):
    def __str__(self) -> str:
        return str(self.args[0])


class Named(dict[str, Value], Generic[Value]):
    """A dictionary that says what it lacks, such as "The station has no element"."""

    def __init__(self, complaint: str, entries: dict[str, Value]) -> None:
        super().__init__(entries)
        self._complaint = complaint

    def __missing__(self, name: str) -> NoReturn:
        raise UnknownNameError(f"{self._complaint} {name!r}.")


class Changed(set[str]):
    """The elements that have woken a unit. One that the unit does not watch could never be among them."""

    __slots__ = ("watched",)
    watched: frozenset[str]

    def __contains__(self, element_id: object) -> bool:
        if element_id not in self.watched:
            raise UnknownNameError(f"The unit does not watch {element_id!r}.")
        return set.__contains__(self, element_id)
