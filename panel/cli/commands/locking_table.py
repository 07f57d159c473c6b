from pathlib import Path

import click

from panel.cli.terminal import echo
from state_machines.texts import say


@click.command("locking-table", help=say("Print the locking table of a station with a layout."))
@click.argument("station")
@click.option(
    "--format", "form", type=click.Choice(["text", "csv", "html"], case_sensitive=False), default="text",
    show_default=True, help=say("CSV opens in Czech Excel; HTML prints on A4."),
)  # fmt: skip
@click.option(
    "--against",
    type=click.Path(path_type=Path, readable=False),
    metavar="FILE.csv",
    help=say("Compare the routes and their points with the station's own table, and list the differences."),
)
def command(station: str, form: str, against: Path | None) -> None:
    from panel.station.loading import load_station
    from panel.station.locking_table import as_html, as_text, locking_table, notes_on
    from wiring.errors import BadInputError
    from wiring.spreadsheet import csv_bytes

    if against and form != "text":
        raise BadInputError(
            f"--format {form}", say("A comparison is always plain text."), say("Leave out --format.")
        )
    station_file = load_station(station)
    if not station_file.plan:
        raise BadInputError(
            station,
            say("This station has no layout, so it has no routes."),
            say("Add a [layout] table, or try lhota."),
        )
    if against:
        from panel.station.own_table.comparison import compare
        from panel.station.own_table.report import report

        comparison = compare(station_file.plan, against)
        echo(report(station_file.plan, comparison))
        raise click.exceptions.Exit(0 if comparison.is_equal else 1)
    rows, notes = locking_table(station_file.plan), notes_on(station_file, station_file.plan)
    if form == "text":
        click.echo(as_text(station_file.name, rows, notes), nl=False)
    else:
        # Bytes, because both formats say that they are UTF-8, whatever the terminal is.
        document = csv_bytes(rows) if form == "csv" else as_html(station_file.name, rows, notes).encode()
        click.echo(document, nl=False)
