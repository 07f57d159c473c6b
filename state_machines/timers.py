"""Timers on the core's own time, in whole milliseconds."""

from collections.abc import Callable

SECOND = 1000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE


def milliseconds(seconds: float) -> int:
    return round(seconds * SECOND)


class Timers:
    """The present time and the timers that are running. Of two due together, the older is first."""

    def __init__(self, now: int) -> None:
        self.now = now
        self.running: dict[Timer, int] = {}

    def next_due(self) -> int | None:
        return min(self.running.values(), default=None)

    def pop_due(self, until: int) -> "Timer | None":
        """Moves time to the first timer due by `until`, and hands it over stopped."""
        if not self.running:
            return None
        timer = min(self.running, key=self.running.__getitem__)
        if self.running[timer] > until:
            return None
        if (due := self.running.pop(timer)) > self.now:
            self.now = due
        return timer

    def cancel_owned_by(self, owner: int) -> None:
        self.running = {timer: due for timer, due in self.running.items() if timer.owner != owner}


class Timer:
    def __init__(self, timers: Timers, owner: int, action: Callable[[], object]) -> None:
        self._timers = timers
        self.owner = owner
        self.action = action

    @property
    def due(self) -> int | None:
        return self._timers.running.get(self)

    def start(self, duration: int) -> None:
        self.cancel()
        self._timers.running[self] = self._timers.now + duration

    def cancel(self) -> None:
        self._timers.running.pop(self, None)
