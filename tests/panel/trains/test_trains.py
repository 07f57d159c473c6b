import json
import tomllib

import pytest

from panel.scenario.steps import StepReader, as_step
from panel.station.file import StationFile
from panel.station.loading import BUNDLED
from panel.trains.unit import field_of
from panel.trains.view import field_view, train_choices
from state_machines.unit import StepError
from tests.support.stations import described, messages, powered, run
from tests.support.traffic import day_at_lhota, lhota_times

LHOTA = (BUNDLED / "lhota.toml").read_text(encoding="utf-8")
LINE_SPEED = 80 / 3.6
THROUGH = "tap L.train; tap 1K.end; tap L1.train; tap TU2.end"


def lhota(radio="trs"):
    return powered(described(LHOTA.replace('"trs"', f'"{radio}"')))


def train(station, name="A"):
    return field_of(station).trains[name]


def moment(records, element, value):
    return next(record.at for record in records if (record.element, record.value) == (element, value))


def test_a_train_stops_10_m_before_a_signal_when_the_sums_say():
    station = lhota()
    records = run(station, "train A from TU1; wait 5min")
    braking = LINE_SPEED**2 / (2 * 0.6)
    seconds = (1990 - braking) / LINE_SPEED + LINE_SPEED / 0.6
    assert train(station).head == pytest.approx(1990, abs=0.05)
    assert moment(records, "field.moving", "none") == pytest.approx(seconds * 1000, abs=5)
    assert station.next_wake() is None


def test_every_axle_works_both_channels_in_order():
    records = run(lhota(), f"{THROUGH}; train A from TU1 axles=7; wait 5min")

    def edges(place):
        return [(r.element[-1], r.value) for r in records if r.element.startswith(f"{place}.sensor")]

    assert edges("L") == [("a", "on"), ("b", "on"), ("a", "off"), ("b", "off")] * 7
    assert edges("S1") == [("b", "on"), ("a", "on"), ("b", "off"), ("a", "off")] * 7
    assert edges("S2") == []


def test_the_speed_of_a_diverging_point_holds_until_the_tail_is_through():
    station = lhota()
    run(station, "tap L.train; tap 2K.end; tap L2.train; tap TU2.end; train A from TU1 length=200")
    speeds = []
    while station["field.trains"] != "none":
        if station["1.minus_red"] == "on" and train(station).section != "V1":
            speeds.append(train(station).speed * 3.6)
        run(station, "wait 500ms")
    assert max(speeds) == pytest.approx(40, abs=0.1)


def test_under_caution_the_last_60_m_are_run_at_10_km_h():
    station = lhota()
    run(station, "train A from TU1; driver A caution P1")
    speeds = []
    while train(station).head < 1000:
        if train(station).head >= 940:
            speeds.append(train(station).speed * 3.6)
        run(station, "wait 500ms")
    assert speeds == pytest.approx([10] * len(speeds), abs=0.01)
    assert len(speeds) >= 43


@pytest.mark.parametrize(
    ("radio", "fitted", "reaction"),
    [("trs", "fitted", 2), ("gsm-r", "fitted", 5), ("gsm-r", "automatic", 2), ("trs", "none", None),
     ("none", "fitted", None)],
)  # fmt: skip
def test_a_train_far_from_the_siren_brakes_as_its_radio_allows(radio, fitted, reaction):
    station = lhota(radio)
    run(station, f"{THROUGH}; train A from TU1 radio={fitted}; wait 10s; axle S forward; wait 40s")
    stopped_at = LINE_SPEED * (10 + reaction) + LINE_SPEED**2 / 2 if reaction else None
    assert train(station).head == pytest.approx(stopped_at or LINE_SPEED * 50, abs=0.1)


@pytest.mark.parametrize(
    ("place", "wait", "stops"), [("S2", 80, True), ("S2", 40, True), ("S2", 5, False), ("S", 60, False)]
)
def test_a_driver_without_radio_stops_if_he_comes_within_reach_of_a_sounding_siren(place, wait, stops):
    station = lhota()
    run(station, f"{THROUGH}; train A from TU1 radio=none; wait {wait}s; axle {place} forward; wait 85s")
    assert train(station).is_moving != stops


def test_a_general_stop_by_voice_holds_trains_with_a_radio_until_they_are_told():
    station = lhota()
    run(
        station,
        "train A from TU1; train B from TU2 radio=none; general_stop; wait 40s; expect field.moving B",
    )
    run(station, "wait 1h; expect field.moving none; driver all resume; expect field.moving A")


