"""A station's equipment that can be put back to any earlier state at once.

Its units are the real ones, and react in the same order as in `Station`. It keeps no counters and seals,
and it has no clock: it only says which timers have started and stopped. A test holds it equal to `Station`.
"""

from collections.abc import Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from panel.verify.routes.recorded_unit import RESTORE, START, Cause, Reaction, RecordedUnit, UnitState
from state_machines.board import Board
from state_machines.events import Restart, Restore, Set
from state_machines.unit import Unit

TimerId = tuple[int, int]  # the unit, and the timer's number in it
Input = Set | Restart | Restore
_NOTHING: frozenset[str] = frozenset()
_REACTIONS_PER_UNIT = 200


class _Differences(dict[str, str]):
    """Only the values that differ from `first` are kept, since a large station has tens of thousands."""

    __slots__ = ("first",)
    first: dict[str, str]

    def __missing__(self, name: str) -> str:
        return self.first[name]


class Saved(NamedTuple):
    states: tuple[UnitState, ...]
    inputs: frozenset[tuple[str, str]]  # those that are away from rest
    values: dict[str, str]
    busy: frozenset[int]  # the units that are not idle


class Equipment:
    def __init__(self, units: Sequence[Unit]) -> None:
        board = Board(units)
        self.catalogue = board.catalogue
        self._elements = board.elements
        self._units = [RecordedUnit(unit, board.elements) for unit in units]
        self._numbers = {unit.group.id: index for index, unit in enumerate(units)}
        self._watchers: dict[str, list[int]] = {name: [] for name in board.values}
        self._drivers: dict[str, list[int]] = {}
        self.watchers_while_busy: dict[str, set[int]] = {}
        for index, unit in enumerate(units):
            watched = {*unit.watches, *(element.id for element in unit.elements if element.is_input)}
            for name in watched.difference(unit.ignores_when_idle):
                self._watchers[name].append(index)
            for name in unit.ignores_when_idle:
                self.watchers_while_busy.setdefault(name, set()).add(index)
            for name in set(unit.drives):
                self._drivers.setdefault(name, []).append(index)
        self.values = dict(board.values)
        self.states = [unit.unpowered for unit in self._units]
        self.inputs: frozenset[tuple[str, str]] = frozenset()
        # Since the caller last emptied them: each timer's duration, or None if it has stopped.
        self.timers: dict[TimerId, int | None] = {}
        self.reported: list[str] = []
        # While it is set, it gathers the units that react and the elements that they read, as first found.
        # The id of an element in a tuple stands for the busy units that it wakes.
        self.trace: dict[int | str | tuple[str], object] | None = None
        self._busy: frozenset[int] = frozenset()
        self._may_idle = [bool(unit.ignores_when_idle) for unit in units]
        self._queue: list[int] = []  # the keys of `_pending`, as a heap
        self._pending: dict[int, frozenset[str]] = {}
        self._before: dict[str, str] = {}
        self._loaded: Saved | None = None
        self._touched: dict[str, str] = {}  # the loaded values of what has changed since
        self.apply(Restart())
        self._first, self._touched = self.values.copy(), {}

    def save(self) -> Saved:
        values, first = self.values, self._first
        names = (*self._touched, *(self._loaded.values if self._loaded else ()))
        differences = _Differences({name: values[name] for name in names if values[name] != first[name]})
        differences.first = first
        return Saved(tuple(self.states), self.inputs, differences, self._busy)

    def load(self, saved: Saved) -> None:
        self.values.update(self._touched)
        if saved is not self._loaded:
            self.values.update(
                {name: self._first[name] for name in (self._loaded.values if self._loaded else ())}
            )
            self.values.update(saved.values)
        self._loaded, self._touched = saved, {}
        self.states[:], self.inputs, self._busy = saved.states, saved.inputs, saved.busy

    def apply(self, event: Input) -> dict[str, str]:
        """Returns the elements that changed."""
        if isinstance(event, Restart):
            for index in range(len(self._units)):
                self._react(index, START)
                self._wake(index, _NOTHING)
                self._pending[index] = _NOTHING
        elif isinstance(event, Restore):
            self._react(self._numbers[event.unit], RESTORE)
            self._wake(self._numbers[event.unit], _NOTHING)
        elif (old := self.values[event.element]) != event.value:
            self.inputs -= {(event.element, old)}
            if event.value != self._elements[event.element].rest:
                self.inputs |= {(event.element, event.value)}
            self._write(event.element, event.value)
        return self._settle()

    def end_timer(self, timer: TimerId) -> dict[str, str]:
        index, number = timer
        self._react(index, number)
        self._wake(index, _NOTHING)
        return self._settle()

    def _settle(self) -> dict[str, str]:
        pending, reactions_left = self._pending, _REACTIONS_PER_UNIT * len(self._units)
        while pending:
            index = heappop(self._queue)
            self._react(index, pending.pop(index))
            reactions_left -= 1
            if reactions_left < 0:
                raise RuntimeError("the units do not settle")
        if 0 in self.timers.values():
            timer = next(each for each, duration in self.timers.items() if duration == 0)
            return self.end_timer(timer)
        before, self._before, values = self._before, {}, self.values
        self._touched = before | self._touched
        return {name: values[name] for name, old in before.items() if values[name] != old}

    def _react(self, index: int, cause: Cause) -> None:
        values, state = self.values, self.states[index]
        node = state.trees.get(cause)
        while type(node) is list:
            node = node[1].get(values[node[0]])
        reaction: Reaction = node or self._units[index].record(state, cause, values)
        if self.trace is not None:
            self._trace(self.trace, index, cause)
        self.states[index], writes, holds, started, stopped, reported = reaction
        if (
            self._may_idle[index]
            and type(cause) is frozenset
            and reaction.state.is_idle == (index in self._busy)
        ):
            self._busy ^= {index}
        for name, value in writes:
            if values[name] != value:
                self._write(name, value)
        for name, is_held in holds:
            is_active = is_held or any(name in self.states[each].held for each in self._drivers[name])
            if values[name] != (value := self._elements[name].values[is_active]):
                self._write(name, value)
        if started or stopped or reported:
            self.timers |= {(index, number): None for number in stopped}
            self.timers |= {(index, number): duration for number, duration in started}
            self.reported += reported

    def _trace(self, trace: dict[int | str | tuple[str], object], index: int, cause: Cause) -> None:
        assert self._loaded
        trace.setdefault(index, self._loaded.states[index])
        node = self.states[index].trees[cause]
        while type(node) is list:
            trace.setdefault(node[0], self._loaded.values[node[0]])
            node = node[1][self.values[node[0]]]
        for name, _ in (*node.writes, *node.holds):
            trace.setdefault(name, self._loaded.values[name])

    def _write(self, name: str, value: str) -> None:
        self._before.setdefault(name, self.values[name])
        self.values[name] = value
        alone = frozenset((name,))
        for index in self._watchers[name]:
            self._wake(index, alone)
        if others := self.watchers_while_busy.get(name):
            for index in self._busy & others:
                self._wake(index, alone)
            if self.trace is not None and self._loaded:
                self.trace.setdefault((name,), self._loaded.busy & others)

    def _wake(self, index: int, changed: frozenset[str]) -> None:
        if index in self._pending:
            self._pending[index] |= changed
        else:
            self._pending[index] = changed
            heappush(self._queue, index)
