"""Shares terminals out among the free pins of the header and of expanders, old and new.

- The header goes to the heartbeat, the wheel sensors and the VNPN: they are quickest there, and outlive a
  lost expander. Its pins that are high at boot take only inputs.
- The rest fills expanders in the catalogue's order, so that one box's wires end on neighbouring pins.
"""

from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import dataclass, field, replace
from enum import IntEnum, auto
from itertools import count
from typing import NamedTuple

from hw.mcp23017 import ADDRESSES
from state_machines.elements import Kind
from state_machines.texts import say
from wiring.buses import MAIN_BUS, SOFTWARE_BUSES, buses_of
from wiring.errors import BadInputError
from wiring.header import I2C_LINES
from wiring.model import Expander, Wiring
from wiring.pin_names import HEADER_DEVICE, Pin
from wiring.terminals import HEARTBEAT, Terminal, is_field_input

# Terminals that must be on one device, so that they are read in one go and in their true order.
Bundle = list[Terminal]

# GPIO0 to 3, 14 and 15 stay free for a HAT's memory, I2C and the serial console.
_LOW_AT_BOOT = (17, 27, 22, 23, 24, 25, 16, 26, 20, 21, 18, 19, 9, 10, 11)
_INPUTS_ONLY = (4, 5, 6, 7, 8)
# Inputs start on port B and leave out bit 7, so that port A is whole for a driver.
_CHIP_INPUT_LINES = (*range(8, 15), *range(6, -1, -1))
_CHIP_LINES = range(16)
_OPEN_CHIPS = 3
_FOR_INPUTS = (*_INPUTS_ONLY, *reversed(_LOW_AT_BOOT))
# For a bus or the interrupt line: first those that no output can use, and that bus 3 does not want.
_FOR_SERVICES = (8, 7, 6, *reversed(_LOW_AT_BOOT), 5, 4, 13, 12, 15, 14)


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


class Placing(NamedTuple):
    pins: dict[str, Pin]  # by terminal
    expanders: dict[str, Expander]  # all that have wires now
    bus_lines: dict[int, tuple[int, int]]


def place(terminals: Iterable[Terminal], built: Wiring, taken: Set[int], interrupt: bool) -> Placing:
    """`taken` are the header's lines that are not to be had. `built` has every expander that is declared."""
    bundles = _bundles(terminals)
    placing = _place(bundles, built, taken)
    line = next(iter(built.interrupt_lines), None)
    if placing.expanders and interrupt and line is None:
        line = next((each for each in _FOR_SERVICES if each not in taken), None)
        if line is None:
            cause = say("The header has no free pin for the interrupt line.")
            raise BadInputError("--interrupt", cause, say("Move one wire to an expander, or do without."))
        placing = _place(bundles, built, {*taken, line})
    for name, chip in placing.expanders.items():
        # A chip that is soldered gets the extra wire only if that is asked for.
        if chip.interrupt is None and (interrupt or name not in built.expanders):
            placing.expanders[name] = replace(chip, interrupt=line)
    return placing


def _place(bundles: Sequence[Bundle], built: Wiring, taken: Set[int]) -> Placing:
    buses = list(dict.fromkeys((MAIN_BUS, *buses_of(built))))
    bus_lines, taken = dict(built.bus_lines), set(taken)
    unused = (bus for bus in SOFTWARE_BUSES if bus not in buses_of(built))
    while True:
        # Other boxes spill onto the header only where that saves a chip.
        header, devices = min(
            (_fill(bundles, built, taken, weakest) for weakest in (_Claim.VNPN, _Claim.NONE)),
            key=lambda filled: sum(bool(each.inputs or each.outputs) for each in filled[1]),
        )
        chips = [*built.expanders.values(), *_new_expanders(built, buses)]
        if len(devices) <= len(chips):
            break
        bus = next(unused, None)
        lines = None if bus is None else _lines_for(bus, bus_lines, taken)
        if bus is None or lines is None:
            raise _too_large(len(devices), len(buses), bool(built.chain_wires))
        buses.append(bus)
        taken.update(lines)
        if lines != SOFTWARE_BUSES[bus]:
            bus_lines[bus] = lines
    by_name = zip((HEADER_DEVICE, *(chip.name for chip in chips)), (header, *devices), strict=False)
    pins = {terminal.name: Pin(name, line) for name, device in by_name for terminal, line in device.placed()}
    used = {pin.device for pin in (*pins.values(), *built.by_pin())}
    if any(chip.name in used for chip in chips):
        _check_main_bus_is_free(built)
    return Placing(pins, {chip.name: chip for chip in chips if chip.name in used}, bus_lines)


