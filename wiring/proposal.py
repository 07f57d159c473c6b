"""Finds a pin for everything that a station has to wire, around what is already built.

In this order: what is kept; lamps on the chain and sounds on the sound device, if those are wanted; the usual
pins of a bundled wiring; generated tones on the two PWM channels; and the rest by `proposal_placing`.
A line's block is placed after all that, so that giving a line a working moves no other pin.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

from state_machines.elements import Catalogue, Kind
from state_machines.texts import say
from wiring.buses import buses_of
from wiring.chain import SPI_LINES
from wiring.desk.shapes import Desk
from wiring.errors import BadInputError, quoted, suggest
from wiring.header import PHYSICAL_PIN, PWM_CHANNEL
from wiring.model import Wire, Wiring
from wiring.pack.stages import OUTPUT_PIN_MA
from wiring.pin_names import HEADER_DEVICE, SOUND_DEVICE, Pin, chain_pin
from wiring.proposal_chain import number_leds
from wiring.proposal_placing import place
from wiring.sound_device import AUDIBLE
from wiring.terminals import HEARTBEAT, Terminal, is_at_the_far_end, terminals_with_displaced
from wiring.terminals import is_field_input as is_field_input

_NOTHING = Wiring(())
_PLACE = "proposal"
# Wired only for a pattern that matches nothing else. Few booms have a contact for a break, and a box shows
# nothing of it. The others are causes that an instructor stages, and no contact reports them.
_ONLY_BY_NAME = frozenset(
    f"crossing.fault.{name}" for name in ("command", "exclusion", "lowering", "raising", "boom")
) | {"point.fault.trailed", "line.fault.clash"}
_STAGED_AT_A_BLOCK = ("line.far.", "line.fault.lamp.")  # likewise
_FAULT_BELL = "vnpn.bell"  # it reports a lost speaker, so it needs a pin


@dataclass(frozen=True, kw_only=True)
class Wishes:
    kept: Wiring | None = None  # soldered already, so that nothing of it may move
    usual: Wiring | None = None  # a bundled wiring, whose pins are given wherever they are free
    only: Sequence[str] = ()  # patterns of what to add
    leds: bool = False
    sound: bool = False
    interrupt: bool = False
    desk: Desk | None = None  # whose holes the chain follows


def propose(
    catalogue: Catalogue,
    field_inputs: Sequence[str] = (),
    heartbeat: bool = True,
    wishes: Wishes | None = None,
) -> Wiring:
    """Wires every output and button, and the field inputs that match a pattern in `field_inputs`."""
    wishes = wishes or Wishes()
    kept = wishes.kept or replace(wishes.usual or _NOTHING, wires=(), source="")
    built = replace(kept, expanders={**kept.expanders, **kept.spare_expanders}, spare_expanders={})
    if wishes.sound and not built.sound_wires and "device" not in built.sound_device.model_fields_set:
        # A Pi's default device is its jack or HDMI, which plays to nobody and shows no fault.
        built = replace(built, sound_device=built.sound_device.model_copy(update={"device": "usb"}))
    if wishes.leds and built.is_starter_desk:
        if wishes.kept:
            raise BadInputError(
                "--leds",
                say("The starter desk's modules cannot take a chain of LEDs."),
                say("Leave out --leds, or leave out --keep to plan a new, soldered desk."),
            )
        built = replace(built, build="soldered")
    wanted = _wanted(catalogue, field_inputs, heartbeat, wishes)
    for wires_for in (_on_chain, _on_sound_device, _on_usual_pins, _tones):
        built = replace(built, wires=(*built.wires, *wires_for(_missing(wanted, built), built, wishes)))
    wiring = _with_lines_last(_missing(wanted, built), built, wishes, catalogue)
    by_name = {wire.name: wire for wire in wiring.wires}
    used = {wire.pin.device for wire in wiring.wires}
    return replace(
        wiring,
        wires=tuple(by_name[name] for name in terminals_with_displaced(catalogue) if name in by_name),
        expanders={name: chip for name, chip in wiring.expanders.items() if name in used},
        spare_expanders={name: chip for name, chip in built.expanders.items() if name not in used},
    )


def _with_lines_last(left: Sequence[Terminal], built: Wiring, wishes: Wishes, catalogue: Catalogue) -> Wiring:
    """A displaced terminal only keeps its place in the first round."""
    units = {group.id for group in catalogue.groups.values() if group.kind in ("block", "line")}
    last = [each for each in left if each.element.unit in units]
    if last and not wishes.kept:
        # In two rounds the last free pins of the header may go before a bus needs them.
        with suppress(BadInputError):
            first = _placed([each for each in left if each.element.unit not in units], built, wishes)
            wires = tuple(wire for wire in first.wires if not wire.terminal.is_displaced)
            return _placed(last, replace(first, wires=wires), wishes)
    return _placed([each for each in left if not each.is_displaced], built, wishes)


def _placed(terminals: Sequence[Terminal], built: Wiring, wishes: Wishes) -> Wiring:
    placing = place(terminals, built, _taken_lines(built) | _reserved_lines(built, wishes), wishes.interrupt)
    return replace(
        built,
        wires=(*built.wires, *(_wire(each, placing.pins[each.name]) for each in terminals)),
        expanders={**built.expanders, **placing.expanders},
        bus_lines=placing.bus_lines,
    )


def _missing(wanted: Sequence[Terminal], built: Wiring) -> list[Terminal]:
    wired = {wire.name for wire in built.wires}
    return [terminal for terminal in wanted if terminal.name not in wired]


def _on_chain(terminals: Sequence[Terminal], built: Wiring, wishes: Wishes) -> Iterator[Wire]:
    if wishes.leds or built.chain_wires:
        lamps = [each for each in terminals if each.element.kind is Kind.LAMP]
        leds = number_leds(lamps, wishes.desk, built)
        for lamp in lamps:
            own = leds[lamp.name]
            yield Wire(lamp, chain_pin(own[0], lamp.element.colour), place=_PLACE, leds=own)


def _on_sound_device(terminals: Sequence[Terminal], built: Wiring, wishes: Wishes) -> Iterator[Wire]:
    if wishes.sound or built.sound_wires:
        first = 1 + max((wire.pin.line for wire in built.sound_wires), default=-1)
        sounds = (each for each in terminals if each.element.kind in AUDIBLE and each.name != _FAULT_BELL)
        for voice, sound in enumerate(sounds, first):
            yield Wire(sound, Pin(SOUND_DEVICE, voice), place=_PLACE)


def _on_usual_pins(terminals: Sequence[Terminal], built: Wiring, wishes: Wishes) -> Iterator[Wire]:
    names, taken, channels = {each.name for each in terminals}, _taken_lines(built), _pwm_channels(built)
    on_pin = built.by_pin()
    for wire in wishes.usual.wires if wishes.usual else ():
        is_free = wire.pin.is_on_header and (
            wire.pin.line not in taken or _may_join(wire, on_pin.get(wire.pin, ()), wishes)
        )
        if (
            wire.name in names
            and is_free
            and not (wire.generates_tone and PWM_CHANNEL.get(wire.pin.line) in channels)
        ):
            yield replace(
                wire, place=_PLACE, current_ma=wire.current_ma or _wire(wire.terminal, wire.pin).current_ma
            )


def _may_join(wire: Wire, built: Sequence[Wire], wishes: Wishes) -> bool:
    """Whether the pin is taken only by bells with which the bundled wiring shares it."""
    mates = {each.name for each in (wishes.usual or _NOTHING).by_pin()[wire.pin]}
    return bool(built) and all(each.name in mates and each.invert == wire.invert for each in built)


def _tones(terminals: Sequence[Terminal], built: Wiring, wishes: Wishes) -> Iterator[Wire]:
    """The sounder first. Any that get no channel make their own pitch."""
    taken, free = _taken_lines(built) | _reserved_lines(built, wishes), {}
    for line, channel in sorted(PWM_CHANNEL.items(), reverse=True):
        if line not in taken and channel not in _pwm_channels(built):
            free[channel] = line
    sounds = sorted(
        (each for each in terminals if each.has_pitch), key=lambda t: t.element.kind is Kind.SIREN
    )
    for sound, line in zip(sounds, sorted(free.values()), strict=False):
        yield _wire(sound, Pin(HEADER_DEVICE, line), tone=True)


def _pwm_channels(wiring: Wiring) -> set[int | None]:
    return {PWM_CHANNEL.get(wire.pin.line) for wire in wiring.wires if wire.generates_tone} - {None}


def _header_lines(wires: Iterable[Wire]) -> set[int]:
    return {wire.pin.line for wire in wires if wire.pin.is_on_header}


def _reserved_lines(built: Wiring, wishes: Wishes) -> set[int]:
    """The usual pins of what is left out stay free, so that the bundled file does no harm on this desk."""
    wired = {wire.name for wire in built.wires}
    return _header_lines(wire for wire in (wishes.usual or _NOTHING).wires if wire.name not in wired)


def _taken_lines(wiring: Wiring) -> set[int]:
    buses = [*buses_of(wiring).values(), *wiring.bus_lines.values()]
    if None in buses:
        return set(PHYSICAL_PIN)  # any of them may carry the builder's own bus
    services = {*wiring.interrupt_lines, *(SPI_LINES if wiring.chain_wires else ())}
    return _header_lines(wiring.wires) | services | {line for lines in buses for line in lines or ()}


def _wanted(catalogue: Catalogue, patterns: Sequence[str], heartbeat: bool, wishes: Wishes) -> list[Terminal]:
    offered = [each.id for each in catalogue.values() if is_field_input(each) and not each.derived]
    chosen = {name for pattern in patterns for name in _field_inputs(pattern, offered, catalogue)}
    terminals = terminals_with_displaced(catalogue).values()
    usual = [
        each
        for each in terminals
        if (is_at_the_far_end(each.element) or not is_field_input(each.element))
        and each.element is not HEARTBEAT
    ]
    names = {name for pattern in wishes.only or ["*"] for name in _narrowed(_parts(pattern, usual), wishes)}
    return [
        each
        for each in terminals
        if each.name in names or each.element.id in chosen or (heartbeat and each.element is HEARTBEAT)
    ]


def _narrowed(names: Sequence[str], wishes: Wishes) -> Sequence[str]:
    """What a bundled wiring leaves on screen comes only after the rest of `names`, or by --keep alone."""
    if not wishes.usual or (wishes.kept and not wishes.only):
        return names
    lacking = {wire.name for wire in wishes.usual.wires} - {w.name for w in (wishes.kept or _NOTHING).wires}
    return [name for name in names if name in lacking] or names


def _matches(name: str, pattern: str) -> bool:
    return fnmatchcase(name, pattern) or name.startswith(f"{pattern}.")


def _parts(pattern: str, terminals: Sequence[Terminal]) -> list[str]:
    """What has no place of its own on the desk is wired only for a pattern that matches nothing else."""
    found = [each for each in terminals if _matches(each.name, pattern)]
    if pattern == "*" or not all(each.is_displaced for each in found):
        on_desk = [each for each in found if not (each.element.shown_by or is_at_the_far_end(each.element))]
        return [each.name for each in on_desk or found]
    terminals = [each for each in terminals if not each.is_displaced]
    known = {*(each.name for each in terminals), *(each.name.partition(".")[0] for each in terminals)}
    cause = say("{pattern} names no lamp, sound or button of this station.", pattern=quoted(pattern))
    raise BadInputError(
        "--only", cause, suggest(pattern, sorted(known), say("Name one, or a unit such as vnpn."))
    )


def _field_inputs(pattern: str, offered: Sequence[str], catalogue: Catalogue) -> list[str]:
    if found := [name for name in offered if _matches(name, pattern)]:
        roles = {name: catalogue[name].role for name in found}
        staged = {
            role for role in roles.values() if role in _ONLY_BY_NAME or role.startswith(_STAGED_AT_A_BLOCK)
        }
        return [name for name in found if roles[name] not in staged] or found
    if any(element.derived and _matches(element.id, pattern) for element in catalogue.values()):
        cause = say("{pattern} is fed by the station's own interlocking and trains.", pattern=quoted(pattern))
        raise BadInputError(
            "--field", cause, say("To take it from real contacts, use a station with no layout.")
        )
    remedy = suggest(pattern, offered, say("Name one, or use * as in 'L.sensor_*'."))
    raise BadInputError(
        "--field", say("{pattern} is no field input of this station.", pattern=quoted(pattern)), remedy
    )


def _wire(terminal: Terminal, pin: Pin, tone: bool = False) -> Wire:
    current_ma = None if terminal.is_input else OUTPUT_PIN_MA
    has_tone = tone or not terminal.has_pitch
    return Wire(terminal, pin, terminal.is_restrictive, has_tone, current_ma=current_ma, place=_PLACE)
