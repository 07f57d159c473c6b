"""A named fault, and the usual ways to plant one."""

from collections.abc import Callable
from typing import NamedTuple

import pytest

from state_machines.chart import Chart


class Fault(NamedTuple):
    name: str
    invariant: int | None  # the one that `verify` must report; None for a rule beside the eight
    station: str  # a whole station file, in which the fault shows
    plant: Callable[[pytest.MonkeyPatch], None]


def station_text(toml):
    return f'format = 1\nname = "Test"\n{toml}'


def replaced(owner, name, value):
    return lambda patch: patch.setattr(owner, name, value)


def wrapped(owner, name, change):
    """`change` is called in place of the function, with the real one and its arguments."""

    def plant(patch):
        real = getattr(owner, name)
        patch.setattr(owner, name, lambda *arguments, **named: change(real, *arguments, **named))

    return plant


def rerouted(module, name, source, trigger, target):
    """Gives one row of a chart another target, adds the row, or with no target removes it."""

    def plant(patch):
        chart = getattr(module, name)
        rows = [row for row in chart.rows if row[:2] != (source, trigger)]
        rows += [(source, trigger, target)] if target else []
        changed = Chart(chart.title, chart.states, rows)
        changed.triggers = chart.triggers | changed.triggers
        patch.setattr(module, name, changed)

    return plant
