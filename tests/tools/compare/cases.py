"""The commands that both trees are given. Scenarios, stations and exercises are those of the revision."""

import csv
import json
from math import ceil
from typing import NamedTuple

from tests.tools.compare.random_scenarios import STEPS_A_SCENARIO, random_scenario
from tests.tools.compare.vocabulary import Vocabulary

PARTS = ("scenarios", "stations", "exercises", "random")


class Case(NamedTuple):
    name: str
    arguments: tuple
    statuses: tuple = (0,)  # any other means that the case tests nothing, even if both trees agree


class Cases:
    """One method for each of `PARTS`."""

    def __init__(self, revision, scratch, options):
        self._revision, self._scratch, self._options = revision, scratch, options
        self._tests = revision.folder / "tests"

    def scenarios(self):
        for path in sorted(self._tests.rglob("*.scenario")):
            own = path.with_name("station.toml")
            name = path.relative_to(self._tests).with_suffix("").as_posix()
            yield Case(name, ("simulate", own if own.exists() else path.parent.name, path, "--trace"))

    def stations(self):
        for name, station in self._stations():
            yield Case(f"{name}/check", ("check", station))
            for form in ("text", "csv", "html"):
                # A station with no layout is refused.
                yield Case(f"{name}/table-{form}", ("locking-table", station, "--format", form), (0, 2))

    def exercises(self):
        listing = ("exercise", "list", "--format", "json")
        yield Case("list", listing)
        idle = self._written("idle", "wait 1s\n")
        for name in [each["id"] for each in json.loads(self._revision.output_of(*listing))]:
            yield Case(f"{name}/idle", ("exercise", "grade", name, idle, "--format", "json"), (0, 1))
            for seed in range(self._options.seed, self._options.seed + self._options.seeds):
                which = (name, "--seed", seed)
                yield Case(f"{name}/solution-{seed}", ("exercise", "solution", *which))
                grading = ("exercise", "grade", *which, "--solution", "--format", "json")
                yield Case(f"{name}/grade-{seed}", grading)

    def random(self):
        count = ceil(self._options.steps / STEPS_A_SCENARIO)
        for name, station in self._stations():
            labels = [f"{name}/{self._options.seed}-{number}" for number in range(count)]
            if not (labels := [each for each in labels if self._options.only in each]):
                continue
            shown = self._revision.output_of("simulate", station, self._written("show", "show\n"))
            vocabulary = Vocabulary(station, json.loads(shown.splitlines()[0]), self._locking_rows(station))
            for label in labels:
                path = self._written(label, random_scenario(vocabulary, label))
                yield Case(label, ("simulate", station, path, "--trace"))

    def _stations(self):
        """Each tree reads its own copy of a bundled station, and the revision's copy of a test station."""
        for path in sorted((self._revision.folder / "panel").glob("station*/**/*.toml")):
            if not path.name.endswith(".wiring.toml"):
                yield path.stem, path.stem
        for path in sorted(self._tests.rglob("station.toml")):
            yield path.parent.relative_to(self._tests).as_posix(), path

    def _locking_rows(self, station):
        self._revision.start(("locking-table", station, "--format", "csv"))
        return list(csv.DictReader(self._revision.outcome()["out"].splitlines(), delimiter=";"))

    def _written(self, name, text):
        path = self._scratch / f"{name.replace('/', '-')}.scenario"
        path.write_text(text, encoding="utf-8")
        return path
