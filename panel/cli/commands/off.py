import click

from panel.station.builder import build_station
from panel.station.loading import DEFAULT_STATION, load_station


@click.command("off")
@click.argument("station", required=False)
@click.option("--wiring", metavar="FILE", required=True, help="The wiring file that the panel ran with.")
def command(station: str | None, wiring: str) -> None:
    """Switch every wired output off.

    A pin keeps its level when its program is killed, so run this after any crash. The service does.
    """
    from panel.live.pins.devices import unavailable
    from panel.live.pins.tester import open_tester
    from panel.live.pins.wiring_option import bundled_wirings, load_checked_wiring

    station = station or (wiring if wiring in bundled_wirings() else DEFAULT_STATION)
    checked = load_checked_wiring(wiring, build_station(load_station(station)).catalogue)
    with open_tester(checked) as tester:
        lost = tester.lost()
    if lost:
        raise unavailable(checked, *next(iter(lost.items())))
    click.echo("Every wired output is off.")
