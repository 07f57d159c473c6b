"""Attempts at an exercise, written as changes to its model solution."""

import tomllib
from dataclasses import replace

from panel.exercises.play import solve
from panel.exercises.reading.compiler import Compiler
from panel.exercises.reading.library import load_exercise
from panel.office.unit import office_of
from panel.station.builder import build_station


def variation(exercise_id, *changes, seed=0):
    """Each change replaces a piece of the solution's text. Semicolons part steps."""
    exercise = load_exercise(exercise_id)
    text = tomllib.loads(exercise.source)["solution"]
    for old, new in changes:
        old = old.replace("; ", "\n")
        assert old in text, old
        text = text.replace(old, new.replace("; ", "\n"), 1)
    file = exercise.file.model_copy(update={"solution": text.split("\n")})
    office = office_of(build_station(exercise.station_file))
    scripts = tuple(Compiler(file, variant, office).compile() for variant in file.variant or [{}])
    return solve(replace(exercise, scripts=scripts), seed)


def findings(attempt):
    return {finding["id"]: finding["kind"] for finding in attempt.result()["findings"]}
