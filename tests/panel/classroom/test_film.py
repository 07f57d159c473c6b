"""A film shows at each moment what the station itself showed."""

import json

import pytest

from panel.classroom.reviews.film import Playback
from panel.classroom.reviews.filming import film_of
from panel.exercises.play import grade, solve
from panel.exercises.reading.library import load_exercise
from panel.exercises.replay import Replay
from panel.office.view import office_view
from panel.trains.view import field_view

NEAR = 0.3  # of a tile of the track diagram


def filmed(attempt):
    film = film_of(Replay(attempt.exercise, attempt.recording()), ["cs"])
    return Playback(json.loads(json.dumps(film)), "cs", 200), Replay(attempt.exercise, attempt.recording())


def places(trains):
    return [each for train in trains for each in train["head"] or ()]


@pytest.mark.parametrize("exercise", ["overrun", "red-lamp", "long-shunting"])
def test_lamps_office_and_trains_forwards_and_back(exercise):
    playback, replay = filmed(solve(load_exercise(exercise)))
    around_steps = [at + offset for at, _ in replay.recording["steps"] for offset in (-1, 0)]
    values, office = {}, {}
    for moment in [*sorted({*range(0, replay.duration, 1777), *around_steps, replay.duration}), 20_000]:
        state, station = playback.state_at(moment), replay.seek(moment)
        values |= state["values"]
        office |= state["office"]
        assert values == station.snapshot()
        view = office_view(station, "cs")
        assert office["view"] | {"clock": office["clock"]} == view | {"clock": view["clock"][:5]}
        if not (field := field_view(station)):
            assert state["field"] is None
            continue
        shown = state["field"]["trains"]
        assert [(each["name"], each["state"]) for each in shown] == [
            (each["name"], each["state"]) for each in field["trains"]
        ]
        assert places(shown) == pytest.approx(places(field["trains"]), abs=NEAR)
        assert len(state["field"]["outcomes"]) == len(field["outcomes"][-3:])


def test_a_train_moves_between_two_frames():
    playback, _ = filmed(solve(load_exercise("overrun")))
    heads = [tuple(places(playback.state_at(at)["field"]["trains"])) for at in range(50_000, 51_000, 100)]
    assert len(set(heads)) == len(heads)


def test_a_book_longer_than_the_office_shows():
    notes = "".join(f'log note "note {number}"\nwait 1s\n' for number in range(60))
    playback, replay = filmed(grade(load_exercise("defect"), f"{notes}finish"))
    shown = playback.state_at(replay.duration)["office"]["view"]["log"]
    assert shown == office_view(replay.seek(replay.duration), "cs")["log"]
    assert shown[0]["number"] > 1
