"""The lamps, buttons and faults of a block (Z1 13.1.4, 13.1.5, 14.1.4 to 14.1.9). Ids lack the line's."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from state_machines.block.state import NOBODY, THEM, US
from state_machines.elements import PULLED, PUSHED, RELEASED, Action, Colour, Element, Guard, Kind, Site
from state_machines.texts import OURS, say

FREE_BLOCK, BLOCKED, ARRIVED = "free", "blocked", "arrived"
FAR = "far"
_LAMPS, _BUTTONS = "Z1 13.1.4, 14.1.4", "Z1 13.1.5, 14.1.5"

# Routes drive the first three. The block says whether it is blocked for the route that stands.
LOCKED, READY, ENTERED, GIVEN = "departure_locked", "departure_ready", "departure_entered", "line_given"
ROUTE_LINKS = (LOCKED, READY, ENTERED)
IN_TRANSIT = "in_transit"  # a train has left this panel, and the next has not yet said that it has it

# fmt: off
FREE = Element(
    "free", Kind.LAMP, "Volnost tratě",
    say("The block is free. It does not prove that the line is empty after a failure. Flashing: this end "
        "asks for the consent."),
    _LAMPS, colour=Colour.WHITE, reassures=True)
RECEIVED = Element(
    "received", Kind.LAMP, "Příjem souhlasu",
    say("This end holds the consent, and may send trains onto the line."), _LAMPS, colour=Colour.GREEN)
GIVEN_LAMP = Element(
    "given", Kind.LAMP, "Udělení souhlasu",
    say("The other end holds the consent, and may send trains here. Flashing: it asks for the consent."),
    _LAMPS, colour=Colour.RED)
BELL = Element(
    "bell", Kind.BELL, "zvonek traťového souhlasu a předhlášky",
    say("The other end has granted the consent, asks for it, or is sending a train."), _LAMPS)
CONSENT = Element(
    "consent", Kind.BUTTON, "Traťový souhlas",
    say("Push to let the other end send trains. Pull to take that back, while the block is free."),
    _BUTTONS, action=Action.PUSH_PULL, permits_at=PUSHED)
GRANT = Element(
    "grant", Kind.BUTTON, "Udělení souhlasu", say("Push to let the other end send trains."),
    _BUTTONS, action=Action.PUSH, permits_at=PUSHED)
TAKE_BACK = Element(
    "request", Kind.BUTTON, "Žádost o souhlas",
    say("Takes back the consent that this end granted. Ask for the other end's by telephone."),
    _BUTTONS, action=Action.PUSH)
REQUEST = replace(
    TAKE_BACK, action=Action.PUSH_PULL,
    explanation=say("Push to ask for the consent, which rings the other end's bell. Pull to stop asking."))
CLEAR_BACK = Element(
    "clear_back", Kind.BUTTON, "Udělení odhlášky",
    say("Pull it once the whole train is in, and you have seen its tail signal. It frees the block."),
    "Z1 13.1.5", action=Action.PULL, permits_at=PULLED)
PROMPT = Element(
    "clear_back_lamp", Kind.LAMP, "Výzva k udělení odhlášky",
    say("A train has come in. The lamp burns even if it has left wagons on the line."),
    "Z1 13.1.4", colour=Colour.WHITE, reassures=True)
TAIL = Element(
    "tail", Kind.BUTTON, "Konec vlaku", say("Push it when you have seen the arriving train's tail signal."),
    "Z1 13.1.5", action=Action.PUSH, permits_at=PUSHED)
RESET = Element(
    "block_reset", Kind.BUTTON, "Rušení blokové podmínky",
    say("First make sure by telephone that the line is empty. Then hold it for 5 s. The end that holds the "
        "consent begins."),
    "Z1 14.2.6.1", action=Action.PUSH, permits_at=PUSHED, counted=True, guard=Guard.COVER)
MUTE = Element(
    "mute", Kind.BUTTON, "Vypnutí zvonku předhlášky", say("Stops the bell until the next train approaches."),
    "Z1 table 89", action=Action.PUSH)
BAN = Element(
    "no_departure", Kind.BUTTON, "Zákaz odjezdu",
    say("While it is pushed, no exit signal clears towards this line, and the consent cannot be granted."),
    _BUTTONS, action=Action.LATCHING, permits_at=RELEASED)
BAN_LAMP = Element(
    "no_departure_lamp", Kind.LAMP, "Zákaz odjezdu", say("Zákaz odjezdu is pushed."), _LAMPS,
    colour=Colour.RED)

STATES = (
    Element("holder", Kind.STATE, "traťový souhlas", say("The end that holds the consent."), OURS,
            Site.DIAGNOSIS, choices=(NOBODY, US, THEM)),
    Element("block", Kind.STATE, "bloková podmínka", say("Whether the block counts the line as in use."),
            OURS, Site.DIAGNOSIS, choices=(FREE_BLOCK, BLOCKED, ARRIVED)),
)
FAULTS = (
    Element("fault.block", Kind.FAULT, "porucha traťového zabezpečovacího zařízení",
            say("The block is dark at both ends, and no exit signal clears."), "Z1 13.3, 14.3.2", Site.FIELD),
    Element("fault.consent", Kind.FAULT, "porucha traťového souhlasu",
            say("The consent stays where it is."), "D1 139(1)", Site.FIELD),
    Element("fault.clearing", Kind.FAULT, "porucha odhlášky",
            say("The block is not freed behind a train."), "Z1 13.3, 14.3.2", Site.FIELD),
)
CLASH = Element(
    "fault.clash", Kind.FAULT, "současné udělení souhlasu",
    say("At the next grant, the other end grants at the same moment."), "Z1 13.2.10, 14.2.9", Site.FIELD)
PHONE_FAULT = Element(
    "fault.phone", Kind.FAULT, "porucha traťového telefonu",
    say("The neighbour cannot be reached by any means."), "D1 312(4)", Site.FIELD)
# What stands for the neighbour's station.
FAR_STATION = (
    Element("departure", Kind.INPUT, "odjezdová cesta souseda",
            say("The neighbour sets a departure route towards us. Off cancels it, or frees it behind the "
                "train."), OURS),
    Element("exit", Kind.LAMP, "odjezdové návěstidlo souseda",
            say("The neighbour's exit signal shows proceed."), OURS, colour=Colour.GREEN),
    Element("arrival", Kind.BUTTON, "vjezd vlaku u souseda",
            say("Our train runs into the neighbour's station."), OURS, action=Action.PUSH, permits_at=PUSHED),
)
# fmt: on


def bulb_fault(lamp: Element) -> Element:
    explanation = say("The bulb of this lamp has failed. The block works on.")
    legend = f"žárovka {lamp.legend}"
    return Element(
        f"fault.lamp.{lamp.id}", Kind.FAULT, legend, explanation, "Z1 table 85, table 90", Site.FIELD
    )


def at_our_end(line: str, elements: Iterable[Element]) -> Iterator[Element]:
    return (each.placed(id=f"{line}.{each.id}", role=f"line.{each.id}", part=line) for each in elements)


def at_the_far_end(line: str, elements: Iterable[Element]) -> Iterator[Element]:
    return at_our_end(line, (replace(each, id=f"{FAR}.{each.id}", site=Site.FIELD) for each in elements))
