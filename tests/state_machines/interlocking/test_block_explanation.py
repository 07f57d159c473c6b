"""What the desk says of a block: why a signal waits for it, and why a button would do nothing."""

import random
from functools import cache

import pytest

from panel.station.loading import load_station
from panel.web.refusals import Refusals
from state_machines.interlocking.explanation import Explainer
from tests.support.stations import powered, run

station_file = cache(load_station)
MANUAL = "neighbour TU1 manual; neighbour TU2 manual"
WEST, EAST = "tap S1.train; tap TU1.end", "tap L1.train; tap TU2.end"


def told(station, element):
    said = Explainer(station).element(element)
    return [line for each in said for line in (each.text, *(f"- {reason.text}" for reason in each.reasons))]


def after(name, steps):
    station = powered(station_file(name))
    run(station, f"{MANUAL}; {steps}")
    return station


# fmt: off
CASES = [
    ("podlesi", "", "S1.train", "- this end does not hold the consent for line TU1"),
    ("podlesi", f"tap routes.emergency; {WEST}; wait 9s", "S1.train",
     "- this end does not hold the consent for line TU1"),
    ("podlesi", f"tap TU1.far.consent; {WEST}; fault TU1.fault.block", "S1.train",
     "- the block of line TU1 does not respond"),
    ("brezina", f"{EAST}; wait 9s; push TU2.no_departure", "L1.train",
     "- Zákaz odjezdu of line TU2 is pushed"),
    ("brezina", f"{EAST}; wait 9s; push TU2.block_reset; wait 6s", "L1.train",
     "- the block of line TU2 has been freed or reset since: cancel the route, and set it again"),
    ("podlesi", "", "TU1.consent", "Pushing Traťový souhlas would grant the consent now."),
    ("podlesi", "", "TU1.consent", "- this end has not granted the consent for line TU1"),
    ("podlesi", "fault TU1.fault.consent", "TU1.consent", "- the block of line TU1 does not respond"),
    ("podlesi", "fault TU1.fault.clash; tap TU1.consent", "TU1.clear_back",
     "Both ends of line TU1 have granted the consent at once."),
    ("podlesi", "occupy TU2", "TU2.grant", "- line TU2 reads occupied"),
    ("brezina", "", "TU2.grant", "- the other end is not asking for the consent for line TU2"),
    ("brezina", "", "TU2.block_reset", "- line TU2 is not blocked"),
    ("brezina", "", "TU2.received", "The lamp is lit. This end holds the consent."),
    ("brezina", "", "TU2.given", "The lamp is rightly dark."),
    ("brezina", "fault TU2.fault.lamp.free", "TU2.free",
     "The lamp ought to be lit, so its bulb has failed. The block is free, and the line reads clear."),
    ("brezina", "fault TU2.fault.block", "TU2.free",
     "The block of line TU2 has failed, or its other end cannot be reached."),
]
# fmt: on


@pytest.mark.parametrize(("name", "steps", "element", "expected"), CASES)
def test_the_reason_is_told(name, steps, element, expected):
    assert expected in told(after(name, steps), element)


def test_a_block_that_waits_for_a_crossing_is_not_blamed():
    lines = told(after("podlesi", f"train A at S1; tap TU1.far.consent; {WEST}"), "S1.train")
    assert any("P1" in line for line in lines[1:])
    assert not any("TU1" in line for line in lines[1:])


def test_nothing_is_told_of_the_neighbours_desk():
    assert told(after("podlesi", ""), "TU1.far.free") == []


@pytest.mark.parametrize(("name", "line"), [("podlesi", "TU1"), ("podlesi", "TU2"), ("brezina", "TU2")])
def test_a_button_acts_just_when_it_is_said_to(name, line):
    station, chance, verdicts = after(name, ""), random.Random(1), set()
    block = station.unit(f"{line}.block")
    moves = [(button, side) for button, side in block.kind.buttons if f"{line}.{button}" in station.catalogue]
    explainer = Explainer(station)
    for _ in range(150):
        (button, side), end = chance.choice(moves), chance.choice(["", "far."])
        verb, element = side.removesuffix("ed"), f"{line}.{end}{button}"
        run(station, f"set {line}.far.departure {chance.choice(['on', 'off', 'off', 'off', 'off'])}")
        said = [each for each in explainer.element(element) if each.text.lower().startswith(verb)]
        before = block.state
        run(station, f"{verb} {element}; wait 6s; release {element}")
        for each in said:
            verdicts.add(acts := "would do nothing" not in each.text)
            assert (acts, bool(each.reasons)) == (block.state != before, not acts), each.text
        if chance.random() < 0.3:
            run(station, f"set {line}.far.departure off; restore {line}.block")
    assert verdicts == {True, False}


def test_the_browser_is_offered_the_reason_of_a_button_that_did_nothing():
    station = after("podlesi", "")
    refusals = Refusals(station.catalogue)
    refusals.follow(run(station, "tap TU2.request"))
    assert refusals.latest.text == "Žádost o souhlas did nothing."
    assert refusals.latest.question.element == "TU2.request"
    refusals.follow(run(station, "tap TU2.grant"))
    assert refusals.latest is None
