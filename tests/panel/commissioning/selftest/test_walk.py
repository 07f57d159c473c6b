"""A desk with planted faults, and an honest person before it, in simulated time."""

import re

import pytest

from hw.device import DeviceError
from panel.commissioning.selftest.results import has_passed, report
from panel.commissioning.selftest.scope import Scope
from panel.commissioning.selftest.walk import Walk
from tests.support.packs import plan_for
from tests.support.wirings import built, wired
from wiring.desk.layout import lay_out
from wiring.errors import BadInputError, UnavailableError
from wiring.pack.plan import make_plan
from wiring.proposal import Wishes, propose

PINS = """
"vnpn.ready" = "GPIO17"
"vnpn.alarm" = "GPIO27"
"vnpn.west.alarm" = "GPIO22"
"vnpn.bell" = "GPIO23"
"P1.minor_bell" = "GPIO23"
"vnpn.west.siren" = "GPIO13"
"vnpn.radio_stop" = "GPIO24"
"panel.heartbeat" = "GPIO26"
"vnpn.acknowledge" = "GPIO5"
"vnpn.mute" = "GPIO6"
"L.fault" = "GPIO4"
"""


class Desk:
    """Both the pin tester and the person. `joined` says what each output works, or each input arrives as."""

    def __init__(self, joined=None, stuck=(), jams=(), noisy=(), relay="good", fed=("vnpn.ready",)):
        self.joined, self.stuck, self.jams, self.noisy = joined or {}, set(stuck), set(jams), set(noisy)
        self.relay, self.fed = relay, set(fed)
        self.on, self.ever_on, self.held, self.changes, self.gone = set(), set(), set(), [], {}
        self.now = 0
        self.seen = []

    def switch(self, name, on):
        (self.on.add if on else self.on.discard)(name)
        self.ever_on |= self.on

    def active(self):
        return self.held | self.stuck

    def next_change(self, timeout):
        if not self.changes:
            self.now += timeout
            return None
        name, is_active = self.changes.pop(0)
        (self.held.add if is_active else self.held.discard)(name)
        return name, is_active

    def lost(self):
        return self.gone

    def chattering(self):
        return self.noisy

    def shining(self):
        worked = {each for name in self.on - {"panel.heartbeat"} for each in self.joined.get(name, [name])}
        is_fed = self.relay == "welded" or (self.relay == "good" and "panel.heartbeat" in self.on)
        return worked if is_fed else worked - self.fed

    def tell(self, text):
        if asked := re.match(
            r"(?:Push|Pull|Turn (?:to .|to the right|the key of)|Lift.*? push|\w+ the contact of) (\S+)", text
        ):
            self.changes += [(name, True) for name in [*self.noisy, *self.joined.get(asked[1], [asked[1]])]]
        else:
            self.changes += [(name, False) for name in self.held - self.jams]

    def choose(self, question, answers):
        if question.startswith("Not at rest"):
            return "y"
        if question.startswith("Every output"):
            self.seen = sorted(self.stuck & {"vnpn.alarm"})
            return "n" if self.seen else "y"
        name, shining = question.split()[0], self.shining()
        if "heartbeat" in question:
            return "n" if shining else "y"
        self.seen = sorted(shining - {name})
        return {(True, False): "y", (False, False): "n", (False, True): "o", (True, True): "b"}[
            name in shining, bool(self.seen)
        ]

    def pick(self, question, names):
        assert set(self.seen) <= set(names)
        return self.seen.pop() if self.seen else None


@pytest.fixture
def wiring(tmp_path):
    return wired(tmp_path, PINS)


def walked(wiring, desk, **scope):
    walk = Walk(wiring, desk, desk, Scope(**scope), lambda: desk.now)
    walk.run()
    assert desk.on == set()
    return walk.results


def faults(results):
    return {
        each.wire.name: (each.verdict, each.other and each.other.name) for each in results if each.is_fault
    }


