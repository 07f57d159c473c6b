from pathlib import Path

import click

from panel.cli.output import force_option, output_option, write_text
from panel.cli.terminal import echo, language_option, warn
from panel.station.builder import build_station
from panel.station.loading import DEFAULT_STATION, load_station
from state_machines.texts import say


@click.command(
    "service", help=say("Write a systemd unit that starts the panel at boot. It installs nothing.")
)
@click.argument("station", default=DEFAULT_STATION)
@click.option("--wiring", "wiring_file", metavar="FILE", help=say("As for run."))
@click.option("--data", type=click.Path(path_type=Path), help=say("As for run."))
@click.option("--port", type=click.IntRange(1024, 65535), help=say("As for run; lower ports are root's."))
@click.option("--no-web", is_flag=True, help=say("As for run."))
@click.option("--user", metavar="NAME", help=say("The account to run it; by default yours, and never root."))
@output_option
@force_option
@language_option
def command(
    station: str,
    wiring_file: str | None,
    data: Path | None,
    port: int | None,
    no_web: bool,
    user: str | None,
    output: Path | None,
    force: bool,
) -> None:
    from panel.commissioning.service import setup
    from panel.commissioning.service.unit import Service, unit_text
    from panel.live.pins.wiring_option import load_checked_wiring

    core = build_station(load_station(station))
    wiring = load_checked_wiring(wiring_file, core.catalogue) if wiring_file else None
    user = setup.chosen_user(user)
    subject = [_from_anywhere(station), *(["--wiring", _from_anywhere(wiring_file)] if wiring_file else [])]
    service = Service(
        core.name,
        user,
        setup.program(),
        run=["run", *subject, *_run_options(data, port, no_web)],
        off=["off", *subject] if wiring else [],
        groups=setup.groups_for(wiring) if wiring else [],
        wants=setup.units_for(wiring) if wiring else [],
        mounts=[data.resolve()] if data else [],
        environment=setup.inherited_environment(user, wiring),
    )
    write_text(unit_text(service), output, force)
    paths = [Path(word) for word in (*service.program, *service.run) if word.startswith("/")]
    for doubt in setup.doubts(user, service.groups, paths):
        warn(doubt)
    echo(setup.instructions(user, output), err=True)


def _from_anywhere(name: str) -> str:
    """A file's whole path. What is bundled keeps its name, which outlives an upgrade."""
    return str(Path(name).absolute()) if Path(name).is_file() else name


def _run_options(data: Path | None, port: int | None, no_web: bool) -> list[str]:
    options = ["--data", str(data.absolute())] if data else []
    options += ["--port", str(port)] if port else []
    return options + (["--no-web"] if no_web else [])
