"""From the values of outputs to what their pins play."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass, field

from hw import patterns
from hw.patterns import Pattern, Patterns
from hw.player import Order, Play, Pulse
from panel.live.pins.roles import Role, has_role
from panel.live.pins.voices import OWN_VOICES
from state_machines.elements import FLASHING, OFF, Colour, Element, Kind, Site
from wiring.model import Wire, Wiring
from wiring.pin_names import Pin
from wiring.terminals import HEARTBEAT


def pattern_when_on(wire: Wire, in_force: Patterns) -> Pattern:
    if wire.element is HEARTBEAT:
        return patterns.HEARTBEAT
    if wire.element.kind is Kind.STROBE and wire.flash:
        return in_force.strobe
    if wire.element.kind is Kind.BELL and wire.pin.is_on_sound_device:
        usual = in_force.road_bell if wire.element.site is Site.FIELD else in_force.bell
        return OWN_VOICES.get(wire.element.role.replace("line.far.", "line."), usual)
    return {Kind.SOUNDER: in_force.sounder, Kind.SIREN: in_force.siren}.get(
        wire.element.kind, patterns.STEADY
    )


def _vouches_for(element: Element) -> frozenset[str]:
    """The units of which a lamp says that all is well."""
    if has_role(element, Role.LOCAL_WARNING):
        crossing = element.id.removeprefix(f"{element.unit}.").rpartition(".")[0]
        return frozenset({element.unit, crossing})
    return frozenset({element.unit} if element.reassures else ())


@dataclass(eq=False, slots=True)
class _Output:
    """One pin. All that can be is worked out in advance, since a change may concern a whole diagram."""

    device: str
    line: int
    is_lamp: bool
    # For each element on it: its id, the units it vouches for, and its patterns when on and when flashing.
    sources: list[tuple[str, frozenset[str], Pattern, Pattern]] = field(default_factory=list)
    playing: Pattern | None = None


class Signals:
    """Its methods take the monotonic time in milliseconds, and give orders, each with its device's name."""

    def __init__(self, wiring: Wiring) -> None:
        self._outputs_of: dict[str, list[_Output]] = {}
        self._counters: dict[str, Pin] = {}
        self._urgency: dict[str, tuple[bool, bool, bool]] = {}
        self._reassuring: list[_Output] = []
        self._values: dict[str, str] = {}
        self._doubted: Set[str] = frozenset()
        outputs: dict[Pin, _Output] = {}
        for wire in wiring.outputs:
            element = wire.element
            if element.kind is Kind.COUNTER:
                self._counters[element.id] = wire.pin
            elif element is not HEARTBEAT:
                output = outputs.setdefault(wire.pin, _Output(*wire.pin, element.kind is Kind.LAMP))
                self._add(wire, output, wiring.patterns)

    @property
    def elements(self) -> Iterable[str]:
        return [*self._outputs_of, *self._counters]

    def show(self, values: Mapping[str, str], now: int) -> list[tuple[str, Order]]:
        """The first value of a counter is its stored reading, and gives no pulse."""
        names = sorted([name for name in values if name in self._urgency], key=self._urgency.__getitem__)
        for name in names:
            self._values[name] = values[name]
        orders = self._plays([output for name in names for output in self._outputs_of[name]], now)
        for name, value in values.items():
            if pin := self._counters.get(name):
                if (reading := self._values.get(name)) is not None:
                    orders.append((pin.device, Pulse(pin.line, max(0, int(value) - int(reading)))))
                self._values[name] = value
        return orders

    def doubt(self, units: Set[str], now: int) -> list[tuple[str, Order]]:
        """From now on no lamp of these units says that all is well, whatever the station thinks."""
        self._doubted = units
        return self._plays(self._reassuring, now)

    def _add(self, wire: Wire, output: _Output, in_force: Patterns) -> None:
        element = wire.element
        half = 2 if element.is_in_antiphase else wire.terminal.bulb
        flasher = patterns.flasher(element.flashes_per_minute, half)
        units = _vouches_for(element)
        output.sources.append((element.id, units, pattern_when_on(wire, in_force), flasher))
        self._outputs_of.setdefault(element.id, []).append(output)
        self._urgency[element.id] = _urgency(wire)
        if units:
            self._reassuring.append(output)

    def _plays(self, outputs: Iterable[_Output], now: int) -> list[tuple[str, Order]]:
        orders: list[tuple[str, Order]] = []
        for output in outputs:
            pattern = None
            for name, units, when_on, flasher in output.sources:
                if (value := self._values.get(name, OFF)) != OFF and units.isdisjoint(self._doubted):
                    pattern = flasher if value == FLASHING else when_on
                    break
            if pattern is not output.playing:
                output.playing = pattern
                # Lamps share one origin, as on one flasher relay. A sound starts at its beginning.
                orders.append((output.device, Play(output.line, pattern, 0 if output.is_lamp else now)))
        return orders


def _urgency(wire: Wire) -> tuple[bool, bool, bool]:
    """Výstraha NPN is written first, then the other red lamps, then the radio's contact."""
    element = wire.element
    return (
        not has_role(element, Role.VNPN_ALARM),
        element.colour is not Colour.RED,
        element.kind is not Kind.CONTACT,
    )
