"""The core: `Station.apply(event, now)` gives the elements that changed.

- The same events at the same times give the same records, always.
- An event or a timer wakes only the units that watch what it changed. They react, earliest in the list
  first, until nothing moves. Only the net changes are recorded.
- An idle unit is woken by less. So the hundreds of routes that nobody has chosen cost nothing.
"""

from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from heapq import heappop, heappush
from types import MappingProxyType

from state_machines.board import Board
from state_machines.buttons import evidence_of_use, seal_id
from state_machines.elements import BROKEN, INTACT, Element, Kind, on_if
from state_machines.events import (
    Command,
    CutSeal,
    Event,
    Record,
    Reseal,
    Restart,
    Set,
    SetTogether,
    Trouble,
)
from state_machines.names import Changed
from state_machines.texts import ENGLISH, Text, Translator, say
from state_machines.timers import Timers
from state_machines.unit import Port, StepParser, Unit

# Sources that hold an input, beside the units, which go by their index.
_OUTSIDE = -1
_ON_TOP_OF_PINS = -2
_REMEMBERED = frozenset({Kind.BUTTON, Kind.COUNTER, Kind.SEAL})
_NOTHING: Mapping[str, str] = MappingProxyType({})
# Far above any real chain of reactions: reaching it means that units contradict each other.
_REACTIONS_PER_UNIT = 200


