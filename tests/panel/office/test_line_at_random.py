"""Whatever is said or pressed on a worked line, in whatever order, the office goes on and can be replayed."""

from pathlib import Path
from random import Random

import pytest

from panel.exercises.attempt import Attempt
from panel.i18n.text import in_both
from panel.office.line.register import Register
from panel.office.line.steps import FORMS
from panel.office.line.unit import lines_of
from panel.scenario.steps import StepReader, as_step
from panel.station.builder import build_station
from state_machines.elements import Kind
from state_machines.unit import StepError
from tests.support.attempts import small

STATIONS = Path(__file__).parents[2] / "scenarios" / "line"
SEEDS = range(2)


def steps_at_random(station, chance):
    elements = [
        each for each in station.catalogue.values() if each.role.startswith("line.") and each.is_input
    ]
    while True:
        line, train = chance.choice("WE"), chance.choice("123")
        words = {"LINE": line, "TRAIN": train, "OFFERED": "3", "TIME": f"6:{chance.randrange(60):02}"}
        spoken = [words.get(each, each.strip("[]")) for each in chance.choice(FORMS).words]
        element = chance.choice(elements)
        value = (
            element.rest
            if element.kind is Kind.FAULT and chance.random() < 0.7
            else chance.choice(element.values)
        )
        keys = chance.choice(["", "", "tail=missing", "announced=no", "late=1min"])
        yield from chance.choice([
            [" ".join(spoken)], [" ".join(spoken)], [f"accept {line} {train}", f"confirm {line} {train}"],
            [" ".join(["neighbour", line, *(each for each in spoken if each != line)])],
            [f"together {element.id}={value}"], [f"together {element.id}={value}"],
            [f"train {train} from {line} kind=railcar {keys}"],
            [f"train {train} at {chance.choice(['S1', 'L2'])}"],
            ["tap L.train", "tap 1K.end"], ["tap S.train", "tap 2K.end"], ["tap S1.train", "tap W.end"],
            ["tap L2.train", "tap E.end"], [f"driver {train} {chance.choice(['pass', 'reverse', 'resume'])}"],
            [chance.choice([f"remove {train}", "restart", f"occupy {line}", f"clear {line}"])],
            [f"neighbour {line} {chance.choice(['manual', 'auto', 'auto', f'send {train}'])}"],
            [f"maintainer {line}"],
        ])  # fmt: skip


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("working", ["telephone", "rpb", "ah83", "ah88"])
def test_any_steps_are_taken_judged_recorded_and_stored(working, seed):
    exercise = small(
        "230min remove all", station=str(STATIONS / working / "station.toml"), keys='limit = "4h"'
    )
    attempt, chance = Attempt(exercise), Random(seed)
    station, reader = attempt.station, StepReader(attempt.station)
    station.power_up()
    for _, step in zip(range(150), steps_at_random(station, chance), strict=False):
        try:
            events = reader.parse(step).events
        except StepError:
            continue
        for event in events:
            assert reader.parse(as_step(event, station.catalogue)).events == (event,)
            station.apply(event, station.now + chance.choice([0, 0, 2000, 6000, 40_000]))
    assert len(attempt.office.switchboard.calls) > 20
    assert not any(
        "{" in each for call in attempt.office.switchboard.calls for each in in_both(call.text).values()
    )
    assert attempt.result()["findings"]
    kept = lines_of(station).register.entries
    assert list(map(vars, Register(station.memory).entries)) == list(map(vars, kept))
    build_station(exercise.station_file).power_up(station.now, station.memory)
