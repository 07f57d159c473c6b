"""What a wiring must not do, and what deserves a warning. `check` and `run` both ask here."""

from collections.abc import Iterator

from hw.backends import BACKENDS
from hw.mcp23017 import OUTPUT_ONLY_LINES
from state_machines.elements import Kind
from state_machines.texts import Text, joined, say
from wiring.budget import current_budget
from wiring.chain_checks import chain_warnings, check_chain
from wiring.errors import BadInputError
from wiring.header import HIGH_AT_BOOT, I2C_LINES, ID_EEPROM_LINES, PWM_CHANNEL
from wiring.interrupt_checks import check_interrupts, interrupt_warnings
from wiring.model import Wire, Wiring
from wiring.sound_checks import check_sound, sound_warnings
from wiring.terminals import HEARTBEAT, Terminal, frees_the_interlocking

_ALARMING = (Kind.BELL, Kind.SIREN, Kind.STROBE, Kind.CONTACT)
_MOVE_TO_LOW = say("Move it to one of GPIO9 to GPIO13 or GPIO16 to GPIO27, or an expander.")
_PREFER_LOW = say("Prefer one of GPIO9 to GPIO13 or GPIO16 to GPIO27, or an expander.")
_PWM_OR_OWN_PITCH = say("Use GPIO12 or GPIO13, or fit one that makes its own pitch and add tone = false.")


def must_be_off_at_boot(terminal: Terminal) -> bool:
    return terminal.element.kind in _ALARMING and terminal.element is not HEARTBEAT


def check_wiring(wiring: Wiring) -> list[str]:
    """Raises `BadInputError` at the first thing that must not be built. Returns the warnings."""
    _check_shared_pins(wiring)
    for wire in wiring.wires:
        if wire.pin.is_on_header:
            _check_header_wire(wire, wiring)
        elif wire.pin.is_on_expander:
            _check_expander_wire(wire)
    _check_pwm_channels(wiring)
    check_chain(wiring)
    check_sound(wiring)
    check_interrupts(wiring)
    doubts = [joined([wire.place, doubt], ": ") for wire in wiring.wires for doubt in _doubts(wire, wiring)]
    return [
        *doubts,
        *chain_warnings(wiring),
        *sound_warnings(wiring),
        *interrupt_warnings(wiring),
        *_budget_warnings(wiring),
    ]


def _check_shared_pins(wiring: Wiring) -> None:
    for pin, (first, *others) in wiring.by_pin().items():
        for wire in () if pin.is_on_chain else others:
            if not (wire.element.kind is first.element.kind is Kind.BELL):
                cause = say(
                    "{pin} is used twice, by '{first}' and by '{second}'.",
                    pin=pin,
                    first=first.name,
                    second=wire.name,
                )
                raise BadInputError(
                    wire.place, cause, say("Give each its own pin. Only bells may share one.")
                )
            if wire.invert != first.invert:
                cause = say(
                    "'{first}' and '{second}' share {pin}, but only one is inverted.",
                    pin=pin,
                    first=first.name,
                    second=wire.name,
                )
                raise BadInputError(wire.place, cause, say("Give both the same invert."))


def _check_header_wire(wire: Wire, wiring: Wiring) -> None:
    line = wire.pin.line
    # Bus 1 counts whatever the buses are: a Pi with I2C switched on has claimed its two pins.
    chips = [*wiring.expanders.values(), *wiring.spare_expanders.values()]
    buses = {1, *(chip.bus for chip in chips)} if chips else set()
    if any(line in I2C_LINES.get(bus, ()) for bus in buses - wiring.bus_lines.keys()):
        cause = say("{wire} takes an I2C pin while expanders are in use.", wire=wire.label)
        raise BadInputError(wire.place, cause, say("Move it to another pin."))
    if line in HIGH_AT_BOOT and must_be_off_at_boot(wire.terminal):
        cause = say(
            "{wire} is on a pin that is high at boot, before the program can switch anything off.",
            wire=wire.label,
        )
        remedy = _PWM_OR_OWN_PITCH if wire.generates_tone else _MOVE_TO_LOW
        raise BadInputError(wire.place, cause, remedy)
    if wire.generates_tone and line not in PWM_CHANNEL and not wiring.abilities.has_software_tones:
        cause = say(
            "{wire} has no hardware PWM, without which {backend} gives a false pitch.",
            backend=wiring.backend,
            wire=wire.label,
        )
        raise BadInputError(wire.place, cause, _PWM_OR_OWN_PITCH)


