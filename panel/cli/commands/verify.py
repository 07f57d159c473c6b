from functools import partial
from itertools import count
from pathlib import Path

import click

from panel.cli.output import write_text
from panel.cli.terminal import chosen_translator, echo
from panel.station.builder import build_station
from panel.station.loading import load_station
from panel.verify.units.explorer import REST_REACHABLE, Explorer, Result
from panel.verify.units.passes import ABSTRACTIONS
from panel.verify.units.plan import passes_of, scenario_of
from state_machines.texts import joined, say, say_counted
from wiring.errors import BadInputError


@click.command(
    "verify", help=say("Explore the states of the VNPN and crossings, and check the rules in each.")
)
@click.argument("station")
@click.option("--output", type=click.Path(path_type=Path), help=say("Where to write a violation's scenario."))
@click.option("--force", is_flag=True, help=say("Replace that file if it exists."))
def command(station: str, output: Path | None, force: bool) -> None:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress, TextColumn

    station_file = load_station(station)
    passes = list(passes_of(build_station(station_file), station_file.rules))
    if not passes:
        raise BadInputError(
            station, say("It has no VNPN and no crossing to verify."), say("Name a station that has one.")
        )
    echo(say("Verifying {name}", name=station_file.name))
    states = moves = 0
    for number, (subject, plan) in enumerate(passes, 1):
        title = joined([f"[{number}/{len(passes)}] {subject.unit.group.id},", plan.title])
        console = Console(stderr=True)
        columns = (TextColumn("{task.description}", markup=False), MofNCompleteColumn())
        with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as progress:
            task = progress.add_task(chosen_translator()(title), total=None)
            result = Explorer(subject, plan, partial(progress.advance, task)).run()
        echo(say_counted("{title}: {count} state", "{title}: {count} states", result.states, title=title))
        if result.breach:
            _report(result, result.breach.rule, output, force)
            raise click.exceptions.Exit(1)
        states, moves = states + result.states, moves + result.moves
    rules = dict.fromkeys(rule for subject, _ in passes for rule in subject.watcher.rules)
    echo("")
    echo(joined([say("Holds:"), *rules, REST_REACHABLE], "\n  "))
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
    scenario = chosen_translator()(scenario_of(result))
    echo(joined([say("VIOLATED: {rule}.", rule=rule), scenario], "\n\n"))
    write_text(scenario, path, force)
    echo(say("Written to {path}", path=path))
