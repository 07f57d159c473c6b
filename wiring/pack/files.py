"""Every file of a build pack, by name. Nothing is written here."""

from collections.abc import Iterator, Sequence
from functools import partial

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from state_machines.elements import Colour
from state_machines.texts import ENGLISH, Phrase, Translator, say
from wiring.buses import boot_settings, buses_of
from wiring.pack import currents, stages
from wiring.pack.chips import USE_NAMES, Chip, driver_chips, load_of, pin_chips
from wiring.pack.faceplate import faceplate_svg
from wiring.pack.marks import letters_lacking
from wiring.pack.parts_list import Item, parts_list
from wiring.pack.pinout import pinout
from wiring.pack.plan import Plan
from wiring.pack.schematics import schematic
from wiring.pack.sheets import faceplate_pdf, tiling_of
from wiring.pack.words import lower_case
from wiring.spreadsheet import Cell, csv_bytes

INDEX = "index.html"


def pack_files(
    plan: Plan, warnings: Sequence[str] = (), translator: Translator = ENGLISH
) -> dict[str, bytes]:
    """The names of the files, and the headers of the CSV files, are the same in every language."""
    chips, drivers, parts = pin_chips(plan), driver_chips(plan), parts_list(plan)
    files = {
        INDEX: _page(plan, chips, drivers, parts, warnings, translator).encode(),
        "connections.csv": csv_bytes(_connection_rows([*chips, *drivers], translator)),
        "parts.csv": csv_bytes(_part_rows(parts, translator)),
    }
    files |= {f"{chip.id}.svg": pinout(chip, translator) for chip in (*chips, *drivers)}
    files |= {f"stage-{stage.id}.svg": schematic(stage, translator).svg() for stage in stages.STAGES}
    if plan.desk.plates:
        files["faceplate.svg"] = faceplate_svg(plan.station_name, plan.desk, plan.catalogue, translator)
        files["faceplate.pdf"] = faceplate_pdf(plan.station_name, plan.desk, plan.catalogue, translator)
    return files


def cautions(plan: Plan) -> Iterator[str]:
    """Where this wiring and the stages drawn for it do not go together."""
    for draw in currents.limited_draws(plan):
        if draw.is_over:
            yield say(
                "{what}: {draw:.0f} mA is over its {limit:g} mA. {remedy}",
                what=draw.what,
                draw=draw.milliamps,
                limit=draw.limit,
                remedy=draw.remedy,
            )
    if inverted := [each.names for each in plan.connections.values() if each.stage is None]:
        yield say(
            "Inverted outputs would be on at rest with these stages, so they have no driver, parts or "
            "12 V current here: {names}. Give them active-low circuits, or remove invert.",
            names=", ".join(inverted),
        )
    for bus, lines in buses_of(plan.wiring).items():
        if lines is None:
            yield say(
                "I2C bus {bus} is on pins of your choice. Keep them free, and add its overlay yourself.",
                bus=bus,
            )
    legends = (line for plate in plan.desk.plates for legend in plate.legends for line in legend.lines)
    if lacking := letters_lacking("".join(legends)):
        yield say(
            "faceplate.pdf has no letters for {letters}. Take those legends from faceplate.svg.",
            letters=" ".join(lacking),
        )
    if not plan.using(stages.HEARTBEAT) and any(
        each.wire.element.colour is Colour.GREEN for each in plan.using(stages.LAMP)
    ):
        yield say('With no heartbeat, a hung program leaves green lamps lit. Give "panel.heartbeat" a pin.')


def _page(
    plan: Plan,
    chips: Sequence[Chip],
    drivers: Sequence[Chip],
    parts: Sequence[Item],
    warnings: Sequence[str],
    translator: Translator,
) -> str:
    templates = Environment(
        loader=PackageLoader("wiring.pack", "page"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: translator(value) if isinstance(value, str) else value,
    )
    return templates.get_template(INDEX).render(
        language=translator.language,
        t=partial(_own_text, translator),
        plan=plan,
        chips=chips,
        drivers=drivers,
        parts=parts,
        warnings=warnings,
        settings=boot_settings(plan.wiring),
        sheets=sum(tiling_of(plate).sheet_count for plate in plan.desk.plates),
        currents=currents,
        stages=stages,
        load_of=load_of,
        lower_case=lower_case,
    )


def _own_text(translator: Translator, template: str, /, **blanks: object) -> Markup:
    """The page's `t`. Its literal may hold tags, so that a sentence stays whole; its blanks are escaped."""
    safe = {
        name: escape(translator(each)) if isinstance(each, str) else each for name, each in blanks.items()
    }
    return Markup(translator(Phrase.of(template, safe)))


def _connection_rows(chips: Sequence[Chip], translator: Translator) -> Iterator[Sequence[Cell]]:
    yield "Device", "Physical pin", "Name", "Use", "Element", "Legend", "Holes", "Stage", "Goes to"
    for chip in chips:
        for leg in chip.legs:
            stage = leg.connection and leg.connection.stage
            # A cell that starts with + would be taken for a formula, and be marked as text.
            goes_to = translator(leg.goes_to).removeprefix("+")
            yield (
                translator(chip.title),
                leg.number,
                leg.name,
                translator(USE_NAMES[leg.use]),
                leg.elements,
                leg.legend,
                leg.holes,
                translator(stage.title) if stage else "",
                goes_to,
            )


def _part_rows(parts: Sequence[Item], translator: Translator) -> Iterator[Sequence[Cell]]:
    yield "Quantity", "Part", "Description", "Used for", "Section"
    for quantity, component, uses in parts:
        yield quantity, *map(translator, (component.name, component.description, uses, component.section))
