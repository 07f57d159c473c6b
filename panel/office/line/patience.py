"""A person's delays: what has been so for long enough, and when to look again."""

from collections.abc import Hashable

from state_machines.unit import Port


class Patience:
    def __init__(self, port: Port) -> None:
        self._port = port
        self._timer = port.timer(lambda: None)
        self._since: dict[Hashable, int] = {}
        self._seen: dict[Hashable, int] = {}
        self._wakes: list[int] = []

    @property
    def is_waiting(self) -> bool:
        return self._timer.due is not None

    def has_lasted(self, what: Hashable, duration: int) -> bool:
        """Ask at every look while it holds. A look that does not ask starts the time again."""
        since = self._seen[what] = self._since.get(what, self._port.now)
        return self.has_come(since + duration)

    def forget(self, what: Hashable) -> None:
        self._seen.pop(what, None)

    def has_come(self, moment: int) -> bool:
        if moment > self._port.now:
            self._wakes.append(moment)
        return moment <= self._port.now

    def end_look(self) -> None:
        self._since, self._seen = self._seen, {}
        self._timer.start_for(min(self._wakes)) if self._wakes else self._timer.cancel()
        self._wakes = []