def test_a_sound_desk_passes_and_the_radio_and_siren_stay_off(wiring):
    desk = Desk()
    results = walked(wiring, desk)
    assert list(report(results))[-1] == "Passed: 7 good, 3 left out."
    assert desk.ever_on.isdisjoint({"vnpn.radio_stop", "vnpn.west.siren"})


@pytest.mark.parametrize(("flag", "name"), [("radio", "vnpn.radio_stop"), ("siren", "vnpn.west.siren")])
def test_each_is_tried_only_when_asked(flag, name, wiring):
    desk = Desk()
    walked(wiring, desk, **{flag: True})
    assert desk.ever_on & {"vnpn.radio_stop", "vnpn.west.siren"} == {name}


def walked_with_the_packs_supplies(station, but=()):
    catalogue = built(station).catalogue
    wiring = propose(catalogue, ["*.site.*"])
    plan = make_plan(station, catalogue, wiring, lay_out(catalogue, None))
    fed = {each.wire.name for each in plan.connections.values() if each.is_guarded}
    return walked(wiring, Desk(fed=fed - set(but)))


def test_the_boxes_of_every_type_pass_with_their_keys_covers_and_rotary_switches():
    assert {result.verdict for result in walked_with_the_packs_supplies("boxes")} == {"good"}


@pytest.mark.parametrize("lamp", ["P1.neon", "P2.opened", "P3.driver_signal.white"])
def test_a_lamp_that_stands_for_green_and_is_fed_past_the_heartbeat_is_found(lamp):
    (fault,) = [result for result in walked_with_the_packs_supplies("boxes", but=[lamp]) if result.is_fault]
    assert fault.wire.name == "panel.heartbeat"
    assert fault.note.startswith(f"{lamp} stays lit")


def test_every_wire_of_a_whole_station_is_walked_both_contacts_of_a_button_included():
    wiring = plan_for("lhota").wiring
    results = walked(wiring, Desk(), radio=True, siren=True)
    assert [result.verdict for result in results] == ["good"] * len(wiring.wires)


@pytest.mark.parametrize(
    ("planted", "expected"),
    [
        (
            {"joined": {"vnpn.alarm": ["vnpn.west.alarm"], "vnpn.west.alarm": ["vnpn.alarm"]}},
            {"vnpn.alarm": ("swapped", "vnpn.west.alarm"), "vnpn.west.alarm": ("swapped", "vnpn.alarm")},
        ),
        (
            {"joined": {"vnpn.mute": ["vnpn.acknowledge"], "vnpn.acknowledge": ["vnpn.mute"]}},
            {"vnpn.mute": ("swapped", "vnpn.acknowledge"), "vnpn.acknowledge": ("swapped", "vnpn.mute")},
        ),
        (
            {"joined": {"vnpn.bell": [], "vnpn.mute": []}},
            {"vnpn.bell": ("dead", None), "vnpn.mute": ("dead", None)},
        ),
        ({"joined": {"vnpn.alarm": ["vnpn.alarm", "vnpn.bell"]}}, {"vnpn.alarm": ("bridged", "vnpn.bell")}),
        (
            {"joined": {"vnpn.mute": ["vnpn.mute", "vnpn.acknowledge"]}},
            {"vnpn.mute": ("bridged", "vnpn.acknowledge")},
        ),
        (
            {"stuck": ["vnpn.alarm", "vnpn.mute"]},
            {"vnpn.alarm": ("stuck", None), "vnpn.mute": ("stuck", None)},
        ),
        ({"jams": ["vnpn.acknowledge"]}, {"vnpn.acknowledge": ("stuck", None)}),
        ({"noisy": ["vnpn.mute"]}, {"vnpn.mute": ("chattering", None)}),
        ({"relay": "welded"}, {"panel.heartbeat": ("stuck", None)}),
        ({"relay": "dead"}, {"panel.heartbeat": ("dead", None), "vnpn.ready": ("dead", None)}),
    ],
)
def test_each_planted_fault_is_named_and_no_other(planted, expected, wiring):
    results = walked(wiring, Desk(**planted))
    assert faults(results) == expected
    assert not has_passed(results)
    lines = list(report(results))
    for name, (verdict, other) in expected.items():
        (line,) = (
            line for line in lines if re.match(rf"{verdict.upper()} +{name} on GPIO\d+ \(pin \d+\): \w", line)
        )
        assert other is None or other in line


