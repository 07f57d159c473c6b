import json
from pathlib import Path

import click

from panel.cli.output import write_text
from panel.cli.terminal import chosen_language, echo, language_option, warn
from state_machines.texts import joined, say
from wiring.errors import BadInputError

_SEEDS = click.IntRange(0, 2**63 - 1)
_format_option = click.option(
    "--format", "form", type=click.Choice(["text", "json"], case_sensitive=False), default="text"
)
_seed_option = click.option(
    "--seed", type=_SEEDS, help=say("Chooses the variant and the delays; 0 by default.")
)


@click.group(
    "exercise", help=say("List, read, generate and grade exercises. ID is a bundled exercise, or a file.")
)
def command() -> None:
    pass


@command.command("list", help=say("List the bundled exercises, in teaching order."))
@_format_option
@language_option
def list_exercises(form: str) -> None:
    from panel.exercises.reading.library import bundled_exercises

    summaries = [exercise.summary(chosen_language()) for exercise in bundled_exercises()]
    if form == "json":
        click.echo(json.dumps(summaries, indent=2))
        return
    for each in summaries:
        click.echo(f"{each['id']:<22}{'*' * each['level']:<5}{each['minutes']:>3} min  {each['title']}")


@command.command("show", help=say("Print an exercise's briefing."))
@click.argument("exercise_id", metavar="ID")
@_seed_option
@language_option
@click.option("--source", is_flag=True, help=say("Print its file instead, as a start for your own."))
def show(exercise_id: str, seed: int | None, source: bool) -> None:
    from textwrap import fill

    from panel.exercises.attempt import Attempt
    from panel.exercises.reading.library import load_exercise

    exercise = load_exercise(exercise_id)
    if source:
        write_text(exercise.source, None, force=False)
        return
    briefing = Attempt(exercise, seed or 0).briefing(chosen_language())
    click.echo("\n\n".join(map(fill, [briefing["title"], *briefing["paragraphs"], briefing["origin"]])))


@command.command("solution", help=say("Print the model solution as a scenario that `grade` takes."))
@click.argument("exercise_id", metavar="ID")
@_seed_option
@language_option
def print_solution(exercise_id: str, seed: int | None) -> None:
    from panel.exercises.play import solve
    from panel.exercises.reading.library import load_exercise
    from panel.exercises.replay import as_scenario

    recording = solve(load_exercise(exercise_id), seed or 0).recording()
    write_text(as_scenario(recording, to_the_end=False), None, force=False)


@command.command("generate", help=say("Print an exam for a station: an exercise file, drawn by the seed."))
@click.argument("station")
@click.option("--seed", type=_SEEDS, required=True, help=say("Each number gives another exam."))
@click.option(
    "--topic",
    type=click.Choice(["crossing", "vnpn", "traffic", "line"], case_sensitive=False),
    help=say("What may go wrong; by default anything."),
)
@click.option("--level", type=click.IntRange(1, 3), default=2, show_default=True, help=say("The difficulty."))
@language_option
def generate(station: str, seed: int, topic: str | None, level: int) -> None:
    from panel.exercises.generation.exam import generate_exam
    from panel.station.loading import load_station

    write_text(
        generate_exam(load_station(station), Path(station).name, seed, topic, level), None, force=False
    )


@command.command(
    "grade", help=say("Grade a scenario as a student's acts. Exits with 0 if it passes, and with 1 if not.")
)
@click.argument("exercise_id", metavar="ID")
@click.argument("scenario", required=False, type=click.Path(path_type=Path, readable=False))
@click.option("--solution", is_flag=True, help=say("Grade the model solution instead of a scenario."))
@_seed_option
@click.option("--staged", is_flag=True, help=say("Accept an instructor's faults and trains in the scenario."))
@_format_option
@language_option
@click.option(
    "--debrief", type=click.Path(path_type=Path), help=say("Also write the debrief to this HTML file.")
)
@click.option("--force", is_flag=True, help=say("Replace that file if it exists."))
def grade_attempt(
    exercise_id: str,
    scenario: Path | None,
    solution: bool,
    seed: int | None,
    staged: bool,
    form: str,
    debrief: Path | None,
    force: bool,
) -> None:
    from panel.exercises.play import solve
    from panel.exercises.reading.library import load_exercise
    from panel.exercises.replay import grade_file
    from panel.exercises.report import result_lines
    from panel.scenario.script import ExpectationError

    exercise, language = load_exercise(exercise_id), chosen_language()
    if solution == bool(scenario):
        raise BadInputError(
            "exercise grade", say("It grades one thing."), say("Give a scenario file, or --solution.")
        )
    try:
        attempt = grade_file(exercise, scenario, seed, staged) if scenario else solve(exercise, seed or 0)
    except ExpectationError as failure:
        echo(joined(["FAILED", failure.text]), err=True)
        raise click.exceptions.Exit(1) from None
    if debrief:
        from panel.exercises.debrief.page import debrief_page

        write_text(debrief_page(exercise, attempt.recording(), language), debrief, force)
    if late := attempt.station.acts_too_late:
        warn(say("acts after the end of the exercise were not graded: {acts}.", acts=late))
    result = attempt.result()
    click.echo(json.dumps(result, indent=2) if form == "json" else "\n".join(result_lines(result, language)))
    if not result["passed"]:
        raise click.exceptions.Exit(1)
