"""A line of desks in simulated time: its timetable, its letters, its stand-ins and its marks."""

from itertools import combinations, pairwise, product

import pytest

from panel.classroom.line.files import courses_of, plan_line
from panel.classroom.line.post import Post
from panel.classroom.line.relief import is_quiet
from panel.classroom.sources import bundled_station_copy
from panel.classroom.uploads import packed
from panel.exercises.director import EXERCISE, Finish
from panel.exercises.play import grade
from panel.exercises.replay import Replay, as_scenario
from state_machines.timers import MINUTE, SECOND
from tests.support.line_of_desks import (
    CONTENT,
    LOOP,
    diligent,
    idle,
    lateness,
    railway_of,
    result_of,
    run_out,
)


def mistakes(post):
    return [finding["id"] for finding in result_of(post)["findings"]]


def until(railway, condition):
    while not condition():
        assert railway.now < railway.limit
        railway.advance(railway.now + SECOND)


def train_at(post, section):
    return any(train.section == section for train in post.attempt.office.world.trains.values())


def test_no_timetable_has_two_trains_on_one_stretch_or_track():
    courses = courses_of(CONTENT)
    for size, minutes, density in product((2, 3, 8), (15, 60), (1, 2, 3)):
        plan = plan_line(courses, ["telephone"] * (size + 1), minutes, density, seed=size)
        uses = []
        for train in plan.trains:
            uses += [
                ({one.place, other.place}, one.departs, other.arrives) for one, other in pairwise(train.calls)
            ]
            uses += [((it.place, it.track), it.arrives or 0, it.departs or 999) for it in train.calls]
        for (place, start, end), (other, other_start, other_end) in combinations(uses, 2):
            assert place != other or end < other_start or other_end < start
        assert {train.direction for train in plan.trains} == {1, -1}
        assert all(any(train.call_at(place) for train in plan.trains) for place in range(size))


def test_a_junction_on_a_double_line_is_joined_by_both_tracks():
    courses = courses_of(bundled_station_copy("odbocka"))
    assert (courses.is_double, courses.holds_trains) == (True, False)
    assert [sorted(courses.lines_towards(side)) for side in (-1, 1)] == [["1TZ", "2TZ"], ["1TV", "2TV"]]


def test_a_terminus_makes_no_line():
    terminus = LOOP.replace(', line = "Východ", working = "rpb", fittings = ["tail"]', "")
    terminus = "\n".join(line for line in terminus.split("\n") if 'id = "S",' not in line)
    assert courses_of(packed(terminus.encode())) is None


def test_the_timetable_can_be_kept_and_each_attempt_is_graded_again_alone():
    railway = railway_of(["rpb", "ah83", "ah88"], diligent, diligent)
    posts = list(railway.posts)
    run_out(railway)
    assert max(lateness(railway)) == 0
    assert [mistakes(post) for post in posts] == [[], []]
    attempt = posts[1].attempt
    assert len(attempt.result()["duties"]) > 5
    assert len(attempt.station.recorded) < 200
    assert Replay(attempt.exercise, attempt.recording()).result() == attempt.result()
    assert grade(attempt.exercise, as_scenario(attempt.recording())).result() == attempt.result()


@pytest.mark.parametrize("working, stops_at", [("telephone", 0), ("ah88", 270)])
def test_a_neighbour_who_stops_working_fails_alone(working, stops_at):
    railway = railway_of([working] * 3, diligent, diligent)
    good, bad = railway.posts
    railway.advance(stops_at * SECOND)
    bad.has_stopped = True
    railway.advance(12 * MINUTE)
    assert (mistakes(good), result_of(good)["passed"], result_of(bad)["passed"]) == ([], True, False)


def test_handing_in_at_once_earns_nothing_for_trains_that_are_still_to_come():
    post = railway_of(["telephone"] * 4, idle, idle, idle).posts[1]
    post.apply(Finish(EXERCISE))
    assert result_of(post)["score"] == 0


@pytest.mark.parametrize("working", ["telephone", "rpb"])
def test_a_stand_in_takes_over_wherever_the_train_is(working):
    railway = railway_of([working] * 3, diligent, diligent)
    neighbour = railway.posts[1]
    for section in ("V2", "E", "2K"):
        until(railway, lambda: train_at(railway.posts[0], section))  # noqa: B023
        railway.posts[0].apply(Finish(EXERCISE))
        railway.settle()
    run_out(railway)
    assert max(lateness(railway)) <= 3
    assert (mistakes(neighbour), result_of(neighbour)["passed"]) == ([], True)


def test_a_train_sent_with_no_word_wrecks_only_its_senders_mark():
    railway = railway_of(["telephone"] * 3, diligent, diligent)
    good, bad = railway.posts
    railway.advance(4 * MINUTE - 20 * SECOND)
    bad.has_stopped = True
    for step in ("train X at S2 to=W", "tap S2.train", "tap W.end"):
        Post.take(bad, step)
    until(railway, lambda: good.has_wreck or bad.has_wreck)
    assert good.has_wreck
    assert (mistakes(good), result_of(bad)["unsafe"]) == ([], True)
    railway.settle()
    until(railway, lambda: train_at(railway.posts[1], "1K"))
    assert not any(post.has_wreck for post in railway.posts)


def test_a_latecomer_inherits_what_is_agreed():
    railway = railway_of(["telephone"] * 3, diligent, diligent)
    until(railway, lambda: railway.posts[1].station["W.agreed"] == "running" and is_quiet(railway.posts[1]))
    remains = railway.remains(1)
    late = diligent(railway.files, 1, remains.progress(railway.now), railway.now)
    railway.relieve(1, late, remains)
    assert "is on its way from" in late.attempt.briefing("en")["paragraphs"][0]
    assert late.station["W.agreed"] == "running"
    until(railway, lambda: railway.posts[0].station["E.agreed"] == "free")
    assert mistakes(late) == []
