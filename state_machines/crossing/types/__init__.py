"""One module for each type of crossing. Its name is the `type` of a station file, and it holds a `TYPE`."""

from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from state_machines.crossing.kind import CrossingType


def crossing_types() -> dict[str, CrossingType[Any]]:
    names = sorted(module.name for module in iter_modules(__path__))
    return {name: import_module(f"{__name__}.{name}").TYPE for name in names}
