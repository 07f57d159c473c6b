"""A lone learner is a class of one, with no name and no teacher."""

import os
from pathlib import Path

from panel.classroom.offers import Offer, own_offers
from panel.classroom.records import Mode, Student
from panel.classroom.room import Classroom
from panel.exercises.reading.library import load_exercise
from state_machines.texts import say
from wiring.errors import BadInputError


def named_exercises(name: str | None) -> tuple[list[Offer], str | None]:
    """The user's own exercises under that name, and the id to start with if it names just one."""
    if name is None:
        return [], None
    if not os.path.exists(name):  # noqa: PTH110 - unlike Path.exists, it never raises
        return [], load_exercise(name).id
    offers = own_offers(Path(name))
    return offers, offers[0].exercise.id if len(offers) == 1 else None


def seat_learner(room: Classroom, exercise_id: str | None, mode: Mode) -> Student:
    """Before the room is served. An unfinished attempt goes on, unless another exercise is named."""
    store = room.store
    if any(student.name for student in store.students.all()):
        # `learn` asks for no token, so it must not open a student's desk.
        raise BadInputError(
            str(store.path.parent), say("This folder holds a class."), say("Choose another with --data.")
        )
    learner = next(iter(store.students.all()), None) or room.admit("")
    store.change_settings(may_choose=True, wired_student=learner.number)
    sitting = store.sittings.get(learner.sitting)
    wanted = room.assignment(exercise_id, mode) if exercise_id else None
    is_another = sitting and wanted and (wanted.source, wanted.mode) != (sitting.source, sitting.mode)
    if is_another or not (sitting and sitting.began and not sitting.is_over):
        room.assign([learner.number], wanted)
    elif room.panel:
        room.give_panel(learner.number)
    return learner
