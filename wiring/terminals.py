"""What of a station can be wired, and under which names. It follows from the catalogue alone."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from state_machines.buttons import evidence_elements
from state_machines.elements import FIELD_INPUTS, MINUS, PLUS, PULLED, PUSHED, Catalogue, Element, Kind, Site
from state_machines.texts import say

HEARTBEAT = Element(
    "panel.heartbeat", Kind.CONTACT, "hlídání chodu",
    say("A square wave that stops when the program hangs or loses a device."),
    role="panel.heartbeat", unit="panel",
)  # fmt: skip
_CONTACT_NAMES = {PUSHED: "push", PULLED: "pull", PLUS: "plus", MINUS: "minus"}


@dataclass(frozen=True)
class Terminal:
    """The end of one wire: a whole element, one of its two bulbs, or one of its two contacts."""

    name: str
    element: Element
    bulb: int = 1
    position: str = ""  # of an input: the value that this contact stands for
    is_displaced: bool = False  # by a block. A desk that was built without that may still have the wire

    @property
    def is_input(self) -> bool:
        return self.element.is_input

    @property
    def is_normally_closed(self) -> bool:
        """A closed contact means healthy or clear, so that a cut wire shows."""
        return self.element.kind in (Kind.FAULT, Kind.SECTION)

    @property
    def permits(self) -> bool:
        """Active, this contact may end or hold back a warning, or lift a lock or a check."""
        return self.is_input and self.position == self.element.permits_at

    @property
    def is_restrictive(self) -> bool:
        """A field contact that forbids something while it is on, so that a cut wire should read as on."""
        return self.element.role == "lock.key_out"

    @property
    def has_pitch(self) -> bool:
        return self.element.kind in (Kind.SOUNDER, Kind.SIREN)


def terminals_of(catalogue: Catalogue) -> dict[str, Terminal]:
    """In the catalogue's order, with the heartbeat last."""
    elements = (*catalogue.values(), HEARTBEAT)
    return {terminal.name: terminal for element in elements for terminal in _terminals(element)}


def terminals_with_displaced(catalogue: Catalogue) -> dict[str, Terminal]:
    """Also Evidence odjezdu of each z1 line that has a block, where it would stand with none."""
    terminals = terminals_of(catalogue)
    if "routes.cancel" not in catalogue:
        return terminals
    lines = [group.id.rpartition(".")[0] for group in catalogue.groups.values() if group.kind == "block"]
    last = {terminal.element.unit: name for name, terminal in terminals.items()}
    after = {last[f"{line}.strip"]: line for line in lines}
    ordered = (
        each
        for name, terminal in terminals.items()
        for each in (terminal, *(_displaced(after[name]) if name in after else ()))
    )
    return {terminal.name: terminal for terminal in ordered}


def _displaced(line: str) -> Iterator[Terminal]:
    from state_machines.interlocking.z1_elements import DEPARTURE

    button = DEPARTURE.placed(id=f"{line}.{DEPARTURE.id}", role=f"section.{DEPARTURE.id}", part=line)
    for element in (button, *evidence_elements(button)):
        own = _terminals(element.placed(unit=f"{line}.strip"))
        yield from (replace(terminal, is_displaced=True) for terminal in own)


def is_at_the_far_end(element: Element) -> bool:
    """Of a block, on the simulated neighbour's desk."""
    return element.id.startswith(f"{element.part}.far.")


def is_field_input(element: Element) -> bool:
    """A switch at a local box counts: it is not the dispatcher's."""
    return element.kind in FIELD_INPUTS or (element.is_input and element.site is not Site.DESK)


def frees_the_interlocking(element: Element) -> bool:
    """A permitting button of the interlocking. Unlike some of a crossing's, it is harmless at rest."""
    return element.permits_at not in ("", element.rest) and not element.role.startswith(
        ("crossing.", "vnpn.")
    )


def _terminals(element: Element) -> Iterator[Terminal]:
    if element.is_input:
        positions = element.values[1:]
        for position in positions:
            suffix = f".{_CONTACT_NAMES[position]}" if len(positions) > 1 else ""
            yield Terminal(element.id + suffix, element, position=position)
    elif element.is_output:
        for bulb in range(1, element.bulbs + 1):
            yield Terminal(element.id + (f".{bulb}" if element.bulbs > 1 else ""), element, bulb)
