"""Plays every text scenario against the `station.toml` beside it."""

import re
from functools import cache
from pathlib import Path

import pytest

from panel.scenario.script import parse_scenario, play
from panel.scenario.steps import Expect
from panel.station.loading import load_station
from tests.support.stations import powered

TESTS = Path(__file__).parent
SCENARIOS = sorted(
    path for folder in ("conformance", "scenarios") for path in (TESTS / folder).rglob("*.scenario")
)
read_once = cache(load_station)


def station_of(path):
    """A first line may name it. Otherwise, a folder with no station file is named after a bundled station."""
    if named := re.match(r"# station: (\S+)", path.read_text()):
        return powered(read_once(path.with_name(named[1]) if named[1].endswith(".toml") else named[1]))
    own = path.with_name("station.toml")
    return powered(read_once(own if own.exists() else path.parent.name))


@pytest.mark.parametrize("path", SCENARIOS, ids=lambda path: str(path.relative_to(TESTS)))
def test_scenario(path):
    station = station_of(path)
    scenario = parse_scenario(path.read_text(), station, str(path))
    assert any(isinstance(step, Expect) for _, step in scenario.steps)
    play(scenario, station)
