"""Tells a unit's states apart, by all that it keeps. It knows nothing of any one kind of unit."""

from collections.abc import Hashable

from state_machines.interlocking.routes import Route
from state_machines.machine import Machine
from state_machines.options import Options
from state_machines.rules import Row, Table
from state_machines.timers import Timer
from state_machines.unit import Port, Unit

# Each is written afresh at every reaction, before anything reads it.
_SCRATCH = frozenset({"_outputs", "_memory"})
_FIXED = (Options, Port, Route, Table, Timer)


def fingerprint(unit: Unit, as_built: Unit) -> Hashable:
    built = vars(as_built)
    return tuple(
        (name, _frozen(value))
        for name, value in vars(unit).items()
        if name not in _SCRATCH and not (name in built and (built[name] is value or built[name] == value))
    )


def _frozen(value: object) -> Hashable:
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, set | frozenset):
        return frozenset(map(_frozen, value))
    if isinstance(value, list | tuple):
        return tuple(map(_frozen, value))
    if isinstance(value, dict):
        return frozenset((_frozen(key), _frozen(each)) for key, each in value.items())
    if isinstance(value, Machine):
        return value.state
    if isinstance(value, Row):
        return value.name
    if isinstance(value, _FIXED) or callable(value):
        return None
    return tuple(map(_frozen, vars(value).values()))
