from pathlib import Path

import click

from panel.classroom import limits
from panel.classroom.options import serving_options
from panel.live.journal.folder import state_home
from panel.station.loading import DEFAULT_STATION, load_station


@click.command("classroom")
@click.argument("station", default=DEFAULT_STATION)
@click.option(
    "--exercise",
    "exercises",
    type=click.Path(path_type=Path),
    multiple=True,
    help="Your own exercise, or a folder of them. May be repeated.",
)
@click.option(
    "--desks",
    type=click.IntRange(1, limits.MOST_DESKS),
    default=limits.DESKS,
    show_default=True,
    help="How many students may join.",
)
@serving_options
def command(
    station: str,
    exercises: tuple[Path, ...],
    desks: int,
    wiring: str | None,
    panel_data: Path | None,
    data: Path | None,
    port: int,
    host: str,
) -> None:
    """Serve a desk to each student, and a console to the instructor.

    STATION is that of the free desks and of the wired panel. Each exercise brings its own.
    """
    from panel.classroom.offers import own_offers
    from panel.classroom.routes.app import class_app
    from panel.classroom.serving import Setup, open_until_signal
    from panel.web.guard import new_token
    from panel.web.server import chosen_token

    folder = data or state_home() / "classroom"
    own = [offer for path in exercises for offer in own_offers(path)]
    setup = Setup(load_station(station), folder, host, port, own, desks, wiring, panel_data)
    token = chosen_token() or new_token()
    with open_until_signal(setup, token) as opened, opened.serving(class_app(opened.site)):
        site = opened.site
        click.echo(f"Data folder: {site.room.store.path.parent}\nStudents join at {site.join_url}")
        if site.is_loopback:
            click.echo("Only this computer can join. To let others in, add --host 0.0.0.0")
        if wiring:
            click.echo("Give the wired panel to a student on the console's Class page.")
        click.echo(f"Your console is ready at {site.url}console/?token={token}")
        opened.wait()
