"""All that a unit keeps, saved so that it can be compared and put back."""

from collections.abc import Hashable
from typing import Any

from panel.verify.routes import block_numbers
from state_machines.block.ends import BlockEnd, Fitting
from state_machines.block.state import Shared
from state_machines.block.unit import Block
from state_machines.interlocking.routes import Route
from state_machines.machine import Machine
from state_machines.options import Options
from state_machines.rules import Row, Table
from state_machines.timers import Timer
from state_machines.unit import Port, Unit

# Each is written afresh at every reaction, before anything reads it.
_SCRATCH = frozenset({"_outputs", "_memory"})
_FIXED = (Fitting, Options, Port, Route, Table, Timer)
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
        if isinstance(unit, Block):
            self.key = self.key, block_numbers.compared(unit)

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
        if isinstance(value, Shared):
            return block_numbers.unnumbered(value)
        if isinstance(value, _FIXED) or callable(value):
            return None
        self._attributes.append((vars(value), copied(vars(value))))
        if isinstance(value, Machine):
            return value.state
        left_out = block_numbers.OF_AN_END if isinstance(value, BlockEnd) else ()
        return tuple([self._frozen(each) for name, each in vars(value).items() if name not in left_out])


def copied(attributes: dict[str, Any]) -> dict[str, Any]:
    return {name: each.copy() if type(each) in _CONTAINERS else each for name, each in attributes.items()}
