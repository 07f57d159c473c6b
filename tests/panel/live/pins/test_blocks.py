"""The block of a line on pins: contacts that cannot be trusted, lost devices, and a restart."""

from contextlib import contextmanager
from functools import cache

import pytest

from panel.live.pins.contacts import Contacts, stuck_after
from panel.live.pins.signals import Signals, pattern_when_on
from state_machines.events import Set
from tests.support.command import eventually
from tests.support.mcp23017 import FakeI2c
from tests.support.stations import run
from tests.support.wirings import built, wired, wired_panel
from tests.support.worked_lhota import worked_lhota
from wiring.proposal import Wishes, propose


@cache
def proposal(station):
    wishes = Wishes(only=["TU1", "TU2", "TU1.far", "TU2.far"] if station == "podlesi" else ["TU2"])
    return propose(built(station).catalogue, ["TU2.fault"], wishes=wishes)


class Desk:
    """Its contacts feed the station directly, so that time is simulated."""

    def __init__(self, station, *closed_at_start):
        self.wires = {wire.name: wire for wire in proposal(station).wires}
        self.contacts = Contacts(proposal(station).inputs)
        self.contacts.learn((each, each.name in closed_at_start) for each in proposal(station).inputs)
        self.station = built(station)
        self.station.power_up(found=self.contacts.values)

    def feed(self, changes):
        for change in changes:
            self.station.apply(change, self.station.now)

    def contact(self, name, *states):
        for state in states:
            self.feed(self.contacts.learn([(self.wires[name], state)]))

    def close(self, name, how):
        if how == "found closed":
            self.contact(name, None, True)
        elif how == "chattering":
            self.feed(self.contacts.learn_chatter(self.wires[name]))
        elif how == "lost":
            self.contact(name, None)
        else:
            self.contact(name, True)


FAULTS = ["by hand", "at the start", "found closed", "chattering", "lost"]


@pytest.mark.parametrize("how", FAULTS)
def test_only_a_hand_grants_the_consent(how):
    names = ("TU1.consent.push", "TU2.grant")
    desk = Desk("podlesi", *names if how == "at the start" else ())
    for name in names:
        desk.close(name, how)
    assert {desk.station["TU1.holder"], desk.station["TU2.holder"]} == {
        "them" if how == "by hand" else "none"
    }


@pytest.mark.parametrize("how", [*FAULTS, "lost while held"])
def test_only_a_hand_resets_the_block(how):
    desk = Desk("brezina", *["TU2.block_reset"] if how == "at the start" else [])
    run(desk.station, "neighbour TU2 manual; tap L1.train; tap TU2.end; wait 9s; occupy V9; wait 9s")
    desk.close("TU2.block_reset", how)
    run(desk.station, "wait 4s")
    if how == "lost while held":
        desk.contact("TU2.block_reset", None, True)
    run(desk.station, "wait 20s")
    assert desk.station["TU2.block"] == ("free" if how == "by hand" else "blocked")
    assert desk.station["TU2.block_reset.count"] == ("1" if how in ("by hand", "lost while held") else "0")


def test_a_pull_that_was_stuck_before_the_train_came_does_not_clear_it_back():
    desk = Desk("podlesi")
    desk.contact("TU1.clear_back", True)
    run(desk.station, "tap L.train; tap 1K.end; train A from TU1 kind=railcar; wait 10s; confirm TU1 A")
    desk.contact("TU1.consent.push", True, False)
    run(desk.station, "wait 6min")
    assert (desk.station["TU1.block"], stuck_after(desk.wires["TU1.clear_back"].element)) == ("arrived", 30)
    desk.contact("TU1.clear_back", False, True)
    assert desk.station["TU1.block"] == "free"


def test_a_ban_on_departures_outlasts_a_lost_or_chattering_contact():
    desk = Desk("brezina", "TU2.no_departure")
    desk.close("TU2.no_departure", "lost")
    assert desk.station["TU2.no_departure_lamp"] == "on"
    desk.contact("TU2.no_departure", True, False)
    assert desk.station["TU2.no_departure_lamp"] == "off"
    desk.close("TU2.no_departure", "chattering")
    assert desk.station["TU2.no_departure_lamp"] == "on"


def test_a_fault_contact_that_cannot_be_read_fails_the_block():
    desk = Desk("brezina")
    assert (desk.station["TU2.free"], desk.station["TU2.received"]) == ("on", "on")
    desk.contact("TU2.fault.block", None)
    run(desk.station, "tap L1.train; tap TU2.end; wait 9s")
    assert [desk.station[each] for each in ("TU2.free", "TU2.received", "L1.aspect")] == [
        "off",
        "off",
        "stop",
    ]


def test_a_doubted_block_loses_just_the_lamps_that_permit_something():
    wiring = proposal("podlesi")
    signals = Signals(wiring)
    signals.show({wire.element.id: "on" for wire in wiring.outputs if wire.element.kind == "lamp"}, 0)
    dark = {(device, play.line) for device, play in signals.doubt({"TU1.block"}, 0) if play.pattern is None}
    own = {"free", "received", "clear_back_lamp"}
    assert {wire.name for wire in wiring.wires if wire.pin in dark} == {
        "TU1.far.exit",
        *(f"TU1.{end}{name}" for end in ("", "far.") for name in own),
    }


def test_the_bell_sounds_alike_at_both_ends_and_unlike_a_roads():
    names = ["TU1.bell", "TU1.far.bell", "P2.road.bell"]
    wiring = propose(built("podlesi").catalogue, wishes=Wishes(only=names, sound=True))
    voices = {wire.name: pattern_when_on(wire, wiring.patterns) for wire in wiring.sound_wires}
    assert voices["TU1.bell"] == voices["TU1.far.bell"] != voices["P2.road.bell"]


PINS = """
"TU2.free" = "U1.A0"
"TU2.received" = "U1.A1"
"TU2.given" = "U1.A2"
"TU2.bell" = "U1.A3"
"TU2.block_reset.count" = "U1.A4"
"TU2.grant" = "U2.B0"
"TU2.block_reset" = "U2.B1"
"""


def test_the_lamps_follow_across_a_lost_expander_and_a_restart(tmp_path, monkeypatch):
    i2c, station = FakeI2c().install(monkeypatch), worked_lhota("rpb", "ah88")
    lamps, buttons = i2c.add(0x20), i2c.add(0x21)
    wiring = wired(tmp_path, PINS, station, expanders=2, backend="mock")

    def see(*lit):
        eventually(lambda: [line for line in range(4) if lamps.output(line)] == list(lit), f"lines {lit}")

    @contextmanager
    def held(panel, line, name):
        buttons.ground(line)
        panel.shows(name, "pushed")
        yield
        buttons.ground(line, False)
        panel.shows(name, "released")

    with wired_panel(station, wiring, tmp_path / "data") as panel:
        see(0, 1)
        buttons.unplug()
        see()
        buttons.plug_in()
        see(0, 1)
        with held(panel, 9, "TU2.block_reset"):
            eventually(lambda: lamps.output(4), "the counter's pulse")
        panel.runtime.operate([Set("TU2.far.request", "pushed"), Set("TU2.far.request", "released")])
        eventually(lambda: lamps.output(3), "the bell")
        with held(panel, 8, "TU2.grant"):
            see(0, 2)
    see()
    with wired_panel(station, wiring, tmp_path / "data") as panel:
        see(0, 2)
        assert panel["TU2.block_reset.count"] == "1"
