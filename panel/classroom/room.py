"""A class: who sits where, and what runs at each desk.

All that changes it runs on one thread of its own, so nothing here needs a lock and no lamp waits for it.
"""

import asyncio
import logging
import secrets
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http import HTTPStatus
from typing import TYPE_CHECKING, TypeVar, TypeVarTuple

from panel.classroom import limits
from panel.classroom.desk_run import DeskRun, free_run
from panel.classroom.exams.files import keep_exam, read_exam
from panel.classroom.exams.stations import ExamStations
from panel.classroom.exams.waiting import AwaitedExam, WaitingList
from panel.classroom.exercise_run import ExerciseRun
from panel.classroom.garbage_collection import GarbageCollection
from panel.classroom.line.desk import LineDeskRun
from panel.classroom.line.keeper import LineKeeper
from panel.classroom.offers import ExerciseOffers
from panel.classroom.records import Assignment, ExamChoice, ExamOrder, Mode, Sitting, Student
from panel.classroom.refusal import ClassRefusedError
from panel.classroom.reviews.keeper import ReviewKeeper
from panel.classroom.station_choices import StationChoice
from panel.classroom.store import Store
from panel.i18n.language import read_catalogues
from panel.station.file import StationFile
from panel.web.guard import new_token
from state_machines.texts import say
from wiring.errors import UserError

if TYPE_CHECKING:
    from panel.classroom.wired import WiredPanel

log = logging.getLogger(__name__)
Result = TypeVar("Result")
Arguments = TypeVarTuple("Arguments")
_SEEDS = 2**31
NO_DESK = say("There is no such desk.")
_NOT_DELETED = say("The disk refuses, so the records are not yet gone from it: {reason}")


