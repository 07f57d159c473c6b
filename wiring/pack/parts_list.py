"""What to buy for a plan: exact counts, with no spares."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from state_machines.elements import Action, Colour, Element, Guard, Kind, Site
from state_machines.texts import joined, say
from wiring.buses import MAIN_BUS, buses_of
from wiring.desk.shapes import SCREW_HOLE, Hole, Part, Shape
from wiring.pack import components as c
from wiring.pack import stages
from wiring.pack.chips import Chip, Use, driver_chips, pin_chips
from wiring.pack.components import Component
from wiring.pack.currents import chain_supply_amps, fused_branches, fuses, supply_amps
from wiring.pack.leds import STRING_LEDS, STRING_PITCH_MM, lengthened
from wiring.pack.numbering import CHANNELS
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
        3,
    ),
    Action.ROTARY: Component(
        c.FITTINGS,
        say("Rotary switch, two positions"),
        say("Stays in each; one contact, closed when turned right"),
    ),
    Action.SWITCH: Component(
        c.FITTINGS, say("Switch, three positions"), say("Stays in each, on-off-on; two contacts"), 3
    ),
}
_KEY_SWITCH = Component(
    c.FITTINGS,
    say("Key switch, two positions"),
    say("For a button with a lock. Stays in each; one contact, closed when the key is turned"),
)
_KEY_LOCK = Component(
    c.FITTINGS,
    say("Key switch, for an electromagnetic lock"),
    say("One contact, which changes as the key is turned to be taken out"),
)
_HORN = Component(c.FITTINGS, say("Horn"), say("With its own tone, 12 V DC, up to 150 mA"))
_COVER = Component(c.MECHANICS, say("Hinged cover"), say("Sprung, to suit its button"), 0)
_LEDS = {
    Colour.RED: say("LED, red"),
    Colour.GREEN: say("LED, green"),
    Colour.YELLOW: say("LED, yellow"),
    Colour.WHITE: say("LED, white"),
    Colour.BLUE: say("LED, blue"),
    Colour.ORANGE: say("LED, orange"),
}
_SEAL = Component(c.MECHANICS, say("Seal"), say("Eyelet, string and a lead or plastic seal"), 0)
_SCREW = Component(
    c.MECHANICS, say("Screw M3"), say("With nut, for a {diameter:g} mm hole", diameter=SCREW_HOLE), 0
)
_FEED = Component(c.BASICS, say("Feed of the chain"), say("Two wires of 0.75 mm², for +5 V and 0 V"))
_EXTENSION = Component(
    c.BASICS, say("Extension of the chain"), say("Three wires, spliced in where a string is too short"), 6
)


class Item(NamedTuple):
    quantity: int
    component: Component
    uses: str


class _Need(NamedTuple):
    component: Component
    use: str
    quantity: int = 1
    joints: int | None = None  # in all, where its leads do not say


def solder_joints(plan: Plan) -> Counter[Component]:
    """One for each lead that is connected. A wire shares the joints of the leads that it joins."""
    joints: Counter[Component] = Counter()
    for need in _needs(plan):
        joints[need.component] += need.quantity * need.component.leads if need.joints is None else need.joints
    return joints


def parts_list(plan: Plan) -> list[Item]:
    uses: dict[Component, Counter[str]] = {}
    for need in _needs(plan):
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


def _needs(plan: Plan) -> Iterator[_Need]:
    for source in (_supplies, _chips, _networks, _interrupts, _chain, _stages, _desk):
        yield from source(plan)
    yield _Need(c.USB_SPEAKER, say("sound device"), int(bool(plan.wiring.sound_wires)))


def _supplies(plan: Plan) -> Iterator[_Need]:
    yield from (_Need(c.PI, say("computer")), _Need(c.BREAKOUT, say("computer")))
    if fused_branches(plan):
        name = say("Supply 12 V {amps} A", amps=supply_amps(plan))
        supply = Component(c.BASICS, name, say("Regulated, enclosed, ready-made and short-circuit proof"), 0)
        yield from (_Need(supply, say("supply")), _Need(c.C_470U, say("supply")))
    for fuse in fuses(plan):
        name = say("Fuse T {amps:g} A", amps=fuse.amps)
        yield _Need(Component(c.BASICS, name, say("5 × 20 mm, slow, with holder")), say("supply"))


def _chips(plan: Plan) -> Iterator[_Need]:
    use = say("expanders")
    for chip in pin_chips(plan)[1:]:
        yield from (_Need(c.EXPANDER, use, 1, _legs_in_use(chip)), _Need(c.C_100N, use), _Need(c.R_10K, use))
    # The Pi has pull-ups of its own on the main bus only.
    yield _Need(c.R_2K2, say("I2C pull-ups"), 2 * sum(bus != MAIN_BUS for bus in buses_of(plan.wiring)))
    hot = plan.hot_drivers
    for number, chip in zip(plan.drivers, driver_chips(plan), strict=True):
        yield _Need(c.COOL_DRIVER if number in hot else c.DRIVER, say("drivers"), 1, _legs_in_use(chip))


def _legs_in_use(chip: Chip) -> int:
    return sum(leg.use is not Use.FREE for leg in chip.legs)


def _stages(plan: Plan) -> Iterator[_Need]:
    for stage in plan.stages:
        use = lower_case(stage.title)
        for connection in plan.using(stage):
            yield from (_Need(each, use) for each in _singly(stage.once, connection))
            yield from (_Need(_load(each, connection), use, connection.loads) for each in stage.per_load)
    for connection in plan.using(stages.LAMP):
        yield _Need(_led(connection.wire.element), lower_case(stages.LAMP.title), connection.loads)


def _singly(components: Iterable[Component], connection: Connection) -> Iterator[Component]:
    """The header's few contacts are too far apart for a network."""
    for component in components:
        if component is not c.R_10K_OF_NETWORK:
            yield component
        elif connection.wire.is_input and connection.wire.pin.is_on_header:
            yield c.R_10K


