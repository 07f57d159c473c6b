"""Remembers that a movement has arrived on a track, and freed its route, for as long as it stands there."""

from collections.abc import Mapping, Set

from state_machines.elements import Group, on_if
from state_machines.interlocking import charts
from state_machines.interlocking import elements as el
from state_machines.interlocking.distances import time_to_stop
from state_machines.interlocking.layout import Layout
from state_machines.interlocking.track import SIDE_NAMES
from state_machines.unit import Port, Unit

_SIDES = tuple(SIDE_NAMES.values())
# A route drives one of these on its destination while a movement is inside it.
_COMING = tuple(f"{kind}_coming_{side}" for kind in ("train", "shunt") for side in _SIDES)


class Arrival(Unit):
    def __init__(self, layout: Layout, name: str) -> None:
        self.name = name
        self.group = Group(f"{name}.arrival", "arrival", name)
        self.elements = el.fitted("section", name, (), _COMING)
        self._is_detected = layout.is_detected(name)
        self._time_to_stop = time_to_stop(layout.sections[name].length)
        self._reading, self._stored = layout.lasting_reading(name), f"{name}.stored.arrival"
        self.watches = (self._reading, *(element.id for element in self.elements))

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        self.machine = port.machine(charts.ARRIVAL, {"arrived.running": self._time_to_stop})
        state, _, self._side = memory.get(self._stored, "").partition(" ")
        self.machine.resume(state)
        self._coming = ""

    def react(self, changed: Set[str]) -> None:
        is_active = self.port.is_active
        came, self._coming = self._coming, next((c for c in _COMING if is_active(f"{self.name}.{c}")), "")
        if came and not self._coming and not is_active(f"{self.name}.release_due"):
            kind, _, side = came.partition("_coming_")
            if self.machine.fire(kind):
                self._side = side
        # On a track with no detection, nothing says that it has gone before its time to stop is over.
        if not is_active(self._reading) and (self._is_detected or not self.machine.is_in("arrived.running")):
            self.machine.fire("clear")
            self._side = ""

    def outputs(self) -> dict[str, str]:
        return {
            f"{self.name}.{link}_{side}": on_if(side == self._side and self.machine.is_in(state))
            for link, state in (("arrived", "arrived"), ("running", "arrived.running"))
            for side in _SIDES
        }

    def memory(self) -> dict[str, str]:
        return {self._stored: f"{self.machine.state} {self._side}"}
