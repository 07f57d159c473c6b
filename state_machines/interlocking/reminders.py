"""Tags that the dispatcher hangs on buttons and switches (Z1 8.2.4.1). They lock nothing."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from state_machines.elements import OFF, ON, Element, Group, Kind, Site
from state_machines.events import Command
from state_machines.texts import say
from state_machines.unit import Port, StepError, Unit

REMINDERS, NONE = "routes.reminders", "none"
_STORED = "routes.stored.reminders"


@dataclass(frozen=True)
class Remind(Command):
    button: str
    is_hung: bool

    def as_step(self) -> str:
        return f"reminder {self.button} {ON if self.is_hung else OFF}"


def tagged(value: str) -> list[str]:
    """The buttons in a value of `routes.reminders`."""
    return [] if value == NONE else value.split(",")


class Reminders(Unit):
    needs_power = False
    group = Group(REMINDERS, "reminders", "Upamatovávací pomůcky")
    elements = (
        Element(
            REMINDERS, Kind.STATE, "upamatovávací pomůcky",
            say("The buttons and switches that carry a tag. A tag only reminds, and locks nothing."),
            "Z1 8.2.4.1", choices=(NONE,), free_text=True, role=REMINDERS,
        ),
    )  # fmt: skip

    def __init__(self, elements: Iterable[Element], lines: Iterable[str] = ()) -> None:
        """The name of each of the worked `lines` stands for its consent, or for what a train leaves by."""
        self._buttons = frozenset(
            each.id for each in elements if each.kind is Kind.BUTTON and each.site is Site.DESK
        )
        self._of_line = {
            line: button
            for line in lines
            for name in ("end", "departure", "grant", "consent")  # the last that is fitted stays
            if (button := f"{line}.{name}") in self._buttons
        }
        self.steps = {"reminder": self._parse}

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        self._tagged = self._buttons.intersection(tagged(memory.get(_STORED, NONE)))

    def handle(self, command: Command) -> None:
        if isinstance(command, Remind):
            self._tagged = (
                self._tagged | {command.button} if command.is_hung else self._tagged - {command.button}
            )

    def outputs(self) -> dict[str, str]:
        return {REMINDERS: ",".join(sorted(self._tagged)) or NONE}

    def memory(self) -> dict[str, str]:
        return {_STORED: self.outputs()[REMINDERS]}

    def _parse(self, words: Sequence[str]) -> list[Remind]:
        if len(words) != 2 or words[1].lower() not in (ON, OFF):
            raise StepError(
                say("This is no way to hang a tag."), say("Write: {form}", form="reminder BUTTON on|off")
            )
        words = [self._of_line.get(words[0], words[0]), words[1]]
        if words[0] not in self._buttons:
            nearest = get_close_matches(words[0], sorted(self._buttons), n=1, cutoff=0.3)
            raise StepError(
                say("The desk has no button or switch {name}.", name=repr(words[0][:40])),
                say("Did you mean '{name}'?", name=nearest[0])
                if nearest
                else say("The step 'show' lists them all."),
            )
        return [Remind(REMINDERS, words[0], words[1].lower() == ON)]
