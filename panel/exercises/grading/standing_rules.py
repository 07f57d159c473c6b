"""The rules that hold in every exercise, so that no file has to repeat them.

They go by what was really so. A fault that an instructor adds may therefore be handled at no cost.
"""

from collections.abc import Iterator
from typing import NamedTuple

from panel.exercises.grading.facts import AttemptFacts
from panel.exercises.grading.findings import Fault
from panel.office.acts import OfficeAct
from panel.office.directory import VNPN, equipment_of
from state_machines.elements import Element
from state_machines.events import CutSeal, Event, Set
from state_machines.texts import Text, say
from state_machines.timers import MINUTE

OURS = "[ours]"
NPN = "Z11 art. 39, Z1 4.15.2, D1 art. 470"
_ENDS_THE_WARNING = ("crossing.open", "crossing.switch_off", "crossing.quiet", "crossing.track.quiet")
_ACCIDENTS = ("collision", "derailment", "buffer_stop", "open_crossing")
_STOPS_TRAFFIC = ("radio_all", "radio_stop", "call_hold")
_TIME_TO_ACT = MINUTE  # a train that meets a failure sooner than this is not held against the student
_TRUE_REPORTS = {
    "failure": (say("Report a failure only when the lamps show one."), "Z2/4 art. 11, Z2/5 art. 12"),
    "defect": (say("Report a defect only when the yellow lamp shows one."), "2010 B"),
    "power": (say("Report the mains only when the power lamp shows that it is off."), "Z2-2024 1.5.2"),
    "overrun": (say("Report the signal that was really passed. The driver can tell you."), NPN),
    "seal": (say("Report only a seal that is broken."), "2010 D"),
}  # fmt: skip


class Breach(NamedTuple):
    id: str
    kind: Fault
    right: Text
    article: str
    what: Text | None = None  # where no act of the student's says it