def test_a_field_contact_counts_only_when_asked_for_and_an_open_one_is_a_broken_wire(wiring):
    assert has_passed(walked(wiring, Desk(stuck=["L.fault"], joined={"vnpn.mute": ["L.fault", "vnpn.mute"]})))
    results = walked(wiring, Desk(stuck=["L.fault"]), field=True)
    assert "broken wire" in next(report(results))
    assert "short to 0 V" in next(report(walked(wiring, Desk(stuck=["vnpn.mute"]))))


def test_a_lost_expander_ends_the_walk_and_blames_no_wire(wiring):
    class Failing(Desk):
        def switch(self, name, on):
            super().switch(name, on)
            if name == "vnpn.alarm":
                self.gone, self.joined = {"U1": DeviceError("It is gone.", "Plug it in.")}, {name: []}

    desk = Failing()
    walk = Walk(wiring, desk, desk, Scope())
    with pytest.raises(UnavailableError, match="U1: It is gone"):
        walk.run()
    assert (faults(walk.results), has_passed(walk.results), desk.on) == ({}, False, set())


@pytest.mark.parametrize(
    ("only", "tried"),
    [
        (("vnpn.alarm",), {"vnpn.alarm"}),
        (("vnpn.west", "GPIO6"), {"vnpn.west.alarm", "vnpn.mute"}),
        (("*.alarm",), {"vnpn.alarm", "vnpn.west.alarm"}),
        (("P1",), {"P1.minor_bell"}),
        (("vnpn.ready",), {"vnpn.ready"}),
        (("panel.heartbeat",), {"panel.heartbeat", "vnpn.ready"}),
    ],
)
def test_only_the_chosen_wires_are_tried_on_a_desk_that_has_no_others_yet(only, tried, wiring):
    desk = Desk({wire.name: [] for wire in wiring.wires if wire.name not in tried}, stuck=["L.fault"])
    desk.gone = {"U1": DeviceError("It is not bought yet.", "Buy it.")}
    results = walked(wiring, desk, only=only)
    assert {each.wire.name for each in results if each.verdict == "good"} == tried
    assert has_passed(results)
    assert desk.ever_on <= tried | {"panel.heartbeat"}


def test_a_chosen_button_that_arrives_on_another_pin_is_still_seen(wiring):
    results = walked(wiring, Desk({"vnpn.mute": ["vnpn.acknowledge"]}), only=("vnpn.mute",))
    assert faults(results) == {"vnpn.mute": ("swapped", "vnpn.acknowledge")}
    assert list(report(results))[-1] == "Not passed: 1 swapped, 9 not chosen."


@pytest.mark.parametrize(
    ("pattern", "words"),
    [
        ("vnpn.alrm", "Did you mean 'vnpn.alarm'"),
        ("", "is called ''"),
        ("vnpn.radio_stop", "add --radio"),
        ("*.siren", "add --siren"),
        ("L", "--field"),
    ],
)
def test_a_pattern_that_would_try_nothing_is_refused(pattern, words, wiring):
    with pytest.raises(BadInputError, match=words):
        walked(wiring, Desk(), only=("vnpn.ready", pattern))


def test_a_blocks_wires_pass_and_the_swapped_contacts_of_its_consent_do_not():
    wishes = Wishes(only=["TU1", "TU2", "TU2.far"])
    wiring = propose(built("podlesi").catalogue, ["TU1.fault"], wishes=wishes)
    fed = [wire.name for wire in wiring.outputs if wire.element.reassures]
    assert has_passed(walked(wiring, Desk(fed=fed), field=True))
    push, pull = "TU1.consent.push", "TU1.consent.pull"
    found = faults(walked(wiring, Desk({push: [pull], pull: [push]}, fed=fed)))
    assert {name: other for name, (_, other) in found.items()} == {push: pull, pull: push}
