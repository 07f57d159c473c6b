import click

from panel.cli.terminal import chosen_translator, language_option
from panel.station.builder import build_station
from panel.station.loading import load_station
from state_machines.texts import say
from wiring.errors import BadInputError, UnavailableError


@click.command(
    "doctor",
    help=say("Look at this computer's board, back end, permissions, I2C and PWM, and say how to mend each."),
)
@click.argument("station", required=False)
@click.option("--wiring", "wiring_file", metavar="FILE", help=say("Check for all that this wiring needs."))
@language_option
@click.pass_context
def command(context: click.Context, station: str | None, wiring_file: str | None) -> None:
    from panel.commissioning.doctor.computer import Computer
    from panel.commissioning.doctor.examination import examine
    from panel.commissioning.doctor.findings import Grade, report
    from panel.live.pins.wiring_option import load_checked_wiring

    if wiring_file and not station:
        raise BadInputError(
            "--wiring", say("A wiring belongs to a station."), say("Name it, as you do for run.")
        )
    wiring = None
    if station:
        catalogue = build_station(load_station(station)).catalogue
        wiring = load_checked_wiring(wiring_file, catalogue) if wiring_file else None
    findings = examine(Computer(), wiring)
    click.echo("\n".join(report(findings, chosen_translator())))
    if any(finding.grade is Grade.PROBLEM for finding in findings):
        context.exit(UnavailableError.exit_status)
