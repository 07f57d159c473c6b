"""Watches one attempt: its duties, its forbidden acts and the standing rules. `mark` adds them up."""

from panel.exercises.grading.duties import DutyProgress
from panel.exercises.grading.facts import AttemptFacts
from panel.exercises.grading.findings import Fault, Finding
from panel.exercises.grading.mark import COSTS, decide_mark
from panel.exercises.grading.standing_rules import Breach, StandingRules
from panel.exercises.reading.script import Ban, Script, without_text
from panel.exercises.wording import description
from panel.i18n.text import Json
from state_machines.events import CutSeal, Event, Set
from state_machines.texts import say
from state_machines.unit import Port


class Examiner:
    def __init__(self, script: Script, facts: AttemptFacts, port: Port) -> None:
        self.duties = [DutyProgress(duty, facts, port) for duty in script.duties]
        self.findings: dict[str, Finding] = {}
        self._script = script
        self._facts = facts
        self._port = port
        self._rules = StandingRules(facts)

    @property
    def has_seen_accident(self) -> bool:
        return "accident" in self.findings

    def witness(self, event: Event) -> None:
        """Takes a dispatcher's act just before the station does. One act gives one finding, the gravest."""
        act = without_text(event)
        breach = self._rules.breach_by(act)
        bans = [ban for ban in self._script.bans if act in ban.acts and ban.during.holds(self._facts)]
        is_duty = any([duty.take(act) for duty in self.duties])  # noqa: C419 - every duty must see it
        if bans and not (breach and breach.kind is Fault.UNSAFE):
            self._note_ban(max(bans, key=lambda ban: ban.is_unsafe), self._quoted(act))
        elif breach := breach or (
            None if is_duty or self._is_allowed(act) else self._rules.needlessness_of(act)
        ):
            self._note(breach, self._quoted(act))

    def follow(self) -> None:
        for duty in self.duties:
            duty.follow()
        for ban in self._script.bans:
            if ban.reach.holds(self._facts) and ban.during.holds(self._facts):
                self._note_ban(ban, say("What you did, or left undone, led to a forbidden state."))
        for breach in (*self._rules.breaches_now(self._port.now), self._rules.accident()):
            if breach and breach.what:
                self._note(breach, breach.what)

    def result(self, pass_mark: int, end: int) -> Json:
        return decide_mark(self.duties, self.findings.values(), pass_mark, end)

    def _is_allowed(self, act: Event) -> bool:
        """Cutting a seal is as much in order as using its button."""
        if not isinstance(act, CutSeal):
            return act in self._script.allowed
        arisen = (deed for each in self.duties if each.arose is not None for deed in each.duty.acts)
        return any(
            isinstance(deed, Set) and deed.element == act.button for deed in (*self._script.allowed, *arisen)
        )

    def _quoted(self, act: Event) -> str:
        world = self._facts.world
        return description(act, world.station.catalogue, world.directory)

    def _note(self, breach: Breach, what: str) -> None:
        cost = COSTS[breach.kind]
        finding = Finding(breach.id, breach.kind, self._port.now, what, breach.right, breach.article, cost)
        self.findings.setdefault(finding.id, finding)

    def _note_ban(self, ban: Ban, what: str) -> None:
        kind, cost = (Fault.UNSAFE, COSTS[Fault.UNSAFE]) if ban.is_unsafe else (Fault.FORBIDDEN, ban.points)
        self.findings.setdefault(
            ban.id, Finding(ban.id, kind, self._port.now, what, ban.text, ban.article, cost)
        )
