"""One variant of an exercise, checked against its station and ready to play."""

from dataclasses import dataclass, replace

from panel.exercises.reading.conditions import VALUE, Condition, Test
from panel.office.acts import OFFICE, OfficeAct
from panel.office.line.steps import LineAct
from panel.scenario.steps import Act, Wait
from state_machines.events import Event, Set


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
    acts: tuple[Event, ...]  # any one of these does it
    reach: Condition  # or this, held for `hold`
    hold: int
    within: int | None
    before: Condition
    after: Condition
    points: int
    is_essential: bool

    @property
    def named_acts(self) -> frozenset[Event]:
        """Its acts, and those that would bring about the state that it asks for."""
        tests = (test for each in self.reach.alternatives for test in each if test.expected)
        return frozenset((*self.acts, *(act for test in tests if (act := _act_for(test)))))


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
    solution: tuple[Act | Wait | Condition, ...] | None  # a condition is waited for
    has_judges_duties: bool = False
    name_signs: bool = False
    works_order: frozenset[str] = frozenset()

    @property
    def lead_in(self) -> int:
        return sum(step.milliseconds for step in self.setup if isinstance(step, Wait))


def _act_for(test: Test) -> Event | None:
    if test.kind == VALUE:
        return Set(test.subject, test.value)
    return OfficeAct(OFFICE, "measures_issue", subject=test.subject) if test.kind == "measures" else None


def without_text(event: Event) -> Event:
    """Acts are compared in this form, so that no grade can depend on what a student wrote."""
    if isinstance(event, LineAct):
        return replace(event, message=replace(event.message, text="", time=None, passes=False))
    return replace(event, text="") if isinstance(event, OfficeAct) else event
