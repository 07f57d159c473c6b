import click

from panel.exercises.check import check_if_exercise
from panel.station.builder import build_station
from panel.station.loading import load_station
from panel.station.summary import summarise


@click.command("check")
@click.argument("station")
@click.option("--wiring", metavar="FILE", help="Check this wiring file too.")
def command(station: str, wiring: str | None) -> None:
    """Validate a station and its wiring, or an exercise. Needs no hardware."""
    if not wiring and (verdict := check_if_exercise(station)):
        click.echo("\n  ".join(verdict))
        return
    station_file = load_station(station)
    catalogue = build_station(station_file).catalogue
    summary = summarise(station_file)
    lines = [*summary.lines, *(f"warning: {warning}" for warning in summary.warnings)]
    if wiring:
        from panel.live.pins.wiring_option import load_checked_wiring

        lines.append(load_checked_wiring(wiring, catalogue).summary)
    click.echo("\n  ".join([f"{station_file.name}: valid, {len(catalogue)} elements", *lines]))
