"""Stations in simulated time, driven in the scenario language."""

import re
import tomllib

from panel.scenario.script import parse_scenario, play
from panel.station.builder import build_station
from panel.station.file import StationFile
from panel.station.loading import BUNDLED, load_station


def described(toml):
    """A station file from its text, without the two opening keys."""
    return StationFile.model_validate({"format": 1, "name": "Test"} | tomllib.loads(toml))


def unworked_text(name):
    """A bundled station's file with no line worked, for tests of other things."""
    text = (BUNDLED / f"{name}.toml").read_text(encoding="utf-8")
    return re.sub(r", working = [^}]*\}", " }", text)


def powered(source):
    """From a bundled name, a path or a `StationFile`."""
    station = build_station(source if isinstance(source, StationFile) else load_station(source))
    station.power_up()
    return station


def run(station, steps):
    """Plays steps, parted by new lines or semicolons, and returns their records."""
    records = []
    play(parse_scenario(steps.replace(";", "\n"), station), station, observe=records.extend)
    return records


def messages(records):
    return [record.value for record in records if record.is_message]
