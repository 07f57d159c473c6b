"""Seats the model dispatcher at an attempt. This is all that passes from it to him."""

from datetime import datetime

from panel.exercises.attempt import Attempt
from panel.exercises.model.advice import Advice
from panel.exercises.model.instructions import Instructions
from panel.exercises.model.mind import Mind
from panel.exercises.reading.script import without_text
from panel.office.calendar import SIMULATED_START
from panel.office.line.inheriting import Inherit
from panel.scenario.steps import Act
from state_machines.events import Event


class Dispatcher:
    def __init__(self, attempt: Attempt) -> None:
        self._attempt, script = attempt, attempt.director.script
        start = datetime.combine(SIMULATED_START, attempt.exercise.file.clock)
        self._mind = Mind(
            attempt.station.catalogue, attempt.office.directory, script.name_signs, script.works_order, start
        )
        self._taken_in = 0
        for event in (event for step in script.setup if isinstance(step, Act) for event in step.events):
            if isinstance(event, Inherit) and self._mind.lines:  # the briefing tells of it
                self._mind.lines.views[event.line].dealings.take_over(event.dealings)

    @property
    def has_news(self) -> bool:
        return len(self._attempt.director.sight.log) > self._taken_in

    def next_step(self) -> Advice:
        attempt = self._attempt
        sightings = attempt.director.sight.log
        self._mind.take_in(sightings[self._taken_in :], attempt.station.now)
        self._taken_in = len(sightings)
        due = [each.duty for each in attempt.director.judge.own_duties if each.is_ready]
        return self._mind.next_step(Instructions(due, self._is_barred), attempt.office.world.events_of)

    def _is_barred(self, event: Event) -> bool:
        judge, act = self._attempt.director.judge, without_text(event)
        too_soon = (each for each in judge.own_duties if each.is_open and not each.is_ready)
        return bool(judge.bans_on(act)) or any(duty.names(act) for duty in too_soon)


def advise(attempt: Attempt) -> Advice:
    """What he would do now, if he took over."""
    return Dispatcher(attempt).next_step()
