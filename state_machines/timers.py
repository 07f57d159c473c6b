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
        first = None
        for timer, due in self.running.items():
            if due < until or (due == until and first is None):
                first, until = timer, due
        if first is not None:
            del self.running[first]
            if until > self.now:
                self.now = until
        return first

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
        timers = self._timers
        timers.running.pop(self, None)  # it is now the youngest
        timers.running[self] = timers.now + duration

    def start_for(self, moment: int) -> None:
        """A moment that has passed is due at once."""
        timers = self._timers
        timers.running.pop(self, None)
        timers.running[self] = moment if moment > timers.now else timers.now

    def cancel(self) -> None:
        self._timers.running.pop(self, None)
