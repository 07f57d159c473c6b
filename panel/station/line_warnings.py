"""Keys of a line that work, but are unlikely to be what their author meant."""

from collections.abc import Iterator
from itertools import combinations

from state_machines.interlocking.options import SectionOptions
from state_machines.interlocking.plan import Plan
from state_machines.texts import Text, say

# The keys and fittings that serve only the trains of one direction.
_SERVES = {"tail": "in", "mute": "in", "no_departure": "out", "reclear": "out"}


def line_warnings(plan: Plan) -> Iterator[Text]:
    lines = [plan.layout.sections[name] for name in plan.layout.lines]
    for line in lines:
        yield from _on_a_worked_line(plan, line) if line.id in plan.layout.workings else _idle_keys(line)
    for one, other in combinations(lines, 2):
        is_double = sum(each.line == one.line for each in lines) == 2
        if is_double and one.line == other.line and one.one_way and one.one_way == other.one_way:
            yield say(
                'Both tracks {one} and {other} to {neighbour} have one_way = "{way}". One of them is '
                "probably for the other direction.",
                one=one.id,
                other=other.id,
                neighbour=one.line,
                way=one.one_way,
            )


def _idle_keys(line: SectionOptions) -> Iterator[Text]:
    if keys := [key for key in ("priority", "one_way") if getattr(line, key)]:
        yield say(
            "Line {line} has {keys}, but no working, so its trains come and go with no word said. Add a key "
            'such as working = "telephone".',
            line=line.id,
            keys=", ".join(keys),
        )


def _on_a_worked_line(plan: Plan, line: SectionOptions) -> Iterator[Text]:
    for name in dict.fromkeys([*line.fittings, *["reclear"] * line.reclear]):
        if line.one_way and _SERVES.get(name, line.one_way) != line.one_way:
            yield say(
                'Line {line} has one_way = "{way}", so {name} serves only a train against that direction. '
                "Check both keys.",
                line=line.id,
                way=line.one_way,
                name=name,
            )
    trains = [route for route in plan.routes if route.kind == "train"]
    if line.one_way != "in" and not any(route.line == line.id for route in trains):
        yield say(
            'No train route leads onto line {line}. If it is only for arrivals, give it one_way = "in".',
            line=line.id,
        )
