"""Whether a drawn exam is fair, as the model dispatcher's run shows it."""

from collections.abc import Sequence

from panel.exercises.attempt import Attempt
from panel.exercises.generation.incidents import DANGER, LEFT_ON, LINE, Incident
from panel.exercises.generation.staging import OVERRUN
from panel.exercises.judge.accidents import ACCIDENTS
from panel.exercises.judge.truth import Truth
from panel.exercises.play import play_model
from panel.exercises.reading.library import Exercise
from panel.office.message import ASK_LAMPS
from panel.trains.commands import AddTrain
from state_machines.timers import MINUTE, SECOND

_SPARE_TIME = 4 * MINUTE  # that a slower student has
_PAPERWORK = 65 * SECOND  # after a crossing's failure shows


def is_fair(exercise: Exercise, incidents: Sequence[Incident]) -> bool:
    attempt = play_model(Attempt(exercise)).attempt
    result, truth = attempt.result(), attempt.director.judge.truth
    return (
        not result["findings"]
        and result["ended"] == "complete"
        and result["duration"] <= exercise.file.limit - _SPARE_TIME
        and all(_has_shown(incident, truth) for incident in incidents)
        and len(truth.journeys.all) == _trains_in(exercise)
        and len(truth.overruns.all) == sum(each.role == OVERRUN for each in incidents)
        and not _has_mishap(truth)
        and not _depends_on_the_order_of_calls(truth)
    )


def _has_shown(incident: Incident, truth: Truth) -> bool:
    if incident.role == OVERRUN:
        return any(each.has_alarm and incident.equipment in each.signals for each in truth.overruns.all)
    name, directory = incident.equipment, truth.scene.directory
    if incident.topic == LINE and not incident.steps:
        return any(each.train.first_section == name for each in truth.journeys.all)
    if incident.role.endswith("clash"):
        return truth.lines[name].said(ASK_LAMPS) >= 0
    if incident.role in (DANGER, LEFT_ON):
        return True
    if incident.role.endswith("mains") and directory.rules == 2024:
        return truth.has_had("power", name)
    is_yellow = incident.role.endswith("minor") and f"{name}.minor" in truth.scene.values
    matter = "defect" if is_yellow else "failure"
    shown = (each for each in truth.failures.all if each.shown is not None and not each.was_too_brief)
    return any((each.matter, each.subject) == (matter, incident.equipment) for each in shown)


def _trains_in(exercise: Exercise) -> int:
    script = exercise.scripts[0]
    events = (event for each in (*script.setup, *script.events) for event in getattr(each, "events", ()))
    return sum(isinstance(event, AddTrain) for event in events)


def _has_mishap(truth: Truth) -> bool:
    """A crossing whose approach is too short is none: `check` warns of it, and every exam there has it."""
    for outcome in truth.scene.world.outcomes:
        overrun = truth.overruns.of_train(outcome.train)
        if outcome.kind == OVERRUN and not (
            overrun and overrun.train and overrun.train.name == outcome.train
        ):
            return True
        has_no_booms = truth.has_had_sign(outcome.place, "g") or truth.has_had_sign(outcome.place, "k")
        if outcome.kind in ACCIDENTS and (overrun or has_no_booms or not outcome.had_warning):
            return True
    return False


def _depends_on_the_order_of_calls(truth: Truth) -> bool:
    """A train enters a line while the first calls are made, so their order decides who can reach it."""
    failures = (each for each in truth.failures.all if each.road and each.matter == "failure")
    moments = [each.shown for each in failures if each.shown is not None]
    changes = (at for each in truth.journeys.all for at in (each.came_at, each.left_at))
    return any(0 <= at - moment < _PAPERWORK for at in changes for moment in moments)
