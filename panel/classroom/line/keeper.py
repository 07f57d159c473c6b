"""A class's lines: it sets them up, opens them again after a restart, and seats students at them."""

import logging
import secrets
from collections.abc import Callable, Collection, Sequence
from http import HTTPStatus
from typing import TYPE_CHECKING, NamedTuple, Protocol

from panel.classroom.line import view
from panel.classroom.line.desk import LineDeskRun
from panel.classroom.line.files import STATION_FILE, LineFiles, Progress, courses_of, plan_line
from panel.classroom.line.post import Post, StandIn
from panel.classroom.line.railway import STAND_IN, Railway, stand_in
from panel.classroom.line.run import LineRun, Staffing
from panel.classroom.line_records import Line, Shift, Working
from panel.classroom.records import Mode, Sitting, Source
from panel.classroom.refusal import ClassRefusedError
from panel.classroom.store import Store
from panel.classroom.uploads import packed
from panel.exercises.director import EXERCISE, Finish
from panel.exercises.replay import Replay
from state_machines.texts import say
from state_machines.timers import SECOND
from wiring.errors import UserError

if TYPE_CHECKING:
    from panel.classroom.wired import WiredPanel

log = logging.getLogger(__name__)
NO_LINE = say("There is no such line.")
_NO_WAY = say(
    "Trains cannot run through this station in both directions. Choose one with a line at each end."
)


class Seating(NamedTuple):
    desks: Sequence[int | None]  # by station; None is the model dispatcher
    workings: list[Working]


class Room(Protocol):
    store: Store

    def soon(self, job: Callable[[], object]) -> None: ...

    def is_present(self, student: int) -> bool: ...

    def panel_of(self, student: int) -> "WiredPanel | None": ...

    def note_end(self, sitting: int) -> None: ...

    def free_desk(self, student: int) -> None: ...

    def seat_at(self, student: int, desk_run: LineDeskRun) -> None: ...


