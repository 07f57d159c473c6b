"""A railway in real time: one thread and one clock for all its stations."""

import logging
import threading
import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from panel.classroom.desk_run import PATIENCE_SECONDS
from panel.classroom.line import view
from panel.classroom.line.desk import LineDeskRun
from panel.classroom.line.post import Post
from panel.classroom.line.railway import Railway
from panel.classroom.line.relief import is_quiet
from panel.classroom.line_records import Line
from panel.classroom.records import Json
from panel.classroom.store import Store
from panel.exercises.director import EXERCISE, Finish, TimeUp
from panel.live.clock import Clock
from state_machines.texts import say
from state_machines.timers import MINUTE, SECOND

log = logging.getLogger(__name__)
AWAY, AWAY_SECONDS = 2 * MINUTE, 20.0  # on the line's clock and on the real one; both must have passed
_SAVE_SECONDS = 10.0  # all its steps are written each time
_LONGEST_TURN, _SHORTEST_SLEEP, _LONGEST_SLEEP = 0.02, 0.001, 0.5  # seconds
_JOBS_A_TURN = 20


class Staffing(NamedTuple):
    """What a line asks of its class. None of them waits."""

    is_present: Callable[[int], bool]  # whether a student has a page open
    on_away: Callable[["LineRun", LineDeskRun], object]
    on_quiet: Callable[["LineRun", int], object]  # at a station that a student waits for


