"""A station's equipment that can be put back to any earlier state at once.

Its units are the real ones, and react in the same order as in `Station`. It keeps no counters and seals,
and it has no clock: it only says which timers have started and stopped. A test holds it equal to `Station`.
"""

from collections.abc import Sequence
from typing import NamedTuple

from panel.verify.routes.recorded_unit import START, Cause, Reaction, RecordedUnit, UnitState
from state_machines.board import Board
from state_machines.events import Restart, Set
from state_machines.unit import Unit

TimerId = tuple[int, int]  # the unit, and the timer's number in it
_NOTHING: frozenset[str] = frozenset()
_REACTIONS_PER_UNIT = 200


class Saved(NamedTuple):
    states: tuple[UnitState, ...]
    inputs: frozenset[tuple[str, str]]  # those that are away from rest
    values: dict[str, str]


class Equipment:
    def __init__(self, units: Sequence[Unit]) -> None:
        board = Board(units)
        self.catalogue = board.catalogue
        self._elements = board.elements
        self._units = [RecordedUnit(unit, board.elements) for unit in units]
        self._watchers: dict[str, list[int]] = {name: [] for name in board.values}
        self._drivers: dict[str, list[int]] = {}
        for index, unit in enumerate(units):
            for name in {*unit.watches, *(element.id for element in unit.elements if element.is_input)}:
                self._watchers[name].append(index)
            for name in set(unit.drives):
                self._drivers.setdefault(name, []).append(index)
        self.values = dict(board.values)
        self.states = [unit.unpowered for unit in self._units]
        self.inputs: frozenset[tuple[str, str]] = frozenset()
        # Since the caller last emptied them: each timer's duration, or None if it has stopped.
        self.timers: dict[TimerId, int | None] = {}
        self.reported: list[str] = []
        # While it is set, it gathers the units that react and the elements that they read, as first found.
        self.trace: dict[int | str, object] | None = None
        self._pending: dict[int, frozenset[str]] = {}
        self._before: dict[str, str] = {}
        self._loaded: Saved | None = None
        self._touched: dict[str, str] = {}  # the loaded values of what has changed since
        self.apply(Restart())

    def save(self) -> Saved:
        return Saved(tuple(self.states), self.inputs, self.values.copy())

    def load(self, saved: Saved) -> None:
        self.values.update(self._touched if saved is self._loaded else saved.values)
        self._loaded, self._touched = saved, {}
        self.states[:], self.inputs = saved.states, saved.inputs

    def apply(self, event: Set | Restart) -> dict[str, str]:
        """Returns the elements that changed."""
        if isinstance(event, Restart):
            for index in range(len(self._units)):
                self._react(index, START)
                self._pending[index] = _NOTHING
        elif (old := self.values[event.element]) != event.value:
            self.inputs -= {(event.element, old)}
            if event.value != self._elements[event.element].rest:
                self.inputs |= {(event.element, event.value)}
            self._write(event.element, event.value)
        return self._settle()

    def end_timer(self, timer: TimerId) -> dict[str, str]:
        index, number = timer
        self._react(index, number)
        self._pending.setdefault(index, _NOTHING)
        return self._settle()

    def _settle(self) -> dict[str, str]:
        pending, reactions_left = self._pending, _REACTIONS_PER_UNIT * len(self._units)
        while pending:
            index = min(pending)
            self._react(index, pending.pop(index))
            reactions_left -= 1
            if reactions_left < 0:
                raise RuntimeError("the units do not settle")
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

    def _trace(self, trace: dict[int | str, object], index: int, cause: Cause) -> None:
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
        pending, alone = self._pending, frozenset((name,))
        for index in self._watchers[name]:
            pending[index] = pending[index] | alone if index in pending else alone
