"""A real unit whose reactions are recorded, so that a search runs each of them only once.

A reaction depends on the unit's state, on what woke it, and on the elements that it reads. Those reads are
noted as they happen, and kept as a decision tree. Where the tree has no answer, the unit is put back
into that state, and asked.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from panel.verify.routes.snapshot import Snapshot, copied
from state_machines.elements import Element
from state_machines.events import Event, Restore
from state_machines.timers import Timer, Timers
from state_machines.unit import Port, Unit

START, RESTORE = "start", "restore"
# Power-up or the maintainer; the number of a timer that ends; or the elements that have changed.
Cause = str | int | frozenset[str]
_RUNNING_BEFORE = -1


class Reaction(NamedTuple):
    state: "UnitState"
    writes: tuple[tuple[str, str], ...]
    holds: tuple[tuple[str, bool], ...]  # the driven elements that it begins or ceases to hold
    started: tuple[tuple[int, int], ...]  # timers, with their durations
    stopped: tuple[int, ...]
    reported: tuple[str, ...]


@dataclass(eq=False, slots=True)
class UnitState:
    snapshot: Snapshot
    held: frozenset[str]  # the driven elements that it holds
    timers: list[Timer]  # all that it has made since power-up
    running: frozenset[int]
    memory: dict[str, str]
    is_idle: bool = True
    # A branch is a list: an element, and where each of its values leads. A leaf is a `Reaction`.
    trees: dict[Cause, Any] = field(default_factory=dict)


class RecordedUnit:
    """Its clock stands at zero, so a timer's due time is its duration."""

    def __init__(self, unit: Unit, elements: Mapping[str, Element]) -> None:
        self._unit, self._elements = unit, elements
        self._as_built, self._drives = copied(vars(unit)), frozenset(unit.drives)
        self._clock, self._values = Timers(0), _NotedValues(elements)
        self._reported: list[str] = []
        self._states: dict[Hashable, UnitState] = {}
        self.unpowered = UnitState(Snapshot(unit, self._as_built), frozenset(), [], frozenset(), {})

    def record(self, state: UnitState, cause: Cause, values: Mapping[str, str]) -> Reaction:
        state.snapshot.restore()
        self._clock.running = {state.timers[number]: _RUNNING_BEFORE for number in state.running}
        self._values.source, self._values.read, self._reported = values, {}, []
        timers, outputs, memory = self._react(state, cause)
        driven = self._drives.intersection(outputs)
        held = (state.held - driven) | {name for name in driven if outputs[name] != self._elements[name].rest}
        running = self._clock.running
        durations = {number: running[timer] for number, timer in enumerate(timers) if timer in running}
        after = UnitState(
            Snapshot(self._unit, self._as_built),
            held,
            timers,
            frozenset(durations),
            memory,
            self._unit.is_idle,
        )
        # After power-up or a timer it has yet to react, and so to store its memory.
        after = self._states.setdefault((after.snapshot.key, held, after.running, type(cause)), after)
        reaction = Reaction(
            after,
            tuple(each for each in outputs.items() if each[0] not in driven),
            tuple((name, name in held) for name in sorted(held ^ state.held)),
            tuple(each for each in durations.items() if each[1] != _RUNNING_BEFORE),
            tuple(state.running - after.running),
            tuple(self._reported),
        )
        branches: dict[Any, Any] = state.trees
        choice: Cause = cause
        for element, value in self._values.read.items():
            branches, choice = branches.setdefault(choice, [element, {}])[1], value
        branches[choice] = reaction
        return reaction

    def _react(self, state: UnitState, cause: Cause) -> tuple[list[Timer], Mapping[str, str], dict[str, str]]:
        """Returns its timers, its outputs and its memory."""
        if isinstance(cause, frozenset):
            self._unit.react(cause)
            return state.timers, self._unit.outputs(), {**state.memory, **self._unit.memory()}
        if isinstance(cause, int):
            state.timers[cause].cancel()
            state.timers[cause].action()
            return state.timers, {}, state.memory
        if cause == RESTORE:
            self._unit.handle(Restore(self._unit.group.id))
            return state.timers, {}, state.memory
        self._clock.running = {}
        port = _NumberingPort(0, self._clock, self._values, self._values.is_active, self._report, _refuse)
        port.timers = []
        self._unit.start(port, state.memory)
        return port.timers, {}, state.memory

    def _report(self, subject: str, text: str) -> None:
        self._reported.append(subject)


def _refuse(event: Event) -> None:
    raise TypeError("only people send events, and equipment does not")


class _NotedValues(Mapping[str, str]):
    def __init__(self, elements: Mapping[str, Element]) -> None:
        self._elements = elements
        self.source: Mapping[str, str] = {}
        self.read: dict[str, str] = {}

    def __getitem__(self, element: str) -> str:
        value = self.read[element] = self.source[element]
        return value

    def __contains__(self, element: object) -> bool:
        return element in self._elements

    def __iter__(self) -> Iterator[str]:
        return iter(self._elements)

    def __len__(self) -> int:
        return len(self._elements)

    def is_active(self, element: str) -> bool:
        return self[element] != self._elements[element].rest


class _NumberingPort(Port):
    timers: list[Timer]

    def timer(self, action: Callable[[], object]) -> Timer:
        self.timers.append(super().timer(action))
        return self.timers[-1]
