from collections.abc import Sequence
from contextlib import closing
from itertools import count
from pathlib import Path

import click

from panel.cli.output import write_text
from panel.cli.terminal import chosen_translator, echo
from panel.station.loading import load_station
from panel.verify import report
from panel.verify.job import Result
from panel.verify.plan import PARTS, STEPS, Part, parts_of
from panel.verify.watchers.invariants import Breach
from panel.verify.workers import results_of, usable_cores
from state_machines.texts import joined, say
from wiring.errors import BadInputError


@click.command(
    "verify", help=say("Check the safety invariants of the VNPN, the crossings and the interlocking.")
)
@click.argument("station")
@click.option("--output", type=click.Path(path_type=Path), help=say("Where to write a violation's scenario."))
@click.option("--force", is_flag=True, help=say("Replace that file if it exists."))
@click.option("--part", "chosen", type=click.Choice(PARTS), multiple=True, help=say("Run only this part."))
@click.option(
    "--seed",
    type=int,
    default=0,
    help=say("The seed of the random operation, and of the choice of routes at a large station."),
)
@click.option(
    "--whole",
    "is_whole",
    is_flag=True,
    help=say("Search every route and pair to the end, however large the station."),
)
@click.option(
    "--steps",
    type=click.IntRange(1, 10**8),
    default=STEPS,
    show_default=True,
    help=say("How many random steps to play."),
)
@click.option("--jobs", type=click.IntRange(1, 256), help=say("How many cores to use. The default is all."))
def command(
    station: str,
    output: Path | None,
    force: bool,
    chosen: Sequence[str],
    seed: int,
    is_whole: bool,
    steps: int,
    jobs: int | None,
) -> None:
    if output and not output.parent.is_dir():
        raise BadInputError(str(output), say("Its folder does not exist."), say("Make it, or name another."))
    station_file = load_station(station, must_be_safe=True)
    parts = parts_of(station_file, chosen or PARTS, seed, steps, is_whole)
    if not parts:
        remedy = say("Leave out --part.") if parts_of(station_file) else say("Name a station that has one.")
        cause = (
            say("It has nothing for that part to verify.")
            if chosen
            else say("It has no VNPN, no crossing and no route to verify.")
        )
        raise BadInputError(station, cause, remedy)
    echo(say("Verifying {name}", name=station_file.name))
    done: list[tuple[Part, list[Result]]] = [(part, []) for part in parts]
    work = [(part, results, job) for part, results in done for job in part.jobs]
    results = results_of([job for *_, job in work], jobs or usable_cores())
    with closing(results):
        for number, ((part, of_part, job), result) in enumerate(zip(work, results, strict=True), 1):
            of_part.append(result)
            echo(
                joined([joined([f"[{number}/{len(work)}]", job.title]), report.size_of(part, [result])], ": ")
            )
            if result.breach:
                break
    if result.breach:
        _report(result.breach, result.steps, output, force)
        raise click.exceptions.Exit(1)
    echo(joined(["", report.summary(done)], "\n"))


def _report(breach: Breach, steps: Sequence[str], output: Path | None, force: bool) -> None:
    rule = breach.check.text
    if not steps:
        echo(
            say(
                "NOT PROVED: {rule}. It fails with timers in some order, but no real timing was found.",
                rule=rule,
            )
        )
        return
    names = (Path(f"violation-{number}.scenario") for number in count(1))
    path = output or next(name for name in names if not name.exists())
    scenario = chosen_translator()(report.scenario_of(breach, steps))
    echo(joined([say("VIOLATED: {rule}.", rule=rule), scenario], "\n\n"))
    write_text(scenario, path, force)
    echo(say("Written to {path}", path=path))