def _check_expander_wire(wire: Wire) -> None:
    if wire.is_input and wire.pin.line in OUTPUT_ONLY_LINES:
        cause = say(
            "{wire} is an input, but GPA7 and GPB7 of an MCP23017 can only be outputs.", wire=wire.label
        )
        raise BadInputError(wire.place, cause, say("Swap it with a lamp."))
    if wire.generates_tone:
        cause = say("{wire} needs a generated tone, which an expander cannot make.", wire=wire.label)
        raise BadInputError(wire.place, cause, _PWM_OR_OWN_PITCH)


def _check_pwm_channels(wiring: Wiring) -> None:
    users: dict[int, Wire] = {}
    for wire in wiring.wires:
        if wire.generates_tone and wire.pin.line in PWM_CHANNEL:
            first = users.setdefault(PWM_CHANNEL[wire.pin.line], wire)
            if first is not wire:
                raise BadInputError(
                    wire.place,
                    say(
                        "{wire} and {other} are two tones on one PWM channel.",
                        wire=wire.label,
                        other=first.label,
                    ),
                    say(
                        "Put one on GPIO12 or GPIO18 and one on GPIO13 or GPIO19; any more need tone = false."
                    ),
                )


def _doubts(wire: Wire, wiring: Wiring) -> Iterator[Text]:
    element = wire.element
    if wire.terminal.is_displaced:
        yield say(
            "{wire} is left unused: line {line} has a block, and so no Evidence odjezdu. Remove this line "
            "once the pin is free.",
            wire=wire.label,
            line=element.part,
        )
        return
    if element.kind is Kind.SENSOR and (not wire.pin.is_on_header or not wiring.abilities.reports_edges):
        yield say(
            "{wire} is polled, and will miss a fast wheel. Use the header with {backends}.",
            wire=wire.label,
            backends=_backends_for_wheels(),
        )
    if element.derived and element.kind is Kind.INPUT:
        yield say(
            "{wire} is also fed by the station's own interlocking. It is on while either says so.",
            wire=wire.label,
        )
    if wire.terminal.is_restrictive and not wire.invert:
        yield say(
            "{wire} would read as a key in its lock if its wire were cut. "
            "Use a contact that the key closes, and add invert = true.",
            wire=wire.label,
        )
    if wire.invert and wire.terminal.permits and frees_the_interlocking(element):
        yield say(
            "{wire} is inverted, so a cut wire would work it and could lift a lock or a check. "
            "Use a contact that is open at rest, and remove invert.",
            wire=wire.label,
        )
    elif wire.invert and wire.terminal.permits:
        yield say(
            "{wire} is inverted, so a cut wire would work it and could hold back a warning. "
            "Use a contact that is open at rest, and remove invert.",
            wire=wire.label,
        )
    if wire.pin.is_on_header:
        yield from _header_doubts(wire)


def _backends_for_wheels() -> Text:
    names = (each.name for each in BACKENDS if each.reports_edges and not each.is_simulated)
    return joined(names, say(" or "))


def _header_doubts(wire: Wire) -> Iterator[Text]:
    element, line = wire.element, wire.pin.line
    if line in ID_EEPROM_LINES:
        yield say(
            "{wire} takes a pin on which the Pi looks for a HAT at boot. Prefer another.", wire=wire.label
        )
    if wire.generates_tone and line not in PWM_CHANNEL:
        yield say(
            "{wire} has no hardware PWM, so its tone may waver. Prefer GPIO12 or GPIO13.", wire=wire.label
        )
    matters = (
        must_be_off_at_boot(wire.terminal)
        or element.kind in (Kind.SOUNDER, Kind.COUNTER)
        or element.reassures
    )
    if matters and (line in HIGH_AT_BOOT) == wire.active_level:
        remedy = say("Fit a pull-up of 4.7 kΩ to 3.3 V.") if wire.invert else _PREFER_LOW
        yield say("{wire} may come on while the Pi boots. {remedy}", remedy=remedy, wire=wire.label)


def _budget_warnings(wiring: Wiring) -> Iterator[Text]:
    by_pin = wiring.by_pin()
    for budget in current_budget(wiring):
        for pin, draw in budget.draws_ma.items():
            if draw > budget.pin_limit_ma:
                wire = by_pin[pin][0]
                yield say(
                    "{place}: {wire} draws {draw:g} mA, over the pin's current limit of {limit:g} mA. "
                    "Put a driver between them.",
                    place=wire.place,
                    wire=wire.label,
                    draw=draw,
                    limit=budget.pin_limit_ma,
                )
        if budget.total_ma > budget.total_limit_ma:
            yield say(
                "{place}: The outputs of {device} may draw {draw:g} mA together, "
                "over its current budget of {limit:g} mA. "
                "A lamp counts as an LED straight on its pin, unless current_ma says otherwise. "
                "Use the drivers of the build pack, and write current_ma = 1 after the format line.",
                place=wiring.source,
                device=budget.device or say("the header"),
                draw=budget.total_ma,
                limit=budget.total_limit_ma,
            )
