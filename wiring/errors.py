"""Errors that a user can put right. Each says where, what and how; none shows a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches

from state_machines.texts import NO_TEXT, Text, joined, say


class UserError(Exception):
    exit_status = 2

    def __init__(self, place: str, cause: Text, remedy: Text) -> None:
        self.text = joined([place, ": ", cause, " ", remedy], "")
        super().__init__(str(self.text))
        self.place = place
        self.cause = cause
        self.remedy = remedy


class BadInputError(UserError):
    pass


class UnavailableError(UserError):
    """Hardware, storage or a port cannot be had."""

    exit_status = 3


def suggest(word: str, known: Iterable[str], otherwise: Text = NO_TEXT) -> Text:
    """A remedy for a misspelt `word`: the nearest known one, else `otherwise`, else the choices."""
    by_folded = {name.casefold(): name for name in known}
    if nearest := get_close_matches(word.casefold()[:80], by_folded, n=1):
        return say("Did you mean '{name}'?", name=by_folded[nearest[0]])
    names = list(by_folded.values())
    if otherwise:
        return otherwise
    if not names:
        return say("There is none to choose from here.")
    return say("Use one of: {names}.", names=", ".join(names[:20]) + (", ..." if len(names) > 20 else ""))


def quoted(value: object) -> str:
    """A user's value, safe to print in a message: short, and with control characters escaped."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
