"""From the states of contacts to the values of inputs, including those that cannot be read.

An unknown input is restrictive, and neither its loss nor its return may look like something happening:

- a fault is on, a section occupied, a key out of its lock, and a contact that permits something off;
- a momentary button or an axle pulse is at rest. Found active on its return, it is ignored until it has been
  at rest: nobody saw it begin;
- a latching button, a switch and a wheel sensor stay as they were. A button let go would be counted again.

A contact that may end a warning or hold it back (`Element.permits_at`) is trusted still less:

- while a contact of its control chatters, the control stands in the other position, which also undoes what
  the chatter may have stored;
- stuck, or closed together with the control's other contact, it is ignored until it has been at rest;
- a hand-over that is lost or chatters lets the box at the road close the crossing, but not open it.

So is one that lifts a lock or a check of the interlocking. But it is at rest while it chatters, it is ignored
if it is found active at the start, and only calling-on may be held for long. Zákaz odjezdu permits at
rest, so it is pushed while it chatters.
"""

from collections.abc import Iterable

from panel.live.pins.roles import VNPN_UNIT, Role, has_role
from state_machines.elements import ON, PULLED, PUSHED, Element, Kind
from state_machines.events import Set
from wiring.model import Wire
from wiring.terminals import frees_the_interlocking

_BRIEF = 30.0
_LONG = 600.0


def stuck_after(element: Element) -> float | None:
    """Seconds for which it can be active in proper use; None if there is no limit."""
    if _acts_by_its_edge(element):
        # Nothing of the VNPN's is ever held. Elsewhere Otevřeno is held for minutes, and calling-on too.
        is_held = has_role(element, Role.ENTRY_CALLING_ON, Role.THROAT_CALLING_ON)
        is_brief = element.unit == VNPN_UNIT or (frees_the_interlocking(element) and not is_held)
        return _BRIEF if is_brief else _LONG
    return _LONG if element.kind is Kind.SENSOR else None


class Contacts:
    def __init__(self, wires: Iterable[Wire]) -> None:
        self._wires_of: dict[str, list[Wire]] = {}
        for wire in wires:
            self._wires_of.setdefault(wire.element.id, []).append(wire)
        # By name, the wires whose input has another.
        self.paired = {wire.name for pair in self._wires_of.values() if len(pair) > 1 for wire in pair}
        self._states: dict[str, bool | None] = {}
        self._ignored: set[str] = set()
        self._chattering: set[str] = set()
        self._closed_at_site: set[str] = set()  # crossings
        # A latching button that was never read is missing: only the stored state knows its position.
        self.values: dict[str, str] = {}

    @property
    def elements(self) -> Iterable[str]:
        return self._wires_of

    def learn(self, states: Iterable[tuple[Wire, bool | None]]) -> list[Set]:
        """None is unknown. Returns the inputs that change."""
        elements: dict[str, Element] = {}
        for wire, state in states:
            name, element = wire.name, wire.element
            if not state:
                self._ignored.discard(name)
            elif self._began_unseen(wire):
                self._ignored.add(name)
            if state is not None:
                self._chattering.discard(name)
            self._states[name] = state
            elements[element.id] = element
        for element in filter(self.is_contradictory, elements.values()):
            self._ignored.update(wire.name for wire in self._wires_of[element.id] if wire.terminal.permits)
        return self._changes(elements.values())

    def learn_chatter(self, wire: Wire) -> list[Set]:
        """It lasts until the contact's state is known again."""
        self._chattering.add(wire.name)
        return self.learn([(wire, None)])

    def learn_stuck(self, wire: Wire) -> list[Set]:
        # The pull of a start button cancels, but it also keeps an exit signal's calling-on lit.
        may_call_on = has_role(wire.element, Role.TRAIN_START) and wire.terminal.position == PULLED
        if (wire.terminal.permits or may_call_on) and self._states.get(wire.name):
            self._ignored.add(wire.name)
        return self._changes([wire.element])

    def learn_site_close(self, button: Element, position: str) -> list[Set]:
        """From the station, since that button need not be wired."""
        (self._closed_at_site.add if position == PUSHED else self._closed_at_site.discard)(button.unit)
        wired = (wires[0].element for wires in self._wires_of.values())
        return self._changes(each for each in wired if has_role(each, Role.HAND_OVER))

    def is_contradictory(self, element: Element) -> bool:
        """Both contacts of a three-position button are closed."""
        return sum(bool(self._states.get(wire.name)) for wire in self._wires_of[element.id]) > 1

    def _began_unseen(self, wire: Wire) -> bool:
        if wire.name not in self._states:
            return wire.terminal.permits and frees_the_interlocking(wire.element)
        return self._states[wire.name] is None and _acts_by_its_edge(wire.element)

    def _changes(self, elements: Iterable[Element]) -> list[Set]:
        changes = []
        for element in elements:
            if (value := self._value(element)) and value != self.values.get(element.id):
                self.values[element.id] = value
                changes.append(Set(element.id, value))
        return changes

    def _value(self, element: Element) -> str | None:
        active = []
        for wire in self._wires_of[element.id]:
            if (state := self._states.get(wire.name)) is None:
                return self._restrictive(element)
            if state and wire.name not in self._ignored:
                active.append(wire)
        if len(active) > 1:
            return self.values.get(element.id, element.rest)
        return active[0].terminal.position if active else element.rest

    def _restrictive(self, element: Element) -> str | None:
        if element.kind in (Kind.FAULT, Kind.SECTION):
            return element.values[1]
        if self._wires_of[element.id][0].terminal.is_restrictive:
            return ON
        if frees_the_interlocking(element):
            return element.rest
        if element.kind is Kind.SENSOR:
            return self.values.get(element.id, element.rest)
        if has_role(element, Role.HAND_OVER):
            # Taken as pulled, it would end the warning that the box gives. Closing beats opening there.
            return PUSHED if element.unit in self._closed_at_site else element.rest
        if element.permits_at and any(wire.name in self._chattering for wire in self._wires_of[element.id]):
            return next(each for each in reversed(element.values) if each != element.permits_at)
        if element.action and not element.action.is_momentary:
            return self.values.get(element.id)
        return element.rest


def _acts_by_its_edge(element: Element) -> bool:
    return element.action.is_momentary if element.action else has_role(element, Role.AXLE_PULSE)
