"""The step by which a shift begins with something agreed on a line. A class writes it into an exercise."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from panel.office.acts import as_word
from panel.office.line.dealings import is_readable
from panel.office.line.steps import LINES
from state_machines.events import Command, Event
from state_machines.texts import say
from state_machines.unit import StepError


@dataclass(frozen=True)
class Inherit(Command):
    line: str
    dealings: str  # as they are stored

    def as_step(self) -> str:
        return f"inherit {self.line} {as_word(self.dealings)}"


def parse_inherit(worked: Collection[str], words: Sequence[str]) -> list[Event]:
    if len(words) != 2 or words[0] not in worked or not is_readable(words[1]):
        raise StepError(
            say("The words of this step do not fit."), say("Leave such a line as it was recorded.")
        )
    return [Inherit(LINES, *words)]
