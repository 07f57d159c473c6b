"""Plays an attempt in simulated time: the model solution, or a scenario of a student's acts."""

from collections.abc import Callable

from panel.exercises.attempt import Attempt
from panel.exercises.reading.conditions import NEVER, Condition
from panel.exercises.reading.library import Exercise
from panel.office.acts import is_dispatchers
from panel.scenario.script import parse_scenario, play
from panel.scenario.steps import Act, Wait
from state_machines.texts import say
from wiring.errors import BadInputError


def solve(exercise: Exercise, seed: int = 0) -> Attempt:
    attempt = Attempt(exercise, seed)
    station = attempt.station
    station.power_up()
    for step in attempt.director.script.solution:
        if attempt.has_ended:
            break
        if isinstance(step, Act):
            for event in step.events:
                station.apply(event, station.now)
        elif isinstance(step, Wait):
            station.advance(min(station.now + step.milliseconds, exercise.file.limit))
        else:
            play_until(attempt, step)
    play_until(attempt, NEVER)
    return attempt


def grade(
    exercise: Exercise,
    scenario: str,
    seed: int = 0,
    source: str = "scenario",
    may_stage: bool = False,
    show: Callable[[str], object] = print,
) -> Attempt:
    """Raises `BadInputError` before anything runs, and `ExpectationError`."""
    attempt = Attempt(exercise, seed)
    station = attempt.station
    parsed = parse_scenario(scenario, station, source)
    for line, step in () if may_stage else parsed.steps:
        if isinstance(step, Act) and not all(is_dispatchers(each, station.catalogue) for each in step.events):
            raise BadInputError(
                f"{source}:{line}",
                say("A dispatcher cannot do this: faults, repairs and trains are the exercise's to stage."),
                say("Remove the line. If an instructor added it during the attempt, use --staged."),
            )
    station.power_up()
    play(parsed, station, show)
    play_until(attempt, NEVER)
    return attempt


def play_until(attempt: Attempt, condition: Condition) -> None:
    """Or to the end of the exercise, whose time limit always lies ahead."""
    while not (attempt.has_ended or condition.holds(attempt.director.facts)):
        wake = attempt.station.next_wake()
        assert wake is not None
        attempt.station.advance(wake)
