"""A linked panel puts its trains back after a kill, wherever they were."""

import pytest

from panel.office.line.unit import lines_of
from panel.station.builder import build_station
from panel.station.loading import BUNDLED
from panel.trains.commands import EnterTrain
from panel.trains.options import TrainOptions
from panel.trains.unit import field_of
from tests.support.stations import described, run

LHOTA_TEXT = (BUNDLED / "lhota.toml").read_text(encoding="utf-8")
LHOTA = described(LHOTA_TEXT)
YARD = described((BUNDLED / "brezina.toml").read_text(encoding="utf-8"))
THROUGH = "tap L.train; tap 2K.end; tap L2.train; tap TU2.end; train V from TU1 length=40 axles=4"


def started(station_file, before=None, linked=("TU2",)):
    """As after a kill of the station `before`. The records of power-up are in `first_words`."""
    station = build_station(station_file, linked=linked)
    records = station.power_up(*((before.now, before.memory) if before else ()))
    station.first_words = [record.english for record in records if record.is_message]
    return station


def occupancy(station):
    return {name: value for name, value in station.snapshot().items() if name.endswith(".reading")}


def at_rest(station):
    return {
        name: value for name, value in station.snapshot().items() if value != station.catalogue[name].rest
    }


def handed_over(station):
    return [mail.train.name for mail in lines_of(station).links["TU2"].bag.mail if mail.train]


def moments_of(station, seconds):
    """Yields after each change of a section or a wheel sensor."""
    end = station.now + seconds * 1000
    while (wake := station.next_wake()) is not None and wake < end:
        if any(
            station.catalogue[each.element].derived for each in station.advance(wake) if not each.is_message
        ):
            yield


def test_a_train_killed_at_any_moment_runs_on_and_leaves_the_station_as_it_would_have():
    station, ends = started(LHOTA), []
    run(station, THROUGH)
    for number, _ in enumerate(moments_of(station, 600)):
        if number % 7 == 0:
            again = started(LHOTA, station)
            assert (occupancy(again), again["field.trains"]) == (occupancy(station), station["field.trains"])
            for signal, end in (("L", "2K"), ("L2", "TU2")):
                if again[f"routes.train.{signal}.{end}"] == "locked":
                    run(again, f"tap {signal}.train")
            run(again, "wait 15min")
            ends.append((handed_over(again), at_rest(again)))
    run(station, "wait 15min")
    assert len(ends) > 10
    assert (station["field.outcome"], station["vnpn.alarm"]) == ("none", "off")
    assert ends == [(["V"], at_rest(station))] * len(ends)


def test_a_train_close_to_a_signal_that_the_restart_drops_does_not_overrun_it():
    station = started(LHOTA)
    run(station, THROUGH)
    while field_of(station).trains["V"].head < 1850:
        run(station, "wait 5s")
    again = started(LHOTA, station)
    run(again, "wait 5min")
    assert (again["field.trains"], again["field.outcome"]) == ("V:TU1", "none")
    assert "These trains are back where they were, and start from a stand: V." in again.first_words


def test_orders_plans_waiting_trains_and_the_timetable_are_kept():
    station = started(LHOTA)
    run(station, "train A at L1 tail=missing departs=9min to=TU2; driver A stop; driver A caution P2")
    run(station, "line TU1 hold; train B from TU2 track=2K; timetable start; wait 1min")
    again = started(LHOTA, station)
    old, new = (field_of(each).trains["A"] for each in (station, again))
    assert (new.driver, new.request, new.added_at) == (old.driver, old.request, old.added_at)
    assert (new.driver.cautions, field_of(again).waiting["B"].request.track) == ({"P2"}, "2K")
    run(again, "wait 2min")
    assert again["field.waiting"] == "B,Os7841,Os7842"


@pytest.mark.parametrize("seconds", [5, 45, 120, 260])
def test_a_crew_goes_on_with_its_work(seconds):
    station = started(YARD)
    run(station, "train M at L3 kind=freight length=120 axles=8 shunts=5K dwell=1min; wait 1s; tap EZ1.offer")
    run(station, f"wait {seconds}s")
    again = started(YARD, station)
    for each in (station, again):
        run(each, "wait 15min")
    assert at_rest(again) == at_rest(station)
    assert (again["field.trains"], again["EZ1.key_out"], again["field.outcome"]) == ("M:3K", "off", "none")


def test_without_the_link_the_trains_are_lost_for_good():
    station = started(LHOTA)
    run(station, "train A at L1")
    unlinked = started(LHOTA, station, linked=())
    assert "Trains were lost when the program stopped: A." in unlinked.first_words
    assert started(LHOTA, unlinked)["field.trains"] == "none"


def test_only_a_train_whose_track_has_changed_is_lost():
    station = started(LHOTA)
    run(station, "train A at L1; train B at L2")
    again = started(described(LHOTA_TEXT.replace("length = 700", "length = 650")), station)
    assert (again["field.trains"], again["1K"]) == ("B:2K", "clear")
    assert "Trains were lost when the program stopped: A." in again.first_words


def test_stored_trains_that_cannot_be_read_are_said_to_be_lost():
    station = started(LHOTA)
    run(station, "train A at L1")
    station.memory["field.stored.whole"] = '{"trains": [1'
    assert "Trains were lost when the program stopped: A." in started(LHOTA, station).first_words


@pytest.mark.parametrize("working", ["none", "telephone"])
def test_trains_that_queued_during_a_lost_link_enter_one_by_one(working):
    station_file = described(LHOTA_TEXT.replace('line = "Horky"', f'line = "Horky", working = "{working}"'))
    station = started(station_file)
    for name in "AB":
        station.apply(EnterTrain(name, "TU2", TrainOptions(), 10), 0)
    again = started(station_file, station)
    assert (again["field.trains"], again["field.waiting"]) == ("A:TU2", "B")
    assert "Trains were lost when the program stopped: A,B." in started(station_file, again, ()).first_words
    run(again, "tap S.train; tap 1K.end; wait 10min")
    assert (again["field.trains"], again["field.outcome"]) == ("A:1K,B:TU2", "none")
