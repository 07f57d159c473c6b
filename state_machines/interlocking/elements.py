"""The interlocking's lamps, buttons and inputs. Ids here lack the prefix of what they belong to."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from sys import intern

from state_machines.elements import CLEAR, MINUS, OCCUPIED, PLUS, PUSHED, Action, Colour, Element, Kind, Site
from state_machines.texts import say

STOP, PROCEED, SHUNT, CALLING_ON = "stop", "proceed", "shunt", "calling_on"
MOVING = "moving"
ORDINARY, EMERGENCY, DROP = "ordinary", "emergency", "drop"
_DESK = "Z1 8"

# fmt: off
VEHICLE = Element(
    "", Kind.SECTION, "kolejový úsek",
    say("A vehicle is on this section."), "2021 2.1", Site.FIELD)
READING = Element(
    "reading", Kind.STATE, "stav úseku",
    say("What the interlocking believes about this track, rightly or not."),
    "2021 2.1", Site.DIAGNOSIS, choices=(CLEAR, OCCUPIED))
SECTION_FAULT = Element(
    "fault", Kind.FAULT, "porucha úseku",
    say("The section reads occupied with no vehicle on it."), "2021 2.1", Site.FIELD)
SHUNT_FAULT = Element(
    "fault.shunt", Kind.FAULT, "ztráta šuntu",
    say("Wheels fail to short the rails, so the track circuit reads clear under a vehicle."),
    "2021 2.8", Site.FIELD)
COUNTER = (
    Element("fault.missed_axle", Kind.FAULT, "nezapočtená náprava",
            say("The counter misses one axle that leaves, so the section stays occupied behind the train."),
            "2021 3.1", Site.FIELD),
    Element("fault.extra_axle", Kind.FAULT, "falešná náprava",
            say("The counter counts in an axle that is not there. No reset works until a real one has left."),
            "2021 3.1", Site.FIELD),
    Element("reset", Kind.BUTTON, "Reset počítače náprav",
            say("Make sure that the section is empty, then hold it for 3 s. It works only if the last "
                "axle was "
            "counted out, and no track circuit there is occupied."),
            "2021 3.1, 3.2", action=Action.PUSH, permits_at=PUSHED, counted=True),
)

STRIP = (
    Element("white", Kind.LAMP, "závěr",
            say("Steady: locked in a route, and clear. Flashing: the route is being set or released."),
            _DESK, colour=Colour.WHITE),
    Element("red", Kind.LAMP, "obsazení",
            say("Occupied or failed. Flashing in both legs of a point: its detection is lost."),
            _DESK, colour=Colour.RED),
)
RELEASE = Element(
    "release", Kind.BUTTON, "Nouzové uvolnění závěru",
    say("Frees this section from its route after 3 minutes. Make sure first that nothing is moving "
        "towards it."),
    _DESK, action=Action.PUSH, permits_at=PUSHED, sealed=True)
POSSESSION = (
    Element("possession", Kind.BUTTON, "Kolejová výluka",
            say("While pushed, no train route leads here, and passing a signal into this section is no "
                "overrun."),
            "TS 2.2.1", action=Action.LATCHING),
    Element("possession_lamp", Kind.LAMP, "Výluka koleje",
            say("Steady: the track possession is in force. Flashing: it waits for a route to be released."),
            "TS 2.2.1", colour=Colour.BLUE),
)
END = (
    Element("end", Kind.BUTTON, "koncové tlačítko",
            say("Push it after a start button, to set the route that ends here."),
            _DESK, colour=Colour.WHITE, action=Action.PUSH_PULL),
    Element("end_lamp", Kind.LAMP, "koncové tlačítko",
            say("Flashes while the points move for a route that ends here."), _DESK, colour=Colour.WHITE),
)

POINT = (
    Element("switch", Kind.BUTTON, "řadič výhybky",
            say("Turn it to throw a free point by hand. Leave it in the centre, so that routes can "
                "throw it."),
            _DESK, action=Action.SWITCH),
    Element(PLUS, Kind.LAMP, "+", say("The point is detected in its plus "
                                      "position."), _DESK, colour=Colour.GREEN),
    Element(MINUS, Kind.LAMP, "−", say("The point is detected in its minus position."), _DESK,
            colour=Colour.YELLOW),
    Element("lost", Kind.LAMP, "Ztráta dohledu",
            say("The point is moving, has failed or was run through. No signal clears over it."),
            _DESK, colour=Colour.RED),
    Element("emergency", Kind.BUTTON, "Nouzové přestavení",
            say("Hold it and turn the switch, to throw a point whose section has failed. "
            "See first that no vehicle is on it. It never moves a locked point."),
            _DESK, action=Action.PUSH, permits_at=PUSHED, sealed=True),
    Element("fault", Kind.FAULT, "porucha dohledu",
            say("The point's position is not detected."), _DESK, Site.FIELD),
    Element("position", Kind.STATE, "poloha výhybky",
            say("How the blades truly lie."), _DESK, Site.FIELD, choices=(PLUS, MINUS, MOVING)),
)
LEGS = tuple(replace(lamp, id=f"{leg}_{lamp.id}") for leg in (PLUS, MINUS) for lamp in STRIP)
TOE = replace(STRIP[0], id="toe_white")
DIAMOND = tuple(replace(lamp, id=f"{line}_{lamp.id}") for line in "ab" for lamp in STRIP)
LOCAL_SWITCH = Element(
    "local", Kind.BUTTON, "řadič na pomocném stavědle",
    say("Throws the point from the local box, once that has "
        "taken over."), _DESK, Site.FIELD, action=Action.SWITCH)

HAND_LEVER = replace(
    LOCAL_SWITCH, legend="ruční přestavník", article="Z1 8.1.7",
    explanation=say("Throws the point or derailer by hand, while the key is out of its lock."))
_SWITCH, _PLUS, _MINUS, *_ALIKE, _POSITION = POINT
DERAILER = (
    replace(_SWITCH, legend="řadič výkolejky",
            explanation=say("Turn it to throw a free derailer. Leave it in the centre, so that routes can "
                            "throw it.")),
    replace(_PLUS, explanation=say("The derailer is detected on the rail.")),
    replace(_MINUS, explanation=say("The derailer is detected off the rail.")),
    *_ALIKE,
    replace(_POSITION, legend="poloha výkolejky", explanation=say("How it truly lies. Plus is on the rail.")),
)
LOCK = (
    Element("offer", Kind.BUTTON, "Uvolnění klíče EZ",
            say("Push to let the key be taken. Pull to end that consent, once the key is back."),
            "Z1 8.1.7", action=Action.PUSH_PULL, permits_at=PUSHED),
    Element("offered", Kind.LAMP, "Uvolnění klíče EZ",
            say("Flashing: the key may be taken, and is in the lock. Steady: the key is out."),
            "Z1 table 46", colour=Colour.RED),
    Element("key_out", Kind.INPUT, "vyjmutí klíče",
            say("The shunter at the lock: on takes the key, and off puts it back, once all its points lie "
                "plus."),
            "Z1 table 46", Site.FIELD),
)

REPEATERS = {
    "red": Element("red", Kind.LAMP, "Stůj",
                   say("The entry signal is at danger. An exit signal at danger shows nothing on the desk."),
                   _DESK, colour=Colour.RED),
    "green": Element("green", Kind.LAMP, "povolující návěst",
                     say("The signal shows proceed for a train."), _DESK, colour=Colour.GREEN),
    "white": Element("white", Kind.LAMP, "Posun dovolen / přivolávací návěst",
                     say("Steady: shunting is allowed. Flashing: the calling-on signal is lit."),
                     _DESK, colour=Colour.WHITE),
}
_START_LAMP = say("Flashes from the push of its button until the signal clears.")
START = {
    "train": (
        Element("train", Kind.BUTTON, "počáteční tlačítko vlakové cesty",
                say("Push it, then an end button, to set a train route. Pull it to cancel the route. "
                "Push it again to clear a signal that has dropped."),
                _DESK, colour=Colour.GREEN, action=Action.PUSH_PULL),
        Element("train_lamp", Kind.LAMP, "počáteční tlačítko vlakové cesty", _START_LAMP, _DESK,
                colour=Colour.GREEN),
    ),
    "shunt": (
        Element("shunt", Kind.BUTTON, "počáteční tlačítko posunové cesty",
                say("Push it, then an end button, to set a shunt route. Pull it to cancel the route."),
                _DESK, colour=Colour.WHITE, action=Action.PUSH_PULL),
        Element("shunt_lamp", Kind.LAMP, "počáteční tlačítko posunové cesty", _START_LAMP, _DESK,
                colour=Colour.WHITE),
    ),
}
SIGNAL = (
    Element("aspect", Kind.STATE, "návěst", say("What the driver sees."), "D1", Site.FIELD,
            choices=(STOP, PROCEED, SHUNT, CALLING_ON)),
    Element("fault.lamp", Kind.FAULT, "porucha návěstidla",
            say("The signal cannot be cleared. Calling-on still works."), _DESK, Site.FIELD),
)
ENTRY_CALLING_ON = Element(
    "calling_on", Kind.BUTTON, "Přivolávací návěst",
    say("Lights the calling-on signal while held, and checks nothing. With no route locked, "
    "push Výluka VNPN first."),
    "Z1 4.15.2.3", action=Action.PUSH, permits_at=PUSHED, counted=True)
THROAT_CALLING_ON = replace(
    ENTRY_CALLING_ON,
    explanation=say("Hold it and pull an exit signal's green button, to light that signal's calling-on. "
    "With no route locked, push Výluka VNPN first."))

SELECTOR = (
    Element("emergency", Kind.BUTTON, "Nouzová cesta",
            say("Push it before the start and end buttons. That route locks even over failed sections, "
            "and its signal stays at danger. Push it again to take the choice back."),
            "TS 2.2.1", action=Action.PUSH, permits_at=PUSHED, counted=True),
    Element("emergency_lamp", Kind.LAMP, "Nouzová cesta",
            say("Flashes while the next route chosen will be an emergency route."),
            "TS 2.2.1", colour=Colour.WHITE),
)
ROUTE_STATE = Element(
    "", Kind.STATE, "jízdní cesta", say("How far this route has got."), _DESK, Site.DIAGNOSIS,
    choices=("idle", "setting", "locked", "in_use", "cancelling"))

CIRCUIT = (
    replace(VEHICLE, legend="kolejový obvod"), READING, SECTION_FAULT, SHUNT_FAULT,
    Element("red", Kind.LAMP, "Obsazení KO",
            say("The track circuit is occupied. Occupancy is decided by the axle counters, "
            "but a route that it codes gets no proceed."),
            "2021 2.5, 4.3", colour=Colour.RED),
    Element("disagreement", Kind.LAMP, "Nesoulad PCN a KO",
            say("The track circuit and its axle counters have disagreed for too long. One of them is wrong."),
            "2021 4.6", colour=Colour.YELLOW),
)
CODE = Element(
    "code", Kind.CONTACT, "kód VZ",
    say("The cab-signal code is being sent into this track circuit."), "2021 2.2", Site.FIELD)

LOCAL_BOX = (
    Element("offer", Kind.BUTTON, "Předání obsluhy PSt",
            say("Push to offer the points to the local box. Pull to take them back, once it has let go."),
            _DESK, action=Action.PUSH_PULL, permits_at=PUSHED),
    Element("offered", Kind.LAMP, "Předání obsluhy PSt",
            say("Flashing: the local box is offered control, and has not taken it. Steady: the offer is "
                "barred by a route or a failed section. Pull the button, and offer again later."),
            _DESK, colour=Colour.RED),
    Element("taken", Kind.LAMP, "Místní obsluha",
            say("The local box has taken over. Passing the signals into its area is no overrun."),
            "TS 2.2.1", colour=Colour.RED),
    Element("take_over", Kind.INPUT, "převzetí obsluhy",
            say("The shunter's switch at the local box: on takes the offer, off hands control back."),
            _DESK, Site.FIELD),
)
# For each crossing in a local box's area, under that crossing's name.
LOCAL_BOX_CROSSING = (
    Element("close", Kind.BUTTON, "Uzavření",
            say("On the local box. It closes the crossing while it is pushed and the box has taken over."),
            "Z2-2024 6.1.3", Site.FIELD, action=Action.LATCHING),
    Element("warning", Kind.LAMP, "Výstraha",
            say("On the local box. It flashes from the start of the warning, and is steady once the crossing "
                "is closed."),
            "Z2-2024 6.1.3", Site.FIELD, Colour.WHITE, reassures=True),
)
# fmt: on


def repeater_colours(signal_type: str) -> tuple[str, ...]:
    return {"entry": ("red", "green", "white"), "exit": ("green", "white"), "shunt": ("white",)}[signal_type]


def named(element: Element, name: str) -> Element:
    """A fitted element under another id, with its role kept."""
    return replace(element, id=intern(name))


def fitted(kind: str, owner: str, elements: Iterable[Element], links: Iterable[str] = ()) -> list[Element]:
    """The elements of one section, point or signal, and the two-valued links that other units reach it by."""
    return [
        element.placed(
            id=intern(f"{owner}.{element.id}".rstrip(".")),
            role=intern(f"{kind}.{element.id}".rstrip(".")),
            part=owner,
        )
        for element in (*elements, *map(_link, links))
    ]


@cache
def _link(name: str) -> Element:
    return Element(name, Kind.LINK)


def fitted_for_a_crossing(box: str, crossing: str) -> list[Element]:
    owner = f"{box}.{crossing}"
    return [
        replace(each, id=f"{owner}.{each.id}", role=f"local_box.crossing.{each.id}", part=owner)
        for each in LOCAL_BOX_CROSSING
    ]
