"""Two or three linked panels in simulated time."""

import json
from random import Random
from zlib import crc32

import pytest

from panel.live.link.frames import SIZE_LIMIT, decoded, encoded
from panel.office.line.link_end import PANEL_KEY
from panel.office.line.phrases import KINDS
from tests.support.link.halt import TRAIN, halt
from tests.support.link.simulated import Disk, World, pair
from tests.support.link.trial import BROKER
from tests.tools.manual.pages import ROOT

LEAVING = f"train V at L1 {TRAIN}; tap L1.train; tap TE.end"


def running(world):
    for side in world.places:
        world.start(side)
    world.wait(2)
    return world


def links(world):
    return [panel[f"{panel.line}.link"] for panel in world.values.values()]


def said(world, side, words):
    return [english for _, _, english in world.journal(side) if words in english]


def sealed(fields):
    """As docs/link.md describes it."""
    body = json.dumps(fields).encode()[:-1]
    return body + b',"crc":"%08x"}' % crc32(body)


def test_a_grant_lights_the_other_desk_without_waiting_for_a_disk():
    world = running(pair("rpb", longest_write=1000))
    world.do("B", "tap TW.consent")
    world.wait(0.02)
    assert (world.values["A"]["TE.received"], world.values["B"]["TW.given"]) == ("on", "on")


def test_a_train_enters_at_the_speed_with_which_it_left():
    world = running(pair("telephone"))
    world.do("A", LEAVING.replace("braking=3", "braking=3 speed=18").replace("train V", "train V²"))
    while world.values["B"]["field.trains"] == "none" and world.now < 60:
        world.wait(0.1)
    train = world.values["B"].runtime.station.unit("field").trains["V²"]
    assert (train.speed, train.body.stock.length, world.values["A"]["field.trains"]) == (5, 8, "none")


def test_nothing_that_was_ever_sent_changes_anything_when_it_comes_again():
    world = running(pair("ah83"))
    for side, steps in [("B", "tap TW.grant"), ("B", "tap TW.request; tell TW one"), ("A", "tap TE.grant")]:
        world.do(side, steps)
        world.wait(1)
    for victim in ("A", BROKER, "B"):
        world.kill(victim, leaves_will=True)
        world.start(victim)
        world.wait(3)
    before = {side: list(world.journal(side)) for side in "AB"}
    for payload in world.published[::-1]:
        for panel in world.values.values():
            panel.link.received(payload, False)
            panel.settle()
    world.wait(10)
    assert {side: world.journal(side) for side in "AB"} == before
    assert (links(world), world.values["B"]["TW.holder"]) == (["up", "up"], "us")


def test_what_a_dead_neighbour_left_with_the_broker_does_not_bring_the_link_up():
    world = running(pair("ah88"))
    for side in "BA":
        world.kill(side, leaves_will=False)
    world.start("A")
    world.wait(10)
    assert len(said(world, "A", "is linked to")) == 1
    assert "No neighbour is on the link 'x'" in world.values["A"].problems[0]


@pytest.mark.parametrize(("leaves_will", "seconds"), [(True, 0.1), (False, 5.5)])
def test_a_lost_neighbour_is_a_dark_block_and_a_dead_telephone(leaves_will, seconds):
    world = running(pair("ah88"))
    world.kill("B", leaves_will)
    world.wait(seconds)
    world.do("A", "tell TE hello")
    assert [world.values["A"][f"TE.{name}"] for name in ("link", "received", "free")] == [
        "down",
        "off",
        "off",
    ]
    world.start("B")
    world.wait(2)
    assert (world.values["A"]["TE.received"], world.values["A"].problems) == ("on", [])
    assert (len(said(world, "A", "(No answer.)")), said(world, "B", "hello")) == (1, [])


def test_a_neighbour_that_is_back_before_it_is_missed_is_not_taken_for_a_third_panel():
    world = running(pair("ah88"))
    world.kill("B", leaves_will=False)
    world.start("B")
    world.wait(7)
    assert (links(world), said(world, "A", "only two panels")) == (["up", "up"], [])


def test_a_network_that_carries_one_way_only_fails_both_ends():
    world = running(pair("ah88"))
    world.deaf.add("B")
    world.wait(8)
    assert links(world) == ["down", "down"]
    assert "passes on no messages" in world.values["B"].problems[0]
    world.deaf.clear()
    world.wait(3)
    assert links(world) == ["up", "up"]


def test_a_disk_that_falls_behind_fails_the_link_until_it_has_caught_up():
    world = running(pair("rpb"))
    world.disks["A"].seconds_behind = 6
    world.wait(7)
    assert (links(world), "journal is not being written" in world.values["A"].problems[0]) == (
        ["down"] * 2,
        True,
    )
    world.disks["A"].seconds_behind = 0
    world.wait(2)
    assert links(world) == ["up", "up"]


@pytest.mark.parametrize(
    ("far", "words"),
    [
        (halt("B", "ah83"), 'working = "'),
        (halt("B", "rpb", priority=["TW"]), "Both ends of line"),
        (halt("B", "none", []), 'working = "'),
    ],
)
def test_ends_that_do_not_fit_both_say_so_and_mend_when_one_is_put_right(far, words):
    world = running(World({"A": (halt("A", "rpb"), "TE"), "B": (far, "TW")}))
    assert links(world) == ["down", "down"]
    assert [words in panel.problems[0] for panel in world.values.values()] == [True, True]
    world.kill("B")
    world.places["B"] = (halt("B", "rpb"), "TW")
    world.start("B")
    world.wait(7)
    assert (links(world), world.values["A"].problems) == (["up", "up"], [])


