"""What the picture of the desk points out, and what its key says of each."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from panel.exercises.attempt import Attempt
from panel.i18n.text import capitalised
from panel.office.directory import VNPN, equipment_of
from panel.trains.ground import KM_H
from state_machines.elements import (
    FLASHING,
    LEFT,
    OFF,
    ON,
    PULLED,
    PUSHED,
    RIGHT,
    Colour,
    Element,
    Kind,
    Site,
)
from state_machines.texts import joined, say

# The ends of roles.
NORMALLY_LIT = (
    "ready",
    "no_annulation",
    "no_exclusion",
    "crossing.neon",
    "crossing.mains",
    "crossing.opened",
)
_TROUBLE = (
    "crossing.ready", "crossing.major", "crossing.minor", "crossing.power", "crossing.lights",
    "crossing.mains", "crossing.standby", "crossing.shunt_exclusion", "vnpn.",
)  # fmt: skip
_MOST_POINTERS, _MOST_BOXES = 8, 2
_STATES = {
    OFF: say("{part} is dark."),
    ON: say("{part} is lit."),
    FLASHING: say("{part} is flashing."),
    PUSHED: say("{part} is pushed in."),
    PULLED: say("{part} is pulled out."),
    LEFT: say("{part} is turned left."),
    RIGHT: say("{part} is turned right."),
}
_ASPECTS = {
    "stop": say("Signal {signal} is at danger."),
    "proceed": say("Signal {signal} is clear."),
    "shunt": say("Signal {signal} allows shunting."),
    "calling_on": say("Signal {signal} shows calling-on."),
}


class Pointer(NamedTuple):
    """At some elements, a whole plate, or a train."""

    text: str
    elements: tuple[str, ...] = ()
    plate: str = ""
    train: str = ""
    is_aside: bool = False  # told only if it happens to be in the picture


def pointers_at(attempt: Attempt, names: Sequence[str], pressed: Element | None) -> list[Pointer]:
    """`names` may hold anything. What is no equipment or train here is passed over."""
    catalogue, directory = attempt.station.catalogue, attempt.office.directory
    pointers = []
    if pressed:
        text = say("You worked {button}.", button=directory.legend_of(pressed))
        pointers.append(Pointer(text, (pressed.id,)))
    for name in (each for each in names if not (pressed and each == pressed.id)):
        pointers += _at_named(attempt, name)
    buttons = [catalogue[name] for name in names if name in catalogue] + ([pressed] if pressed else [])
    waiting = attempt.office.world.waiting
    of_a_line = [each.part for each in buttons if each.role.startswith("line.")]
    of_a_line += (waiting[name].section for name in names if name in waiting)
    pointers += (each for line in dict.fromkeys(of_a_line) for each in _at_block(attempt, line))
    owners = dict.fromkeys([*names, *map(equipment_of, buttons)])
    boxes = [name for name in owners if name in directory.crossings or (name == VNPN and _has_vnpn(attempt))]
    unusual = [each for each in catalogue.of_kind(Kind.LAMP) if _is_unusual(attempt, each)]
    if any(".mute" in name for name in names):
        unusual = []
    troubled = (each for each in unusual if each.role.startswith(_TROUBLE) or _is_dark(attempt, each.unit))
    boxes = boxes or list(dict.fromkeys(each.unit for each in troubled))
    for box in boxes[:_MOST_BOXES]:
        lamps = [_at_element(attempt, each) for each in unusual if each.unit == box]
        if lamps and _is_dark(attempt, box):
            lamps = [lamps[0]._replace(text=say("{box}: no lamp is lit.", box=catalogue.groups[box].label))]
        lamps += _at_normal_red(attempt, box)
        pointers += lamps or [Pointer("", plate=box)]
    trains = [name for name in names if name in {*attempt.office.world.trains, *attempt.office.world.waiting}]
    trains += [each.train.name for each in attempt.director.judge.truth.overruns.all if each.train]
    of_trains = [each for name in dict.fromkeys(trains) for each in _at_train(attempt, name)]
    others = (
        each
        for name in attempt.office.world.trains
        if name not in trains
        for each in _at_train(attempt, name)
    )
    pointers = list(dict.fromkeys(pointers))
    return [*pointers[:_MOST_POINTERS], *of_trains, *(each._replace(is_aside=True) for each in others)]


def _has_vnpn(attempt: Attempt) -> bool:
    return VNPN in attempt.station.catalogue.groups


def _is_dark(attempt: Attempt, box: str) -> bool:
    lamps = (each for each in attempt.station.catalogue.of_kind(Kind.LAMP) if each.site is Site.DESK)
    return box != VNPN and all(attempt.station[each.id] == OFF for each in lamps if each.unit == box)


def _is_unusual(attempt: Attempt, lamp: Element) -> bool:
    usual = ON if lamp.role.endswith(NORMALLY_LIT) else OFF
    is_of_a_box = lamp.site is Site.DESK and lamp.role.startswith(("crossing.", "vnpn."))
    return is_of_a_box and attempt.station[lamp.id] != usual


def _at_normal_red(attempt: Attempt, box: str) -> Iterator[Pointer]:
    """Whoever reads the picture would else take it for the trouble."""
    for lamp in attempt.station.catalogue.of_kind(Kind.LAMP):
        is_normal_red = lamp.colour is Colour.RED and lamp.role.endswith(NORMALLY_LIT)
        if lamp.unit == box and is_normal_red and attempt.station[lamp.id] == ON:
            legend = attempt.office.directory.legend_of(lamp)
            yield Pointer(say("{part} is lit. This red is the normal state.", part=legend), (lamp.id,))


def _at_element(attempt: Attempt, element: Element) -> Pointer:
    legend = capitalised(attempt.office.directory.legend_of(element))
    state = _STATES.get(attempt.station[element.id])
    return Pointer(state.filled(part=legend) if state else legend, (element.id,))


def _at_named(attempt: Attempt, name: str) -> Iterator[Pointer]:
    station, catalogue = attempt.station, attempt.station.catalogue
    kind = catalogue.groups[name].kind if name in catalogue.groups else ""
    if kind == "signal":
        lamps = (f"{name}.{colour}" for colour in ("red", "green", "white"))
        text = _ASPECTS[station[f"{name}.aspect"]].filled(signal=name)
        yield Pointer(text, tuple(each for each in lamps if each in catalogue))
    elif (
        kind == "point"
        and (switch := f"{attempt.office.directory.leaders.get(name, name)}.switch") in catalogue
    ):
        yield Pointer(say("The switch of point {point}.", point=name), (switch,))
    elif kind == "section" and f"{name}.free" in catalogue:
        yield from _at_block(attempt, name)
    elif kind == "section" and f"{name}.white" in catalogue:
        yield Pointer(say("Section {section}.", section=name), (f"{name}.white",))
    elif name in catalogue and catalogue[name].kind is Kind.BUTTON:
        yield _at_element(attempt, catalogue[name])
        # A bell's button is explained by its lamp.
        lamp = "vnpn.ready" if name == "vnpn.mute" else name.replace(".mute_", ".")
        if lamp == name and catalogue[name].role.startswith("crossing."):
            lamp = f"{name}_lamp"
        if lamp != name and lamp in catalogue:
            yield _at_element(attempt, catalogue[lamp])


def _at_block(attempt: Attempt, line: str) -> Iterator[Pointer]:
    """Its white lamp in any case, and whichever others are lit."""
    catalogue = attempt.station.catalogue
    for name in ("free", "received", "given", "clear_back_lamp", "no_departure_lamp"):
        lamp = catalogue.get(f"{line}.{name}")
        if lamp and (name == "free" or attempt.station[lamp.id] != OFF):
            # A button's lamp has no place of its own.
            yield _at_element(attempt, lamp)._replace(elements=(lamp.id.removesuffix("_lamp"),))


def _at_train(attempt: Attempt, name: str) -> Iterator[Pointer]:
    world = attempt.office.world
    if name in world.waiting:
        yield Pointer(say("Train {train} waits at the neighbouring station.", train=name))
    elif train := world.trains.get(name):
        if speed := round(train.speed / KM_H):
            text = say("Train {train} runs at {speed} km/h.", train=name, speed=speed)
        else:
            text = say("Train {train} stands.", train=name)
        orders = [
            say("It has order Op for {crossing}.", crossing=each) for each in sorted(train.driver.cautions)
        ]
        yield Pointer(joined([text, *orders]), train=name)
