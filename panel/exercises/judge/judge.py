"""Watches one attempt: its duties and its mistakes. `mark` adds them up."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from math import inf
from typing import Any

from panel.exercises import reasons
from panel.exercises.editions import in_edition
from panel.exercises.judge import danger_duties, failure_duties, line_duties, overrun_duties
from panel.exercises.judge.accidents import Accidents, Hindsight
from panel.exercises.judge.acts import ACTS
from panel.exercises.judge.button_duties import Buttons
from panel.exercises.judge.caution import Caution
from panel.exercises.judge.deed import Deed
from panel.exercises.judge.facts import AttemptFacts
from panel.exercises.judge.findings import COSTS, Case, Fault, Finding, Mistake
from panel.exercises.judge.ledger import DutyRow, Ledger, Owed
from panel.exercises.judge.line_mistakes import LINE_ACTS
from panel.exercises.judge.mains_duties import Outages
from panel.exercises.judge.mark import decide_mark
from panel.exercises.judge.needless_acts import NEEDLESS
from panel.exercises.judge.own_duties import OwnDuty
from panel.exercises.judge.permissions import Permissions
from panel.exercises.judge.scene import Scene
from panel.exercises.judge.train_duties import JOURNEY, WRONG_TRACK
from panel.exercises.judge.truth import Truth
from panel.exercises.reading.script import Ban, Script, without_text
from panel.exercises.wording import description, instruction
from panel.i18n.text import Json
from panel.office.acts import OfficeAct
from panel.office.line.steps import LineAct
from panel.office.unit import Office
from state_machines.events import CutSeal, Event, Set
from state_machines.texts import joined, say
from state_machines.unit import Port

# Reports and measures that may turn out to have been merely early.
_CAUTIOUS = (
    "false-failure",
    "false-sign",
    "false-defect",
    "false-power",
    "needless-measures",
    "needless-stop",
)
_UNWARNED = ("allowed-without-", "no-order")


class Judge:
    def __init__(self, script: Script, office: Office, port: Port, hindsight: Hindsight) -> None:
        self.scene = Scene(office, port)
        self.truth = Truth(self.scene, script.works_order)
        self.facts = AttemptFacts(self.truth)
        self.own_duties = [OwnDuty(duty, self.facts, port) for duty in script.duties]
        self.findings: dict[str, Finding] = {}
        self._script = script
        self._wording = office.world.station.catalogue, office.directory
        self._ledger = Ledger(self.scene, script.duties, lambda act: instruction(act, *self._wording))
        self._buttons = Buttons(
            self.truth, frozenset(act.element for act in script.allowed if isinstance(act, Set))
        )
        self._outages = Outages(self.truth)
        self._permissions = Permissions(self.truth)
        self._accidents = Accidents(self.truth, hindsight)
        self._caution = Caution(self.findings)

    @property
    def has_seen_accident(self) -> bool:
        return self._accidents.has_ended_it

    @property
    def duties(self) -> list[OwnDuty | Owed]:
        return [*sorted(self._ledger.counted(), key=lambda each: each.arose or 0), *self.own_duties]

    @property
    def open_duties(self) -> list[OwnDuty | Owed]:
        return [*self._ledger.open, *(each for each in self.own_duties if each.is_open)]

    @property
    def is_settled(self) -> bool:
        """After an overrun, what it excuses stays open for good."""
        has_overrun = bool(self.truth.overruns.passed)
        waiting = (each for each in self._ledger.open if not (has_overrun and each.row.is_excused(each.case)))
        return all(duty.is_settled for duty in self.own_duties) and not any(waiting)

    @property
    def has_something_to_undo(self) -> bool:
        """After a repair."""
        measures = self.scene.office.measures
        deeds = self.scene.deeds
        has_gone_over = any(line.has_gone_over for line in self.truth.lines.values())
        return (
            bool(measures.since or measures.told)
            or has_gone_over
            or any(map(self.scene.is_active, deeds.pressed))
        )

    def note(self, event: Event) -> None:
        """Any act at the desk or in the office, also one that the exercise itself stages."""
        self.scene.deeds.note(event, self.scene.now)
        if isinstance(event, Set | CutSeal):
            self._buttons.touch(event.element if isinstance(event, Set) else event.button)
        if isinstance(event, Set) and (event.element, event.value) == ("vnpn.acknowledge", "pulled"):
            self.truth.overruns.note_acknowledgement()

    def witness(self, event: Event) -> None:
        """Takes the student's act just before the station does. One act gives one finding, the gravest."""
        act = without_text(event)
        is_asked_for = act in self._script.allowed or any(duty.names(act) for duty in self.own_duties)
        # The time that a message names is judged, though no duty's act has one.
        deed = Deed(
            self.truth,
            event if isinstance(event, LineAct) else act,
            self._script.has_judges_duties,
            is_asked_for,
        )
        what = description(act, *self._wording)
        spoken = self._permissions.of_act(act, what) if isinstance(act, OfficeAct) else iter(())
        finding = next(spoken, None) or self._of_the_line(deed, what) or self._first(ACTS.rows, deed)
        bans = self.bans_on(act)
        is_duty = any([duty.take(act) for duty in self.own_duties])  # noqa: C419 - every duty must see it
        if bans and not (finding and finding.kind is Fault.UNSAFE):
            self._note_ban(max(bans, key=lambda ban: ban.is_unsafe), what)
        elif (
            finding := finding
            or (None if is_duty or self._is_allowed(act) else self._first(NEEDLESS.rows, deed))
        ) and finding.id not in self.findings:
            self.findings[finding.id] = self._explained(finding)
            self._doubt(finding, deed)
        self.note(act)

    def bans_on(self, act: Event) -> list[Ban]:
        named = (ban for ban in self._script.bans if not ban.acts.isdisjoint((act, _unsigned(act))))
        return [ban for ban in named if ban.during.holds(self.facts)]

    def follow_own(self) -> None:
        known = -1
        while known != len(self.facts.happened):  # one duty done can make another arise
            known = len(self.facts.happened)
            for duty in self.own_duties:
                duty.follow()
        for ban in self._script.bans:
            if ban.reach.holds(self.facts) and ban.during.holds(self.facts):
                self._note_ban(ban, say("What you did, or left undone, led to a forbidden state."))

    def look(self, is_running: bool) -> float:
        """Once the station has settled. Returns when to look again, if nothing changes first."""
        scene = self.scene
        scene.next_wake = inf
        self.truth.follow()
        self._outages.follow()
        found = [*self._permissions.follow(), *self._accidents.follow()]
        if is_running:
            if self._script.has_judges_duties:
                self._ledger.follow(self._cases())
                found += self._wrong_tracks()
            for finding in filter(None, found):
                self.findings.setdefault(finding.id, self._explained(finding))
            self.follow_own()
            self._caution.follow(scene.now)
        return scene.next_wake

    def result(self, pass_mark: int, end: int) -> Json:
        return decide_mark(self.duties, self.findings.values(), pass_mark, end)

    def _cases(self) -> Iterator[tuple[Sequence[DutyRow[Any]], Case]]:
        yield from overrun_duties.cases(self.truth)
        yield from failure_duties.cases(self.truth, self._script.name_signs)
        yield from danger_duties.cases(self.truth)
        yield from line_duties.cases(self.truth)
        yield from self._outages.cases()
        yield from self._buttons.cases()
        yield from ((JOURNEY.rows, journey) for journey in self.truth.journeys.present.values())

    def _of_the_line(self, deed: Deed, what: str) -> Finding | None:
        if deed.subject not in self.truth.lines:
            return None
        return next(self._permissions.of_line_act(deed, what), None) or self._first(LINE_ACTS.rows, deed)

    def _wrong_tracks(self) -> Iterator[Finding | None]:
        for journey in (each for each in self.truth.journeys.present.values() if each.wrong_track):
            what = say(
                "Train {train} ran onto {section}.", train=journey.subject, section=journey.wrong_track
            )
            yield WRONG_TRACK.found_in(journey, self.scene.now, what)

    def _first(self, rows: Iterable[Mistake[Deed]], deed: Deed) -> Finding | None:
        what = description(deed.act, *self._wording)
        finding = next(filter(None, (row.found_in(deed, self.scene.now, what) for row in rows)), None)
        if finding and finding.id.startswith("false-failure") and deed.subject not in self.truth.roads:
            return replace(finding, article=reasons.ENTER.article)
        return finding

    def _explained(self, finding: Finding) -> Finding:
        """It cites this edition. An unsafe act at a failed crossing begins with what its lamps showed."""
        failure = self.truth.failures.lasting(finding.id.partition(":")[2])
        road = self.truth.roads.get(finding.id.partition(":")[2])
        if road and road.has_exclusion and not failure and finding.id.startswith(_UNWARNED):
            why, article = reasons.END_EXCLUSION
            return replace(finding, why=joined([why, finding.why]), article=article)
        letter = failure.letter if failure else ""
        finding = replace(
            finding, article=in_edition(finding.article, self.scene.directory, finding.id, letter)
        )
        is_about_it = failure and failure.road and finding.kind is Fault.UNSAFE
        return replace(finding, why=failure.explained(finding.why)) if failure and is_about_it else finding

    def _doubt(self, finding: Finding, deed: Deed) -> None:
        name = finding.id.partition(":")[0]
        row = next((each for each in (*ACTS.rows, *NEEDLESS.rows) if each.name == name), None)
        own = (
            [duty for duty in self.own_duties if duty.names(deed.act)]
            if finding.kind is Fault.NEEDLESS
            else []
        )

        def has_cause() -> bool:
            if name == "needless-call":  # only the last before the overrun was merely early
                calls = self.scene.deeds.general_calls
                shown = (each.shown for each in self.truth.overruns.all if each.shown > finding.at)
                return any(not any(finding.at < at < each for at in calls) for each in shown)
            return any(duty.was_done_ahead for duty in own) or bool(
                row and name in _CAUTIOUS and not row.holds(deed)
            )

        # With the mains off, the books tell when the third hour ends.
        self._caution.doubt(finding, has_cause, self.truth.has_had("power", deed.subject))

    def _is_allowed(self, act: Event) -> bool:
        """Cutting a seal is as much in order as using its button."""
        if not isinstance(act, CutSeal):
            return act in self._script.allowed
        arisen = (deed for each in self.own_duties if each.arose is not None for deed in each.duty.acts)
        return any(
            isinstance(deed, Set) and deed.element == act.button for deed in (*self._script.allowed, *arisen)
        )

    def _note_ban(self, ban: Ban, what: str) -> None:
        kind, cost = (Fault.UNSAFE, COSTS[Fault.UNSAFE]) if ban.is_unsafe else (Fault.FORBIDDEN, ban.points)
        self.findings.setdefault(
            ban.id, Finding(ban.id, kind, self.scene.now, what, ban.text, ban.article, cost)
        )


def _unsigned(act: Event) -> Event:
    return replace(act, sign="") if isinstance(act, OfficeAct) else act
