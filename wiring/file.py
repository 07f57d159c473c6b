"""Reads a wiring file. `wiring.checks` then says whether it is safe to build."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from hw.patterns import Patterns
from state_machines.elements import Catalogue, Kind
from state_machines.options import OptionError
from state_machines.texts import say
from wiring.chain import SPI_LINES
from wiring.errors import quoted, suggest
from wiring.file_options import MAX_WIRES, ExpanderOptions, PinOptions, WiringFile
from wiring.header import I2C_LINES
from wiring.misplaced_keys import refuse_misplaced_keys
from wiring.model import Expander, Wire, Wiring
from wiring.pin_names import SOUND_DEVICE, Pin, chain_pin, names_the_sound_device, parse_leds, parse_pin
from wiring.sound_device import AUDIBLE
from wiring.terminals import Terminal, terminals_with_displaced
from wiring.toml_file import TomlFile

Key = tuple[str, ...]
_DEEPEST_KEY = 12


def load_wiring(path: Path, catalogue: Catalogue) -> Wiring:
    file = TomlFile(path)
    terminals = terminals_with_displaced(catalogue)
    refuse_misplaced_keys(file, terminals)
    keys = _flatten_pins(file, terminals)
    options = file.validate(WiringFile)
    wires: list[Wire] = []
    for name, entry in options.pins.items():
        try:
            terminal = terminals.get(name) or _refuse_name(name, entry, terminals, catalogue)
            leds = parse_leds(entry.pin)
            pin = _pin_of(terminal, entry.pin, leds, options, voice=len(wires))
            _check_options_apply(terminal, entry, pin)
        except OptionError as error:
            raise file.error(keys[name], error.cause, error.remedy) from None
        place = file.place(keys[name])
        current = options.current_ma if entry.current_ma is None else entry.current_ma
        wires.append(
            Wire(terminal, pin, entry.invert, entry.tone, entry.flash, current, place, leds, entry.level_db)
        )
    chips = {name: _expander(file, name, chip) for name, chip in options.expanders.items()}
    used = {wire.pin.device for wire in wires}
    return Wiring(
        tuple(wires),
        {name: chip for name, chip in chips.items() if name in used},
        options.backend,
        options.patterns(),
        str(path),
        spare_expanders={name: chip for name, chip in chips.items() if name not in used},
        bus_lines=_bus_lines(file, options, wires),
        chain=options.leds,
        sound_device=options.sound,
        holes=options.holes,
        hole_places={key: file.place(("holes", key)) for key in options.holes.model_fields_set},
        table_places={name: file.place([name]) for name in {"leds", "sound"} & options.model_fields_set},
        build=options.build,
    )


def _pin_of(terminal: Terminal, written: str, leds: Sequence[int], options: WiringFile, voice: int) -> Pin:
    element = terminal.element
    if leds:
        if element.kind not in (Kind.LAMP, Kind.STROBE):
            cause = say(
                "'{name}' is no lamp, so it cannot go on {pin}.", name=terminal.name, pin=quoted(written)
            )
            raise OptionError(cause, say("Give it a pin of the header or of an expander."))
        return chain_pin(leds[0], element.colour)
    if names_the_sound_device(written):
        if element.kind not in AUDIBLE:
            cause = say(
                "'{name}' makes no sound, so it cannot go on {pin}.", name=terminal.name, pin=quoted(written)
            )
            raise OptionError(cause, say("Give it a pin of the header or of an expander."))
        return Pin(SOUND_DEVICE, voice)
    return parse_pin(written, options.expanders)


def _expander(file: TomlFile, name: str, chip: ExpanderOptions) -> Expander:
    if chip.interrupt is None:
        return Expander(name, chip.bus, chip.address)
    key = ("expanders", name, "interrupt")
    return Expander(name, chip.bus, chip.address, _header_line(file, key, chip.interrupt), file.place(key))


def _bus_lines(file: TomlFile, options: WiringFile, wires: Sequence[Wire]) -> dict[int, tuple[int, int]]:
    users = {wire.pin.line: f"'{wire.name}'" for wire in wires if wire.pin.is_on_header}
    users |= dict.fromkeys(I2C_LINES[1], "I2C 1")
    users |= dict.fromkeys(SPI_LINES if any(wire.leds for wire in wires) else (), "SPI")
    if any(chip.bus == 3 for chip in options.expanders.values()) and "3" not in options.buses:
        users |= dict.fromkeys(I2C_LINES[3], "I2C 3")
    buses = {}
    for number, ends in options.buses.items():
        if not re.fullmatch(r"[2-9]|[1-9][0-9]", number):
            cause = say("{name} is no bus whose pins can be chosen.", name=quoted(number))
            raise file.error(("buses", number), cause, say("Give it a number from 2 to 99, as in [buses.3]."))
        lines = []
        for end, written in (("sda", ends.sda), ("scl", ends.scl)):
            lines.append(line := _header_line(file, ("buses", number, end), written))
            if line in users:
                cause = say("GPIO{line} is already used by {user}.", line=line, user=users[line])
                raise file.error(("buses", number, end), cause, say("Move it to another pin."))
            users[line] = f"I2C {number}"
        buses[int(number)] = (lines[0], lines[1])
    return buses


def _header_line(file: TomlFile, key: Key, written: str) -> int:
    try:
        if "." in written or parse_leds(written) or not re.search("[0-9]", written):
            cause = say("{text} is no pin of the header.", text=quoted(written))
            raise OptionError(cause, say('Name one like "GPIO6".'))
        return parse_pin(written).line
    except OptionError as error:
        raise file.error(key, error.cause, error.remedy) from None


def load_patterns(path: Path) -> Patterns:
    """The sound settings alone, which need no station."""
    file = TomlFile(path)
    file.data.pop("pins", None)
    return file.validate(WiringFile).patterns()


def _flatten_pins(file: TomlFile, terminals: Mapping[str, Terminal]) -> dict[str, Key]:
    """TOML reads an unquoted `P1.ready` as nested tables. Undoes that, and returns each name's own key."""
    table = file.data.get("pins")
    if not isinstance(table, dict):
        return {}
    keys: dict[str, Key] = {}
    file.data["pins"] = entries = {}
    for key, value in _entries(table, ("pins",), terminals):
        name = _name_of(key)
        if name in keys:
            # Only an unquoted key is sure to be found on its own line.
            unquoted = max(key, keys[name], key=len)
            cause = say("{name} is given twice: two ways of writing its key collide.", name=quoted(name))
            raise file.error(unquoted, cause, say("Keep one, and put its key in quotes."))
        if len(keys) == MAX_WIRES:
            raise file.error(
                ["pins"],
                say("It has more than the limit of {limit} entries.", limit=MAX_WIRES),
                say("Wire fewer."),
            )
        keys[name] = key
        entries[name] = value if isinstance(value, dict) else {"pin": value}
    return keys


