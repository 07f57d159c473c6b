"""One real unit with its watcher, in a station of its own, that can be saved and put back."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from panel.verify.watchers.crossing import CrossingWatcher
from panel.verify.watchers.invariants import Breach
from panel.verify.watchers.vnpn import VnpnWatcher
from panel.verify.watchers.watcher import Watcher
from state_machines.crossing.unit import Crossing
from state_machines.events import Event
from state_machines.station import Station
from state_machines.timers import Timer
from state_machines.vnpn.unit import Vnpn

# A machine's timer, by the machine's position in its unit; or a watchdog, by its name.
TimerId = int | str


@dataclass(frozen=True)
class Saved:
    attributes: list[tuple[object, dict[str, Any]]]
    states: tuple[str, ...]
    values: dict[str, str]
    active: frozenset[str]
    memory: dict[str, str]
    now: int
    running: dict[Timer, int]
    notes: dict[str, Hashable]
    watchdogs: dict[str, int]


class Subject:
    def __init__(self, unit: Vnpn | Crossing) -> None:
        self.unit = unit
        self.station = Station(unit.group.id, [unit])
        self.station.power_up()
        self.watcher: Watcher = (
            VnpnWatcher(self.station, unit.options)
            if isinstance(unit, Vnpn)
            else CrossingWatcher(self.station, unit)
        )
        self._inputs = frozenset({*unit.watches, *(each.id for each in unit.elements if each.is_input)})

    def key(self) -> Hashable:
        """All that its future depends on, time aside. Counters and seals are left out."""
        unit = self.unit
        sides = tuple(track.came_from for track in unit.tracks) if isinstance(unit, Crossing) else ()
        inputs = self._inputs & self.station.board.active
        return self._states(), sides, inputs, frozenset(self.watcher.notes.items())

    @property
    def is_at_rest(self) -> bool:
        settled = all(machine.state == machine.chart.initial for machine in self.unit.port.machines)
        return settled and self._inputs.isdisjoint(self.station.board.active)

    def timers(self) -> dict[TimerId, int]:
        """The milliseconds left on each that is running."""
        now, running, machines = self.station.now, self.station.timers.running, self.unit.port.machines
        left: dict[TimerId, int] = {name: due - now for name, due in self.watcher.watchdogs.items()}
        return left | {
            at: running[each.timer] - now for at, each in enumerate(machines) if each.timer in running
        }

    def postpone_timers(self, until: int) -> None:
        timers, watcher = self.station.timers, self.watcher
        timers.running = dict.fromkeys(timers.running, until)
        watcher.watchdogs = dict.fromkeys(watcher.watchdogs, until)

    def act(self, events: Sequence[Event]) -> Breach | None:
        for event in events:
            if breach := self.watcher.observe(event, self.station.apply(event, self.station.now)):
                return breach
        return None

    def fire(self, timer: TimerId, after: int) -> Breach | None:
        """Lets `after` milliseconds pass, and makes this timer due then."""
        now = self.station.timers.now = self.station.now + after
        if isinstance(timer, str):
            del self.watcher.watchdogs[timer]
            return self.watcher.expired(timer)
        self.station.timers.running[self.unit.port.machines[timer].timer] = now
        return self.watcher.observe(None, self.station.advance(now))

    def save(self) -> Saved:
        unit, station = self.unit, self.station
        parts = unit.tracks if isinstance(unit, Crossing) else unit.places.values()
        return Saved(
            [(part, vars(part).copy()) for part in (unit, *parts)],
            self._states(),
            station.board.values.copy(),
            frozenset(station.board.active),
            station.memory.copy(),
            station.now,
            station.timers.running.copy(),
            self.watcher.notes.copy(),
            self.watcher.watchdogs.copy(),
        )

    def load(self, saved: Saved) -> None:
        station, board = self.station, self.station.board
        for part, attributes in saved.attributes:
            vars(part).update(attributes)
        for machine, state in zip(self.unit.port.machines, saved.states, strict=True):
            machine.state = state
        # The only source here is the outside, so the next change of an input sets it outright.
        board.go_back_to(saved.values, saved.active)
        station.memory = saved.memory.copy()
        station.timers.now, station.timers.running = saved.now, saved.running.copy()
        self.watcher.notes, self.watcher.watchdogs = saved.notes.copy(), saved.watchdogs.copy()

    def _states(self) -> tuple[str, ...]:
        return tuple([machine.state for machine in self.unit.port.machines])
