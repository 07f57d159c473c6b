"""Says how each line of a layout is worked."""

from collections.abc import Iterator
from random import Random
from typing import Any

from tests.support.layouts.fittings import Fittings
from tests.support.layouts.network import Network, Section

WORKINGS = {
    "telephone": (),
    "rpb": ("tail",),
    "ah83": ("consent", "mute"),
    "ah88": ("mute", "no_departure"),
}  # each with its fittings
_DETECTING = ("ah83", "ah88")
_UNWORKED_SHARE = 0.3
Workings = dict[Section, dict[str, Any]]


def choose_workings(network: Network, fittings: Fittings | None, chance: Random) -> Workings:
    """The keys of each line that has a working."""
    lines = (each for each in network.sections if each.role == "line" and chance.random() > _UNWORKED_SHARE)
    return {
        line: dict(_keys(chance, is_detected=not (fittings and "detection" in fittings.section_keys[line])))
        for line in lines
    }


def _keys(chance: Random, *, is_detected: bool) -> Iterator[tuple[str, Any]]:
    working = chance.choice([name for name in WORKINGS if is_detected or name not in _DETECTING])
    yield "working", working
    if chance.random() < 0.5:
        yield "priority", True
    if chance.random() < 0.15:
        yield "one_way", chance.choice(("in", "out"))
    if fitted := [name for name in WORKINGS[working] if chance.random() < 0.4]:
        yield "fittings", fitted
    if working == "rpb" and chance.random() < 0.4:
        yield "reclear", True
