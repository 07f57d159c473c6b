"""Sends the trains of a station's timetable, counted from the moment that it is started."""

from collections.abc import Callable, Sequence

from panel.trains.commands import AddTrain
from panel.trains.options import TimetableEntry
from state_machines.unit import Port


class Timetable:
    def __init__(
        self, entries: Sequence[TimetableEntry], port: Port, send: Callable[[AddTrain], None]
    ) -> None:
        self._entries, self._port, self._send = entries, port, send
        self._timer = port.timer(self._send_next)
        self._due: dict[int, int] = {}

    @property
    def is_running(self) -> bool:
        return bool(self._due)

    def start(self) -> None:
        self._due = {index: self._port.now + entry.after for index, entry in enumerate(self._entries)}
        self._schedule()

    def stop(self) -> None:
        self._due = {}
        self._timer.cancel()

    def _send_next(self) -> None:
        index = min(self._due, key=self._due.__getitem__)
        entry = self._entries[index]
        if entry.every:
            self._due[index] += entry.every
        else:
            del self._due[index]
        self._send(AddTrain(entry.train, "from", entry.line, entry))
        self._schedule()

    def _schedule(self) -> None:
        if self._due:
            self._timer.start(min(self._due.values()) - self._port.now)