def test_a_third_panel_is_left_out_even_after_the_broker_has_been_away():
    world = running(pair("ah88"))
    world.places["C"], world.disks["C"] = (halt("C", "ah88"), "TW"), Disk("C")
    world.start("C")
    for _ in range(4):
        world.wait(6)
        assert links(world) == ["up", "up", "down"]
        assert [panel.problems[0].split(": ")[1][:4] for panel in world.values.values()] == [
            "B, C",
            "A, C",
            "A, B",
        ]
        world.kill(BROKER)
        world.start(BROKER)
    world.kill("C")
    world.wait(7)
    assert [panel.problems for panel in world.values.values()] == [[], []]


def test_another_version_is_named_unless_it_is_only_retained():
    world = pair("rpb")
    world.start("A")
    for is_retained, words in ((True, "No neighbour"), (False, "speaks version 2, and this one version 1")):
        world.values["A"].link.received(sealed({"version": 2, "new": []}), is_retained)
        world.wait(2)
        assert words in world.values["A"].problems[0]


def test_a_panel_with_a_new_data_folder_neither_loses_its_mail_nor_takes_the_consent():
    world = running(pair("ah88"))
    for side, steps in [("B", "tap TW.request"), ("A", "tap TE.grant; tell TE one; tell TE two")]:
        world.do(side, steps)
        world.wait(1)
    world.kill("A")
    world.disks["A"], world.deaf = Disk("new"), {"A"}
    world.start("A")
    world.do("A", f"train V at L1 {TRAIN}; driver V pass")
    world.wait(30)
    world.do("A", "driver V resume")  # it had no route, so the VNPN has stopped it
    world.wait(15)
    assert (world.values["A"]["field.trains"], world.values["B"]["field.trains"]) == ("none", "none")
    world.deaf.clear()
    world.wait(8)
    assert (world.values["B"]["field.trains"], world.values["A"]["TE.holder"]) == ("V:TW", "them")


def test_two_copies_of_one_data_folder_are_told_apart():
    world = pair("rpb")
    world.disks["B"].on_disk[PANEL_KEY] = world.disks["A"].on_disk[PANEL_KEY]
    assert links(running(world)) == ["up", "up"]
    assert world.values["A"].link.own_topic != world.values["B"].link.own_topic


@pytest.mark.parametrize(
    "payload",
    [
        b"",
        b"\xff",
        b"[]",
        b"null",
        b'{"version": true}',
        b'{"version": 1}',
        b"[" * 20_000,
        b'{"version": 1e999}',
    ],
    ids=range(8),
)
def test_what_is_malformed_is_nothing(payload):
    assert decoded(payload) is None


@pytest.mark.parametrize("page", ["link.md", "cs/propojeni.md"])
def test_the_manual_shows_a_real_message(page):
    example = (ROOT / "docs" / page).read_text(encoding="utf-8").split("```json")[1].split("```")[0]
    payload = "".join(example.split()).encode()
    assert encoded(decoded(payload)) == payload


def test_a_message_needs_its_checksum_and_must_keep_to_its_size():
    fields = {"version": 1, "connection": "0" * 16, "sequence": 7}
    assert decoded(sealed(fields)).sequence == 7
    assert decoded(sealed(fields).replace(b"7", b"8", 1)) is None
    assert decoded(json.dumps(fields).encode()) is None
    assert decoded(sealed(fields | {"more": "x" * SIZE_LIMIT})) is None


ODD = [
    None,
    True,
    -1,
    0,
    1,
    2**53,
    10**30,
    1.5,
    "",
    "us",
    "all",
    "{train}",
    "%s",
    "a\nb",
    "<b>",
    [],
    {},
    "clash",
]


def odd_letters(letter, chance):
    """Each has one odd value somewhere."""
    for number in range(1, 10**6):
        call = {
            "kind": chance.choice(sorted(KINDS)),
            "train": "V",
            "time": 1,
            "text": "{0}",
            "surname": "{x}",
        }
        train = {"name": "V", "stock": {"length": 8, "axles": 2, "dwell": "1s"}, "speed": 3}
        odd = json.loads(json.dumps(letter)) | {"mail": [{"number": number, "call": call, "train": train}]}
        odd["block"]["moves"] = [[number, chance.choice(["grant", "ask", "reset", "restore", "depart"])]]
        place = chance.choice([call, call, train, train["stock"], odd, *odd["block"].values()][:7])
        place[chance.choice(sorted(place))] = chance.choice(ODD)
        yield odd


def test_no_well_sealed_nonsense_from_a_live_neighbour_stops_the_panel():
    world, taken = running(pair("ah88")), 0
    last = next(
        fields for each in world.published[::-1] if (fields := json.loads(each))["letter"]["station"] == "B"
    )
    last["letter"]["block"] = {"state": last["letter"]["block"]["state"], "report": {"stage": "gone"}}
    panel = world.values["A"]
    for number, letter in zip(range(1, 300), odd_letters(last["letter"], Random(1)), strict=False):
        payload = sealed(last | {"sequence": last["sequence"] + number, "letter": letter})
        panel.link.received(payload, False)
        panel.settle()
        world.do("A", "remove all")
        taken += decoded(payload) is not None
    world.wait(0.1)
    assert 20 < taken < 250
    assert said(world, "A", "{0}")