class LineRun:
    """`railway`, `desks` and `waiting` change only under `lock`. Other threads may take it."""

    railway: Railway

    def __init__(self, record: Line, store: Store, staffing: Staffing) -> None:
        self.number, self.plan = record.number, record.plan
        self.lock = threading.RLock()
        self.desks: dict[int, LineDeskRun] = {}  # by station
        self.waiting = dict(record.waiting)
        self.has_begun = self.is_paused = self.is_closed = False
        self.speed: float = 1
        self._store, self._staffing = store, staffing
        self._clock = Clock(record.now)
        self._clock.set_speed(0)
        self._has_work = threading.Event()
        self._thread = threading.Thread(target=self._run, name="line", daemon=True)
        self._seen_at: dict[LineDeskRun, tuple[int, float]] = {}
        self._saved_at = self._asked_at = 0.0

    @property
    def record(self) -> Line:
        return self._store.lines[self.number]

    @property
    def students(self) -> list[int]:
        return [*(each.sitting.student for each in list(self.desks.values())), *list(self.waiting.values())]

    def run(self, railway: Railway) -> None:
        self.railway = railway
        railway.on_relief = self._relieved
        railway.settle()
        self.save()
        self._thread.start()

    def wake(self) -> None:
        self._has_work.set()

    def begin(self) -> None:
        with self.lock:
            if self.is_closed or any(each.out_of_place() for each in self.desks.values()):
                return
            self.has_begun = True
            self._store.lines.change(self.number, began=self.record.began or time.time())
            self.set_clocks()

    def pause(self, is_paused: bool) -> None:
        with self.lock:
            self.is_paused = is_paused
            self.set_clocks()

    def set_speed(self, speed: float) -> None:
        with self.lock:
            self.speed = speed
            self.set_clocks()

    def set_clocks(self) -> None:
        self._clock.set_speed(self.speed if self.has_begun and not self.is_paused else 0)
        for desk in self.desks.values():
            desk.follow_clock(self.has_begun, self.is_paused, self.speed)
        self.wake()

    def release(self, desk: LineDeskRun) -> None:
        """Its attempt is handed in, and the model dispatcher takes the station."""
        with self.lock:
            if desk.is_on_the_line:
                desk.post.apply(Finish(EXERCISE))
                self.railway.settle()

    def end(self) -> None:
        """As the time limit would, so nobody answers for trains that were yet to come."""
        with self.lock:
            if self.is_closed:
                return
            for desk in self.desks.values():
                desk.post.apply(TimeUp(EXERCISE))
            for place, post in enumerate(self.railway.posts):
                post.guarded(partial(self.railway.tracing.end, post, place, self.railway.now))
            self._stop()
            if self.record.began:
                self._store.lines.change(self.number, is_over=True, shifts=[], waiting={})
            else:
                self._store.lines.remove(self.number)

    def close(self) -> None:
        """It is kept as it stands, and can be opened again."""
        with self.lock:
            if not self.is_closed:
                self._stop()
        self._thread.join(PATIENCE_SECONDS)

    def save(self) -> None:
        railway, self._saved_at = self.railway, time.monotonic()
        self._store.lines.change(
            self.number,
            now=railway.now,
            shifts=[post.stored() for post in railway.posts],
            waiting=dict(self.waiting),
            runs={name: list(points) for name, points in railway.tracing.runs.items()},
        )

    def may_be_taken_over(self, place: int) -> bool:
        post = self.railway.posts[place]
        if self.is_closed or place in self.desks or post.is_over:
            return False
        return not self.railway.now or (self.railway.now < self.plan.minutes * MINUTE and is_quiet(post))

    def about(self, place: int) -> Json:
        return view.for_a_desk(self.number, self.plan, place, self._names(self._seated()))

    def described(self) -> Json:
        with self.lock:
            if self.is_closed:
                return {}
            phase = "paused" if self.is_paused else "running" if self.has_begun else "briefing"
            live = view.live(self.railway, self._names(self._seated()), self._names(self.waiting))
            return live | {"phase": phase, "speed": self.speed}

    def _seated(self) -> dict[int, int]:
        return {place: desk.sitting.student for place, desk in list(self.desks.items())}

    def _names(self, students: Mapping[int, int]) -> dict[int, Json]:
        found = ((place, self._store.students.get(number)) for place, number in students.items())
        return {place: {"number": each.number, "name": each.name} for place, each in found if each}

    def _stop(self) -> None:
        self.save()
        self.is_closed = True
        while self.desks:
            self.desks.popitem()[1].leave_the_line()
        self.wake()

    def _relieved(self, place: int, post: Post) -> None:
        if place in self.desks and self.desks[place].post is post:
            desk = self.desks.pop(place)
            self._seen_at.pop(desk, None)
            if post.has_wreck and not post.error and not post.attempt.result()["unsafe"]:  # not his doing
                self.waiting[place] = desk.sitting.student
            desk.leave_the_line()
        self._saved_at = 0

    def _run(self) -> None:
        while not self.is_closed:
            self._has_work.clear()
            with self.lock:
                try:
                    sleep = 0 if self.is_closed else self._turn()
                except Exception as error:
                    log.exception(say("A line of desks has crashed. The class goes on."))
                    self._crash(error)
                    return
            time.sleep(_SHORTEST_SLEEP)  # or a line that cannot keep up would never give up its lock
            self._has_work.wait(sleep)

    def _crash(self, error: Exception) -> None:
        for desk in self.desks.values():
            desk.post.error = error
        self.end()

    def _turn(self) -> float:
        """Returns how long it may sleep."""
        railway = self.railway
        self._catch_up()
        for desk in list(self.desks.values()):
            self._serve(desk)
        if not self.has_begun and self.desks and all(each.is_ready for each in self.desks.values()):
            self.begin()
        self._see_to_staff()
        is_deserted = any(self.record.worked_by) and not (self.desks or self.waiting)
        if railway.now >= railway.limit or is_deserted or (not self.desks and railway.is_done):
            self.end()
            return 0
        if time.monotonic() - self._saved_at >= _SAVE_SECONDS and (self._clock.speed or not self._saved_at):
            self.save()
        delay = self._clock.seconds_until(railway.next_moment)
        return _LONGEST_SLEEP if delay is None else min(delay, _LONGEST_SLEEP)

    def _catch_up(self) -> None:
        """A computer that cannot keep up slows the clock, and never keeps a student's button waiting."""
        railway, speed = self.railway, self._clock.speed
        target, deadline = min(self._clock.now(), railway.limit), time.monotonic() + _LONGEST_TURN
        while railway.now < target and time.monotonic() < deadline:
            railway.advance(min(railway.next_moment, target))
        if target - railway.now > speed * SECOND:
            self._clock = Clock(railway.now)
            self._clock.set_speed(speed)

    def _serve(self, desk: LineDeskRun) -> None:
        post = desk.post
        for _ in range(_JOBS_A_TURN):
            # What is queued behind the end of an attempt plays it out, which is for its own thread.
            had_job = not post.is_over and post.guarded(desk.runtime.turn)
            if post.has_news or post.is_over:
                self.railway.settle()
            if not had_job:
                return
        self.wake()

    def _see_to_staff(self) -> None:
        staffing, now = self._staffing, (self.railway.now, time.monotonic())
        for desk in self.desks.values():
            seen = self._seen_at.setdefault(desk, now)
            if staffing.is_present(desk.sitting.student) or not self._clock.speed:
                self._seen_at[desk] = now
            elif now[0] - seen[0] >= AWAY and now[1] - seen[1] >= AWAY_SECONDS:
                self._seen_at[desk] = now
                staffing.on_away(self, desk)
        if self.waiting and now[1] - self._asked_at >= _LONGEST_SLEEP / self.speed:
            self._asked_at = now[1]
            for place, student in self.waiting.items():
                if staffing.is_present(student) and self.may_be_taken_over(place):
                    staffing.on_quiet(self, place)
