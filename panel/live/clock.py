"""The core's time in a live panel. It follows the monotonic clock, so a jump in wall time moves no timer."""

import time
from collections.abc import Callable

MAX_SPEED = 60


class Clock:
    def __init__(self, start: int = 0, monotonic: Callable[[], float] = time.monotonic) -> None:
        self._monotonic = monotonic
        # One tuple, replaced whole, so that any thread reads a consistent time.
        self._origin: tuple[float, float, float] = (start, monotonic(), 1)

    @property
    def speed(self) -> float:
        """Core seconds in a real one; 0 while paused."""
        return self._origin[2]

    def now(self) -> int:
        return int(self._exact())

    def set_speed(self, speed: float) -> None:
        if not 0 <= speed <= MAX_SPEED:
            raise ValueError(f"speed must be from 0 to {MAX_SPEED}")
        self._origin = (self._exact(), self._monotonic(), speed)

    def seconds_until(self, moment: int) -> float | None:
        """Real seconds to wait for a core time; None if it will never come."""
        return max(0.0, (moment - self._exact()) / 1000 / self.speed) if self.speed else None

    def _exact(self) -> float:
        start, since, speed = self._origin
        return start + (self._monotonic() - since) * 1000 * speed
