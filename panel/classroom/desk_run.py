"""One station running at one student's desk. Each has a thread of its own, so its crash is its own too."""

import logging
import secrets
import threading
from collections.abc import Callable

from panel.classroom.desks import ClassDesk
from panel.classroom.records import Json
from panel.classroom.viewers import LEARNER
from panel.live.clock import Clock
from panel.live.runtime import Runtime
from panel.office.calendar import real_calendar
from panel.station.builder import build_station
from panel.station.file import StationFile
from panel.web.viewer import Viewer
from state_machines.texts import say

log = logging.getLogger(__name__)
PATIENCE_SECONDS = 5.0  # for a core's thread: one that takes longer has hung
_OVERSLEEP_SECONDS = 0.02


class UnhurriedClock(Clock):
    """Its runtime oversleeps a little, and so takes an axle's four edges in one waking and not in four.

    Timers keep their exact times in the core, and a press is still answered at once.
    """

    def seconds_until(self, moment: int) -> float | None:
        seconds = super().seconds_until(moment)
        return seconds and seconds + _OVERSLEEP_SECONDS


class DeskRun:
    """A free desk, with no exercise. Its runtime is one that somebody else runs, until `run` is called."""

    viewer: Viewer = LEARNER

    def __init__(self, desk: ClassDesk) -> None:
        self.desk = desk
        self.runtime = desk.runtime
        self.id = secrets.token_hex(4)  # tells a page that it shows an earlier run
        self.is_paused = False
        self.is_over = False
        self.has_crashed = False
        self.watchers: set[Callable[[], None]] = set()  # each browser's `wake`
        self._thread: threading.Thread | None = None
        self._speed: float = 1
        self._lock = threading.RLock()

    @property
    def phase(self) -> str:
        return "free"

    @property
    def is_held(self) -> bool:
        """Its clock stands, and the student can do nothing."""
        return self.is_paused

    def run(self) -> None:
        self._thread = threading.Thread(target=self._run, name="desk", daemon=True)
        self._thread.start()

    def status(self, language: str, is_instructor: bool) -> Json:
        """On the core's thread."""
        return {"id": self.id, "phase": self.phase, "is_paused": self.is_paused}

    def pause(self, is_paused: bool) -> None:
        with self._lock:
            if not self.is_held:
                self._speed = self.runtime.clock.speed or 1
            self.is_paused = is_paused
            self._set_clock()

    def set_speed(self, speed: float) -> None:
        with self._lock:
            self._speed = speed
            self._set_clock()

    def close(self) -> None:
        if self._thread:
            self.runtime.stop()
            self._thread.join(PATIENCE_SECONDS)
        else:
            self.pause(False)
        self._leave()

    def _set_clock(self) -> None:
        if not self.runtime.has_fixed_clock:
            self.runtime.set_speed(0 if self.is_held else self._speed)
        self._wake_watchers()

    def _run(self) -> None:
        try:
            self.runtime.run()
        except Exception:
            log.exception(say("A desk has crashed. The class goes on."))
            self._crashed()

    def _crashed(self) -> None:
        self.has_crashed = True
        self._leave()

    def _leave(self) -> None:
        self.is_over = True
        self.desk.browser_input.stop_sequences()
        self._wake_watchers()

    def _wake_watchers(self) -> None:
        for wake in tuple(self.watchers):
            wake()


def free_run(station_file: StationFile) -> DeskRun:
    runtime = Runtime(build_station(station_file, real_calendar), UnhurriedClock())
    desk_run = DeskRun(ClassDesk(runtime, station_file))
    runtime.power_up({}, {})
    desk_run.run()
    return desk_run
