"""Sends the trains of a station's timetable, counted from the moment that it is started."""

from collections.abc import Callable, Collection, Sequence

from panel.trains.commands import AddTrain
from panel.trains.options import NOTICE, TimetableEntry
from panel.trains.yard import check_work
from state_machines.interlocking.plan import Plan
from state_machines.options import OptionError
from state_machines.texts import say
from state_machines.unit import Port
from wiring.errors import quoted, suggest


def check_entry(plan: Plan, entry: TimetableEntry, *key: str | int) -> None:
    """Raises `OptionError` for a track, a line or a work that the layout does not offer."""
    arrivals = [route for route in plan.routes if route.kind == "train" and not route.line]
    if entry.track and not any(entry.track in route.sections for route in arrivals):
        cause = say("No route for this train leads onto {name}.", name=quoted(entry.track))
        raise OptionError(
            cause, suggest("", dict.fromkeys(route.destination for route in arrivals)), *key, "track"
        )
    if entry.to and entry.to not in plan.layout.lines:
        cause = say("There is no line '{line}'.", line=entry.to)
        raise OptionError(cause, suggest(entry.to, plan.layout.lines), *key, "to")
    try:
        if entry.shunts:
            check_work(plan, plan.layout.entry_of(entry.line), entry.shunts, entry.stock.length, entry.track)
    except OptionError as error:
        raise OptionError(error.cause, error.remedy, *key, "shunts") from None


class Timetable:
    def __init__(
        self,
        entries: Sequence[TimetableEntry],
        port: Port,
        send: Callable[[AddTrain], None],
        worked: Collection[str] = (),
    ) -> None:
        """On the `worked` lines the neighbour has each train early enough to name it."""
        self._notice = [NOTICE if entry.line in worked else 0 for entry in entries]
        self._entries, self._port, self._send = entries, port, send
        self._timer = port.timer(self._send_next)
        self._due: dict[int, int] = {}

    @property
    def is_running(self) -> bool:
        return bool(self._due)

    def start(self) -> None:
        self._due = {
            index: self._port.now + entry.after - self._notice[index]
            for index, entry in enumerate(self._entries)
        }
        self._schedule()

    def stored(self) -> list[tuple[str, int]]:
        return [(self._key(index), due) for index, due in self._due.items()]

    def resume(self, stored: list[tuple[str, int]]) -> None:
        """A train that has since moved in the station file, or gone from it, is not sent."""
        indexes = {self._key(index): index for index in range(len(self._entries))}
        self._due = {indexes[key]: due for key, due in stored if key in indexes}
        self._schedule()

    def _key(self, index: int) -> str:
        return f"{index} {self._entries[index].train}"

    def stop(self) -> None:
        self._due = {}
        self._timer.cancel()

    def _send_next(self) -> None:
        index = min(self._due, key=self._due.__getitem__)
        entry = self._entries[index]
        start = self._due[index] + self._notice[index] - entry.after - self._port.now
        planned = {"arrives": entry.arrives, "departs": entry.departs}
        if times := {key: max(0, start + each) for key, each in planned.items() if each is not None}:
            entry = entry.model_copy(update=times)
        if entry.every:
            self._due[index] += entry.every
        else:
            del self._due[index]
        self._send(AddTrain(entry.train, "from", entry.line, entry, entry.track or "", entry.to or ""))
        self._schedule()

    def _schedule(self) -> None:
        if self._due:
            self._timer.start_for(min(self._due.values()))
