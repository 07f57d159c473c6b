"""Follows one duty from the moment it arises. Only its own `after` asks for any order of work."""

from panel.exercises.grading.facts import AttemptFacts
from panel.exercises.grading.findings import Fault, Finding
from panel.exercises.reading.script import Duty
from panel.i18n.text import Json, in_both
from state_machines.events import Event
from state_machines.texts import Text, say
from state_machines.timers import SECOND
from state_machines.unit import Port

DONE, NOT_REACHED = "done", "not_reached"


class DutyProgress:
    def __init__(self, duty: Duty, facts: AttemptFacts, port: Port) -> None:
        self.duty = duty
        self.arose: int | None = None
        self.done: int | None = None
        self.verdict: str = NOT_REACHED
        self._facts = facts
        self._port = port
        self._was_in_vain = False  # its `before` came first
        self._held_since: int | None = None
        self._longest_held = 0
        self._timer = port.timer(lambda: None)  # wakes the director when a state has been held long enough

    @property
    def is_open(self) -> bool:
        return self.arose is not None and self.done is None

    @property
    def is_settled(self) -> bool:
        return self.done is not None or self._was_in_vain

    @property
    def deadline(self) -> int | None:
        return None if self.arose is None or self.duty.within is None else self.arose + self.duty.within

    @property
    def earned(self) -> float:
        """Past its deadline a duty still does some good. Past its `before` it does none."""
        if self.verdict == Fault.LATE and not self._was_in_vain:
            return self.duty.points / 2
        return self.duty.points if self.verdict == DONE else 0

    def follow(self) -> None:
        duty = self.duty
        if self.arose is None and duty.when.holds(self._facts):
            self.arose, self.verdict = self._port.now, Fault.MISSED
        if self.is_open:
            self._follow_state()
        if self.is_open:
            self._was_in_vain |= duty.before.holds(self._facts)

    def take(self, act: Event) -> bool:
        """Whether the act is this duty's. One made before the duty has arisen is only a guess."""
        if self.arose is None or act not in self.duty.acts:
            return False
        if self.is_open:
            self._complete(self._port.now)
        return True

    def finding(self, end: int) -> Finding | None:
        if self.verdict in (DONE, NOT_REACHED):
            return None
        at = end if self.done is None else self.done
        return Finding(
            self.duty.id, Fault(self.verdict), at, self._what(), self.duty.text, self.duty.article, 0
        )

    def as_json(self) -> Json:
        duty = self.duty
        return {
            "id": duty.id,
            "text": in_both(duty.text),
            "article": duty.article,
            "verdict": str(self.verdict),
            "essential": duty.is_essential,
            "points": duty.points,
            "earned": self.earned,
            "arose": self.arose,
            "done": self.done,
            "reaction": None if self.done is None or self.arose is None else self.done - self.arose,
            "deadline": self.deadline,
        }

    def _follow_state(self) -> None:
        now, holds = self._port.now, self.duty.reach.holds(self._facts)
        if holds and self._held_since is None:
            self._held_since = now
            self._timer.start(self.duty.hold)
        if self._held_since is None:
            return
        self._longest_held = max(self._longest_held, now - self._held_since)
        if self._longest_held >= self.duty.hold:
            self._complete(self._held_since)
        elif not holds:
            self._held_since = None

    def _complete(self, at: int) -> None:
        self.done = at
        if not self.duty.after.holds(self._facts):
            self.verdict = Fault.EARLY
        elif self._was_in_vain or (self.deadline is not None and at > self.deadline):
            self.verdict = Fault.LATE
        else:
            self.verdict = DONE
        self._facts.happened.add(self.duty.id)

    def _what(self) -> Text:
        if self.verdict == Fault.EARLY:
            return say("Something else had to come first.")
        if self.done is not None and self._was_in_vain:
            return say("Done only after the moment for it had passed.")
        if self.done is not None and self.deadline is not None:
            return say(
                "Done {seconds} s after its deadline.", seconds=-((self.deadline - self.done) // SECOND)
            )
        if self._longest_held:
            return say("It lasted only {seconds} s.", seconds=self._longest_held // SECOND)
        return say("Not done.")
