import pytest

from panel.station.builder import build_station
from panel.station.loading import BUNDLED, load_station
from tests.support.stations import described, messages, powered, run

# Three tracks behind two points that share one section.
LADDER = """
[layout]
section = [
  { id = "T", length = 1000, track = "0,0 2,0", line = "A" },
  { id = "V", length = 150, track = ["2,0 8,0", "3,0 5,2 8,2", "6,2 8,4"] },
  { id = "1K", length = 300, track = "8,0 12,0" },
  { id = "2K", length = 300, track = "8,2 12,2" },
  { id = "3K", length = 300, track = "8,4 12,4" },
]
point = [{ id = 1, at = "3,0" }, { id = 2, at = "6,2" }]
signal = [
  { id = "L", type = "entry", from = "T", to = "V" },
  { id = "S1", type = "exit", from = "1K", to = "V" },
  { id = "S2", type = "exit", from = "2K", to = "V" },
  { id = "Se", type = "shunt", from = "3K", to = "V" },
]
"""


def started_again(name, steps):
    """As a new process does: only the stored memory is left."""
    first = powered(name)
    run(first, steps)
    second = build_station(load_station(name))
    second.power_up(first.now, first.memory)
    return second


def test_locks_outlast_the_program_but_a_clear_signal_does_not():
    station = started_again(
        "lhota", "tap L.train; tap 2K.end; wait 4s; turn 1.switch plus; push 4K.possession"
    )
    run(
        station,
        "expect L.green off; expect V1.white on; expect 4K.possession_lamp on; wait 9s; expect 1.minus on",
    )
    run(station, "tap S.train; tap 2K.end; expect routes.train.S.2K idle; tap L.train; expect L.green on")


def test_a_train_lost_with_the_program_leaves_its_locks_but_no_occupancy():
    station = started_again("lhota", "tap L.train; tap 1K.end; train A from TU1; wait 105s")
    run(station, "expect field.trains none; expect LK.white off; expect V1.white on; expect 1K.white on")
    run(station, "tap V1.release; tap 1K.release; wait 3min; expect routes.train.L.1K idle")


def test_a_miscount_and_a_running_emergency_release_outlast_the_program():
    station = started_again(
        "lhota",
        "fault V4.fault.missed_axle; occupy V4; clear V4; tap L.train; tap 1K.end; tap V1.release; wait 2min",
    )
    run(station, "expect V4.red on; wait 179s; expect V1.white flashing; wait 1s; expect V1.white off")
    run(station, "push V4.reset; wait 3s; expect V4.red off")


def test_losing_every_section_at_once_frees_nothing():
    station = powered("lhota")
    sections = ["TU1", "LK", "V1", "1K"]
    run(station, "tap L.train; tap 1K.end")
    for value in ("occupied", "clear"):
        run(station, "together " + " ".join(f"{section}={value}" for section in sections))
    run(station, "expect L.green off; expect LK.white on; expect V1.white on; expect 1K.white on")


def test_a_strip_follows_the_points_through_a_section_that_has_several():
    station = powered(described(LADDER))
    run(station, "occupy V; expect 1.plus_red on; expect 2.plus_red off; clear V")
    run(station, "tap L.train; tap 2K.end; wait 4s; expect 1.minus_white on; expect 2.plus_white on")
    run(station, "expect 1.plus_white off; expect 2.minus_white off")


def test_only_a_dead_end_with_an_exit_signal_takes_trains():
    routes = [route.name for route in described(LADDER).plan.routes if route.signal.id == "L"]
    assert routes == ["L–1K", "L–2K"]


def test_a_point_that_would_have_to_protect_both_ways_leaves_it_to_the_signal_behind():
    route = next(route for route in load_station("odbocka").plan.routes if route.name == "2L–1TV")
    assert (route.flank_points, set(route.flank_signals)) == ((), {"1L", "2S", "BS"})


@pytest.mark.parametrize(
    ("before", "reason"),
    [
        ("occupy V1", "úsek V1 je obsazen"),
        ("tap S.train; tap 1K.end", "úsek 1K je pod závěrem"),
        ("turn 1.switch minus", "výhybku 1 drží řadič"),
        ("push 1K.possession", "úsek 1K je ve výluce"),
    ],
)
def test_the_journal_says_why_a_route_was_refused(before, reason):
    station = powered("lhota")
    run(station, before)
    (message,) = messages(run(station, "tap L.train; tap 1K.end"))
    assert message.startswith(f"Cestu L–1K nelze postavit: {reason}. (pravidlo ")


def test_the_journal_says_why_a_route_over_a_failed_first_section_is_not_cancelled():
    station = powered("lhota")
    run(station, "tap L.train; tap 1K.end; fault LK.fault")
    (message,) = messages(run(station, "pull L.train; wait 1h; expect V1.white on"))
    assert message.startswith("Cestu L–1K nelze zrušit: úsek LK byl obsazen.")


def test_disagreement_is_journalled_once_in_the_letters_words():
    records = run(powered("odbocka"), "fault KO1.fault; wait 1min; restart; wait 1h")
    assert [text for text in messages(records) if "KO1" in text] == ["KO1 - Nesoulad PCN a KO."]


@pytest.mark.parametrize(("detection", "expected"), [("circuit", ["V - Ztráta šuntu."]), ("counter", [])])
def test_loss_of_shunt_is_evaluated_only_where_no_counter_watches(detection, expected):
    station = powered(described(f'{LADDER}detection = "{detection}"'))
    assert messages(run(station, "tap L.train; tap 1K.end; occupy V; clear V")) == expected


@pytest.mark.parametrize(("offset", "alarm"), [(2, "on"), (2.01, "off")])
def test_a_joint_exactly_two_metres_off_still_gets_the_short_time(tmp_path, offset, alarm):
    path = tmp_path / "station.toml"
    path.write_text(
        (BUNDLED / "odbocka.toml").read_text().replace('code = "both" }', f"offset = {offset} }}")
    )
    run(powered(path), f"fault KO1.fault; wait 20s; expect KO1.disagreement {alarm}")
