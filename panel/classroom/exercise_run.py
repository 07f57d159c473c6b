"""A desk's run that is an attempt at an exercise: briefing, running, ended.

It is always built by replaying its recording, which is empty at first and is saved as it grows. So after a
restart of the server the student goes on where they were.
"""

import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING

from panel.classroom.desk_run import PATIENCE_SECONDS, DeskRun, UnhurriedClock
from panel.classroom.desks import ExerciseDesk
from panel.classroom.records import VERSION, Json, Sitting
from panel.classroom.results import outcome
from panel.classroom.store import Store
from panel.classroom.viewers import EXAMINEE, IN_PRACTICE
from panel.exercises.director import EXERCISE, Finish
from panel.exercises.reading.library import Exercise
from panel.exercises.replay import Replay
from panel.live.runtime import Runtime, Update
from panel.office.acts import is_dispatchers
from state_machines.events import Event, Set, Trouble
from state_machines.station import Station

if TYPE_CHECKING:
    from panel.classroom.wired import WiredPanel

# What a power cut can take from an attempt. Saving more often would wear a Pi's card.
_SAVE_STEPS_SECONDS, _SAVE_TIME_SECONDS = 1.5, 10.0


class ExerciseRun(DeskRun):
    def __init__(
        self,
        sitting: Sitting,
        exercise: Exercise,
        store: Store,
        panel: "WiredPanel | None",
        on_end: Callable[[int], None],
    ) -> None:
        replay = Replay(exercise, sitting.recording)
        station = replay.seek(replay.duration)
        self.attempt = replay.attempt
        self.sitting = sitting
        self._briefing = cache(self.attempt.briefing)
        self._store = store
        self._on_end = on_end
        self._changeover = panel.changeover if panel else None
        self._has_begun = False
        self._is_staged = sitting.is_staged
        self._saved_at = 0.0
        if sitting.began:
            _let_go(station)
        wired = self._changeover.shared_buttons(station.catalogue) if self._changeover else ()
        runtime = self._new_runtime(station, wired)
        runtime.clock.set_speed(0)
        patterns = panel.wiring.patterns if panel else None
        super().__init__(ExerciseDesk(runtime, replay, patterns))
        self.viewer = EXAMINEE if sitting.mode == "exam" else IN_PRACTICE
        runtime.subscribe(self._follow)
        runtime.on_every_turn(self._save_now_and_then)
        if self._changeover:
            self._changeover.lend(runtime)

    @property
    def phase(self) -> str:
        if self.sitting.is_over:
            return "ended"
        return "running" if self._has_begun else "briefing"

    @property
    def was_ever_begun(self) -> bool:
        return self._has_begun or self.sitting.began is not None

    @property
    def is_held(self) -> bool:
        return self.is_paused or self.phase != "running"

    def out_of_place(self) -> dict[str, str]:
        """A wired button in the wrong position would count as the student's first act."""
        return self._changeover.out_of_place() if self._changeover and self.phase == "briefing" else {}

    def begin(self) -> None:
        with self._lock:
            if self.phase == "briefing" and not self.out_of_place():
                self._has_begun = True
                self._set_clock()
                self.runtime.call(lambda _: self._save())

    def finish(self) -> None:
        """Returns once it is graded, if it was ever begun."""
        if self.was_ever_begun and not self.is_over:
            self.runtime.operate([Finish(EXERCISE)])
            self.runtime.run_ahead(self.attempt.play_out)
            with suppress(TimeoutError):
                self.runtime.call(lambda _: None).result(PATIENCE_SECONDS)

    def status(self, language: str, is_instructor: bool) -> Json:
        attempt, sitting = self.attempt, self.sitting
        briefing = self._briefing(language)
        status = super().status(language, is_instructor) | {
            "mode": sitting.mode,
            "briefing": briefing,
            "limit": attempt.exercise.file.limit,
            "is_resumed": sitting.began is not None,
            "out_of_place": self.out_of_place(),
        }
        if sitting.is_over:
            return status | {"outcome": outcome(sitting, language)}
        if sitting.mode == "exam" and not is_instructor:
            # The title names the topic, and the real event behind it tells what will happen.
            return status | {"briefing": briefing | {"title": None, "origin": None}}
        return status | {"hints": attempt.hints(language), "progress": attempt.progress()}

    def close(self) -> None:
        self.runtime.call(lambda _: self._save())
        super().close()

    def _new_runtime(self, station: Station, wired: Iterable[str]) -> Runtime:
        return Runtime(station, UnhurriedClock(station.now), wired)

    def _is_staging(self, event: Event) -> bool:
        return not (isinstance(event, Trouble) or is_dispatchers(event, self.desk.catalogue))

    def _set_clock(self) -> None:
        super()._set_clock()
        if self._changeover:
            self._changeover.set_live(self.runtime, not self.is_held)

    def _follow(self, update: Update) -> None:
        if any(map(self._is_staging, update.events)):
            self._is_staged = True
        if self.attempt.is_over_for_student and not self.attempt.has_ended:
            self.runtime.run_ahead(self.attempt.play_out)
        elif self.attempt.has_ended and not self.sitting.is_over:
            self._save()
            with self._lock:
                self._set_clock()

    def _save_now_and_then(self) -> None:
        has_new_steps = len(self.attempt.station.recorded) != len(self.sitting.recording["steps"])
        interval = _SAVE_STEPS_SECONDS if has_new_steps else _SAVE_TIME_SECONDS
        if (has_new_steps or not self.is_held) and time.monotonic() - self._saved_at >= interval:
            self._save()

    def _save(self, has_crashed: bool = False) -> None:
        """On the core's thread."""
        attempt = self.attempt
        if self.is_over or self.sitting.is_over or not self.was_ever_begun:
            return
        self._saved_at = time.monotonic()
        news = {
            "began": self.sitting.began or time.time(),
            "recording": attempt.recording(),
            "result": attempt.result() if attempt.has_ended and not has_crashed else None,
            "is_staged": self._is_staged,
            "has_crashed": has_crashed,
            "version": VERSION if attempt.has_ended or has_crashed else None,
        }
        sitting = self._store.sittings[self.sitting.number].model_copy(update=news)
        if sitting.is_over:
            self._store.put_finished(sitting)
            self._on_end(sitting.number)
        else:
            self._store.sittings.put(sitting)
        self.sitting = sitting

    def _crashed(self) -> None:
        try:
            self._save(has_crashed=True)
        finally:
            super()._crashed()

    def _leave(self) -> None:
        if self._changeover:
            self._changeover.take_back(self.runtime)
        super()._leave()


def _let_go(station: Station) -> None:
    """The hand that held a button when the server stopped is no longer there."""
    for button in station.catalogue.values():
        if button.action and button.action.is_momentary and station[button.id] != button.rest:
            station.apply(Set(button.id, button.rest), station.now)
