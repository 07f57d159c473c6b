"""What the instructor can ask of the class. Each runs on the room's own thread."""

import time
from http import HTTPStatus
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter

from panel.classroom import limits
from panel.classroom.desk_run import DeskRun
from panel.classroom.exercise_run import ExerciseRun
from panel.classroom.line.keeper import Seating
from panel.classroom.line.run import LineRun
from panel.classroom.line_records import Working
from panel.classroom.records import ExamChoice, Mode
from panel.classroom.refusal import ClassRefusedError
from panel.classroom.room import NO_DESK, Classroom
from panel.live.clock import MAX_SPEED
from state_machines.elements import Kind, on_if
from state_machines.events import Set
from state_machines.texts import say

# Desks that started together would all meet each event in the same instant, and keep one another waiting.
_STAGGER_SECONDS = 0.023


class _Command(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


class _ToDesks(_Command):
    desks: list[int] | None = None  # None is the whole class
    line: int | None = None  # in place of `desks`: all of that line

    @property
    def is_for_all(self) -> bool:
        return self.desks is None and self.line is None

    def lines(self, room: Classroom) -> list[LineRun]:
        """A line has one clock, so one desk stands for all of it."""
        if self.line is not None:
            return [room.lines.get(self.line)]
        chosen = set(self.numbers(room))
        return [each for each in room.lines.running if self.is_for_all or chosen.intersection(each.students)]

    def clocks(self, room: Classroom) -> list[DeskRun | LineRun]:
        return [*self.desk_runs(room), *self.lines(room)]

    def end_lines(self, room: Classroom) -> None:
        """Those with no student too."""
        for line in self.lines(room) if self.desks is None else ():
            line.end()

    def numbers(self, room: Classroom) -> list[int]:
        if self.line is not None:
            return room.present(room.lines.get(self.line).students)
        return room.present(list(room.desk_runs) if self.desks is None else self.desks)

    def desk_runs(self, room: Classroom) -> list[DeskRun]:
        return [room.desk_runs[number] for number in self.numbers(room)]

    def exercises(self, room: Classroom) -> list[ExerciseRun]:
        return [desk_run for desk_run in self.desk_runs(room) if isinstance(desk_run, ExerciseRun)]


class Assign(_ToDesks):
    type: Literal["assign"]
    exercise: str | None  # None gives free desks
    mode: Mode = "practice"
    varies: bool = True

    def run(self, room: Classroom) -> None:
        assignment = room.assignment(self.exercise, self.mode, self.varies) if self.exercise else None
        if self.is_for_all:
            room.store.change_settings(for_latecomers=assignment, exam_for_latecomers=None)
        if assignment and self.mode == "exam":
            # Or a second name would give the same exercise as practice, with its hints.
            room.store.change_settings(may_choose=False)
        numbers = self.numbers(room)
        self.end_lines(room)
        room.assign(numbers, assignment)


class Generate(_ToDesks):
    type: Literal["generate"]
    exam: ExamChoice
    mode: Mode = "exam"

    def run(self, room: Classroom) -> None:
        order = room.exam_stations.order(self.exam, self.mode)
        if self.is_for_all:
            room.store.change_settings(for_latecomers=None, exam_for_latecomers=order)
        if self.mode == "exam":
            # Or a student could change it for an easier one.
            room.store.change_settings(may_choose=False)
        numbers = self.numbers(room)
        self.end_lines(room)
        room.order_exams(numbers, order)


class _Seating(_Command):
    desks: list[int | None] = Field(min_length=2, max_length=limits.LINE_STATIONS)  # None is a stand-in
    workings: list[Working]  # of each stretch, with the two outer ones


class SetLines(_Command):
    type: Literal["lines"]
    station: str
    lines: list[_Seating] = Field(min_length=1, max_length=limits.LINES_AT_ONCE)
    minutes: int = Field(30, ge=limits.LINE_MINUTES[0], le=limits.LINE_MINUTES[1])
    density: int = Field(2, ge=1, le=3)
    mode: Mode = "practice"

    def run(self, room: Classroom) -> None:
        seated = [number for line in self.lines for number in line.desks if number is not None]
        if any(len(line.workings) != len(line.desks) + 1 for line in self.lines):
            raise ClassRefusedError(say("Each stretch needs a working, and so does each end of the line."))
        if len(set(seated)) != len(seated):
            raise ClassRefusedError(say("A student can sit at only one station."))
        if room.present(seated) != seated:
            raise ClassRefusedError(NO_DESK, HTTPStatus.NOT_FOUND)
        if sum(len(line.desks) for line in self.lines) > limits.MOST_DESKS:
            raise ClassRefusedError(
                say("The lines can have {limit} stations in all."), limit=limits.MOST_DESKS
            )
        seatings = [Seating(line.desks, line.workings) for line in self.lines]
        station = room.exam_stations.get(self.station).content
        room.lines.set_up(station, seatings, self.minutes, self.density, self.mode)
        if len(seated) == len(room.desk_runs):
            room.store.change_settings(for_latecomers=None, exam_for_latecomers=None)
        if self.mode == "exam":
            room.store.change_settings(may_choose=False)


class Seat(_Command):
    """A student takes a station over from the model dispatcher."""

    type: Literal["seat"]
    line: int
    place: int
    desk: int

    def run(self, room: Classroom) -> None:
        line = room.lines.get(self.line)
        room.run_of(self.desk)
        if self.place in line.desks or not 0 <= self.place < line.plan.size:
            raise ClassRefusedError(say("That station is not free."))
        if self.desk in line.students:
            raise ClassRefusedError(say("A student can sit at only one station."))
        room.assign([self.desk], None)
        room.lines.queue(line, self.place, self.desk)


class Begin(_ToDesks):
    type: Literal["begin"]

    def run(self, room: Classroom) -> None:
        for number in self.numbers(room):
            if room.waiting.begin_when_ready(number):
                room.desk_runs[number].pause(False)
        for desk_run in (each for each in self.exercises(room) if not each.sitting.line):
            desk_run.pause(False)
            desk_run.begin()
            time.sleep(_STAGGER_SECONDS)
        for line in self.lines(room):
            line.pause(False)
            line.begin()


class Finish(_ToDesks):
    type: Literal["finish"]

    def run(self, room: Classroom) -> None:
        if self.is_for_all:
            room.store.change_settings(for_latecomers=None, exam_for_latecomers=None)
        numbers = self.numbers(room)
        self.end_lines(room)
        room.finish(numbers)


class Pause(_ToDesks):
    type: Literal["pause", "resume"]

    def run(self, room: Classroom) -> None:
        for clocked in self.clocks(room):
            clocked.pause(self.type == "pause")


class Speed(_ToDesks):
    type: Literal["speed"]
    speed: int = Field(ge=1, le=MAX_SPEED)

    def run(self, room: Classroom) -> None:
        for clocked in self.clocks(room):
            clocked.set_speed(self.speed)


class Fault(_ToDesks):
    type: Literal["fault", "repair"]
    element: str

    def run(self, room: Classroom) -> None:
        """At each of the desks whose station has it."""
        found = [(desk_run, desk_run.desk.catalogue.get(self.element)) for desk_run in self.desk_runs(room)]
        desk_runs = [desk_run for desk_run, element in found if element and element.kind is Kind.FAULT]
        if not desk_runs:
            raise ClassRefusedError(say("None of these desks has that fault."))
        for desk_run in desk_runs:
            desk_run.runtime.operate([Set(self.element, on_if(self.type == "fault"))])


class Allow(_Command):
    type: Literal["allow"]
    setting: Literal["is_open", "may_choose"]
    value: bool

    def run(self, room: Classroom) -> None:
        room.store.change_settings(**{self.setting: self.value})


class GivePanel(_Command):
    type: Literal["give_panel"]
    desk: int | None

    def run(self, room: Classroom) -> None:
        room.give_panel(self.desk)


class Remove(_Command):
    type: Literal["remove"]
    desks: list[int]

    def run(self, room: Classroom) -> None:
        room.remove(self.desks)


class Erase(_Command):
    type: Literal["erase"]

    def run(self, room: Classroom) -> None:
        room.erase()


Command = (
    Assign
    | Generate
    | SetLines
    | Seat
    | Begin
    | Finish
    | Pause
    | Speed
    | Fault
    | Allow
    | GivePanel
    | Remove
    | Erase
)
COMMANDS: TypeAdapter[Command] = TypeAdapter(Annotated[Command, Field(discriminator="type")])
