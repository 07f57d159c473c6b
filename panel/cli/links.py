"""The options that link a panel to its neighbours, as `run` and `service` share them."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from panel.station.file import StationFile
from state_machines.texts import say

if TYPE_CHECKING:
    from panel.live.link.options import LinkOptions

Command = TypeVar("Command", bound=Callable[..., Any])
_OPTIONS = (
    click.option(
        "--broker", metavar="URL", help=say("Where linked panels meet: mqtt://HOST[:PORT], or mqtts://.")
    ),
    click.option(
        "--link",
        "links",
        metavar="LINE=NAME",
        multiple=True,
        help=say("Join this line to the panel that gives the same name. It may be repeated."),
    ),
    click.option(
        "--broker-ca",
        "authority",
        metavar="FILE",
        type=click.Path(path_type=Path),
        help=say("For mqtts://, the certificate of a school's own authority."),
    ),
)


def link_flags(command: Command) -> Command:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def checked_links(
    station_file: StationFile, broker: str | None, authority: Path | None, links: Sequence[str]
) -> "LinkOptions | None":
    if broker is None and authority is None and not links:
        return None
    from panel.live.link.options import link_options

    return link_options(broker, authority, links, station_file.plan.layout.lines if station_file.plan else ())
