import pytest

from panel.office.unit import office_of
from panel.scenario.steps import StepReader
from panel.station.builder import build_station
from panel.trains.unit import field_of
from panel.trains.view import train_choices
from state_machines.unit import StepError
from tests.panel.trains.test_equipment import BREZINA, EQUIPMENT, after, outcomes, read_once
from tests.support.stations import described, powered, run

GOODS = "kind=freight length=120 axles=8 shunts=5K dwell=2min"
CONSENT = "tap EZ1.offer"
# Track 7 lies behind a second point, which faces the other way and has a lock of its own.
ZIGZAG = (
    BREZINA.replace('"20,2 21,1 27,1"', '["20,2 21,1 28,1", "24,1 23,0"]')
    .replace("section = [", 'section = [\n  { id = "7K", length = 90, track = "19,0 23,0", goods = true },')
    .replace("point = [", 'point = [\n  { id = "11", at = "24,1" },')
    .replace("lock = [", 'lock = [{ id = "EZ2", points = ["11"] }, ')
)


def calls(station):
    return [(call.gist.kind, call.gist.lock) for call in office_of(station).switchboard.calls if call.gist]


def is_all_back(station):
    return [station[each] for each in ("7.position", "Vk1.position", "EZ1.key_out")] == [
        "plus",
        "plus",
        "off",
    ]


def leaving(track):
    return f"tap L{track}.train; tap TU2.end; wait 5s; pull TU2.departure"


def asking(signal="L3"):
    return after(BREZINA, f"train M at {signal} {GOODS}; wait 1s")


@pytest.mark.parametrize("signal", ["L3", "S3"])
def test_the_crew_works_the_yard_and_comes_back_to_its_signal(signal):
    station = asking(signal)
    train = field_of(station).trains["M"]
    before = list(train.body.spans(train.head))
    run(station, "wait 10min")
    assert (calls(station), station["field.moving"]) == ([("key_wanted", "EZ1")], "none")
    records = run(station, f"{CONSENT}; wait 15min")
    assert [each.value for each in records if each.element == "3K"] == ["clear", "occupied"]
    assert [each.value for each in records if each.element == "EZ1.offered"] == ["flashing", "on", "flashing"]
    assert calls(station)[1:] == [("shunted", "EZ1")]
    assert (is_all_back(station), outcomes(station), train.next_signal.id) == (True, [], signal)
    assert [span[1:] for span in train.body.spans(train.head)] == [pytest.approx(span[1:]) for span in before]
    assert station.next_wake() is None


def test_it_stops_to_work_at_a_clear_signal_and_then_leaves_as_a_train():
    route = "tap L.train; tap 1K.end; tap 1K.train_right; tap TE.end"
    station = after(EQUIPMENT, f"{route}; train M from TW kind=railcar shunts=3K; wait 8min")
    assert (calls(station), station["field.trains"]) == ([("key_wanted", "EZ1")], "M:1K")
    run(station, f"pull 1K.train_right; release 1K.train_right; wait 4min; {CONSENT}; wait 20min")
    run(station, "pull EZ1.offer; release EZ1.offer; tap 1K.train_right; tap TE.end; wait 5min")
    assert (calls(station)[-1][0], station["field.trains"], outcomes(station)) == ("shunted", "none", [])


def test_it_reverses_twice_and_takes_two_keys_if_it_must():
    station = after(ZIGZAG, "train M at L3 kind=railcar shunts=7K; wait 1s")
    records = run(station, f"{CONSENT}; tap EZ2.offer; wait 20min")
    assert [each.value for each in records if each.element == "7K"] == ["occupied", "clear"]
    assert calls(station) == [(kind, lock) for kind in ("key_wanted", "shunted") for lock in ("EZ1", "EZ2")]
    assert (is_all_back(station), station["11.position"], outcomes(station)) == (True, "plus", [])


def test_on_a_wrong_track_it_says_so_and_goes_on():
    station = after(BREZINA, f"tap L.train; tap 1K.end; train M from TU1 {GOODS}; {leaving(1)}; wait 9min")
    assert (calls(station), station["field.trains"]) == ([("cannot_shunt", "")], "none")


def test_it_asks_again_after_a_consent_that_ended_too_soon():
    station = asking()
    run(station, f"{CONSENT}; wait 5s; pull EZ1.offer; release EZ1.offer; wait 5min")
    assert (calls(station), is_all_back(station)) == ([("key_wanted", "EZ1")] * 2, True)
    run(station, f"{CONSENT}; wait 15min")
    assert calls(station)[-1] == ("shunted", "EZ1")


def test_it_leaves_the_work_out_if_it_is_sent_on():
    station = asking()
    run(station, f"{leaving(3)}; wait 2min")
    assert station["field.trains"] == "M:3K"
    run(station, "radio M proceed; wait 9min")
    assert (calls(station)[-1][0], station["field.trains"]) == ("not_shunting", "none")


@pytest.mark.parametrize(
    ("seconds", "upset"),
    [(135, "restart"), (175, "general_stop; wait 2min; driver M resume"), (12, "set EZ1.key_out off")],
)
def test_the_work_is_finished_whatever_comes_between(upset, seconds):
    station = asking()
    run(station, f"{CONSENT}; wait {seconds}s; {upset}; wait 20min")
    assert (calls(station)[-1][0], is_all_back(station), outcomes(station)) == ("shunted", True, [])


def test_the_points_and_the_key_go_back_when_the_train_is_removed_or_lost():
    station = asking()
    run(station, f"{CONSENT}; wait 4min")
    assert station["7.position"] == "minus"
    next_start = build_station(read_once(BREZINA))
    next_start.power_up(memory=station.memory)
    assert next_start["EZ1.offered"] == "on"
    run(station, "remove M")
    for each in (station, next_start):
        run(each, "wait 2min")
        assert (is_all_back(each), each["EZ1.offered"], each.next_wake()) == (True, "flashing", None)


def test_it_works_up_to_wagons_that_stand_in_the_yard():
    station = after(BREZINA, "train W at 5K-left length=60; driver W stop")
    run(station, f"train M at L3 {GOODS}; {CONSENT}; wait 15min")
    assert (calls(station)[-1][0], is_all_back(station), outcomes(station)) == ("shunted", True, [])


def test_a_driver_who_is_led_takes_no_order_to_move():
    records = run(asking(), f"{CONSENT}; wait 1min; driver M advance 5")
    assert "Train M is shunting, and moves only as its crew signals." in [each.english for each in records]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("shunts=1K", "no goods track '1K'"),
        ("shunts=VK", "do hand points lead to VK"),
        ("shunts=5K kind=freight", "length of 180 m at most"),
        ("shunts=5K track=1K", "one of these tracks: 3K"),
    ],
)
def test_work_that_can_never_be_done_is_refused(keys, words):
    with pytest.raises(StepError, match=words):
        StepReader(powered(read_once(BREZINA))).parse(f"train M from TU1 {keys}")


def test_the_browser_is_offered_only_yards_that_can_be_worked():
    assert train_choices(powered(read_once(BREZINA)))["yards"] == [{"id": "5K", "length": 120}]


def test_a_timetable_is_checked_and_the_step_is_saved_whole():
    with pytest.raises(ValueError, match="do hand points lead to VK"):
        described(BREZINA.replace('shunts = "5K"', 'shunts = "VK"'))
    step = "train M from TU1 shunts=5K"
    assert StepReader(powered(read_once(BREZINA))).parse(step).events[0].as_step() == step
