"""The unit that stages an exercise's events, has it graded and ends it."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from functools import partial
from random import Random

from panel.exercises.grading.examiner import Examiner
from panel.exercises.grading.facts import AttemptFacts
from panel.exercises.reading.library import Exercise
from panel.exercises.reading.script import StagedEvent
from panel.office.acts import DispatchersCommand
from panel.office.unit import REVISION, Office
from state_machines.elements import Group
from state_machines.events import Command, Event
from state_machines.texts import say
from state_machines.timers import SECOND, Timer
from state_machines.unit import Port, StepError, Unit

EXERCISE = "exercise"
_QUIET = 30 * SECOND  # after the last duty: time enough to undo good work, as there is on a real shift


@dataclass(frozen=True)
class Begin(Command):
    """The lead-in is over, and the student takes the desk."""


@dataclass(frozen=True)
class _Staged(Command):
    event_id: str


@dataclass(frozen=True)
class Finish(DispatchersCommand):
    def as_step(self) -> str:
        return "finish"


class Director(Unit):
    """It is the station's last unit, so it sees each moment after the equipment has settled."""

    needs_power = False

    def __init__(self, exercise: Exercise, seed: int, office: Office) -> None:
        self.script = exercise.scripts[seed % len(exercise.scripts)]
        self.group = Group(EXERCISE, "exercise", "Cvičení")
        self.watches = (*exercise.catalogue, REVISION)
        self.steps = {"finish": _parse_finish, "exercise": self._parse_heading}
        self.has_begun = False
        self.ending: str | None = None
        self.ended_at = 0
        self._heading = [exercise.id, str(seed)]
        self._limit = exercise.file.limit
        self._office = office
        self._delays = _delays(self.script.events, seed)

    @property
    def is_running(self) -> bool:
        return self.has_begun and not self.ending

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        self.facts = AttemptFacts(self._office)
        self.examiner = Examiner(self.script, self.facts, port)
        self._unarmed = dict(enumerate(self.script.events))
        self._armed: list[Timer] = []
        self._deadline = port.timer(partial(self.end, "limit"))
        self._quiet = port.timer(partial(self.end, "complete"))

    def witness(self, act: Event) -> None:
        self._quiet.cancel()
        self.examiner.witness(act)

    def handle(self, command: Command) -> None:
        if isinstance(command, Begin):
            self.has_begun = True
            self._deadline.start(self._limit)
        elif isinstance(command, _Staged):
            self.facts.happened.add(command.event_id)
        elif isinstance(command, Finish):
            self.end("finish")

    def react(self, changed: Set[str]) -> None:
        if not self.is_running:
            return
        self.facts.follow()
        known = -1
        while known != len(self.facts.happened):  # one duty done can make another arise
            known = len(self.facts.happened)
            self.examiner.follow()
        for number, event in list(self._unarmed.items()):
            if event.when.holds(self.facts):
                self._armed.append(self.port.timer(partial(self._stage, self._unarmed.pop(number))))
                self._armed[-1].start(self._delays[number])
        if self.examiner.has_seen_accident:
            self.end("accident")
        elif not self._is_complete():
            self._quiet.cancel()
        elif self._quiet.due is None:
            self._quiet.start(_QUIET)

    def end(self, ending: str) -> None:
        if self.is_running:
            self.ending, self.ended_at = ending, self.port.now
            for timer in (self._deadline, self._quiet, *self._armed):
                timer.cancel()
            self.port.report(EXERCISE, say("The exercise has ended."))

    def _stage(self, staged: StagedEvent) -> None:
        for event in staged.events:
            self.port.send(event)
        if staged.id:
            # Behind its own steps, so that whatever waits for this event finds them done.
            self.port.send(_Staged(EXERCISE, staged.id))

    def _is_complete(self) -> bool:
        return (
            all(duty.is_settled for duty in self.examiner.duties)
            and all(timer.due is None for timer in self._armed)
            and not any(train.is_moving for train in self.facts.world.trains.values())
        )

    def _parse_heading(self, words: Sequence[str]) -> list[Event]:
        if list(words) != self._heading:
            raise StepError(
                say(
                    "This is not exercise '{exercise}' with seed {seed}.",
                    exercise=self._heading[0],
                    seed=self._heading[1],
                ),
                say("Grade it as the attempt that this line names, or remove the line."),
            )
        return []


def _parse_finish(words: Sequence[str]) -> list[Event]:
    if words:
        raise StepError(say("'finish' has too many words."), say("Write: finish"))
    return [Finish(EXERCISE)]


def _delays(events: Sequence[StagedEvent], seed: int) -> list[int]:
    """Only `random()` gives the same numbers in every Python, so recordings rest on it alone."""
    chance = Random(seed)
    spans = (event.delay for event in events)
    return [low + (int(chance.random() * (high - low)) if seed else 0) for low, high in spans]