def _lines_for(bus: int, declared: dict[int, tuple[int, int]], taken: Set[int]) -> tuple[int, int] | None:
    if bus in declared:
        return declared[bus]
    if taken.isdisjoint(SOFTWARE_BUSES[bus]):
        return SOFTWARE_BUSES[bus]
    free = [line for line in _FOR_SERVICES if line not in taken]
    return (free[0], free[1]) if free[1:] else None


def _check_main_bus_is_free(built: Wiring) -> None:
    for wire in built.wires:
        if wire.pin.is_on_header and wire.pin.line in I2C_LINES[MAIN_BUS]:
            cause = say("{wire} takes an I2C pin, and the rest needs expanders.", wire=wire.label)
            raise BadInputError(wire.place, cause, say("Move it to another pin, or add less with --only."))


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


def _fill(
    bundles: Sequence[Bundle], built: Wiring, taken: Set[int], weakest_claim: _Claim
) -> tuple[_Device, list[_Device]]:
    header = _without(_FOR_INPUTS, _LOW_AT_BOOT, taken)
    left = []
    for bundle in sorted(bundles, key=_claim_to_header):
        if _claim_to_header(bundle) > weakest_claim or not header.take(bundle):
            left.append(bundle)
    old = [
        _without(_CHIP_INPUT_LINES, _CHIP_LINES, {line for device, line in built.by_pin() if device == name})
        for name in built.expanders
    ]
    new: list[_Device] = []
    for bundle in left:
        # Of the new ones only the last few, or a wire could end far from the rest of its box.
        if not any(chip.take(bundle) for chip in (*old, *new[-_OPEN_CHIPS:])):
            new.append(_Device(_CHIP_INPUT_LINES, _CHIP_LINES))
            new[-1].take(bundle)
    return header, [*old, *new]


def _without(input_lines: Iterable[int], output_lines: Iterable[int], taken: Set[int]) -> _Device:
    return _Device(
        [line for line in input_lines if line not in taken],
        [line for line in output_lines if line not in taken],
    )


def _new_expanders(built: Wiring, buses: Iterable[int]) -> Iterator[Expander]:
    names = {name.casefold() for name in built.expanders}
    free_names = (f"U{number}" for number in count(1) if f"u{number}" not in names)
    addresses = {(chip.bus, chip.address) for chip in built.expanders.values()}
    for bus in buses:
        for address in ADDRESSES:
            if (bus, address) not in addresses:
                yield Expander(next(free_names), bus, address)


def _too_large(chips: int, buses: int, has_chain: bool) -> BadInputError:
    return BadInputError(
        "wiring propose",
        say(
            "This station would take {chips} expanders. An I2C bus holds {each}, and the number of buses "
            "that there are pins for is {buses}.",
            chips=chips,
            each=len(ADDRESSES),
            buses=buses,
        ),
        say("Ask for fewer field inputs, or wire fewer parts with --only. The rest stays on screen.")
        if has_chain
        else say(
            "Put the lamps on a chain with --leds, ask for fewer field inputs, or wire fewer parts with "
            "--only. The rest stays on screen."
        ),
    )
