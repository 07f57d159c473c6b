"""A watcher judges a unit from outside: by the events that go in, and the values and messages that come out.

From the events and its own clock it works out what each output must be now. So an output that fails to come,
or ends early, is found in the same way as one that should not be there.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any

from panel.verify.watchers.invariants import Breach, Check, wrong_value
from state_machines.events import Event, Record

# A check, an element, and the value that the check requires of it.
Required = tuple[Check, str, str]
_AT_REST = frozenset({"off", "clear", "released"})


class Watcher:
    """All that it remembers is in `notes` and `deadlines`, so that a search can save and compare it."""

    def __init__(self, values: Mapping[str, str]) -> None:
        self.values = values
        self.now = 0
        self.notes: dict[Hashable, Any] = {}
        self.deadlines: dict[str, int] = {}

    def observe(self, now: int, event: Event | None, records: Sequence[Record]) -> Breach | None:
        """Call it after each event, and with no event at each deadline and after each timer of the unit."""
        self.now = now
        breach = self.follow(event, records)
        deadlines = self.deadlines
        while deadlines and deadlines[first := min(deadlines, key=deadlines.__getitem__)] <= now:
            del deadlines[first]
            self.expire(first)
        return breach or self.judge(records)

    def judge(self, records: Sequence[Record]) -> Breach | None:
        return self.first_wrong(self.required(records))

    def must_wait(self, deadline: str) -> bool:
        """Whether another deadline is sure to come before this one, whatever the timing."""
        return False

    def follow(self, event: Event | None, records: Sequence[Record]) -> Breach | None:
        """Brings the notes up to date. It may judge the messages, which no element keeps."""
        raise NotImplementedError

    def expire(self, deadline: str) -> None:
        raise NotImplementedError

    def required(self, records: Sequence[Record]) -> Iterator[Required]:
        """The gravest first. An element that is not fitted is passed over."""
        raise NotImplementedError

    def first_wrong(self, required: Iterator[Required]) -> Breach | None:
        for check, element, value in required:
            if (shown := self.values.get(element, value)) != value:
                return wrong_value(check, element, shown, value)
        return None

    def is_active(self, element: str) -> bool:
        """One that is not fitted is at rest."""
        return self.values.get(element, "off") not in _AT_REST

    def start(self, deadline: str, duration: int) -> None:
        self.stop(deadline)
        self.deadlines[deadline] = self.now + duration

    def stop(self, *deadlines: str) -> None:
        for name in deadlines:
            self.deadlines.pop(name, None)

    def note(self, name: Hashable, value: Hashable) -> None:
        """A false value is the same as none, so that equal states compare equal."""
        if value:
            self.notes[name] = value
        else:
            self.notes.pop(name, None)


def lit(condition: object) -> str:
    return "on" if condition else "off"
