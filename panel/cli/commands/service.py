import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from panel.classroom import limits
from panel.cli.links import checked_links, link_flags
from panel.cli.output import force_option, output_option, write_text
from panel.cli.terminal import LANGUAGE_FLAG, chosen_language, echo, language_option, warn
from panel.commissioning.service.start_options import COMMANDS, StartOptions
from panel.i18n.language import LANGUAGES
from panel.station.builder import build_station
from panel.station.loading import DEFAULT_STATION, load_station
from state_machines.texts import Text, say


@click.command(
    "service", help=say("Write a systemd unit that starts the panel at boot. It installs nothing.")
)
@click.argument("station", default=DEFAULT_STATION)
@click.option(
    "--command",
    type=click.Choice(COMMANDS),
    default=COMMANDS[0],
    show_default=True,
    help=say("What to start: one desk, or a class."),
)
@click.option("--wiring", "wiring_file", metavar="FILE", help=say("As for run."))
@click.option("--data", type=click.Path(path_type=Path), help=say("As for run or classroom."))
@click.option("--port", type=click.IntRange(1024, 65535), help=say("As for run; lower ports are root's."))
@click.option("--host", help=say("0.0.0.0 lets other computers in."))
@click.option("--no-web", is_flag=True, help=say("As for run."))
@click.option("--panel-data", type=click.Path(path_type=Path), help=say("As for classroom."))
@click.option(
    "--exercise", "exercises", type=click.Path(path_type=Path), multiple=True, help=say("As for classroom.")
)
@click.option("--desks", type=click.IntRange(1, limits.MOST_DESKS), help=say("As for classroom."))
@link_flags
@click.option("--user", metavar="NAME", help=say("The account to run it; by default yours, and never root."))
@output_option
@force_option
@language_option
def command(
    station: str,
    wiring_file: str | None,
    user: str | None,
    output: Path | None,
    force: bool,
    broker: str | None,
    authority: Path | None,
    links: tuple[str, ...],
    **given: Any,
) -> None:
    from panel.commissioning.service import setup, unit
    from panel.live.pins.wiring_option import load_checked_wiring

    station_file = load_station(station)
    options = StartOptions(**given, linked=checked_links(station_file, broker, authority, links))
    core = build_station(station_file)
    wiring = load_checked_wiring(wiring_file, core.catalogue) if wiring_file else None
    _try_out(options, core.name, wiring_file)
    user = setup.chosen_user(user)
    subject = [_from_anywhere(station), *(["--wiring", _from_anywhere(wiring_file)] if wiring_file else [])]
    language = [] if chosen_language() == LANGUAGES[0] else [LANGUAGE_FLAG, chosen_language()]
    wants = setup.units_for(wiring) if wiring else []
    wants += ["network-online.target"] if options.needs_its_address else []
    service = unit.Service(
        core.name,
        user,
        setup.program(),
        run=[options.command, *subject, *options.words(), *language],
        off=["off", *subject, *language] if wiring else [],
        groups=setup.groups_for(wiring) if wiring else [],
        wants=list(dict.fromkeys(wants)),
        mounts=[path.resolve() for path in (*options.folders, *options.exercises, *options.certificates)],
        environment=setup.inherited_environment(user, wiring),
        secrets=unit.BROKER_SECRETS if options.linked else None,
        watchdog_seconds=unit.CLASS_WATCHDOG_SECONDS if options.is_class else unit.WATCHDOG_SECONDS,
    )
    write_text(unit.unit_text(service), output, force)
    paths = [Path(word) for word in (*service.program, *service.run) if word.startswith("/")]
    doubts = [*setup.doubts(user, service.groups, paths), *setup.folder_doubts(user, options.folders)]
    for doubt in (*doubts, *_network_doubts(options)):
        warn(doubt)
    echo(setup.instructions(user, output), err=True)
    if options.linked:
        echo(setup.broker_instructions(), err=True)
    if not options.no_web:
        echo(say("Then see its address with: relay-panel address"), err=True)


def _try_out(options: StartOptions, station_name: str, wiring_file: str | None) -> None:
    """Raises what the service would raise at boot, when nobody is looking."""
    if options.host is not None:
        from panel.web.listener import Listener

        Listener(options.host, 0).close()
    if options.is_class:
        from panel.classroom.offers import own_offers
        from panel.classroom.options import panel_folder
        from panel.live.journal.folder import state_home

        panel_folder(
            station_name, wiring_file, options.panel_data, options.data or state_home() / "classroom"
        )
        for path in options.exercises:
            list(own_offers(path))


def _network_doubts(options: StartOptions) -> Iterator[Text]:
    if options.needs_its_address:
        yield say(
            "The panel cannot start until this computer has the address {host}. With 0.0.0.0 it need not "
            "wait.",
            host=options.host,
        )
    if options.is_class and not options.host:
        yield say("Only this computer can join. To let others in, add --host 0.0.0.0")
    if os.environ.get("RELAY_PANEL_TOKEN"):
        yield say(
            "RELAY_PANEL_TOKEN is left out, because anyone may read a unit. The service keeps its own token."
        )


def _from_anywhere(name: str) -> str:
    """A file's whole path. What is bundled keeps its name, which outlives an upgrade."""
    return str(Path(name).absolute()) if Path(name).is_file() else name