class Station:
    """Built dark. Call `power_up` once, before any event. `czech` translates the journal's messages."""

    def __init__(self, name: str, units: Sequence[Unit], czech: Translator = ENGLISH) -> None:
        self.name = name
        self._czech = czech
        self.units = tuple(units)
        self.board = Board(units)
        self.catalogue = self.board.catalogue
        self.timers = Timers(0)
        self.memory: dict[str, str] = {}
        self.steps: dict[str, StepParser] = {
            verb: parse for unit in units for verb, parse in unit.steps.items()
        }
        self._index = {unit.group.id: index for index, unit in enumerate(units)}
        self._drives = [frozenset(unit.drives) for unit in units]
        self._watched = [
            frozenset((*unit.watches, *(element.id for element in unit.elements if element.is_input)))
            for unit in units
        ]
        self._watchers: dict[str, set[int]] = {element_id: set() for element_id in self.board.values}
        self._is_idle = [True] * len(units)  # until its first reaction, which every unit has at power-up
        known = set(self._watchers)
        for index, (unit, watched) in enumerate(zip(units, self._watched, strict=True)):
            for verb, named in (("watches", watched), ("drives", self._drives[index])):
                if unknown := named - known:
                    raise ValueError(f"unit {unit.group.id} {verb} {min(unknown)}, which does not exist")
            for element_id in watched.difference(unit.ignores_when_idle):
                self._watchers[element_id].add(index)
        self._remembered = frozenset(element.id for element in self.catalogue.of_kind(*_REMEMBERED))
        self._pending: dict[int, Changed] = {}
        self._queue: list[int] = []  # the keys of `_pending`, as a heap
        self._messages: list[Record] = []
        self._sent: deque[Event] = deque()
        self._wired: frozenset[str] = frozenset()
        self._unsaved: dict[str, str] = {}

    @property
    def now(self) -> int:
        return self.timers.now

    def __getitem__(self, element_id: str) -> str:
        return self.board.values[element_id]

    def unit(self, unit_id: str) -> Unit:
        return self.units[self._index[unit_id]]

    def snapshot(self) -> dict[str, str]:
        return dict(zip(self.catalogue, map(self.board.values.__getitem__, self.catalogue), strict=True))

    def message(self, at: int, subject: str, text: Text) -> Record:
        return Record.message(at, subject, self._czech(text), str(text))

    def next_wake(self) -> int | None:
        return self.timers.next_due()

    def take_unsaved(self) -> dict[str, str]:
        """The entries of `memory` that changed since the last call."""
        unsaved, self._unsaved = self._unsaved, {}
        return unsaved

    def power_up(
        self, now: int = 0, memory: Mapping[str, str] = _NOTHING, found: Mapping[str, str] = _NOTHING
    ) -> list[Record]:
        """Starts from stored `memory` and the wired inputs as `found`. What is found is no edge."""
        self.timers.now = now
        self.memory = dict(memory)
        self._wired = frozenset(found)
        for element in self.catalogue.of_kind(*_REMEMBERED):
            if element.id in memory and _can_resume(element, memory[element.id], element.id in found):
                self.board.write(element.id, memory[element.id])
            elif element.id in memory:
                self._remember({element.id: element.rest})
        for index, unit in enumerate(self.units if memory else ()):
            self._put_out(index, unit.left_standing(memory))
        for element_id, value in found.items():
            self._set(Set(element_id, value))
        self._pending.clear()
        self._queue.clear()
        self._start(range(len(self.units)))
        return self._settle() + self.advance(now)

    def advance(self, now: int) -> list[Record]:
        """Lets time pass. A timer due exactly at `now` fires."""
        records = []
        while timer := self.timers.pop_due(now):
            timer.action()
            self._wake(timer.owner)
            records += self._settle()
        self.timers.now = max(self.timers.now, now)
        return records

    def apply(self, event: Event, now: int) -> list[Record]:
        records = self.advance(now)
        self._take(event)
        records += self._settle()
        return records + self.advance(now) if self.timers.running else records

    def _take(self, event: Event, is_sent: bool = False) -> None:
        match event:
            case Set():
                self._set(event, is_sent)
            case SetTogether(changes):
                for change in changes:
                    self._set(change, is_sent)
            case CutSeal(button):
                self._write(seal_id(button), BROKEN)
            case Reseal(button) if not self.board.is_active(button):
                self._write(seal_id(button), INTACT)
            case Trouble(resource, lost):
                self._write(resource.link, on_if(lost))
            case Restart():
                self._report("panel", say("Power returned."))
                self._start(index for index, unit in enumerate(self.units) if unit.needs_power)
            case Command(unit):
                self.unit(unit).handle(event)
                self._wake(self._index[unit])

    def _set(self, change: Set, is_sent: bool = False) -> None:
        element = self.catalogue[change.element]
        if not element.is_input or change.value not in element.values:
            raise ValueError(f"{change.element} cannot be set to {change.value}")
        if element.kind is not Kind.BUTTON:
            # An imagined maintainer must not repair a fault that a real contact reports.
            source = _ON_TOP_OF_PINS if is_sent and element.id in self._wired else _OUTSIDE
            if self.board.hold(element.id, change.value, source):
                self._notify(element.id)
        elif self._write(element.id, change.value) and change.value != element.rest:
            for element_id, value in evidence_of_use(element, self.board.values).items():
                self._write(element_id, value)

    def _write(self, element_id: str, value: str) -> bool:
        changed = self.board.write(element_id, value)
        if changed:
            self._notify(element_id)
        return changed

    def _report(self, subject: str, text: Text) -> None:
        self._messages.append(self.message(self.now, subject, text))

    def _notify(self, element_id: str) -> None:
        pending = self._pending
        for index in self._watchers[element_id]:
            (pending[index] if index in pending else self._wake(index)).add(element_id)

    def _wake(self, index: int) -> Changed:
        if index in self._pending:
            return self._pending[index]
        self._pending[index] = changed = Changed()
        changed.watched = self._watched[index]
        heappush(self._queue, index)
        return changed

    def _start(self, indexes: Iterable[int]) -> None:
        for index in indexes:
            self.timers.cancel_owned_by(index)
            board = self.board
            port = Port(index, self.timers, board.values, board.is_active, self._report, self._sent.append)
            self.units[index].start(port, self.memory)
            self._wake(index).clear()

    def _settle(self) -> list[Record]:
        records = self._react_until_still()
        while self._sent:
            self._take(self._sent.popleft(), is_sent=True)
            records += self._react_until_still()
        return records

    def _react_until_still(self) -> list[Record]:
        units, queue, pending, is_idle = self.units, self._queue, self._pending, self._is_idle
        reactions_left = _REACTIONS_PER_UNIT * len(units)
        while queue:
            index = heappop(queue)
            unit = units[index]
            unit.react(pending.pop(index))
            if unit.is_idle is not is_idle[index]:
                self._follow_idleness(index, unit)
            if outputs := unit.outputs():
                self._put_out(index, outputs)
            if (memory := unit.memory()) and not memory.items() <= self.memory.items():
                self._remember(memory)
            reactions_left -= 1
            if reactions_left < 0:
                raise RuntimeError(f"unit {unit.group.id} does not settle")
        records = self.board.take_changes(self.timers.now)
        for record in records:
            if record.element in self._remembered:
                self._remember({record.element: record.value})
        if self._messages:
            records += self._messages
            self._messages.clear()
        return records

    def _follow_idleness(self, index: int, unit: Unit) -> None:
        self._is_idle[index] = unit.is_idle
        change = set.discard if unit.is_idle else set.add
        for element_id in unit.ignores_when_idle:
            change(self._watchers[element_id], index)

    def _put_out(self, index: int, outputs: Mapping[str, str]) -> None:
        board, drives = self.board, self._drives[index]
        values, active = board.values, board.active
        for element_id, value in outputs.items():
            if element_id in drives:
                # Nobody holds an element that is at rest, so there is nothing to let go of.
                if (element_id in active or value != values[element_id]) and board.hold(
                    element_id, value, index
                ):
                    self._notify(element_id)
            elif value != values[element_id]:
                board.write(element_id, value)
                self._notify(element_id)

    def _remember(self, entries: Mapping[str, str]) -> None:
        for key, value in entries.items():
            if self.memory.get(key) != value:
                self.memory[key] = self._unsaved[key] = value


def _can_resume(element: Element, stored: str, is_wired: bool) -> bool:
    if element.kind is Kind.COUNTER:
        return True
    # A momentary button on screen was let go with the program; a wired one may still be held.
    is_let_go = element.action is not None and element.action.is_momentary and not is_wired
    return stored in element.values and not is_let_go
