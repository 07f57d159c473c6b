"""A live panel whose lines are linked, for as long as it runs."""

import secrets
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from pathlib import Path

from panel.live.link.line_link import LineLink
from panel.live.link.mqtt import Connection
from panel.live.link.options import LinkOptions
from panel.live.panel import LivePanel, Pins, live_panel
from panel.office.line.link_end import PANEL_KEY, Deliver
from state_machines.station import Station


@contextmanager
def linked_panel(
    station: Station,
    data: Path,
    open_pins: Callable[[], AbstractContextManager[Pins]] | None,
    options: LinkOptions,
) -> Iterator[LivePanel]:
    """As `live_panel`, for a station that was built with these lines linked."""
    # The core has no chance, so it cannot make up the name that its data folder has among panels.
    first_memory = {PANEL_KEY: secrets.token_hex(8)}
    with ExitStack() as connections, live_panel(station, data, open_pins, first_memory) as panel:
        runtime = panel.runtime
        runtime.reserve_for_the_link(Deliver)
        panel.writer.after_saving = lambda: runtime.post(lambda: None)
        # Each has its own connection, because a connection has only one last will.
        for line, name in options.names.items():
            link = LineLink(runtime, panel.writer, options.broker, line, name)
            connection = Connection(options.broker, link.topics, link.own_topic, link, runtime.fail)
            connection.start()
            connections.callback(connection.close)  # last, so that no lamp waits for the network
        yield panel
