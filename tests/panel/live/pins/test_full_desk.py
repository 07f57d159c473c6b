"""The full desk on pins. Contacts feed the station directly, so that time is simulated."""

from functools import cache

import pytest

from panel.commissioning.selftest.prompts import how_to_operate, what_should_happen
from panel.live.pins.contacts import Contacts, stuck_after
from panel.live.pins.signals import pattern_when_on
from panel.station.builder import build_station
from panel.station.loading import load_station
from tests.support.stations import run
from tests.support.wirings import wired
from wiring.checks import check_wiring
from wiring.desk.layout import lay_out
from wiring.pack.parts_list import parts_list
from wiring.pack.plan import make_plan
from wiring.proposal import Wishes, propose


@cache
def brezina():
    station_file = load_station("brezina")
    catalogue = build_station(station_file).catalogue
    desk = lay_out(catalogue, station_file.diagram())
    wishes = Wishes(leds=True, sound=True, desk=desk)
    return station_file, catalogue, desk, propose(catalogue, ["EZ1", "*.local", "1.fault"], wishes=wishes)


def wire(name):
    return next(each for each in brezina()[3].wires if each.name == name)


class Desk:
    def __init__(self, *closed_at_start):
        station_file, _, _, wiring = brezina()
        self.contacts = Contacts(wiring.inputs)
        self.contacts.learn((each, each.name in closed_at_start) for each in wiring.inputs)
        self.station = build_station(station_file)
        self.station.power_up(found=self.contacts.values)

    def feed(self, changes):
        for change in changes:
            self.station.apply(change, self.station.timers.now)

    def contact(self, name, *states):
        for state in states:
            self.feed(self.contacts.learn([(wire(name), state)]))

    def tap(self, *names):
        for name in names:
            self.contact(name, True, False)


def with_a_fault(name, fault):
    desk = Desk(name) if fault == "closed at the start" else Desk()
    if fault in ("held", "stuck"):
        desk.contact(name, True)
    if fault == "stuck":
        assert stuck_after(wire(name).element) == 30
        desk.feed(desk.contacts.learn_stuck(wire(name)))
    if fault == "chattering":
        desk.feed(desk.contacts.learn_chatter(wire(name)))
    return desk


FAULTS = ["held", "stuck", "closed at the start", "chattering"]


@pytest.mark.parametrize("fault", FAULTS)
def test_a_faulty_emergency_button_throws_no_point_and_takes_no_box_back(fault):
    desk = with_a_fault("5.emergency", fault)
    run(desk.station, "occupy V1")
    desk.contact("5.switch.minus", True)
    assert (desk.station["5.position"] == "moving") == (fault == "held")
    desk = with_a_fault("PSt1.take_back", fault)
    desk.tap("PSt1.offer.push")
    run(desk.station, "set PSt1.take_over on")
    desk.tap("PSt1.offer.pull")
    assert (desk.station["PSt1.taken"] == "off") == (fault == "held")


def test_a_faulty_contact_registers_no_departure_and_releases_no_key():
    desk = Desk("TU1.departure", "EZ1.offer.push")
    desk.tap("S1.train.push", "TU1.end.push")
    desk.feed(desk.contacts.learn_chatter(wire("TU1.departure")))
    desk.contact("TU1.departure", True)
    assert [desk.station[each] for each in ("S1.aspect", "TU1.departure.count", "EZ1.offered")] == [
        "stop",
        "0",
        "off",
    ]
    desk.contact("TU1.departure", False, True)
    assert desk.station["S1.aspect"] == "proceed"


def test_a_consent_can_be_ended_though_its_push_is_stuck():
    desk = Desk()
    desk.contact("EZ1.offer.push", True)
    desk.tap("EZ1.offer.pull")
    assert desk.station["EZ1.offered"] == "off"


def test_a_key_that_cannot_be_read_is_out():
    desk = Desk()
    desk.tap("EZ1.offer.push")
    desk.contact("EZ1.key_out", None)
    desk.tap("EZ1.offer.pull")
    assert desk.station["EZ1.offered"] == "on"
    desk.contact("EZ1.key_out", False)
    assert desk.station["EZ1.offered"] == "flashing"
    assert wire("EZ1.key_out").active_level  # so is one whose wire is cut


def test_a_stuck_pull_does_not_keep_calling_on_lit():
    desk = Desk()
    desk.contact("routes.west.calling_on", True)
    desk.contact("S1.train.pull", True)
    desk.contact("routes.west.calling_on", False)
    assert desk.station["S1.aspect"] == "calling_on"
    desk.feed(desk.contacts.learn_stuck(wire("S1.train.pull")))
    assert desk.station["S1.aspect"] == "stop"


def test_the_proposal_wires_every_hole_and_nothing_that_another_element_stands_for():
    _, catalogue, desk, wiring = brezina()
    assert make_plan("", catalogue, wiring, desk).unwired == []
    assert [
        each.name for each in wiring.wires if each.element.shown_by or "trailed" in each.name.split(".")[2:]
    ] == []
    by_name = propose(catalogue, heartbeat=False, wishes=Wishes(only=["1K.end", "3.plus"]))
    assert {each.name for each in by_name.wires} == {"1K.end.push", "1K.end.pull", "3.plus"}


def test_a_wiring_by_hand_is_warned_of_cut_wires_and_gets_its_parts(tmp_path):
    station_file, catalogue, desk, _ = brezina()
    pins = """
        "EZ1.key_out" = "GPIO5"
        "TU1.departure" = { pin = "GPIO6", invert = true }
        "1K.end.push" = "GPIO7"
        "PSt1.hooter" = "GPIO17"
    """
    wiring = wired(tmp_path, pins, station_file)
    warnings = " ".join(check_wiring(wiring))
    assert "would read as a key in its lock" in warnings
    assert "could lift a lock or a check" in warnings
    parts = {item.component.name for item in parts_list(make_plan("", catalogue, wiring, desk))}
    assert {"Horn", "Key switch, for an electromagnetic lock", "Button, push and pull"} <= parts


def test_each_new_sound_has_its_own_voice_and_the_walk_asks_in_fitting_words():
    names = ("routes.approach_bell", "routes.trailed_bell", "PSt1.hooter", "P1.major_bell", "P1.road.bell")
    assert len({pattern_when_on(wire(name), brezina()[3].patterns) for name in names}) == len(names)
    assert what_should_happen(wire("PSt1.hooter")).endswith("Does it sound?")
    assert how_to_operate(wire("EZ1.key_out")).startswith("Take the key out")
