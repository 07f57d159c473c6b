"""The unit that stages an exercise's events, has it judged and ends it."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from functools import partial
from math import inf
from random import Random

from panel.exercises.judge.accidents import Hindsight
from panel.exercises.judge.judge import Judge
from panel.exercises.judge.outlook import has_movement_to_come, has_trouble_to_come
from panel.exercises.reading.library import Exercise
from panel.exercises.reading.script import StagedEvent
from panel.exercises.sight import Sight
from panel.office.acts import DispatchersCommand, IncomingCall, OfficeAct, Repair, is_dispatchers
from panel.office.line.steps import LineAct
from panel.office.line.unit import lines_of
from panel.office.unit import REVISION, Office
from state_machines.elements import Group, Kind
from state_machines.events import Command, Event, SetTogether
from state_machines.texts import say
from state_machines.timers import MINUTE, SECOND, Timer
from state_machines.unit import Port, StepError, Unit

EXERCISE = "exercise"
_QUIET = 30 * SECOND  # after the last duty: time enough to undo good work, as there is on a real shift
_LONGEST_PLAY_ON = 10 * MINUTE  # beyond the time limit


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


@dataclass(frozen=True)
class TimeUp(Command):
    """The teacher ends a whole line of desks. It is judged as at its time limit."""

    def as_step(self) -> str:
        return "time_up"


@dataclass(frozen=True)
class AskAdvice(DispatchersCommand):
    """The student asks the model dispatcher for the next step."""

    def as_step(self) -> str:
        return "advice"


class Director(Unit):
    """It is the station's last unit, so it sees each moment after the equipment has settled.

    The student's part closes at `closed_at`. The world then plays on until what he allowed has happened.
    """

    needs_power = False

    def __init__(self, exercise: Exercise, seed: int, office: Office, hindsight: Hindsight) -> None:
        self.script = exercise.scripts[seed % len(exercise.scripts)]
        self.group = Group(EXERCISE, "exercise", "Cvičení")
        self.watches = (*exercise.catalogue, REVISION)
        self.steps = {
            "finish": partial(_parse_word, "finish", Finish(EXERCISE)),
            "advice": partial(_parse_word, "advice", AskAdvice(EXERCISE)),
            "exercise": self._parse_heading,
            **(
                {"time_up": partial(_parse_word, "time_up", TimeUp(EXERCISE))} if exercise.file.linked else {}
            ),
        }
        self.has_begun = False
        self.ending: str | None = None
        self.closed_at = 0
        self.ended_at: int | None = None
        self.advice_asked: list[int] = []
        self._heading = [exercise.id, str(seed)]
        self._limit = exercise.file.limit
        self._office = office
        self._hindsight = hindsight
        self._delays = _delays(self.script.events, seed)
        # They change with every axle, and tell the judge nothing.
        self._unjudged = frozenset(each.id for each in exercise.catalogue.of_kind(Kind.SENSOR))

    @property
    def is_running(self) -> bool:
        return self.has_begun and not self.ending

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        self.judge = Judge(self.script, self._office, port, self._hindsight)
        self.facts = self.judge.facts
        self.sight = Sight(self._office)
        self._unarmed = dict(enumerate(self.script.events))
        self._armed: list[Timer] = []
        self._deadline = port.timer(partial(self.close, "limit"))
        self._quiet = port.timer(partial(self._end, "complete"))
        self._last_moment = port.timer(partial(self._end, "limit"))
        # A timer fires only after the people outside have acted on what has just happened.
        self._look = port.timer(self._look_now)
        self._has_just_looked = False

    def witness(self, act: Event) -> None:
        """A dispatcher's act, in the lead-in too, just before the station takes it."""
        self._quiet.cancel()
        if isinstance(act, LineAct) and (lines := lines_of(self.judge.truth.scene.world.station)):
            act = lines.as_meant(act)
        if self.is_running:
            self.judge.witness(act)
        else:
            self.judge.note(act)
        if isinstance(act, OfficeAct | LineAct):
            self.sight.note(act)

    def handle(self, command: Command) -> None:
        if isinstance(command, Begin):
            self.has_begun = True
            self._deadline.start(self._limit)
        elif isinstance(command, _Staged):
            self.facts.happened.add(command.event_id)
        elif isinstance(command, Finish):
            self.close("finish")
        elif isinstance(command, TimeUp):
            self.close("limit")
        elif isinstance(command, AskAdvice) and self.is_running:
            self.advice_asked.append(self.port.now)

    def react(self, changed: Set[str]) -> None:
        if self.ended_at is not None:
            return
        self.sight.see(changed)
        self.judge.truth.overruns.note_axles(changed)
        has_just_looked, self._has_just_looked = self._has_just_looked, False
        if not (changed <= self._unjudged if changed else has_just_looked):
            self._look.start(0)
        if self.has_begun:
            self.judge.follow_own()
            self._arm()

    def close(self, ending: str) -> None:
        """No more acts are taken."""
        if not self.is_running:
            return
        self.ending, self.closed_at = ending, self.port.now
        self.judge.scene.acts_end, self.judge.scene.was_cut_off = self.closed_at, ending == "limit"
        self._deadline.cancel()
        self._quiet.cancel()
        self._last_moment.start_for(self._limit + _LONGEST_PLAY_ON)
        if ending == "limit":
            self._stage_no_more()
        self.port.report(EXERCISE, say("The exercise has ended."))

    def _end(self, ending: str) -> None:
        self.close(ending)
        self.ended_at = self.port.now
        self._stage_no_more()
        self._last_moment.cancel()
        self._look.cancel()

    def _stage_no_more(self) -> None:
        self._unarmed.clear()
        for timer in self._armed:
            timer.cancel()

    def _look_now(self) -> None:
        self._has_just_looked = True
        if (wake := self.judge.look(self.has_begun)) < inf:
            self._look.start_for(int(wake))
        if not self.has_begun:
            return
        self._arm()
        if self.judge.has_seen_accident:
            self._end("accident")
        elif self.ending:
            if not self._has_more_to_play():
                self._end(self.ending)
        elif not self._is_complete():
            self._quiet.cancel()
        elif self._quiet.due is None:
            self._quiet.start(_QUIET)

    def _arm(self) -> None:
        for number, event in list(self._unarmed.items()):
            if event.when.holds(self.facts):
                self._armed.append(self.port.timer(partial(self._stage, self._unarmed.pop(number))))
                self._armed[-1].start(self._delays[number])

    def _stage(self, staged: StagedEvent) -> None:
        if self.port.now > self._limit:
            return
        for event in staged.events:
            if is_dispatchers(event, self._office.world.station.catalogue):
                for act in event.changes if isinstance(event, SetTogether) else [event]:
                    self.judge.note(act)
            self.port.send(event)
        if staged.id:
            # Behind its own steps, so that whatever waits for this event finds them done.
            self.port.send(_Staged(EXERCISE, staged.id))

    @property
    def _is_event_due(self) -> bool:
        return any(timer.due is not None for timer in self._armed)

    @property
    def _may_yet_stage_work(self) -> bool:
        events = (event for staged in self._unarmed.values() for event in staged.events)
        return any(not isinstance(event, IncomingCall | Repair) for event in events)

    def _is_complete(self) -> bool:
        """The judge's duties are not known beforehand, so under it all that could bring one must be over."""
        if self._is_event_due or not self.judge.is_settled:
            return False
        truth = self.judge.truth
        if not self.script.has_judges_duties:
            return not any(train.is_moving for train in self.facts.world.trains.values())
        may_stage = self._may_yet_stage_work and not truth.overruns.passed
        is_awaited = may_stage or (self._office.maintainer.is_at_work and self.judge.has_something_to_undo)
        return not (is_awaited or has_trouble_to_come(truth, self._limit) or has_movement_to_come(truth))

    def _has_more_to_play(self) -> bool:
        truth = self.judge.truth
        if has_movement_to_come(truth):
            return True
        if self.ending == "limit" or self.port.now >= self._limit:
            return False
        has_held_train = any(each.has_reason and not each.has_run for each in truth.journeys.present.values())
        waits_for_repair = (has_held_train or self._may_yet_stage_work) and self._office.maintainer.is_at_work
        is_due = any(timer.due is not None and timer.due <= self._limit for timer in self._armed)
        return is_due or waits_for_repair or has_trouble_to_come(truth, self._limit)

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


def _parse_word(verb: str, command: Command, words: Sequence[str]) -> list[Event]:
    if words:
        raise StepError(say("'{verb}' has too many words.", verb=verb), say("Write: {form}", form=verb))
    return [command]


def _delays(events: Sequence[StagedEvent], seed: int) -> list[int]:
    """Only `random()` gives the same numbers in every Python, so recordings rest on it alone."""
    chance = Random(seed)
    spans = (event.delay for event in events)
    return [low + (int(chance.random() * (high - low)) if seed else 0) for low, high in spans]
