"""A real unit whose reactions are recorded, so that a search runs each of them only once.

A reaction depends on the unit's state, on what woke it, and on the elements that it reads. Those reads are
noted as they happen, and kept as a decision tree. Where the tree has no answer, a fresh unit is brought to
that state by repeating the reactions that first led there, and is then asked.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping
from copy import copy
from typing import Any, NamedTuple

from panel.verify.routes.fingerprint import fingerprint
from state_machines.elements import Element
from state_machines.events import Event
from state_machines.timers import Timer, Timers
from state_machines.unit import Port, Unit

START = "start"
# Power-up; the number of a timer that ends; or the elements that have changed.
Cause = str | int | frozenset[str]
_RUNNING_BEFORE = -1


class Reaction(NamedTuple):
    state: "UnitState"
    writes: tuple[tuple[str, str], ...]
    holds: tuple[tuple[str, bool], ...]  # the driven elements that it begins or ceases to hold
    started: tuple[tuple[int, int], ...]  # timers, with their durations
    stopped: tuple[int, ...]
    reported: tuple[str, ...]


class UnitState:
    __slots__ = ("held", "history", "trees")

    def __init__(self, history: tuple[tuple[Cause, dict[str, str]], ...], held: frozenset[str]) -> None:
        self.history = history  # the causes that first led here, each with what was read
        self.held = held
        # A branch is a list: an element, and where each of its values leads. A leaf is a `Reaction`.
        self.trees: dict[Cause, Any] = {}


class RecordedUnit:
    def __init__(self, unit: Unit, elements: Mapping[str, Element]) -> None:
        self._unit, self._elements = unit, elements
        self._states: dict[Hashable, UnitState] = {}
        self.unpowered = UnitState((), frozenset())

    def record(self, state: UnitState, cause: Cause, values: Mapping[str, str]) -> Reaction:
        running = _RunningUnit(self._unit, self._elements)
        for earlier, read in state.history:
            running.react(earlier, read)
        running.react(cause, values)
        read, held = running.values.read, frozenset(running.held)
        timers = frozenset(running.durations())
        # After power-up or a timer it has yet to react, and so to store its memory.
        key = (fingerprint(running.unit, self._unit), held, timers, type(cause))
        if key not in self._states:
            self._states[key] = UnitState((*state.history, (cause, read)), held)
        reaction = Reaction(
            self._states[key],
            running.writes,
            tuple((name, name in held) for name in sorted(held ^ state.held)),
            tuple(each for each in running.durations().items() if each[1] != _RUNNING_BEFORE),
            tuple(number for number in running.ran_before if number not in timers),
            tuple(running.reported),
        )
        branches: dict[Any, Any] = state.trees
        choice: Cause = cause
        for element, value in read.items():
            branches, choice = branches.setdefault(choice, [element, {}])[1], value
        branches[choice] = reaction
        return reaction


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


class _RunningUnit:
    """Its clock stands at zero, so a timer's due time is its duration."""

    def __init__(self, as_built: Unit, elements: Mapping[str, Element]) -> None:
        self.unit = copy(as_built)
        vars(self.unit).update(
            {name: copy(each) for name, each in vars(as_built).items() if type(each) in (dict, list, set)}
        )
        self._elements = elements
        self._drives = frozenset(as_built.drives)
        self._clock = Timers(0)
        self._timers: list[Timer] = []
        self._memory: dict[str, str] = {}
        self.values = _NotedValues(elements)
        self.held: set[str] = set()

    def durations(self) -> dict[int, int]:
        running = self._clock.running
        return {number: running[timer] for number, timer in enumerate(self._timers) if timer in running}

    def react(self, cause: Cause, values: Mapping[str, str]) -> None:
        self.values.source, self.values.read = values, {}
        self.ran_before = list(self.durations())
        self.reported: list[str] = []
        self.writes: tuple[tuple[str, str], ...] = ()
        self._clock.running = dict.fromkeys(self._clock.running, _RUNNING_BEFORE)
        if isinstance(cause, str):
            self._start()
        elif isinstance(cause, int):
            self._timers[cause].cancel()
            self._timers[cause].action()
        else:
            self.unit.react(cause)
            self._take_outputs()

    def _start(self) -> None:
        def report(subject: str, text: str) -> None:
            self.reported.append(subject)

        def send(event: Event) -> None:
            raise NotImplementedError("equipment sends no events")

        self._clock.running = {}
        port = _NumberingPort(0, self._clock, self.values, self.values.is_active, report, send)
        port.timers = self._timers = []
        self.unit.start(port, self._memory)

    def _take_outputs(self) -> None:
        outputs = self.unit.outputs()
        self.writes = tuple(each for each in outputs.items() if each[0] not in self._drives)
        for name in self._drives.intersection(outputs):
            (self.held.discard if outputs[name] == self._elements[name].rest else self.held.add)(name)
        self._memory |= self.unit.memory()
