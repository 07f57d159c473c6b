import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

import click

from panel.cli.terminal import chosen_language, echo
from panel.scenario.script import (
    ExpectationError,
    Scenario,
    format_seconds,
    parse_scenario,
    play,
    read_scenario_text,
)
from panel.station.builder import build_station
from panel.station.file import StationFile
from panel.station.loading import load_station
from state_machines.events import Record
from state_machines.station import Station
from state_machines.texts import joined, say


@click.command("simulate", help=say("Play scenarios in simulated time, each from a fresh state."))
@click.argument("station")
@click.argument("scenarios", nargs=-1, required=True, type=click.Path(path_type=Path, readable=False))
@click.option("--trace", is_flag=True, help=say("Print every change and message, with its time."))
def command(station: str, scenarios: tuple[Path, ...], trace: bool) -> None:
    station_file = load_station(station)
    failures = 0
    for scenario, build in [_read(path, station_file) for path in scenarios]:
        fresh = build()
        fresh.power_up()
        try:
            play(scenario, fresh, observe=_print_records if trace else lambda records: None)
        except ExpectationError as failure:
            failures += 1
            echo(joined(["FAILED", failure.text]), err=True)
        else:
            print(f"ok {scenario.source}")
    if failures:
        raise click.exceptions.Exit(1)


def _read(path: Path, station_file: StationFile) -> tuple[Scenario, Callable[[], Station]]:
    text = read_scenario_text(path)
    build = _builder_for(station_file, text, path)
    return parse_scenario(text, build(), str(path)), build


def _builder_for(station_file: StationFile, scenario: str, path: Path) -> Callable[[], Station]:
    """An exported attempt names its exercise, and is played with that exercise's events."""
    if not re.search(r"^[ \t]*exercise\s", scenario, re.MULTILINE | re.IGNORECASE):
        return partial(build_station, station_file)
    from panel.exercises.replay import attempt_builder

    return attempt_builder(station_file, scenario, path)


def _print_records(records: list[Record]) -> None:
    is_czech = chosen_language() == "cs"
    for record in records:
        value = record.value if is_czech else record.english or record.value
        print(f"{format_seconds(record.at):>10}  {record.element}  {value}")
