from pathlib import Path

import click

from panel.classroom.options import serving_options
from panel.cli.terminal import echo, language_option
from panel.live.journal.folder import state_home
from panel.station.loading import DEFAULT_STATION, load_station
from state_machines.texts import say
from wiring.errors import BadInputError


@click.command(
    "learn",
    help=say(
        "Do exercises at one desk, alone or on a projector.\n\nEXERCISE is a bundled one, a file or a "
        "folder of files. Without it you choose in the browser."
    ),
)
@click.argument("exercise", required=False)
@click.option("--exam", is_flag=True, help=say("Sit EXERCISE as an exam, with no hints."))
@click.option(
    "--station", default=DEFAULT_STATION, show_default=True, help=say("Of the free desk and the wired panel.")
)
@serving_options
@language_option
def command(
    exercise: str | None,
    exam: bool,
    station: str,
    wiring: str | None,
    panel_data: Path | None,
    data: Path | None,
    port: int,
    host: str,
) -> None:
    from panel.classroom.learner import named_exercises, seat_learner
    from panel.classroom.routes.app import learner_app
    from panel.classroom.serving import Setup, open_until_signal

    own, chosen = named_exercises(exercise)
    if exam and not chosen:
        raise BadInputError(
            "--exam", say("It needs one exercise."), say("Name one, or choose Exam in the browser.")
        )
    setup = Setup(
        load_station(station), data or state_home() / "learner", host, port, own, 1, wiring, panel_data
    )
    with open_until_signal(setup, None) as opened:
        site = opened.site
        learner = seat_learner(site.room, chosen, "exam" if exam else "practice")
        with opened.serving(learner_app(site, learner)):
            where = site.url if site.is_loopback else f"{site.url}?token={learner.token}"
            echo(say("Data folder: {folder}", folder=site.room.store.path.parent))
            echo(say("Your desk is ready at {url}", url=where))
            opened.wait()
