"""Validates an exercise by playing it: its model solution must pass, and doing nothing must not."""

import os
from pathlib import Path

from panel.i18n.text import Json
from panel.station.loading import bundled_stations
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
            f"The model solution fails with seed {worst['seed']}: {_first_flaw(worst)}",
            f"`relay-panel exercise grade FILE --solution --seed {worst['seed']}` shows all of it.",
        )
    if any(grade(exercise, "", seed).result()["passed"] for seed in range(variants)):
        raise BadInputError(
            f"{name}: duty", "A student who does nothing passes.", "Add a duty that needs an act."
        )
    warnings = [f"warning: seed {worst['seed']}: {_first_flaw(worst)}"] if worst["score"] < 100 else []
    return [
        f"{exercise.title}: valid exercise, at {exercise.station_file.name}",
        f"events: {len(file.event)}, duties: {len(file.duty)}, variants: {variants}",
        f"the model solution scores at least {worst['score']} with {len(results)} seeds; doing nothing fails",
        *warnings,
    ]


def _first_flaw(result: Json) -> str:
    flaws = [f"'{finding['id']}': {finding['what']['en']}" for finding in result["findings"]]
    flaws += [f"'{duty['id']}' never arose." for duty in result["duties"] if duty["arose"] is None]
    return flaws[0]
