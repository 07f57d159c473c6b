"""Finds a pin for everything that a station has to wire.

- Generated tones take the two PWM channels, the sounder first. Any more make their own pitch.
- The header goes to the heartbeat, the wheel sensors and the VNPN: they are quickest there, and outlive a
  lost expander. Its pins that are high at boot take only inputs.
- The rest fills expanders in the catalogue's order, so that one box's wires end on neighbouring pins.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum, auto
from fnmatch import fnmatchcase

from hw.mcp23017 import ADDRESSES
from state_machines.elements import FIELD_INPUTS, Catalogue, Element, Kind, Site
from state_machines.texts import say
from wiring.buses import MAIN_BUS, SOFTWARE_BUSES
from wiring.errors import BadInputError, quoted, suggest
from wiring.model import Expander, Wire, Wiring
from wiring.pack.stages import OUTPUT_PIN_MA
from wiring.pin_names import HEADER_DEVICE, Pin
from wiring.terminals import HEARTBEAT, Terminal, terminals_of

# Terminals that must be on one device, so that they are read in one go and in their true order.
Bundle = list[Terminal]

_BUSES = (MAIN_BUS, *SOFTWARE_BUSES)
_TONE_LINES = (12, 13)
# GPIO0 to 3, 14 and 15 stay free for a HAT's memory, I2C and the serial console.
_LOW_AT_BOOT = (17, 27, 22, 23, 24, 25, 16, 26, 20, 21, 18, 19, 9, 10, 11)
_INPUTS_ONLY = (4, 5, 6, 7, 8)
# Inputs start on port B and leave out bit 7, so that port A is whole for a driver.
_CHIP_INPUT_LINES = (*range(8, 15), *range(6, -1, -1))
_CHIP_LINES = range(16)
_OPEN_CHIPS = 3


class _Claim(IntEnum):
    """To a pin of the header, the strongest first."""

    HEARTBEAT = auto()
    SENSOR = auto()
    VNPN = auto()
    NONE = auto()


@dataclass
class _Device:
    input_lines: Sequence[int]  # in the order of preference
    output_lines: Sequence[int]
    inputs: list[Terminal] = field(default_factory=list)
    outputs: list[Terminal] = field(default_factory=list)

    def take(self, bundle: Bundle) -> bool:
        """Returns whether there was room."""
        inputs = self.inputs + [terminal for terminal in bundle if terminal.is_input]
        outputs = self.outputs + [terminal for terminal in bundle if not terminal.is_input]
        if len(inputs) > len(self.input_lines) or len(outputs) > len(self._left_by(inputs)):
            return False
        self.inputs, self.outputs = inputs, outputs
        return True

    def placed(self) -> Iterator[tuple[Terminal, int]]:
        yield from zip(self.inputs, self.input_lines, strict=False)
        yield from zip(self.outputs, self._left_by(self.inputs), strict=False)

    def _left_by(self, inputs: Sequence[Terminal]) -> list[int]:
        return [line for line in self.output_lines if line not in self.input_lines[: len(inputs)]]


def propose(catalogue: Catalogue, field_inputs: Sequence[str] = (), heartbeat: bool = True) -> Wiring:
    """Wires every output and button, and the field inputs that match a pattern in `field_inputs`."""
    terminals = _wanted(catalogue, field_inputs, heartbeat)
    sounds = sorted(
        (each for each in terminals if each.has_pitch), key=lambda t: t.element.kind is Kind.SIREN
    )
    wires = [
        _wire(each, Pin(HEADER_DEVICE, line), tone=True)
        for each, line in zip(sounds, _TONE_LINES, strict=False)
    ]
    header, chips = _fill_devices(_bundles(each for each in terminals if each not in sounds[: len(wires)]))
    expanders = list(_expanders(len(chips)))
    for name, device in zip(
        (HEADER_DEVICE, *(each.name for each in expanders)), (header, *chips), strict=True
    ):
        wires += [_wire(terminal, Pin(name, line)) for terminal, line in device.placed()]
    by_name = {wire.name: wire for wire in wires}
    return Wiring(tuple(by_name[each.name] for each in terminals), {each.name: each for each in expanders})


def is_field_input(element: Element) -> bool:
    """A switch at a local box counts: it is not the dispatcher's."""
    return element.kind in FIELD_INPUTS or (element.is_input and element.site is not Site.DESK)


