"""Which track circuits carry a train route's cab-signal code (2021 2.5)."""

from collections.abc import Iterator, Sequence

from state_machines.interlocking.flanks import Setting
from state_machines.interlocking.layout import Layout
from state_machines.interlocking.track import SIDE_NAMES


def circuits_over(layout: Layout, sections: Sequence[str | None]) -> list[str]:
    return list(
        dict.fromkeys(layout.circuit_over[each].id for each in sections if each in layout.circuit_over)
    )


def coded_circuits(
    layout: Layout, sections: Sequence[str], line: str | None, points: Sequence[Setting], direction: int
) -> Iterator[tuple[str, str]]:
    """Each with the section whose release ends its code.

    The code runs in the straight rails: it reaches a train that follows them through the circuit.
    """
    curved = {setting.held_by for setting in points if setting.position == setting.point.diverging}
    straight = {*sections, line} - curved
    touched = circuits_over(layout, [*sections, line])
    for circuit in layout.options.circuit:
        is_coded = circuit.code in ("both", SIDE_NAMES[direction])
        if circuit.id in touched and is_coded and straight.issuperset(circuit.sections):
            inside = [section for section in sections if section in circuit.sections]
            yield circuit.id, (inside or sections)[-1]
