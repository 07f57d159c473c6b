from itertools import count
from pathlib import Path

import click

from panel.cli.output import write_text
from panel.cli.terminal import chosen_translator, echo
from panel.station.loading import load_station
from panel.verify.job import Result
from panel.verify.units.plan import ABSTRACTIONS, unit_checks, unit_jobs
from state_machines.texts import Text, joined, say, say_counted
from wiring.errors import BadInputError


@click.command(
    "verify", help=say("Explore the states of the VNPN and crossings, and check the rules in each.")
)
@click.argument("station")
@click.option("--output", type=click.Path(path_type=Path), help=say("Where to write a violation's scenario."))
@click.option("--force", is_flag=True, help=say("Replace that file if it exists."))
def command(station: str, output: Path | None, force: bool) -> None:
    station_file = load_station(station)
    jobs = unit_jobs(station_file.vnpn, station_file.crossing, station_file.rules)
    if not jobs:
        raise BadInputError(
            station, say("It has no VNPN and no crossing to verify."), say("Name a station that has one.")
        )
    echo(say("Verifying {name}", name=station_file.name))
    states = moves = 0
    for number, job in enumerate(jobs, 1):
        title = joined([f"[{number}/{len(jobs)}]", job.title])
        result = job.run()
        echo(say_counted("{title}: {count} state", "{title}: {count} states", result.states, title=title))
        if result.breach:
            _report(result, result.breach.check.text, output, force)
            raise click.exceptions.Exit(1)
        states, moves = states + result.states, moves + result.moves
    rules = [check.text for check in unit_checks(station_file.vnpn, station_file.crossing)]
    echo("")
    echo(joined([say("Holds:"), *rules], "\n  "))
    echo("")
    echo(joined([say("Abstracted:"), *ABSTRACTIONS], "\n  "))
    echo("")
    echo(say("No violation in {states} states and {moves} moves.", states=states, moves=moves))


def _report(result: Result, rule: str, output: Path | None, force: bool) -> None:
    if not result.steps:
        echo(
            say(
                "NOT PROVED: {rule}. It fails with timers in some order, but no real timing was found.",
                rule=rule,
            )
        )
        return
    names = (Path(f"violation-{number}.scenario") for number in count(1))
    path = output or next(name for name in names if not name.exists())
    scenario = chosen_translator()(_scenario_of(result))
    echo(joined([say("VIOLATED: {rule}.", rule=rule), scenario], "\n\n"))
    write_text(scenario, path, force)
    echo(say("Written to {path}", path=path))


def _scenario_of(result: Result) -> Text:
    assert result.breach
    comment = joined(["#", say("Broken rule: {rule}.", rule=result.breach.check.text)])
    return joined([comment, *result.steps, result.breach.expectation or "show", ""], "\n")
