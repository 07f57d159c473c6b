"""A student's desk on a line. The line's thread drives it until its attempt is over; then it has its own."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from queue import SimpleQueue
from typing import TYPE_CHECKING, Protocol

from panel.classroom.desk_run import DeskRun
from panel.classroom.exercise_run import ExerciseRun
from panel.classroom.line.post import Post
from panel.classroom.line_records import Shift
from panel.classroom.records import Json, Sitting
from panel.classroom.store import Store
from panel.exercises.director import TimeUp
from panel.exercises.reading.library import Exercise
from panel.live.clock import Clock
from panel.live.runtime import Runtime, Update
from panel.office.line.link_end import Deliver
from state_machines.events import Event, Record
from state_machines.station import Station

if TYPE_CHECKING:
    from panel.classroom.wired import WiredPanel


class DesksLine(Protocol):
    def wake(self) -> None: ...

    def pause(self, is_paused: bool) -> None: ...

    def set_speed(self, speed: float) -> None: ...

    def release(self, desk: "LineDeskRun") -> None: ...

    def about(self, place: int) -> Json: ...


class _StationsClock(Clock):
    """It shows the line's speed, but only the line moves the station's time on."""

    def __init__(self, station: Station) -> None:
        super().__init__()
        self._station = station

    def now(self) -> int:
        return self._station.now

    def seconds_until(self, moment: int) -> float | None:
        return max(0.01, (moment - self.now()) / 1000 / self.speed) if self.speed else None


class _Jobs(SimpleQueue[Callable[[], object]]):
    on_put: Callable[[], None]

    def put(self, item: Callable[[], object], block: bool = True, timeout: float | None = None) -> None:
        super().put(item)
        self.on_put()


class _DrivenRuntime(Runtime):
    def __init__(self, station: Station, wired: Iterable[str], on_job: Callable[[], None]) -> None:
        super().__init__(station, _StationsClock(station), wired)
        self._jobs = jobs = _Jobs()
        jobs.on_put = on_job

    def publish(self, records: Sequence[Record], events: Sequence[Event]) -> None:
        self._publish(records, events)


class LineDeskRun(ExerciseRun):
    def __init__(
        self,
        sitting: Sitting,
        exercise: Exercise,
        store: Store,
        panel: "WiredPanel | None",
        on_end: Callable[[int], None],
        line: DesksLine,
        place: int,
        shift: Shift,
    ) -> None:
        self.line, self.place = line, place
        self.is_ready = False  # its student has pressed Start
        self.is_on_the_line = True
        self._is_void = False
        super().__init__(sitting, exercise, store, panel, on_end)
        # A train or a fault of his own making would reach his neighbours.
        self.viewer = replace(self.viewer, may_stage=False)
        self.post = Post(shift, self.attempt)
        self.post.on_change = self._driven.publish

    @property
    def has_acted(self) -> bool:
        return any(not step.startswith("link ") for _, step in list(self.attempt.station.recorded))

    def begin(self) -> None:
        self.is_ready = not self.out_of_place()
        self._wake_watchers()
        self.line.wake()

    def pause(self, is_paused: bool) -> None:
        if self.is_on_the_line:
            self.line.pause(is_paused)
        else:
            super().pause(is_paused)

    def set_speed(self, speed: float) -> None:
        if self.is_on_the_line:
            self.line.set_speed(speed)

    def finish(self) -> None:
        self.line.release(self)
        super().finish()

    def close(self) -> None:
        self.line.release(self)
        super().close()

    def make_void(self) -> None:
        """It is to get no mark, like an attempt that was never begun."""
        self._is_void = True
        self._store.sittings.change(self.sitting.number, began=None)

    def status(self, language: str, is_instructor: bool) -> Json:
        is_taken_over = bool(self.post.shift.since) and not self.has_acted  # his page opens at the briefing
        about = self.line.about(self.place) | {"is_ready": self.is_ready, "is_taken_over": is_taken_over}
        return super().status(language, is_instructor) | {"line": about}

    # For the line, which holds its lock.

    def follow_clock(self, has_begun: bool, is_paused: bool, speed: float) -> None:
        with self._lock:
            self.is_paused, self._speed = is_paused, speed
            if has_begun and not self._has_begun:
                self._has_begun = True
                self._save()
            self._set_clock()

    def leave_the_line(self) -> None:
        self.is_on_the_line = False
        self.post.on_change = lambda records, events: None
        if self.post.error:
            self._crashed()
        else:
            self._save()
            DeskRun.run(self)

    def _new_runtime(self, station: Station, wired: Iterable[str]) -> Runtime:
        self._driven = _DrivenRuntime(station, wired, self.line.wake)
        return self._driven

    def _is_staging(self, event: Event) -> bool:
        return not isinstance(event, Deliver | TimeUp) and super()._is_staging(event)

    def _follow(self, update: Update) -> None:
        was_staged = self._is_staged
        self.post.has_news |= bool(update.events)
        super()._follow(update)
        if self._is_staged and not was_staged:
            self._save()

    def _save_now_and_then(self) -> None:
        """The line saves all its stations' steps together."""

    def _save(self, has_crashed: bool = False) -> None:
        if not self._is_void:
            super()._save(has_crashed)
