"""All desks at a glance, for the console."""

import asyncio
from collections import Counter
from dataclasses import asdict
from functools import partial

from panel.classroom.desk_run import DeskRun
from panel.classroom.exercise_run import ExerciseRun
from panel.classroom.line import view
from panel.classroom.records import Json, Student
from panel.classroom.results import finished
from panel.classroom.room import Classroom
from panel.exercises.debrief.pointers import NORMALLY_LIT
from panel.i18n.language import translate
from panel.web.names import Names
from panel.web.served_desk import ServedDesk
from state_machines.elements import FLASHING, ON, Colour, Element, Kind, Site
from state_machines.station import Station
from state_machines.texts import say
from wiring.desk.columns import SECTION_LAMPS
from wiring.desk.layout import lay_out
from wiring.desk.shapes import Shape

_PATIENCE_SECONDS = 2.0
_THINNEST_PAINT = 0.9  # the frames of names and fields are thinner, and what they hold is not drawn
_LIT = (ON, FLASHING)
_SHINING = (Shape.LAMP, Shape.STRIP, Shape.STROBE)


async def overview(room: Classroom, browsers: Counter[int], language: str) -> Json:
    seated = [
        (each, desk_run)
        for each in room.store.students.all()
        if (desk_run := room.desk_runs.get(each.number))
    ]
    glances = await asyncio.gather(*(_ask(desk_run, language) for _, desk_run in seated))
    settings, results = room.store.settings, finished(room.store)
    return {
        "desks": [
            _tile(room, student, desk_run)
            | {"is_online": browsers[student.number] > 0}
            | room.waiting.status(student.number, language)
            | glance
            for (student, desk_run), glance in zip(seated, glances, strict=True)
        ],
        "limit": room.desks,
        "join_code": settings.join_code,
        "is_open": settings.is_open,
        "may_choose": settings.may_choose,
        "has_panel": bool(room.panel and not room.panel.has_crashed),
        "results": f"{len(results)}/{max((each.number for each in results), default=0)}",
        "lines": [view.summary(each) for each in room.store.lines.all()],
        "problems": _problems(room, language),
    }


def miniature(desk: ServedDesk) -> Json:
    """The lamps and tracks alone, in the desk's own millimetres; and the faults that can be caused."""
    catalogue, names = desk.catalogue, Names(desk.catalogue)
    plates = [
        {
            **{key: getattr(plate, key) for key in ("id", "width", "height")},
            "is_mosaic": plate.tile is not None,
            "paint": [asdict(each) for each in plate.paint if each.width >= _THINNEST_PAINT],
            "lamps": [
                {key: getattr(part, key) for key in ("shape", "x", "y", "width", "angle")}
                | {"colours": {name: catalogue[name].colour for name in (part.element, *part.lamps)}}
                | _manner(catalogue[part.element], names)
                for part in plate.parts
                if part.shape in _SHINING and not any(each.holds(part.x, part.y) for each in plate.inserts)
            ],
        }
        for plate in lay_out(catalogue, desk.station_file.diagram()).plates
        if plate.tile or plate.id in catalogue.groups  # not the tables of points and sections
    ]
    faults = {each.id: names.full(each) for each in catalogue.of_kind(Kind.FAULT)}
    return {"station": _station_key(desk), "plates": plates, "faults": faults}


def _manner(lamp: Element, names: Names) -> Json:
    """A red that is the normal state must not catch the instructor's eye as an alarm does."""
    if not lamp.role.startswith(("crossing.", "vnpn.")):
        return {}
    is_calm = lamp.colour is Colour.RED and lamp.role.endswith((*NORMALLY_LIT, *SECTION_LAMPS))
    return {"name": names.full(lamp), "is_calm": is_calm, "is_in_antiphase": lamp.is_in_antiphase}


def _station_key(desk: ServedDesk) -> str:
    """Desks with the same one share a miniature."""
    return f"{id(desk.station_file):x}"


def _tile(room: Classroom, student: Student, desk_run: DeskRun) -> Json:
    return {
        "number": student.number,
        "name": student.name,
        "station": _station_key(desk_run.desk),
        "awaits_station": room.lines.awaited_by(student.number),
        "is_wired": room.has_panel(student.number),
        "has_crashed": desk_run.has_crashed or student.number in room.crashed,
    }


async def _ask(desk_run: DeskRun, language: str) -> Json:
    """A desk that does not answer shows no lamps, and holds up no other."""
    if not desk_run.is_over:
        answer = asyncio.wrap_future(desk_run.runtime.call(partial(_glance, desk_run, language)))
        await asyncio.wait([answer], timeout=_PATIENCE_SECONDS)
        if answer.done() and not answer.exception():
            return answer.result()
        answer.cancel()
    return {"phase": "silent", "lit": {}, "faults": []}


def _glance(desk_run: DeskRun, language: str, station: Station) -> Json:
    catalogue, values = station.catalogue, station.board.values
    active = [catalogue[name] for name, value in values.items() if value in _LIT and name in catalogue]
    lit = {each.id: values[each.id] for each in active if each.site is Site.DESK}
    faults = [each.id for each in active if each.kind is Kind.FAULT]
    status = desk_run.status(language, is_instructor=True)
    if isinstance(desk_run, ExerciseRun):
        status["title"] = status.pop("briefing")["title"]
        if line := status.get("line"):
            status["line"] = {key: line[key] for key in ("number", "is_ready")}
    return status | {"lit": lit, "faults": faults, "now": station.now, "speed": desk_run.runtime.clock.speed}


def _problems(room: Classroom, language: str) -> list[str]:
    store, panel = room.store, room.panel
    problems = {
        say("The records cannot be saved ({detail}). Free or repair the disk."): store.failure,
        say(
            "The records were damaged, and are set aside as {detail}. Some may be missing."
        ): store.set_aside_as,
        say("The wired panel has stopped, and is dark. Restart the classroom to use it."): (
            panel and panel.has_crashed
        ),
    }
    of_panel = panel.desk.runtime.problems.values() if panel and not panel.has_crashed else ()
    return [
        *(translate(text.filled(detail=detail), language) for text, detail in problems.items() if detail),
        *(translate(each.text, language) for each in of_panel),
    ]
