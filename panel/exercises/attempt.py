"""One student's go at one exercise: a station of its own, which records whatever is done to it."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import partial
from types import MappingProxyType
from typing import TYPE_CHECKING

from panel.exercises.director import EXERCISE, Begin, Director, Finish
from panel.exercises.judge.accidents import Hindsight
from panel.exercises.judge.hindsight import stays_away
from panel.exercises.reading.library import Exercise
from panel.i18n.language import translate
from panel.i18n.text import Json, in_both
from panel.office.acts import is_dispatchers
from panel.office.calendar import SIMULATED_START, simulated_calendar
from panel.office.unit import Office
from panel.scenario.steps import Wait, as_step
from panel.station.builder import build_as
from state_machines.buttons import seal_id
from state_machines.elements import BROKEN
from state_machines.events import CutSeal, Event, Record, Set, SetTogether
from state_machines.station import Station
from state_machines.texts import Translator, citation
from state_machines.unit import Unit

if TYPE_CHECKING:
    from panel.trains.outcomes import Outcome

STEP_LIMIT = 20_000  # an attempt ends here, so that a jammed button cannot fill the memory
_NOTHING: Mapping[str, str] = MappingProxyType({})


class ExerciseStation(Station):
    """Its time is 0 when the student takes over. What its own units send does not pass through `apply`."""

    def __init__(
        self,
        name: str,
        units: Sequence[Unit],
        czech: Translator,
        *,
        exercise: Exercise,
        seed: int,
        hindsight: Hindsight,
    ) -> None:
        self.office = next(unit for unit in units if isinstance(unit, Office))
        self.director = Director(exercise, seed, self.office, hindsight)
        super().__init__(name, [*units, self.director], czech)
        self.recorded: list[tuple[int, str]] = []
        self.acts_too_late = 0

    def power_up(
        self, now: int = 0, memory: Mapping[str, str] = _NOTHING, found: Mapping[str, str] = _NOTHING
    ) -> list[Record]:
        """Every attempt starts from the same state, so a wired input found off its rest is applied at 0."""
        script = self.director.script
        at_rest = {name: self.catalogue[name].rest for name in found}
        records = super().power_up(-script.lead_in, memory, at_rest)
        for step in script.setup:
            if isinstance(step, Wait):
                records += self.advance(self.now + step.milliseconds)
            else:
                records += [record for event in step.events for record in self.apply(event, self.now)]
        records += self.apply(Begin(EXERCISE), 0)
        for name, value in found.items():
            if value != at_rest[name]:
                records += self.apply(Set(name, value), 0)
        return records + self.advance(now)

    def apply(self, event: Event, now: int) -> list[Record]:
        records = self.advance(now)
        if self.director.is_running:
            self._record(event)
        elif not self.director.has_begun:
            self._witness(event)
        elif not isinstance(event, Finish):
            self.acts_too_late += 1
            if self.director.ended_at is None:  # the world is playing on, with no acts
                return records
        return records + super().apply(event, now)

    def _record(self, event: Event) -> None:
        self.recorded.append((self.now, as_step(event, self.catalogue)))
        self._witness(event)
        if len(self.recorded) >= STEP_LIMIT:
            self.director.close("limit")

    def _witness(self, event: Event) -> None:
        for act in event.changes if isinstance(event, SetTogether) else [event]:
            if is_dispatchers(act, self.catalogue) and not self._changes_nothing(act):
                self.director.witness(act)

    def _changes_nothing(self, act: Event) -> bool:
        if isinstance(act, CutSeal):
            return self[seal_id(act.button)] == BROKEN
        return isinstance(act, Set) and self[act.element] == act.value


class Attempt:
    """All but `briefing` read running state, so they belong on the core's thread."""

    def __init__(self, exercise: Exercise, seed: int = 0, is_rehearsal: bool = False) -> None:
        """A rehearsal only tries out what would have happened. No accident in it is blamed."""
        self.exercise = exercise
        self.seed = seed
        calendar = partial(simulated_calendar, start=datetime.combine(SIMULATED_START, exercise.file.clock))
        hindsight = (lambda outcome, moment: False) if is_rehearsal else self._stays_away
        make = partial(ExerciseStation, exercise=exercise, seed=seed, hindsight=hindsight)
        self.station = build_as(
            make, exercise.station_file, calendar, exercise.file.repair_time, exercise.file.linked
        )
        self.office, self.director = self.station.office, self.station.director

    @property
    def is_over_for_student(self) -> bool:
        return self.director.ending is not None

    @property
    def has_ended(self) -> bool:
        return self.director.ended_at is not None

    @property
    def duration(self) -> int:
        """The student's own time."""
        return self.director.closed_at if self.is_over_for_student else self.station.now

    def play_out(self) -> list[Record]:
        """Once it is over for the student, lets all happen that he had allowed."""
        records = []
        while self.is_over_for_student and not self.has_ended:
            wake = self.station.next_wake()
            assert wake is not None
            records += self.station.advance(wake)
        return records

    def briefing(self, language: str) -> Json:
        exercise = self.exercise
        return {
            "title": translate(exercise.title, language),
            "paragraphs": translate(self.director.script.briefing, language).split("\n"),
            "clock": f"{exercise.file.clock:%H:%M}",
            "minutes": exercise.minutes,
            "origin": translate(exercise.origin, language),
        }

    def hints(self, language: str) -> list[Json]:
        """The duties that can be done now."""
        director = self.director
        return [
            {
                "text": translate(each.text, language),
                "article": translate(citation(each.article), language),
                "due": each.deadline,
            }
            for each in director.judge.open_duties
            if director.is_running and each.is_ready
        ]

    def progress(self) -> Json:
        duties = self.director.judge.duties
        return {
            "done": sum(duty.done is not None for duty in duties),
            "duties": len(duties),
            "mistakes": len(self.director.judge.findings),
            "limit": self.exercise.file.limit,
        }

    def result(self) -> Json:
        return {
            "exercise": self.exercise.id,
            "title": in_both(self.exercise.title),
            "seed": self.seed,
            "ended": self.director.ending,
            "duration": self.duration,
            "advice": list(self.director.advice_asked),
            **self.director.judge.result(self.exercise.file.pass_mark, self.duration),
        }

    def recording(self) -> Json:
        steps = [list(step) for step in self.station.recorded]
        end = self.station.now if self.director.ended_at is None else self.director.ended_at
        return {"exercise": self.exercise.id, "seed": self.seed, "steps": steps, "end": end}

    def _stays_away(self, accident: "Outcome", moment: int) -> bool:
        rehearsal = Attempt(self.exercise, self.seed, is_rehearsal=True)
        return stays_away(rehearsal.station, self.station.recorded, accident, moment)
