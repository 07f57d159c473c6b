"""What the model dispatcher remembers of the lamps, the answers and his own acts."""

from datetime import datetime
from math import inf

from panel.exercises.model.advice import Advice
from panel.exercises.reasons import Reason
from panel.exercises.wording import instruction
from panel.office.acts import OFFICE, OfficeAct
from panel.office.calendar import SIMULATED_START, simulated_calendar
from panel.office.directory import Directory, equipment_of
from panel.office.forms import FORMS
from panel.office.line.steps import NOTE, NOTED_COUNTERS, LineAct
from panel.office.message import minute_of
from panel.office.switchboard import Gist
from panel.scenario.steps import as_step
from state_machines.buttons import count_id
from state_machines.elements import Catalogue, Site
from state_machines.events import Set

_SECONDS = {"radio": 5, "telephone": 7, "measures": 5, "fault_book": 10, "log": 8, "handover": 10}
_SECONDS_FOR_A_BUTTON = 3


class Desk:
    def __init__(self, catalogue: Catalogue, directory: Directory, start: datetime = SIMULATED_START) -> None:
        """`start` is what the office's clock shows at time 0."""
        self._start = start
        self.catalogue, self.directory = catalogue, directory
        self.now = 0
        self.values = {each.id: each.rest for each in catalogue.values() if each.site is Site.DESK}
        self.measures: set[str] = set()
        self.told: set[str] = set()  # the crossings for which the neighbour gives order Op
        self.held: set[str] = set()  # neighbours
        self.recorded: dict[str, str] = {}  # each counter's reading in the books
        self.lit: set[str] = set()  # every element that is away from its rest
        self._changed: dict[str, int] = {}
        self._lit_at: dict[str, int] = {}
        self._moved: dict[tuple[str, str], int] = {}
        self._acts: dict[tuple[str, str, str], int] = {}
        self._signs: dict[tuple[str, str], int] = {}
        self._answers: dict[tuple[str, str], int] = {}

    @property
    def minute(self) -> int:
        return minute_of(simulated_calendar(self.now, self._start))

    def second_at(self, moment: int) -> int:
        return simulated_calendar(moment, self._start).second

    def note_line_act(self, act: LineAct) -> None:
        self._acts[act.message.kind, act.message.train, ""] = self.now
        if act.message.kind == NOTE:
            noted = (each for each in self.directory.guarded.values() if each.role in NOTED_COUNTERS)
            self.recorded |= {each.id: self.values[count_id(each.id)] for each in noted}

    def show(self, name: str, value: str) -> None:
        if not self.is_lit(name):
            self._lit_at[name] = self.now
        self.values[name], self._changed[name] = value, self.now
        self._moved[name, value] = self.now
        (self.lit.discard if value == self.catalogue[name].rest else self.lit.add)(name)

    def forget(self, train: str) -> None:
        """A timetable brings its name again, on another train."""
        self._answers = {key: at for key, at in self._answers.items() if train not in key[1:]}
        self._acts = {key: at for key, at in self._acts.items() if train not in key[1:]}

    def hear(self, gist: Gist) -> None:
        self._answers[gist.kind, gist.subject] = self.now

    def note(self, act: OfficeAct) -> None:
        directory = self.directory
        self._acts[act.form, act.subject, act.party] = self._signs[act.subject, act.sign] = self.now
        is_beyond = (
            act.subject in directory.crossings and directory.neighbour_beyond(act.subject) == act.party
        )
        changes = {
            "measures_issue": (self.measures.add, act.subject),
            "measures_lift": (self.measures.discard, act.subject),
            "call_hold": (self.held.add, act.party),
            "call_resume": (self.held.discard, act.party),
            **({"call_overrun": (self.held.add, act.party)} if act.party in directory.neighbours else {}),
            **({"call_failure": (self.told.add, act.subject)} if is_beyond else {}),
            **({"call_working": (self.told.discard, act.subject)} if is_beyond else {}),
        }
        if act.form in changes:
            change, name = changes[act.form]
            change(name)
        for button in (each for each in directory.guarded.values() if each.counted):
            is_entered = act.form.startswith("book") and equipment_of(button) == act.subject
            if is_entered or act.form == "handover" or (act.form, act.subject) == ("log_counter", button.id):
                self.recorded[button.id] = self.values[count_id(button.id)]

    def is_lit(self, name: str) -> bool:
        """Or pushed, ringing or broken. What is not fitted is dark."""
        return name in self.lit

    def changed_at(self, name: str) -> float:
        return self._changed.get(name, -inf)

    def moved_at(self, button: str, position: str) -> float:
        return self._moved.get((button, position), -inf)

    def lit_at(self, name: str) -> float:
        """When it last lit, whether or not it still is."""
        return self._lit_at.get(name, -inf)

    def lit_for(self, name: str) -> float:
        return self.now - self.lit_at(name) if self.is_lit(name) else 0

    def is_ordered_by_neighbour(self, crossing: str) -> bool:
        has_signal = self.directory.crossings[crossing].driver_signal
        return crossing in self.told and (crossing in self.measures or not has_signal)

    def did(self, form: str, subject: str = "", party: str = "") -> float:
        return self._acts.get((form, subject, party), -inf)

    def named(self, crossing: str, letter: str) -> float:
        return self._signs.get((crossing, letter), -inf)

    def heard(self, kind: str, subject: str) -> float:
        return self._answers.get((kind, subject), -inf)

    def speak(self, reason: Reason, form: str, subject: str = "", party: str = "", sign: str = "") -> Advice:
        act = OfficeAct(OFFICE, form, party, subject, sign=sign)
        return Advice((act.as_step(),), act.instruction(self.directory), *reason, _SECONDS[FORMS[form].group])

    def move(
        self, reason: Reason, button: str, position: str, seconds: int = _SECONDS_FOR_A_BUTTON
    ) -> Advice:
        act = Set(button, position)
        what = instruction(act, self.catalogue, self.directory)
        return Advice((as_step(act, self.catalogue),), what, *reason, seconds)

    def work(self, reason: Reason, button: str, position: str) -> Advice:
        """Lets go again of a button that springs back."""
        action = self.catalogue[button].action
        return (self.tap if action and action.is_momentary else self.move)(reason, button, position)

    def tap(self, reason: Reason, button: str, position: str) -> Advice:
        advice = self.move(reason, button, position)
        return advice._replace(steps=(*advice.steps, f"release {button}"))
