from functools import cache
from pathlib import Path

import pytest

from panel.trains.unit import field_of
from tests.support.stations import described, powered, run, unworked_text

SCENARIOS = Path(__file__).parents[2] / "scenarios"
EQUIPMENT = (SCENARIOS / "equipment/station.toml").read_text(encoding="utf-8")
CROSSINGS = (SCENARIOS / "equipment/crossings.toml").read_text(encoding="utf-8")
BREZINA = unworked_text("brezina")
SHUNT_SIGNAL_AT_THE_END = EQUIPMENT.replace(
    "signal = [", 'signal = [\n  { id = "Se3", type = "shunt", from = "1K", to = "V4" },'
).replace('{ id = "X1", from = "1K", to = "V4" }, ', "").replace('"X1", ', "")  # fmt: skip
OPEN_GOODS_TRACK = EQUIPMENT.replace('  { id = "Se1", type = "shunt", from = "4K", to = "V2" },\n', "")


read_once = cache(described)


def after(text, steps):
    station = powered(read_once(text))
    run(station, steps)
    return station


def outcomes(station):
    return [(each.kind, each.place) for each in field_of(station).outcomes if each.kind != "stopped"]


def test_a_derailer_on_the_rail_stops_a_shunter_who_obeys_and_derails_one_who_does_not():
    station = after(EQUIPMENT, "train A at Se1 kind=shunter; driver A pass; wait 1min")
    assert (station["field.trains"], outcomes(station)) == ("A:V2", [])
    records = run(station, "driver A run_on; wait 1min")
    assert outcomes(station) == [("derailment", "Vk1")]
    assert "Train A was derailed by derailer Vk1." in [each.english for each in records]


def test_a_derailer_derails_from_behind_too():
    steps = "train A at S2 kind=shunter driver=run_on radio=none; wait 1min"
    assert outcomes(after(EQUIPMENT.replace('id = "west"', 'id = "west"\nsiren = false'), steps))[-1] == (
        "derailment",
        "Vk1",
    )


def test_a_shunt_route_leads_over_a_derailer():
    station = after(EQUIPMENT, "train A at Se1 kind=shunter; tap Se1.shunt; tap 2K.end; wait 5min")
    assert (station["field.trains"], outcomes(station)) == ("A:2K", [])


@pytest.mark.parametrize("other", ["B from TB", "B from TB speed=59"])
def test_two_trains_meet_on_a_diamond(other):
    station = after(CROSSINGS, f"train A from TA driver=run_on; train {other} driver=run_on; wait 110s")
    assert station["field.outcome"] == "collision"


@pytest.mark.parametrize("delay", [0, 4])
def test_drivers_on_sight_take_turns_on_a_diamond(delay):
    steps = f"train A at A; train B at B; driver A pass; wait {delay}s; driver B pass; wait 5min"
    station = after(CROSSINGS, steps)
    assert (station["field.trains"], outcomes(station)) == ("A:2K,B:1K", [])


@pytest.mark.parametrize(("habit", "outcome"), [("obey", "none"), ("run_on", "collision")])
def test_a_train_that_stands_foul_of_a_diamond_is_in_the_way(habit, outcome):
    station = after(CROSSINGS, "train A at A; driver A pass; driver A advance 115; wait 2min; train B at B")
    run(station, f"driver B pass; driver B {habit}; wait 2min")
    assert (station["field.outcome"], station["field.moving"]) == (outcome, "none")
    run(station, "driver A resume; wait 5min")
    assert (station["field.trains"] == "A:2K,B:1K") == (habit == "obey")


def test_a_train_runs_over_a_slip_and_off_an_undetected_track():
    station = after(CROSSINGS, "tap A.train; tap 2K.end; train A from TA; wait 5min")
    assert station["field.trains"] == "A:2K"
    run(station, "tap L2.train; tap TE.end; wait 5min")
    assert (station["field.trains"], outcomes(station), station["routes.train.L2.TE"]) == ("none", [], "idle")


def test_a_train_keeps_to_a_sections_speed():
    station = after(EQUIPMENT, "tap L.train; tap 2K.end; train A from TW; wait 1s")
    speeds = []
    for _ in range(50):
        run(station, "wait 4s")
        if station["2K"] == "occupied":
            speeds.append(field_of(station).trains["A"].speed * 3.6)
    assert max(speeds) == pytest.approx(30)


@pytest.mark.parametrize("text", [EQUIPMENT, SHUNT_SIGNAL_AT_THE_END], ids=["bare", "shunt signal"])
def test_a_train_waits_at_the_end_of_its_track_for_its_own_departure(text):
    station = after(text, "tap L.train; tap 1K.end; train A from TW; train B at 2K-right; wait 5min")
    run(station, "driver B stop; tap 2K.train_right; tap TE.end; wait 1min")
    assert (station["L12.aspect"], station["field.trains"]) == ("proceed", "A:1K,B:2K")
    run(station, "driver B resume; wait 5min; tap 1K.train_right; tap TE.end; wait 5min")
    assert (station["field.trains"], outcomes(station), station["vnpn.alarm"]) == ("none", [], "off")


@pytest.mark.parametrize("place", ["X1", "1K.train_right"])
def test_a_driver_who_errs_at_the_end_of_a_track_sets_off_its_detection_place(place):
    station = after(EQUIPMENT, f"train A at {place} kind=freight driver=start; wait 20s")
    assert (outcomes(station), station["vnpn.alarm"]) == ([("overrun", "1K-right")], "on")


def test_a_shunter_at_a_shunt_signal_on_a_tracks_end_leaves_on_a_train_route():
    station = after(SHUNT_SIGNAL_AT_THE_END, "train A at Se3; tap 1K.train_right; tap TE.end; wait 5min")
    assert (station["field.trains"], outcomes(station)) == ("none", [])


def test_a_shunter_stops_at_the_end_of_a_goods_track_until_he_is_let_on():
    station = after(OPEN_GOODS_TRACK, "turn Vk1.switch minus; train A at 4K-right kind=shunter")
    run(station, "driver A resume; wait 2min")
    assert station["field.trains"] == "A:4K"
    run(station, "driver A pass; wait 5min")
    assert (station["field.trains"], outcomes(station)) == ("A:2K", [])
    assert outcomes(after(OPEN_GOODS_TRACK, "train A at 4K driver=start; wait 1min")) == [
        ("overrun", "4K-right")
    ]


def test_a_key_lets_a_shunter_out_of_the_yard():
    station = after(EQUIPMENT, "train A at 3K-left kind=shunter length=60 axles=6; wait 1min")
    assert station["field.trains"] == "A:3K"
    run(station, "tap EZ1.offer; set EZ1.key_out on; turn 3.local minus; turn Vk2.local minus; wait 3min")
    assert (station["field.trains"], outcomes(station)) == ("A:1K", [])


def test_on_z1_a_train_moves_on_a_shunt_aspect_only_when_told():
    station = after(BREZINA, "train A at S1; tap S1.shunt; tap Se1.shunt; wait 2min")
    assert (station["S1.aspect"], station["field.trains"]) == ("shunt", "A:1K")
    run(station, "radio A shunt; wait 3min")
    assert (station["field.trains"], outcomes(station)) == ("A:LK", [])


def test_on_z1_a_train_is_called_on_over_a_shunt_route():
    station = after(BREZINA, "train A at S1; tap S1.shunt; tap Se1.shunt; wait 1min")
    run(station, "push routes.west.calling_on; pull S1.train; wait 10min")
    assert (station["field.trains"], outcomes(station)) == ("none", [])
