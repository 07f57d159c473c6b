"""A proposed wiring as a file that reads like one written with care."""

import json
from collections.abc import Iterable, Iterator, Mapping

from state_machines.elements import Catalogue, Group
from state_machines.texts import ENGLISH, Text, Translator, joined, say
from wiring.buses import boot_settings
from wiring.model import Expander, Wire, Wiring
from wiring.pack.stages import OUTPUT_PIN_MA
from wiring.terminals import is_field_input

Value = str | float | bool
_LABELLED = ("section", "point", "signal", "track_end", "lock")


def proposal_text(
    station_name: str, catalogue: Catalogue, wiring: Wiring, translator: Translator = ENGLISH
) -> str:
    lines = [*_preamble(station_name, wiring), "format = 1", f'backend = "{wiring.backend}"']
    if wiring.is_starter_desk:
        lines.append(joined(['build = "starter"  #', say("from ready-made modules, with no soldering")]))
    reason = say("every output works a driver, as in the build pack")
    lines.append(joined([f"current_ma = {OUTPUT_PIN_MA}  #", reason]))
    for chip in wiring.expanders.values():
        lines += ["", f"[expanders.{chip.name}]", *expander_lines(chip)]
    for bus, ends in wiring.bus_lines.items():
        lines += ["", f"[buses.{bus}]", *bus_lines(ends)]
    for name, values in _tables(wiring).items():
        lines += ["", f"[{name}]", *_assignments(values)] if values else []
    lines += ["", "[pins]", *pin_lines(catalogue, wiring.wires, OUTPUT_PIN_MA)]
    return "\n".join(map(translator, lines)) + "\n"


def expander_lines(chip: Expander) -> Iterator[str]:
    yield from ('chip = "mcp23017"', f"bus = {chip.bus}", f"address = {chip.address:#04x}")
    if chip.interrupt is not None:
        yield f'interrupt = "GPIO{chip.interrupt}"'


def bus_lines(ends: tuple[int, int]) -> Iterator[str]:
    return _assignments({"sda": f"GPIO{ends[0]}", "scl": f"GPIO{ends[1]}"})


def settings_remark(wiring: Wiring) -> Iterator[str]:
    if settings := boot_settings(wiring):
        yield "#"
        yield remark(say("It needs these lines in /boot/firmware/config.txt:"))
        yield from (f"#   {setting}" for setting in settings)


def pin_lines(catalogue: Catalogue, wires: Iterable[Wire], usual_ma: float | None) -> Iterator[str]:
    """`usual_ma` is the `current_ma` at the top of the file."""
    by_unit: dict[str, list[Wire]] = {}
    for wire in wires:
        by_unit.setdefault(wire.element.unit, []).append(wire)
    for index, (unit, own) in enumerate(by_unit.items()):
        if index:
            yield ""
        yield (
            _heading(catalogue.groups[unit]) if unit in catalogue.groups else remark(say("The panel itself"))
        )
        entries = [_entry(wire, usual_ma) for wire in own]
        width = max(map(len, entries))
        for wire, entry in zip(own, entries, strict=True):
            yield f"{entry:{width}}  {_comment(wire.element.legend or wire.element.kind)}"


def remark(text: Text) -> Text:
    return joined(["#", text])


def _heading(group: Group) -> str:
    """Track 1 and point 1 may bear the same label."""
    if group.kind == "block":
        return _comment(f"{group.label}, {group.type_name}")
    is_ambiguous = group.kind in _LABELLED and group.label != group.id
    return _comment(f"{group.label} ({group.id})" if is_ambiguous else group.label)


def _preamble(station_name: str, wiring: Wiring) -> Iterator[str]:
    yield remark(
        say(
            "Wiring for the station {name}. Delete a line to leave that element on screen.", name=station_name
        )
    )
    if not any(is_field_input(wire.element) for wire in wiring.wires):
        yield remark(say("No field input is wired, so trains and faults are staged from the browser."))
    yield from settings_remark(wiring)


def _tables(wiring: Wiring) -> dict[str, Mapping[str, Value]]:
    """The defaults of a device in use are written out, since a builder will want to change them."""
    return {
        "leds": wiring.chain.model_dump(exclude_none=True) if wiring.chain_wires else {},
        "sound": wiring.sound_device.model_dump(exclude_none=True) if wiring.sound_wires else {},
        "holes": wiring.holes.model_dump(exclude_defaults=True),
    }


def _entry(wire: Wire, usual_ma: float | None) -> str:
    options: dict[str, Value] = {"invert": True} if wire.invert else {}
    options |= {name: False for name, is_on in (("tone", wire.tone), ("flash", wire.flash)) if not is_on}
    if not wire.is_input and wire.current_ma is not None and wire.current_ma != usual_ma:
        options["current_ma"] = wire.current_ma
    value = f'"{wire.pin_name}"'
    if options:
        value = f"{{ {', '.join(_assignments({'pin': wire.pin_name, **options}))} }}"
    return f"{json.dumps(wire.name, ensure_ascii=False)} = {value}"


def _assignments(values: Mapping[str, Value]) -> Iterator[str]:
    return (f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in values.items())


def _comment(text: str) -> str:
    return f"# {' '.join(text.split())}"