def _networks(plan: Plan) -> Iterator[_Need]:
    """One for each driver, and one for each port with contacts. Each has a common lead."""
    driven = [each.channel.driver for each in plan.connections.values() if each.channel]
    read = [
        (each.pin.device, each.pin.line // CHANNELS) for each in plan.wiring.inputs if each.pin.is_on_expander
    ]
    for use, groups in ((say("drivers"), driven), (say("contacts"), read)):
        yield _Need(c.NETWORK, use, len(set(groups)), len(groups) + len(set(groups)))


def _interrupts(plan: Plan) -> Iterator[_Need]:
    use = say("interrupt line")
    for chips in plan.wiring.interrupt_lines.values():
        yield from (_Need(component, use) for component in stages.INTERRUPT.once)
        yield from (_Need(component, use, len(chips)) for component in stages.INTERRUPT.per_load)


def _chain(plan: Plan) -> Iterator[_Need]:
    if not plan.leds:
        return
    use = say("LED chain")
    supply = Component(
        c.BASICS,
        say("Supply 5 V {amps} A", amps=chain_supply_amps(plan)),
        say("Regulated, enclosed, ready-made and short-circuit proof; not the Pi's own"),
        0,
    )
    string = Component(
        c.FITTINGS,
        say("String of {count} LEDs, {chip}", count=STRING_LEDS, chip=plan.wiring.chain.chip.upper()),
        say(
            "5 V, ready-wired, with plugs; boards of at most 10 mm, {pitch} mm apart, on wire of 0.3 mm²",
            pitch=STRING_PITCH_MM,
        ),
        0,
    )
    strings = sum(led.is_fed for led in plan.leds)
    yield from (_Need(component, use) for component in (supply, *stages.CHAIN.once))
    # The first string's data wire is the one joint that is neither a feed's nor a plug's.
    yield from (_Need(string, use, strings, 1), _Need(_FEED, use, strings))
    yield _Need(_EXTENSION, use, len(lengthened(plan.leds, plan.desk)))


def _load(component: Component, connection: Connection) -> Component:
    if component is c.BELL and all(wire.element.role == "local_box.hooter" for wire in connection.wires):
        return _HORN
    if component is c.BEACON and not connection.wire.flash:
        return component._replace(
            description=say("{beacon}, flashing by itself", beacon=component.description)
        )
    return component


def _led(lamp: Element) -> Component:
    description = say("Diffused, to suit its holder, slot or button")
    if lamp.colour is Colour.ORANGE:
        description = say(
            "Diffused, about 605 nm. It stands in for a neon lamp: never fit a real one, which needs a "
            "dangerous voltage"
        )
    return Component(c.FITTINGS, _LEDS[lamp.colour or Colour.WHITE], description)


def _desk(plan: Plan) -> Iterator[_Need]:
    on_chain = {wire.element.id for wire in plan.wiring.chain_wires}
    for part in plan.wired_parts:
        is_on_chain = not on_chain.isdisjoint((part.element, *part.lamps))
        if fitting := _fitting(part, plan.catalogue[part.element], is_on_chain):
            yield _Need(fitting, say("faceplate"))
    for button in dict.fromkeys(wire.element for wire in plan.wiring.inputs):
        if button.action and button.site is not Site.DESK:
            yield _Need(_BUTTONS[button.action], say("field"))
        elif button.action and button.shown_by:
            yield _Need(_BUTTONS[button.action], say("with no hole in the faceplate"))
        elif button.role == "lock.key_out":
            yield _Need(_KEY_LOCK, say("field"))
        yield _Need(_COVER, say("faceplate"), int(button.guard is Guard.COVER))
    yield _Need(_SEAL, say("faceplate"), sum(part.shape is Shape.SEAL for part in parts_of(plan.desk)))
    for plate in plan.desk.plates:
        size = dimensions(plate.width, plate.height)
        yield _Need(
            Component(
                c.MECHANICS,
                say("Plate {size}", size=size),
                say("Aluminium, acrylic or plywood, 2 to 3 mm"),
                0,
            ),
            plate.title or plate.id,
        )
        yield _Need(_SCREW, say("faceplate"), len(plate.screws))


def _fitting(part: Part, element: Element, is_on_chain: bool) -> Component | None:
    """What fills a hole, unless a stage already lists it."""
    hole = _described(part.hole)
    if element.action:
        button = _KEY_SWITCH if element.guard is Guard.LOCK else _BUTTONS[element.action]
        name = say("{button}, lit", button=button.name) if part.lamps else button.name
        description = say("{button}; for {holes}", button=button.description, holes=hole)
        if is_on_chain:
            description = say("{button}; clear, with room for an LED of the chain", button=description)
        return button._replace(name=name, description=description)
    if part.shape is Shape.STRIP:
        return Component(c.FITTINGS, say("Track strip"), say("Opal acrylic, for {holes}", holes=hole), 0)
    if is_on_chain:
        return Component(c.FITTINGS, say("Lens"), say("Opal, for {holes}", holes=hole), 0)
    if element.kind is Kind.LAMP:
        return Component(c.FITTINGS, say("LED holder"), say("For {holes}", holes=hole), 0)
    return None


def _described(hole: Hole) -> str:
    if hole.is_round:
        return say("{diameter:g} mm holes", diameter=hole.width)
    return say("{size} slots", size=dimensions(round(hole.width, 1), round(hole.height, 1)))
