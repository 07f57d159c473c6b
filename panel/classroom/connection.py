"""A browser's socket to a desk in the class: a student's own, or one that the instructor watches."""

import asyncio
from contextlib import suppress

from pydantic import BaseModel, ValidationError
from starlette.websockets import WebSocket, WebSocketDisconnect

from panel.classroom.access import Access
from panel.classroom.advice import ask_advice
from panel.classroom.demonstrations.permission import may_watch
from panel.classroom.exercise_run import ExerciseRun
from panel.classroom.line.desk import LineDeskRun
from panel.classroom.records import ExamChoice, Json, Mode, Student
from panel.classroom.room import Classroom, is_sitting_exam
from panel.classroom.viewers import INSTRUCTOR, NOT_ALLOWED
from panel.scenario.steps import split_words
from panel.web.limits import STEPS_PER_MESSAGE
from panel.web.office import OfficeConnection
from panel.web.viewer import RefusedError
from state_machines.station import Station
from state_machines.texts import say

# In real time a train moves a few pixels in this long, and such pictures are most of a class's load.
_FRAME_SECONDS = 0.25
_HELD = say("The desk is stopped just now.")


class _Choice(BaseModel):
    exercise: str | None
    mode: Mode = "practice"


class _Generate(BaseModel):
    exam: ExamChoice
    mode: Mode = "exam"


class RunConnection(OfficeConnection):
    """Adds `shift` to a state whenever it changes, and ends with `moved` when the run is replaced."""

    def __init__(self, room: Classroom, student: Student, socket: WebSocket, is_instructor: bool) -> None:
        self.room = room
        self.student = student
        self.desk_run = room.run_of(student.number)
        super().__init__(self.desk_run.desk, INSTRUCTOR if is_instructor else self.desk_run.viewer, socket)
        self._is_instructor = is_instructor
        self._status: Json | None = None
        self._has_moved = asyncio.Event()

    async def serve(self) -> None:
        self.desk_run.watchers.add(self._notice)
        self._notice()
        serving, moving = asyncio.create_task(super().serve()), asyncio.create_task(self._has_moved.wait())
        try:
            await asyncio.wait([serving, moving], return_when=asyncio.FIRST_COMPLETED)
            if serving.done():
                serving.result()
            else:
                with suppress(WebSocketDisconnect, TimeoutError):
                    await self.send({"type": "moved"})
        finally:
            self.desk_run.watchers.discard(self._notice)
            serving.cancel()
            moving.cancel()

    def read_state(self, station: Station) -> Json:
        state = super().read_state(station)
        self.frame_seconds = max(OfficeConnection.frame_seconds, _FRAME_SECONDS / (state["speed"] or 1))
        status = self.desk_run.status(self.language, self._is_instructor) | {
            "may_choose": not self._is_instructor and self.room.may_choose(self.desk_run),
            "has_crashed": self.student.number in self.room.crashed,
            "awaits_station": self.room.lines.awaited_by(self.student.number),
            "demonstration": self._demonstration(),
            **self.room.waiting.status(self.student.number, self.language),
        }
        if status != self._status:
            state["shift"] = self._status = status
        return state

    def _demonstration(self) -> int | None:
        """The attempt's number, if the page should offer it: that is only before and after the attempt."""
        desk_run = self.desk_run
        if not isinstance(desk_run, ExerciseRun) or desk_run.phase == "running" or is_sitting_exam(desk_run):
            return None
        return desk_run.sitting.number if may_watch(self.room.store, desk_run.sitting) else None

    def _notice(self) -> None:
        if self.desk_run.is_over:
            with suppress(RuntimeError):  # the server has stopped
                self._loop.call_soon_threadsafe(self._has_moved.set)
        else:
            self.wake()

    async def _on_speed(self, message: Json) -> None:
        if self.desk_run.is_held:
            raise RefusedError(_HELD)
        if isinstance(self.desk_run, LineDeskRun):
            raise RefusedError(say("All the desks of a line have one clock. Set it in the console."))
        await super()._on_speed(message)


class StudentConnection(RunConnection):
    def __init__(self, room: Classroom, access: Access, student: Student, socket: WebSocket) -> None:
        super().__init__(room, student, socket, is_instructor=False)
        self._access = access
        self.handlers |= {
            "begin": self._on_begin,
            "choose": self._on_choose,
            "generate": self._on_generate,
            "advice": self._on_advice,
        }

    async def _on_steps(self, message: Json) -> None:
        lines = message.get("steps")
        if isinstance(lines, list) and not _lets_go(lines):
            if self.desk_run.is_held or self.desk_run.is_over:
                raise RefusedError(_HELD)
            self._access.ration_steps(self.student, min(len(lines), STEPS_PER_MESSAGE))
            if is_sitting_exam(self.desk_run) and any(map(_names_an_attempt, lines[:STEPS_PER_MESSAGE])):
                raise RefusedError(NOT_ALLOWED)
        await super()._on_steps(message)

    async def _on_begin(self, message: Json) -> None:
        if not isinstance(self.desk_run, ExerciseRun):
            raise RefusedError(NOT_ALLOWED)
        if self.desk_run.is_paused:
            raise RefusedError(_HELD)
        self.desk_run.begin()

    async def _on_choose(self, message: Json) -> None:
        try:
            choice = _Choice.model_validate(message)
        except ValidationError:
            raise RefusedError(NOT_ALLOWED) from None
        self._access.ration(self.student)
        await self.room.do(self.room.choose, self.student.number, choice.exercise, choice.mode)

    async def _on_generate(self, message: Json) -> None:
        try:
            wanted = _Generate.model_validate(message)
        except ValidationError:
            raise RefusedError(NOT_ALLOWED) from None
        self._access.ration(self.student)
        await self.room.do(self.room.choose, self.student.number, wanted.exam, wanted.mode)

    async def _on_advice(self, message: Json) -> None:
        desk_run = self.desk_run
        if not (isinstance(desk_run, ExerciseRun) and desk_run.sitting.mode == "practice"):
            raise RefusedError(say("The model dispatcher advises only in practice."))
        if desk_run.is_held or desk_run.is_over:
            raise RefusedError(_HELD)
        self._access.ration(self.student)
        advice = await asyncio.wrap_future(ask_advice(desk_run, self.language))
        await self.send({"type": "advice", **advice})


def _names_an_attempt(line: object) -> bool:
    """That step is accepted only with the right exercise and seed, so it would confirm a guess."""
    return [word.lower() for word in split_words(str(line))[:1]] == ["exercise"]


def _lets_go(lines: list[object]) -> bool:
    """Never refused: a finger that lifts during a pause must not leave its button stuck."""
    return len(lines) == 1 and str(lines[0]).startswith("release ")