class LineKeeper:
    """Only the room's thread changes it."""

    def __init__(self, room: Room) -> None:
        self._room, self._store = room, room.store
        self._runs: dict[int, LineRun] = {}
        self._staffing = Staffing(
            room.is_present,
            lambda line, desk: room.soon(lambda: self._let_go(line, desk)),
            lambda line, place: room.soon(lambda: self._hand_over(line, place)),
        )

    @property
    def running(self) -> list[LineRun]:
        return [each for each in list(self._runs.values()) if not each.is_closed]

    def get(self, number: int) -> LineRun:
        if line := next((each for each in self.running if each.number == number), None):
            return line
        raise ClassRefusedError(say("That line is not running."), HTTPStatus.NOT_FOUND)

    def awaited_by(self, student: int) -> str | None:
        """The name of the station that he is to take over."""
        places = ((line, place) for line in self.running for place in range(line.plan.size))
        return next((line.plan.name_of(at) for line, at in places if line.waiting.get(at) == student), None)

    def set_up(
        self, station: str, seatings: Sequence[Seating], minutes: int, density: int, mode: Mode
    ) -> None:
        """Nobody's desk changes unless all the lines can be made."""
        if not (courses := courses_of(station)):
            raise ClassRefusedError(_NO_WAY)
        seed = secrets.randbelow(2**31)
        try:
            made = [
                LineFiles(station, plan_line(courses, each.workings, minutes, density, seed))
                for each in seatings
            ]
        except UserError as error:
            raise ClassRefusedError(say("It cannot be prepared. {reason}"), reason=error.text) from None
        self._runs = {line.number: line for line in self.running}
        self.dismiss([number for each in seatings for number in each.desks if number])
        for line in self.running:
            if not line.students:
                line.end()
        for files, seating in zip(made, seatings, strict=True):
            titles = {each.record.title for each in self.running}
            record = Line(
                number=self._store.lines.next_number(),
                title=min(set(range(1, len(titles) + 2)) - titles),
                mode=mode,
                station=station,
                plan=files.plan,
                edges=view.edges_of(station),
                worked_by=[[] for _ in seating.desks],
            )
            line = LineRun(self._store.lines.put(record), self._store, self._staffing)
            posts = [
                self._new_desk(line, files, place, student, Progress()).post
                if student
                else stand_in(files, place, Progress())
                for place, student in enumerate(seating.desks)
            ]
            self._run(line, Railway(files, posts))

    def open_stored(self) -> None:
        for record in self._store.lines.all():
            if not record.is_over:
                self._open(record)

    def open_again(self, line: LineRun) -> None:
        """With new desks, so that the wired panel can move to one of them or away."""
        desks = list(line.desks.values())
        line.close()
        for desk in desks:
            desk.close()
        if again := self._open(line.record):
            again.set_speed(line.speed)
            again.pause(line.is_paused)
            if line.has_begun:
                again.begin()

    def queue(self, line: LineRun, place: int, student: int) -> None:
        """He takes the station over from the model dispatcher, as soon as it is quiet."""
        with line.lock:
            line.waiting[place] = student
            line.save()
        if not line.record.began:
            self._hand_over(line, place)

    def queue_anywhere(self, student: int) -> None:
        for line in self.running:
            for place in range(line.plan.size):
                if place not in line.desks and place not in line.waiting:
                    self.queue(line, place, student)
                    return

    def dismiss(self, students: Collection[int]) -> None:
        """Before their desks change. A line that would be left with nobody ends for all at once."""
        for line in self.running:
            with line.lock:
                if line.students and set(line.students) <= set(students):
                    line.end()
                elif any(each in students for each in line.waiting.values()):
                    line.waiting = {at: each for at, each in line.waiting.items() if each not in students}
                    line.save()

    def close(self) -> None:
        for line in self._runs.values():
            line.close()

    def _run(self, line: LineRun, railway: Railway) -> None:
        self._runs[line.number] = line
        desks = list(line.desks.values())
        line.run(railway)
        for desk in desks:
            self._room.seat_at(desk.sitting.student, desk)

    def _open(self, record: Line) -> LineRun | None:
        store = self._store
        line = LineRun(record, store, self._staffing)
        line.waiting = {at: each for at, each in line.waiting.items() if store.students.get(each)}
        for shift in record.shifts:
            if (sitting := store.sittings.get(shift.sitting)) and not sitting.is_over:
                news = {"steps": [list(step) for step in shift.steps], "end": record.now - shift.since}
                store.sittings.change(sitting.number, recording=sitting.recording | news)
        try:
            files = LineFiles(record.station, record.plan)
            posts = [self._resumed(line, files, place) for place in range(record.plan.size)]
            self._run(line, Railway(files, posts, record.now, record.runs))
        except Exception as error:
            text = say("A line of desks cannot go on. Its unfinished attempts are kept with no mark.")
            log.error(text, exc_info=not isinstance(error, UserError))
            store.lines.change(record.number, is_over=True, shifts=[], waiting={})
            return None
        return line

    def _resumed(self, line: LineRun, files: LineFiles, place: int) -> Post:
        shift, now = line.record.shifts[place], line.record.now
        sitting = self._store.sittings.get(shift.sitting)
        if sitting and not sitting.is_over and sitting.line == line.number:
            return self._desk(line, files, place, sitting, shift).post
        exercise = files.exercise(place, shift.exercise, STAND_IN)
        if shift.sitting is None:
            return StandIn(shift, exercise, now)
        # Its attempt ended after the line was last saved.
        replay = Replay(exercise, {"seed": 0, "steps": shift.steps, "end": now - shift.since})
        replay.seek(replay.duration)
        post = Post(shift, replay.attempt)
        post.apply(Finish(EXERCISE))
        return post

    def _new_desk(
        self, line: LineRun, files: LineFiles, place: int, student: int, progress: Progress
    ) -> LineDeskRun:
        store, number = self._store, self._store.sittings.next_number()
        name, text = f"line-{number}", files.exercise_text(place, progress, stays_open=False)
        copies = {
            f"{name}.toml": packed(text.encode()),
            STATION_FILE.format(place + 1): files.stations[place],
        }
        source = Source(number=store.sources.next_number(), exercise=name, files=copies, is_generated=True)
        sitting = Sitting(
            number=number,
            student=student,
            source=store.sources.put(source).number,
            mode=line.record.mode,
            recording={"exercise": name, "seed": 0, "steps": [], "end": 0},
            line=line.number,
        )
        store.sittings.put(sitting)
        worked_by = [
            [*each, number] if at == place else each for at, each in enumerate(line.record.worked_by)
        ]
        store.lines.change(line.number, worked_by=worked_by)
        return self._desk(
            line, files, place, sitting, Shift(since=progress.since, exercise=text, sitting=number)
        )

    def _desk(
        self, line: LineRun, files: LineFiles, place: int, sitting: Sitting, shift: Shift
    ) -> LineDeskRun:
        room, exercise = self._room, files.exercise(place, shift.exercise, sitting.recording["exercise"])
        panel = room.panel_of(sitting.student)
        line.desks[place] = LineDeskRun(
            sitting, exercise, self._store, panel, room.note_end, line, place, shift
        )
        return line.desks[place]

    def _hand_over(self, line: LineRun, place: int) -> None:
        with line.lock:
            if not (place in line.waiting and line.may_be_taken_over(place)):
                return
            railway, student = line.railway, line.waiting.pop(place)
            remains = railway.remains(place)
            progress = remains.progress(railway.now - railway.now % SECOND)
            desk = self._new_desk(line, railway.files, place, student, progress)
            desk.post.advance(railway.now)
            railway.relieve(place, desk.post, remains)
            railway.settle()
            line.set_clocks()
            line.save()
        self._room.seat_at(student, desk)

    def _let_go(self, line: LineRun, desk: LineDeskRun) -> None:
        """Its student has gone, and may take the station back. One who never came gets no mark."""
        student = desk.sitting.student
        with line.lock:
            if not desk.is_on_the_line or self._room.is_present(student):
                return
            if is_absent := not desk.has_acted:
                desk.make_void()
            line.waiting[desk.place] = student
            line.release(desk)
        if is_absent:
            self._room.free_desk(student)