def _entries(
    table: dict[str, Any], above: Key, terminals: Mapping[str, Terminal]
) -> Iterator[tuple[Key, Any]]:
    for part, value in table.items():
        key = (*above, part)
        if isinstance(value, dict) and len(key) < _DEEPEST_KEY and not _is_one_entry(key, value, terminals):
            yield from _entries(value, key, terminals)
        else:
            yield key, value


def _is_one_entry(key: Key, table: dict[str, Any], terminals: Mapping[str, Terminal]) -> bool:
    """Whether this is a `{ pin = ... }`, perhaps misspelt, and not the middle of a dotted key."""
    if any(_name_of((*key, part)) in terminals for part in table):
        return False
    values = {part for part, value in table.items() if not isinstance(value, dict)}
    if not table or not values.isdisjoint(PinOptions.model_fields):
        return True
    return bool(values) and _name_of(key) in terminals


def _name_of(key: Key) -> str:
    return ".".join(piece.strip() for part in key[1:] for piece in part.split("."))


def _refuse_name(
    name: str, entry: PinOptions, terminals: Mapping[str, Terminal], catalogue: Catalogue
) -> Terminal:
    pin = quoted(entry.pin)
    if own := [quoted(each.name) for each in terminals.values() if each.element.id == name]:
        raise OptionError(
            say("'{name}' has two wires, so {pin} cannot take it whole.", name=name, pin=pin),
            say("Wire {first} and {second}.", first=own[0], second=own[1]),
        )
    if name in catalogue:
        raise OptionError(
            say("'{name}' is only shown on screen, and cannot go on {pin}.", name=name, pin=pin),
            say("Remove this line."),
        )
    raise OptionError(
        say("This station has no element {name} to put on {pin}.", name=quoted(name), pin=pin),
        suggest(
            name,
            [each.name for each in terminals.values() if not each.is_displaced],
            say("Check that this file belongs to this station, and that the part is fitted."),
        ),
    )


def _check_options_apply(terminal: Terminal, entry: PinOptions, pin: Pin) -> None:
    _check_options_suit_device(terminal, entry, pin)
    applies = {
        "tone": (
            terminal.has_pitch,
            say("'{option}' is for a sounder or siren, and '{name}' on {pin} is not one."),
        ),
        "flash": (
            terminal.element.kind is Kind.STROBE,
            say("'{option}' is for a strobe, and '{name}' on {pin} is not one."),
        ),
        "current_ma": (
            not terminal.is_input,
            say("'{option}' is for an output, and '{name}' on {pin} is not one."),
        ),
    }
    for option, (does_apply, complaint) in applies.items():
        if not does_apply and getattr(entry, option) != PinOptions.model_fields[option].default:
            cause = complaint.filled(option=option, name=terminal.name, pin=quoted(entry.pin))
            raise OptionError(cause, say("Remove it."))


def _check_options_suit_device(terminal: Terminal, entry: PinOptions, pin: Pin) -> None:
    is_a_leg = pin.is_on_header or pin.is_on_expander
    suits = dict.fromkeys(("invert", "tone", "flash", "current_ma"), is_a_leg)
    for option, does_suit in (suits | {"level_db": pin.is_on_sound_device}).items():
        if not does_suit and getattr(entry, option) != PinOptions.model_fields[option].default:
            cause = say(
                "'{option}' has no meaning for '{name}' on {pin}.",
                option=option,
                name=terminal.name,
                pin=quoted(entry.pin),
            )
            raise OptionError(cause, say("Remove it."))
