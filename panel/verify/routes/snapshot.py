"""All that a unit keeps, saved so that it can be compared and put back. It knows no one kind of unit."""

from collections.abc import Hashable
from typing import Any

from state_machines.interlocking.routes import Route
from state_machines.machine import Machine
from state_machines.options import Options
from state_machines.rules import Row, Table
from state_machines.timers import Timer
from state_machines.unit import Port, Unit

# Each is written afresh at every reaction, before anything reads it.
_SCRATCH = frozenset({"_outputs", "_memory"})
_FIXED = (Options, Port, Route, Table, Timer)
_CONTAINERS = (dict, list, set)


class Snapshot:
    """`as_built` holds the unit's attributes before power-up. One that is still the same is no state."""

    def __init__(self, unit: Unit, as_built: dict[str, Any]) -> None:
        self._attributes = [(vars(unit), copied(vars(unit)))]
        self.key: Hashable = frozenset(
            (name, self._frozen(value))
            for name, value in vars(unit).items()
            if name not in _SCRATCH and not (name in as_built and as_built[name] == value)
        )

    def restore(self) -> None:
        for attributes, saved in self._attributes:
            attributes.clear()
            attributes.update(copied(saved))

    def _frozen(self, value: object) -> Hashable:
        if value is None or isinstance(value, str | int | float):
            return value
        if isinstance(value, set | frozenset):
            return frozenset(map(self._frozen, value))
        if isinstance(value, list | tuple):
            return tuple(map(self._frozen, value))
        if isinstance(value, dict):
            return frozenset((self._frozen(key), self._frozen(each)) for key, each in value.items())
        if isinstance(value, Row):
            return value.name
        if isinstance(value, _FIXED) or callable(value):
            return None
        self._attributes.append((vars(value), copied(vars(value))))
        return value.state if isinstance(value, Machine) else tuple(map(self._frozen, vars(value).values()))


def copied(attributes: dict[str, Any]) -> dict[str, Any]:
    return {name: each.copy() if type(each) in _CONTAINERS else each for name, each in attributes.items()}
