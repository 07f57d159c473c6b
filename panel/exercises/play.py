"""Plays an attempt in simulated time: the model dispatcher, a file's solution, or a student's scenario."""

from collections.abc import Callable
from typing import NamedTuple

from panel.exercises.attempt import Attempt
from panel.exercises.director import TimeUp
from panel.exercises.model.advice import Advice
from panel.exercises.reading.conditions import NEVER, Condition
from panel.exercises.reading.library import Exercise
from panel.exercises.wording import instruction
from panel.office.acts import is_dispatchers
from panel.office.line.link_end import Deliver
from panel.scenario.script import parse_scenario, play
from panel.scenario.steps import Act, Wait
from state_machines.events import Set
from state_machines.texts import say
from state_machines.timers import SECOND
from wiring.errors import BadInputError

_GLANCE = 5 * SECOND  # at a desk on which nothing changes


class Demonstration(NamedTuple):
    attempt: Attempt
    said: list[tuple[int, Advice]]


def solve(exercise: Exercise, seed: int = 0) -> Attempt:
    """The file's solution; or, if it has none, the model dispatcher's."""
    attempt = Attempt(exercise, seed)
    station, solution = attempt.station, attempt.director.script.solution
    if solution is None:
        return play_model(attempt).attempt
    station.power_up()
    for step in solution:
        if attempt.is_over_for_student:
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


def play_model(attempt: Attempt) -> Demonstration:
    """He looks up when anything changes, and takes a person's time over each act."""
    from panel.exercises.model.dispatcher import Dispatcher

    station, dispatcher = attempt.station, Dispatcher(attempt)
    station.power_up()
    said: list[tuple[int, Advice]] = []
    meant, since = None, 0
    while not attempt.is_over_for_student:
        advice = dispatcher.next_step()
        if advice != meant:
            meant, since = advice, station.now
            if not advice.steps:
                said.append((since, advice))
        due = since + advice.seconds * SECOND
        if advice.steps and station.now >= due:
            said.append((since, advice))  # as he begins, so that a watcher knows where to look
            for event in (event for step in advice.steps for event in attempt.office.world.events_of(step)):
                station.apply(event, station.now)
            meant = None
        until = due if advice.seconds else station.now + _GLANCE
        station.advance(station.now + SECOND)
        while station.now < until and not (dispatcher.has_news or attempt.is_over_for_student):
            station.advance(station.now + SECOND)
    attempt.play_out()
    return Demonstration(attempt, said)


def demonstrate(exercise: Exercise, seed: int = 0) -> Demonstration:
    """The model dispatcher's run. Where only the file's solution passes, that is shown instead."""
    shown = play_model(Attempt(exercise, seed))
    if shown.attempt.result()["passed"] or shown.attempt.director.script.solution is None:
        return shown
    attempt = solve(exercise, seed)
    catalogue, office = attempt.station.catalogue, attempt.office
    why = say("The exercise's own solution does so.")
    said = [
        (at, Advice((line,), instruction(event, catalogue, office.directory), why, ""))
        for at, line in attempt.station.recorded
        for event in office.world.events_of(line)
        if not (
            isinstance(event, Set)
            and line.startswith("release")
            and (at, f"push {event.element}") in attempt.station.recorded
        )
    ]
    return Demonstration(attempt, said)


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
        # On a line of desks, the neighbours' letters and the teacher's End are a part of every attempt.
        events = step.events if isinstance(step, Act) else ()
        if not all(
            isinstance(it, Deliver | TimeUp) or is_dispatchers(it, station.catalogue) for it in events
        ):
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
