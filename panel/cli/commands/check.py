import atexit
import gc

import click

from panel.cli.terminal import echo
from panel.exercises.check import check_if_exercise
from panel.station.builder import build_station
from panel.station.loading import load_station
from panel.station.summary import summarise
from state_machines.texts import joined, say, say_counted


@click.command("check", help=say("Validate a station and its wiring, or an exercise. Needs no hardware."))
@click.argument("station")
@click.option("--wiring", metavar="FILE", help=say("Check this wiring file too."))
def command(station: str, wiring: str | None) -> None:
    if not wiring and (verdict := check_if_exercise(station)):
        echo(joined(verdict, "\n  "))
        return
    atexit.register(gc.freeze)  # taking a large station apart at the exit would add a tenth to the time
    station_file = load_station(station, must_be_safe=True)
    catalogue = build_station(station_file).catalogue
    summary = summarise(station_file)
    lines: list[str] = [
        *summary.lines,
        *(say("warning: {text}", text=warning) for warning in summary.warnings),
    ]
    if wiring:
        from panel.live.pins.wiring_option import load_checked_wiring

        lines.append(load_checked_wiring(wiring, catalogue).summary)
    heading = say_counted(
        "{name}: valid, {count} element",
        "{name}: valid, {count} elements",
        len(catalogue),
        name=station_file.name,
    )
    echo(joined([heading, *lines], "\n  "))