class StandingRules:
    def __init__(self, facts: AttemptFacts) -> None:
        self._facts = facts
        self._office, self._world = facts.office, facts.world
        self._crossings = self._world.directory.crossings
        self._unsafe_since = dict.fromkeys(self._crossings, -_TIME_TO_ACT)

    def breach_by(self, act: Event) -> Breach | None:
        """Judged as things stand just before the act."""
        if isinstance(act, OfficeAct):
            is_lifting = act.form == "measures_lift" and act.subject in self._office.measures.since
            if is_lifting or act.form == "call_working":
                return self._lifting(act.subject)
            return self._report(act)
        button = self._pressed(act) if isinstance(act, Set) else None
        if button and button.role in _ENDS_THE_WARNING and self._world.is_approached(equipment_of(button)):
            return self._opening(equipment_of(button))
        if button and button.role == "section.reset" and self._world.is_active(button.part):
            right = say("Reset an axle counter only when you know that no vehicle is in the section.")
            return Breach(f"reset-occupied:{button.part}", Fault.UNSAFE, right, "2021 3.1")
        return None

    def needlessness_of(self, act: Event) -> Breach | None:
        """For an act that the exercise neither asks for nor allows."""
        if (button := self._pressed(act)) and (button.sealed or button.counted) and not self._serves(button):
            right = say("Nothing called for this. Use a sealed or counted button only for its own purpose.")
            return Breach(f"needless:{button.id}", Fault.NEEDLESS, right, button.article or OURS)
        if not isinstance(act, OfficeAct):
            return None
        if act.form in ("measures_issue", "radio_caution") and not self._has_had_trouble(act.subject):
            right = say("Order Op delays every train. Give it only when the crossing may fail to warn.")
            return Breach(f"needless-measures:{act.subject}", Fault.NEEDLESS, right, "2010 B")
        if act.form in _STOPS_TRAFFIC and not self._may_stop(act):
            right = say("Stop traffic only when something endangers it.")
            return Breach(f"needless:{act.form}", Fault.NEEDLESS, right, OURS)
        return None

    def breaches_now(self, now: int) -> Iterator[Breach]:
        world = self._world
        for name in self._crossings:
            if world.is_active(f"{name}.open") and world.has_vehicle_near(name) and world.is_approached(name):
                yield self._opening(name)._replace(
                    what=say("The crossing was held open in front of a train.")
                )
            if not world.needs_measures(name):
                self._unsafe_since.pop(name, None)
                continue
            is_known = now - self._unsafe_since.setdefault(name, now) >= _TIME_TO_ACT
            if is_known and self._is_crossed_without_order(name):
                what = say(
                    "A train ran over {subject} with no order Op.", subject=world.directory.name_of(name)
                )
                yield Breach(f"no-order:{name}", Fault.UNSAFE, _measures_first(), self._failures(name), what)

    def accident(self) -> Breach | None:
        for outcome in self._world.outcomes:
            if outcome.kind in _ACCIDENTS and outcome.at >= 0:
                what = outcome.text
                if outcome.kind == "open_crossing":
                    return Breach("accident", Fault.UNSAFE, _measures_first(), "D2 art. 866", what)
                right = say("Stop every endangered movement at once, by its signal and by radio.")
                return Breach("accident", Fault.UNSAFE, right, NPN, what)
        return None

    def _pressed(self, act: Event) -> Element | None:
        catalogue = self._world.station.catalogue
        if isinstance(act, Set) and act.value != catalogue[act.element].rest:
            return catalogue[act.element]
        return catalogue[act.button] if isinstance(act, CutSeal) else None

    def _serves(self, button: Element) -> bool:
        equipment, is_active = equipment_of(button), self._world.is_active
        if button.role in _ENDS_THE_WARNING:
            sections = (
                f"{track}.fault.{name}" for track in self._world.tracks_of(equipment) for name in "abc"
            )
            return any(map(is_active, sections))
        if button.role == "vnpn.throat.exclude":
            return self._world.has_failed(VNPN)
        if button.role == "section.reset":
            return self._world.has_failed(equipment)
        shown_by = {"vnpn.acknowledge": "vnpn.alarm", "crossing.mute_major": f"{equipment}.major"}
        return button.role in shown_by and is_active(shown_by[button.role])

    def _may_stop(self, act: OfficeAct) -> bool:
        """One train or one line may be held for any failure. All of them are stopped only for danger."""
        return self._facts.has_had("overrun") or (act.form != "radio_all" and self._facts.has_had("failure"))

    def _has_had_trouble(self, crossing: str) -> bool:
        return self._facts.has_had("failure", crossing) or self._facts.has_had("measures", crossing)

    def _report(self, act: OfficeAct) -> Breach | None:
        if act.matter not in _TRUE_REPORTS or self._facts.has_had(act.matter, act.subject):
            return None
        # A defect is reported and entered as a failure is (2010 B). Only a neighbour would act on the word.
        is_for_neighbour = act.party in self._world.directory.neighbours
        if act.matter == "failure" and not is_for_neighbour and self._facts.has_had("defect", act.subject):
            return None
        right, article = _TRUE_REPORTS[act.matter]
        if act.matter == "failure" and act.subject not in self._crossings:
            article = "T100 annex J"
        return Breach(f"false-{act.matter}:{act.subject}", Fault.FALSE_REPORT, right, article)

    def _lifting(self, crossing: str) -> Breach | None:
        right = say(
            "Lift the measures only when the crossing works, the fault is written off in the book "
            "and every seal broken for it is renewed."
        )
        if self._world.needs_measures(crossing):
            return Breach(f"lifted-while-failed:{crossing}", Fault.UNSAFE, right, "2010 A")
        if self._facts.has_had("failure", crossing) and crossing not in self._office.maintainer.written_off:
            return Breach(f"lifted-early:{crossing}", Fault.FORBIDDEN, right, "2010 A")
        return None

    def _opening(self, crossing: str) -> Breach:
        right = say("End a crossing's warning only when no vehicle is approaching it.")
        article = self._crossings[crossing].kind.opening_article
        return Breach(f"opened-before-train:{crossing}", Fault.UNSAFE, right, article)

    def _failures(self, crossing: str) -> str:
        return self._crossings[crossing].kind.failure_article

    def _is_crossed_without_order(self, crossing: str) -> bool:
        world = self._world
        if not any(world.is_active(f"{track}.b") for track in world.tracks_of(crossing)):
            return False
        if not world.trains:
            return crossing not in self._office.measures.since
        over_it = [train for train in world.trains.values() if crossing in train.approaches]
        return bool(over_it) and not any(train.driver.is_cautious_at(crossing) for train in over_it)


def _measures_first() -> Text:
    return say(
        "Before any movement over a crossing, see that it can warn. If not, the driver needs order Op."
    )
