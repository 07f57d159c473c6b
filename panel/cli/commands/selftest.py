from contextlib import suppress

import click

from panel.station.builder import build_station
from panel.station.loading import load_station


def _abort() -> None:
    raise click.Abort


@click.command("selftest")
@click.argument("station")
@click.option("--wiring", "wiring_file", metavar="FILE", required=True, help="The wiring to try.")
@click.option("--radio", is_flag=True, help="Also close the radio contact. A real radio would stop trains.")
@click.option("--siren", is_flag=True, help="Also sound the outdoor sirens.")
@click.option("--field", is_flag=True, help="Also ask for each field contact.")
@click.option(
    "--timeout",
    type=click.IntRange(1, 3600),
    default=20,
    show_default=True,
    metavar="SECONDS",
    help="How long to wait for a button.",
)
@click.pass_context
def command(
    context: click.Context,
    station: str,
    wiring_file: str,
    radio: bool,
    siren: bool,
    field: bool,
    timeout: int,
) -> None:
    """Walk through each lamp, sound and button, and report swapped, stuck and dead wires."""
    from panel.commissioning.selftest.prompts import AtTheKeyboard
    from panel.commissioning.selftest.results import has_passed, report
    from panel.commissioning.selftest.running_panel import refuse_if_driven
    from panel.commissioning.selftest.walk import Scope, Walk
    from panel.live.panel import stopping_on_signals
    from panel.live.pins.tester import open_tester
    from panel.live.pins.wiring_option import find_wiring, load_checked_wiring

    wiring = load_checked_wiring(wiring_file, build_station(load_station(station)).catalogue)
    refuse_if_driven(find_wiring(wiring_file))
    if wiring.backend == "mock":
        click.echo("warning: The back end is mock, so no pin of the header will move.", err=True)
    walk = None
    try:
        # Only the walk may be cut short: a second Ctrl-C must not interrupt the switching off.
        with stopping_on_signals(lambda: None), open_tester(wiring) as tester:
            walk = Walk(wiring, tester, AtTheKeyboard(), Scope(radio, siren, field, timeout))
            click.echo(f"Trying {wiring.summary}. Ctrl-C ends the walk and reports.\n")
            with suppress(click.Abort), stopping_on_signals(_abort):
                walk.run()
    finally:
        if walk:
            click.echo("\n".join(["", *report(walk.results)]))
    context.exit(0 if has_passed(walk.results) else 1)
