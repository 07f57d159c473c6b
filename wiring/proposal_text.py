"""A proposed wiring as a file that reads like one written with care."""

import json
from collections.abc import Iterator

from state_machines.elements import Catalogue
from state_machines.texts import ENGLISH, Text, Translator, joined, say
from wiring.buses import boot_settings
from wiring.model import Wire, Wiring
from wiring.pack.stages import OUTPUT_PIN_MA
from wiring.proposal import is_field_input


def proposal_text(
    station_name: str, catalogue: Catalogue, wiring: Wiring, translator: Translator = ENGLISH
) -> str:
    lines = [*_preamble(station_name, wiring), "format = 1", f'backend = "{wiring.backend}"']
    reason = say("every output works a driver, as in the build pack")
    lines.append(joined([f"current_ma = {OUTPUT_PIN_MA}  #", reason]))
    for chip in wiring.expanders.values():
        lines += ["", f"[expanders.{chip.name}]", 'chip = "mcp23017"', f"bus = {chip.bus}"]
        lines.append(f"address = {chip.address:#04x}")
    lines += ["", "[pins]", *_pins(catalogue, wiring)]
    return "\n".join(map(translator, lines)) + "\n"


def _preamble(station_name: str, wiring: Wiring) -> Iterator[str]:
    yield _remark(
        say(
            "Wiring for the station {name}. Delete a line to leave that element on screen.", name=station_name
        )
    )
    if not any(is_field_input(wire.element) for wire in wiring.wires):
        yield _remark(say("No field input is wired, so trains and faults are staged from the browser."))
    if settings := boot_settings(wiring):
        yield "#"
        yield _remark(say("It needs these lines in /boot/firmware/config.txt:"))
        yield from (f"#   {setting}" for setting in settings)


def _pins(catalogue: Catalogue, wiring: Wiring) -> Iterator[str]:
    by_unit: dict[str, list[Wire]] = {}
    for wire in wiring.wires:
        by_unit.setdefault(wire.element.unit, []).append(wire)
    for index, (unit, wires) in enumerate(by_unit.items()):
        if index:
            yield ""
        yield (
            _comment(catalogue.groups[unit].label)
            if unit in catalogue.groups
            else _remark(say("The panel itself"))
        )
        width = max(len(_entry(wire)) for wire in wires)
        for wire in wires:
            yield f"{_entry(wire):{width}}  {_comment(wire.element.legend or wire.element.kind)}"


def _entry(wire: Wire) -> str:
    value = f'"{wire.pin}"' if wire.tone else f'{{ pin = "{wire.pin}", tone = false }}'
    return f"{json.dumps(wire.name, ensure_ascii=False)} = {value}"


def _remark(text: Text) -> Text:
    return joined(["#", text])


def _comment(text: str) -> str:
    return f"# {' '.join(text.split())}"
