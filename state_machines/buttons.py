"""Seals and counters: the evidence that a button has been used."""

from collections.abc import Iterator, Mapping

from state_machines.elements import BROKEN, Element, Kind
from state_machines.texts import say


def count_id(button: str) -> str:
    return f"{button}.count"


def seal_id(button: str) -> str:
    return f"{button}.seal"


def evidence_elements(button: Element) -> Iterator[Element]:
    if button.counted:
        yield Element(
            count_id(button.id),
            Kind.COUNTER,
            "počítadlo",
            say(
                "Goes one up at each use of its button, and never back. Readings go into the shift handover."
            ),
            button.article,
            button.site,
            role="button.count",
            part=button.part,
        )
    if button.sealed:
        yield Element(
            seal_id(button.id),
            Kind.SEAL,
            "plomba",
            say("Must be cut before its button can be used. Only the maintainer hangs a new one."),
            button.article,
            role="button.seal",
            part=button.part,
        )


def evidence_of_use(button: Element, values: Mapping[str, str]) -> dict[str, str]:
    """What changes when `button` leaves its rest position."""
    evidence = {}
    if button.sealed:
        evidence[seal_id(button.id)] = BROKEN
    if button.counted:
        evidence[count_id(button.id)] = str(int(values[count_id(button.id)]) + 1)
    return evidence