class Classroom:
    def __init__(
        self,
        store: Store,
        exercises: ExerciseOffers,
        reviews: ReviewKeeper,
        station_file: StationFile,
        desks: int = limits.DESKS,
        panel: "WiredPanel | None" = None,
        station: StationChoice | None = None,
    ) -> None:
        self.store = store
        self.exercises = exercises
        self.reviews = reviews
        self.station_file = station_file
        self.desks = desks
        self.panel = panel
        self.desk_runs: dict[int, DeskRun] = {}  # by student
        self.crashed: set[int] = set()  # until the student is given something new
        self.browsers: Counter[int] = Counter()  # each student's own, at the desk
        self.lines = LineKeeper(self)
        self._garbage_collection = GarbageCollection()
        self._worker = ThreadPoolExecutor(1, "room")
        self.exam_stations = ExamStations(exercises, station)
        self.waiting = WaitingList(store, self._worker, self._give_exam)
        read_catalogues()
        if panel:
            panel.on_crash = self._lose_panel
        self.do_now(self._open)

    async def do(self, job: Callable[[*Arguments], Result], *arguments: *Arguments) -> Result:
        return await asyncio.wrap_future(self._worker.submit(job, *arguments))

    def do_now(self, job: Callable[[*Arguments], Result], *arguments: *Arguments) -> Result:
        """For a thread that may wait."""
        return self._worker.submit(job, *arguments).result()

    def soon(self, job: Callable[[], object]) -> None:
        """For a thread that must not wait. Nothing is done once the class is closing."""

        def logged() -> None:
            try:
                job()
            except Exception:
                log.exception(say("A desk has crashed. The class goes on."))

        with suppress(RuntimeError):
            self._worker.submit(logged)

    def close(self) -> None:
        """An attempt under way is kept as it stands, and goes on at the next start."""
        self.waiting.close()
        self._worker.shutdown(cancel_futures=True)
        self.lines.close()
        for desk_run in self.desk_runs.values():
            desk_run.close()
        self._garbage_collection.close()

    def join(self, typed_name: str) -> Student:
        students = self.store.students
        if not self.store.settings.is_open:
            raise ClassRefusedError(
                say("The teacher has closed the class to newcomers."), HTTPStatus.FORBIDDEN
            )
        name = _checked_name(typed_name)
        if any(each.name.casefold() == name.casefold() for each in students.all()):
            text = say(
                "That name is taken. Add your surname; or, if it is you, ask the teacher for your link."
            )
            raise ClassRefusedError(text, HTTPStatus.CONFLICT)
        if len(students.all()) >= self.desks:
            text = say("All {desks} desks are taken. Ask the teacher to free one.")
            raise ClassRefusedError(text, HTTPStatus.SERVICE_UNAVAILABLE, desks=self.desks)
        return self.admit(name)

    def admit(self, name: str) -> Student:
        students = self.store.students
        student = students.put(Student(number=students.next_number(), name=name, token=new_token()))
        self._give(student.number, self.store.settings.for_latecomers)
        if order := self.store.settings.exam_for_latecomers:
            self.waiting.add(student.number, order)
        elif not self.store.settings.for_latecomers:
            self.lines.queue_anywhere(student.number)
        return student

    def assignment(self, exercise_id: str, mode: Mode, varies: bool = True) -> Assignment:
        if exercise_id not in self.exercises.offers:
            raise ClassRefusedError(say("There is no such exercise."), HTTPStatus.NOT_FOUND)
        return Assignment(
            source=self.exercises.keep(self.exercises.offers[exercise_id]).number, mode=mode, varies=varies
        )

    def assign(self, numbers: Sequence[int], assignment: Assignment | None) -> None:
        """None gives free desks. An attempt under way is graded as it stands."""
        self.lines.dismiss(numbers)
        for number in self.present(numbers):
            self.waiting.remove(number)
            self._end_run(number)
            self._give(number, assignment)

    def finish(self, numbers: Sequence[int]) -> None:
        """Whoever has not begun gets a free desk, and no result."""
        self.lines.dismiss(numbers)
        for number in self.present(numbers):
            self.waiting.remove(number)
            if isinstance(desk_run := self.desk_runs[number], ExerciseRun):
                desk_run.finish()
                if not desk_run.sitting.began:
                    self.assign([number], None)

    def order_exams(self, numbers: Sequence[int], order: ExamOrder) -> None:
        """Does not wait for them: each student is seated when their own is ready."""
        self.finish(numbers)
        for number in self.present(numbers):
            self.waiting.add(number, order)
            self.desk_runs[number].pause(False)

    def choose(self, number: int, wanted: str | ExamChoice | None, mode: Mode) -> None:
        """The student's own choice, where that is allowed."""
        desk_run = self.desk_runs.get(number)
        if not (desk_run and self.may_choose(desk_run)):
            raise ClassRefusedError(say("The teacher chooses the exercises now."))
        if sum(each.student == number for each in self.store.sittings.all()) >= limits.ATTEMPTS_PER_STUDENT:
            text = say(
                "This desk has kept its limit of {attempts} attempts. Its records must be deleted first."
            )
            raise ClassRefusedError(text, attempts=limits.ATTEMPTS_PER_STUDENT)
        if isinstance(wanted, ExamChoice):
            self.order_exams([number], self.exam_stations.order(wanted, mode))
        else:
            self.assign([number], self.assignment(wanted, mode) if wanted else None)

    def may_choose(self, desk_run: DeskRun) -> bool:
        """Not out of an exam that has begun."""
        is_bound = is_sitting_exam(desk_run) and isinstance(desk_run, ExerciseRun) and desk_run.was_ever_begun
        return self.store.settings.may_choose and not desk_run.is_paused and not is_bound

    def recover(self, number: int) -> None:
        """A crashed desk is replaced when its page comes back, so one that always crashes cannot spin."""
        if number in self.desk_runs and self.desk_runs[number].has_crashed:
            self.crashed.add(number)
            self._seat(number)

    def give_panel(self, number: int | None) -> None:
        """An attempt under way moves with its student, onto the panel or off it."""
        if not self.panel or self.panel.has_crashed:
            raise ClassRefusedError(say("There is no wired panel."))
        before = self.store.settings.wired_student
        self.store.change_settings(wired_student=number if number in self.desk_runs else None)
        self._reseat([each for each in dict.fromkeys([before, number]) if each])

    def has_panel(self, number: int) -> bool:
        return bool(self.panel and not self.panel.has_crashed and self.store.settings.wired_student == number)

    def panel_of(self, student: int) -> "WiredPanel | None":
        return self.panel if self.has_panel(student) else None

    def is_present(self, student: int) -> bool:
        return self.browsers[student] > 0

    def note_end(self, sitting: int) -> None:
        self.reviews.make_soon(sitting)

    def free_desk(self, student: int) -> None:
        self._end_run(student)
        self._give(student, None)

    def seat_at(self, student: int, desk_run: LineDeskRun) -> None:
        if self.store.students[student].sitting != desk_run.sitting.number:
            self.waiting.remove(student)
            self._end_run(student)
            self.store.students.change(student, sitting=desk_run.sitting.number)
        self.crashed.discard(student)
        self._seat(student, desk_run)

    def remove(self, numbers: Sequence[int]) -> None:
        self.lines.dismiss(numbers)
        for number in self.present(numbers):
            self.waiting.remove(number)
            self.desk_runs.pop(number).close()
            self.store.remove_student(number)
            if self.store.settings.wired_student == number:
                self.store.change_settings(wired_student=None)
        if not self.store.save():
            raise ClassRefusedError(_NOT_DELETED, HTTPStatus.INSUFFICIENT_STORAGE, reason=self.store.failure)

    def erase(self) -> None:
        self.lines.close()
        for number in list(self.desk_runs):
            self.waiting.remove(number)
            self.desk_runs.pop(number).close()
        is_gone = self.store.erase()
        self.exercises.refresh()
        if not is_gone:
            raise ClassRefusedError(_NOT_DELETED, HTTPStatus.INSUFFICIENT_STORAGE, reason=self.store.failure)

    def run_of(self, number: int) -> DeskRun:
        """For other threads, to whom a desk may vanish at any moment."""
        if desk_run := self.desk_runs.get(number):
            return desk_run
        raise ClassRefusedError(NO_DESK, HTTPStatus.NOT_FOUND)

    def present(self, numbers: Sequence[int]) -> list[int]:
        return [number for number in dict.fromkeys(numbers) if number in self.desk_runs]

    def _open(self) -> None:
        """As the class last closed, with the exams that were not ready then."""
        self.lines.open_stored()
        for student in self.store.students.all():
            if student.number not in self.desk_runs:
                self._seat(student.number)
            if student.awaited_exam:
                self.waiting.add(student.number, student.awaited_exam)

    def _give_exam(self, number: int, exam: AwaitedExam) -> None:
        order, was_paused = exam.order, self.desk_runs[number].is_paused
        self._end_run(number)
        source = keep_exam(self.store, order, exam.text.result())
        self._give(number, Assignment(source=source.number, mode=order.mode, varies=False), order.choice)
        desk_run = self.desk_runs[number]
        desk_run.pause(was_paused)
        if exam.begins_at_once and isinstance(desk_run, ExerciseRun):
            desk_run.begin()

    def _give(self, number: int, assignment: Assignment | None, generated: ExamChoice | None = None) -> None:
        if assignment:
            sitting = self._new_sitting(number, assignment).model_copy(update={"generated": generated})
            self.store.students.change(number, sitting=self.store.sittings.put(sitting).number)
        self.crashed.discard(number)
        self._seat(number)

    def _new_sitting(self, student: int, assignment: Assignment) -> Sitting:
        recording = {
            "exercise": self.store.sources[assignment.source].exercise,
            "seed": secrets.randbelow(_SEEDS) if assignment.varies else 0,
            "steps": [],
            "end": 0,
        }
        number, source, mode = self.store.sittings.next_number(), assignment.source, assignment.mode
        return Sitting(number=number, student=student, source=source, mode=mode, recording=recording)

    def _end_run(self, number: int) -> None:
        desk_run = self.desk_runs[number]
        if isinstance(desk_run, ExerciseRun):
            desk_run.finish()
        desk_run.close()
        self._abandon(self.store.students[number])

    def _abandon(self, student: Student) -> None:
        """Forgets an attempt that was never begun, and keeps one that cannot go on as crashed."""
        sitting = self.store.sittings.get(student.sitting)
        if sitting and not sitting.began:
            self.store.remove_sitting(sitting)
        elif sitting and not sitting.is_over:
            self.store.sittings.change(sitting.number, has_crashed=True)
        self.store.students.change(student.number, sitting=None)

    def _reseat(self, numbers: Sequence[int]) -> None:
        for number in self.present(numbers):
            desk_run = self.desk_runs[number]
            if isinstance(desk_run, LineDeskRun) and desk_run.is_on_the_line:
                self.lines.open_again(self.lines.get(desk_run.sitting.line or 0))
            else:
                desk_run.close()
                self._seat(number)

    def _seat(self, number: int, desk_run: DeskRun | None = None) -> None:
        self.desk_runs[number] = desk_run or self._new_run(number)
        is_anybody_busy = any(
            each.phase == "running" and not each.is_held for each in self.desk_runs.values()
        )
        self._garbage_collection.note_new_station(is_anybody_busy)

    def _new_run(self, number: int) -> DeskRun:
        student = self.store.students[number]
        sitting = self.store.sittings.get(student.sitting)
        panel = self.panel_of(number)
        if sitting and sitting.line and not sitting.is_over:  # its line has not been able to go on
            self._abandon(student)
        elif sitting and not sitting.has_crashed:
            try:
                source = self.store.sources[sitting.source]
                is_own = sitting.generated or sitting.line
                exercise = read_exam(source) if is_own else self.exercises.exercise_of(source.number)
                desk_run = ExerciseRun(sitting, exercise, self.store, panel, self.reviews.make_soon)
                desk_run.run()
                return desk_run
            except Exception as error:
                # A finished attempt that this version cannot play has lost nothing: its mark is stored.
                if not sitting.is_over:
                    log.error(
                        say("An exercise cannot be set up at desk {desk}. The class goes on.", desk=number),
                        exc_info=not isinstance(error, UserError),
                    )
                    self.crashed.add(number)
                self._abandon(student)
        return DeskRun(panel.desk) if panel else free_run(self.station_file)

    def _lose_panel(self) -> None:
        self._worker.submit(self._reseat, [self.store.settings.wired_student or 0])


def is_sitting_exam(desk_run: DeskRun) -> bool:
    return (
        isinstance(desk_run, ExerciseRun) and desk_run.sitting.mode == "exam" and not desk_run.sitting.is_over
    )


def _checked_name(typed: str) -> str:
    name = " ".join(unicodedata.normalize("NFC", typed).split())
    if not (name and name.isprintable() and len(name) <= limits.NAME_LENGTH):
        raise ClassRefusedError(
            say("Write a name of 1 to {length} ordinary characters."), length=limits.NAME_LENGTH
        )
    return name
