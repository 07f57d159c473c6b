"""Writes what is said, and what the trains do, into the train register."""

from collections.abc import Callable
from datetime import datetime
from typing import TYPE_CHECKING

from panel.office import message as kinds
from panel.office.line import register as columns
from panel.office.line.dealings import Run
from panel.office.line.register import Entry, Note, Register
from panel.office.line.steps import NOTED_COUNTERS
from panel.office.message import Message, at_time, clock, minute_of, minutes_between
from panel.office.world import World
from state_machines.buttons import count_id
from state_machines.texts import say

if TYPE_CHECKING:
    from panel.trains.train import Train

_KINDS = {"passenger": "Os", "railcar": "Os", "freight": "Pn", "shunter": "Lv"}
_WITHDRAWN = {
    True: say("{time} the acceptance of train {train} was cancelled."),
    False: say("{time} the predicted departure of train {train} was cancelled."),
}


class Clerk:
    def __init__(self, register: Register, world: World, time: Callable[[], datetime]) -> None:
        self._register, self._world, self._time = register, world, time
        self._counters = [each for each in world.directory.guarded.values() if each.role in NOTED_COUNTERS]
        self._readings = self._read_counters()

    def hear(self, message: Message, run: Run | None, is_ours: bool, words: str) -> None:
        """`is_ours` if we spoke. Only a message that bore on a train's run has a place in its row."""
        kind, now = message.kind, clock(minute_of(self._time()))
        if kind in (kinds.TO_TELEPHONE, kinds.TO_BLOCK):
            self._register.write_across(words, self._time())
        elif run is None:
            return
        elif kind in (kinds.ACCEPT, kinds.PREDICT):
            half = self._half(run)
            half |= {columns.PREDICTION: clock(run.time)} if run.time is not None else {}
            half |= {columns.ACCEPTANCE: now} if run.is_offer else {}
        elif kind == kinds.REFUSE:
            self._row_of(run).notes.append(Note.of(say("{time} wait.", time=now)))
        elif kind == kinds.WITHDRAW and (run.was_agreed or not run.is_offer):
            row, when = self._row_of(run), at_time(minute_of(self._time()), is_first=True)
            row.notes.append(Note.of(_WITHDRAWN[run.is_offer].filled(time=when, train=run.train), True))
            row.is_struck = True
        elif kind == kinds.DEPARTED and not is_ours and message.time is not None:
            self._row(run.train).upper[columns.LEFT_NEIGHBOUR] = clock(message.time)
        elif kind == kinds.ARRIVED:
            row = self._row(run.train)
            (row.upper if is_ours else row.lower)[columns.REPORT] = now

    def note(self, train: str, text: str, with_counters: bool = False) -> None:
        """With the counters that have moved since the last such note (Z1 2.1.1.33)."""
        notes = self._row(train).notes
        notes.append(Note.of(text))
        if with_counters:
            before, self._readings = self._readings, self._read_counters()
            name_of = self._world.directory.legend_of
            moved = (each for each in self._counters if before[each.id] != self._readings[each.id])
            notes += (Note.of(f"{name_of(each)}: {self._readings[each.id].zfill(5)}") for each in moved)

    def stop(self, train: "Train", track: str) -> None:
        self._fill(self._row(train.name, "upper").upper, train, track, self._time(), train.options.arrives)

    def depart(self, train: "Train", track: str, started: datetime | None, has_come: bool) -> None:
        """`started` is None for a train that runs through."""
        row = self._row(train.name, "lower")
        if has_come and not started:
            self._fill(row.upper, train, track, self._time(), None)
            row.upper[columns.TIME] = columns.PASSED
        row.upper.setdefault(columns.TIME, columns.UNUSED)
        planned = (
            train.options.arrives if train.options.departs is None and not started else train.options.departs
        )
        self._fill(row.lower, train, track, started or self._time(), planned)

    def end_here(self, train: str) -> None:
        self._row(train).lower.setdefault(columns.TIME, columns.UNUSED)

    def miss_confirmation(self, train: str, neighbour: str) -> None:
        self._row(train).upper[columns.UNCONFIRMED] = neighbour

    def _fill(
        self, half: dict[int, str], train: "Train", track: str, time: datetime, plan: int | None
    ) -> None:
        half[columns.TIME], half[columns.LENGTH] = clock(minute_of(time)), f"{train.body.stock.length:.0f}"
        if track:
            half[columns.TRACK] = track
        planned = self._world.planned(train, plan)
        if planned is not None and train.options.kind in ("passenger", "railcar"):
            off = minutes_between(planned, minute_of(time))
            half[columns.LATENESS] = f"{off:+}".replace("-", "−") if off else "0"

    def _half(self, run: Run) -> dict[int, str]:
        row = self._row_of(run)
        return row.lower if run.is_ours else row.upper

    def _row_of(self, run: Run) -> Entry:
        return self._row(run.train, "lower" if run.is_ours else "upper")

    def _row(self, name: str, needs: str = "") -> Entry:
        row = self._register.row(name, self._time(), needs)
        if train := self._world.trains.get(name) or self._world.waiting.get(name):
            row.kind = _KINDS[train.options.kind]
        return row

    def _read_counters(self) -> dict[str, str]:
        return {each.id: self._world.station[count_id(each.id)] for each in self._counters}
