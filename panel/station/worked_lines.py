"""How each line is worked, in words, for `check` and the locking table."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from state_machines.elements import Kind
from state_machines.texts import Text, joined, say

if TYPE_CHECKING:
    from state_machines.interlocking.layout import Layout

ONE_WAY = {"in": say("one-way, for arrivals"), "out": say("one-way, for departures")}
BY_TELEPHONE = say("telephone working")


def worked_lines(layout: "Layout") -> Iterator[Text]:
    for name in layout.workings:
        neighbour, facts = layout.lines[name].neighbour, joined(_facts(layout, name), "; ")
        yield say("Line {line} to {neighbour}: {facts}", line=name, neighbour=neighbour, facts=facts)


def _facts(layout: "Layout", name: str) -> Iterator[str]:
    working, section = layout.workings[name], layout.sections[name]
    yield working.block.chart.title if working.block else BY_TELEPHONE
    yield say("this station has priority") if working.has_priority else say("the neighbour has priority")
    if working.one_way:
        yield ONE_WAY[working.one_way]
    offered = working.block.fittings if working.block else {}
    added = (each for key, elements in offered.items() if key in section.fittings for each in elements)
    if buttons := [each.legend for each in added if each.kind is Kind.BUTTON]:
        yield say("fitted with {buttons}", buttons=", ".join(buttons))
    if section.reclear:
        yield say("an exit signal may clear again after an unused route")
    if layout.needs_registering(name):
        yield say("each departure needs Evidence odjezdu")
