import gc
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import click

from panel.cli.links import checked_links, link_flags
from panel.cli.terminal import chosen_translator, echo
from panel.cli.unattended import announce, is_under_systemd, keep_token_option, own_token
from panel.live.journal.folder import default_folder
from panel.live.panel import live_panel, log_panel_messages, stopping_on_signals
from panel.live.runtime import Runtime
from panel.office.calendar import real_calendar
from panel.station.builder import build_station
from panel.station.collector import collector_paused
from panel.station.loading import DEFAULT_STATION, load_station
from state_machines.texts import Text, joined, say

DEFAULT_PORT = 8000


@click.command("run", help=say("Run the panel. With no wiring it is the on-screen desk alone."))
@click.argument("station", default=DEFAULT_STATION)
@click.option("--wiring", metavar="FILE", help=say("Drive real pins, as this wiring file says."))
@click.option(
    "--data", type=click.Path(path_type=Path), help=say("Folder for the journal, counters and seals.")
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=DEFAULT_PORT,
    show_default=True,
    help=say("0 takes a free one."),
)
@click.option(
    "--host", default="127.0.0.1", show_default=True, help=say("Beyond loopback the desk needs a token.")
)
@click.option("--no-web", is_flag=True, help=say("Serve no desk to a browser."))
@link_flags
@keep_token_option
def command(
    station: str,
    wiring: str | None,
    data: Path | None,
    port: int,
    host: str,
    no_web: bool,
    keep_token: bool,
    broker: str | None,
    authority: Path | None,
    links: tuple[str, ...],
) -> None:
    with collector_paused():
        station_file = load_station(station)
        linked = checked_links(station_file, broker, authority, links)
        core = build_station(station_file, real_calendar, linked.names if linked else ())
        gc.freeze()  # it lives to the end, and each sweep through a large one would delay the lamps
    # Absolute, because loading lgpio changes the working directory.
    folder = (data or default_folder(station_file.name)).absolute()
    open_pins, patterns = None, None
    if wiring:
        from panel.live.pins.claims import refuse_if_claimed
        from panel.live.pins.link import open_pin_link
        from panel.live.pins.wiring_option import load_checked_wiring

        checked = load_checked_wiring(wiring, core.catalogue)
        refuse_if_claimed(checked)
        open_pins, patterns = partial(open_pin_link, checked), checked.patterns
    stop_requests: list[bool] = []
    runtimes: list[Runtime] = []

    def stop() -> None:
        stop_requests.append(True)
        for runtime in runtimes:
            runtime.stop()

    with stopping_on_signals(stop), ExitStack() as stack:
        if linked:
            from panel.live.link.linking import linked_panel

            panel = stack.enter_context(linked_panel(core, folder, open_pins, linked))
        else:
            panel = stack.enter_context(live_panel(core, folder, open_pins))
        runtimes.append(panel.runtime)
        panel.runtime.subscribe(log_panel_messages)
        ready = _ready_line(core.name, "")
        if not no_web:
            from panel.web.server import serve_desk

            make_token = partial(own_token, "run", keep_token)
            address = stack.enter_context(serve_desk(panel, station_file, host, port, patterns, make_token))
            ready = _ready_line(core.name, address)
            if keep_token or is_under_systemd():
                ready = announce(stack, "run", core.name, host, address) or ready
        if is_under_systemd():
            from panel.commissioning.service.notify import notifying_systemd

            stack.enter_context(notifying_systemd(panel.runtime, chosen_translator()))
        echo(joined([say("Data folder: {folder}", folder=folder), ready], "\n"))
        if not stop_requests:
            panel.runtime.run()


def _ready_line(name: str, address: str) -> Text:
    """Scripts wait for the word `ready`, so every translation keeps it."""
    if address:
        return say("{name} is ready at {address}", name=name, address=address)
    return say("{name} is ready", name=name)
