"""Validates an exercise by playing it: its model solution must pass, and doing nothing must not."""

import os
from pathlib import Path

from panel.i18n.text import Bilingual, Json
from panel.station.loading import bundled_stations
from state_machines.texts import Text, joined, say
from wiring.errors import BadInputError
from wiring.toml_file import TomlFile

_OWN_KEYS = frozenset({"duty", "solution", "briefing"})
_FEWEST_SEEDS = 6


def check_if_exercise(name: str) -> list[str] | None:
    """The lines of a summary; None for anything that is no exercise."""
    if os.path.isfile(name):  # noqa: PTH113 - unlike Path.is_file, it never raises
        if _OWN_KEYS.isdisjoint(map(str.lower, TomlFile(Path(name)).data)):
            return None
    elif name in bundled_stations():
        return None
    else:
        from panel.exercises.reading.library import bundled_paths

        if name not in bundled_paths():
            return None
    return _check(name)


def _check(name: str) -> list[str]:
    from panel.exercises.play import grade, solve
    from panel.exercises.reading.library import load_exercise

    exercise = load_exercise(name)
    file, variants = exercise.file, len(exercise.scripts)
    results = [solve(exercise, seed).result() for seed in range(max(variants, _FEWEST_SEEDS))]
    worst = min(results, key=lambda result: (result["passed"], result["score"]))
    if not worst["passed"]:
        raise BadInputError(
            f"{name}: solution",
            say(
                "The model solution fails with seed {seed}: {flaw}",
                seed=worst["seed"],
                flaw=_first_flaw(worst),
            ),
            say(
                "`relay-panel exercise grade FILE --solution --seed {seed}` shows all of it.",
                seed=worst["seed"],
            ),
        )
    if any(grade(exercise, "", seed).result()["passed"] for seed in range(variants)):
        raise BadInputError(
            f"{name}: duty", say("A student who does nothing passes."), say("Add a duty that needs an act.")
        )
    lines: list[str] = [
        say(
            "{title}: valid exercise, at {station}", title=exercise.title, station=exercise.station_file.name
        ),
        say(
            "events: {events}, duties: {duties}, variants: {variants}",
            events=len(file.event),
            duties=len(file.duty),
            variants=variants,
        ),
        say(
            "the model solution scores at least {score} with {seeds} seeds; doing nothing fails",
            score=worst["score"],
            seeds=len(results),
        ),
    ]
    if worst["score"] < 100:
        lines.append(say("warning: seed {seed}: {flaw}", seed=worst["seed"], flaw=_first_flaw(worst)))
    return lines


def _first_flaw(result: Json) -> Text:
    for finding in result["findings"]:
        return joined([f"'{finding['id']}':", Bilingual.of(finding["what"]["en"], finding["what"]["cs"])])
    unreached = next(duty for duty in result["duties"] if duty["arose"] is None)
    return say("'{duty}' never arose.", duty=unreached["id"])