def test_a_late_driver_overruns_by_what_he_was_told_where_nothing_stops_him_sooner():
    station = lhota()
    run(
        station,
        "push vnpn.west.exclude; train A from TU1; driver A late 80; wait 1h; expect field.overrun 80",
    )
    run(station, "expect field.trains A:LK; expect field.moving none")


def test_a_stopping_train_dwells_and_then_starts_against_the_signal():
    station = lhota()
    records = run(station, "tap L.train; tap 1K.end; train A from TU1 dwell=45s driver=start; wait 10min")
    changes = [record.at for record in records if record.element == "field.moving"]
    assert changes[2] - changes[1] == 45_000
    assert "Nedovolené projetí návěstidla L1." in messages(records)


def test_a_vehicle_that_fouls_a_point_is_hit_from_the_other_leg():
    station = lhota()
    run(
        station,
        "push vnpn.east.exclude; train A at L2 kind=railcar; driver A pass; driver A advance 70; wait 2min",
    )
    run(
        station,
        "expect field.outcome none; train B at L1 driver=run_on; wait 1min; expect field.outcome collision",
    )


def test_a_head_on_collision_is_found_where_and_as_fast_as_the_sums_say():
    station = lhota()
    run(station, "push vnpn.east.exclude; push vnpn.west.exclude")
    run(station, "train A from TU1 driver=run_on; train B from TU2 driver=run_on; wait 5min")
    collision = field_of(station).outcomes[-1]
    assert (collision.kind, collision.speed) == ("collision", 160)
    assert collision.at == pytest.approx(4950 / 2 / LINE_SPEED * 1000, abs=15)


@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        ("train A at L1; train A at L2", "už tu je"),
        ("train A at L1; train B at L1", "v cestě je vlak A"),
        ("train A from TU1; train B at L", "v cestě je vlak A"),
        ("train B at Se2 length=150", "kolej je krátká"),
        ("train B at Se3 length=400", "kolej je krátká"),
        ("tap L.train; tap 1K.end; train B at L1", "úsek 1K je pod závěrem"),
    ],
)
def test_a_train_is_not_put_where_it_cannot_be(steps, reason):
    assert reason in messages(run(lhota(), steps))[-1]


@pytest.mark.parametrize(
    "line",
    [
        "train Os1 from TU1 kind=freight length=412.5 radio=none driver=late dwell=1,5s",
        "train W at Se3",
        "driver all resume",
        "driver A late",
        "driver A advance 30",
        "driver A behind Se2",
        "driver A no_caution P1",
        "general_stop",
        "remove A",
        "line TU1 hold",
        "timetable stop",
    ],
)
def test_a_command_can_be_written_back_as_its_step(line):
    station = lhota()
    reader = StepReader(station)
    (event,) = reader.parse(line).events
    assert reader.parse(as_step(event, station.catalogue)).events == (event,)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("train A", "train NAME from LINE"),
        ("train all from TU1", "cannot be called"),
        ("train A,B from TU1", "cannot name a train"),
        ("train A from TU3", "no line 'TU3'"),
        ("train A at TU1", "no signal 'TU1'"),
        ("train A from TU1 sped=5", "Did you mean 'speed'?"),
        ("train A from TU1 speed=0", "greater than or equal to 5"),
        ("train A from TU1 speed=nan", "wrong type"),
        ("train A from TU1 speed=5 speed=6", "no new key=value"),
        ("train A from TU1 length=500 axles=2", "do not suit"),
        ("train A from TU1 dwell=5", "not a duration"),
        ("driver A stpo", "Did you mean 'stop'?"),
        ("driver A caution", "caution CROSSING"),
        ("driver A advance -5", "not a distance"),
        ("line TU1", "hold|free"),
    ],
)
def test_a_bad_step_is_explained(line, words):
    with pytest.raises(StepError) as error:
        StepReader(lhota()).parse(line)
    assert words in str(error.value)


def test_the_view_shows_a_train_bent_over_its_points():
    station = lhota()
    run(station, "train A at Se1 length=50; tap Se1.shunt; tap 2K.end; driver A advance 60; wait 2min")
    view = json.loads(json.dumps(field_view(station)))
    assert view["trains"][0]["path"] == [[9, 2], [8, 1], [7, 1]]
    assert (view["points"]["1"], view["signals"]["Se1"], view["booms"]) == ("minus", "stop", {"P2": "up"})
    assert train_choices(station)["lines"][1] == {"id": "TU2", "neighbour": "Horky"}
    assert field_view(powered("trainer")) is None


def test_a_large_station_gives_the_same_records_for_the_same_traffic():
    steps = "\n".join(day_at_lhota().splitlines()[:45])
    large = powered(StationFile.model_validate(tomllib.loads(lhota_times(3))))
    assert run(large, steps) == run(lhota(), steps)
