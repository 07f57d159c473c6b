"""What to buy for a plan: exact counts, with no spares."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from state_machines.elements import Action, Colour, Element, Kind, Site
from state_machines.texts import joined, say
from wiring.buses import MAIN_BUS, buses_of
from wiring.desk.shapes import SCREW_HOLE, Hole, Part, Shape
from wiring.pack import components as c
from wiring.pack import stages
from wiring.pack.components import Component
from wiring.pack.currents import fused_branches, supply_amps
from wiring.pack.plan import Connection, Plan, parts_of
from wiring.pack.words import dimensions, lower_case

_BUTTONS = {
    Action.LATCHING: Component(
        c.FITTINGS, say("Button, latching"), say("Push-pull, or push-on push-off; one contact")
    ),
    Action.PUSH: Component(c.FITTINGS, say("Button, momentary"), say("Push; one normally open contact")),
    Action.PULL: Component(
        c.FITTINGS, say("Button, momentary pull"), say("Or a sprung lever; one normally open contact")
    ),
    Action.PUSH_PULL: Component(
        c.FITTINGS,
        say("Button, push and pull"),
        say("Or a lever sprung to its centre, (on)-off-(on); two contacts"),
    ),
    Action.SWITCH: Component(
        c.FITTINGS, say("Switch, three positions"), say("Stays in each, on-off-on; two contacts")
    ),
}
_LEDS = {
    Colour.RED: say("LED, red"),
    Colour.GREEN: say("LED, green"),
    Colour.YELLOW: say("LED, yellow"),
    Colour.WHITE: say("LED, white"),
    Colour.BLUE: say("LED, blue"),
}
_FUSE = Component(
    c.BASICS, say("Fuse T 3.15 A"), say("5 × 20 mm with holder, for one branch of 0.5 mm² wire")
)
_SEAL = Component(c.MECHANICS, say("Seal"), say("Eyelet, string and a lead or plastic seal"))
_SCREW = Component(
    c.MECHANICS, say("Screw M3"), say("With nut, for a {diameter:g} mm hole", diameter=SCREW_HOLE)
)


class Item(NamedTuple):
    quantity: int
    component: Component
    uses: str


class _Need(NamedTuple):
    component: Component
    use: str
    quantity: int = 1


def parts_list(plan: Plan) -> list[Item]:
    uses: dict[Component, Counter[str]] = {}
    for need in (*_board(plan), *_stages(plan), *_desk(plan)):
        if need.quantity:
            uses.setdefault(need.component, Counter())[need.use] += need.quantity
    items = [
        Item(
            counts.total(),
            component,
            joined((joined([use, str(count)]) for use, count in counts.items()), ", ")
            if len(counts) > 1
            else next(iter(counts)),
        )
        for component, counts in uses.items()
    ]
    return sorted(items, key=lambda item: (c.SECTIONS.index(item.component.section), item.component.name))


def _board(plan: Plan) -> Iterator[_Need]:
    yield from (_Need(c.PI, say("computer")), _Need(c.BREAKOUT, say("computer")))
    if branches := fused_branches(plan):
        supply = Component(
            c.BASICS,
            say("Supply 12 V {amps} A", amps=supply_amps(plan)),
            say("Regulated, enclosed, ready-made"),
        )
        yield from (
            _Need(supply, say("supply")),
            _Need(c.C_470U, say("supply")),
            _Need(_FUSE, say("supply"), branches),
        )
    for component in (c.EXPANDER, c.C_100N, c.R_10K):
        yield _Need(component, say("expanders"), len(plan.wiring.expanders))
    # The Pi has pull-ups of its own on the main bus only.
    yield _Need(c.R_2K2, say("I2C pull-ups"), 2 * sum(bus != MAIN_BUS for bus in buses_of(plan.wiring)))
    yield _Need(c.DRIVER, say("drivers"), len(plan.drivers))


def _stages(plan: Plan) -> Iterator[_Need]:
    for stage in plan.stages:
        use = lower_case(stage.title)
        for connection in plan.using(stage):
            yield from (_Need(component, use) for component in stage.once)
            yield from (_Need(_load(each, connection), use, connection.loads) for each in stage.per_load)
    for connection in plan.using(stages.LAMP):
        yield _Need(_led(connection.wire.element), lower_case(stages.LAMP.title), connection.loads)


def _load(component: Component, connection: Connection) -> Component:
    if component is c.BEACON and not connection.wire.flash:
        return component._replace(
            description=say("{beacon}, flashing by itself", beacon=component.description)
        )
    return component


def _led(lamp: Element) -> Component:
    return Component(
        c.FITTINGS, _LEDS[lamp.colour or Colour.WHITE], say("Diffused, to suit its holder, slot or button")
    )


def _desk(plan: Plan) -> Iterator[_Need]:
    for part in plan.wired_parts:
        if fitting := _fitting(part, plan.catalogue[part.element]):
            yield _Need(fitting, say("faceplate"))
    for button in dict.fromkeys(wire.element for wire in plan.wiring.inputs):
        if button.action and button.site is not Site.DESK:
            yield _Need(_BUTTONS[button.action], say("field"))
    yield _Need(_SEAL, say("faceplate"), sum(part.shape is Shape.SEAL for part in parts_of(plan.desk)))
    for plate in plan.desk.plates:
        size = dimensions(plate.width, plate.height)
        yield _Need(
            Component(
                c.MECHANICS, say("Plate {size}", size=size), say("Aluminium, acrylic or plywood, 2 to 3 mm")
            ),
            plate.title or plate.id,
        )
        yield _Need(_SCREW, say("faceplate"), len(plate.screws))


def _fitting(part: Part, element: Element) -> Component | None:
    """What fills a hole, unless a stage already lists it."""
    hole = _described(part.hole)
    if element.action:
        button = _BUTTONS[element.action]
        name = say("{button}, lit", button=button.name) if part.lamps else button.name
        description = say("{button}; for {holes}", button=button.description, holes=hole)
        return button._replace(name=name, description=description)
    if part.shape is Shape.STRIP:
        return Component(c.FITTINGS, say("Track strip"), say("Opal acrylic, for {holes}", holes=hole))
    if element.kind is Kind.LAMP:
        return Component(c.FITTINGS, say("LED holder"), say("For {holes}", holes=hole))
    return None


def _described(hole: Hole) -> str:
    if hole.is_round:
        return say("{diameter:g} mm holes", diameter=hole.width)
    return say("{size} slots", size=dimensions(hole.width, hole.height))
