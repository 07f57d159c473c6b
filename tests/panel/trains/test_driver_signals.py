"""Drivers at the driver's signals and the platform of P3 on `podlesi`. Its road is 2020 m from Javorná."""

import pytest

from panel.trains.unit import field_of
from tests.support.stations import described, powered, run, unworked_text

PODLESI = unworked_text("podlesi")
ARRIVAL = "tap L.train; tap 1K.end; train A from TU1 axles=2 length=14"
BEFORE_SIGNAL, PAST_SIGNAL = "wait 96s", "wait 98s"  # it stands at 1620 m, which is 97.2 s
SOUND = described(PODLESI)


def passage(steps, station_file=SOUND):
    """Train A's speed as it comes to the road, in km/h, and what its driver has met."""
    station = powered(station_file)
    run(station, steps)
    field = field_of(station)
    for _ in range(2000):
        if "occupied" in (station["P3.1.b"], station["P3.2.b"]):
            return round(field.trains["A"].speed * 3.6), [each.kind for each in field.outcomes]
        station.advance(station.next_wake())
    pytest.fail("The train never came to the road.")


@pytest.mark.parametrize(
    ("trouble", "speed", "met"),
    [
        ("wait 0s", 60, []),
        ("fault P3.fault.minor", 60, ["driver_signal_minor"]),
        ("push P3.stop", 10, ["driver_signal_open"]),
        ("fault P3.fault.major", 10, ["driver_signal_open"]),
        ("push P3.quiet", 10, ["driver_signal_open", "cautious_crossing"]),
        ("fault P3.fault.driver_signal", 10, ["driver_signal_failed"]),
        ("push P3.stop; driver A run_on", 60, []),
    ],
)
def test_the_driver_acts_on_what_he_reads(trouble, speed, met):
    assert passage(f"{ARRIVAL}; {BEFORE_SIGNAL}; {trouble}") == (speed, met)


def test_he_sees_no_change_once_he_has_passed():
    assert passage(f"{ARRIVAL}; {PAST_SIGNAL}; push P3.open") == (60, ["open_crossing"])
    steps = f"push P3.stop; {ARRIVAL}; {PAST_SIGNAL}; pull P3.stop"
    assert passage(steps) == (10, ["driver_signal_open"])


def test_a_goods_train_can_brake_in_time():
    steps = "push P3.stop; tap L.train; tap 1K.end; train A from TU1 kind=freight axles=16"
    assert passage(steps) == (10, ["driver_signal_open"])


@pytest.mark.parametrize(("seconds", "is_cautious"), [(18, False), (19, True)])
def test_slowing_to_20_makes_him_cautious(seconds, is_cautious):
    # Braking at 0.6 m/s² takes 18.5 s from 60 to 20 km/h.
    speed, met = passage(f"{ARRIVAL}; {PAST_SIGNAL}; driver A stop; wait {seconds}s; driver A resume")
    assert (speed == 10, met) == (is_cautious, [])


def test_so_does_slowing_for_a_stop_beyond_the_road():
    station = powered(SOUND)
    run(station, f"{ARRIVAL}; driver A advance 2021; wait 2min")
    driver = field_of(station).trains["A"].driver
    assert not driver.is_cautious_at("P3")
    run(station, "wait 7s")  # braking began after 107.4 s
    assert (driver.is_cautious_at("P3"), station["P3.1.b"]) == (True, "clear")


def test_one_who_starts_between_the_signal_and_the_road_is_cautious():
    steps = "train A at S1 kind=railcar dwell=1s; tap P3.1.departure_exclusion; tap S1.train; tap TU1.end"
    assert passage(steps) == (10, ["cautious_crossing"])


def test_so_is_one_who_paid_it_no_heed():
    assert passage(f"{ARRIVAL} driver=run_on; {PAST_SIGNAL}; driver A obey") == (10, [])


def test_an_earlier_signal_waits_until_the_drivers_signal_can_show_closed_in_time():
    text = PODLESI.replace("driver_signal = true", "driver_signal = true\nclosing_time = 60")
    plan = described(text.replace("approach = 535", "approach = 1400")).plan
    (ahead,) = next(route for route in plan.routes if route.name == "L–1K").roads
    # A minute at 60 km/h is 1000 m. The soonest train had braked to 30 km/h: it is 34.7 m short of where
    # it would stop, and loses as much in speeding up. The driver's signal is 370 m beyond L.
    assert ahead.reach == pytest.approx(1000 - 2 * 34.7 - 370, abs=1)


def test_a_signal_is_read_only_from_the_front_and_counts_for_one_passage():
    station = powered(SOUND)
    # It is so long that it is still on the road as its head passes the other direction's signal.
    run(
        station, "fault P3.fault.driver_signal; tap L.train; tap 1K.end; train A from TU1 length=450 axles=24"
    )
    run(station, "wait 6min")
    field = field_of(station)
    assert [(each.kind, each.train, each.place) for each in field.outcomes] == [
        ("driver_signal_failed", "A", "P3")
    ]
    assert (station["field.moving"], field.trains["A"].driver.is_cautious_at("P3")) == ("none", False)


def test_a_shunt_is_cautious_at_an_open_road_and_reports_nothing():
    steps = "push P3.stop; train A at Se1 kind=shunter; tap Se1.shunt; tap 1K.end"
    assert passage(steps) == (10, [])


def test_a_train_put_before_a_clear_signal_waits_for_the_closing_time():
    slow = described(PODLESI.replace("driver_signal = true", "driver_signal = true\nclosing_time = 90"))
    steps = "tap S.train; tap 1K.end; wait 5s; train A at S kind=railcar"
    assert passage(steps, slow) == (60, [])


@pytest.mark.parametrize(("line", "signal", "head"), [("TU1", "L", 2020 + 25 + 28), ("TU2", "S", 2420 - 25)])
def test_a_train_dwells_at_the_platform_and_waits_there_for_its_signal(line, signal, head):
    station = powered(SOUND)
    run(station, f"tap {signal}.train; tap 1K.end; train A from {line} kind=railcar dwell=30s; wait 10min")
    assert field_of(station).trains["A"].head == pytest.approx(head, abs=0.1)
    assert [station[f"P3.1.{name}"] for name in "abc"] == ["clear", "clear", "occupied"]


@pytest.mark.parametrize(("speed", "metres"), [(60, 400), (61, 700), (100, 700), (120, 1000), (121, 1550)])
def test_the_signals_stand_where_d1_asks_or_as_far_as_the_track_allows(speed, metres):
    text = PODLESI.replace("speed = 60", f"speed = {speed}").replace("length = 1080", "length = 4000", 1)
    roads = [road for road in described(text).plan.roads if road.crossing == "P3"]
    assert [(each.metres, each.offset) for each in roads[0].driver_signals] == [
        (metres, 2000 - metres), (metres, 2000 + metres),
    ]  # fmt: skip
    # On track 2, Se1 stands 80 m beyond the west end, and Se4 180 m beyond the east end.
    assert [round(each.metres) for each in roads[1].driver_signals] == [min(metres, 620), min(metres, 720)]
