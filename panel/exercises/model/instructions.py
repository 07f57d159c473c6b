"""An exercise's own duties and forbidden acts. For the model dispatcher they stand for its briefing."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from panel.exercises.model.advice import Advice, Advices
from panel.exercises.model.desk import Desk
from panel.exercises.reading.conditions import VALUE
from panel.exercises.reading.script import Duty
from panel.office.acts import OfficeAct
from panel.office.line.steps import NOTE, LineAct
from panel.office.message import TELL
from panel.scenario.steps import as_step
from state_machines.elements import Element, Kind, Site
from state_machines.events import Event, Set
from state_machines.texts import say
from state_machines.timers import SECOND

_SECONDS, _TRY_AGAIN = 8, 30 * SECOND
_OWN_WORDS = {"handover": "Střídající výpravčí", "log_note": "Bez závad."}
# He does these only by the rules, whoever asks.
_BY_THE_RULES = (
    "crossing.open",
    "crossing.switch_off",
    "crossing.track.release",
    "signal.calling_on",
    "section.reset",
    "point.emergency",
    "line.block_reset",
    "line.clear_back",
)


class Instructions(NamedTuple):
    due: Sequence[Duty]  # those that a student in practice sees as hints
    is_barred: Callable[[Event], bool]  # forbidden, or not to be done yet

    @property
    def wanted_in(self) -> dict[str, str]:
        tests = (test for duty in self.due for each in duty.reach.alternatives[:1] for test in each)
        return {test.subject: test.value for test in tests if test.kind == "in" and test.expected}

    def following(self, desk: Desk) -> Advices:
        for duty in self.due:
            if steps := next(_ways_to_do(duty, desk), None):
                yield Advice(steps, duty.text, say("The exercise asks for it."), duty.article, _SECONDS)


def _ways_to_do(duty: Duty, desk: Desk) -> Iterator[tuple[str, ...]]:
    catalogue = desk.catalogue
    tests = (
        test for each in duty.reach.alternatives[:1] for test in each if test.expected and test.kind == VALUE
    )
    states = [Set(test.subject, test.value) for test in tests]
    for act in (*duty.acts[:1], *states):
        if isinstance(act, LineAct):
            # What lets a train go, he says only by the rules.
            if act.message.kind.startswith("ask_") or act.message.kind in (NOTE, TELL):
                yield (replace(act, message=replace(act.message, text=_OWN_WORDS["log_note"])).as_step(),)
        elif isinstance(act, OfficeAct):
            yield (replace(act, text=_OWN_WORDS.get(act.form, "")).as_step(),)
        elif not isinstance(act, Set):
            yield (as_step(act, catalogue),)
        elif ends := _route_for(act, desk):
            if desk.changed_at(ends[0]) < desk.now - _TRY_AGAIN:
                yield tuple(f"tap {button}" for button in ends)
        elif catalogue[act.element].role == "local_box.take_back":
            offer = f"{catalogue[act.element].part}.offer"
            yield f"push {act.element}", f"pull {offer}", f"release {offer}", f"release {act.element}"
        elif _is_plain_button(element := catalogue[act.element]) and desk.values[element.id] != act.value:
            springs_back = bool(element.action and element.action.is_momentary) and act.value != element.rest
            yield as_step(act, catalogue), *([f"release {element.id}"] if springs_back else [])


def _route_for(state: Set, desk: Desk) -> tuple[str, ...] | None:
    """The buttons that would bring it about, if no others could."""
    if not (plan := desk.directory.plan):
        return None
    ends = {
        tuple(plan.buttons.presses(route))
        for route in plan.routes
        if state == Set(route.id, "locked")
        or (route.kind == "train" and state == Set(f"{route.shown_by.id}.aspect", "proceed"))
    }
    return ends.pop() if len(ends) == 1 else None


def _is_plain_button(element: Element) -> bool:
    return element.kind is Kind.BUTTON and element.site is Site.DESK and element.role not in _BY_THE_RULES
