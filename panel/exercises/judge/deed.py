"""One act of the student, as things stand just before it."""

from dataclasses import dataclass
from functools import cached_property

from panel.exercises.judge.roads import QUIET_ROLES, Road
from panel.exercises.judge.truth import Truth
from panel.office.acts import OfficeAct
from panel.office.directory import equipment_of
from panel.office.line.steps import LineAct
from panel.office.message import Message
from state_machines.elements import Element
from state_machines.events import CutSeal, Event, Set
from state_machines.timers import SECOND, milliseconds

ENDS_THE_WARNING = ("crossing.open", "crossing.switch_off", *QUIET_ROLES)
_NO_ACT = OfficeAct("", "")
_NO_MESSAGE = Message("")
_HELD_FOR = 30 * SECOND


@dataclass
class Deed:
    truth: Truth
    act: Event
    has_judges_duties: bool
    is_asked_for: bool = False  # or allowed, by the exercise

    @cached_property
    def spoken(self) -> OfficeAct:
        return self.act if isinstance(self.act, OfficeAct) else _NO_ACT

    @cached_property
    def said(self) -> Message:
        return self.act.message if isinstance(self.act, LineAct) else _NO_MESSAGE

    @cached_property
    def button(self) -> Element | None:
        """That it presses, or whose seal it cuts."""
        act, catalogue = self.act, self.truth.scene.world.station.catalogue
        if isinstance(act, Set) and act.value != catalogue[act.element].rest:
            return catalogue[act.element]
        return catalogue[act.button] if isinstance(act, CutSeal) else None

    @property
    def subject(self) -> str:
        if isinstance(self.act, LineAct):
            return self.act.line
        return equipment_of(self.button) if self.button else self.spoken.subject

    @property
    def road(self) -> Road:
        return self.truth.roads[self.subject]

    def presses(self, *roles: str) -> bool:
        return isinstance(self.act, Set) and self.button is not None and self.button.role in roles

    @property
    def ends_the_warning(self) -> bool:
        is_release = self.presses("crossing.track.release") and self.road.options.release_sections
        is_button = self.presses(*ENDS_THE_WARNING) and not self._is_tx_too_soon
        return is_button or is_release or self.spoken.form == "consent_open"

    @property
    def _is_tx_too_soon(self) -> bool:
        """It then does nothing, even if it is held for a while."""
        if not self.presses("crossing.switch_off") or self.road.is_fitted("open"):
            return False
        since, now = self.road.warning_since, self.truth.scene.now
        return since is None or now + _HELD_FOR < since + milliseconds(self.road.options.switch_off_delay)

    @property
    def is_lifting(self) -> bool:
        is_in_force = self.subject in self.truth.scene.office.measures.since
        return self.spoken.form == "call_working" or (self.spoken.form == "measures_lift" and is_in_force)