def _wanted(catalogue: Catalogue, patterns: Sequence[str], heartbeat: bool) -> list[Terminal]:
    offered = [each.id for each in catalogue.values() if is_field_input(each) and not each.derived]
    chosen = {name for pattern in patterns for name in _matching(pattern, offered, catalogue)}
    return [
        terminal
        for terminal in terminals_of(catalogue).values()
        if (not is_field_input(terminal.element) or terminal.element.id in chosen)
        and (heartbeat or terminal.element is not HEARTBEAT)
    ]


def _matching(pattern: str, offered: Sequence[str], catalogue: Catalogue) -> list[str]:
    def matches(name: str) -> bool:
        return fnmatchcase(name, pattern) or name.startswith(f"{pattern}.")

    if found := list(filter(matches, offered)):
        return found
    if any(element.derived and matches(element.id) for element in catalogue.values()):
        cause = say("{pattern} is fed by the station's own interlocking and trains.", pattern=quoted(pattern))
        raise BadInputError(
            "--field", cause, say("To take it from real contacts, use a station with no layout.")
        )
    remedy = suggest(pattern, offered, say("Name one, or use * as in 'L.sensor_*'."))
    raise BadInputError(
        "--field", say("{pattern} is no field input of this station.", pattern=quoted(pattern)), remedy
    )


def _bundles(terminals: Iterable[Terminal]) -> list[Bundle]:
    bundles: dict[tuple[str, ...], Bundle] = {}
    for terminal in terminals:
        element = terminal.element
        key = (element.unit, element.part) if element.kind is Kind.SENSOR else (element.id,)
        bundles.setdefault(key, []).append(terminal)
    return list(bundles.values())


def _claim_to_header(bundle: Bundle) -> _Claim:
    element = bundle[0].element
    if element is HEARTBEAT:
        return _Claim.HEARTBEAT
    if element.kind is Kind.SENSOR:
        return _Claim.SENSOR
    return _Claim.VNPN if element.unit == "vnpn" and not is_field_input(element) else _Claim.NONE


def _fill_devices(bundles: Sequence[Bundle]) -> tuple[_Device, list[_Device]]:
    for bus_count in range(1, len(_BUSES) + 1):
        on_buses = {line for bus in _BUSES[1:bus_count] for line in SOFTWARE_BUSES[bus]}
        input_lines = [line for line in (*_INPUTS_ONLY, *reversed(_LOW_AT_BOOT)) if line not in on_buses]
        output_lines = [line for line in _LOW_AT_BOOT if line not in on_buses]
        # Other boxes spill onto the header only where that saves a chip.
        header, chips = min(
            (
                _fill(bundles, _Device(input_lines, output_lines), weakest)
                for weakest in (_Claim.VNPN, _Claim.NONE)
            ),
            key=lambda devices: len(devices[1]),
        )
        if len(chips) <= bus_count * len(ADDRESSES):
            return header, chips
    raise _too_large(len(chips))


def _fill(bundles: Sequence[Bundle], header: _Device, weakest_claim: _Claim) -> tuple[_Device, list[_Device]]:
    left = []
    for bundle in sorted(bundles, key=_claim_to_header):
        if _claim_to_header(bundle) > weakest_claim or not header.take(bundle):
            left.append(bundle)
    chips: list[_Device] = []
    for bundle in left:
        # Only the last few, or a wire could end far from the rest of its box.
        if not any(chip.take(bundle) for chip in chips[-_OPEN_CHIPS:]):
            chips.append(_Device(_CHIP_INPUT_LINES, _CHIP_LINES))
            chips[-1].take(bundle)
    return header, chips


def _too_large(chips: int) -> BadInputError:
    return BadInputError(
        "wiring propose",
        say(
            "This station would take {chips} expanders. A proposal holds {each} on each of {buses} I2C "
            "buses.",
            chips=chips,
            each=len(ADDRESSES),
            buses=len(_BUSES),
        ),
        say(
            "Ask for fewer field inputs, or propose from a copy of the station with fewer parts: "
            "its wiring also serves the whole station, and the rest stays on screen."
        ),
    )


def _expanders(count: int) -> Iterator[Expander]:
    for index in range(count):
        bus, place = divmod(index, len(ADDRESSES))
        yield Expander(f"U{index + 1}", _BUSES[bus], ADDRESSES[place])


def _wire(terminal: Terminal, pin: Pin, tone: bool = False) -> Wire:
    current_ma = None if terminal.is_input else OUTPUT_PIN_MA
    return Wire(terminal, pin, tone=tone or not terminal.has_pitch, current_ma=current_ma, place="proposal")
