"""One variant of an exercise, checked against its station and ready to play."""

from dataclasses import dataclass, replace

from panel.exercises.reading.conditions import Condition
from panel.office.acts import OfficeAct
from panel.scenario.steps import Act, Wait
from state_machines.events import Event


@dataclass(frozen=True)
class StagedEvent:
    id: str | None
    when: Condition
    delay: tuple[int, int]  # the seed chooses between the two
    events: tuple[Event, ...]


@dataclass(frozen=True)
class Duty:
    id: str
    text: str
    article: str
    when: Condition
    acts: frozenset[Event]  # any one of these does it
    reach: Condition  # or this, held for `hold`
    hold: int
    within: int | None
    before: Condition
    after: Condition
    points: int
    is_essential: bool


@dataclass(frozen=True)
class Ban:
    id: str
    text: str
    article: str
    acts: frozenset[Event]
    reach: Condition
    during: Condition
    is_unsafe: bool
    points: int


@dataclass(frozen=True)
class Script:
    briefing: str
    setup: tuple[Act | Wait, ...]
    events: tuple[StagedEvent, ...]
    duties: tuple[Duty, ...]
    bans: tuple[Ban, ...]
    allowed: frozenset[Event]
    solution: tuple[Act | Wait | Condition, ...]  # a condition is waited for

    @property
    def lead_in(self) -> int:
        return sum(step.milliseconds for step in self.setup if isinstance(step, Wait))


def without_text(event: Event) -> Event:
    """Acts are compared in this form, so that no grade can depend on what a student wrote."""
    return replace(event, text="") if isinstance(event, OfficeAct) else event
