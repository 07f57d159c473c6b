"""Finds and loads exercises: the bundled ones, and a teacher's own files."""

import re
import tomllib
from dataclasses import dataclass
from functools import cache
from math import ceil
from pathlib import Path
from weakref import WeakKeyDictionary

from panel.exercises.reading.compiler import Compiler, text_of
from panel.exercises.reading.file import ExerciseFile
from panel.exercises.reading.script import Script
from panel.i18n.language import translate
from panel.i18n.text import Json, reworded
from panel.office.unit import Office, office_of
from panel.station.builder import build_station
from panel.station.file import StationFile
from panel.station.loading import BUNDLED as BUNDLED_STATIONS
from panel.station.loading import bundled_stations, load_station
from state_machines.elements import Catalogue
from state_machines.options import OptionError
from state_machines.texts import Text, say
from state_machines.timers import MINUTE
from wiring.errors import BadInputError, quoted, suggest
from wiring.toml_file import TomlFile

BUNDLED = Path(__file__).parents[1] / "bundled"
_ORDER = re.compile(r"^[0-9]+-")  # a bundled file's name starts with its place in the course
# By the office of a station: that station with no line worked, which all its exercises share.
_UNWORKED: WeakKeyDictionary[Office, tuple[StationFile, Office]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Exercise:
    id: str
    source: str
    file: ExerciseFile
    station_file: StationFile  # as the exercise runs it: with `work_lines = false`, no line is worked
    catalogue: Catalogue
    scripts: tuple[Script, ...]  # one for each variant
    named_station: StationFile  # as its own file has it

    @property
    def title(self) -> Text:
        return reworded(text_of(self.file.title), lambda text: " ".join(text.split()))

    @property
    def minutes(self) -> int:
        return ceil(self.file.limit / MINUTE)

    @property
    def origin(self) -> Text:
        if not self.file.modelled_on:
            return say("An invented situation.")
        return say(
            "Modelled on {event}. The station and the trains are invented.", event=self.file.modelled_on
        )

    def summary(self, language: str) -> Json:
        return {
            "id": self.id,
            "title": translate(self.title, language),
            "level": self.file.level,
            "minutes": self.minutes,
            "station": self.station_file.name,
            "modelled_on": self.file.modelled_on,
        }


@cache
def bundled_paths() -> dict[str, Path]:
    return {_ORDER.sub("", path.stem): path for path in sorted(BUNDLED.glob("*.toml"))}


def bundled_exercises() -> list[Exercise]:
    return list(map(_bundled, bundled_paths()))


def load_exercise(name: str | Path) -> Exercise:
    """`name` is a file, or else a bundled exercise."""
    text, path, bundled = str(name), Path(name), bundled_paths()
    if text in bundled and not path.is_file():
        return _bundled(text)
    if re.fullmatch(r"[\w-]{0,99}", text) and not path.is_file():
        remedy = suggest(text, bundled, say("`relay-panel exercise list` shows the bundled ones."))
        raise BadInputError(text, say("There is no such file or bundled exercise."), remedy)
    return read_exercise(TomlFile(path), path.stem)


def read_exercise(toml: TomlFile, exercise_id: str, station: Path | None = None) -> Exercise:
    """`station` is a file to use in place of the station that the exercise names."""
    file = toml.validate(ExerciseFile)
    named, office = _with_office(load_station(station)) if station else _station(toml, file.station)
    station_file, office = _as_run(file, named, office)
    for name in (each for each in file.linked if each not in office.directory.lines):
        cause = say("There is no line '{line}'.", line=name)
        raise toml.error(["linked"], cause, suggest(name, office.directory.lines))
    try:
        scripts = tuple(Compiler(file, variant, office).compile() for variant in file.variant or [{}])
    except OptionError as error:
        raise _located(toml, error) from None
    return Exercise(
        exercise_id, toml.text, file, station_file, office.world.station.catalogue, scripts, named
    )


def exercise_of_text(text: str, exercise_id: str, station_file: StationFile, office: Office) -> Exercise:
    """For a text that the product itself has written. `office` is that of the station, unpowered."""
    file = ExerciseFile.model_validate(tomllib.loads(text))
    as_run, office = _as_run(file, station_file, office)
    script = Compiler(file, {}, office).compile()
    return Exercise(exercise_id, text, file, as_run, office.world.station.catalogue, (script,), station_file)


def _as_run(file: ExerciseFile, station_file: StationFile, office: Office) -> tuple[StationFile, Office]:
    if file.work_lines or not (station_file.plan and station_file.plan.layout.workings):
        return station_file, office
    if office not in _UNWORKED:
        _UNWORKED[office] = _with_office(station_file.with_lines_unworked())
    return _UNWORKED[office]


@cache
def _bundled(exercise_id: str) -> Exercise:
    return read_exercise(TomlFile(bundled_paths()[exercise_id]), exercise_id)


def _station(toml: TomlFile, name: str) -> tuple[StationFile, Office]:
    if name in bundled_stations():
        return _bundled_station(name)
    # A shared exercise must not reach for files elsewhere on a teacher's computer.
    beside = {path.name: path for path in toml.path.parent.glob("*") if path.is_file()}
    if name not in beside:
        advice = say(
            "Name a station file in the same folder, or one of: {names}.", names=", ".join(bundled_stations())
        )
        remedy = suggest(name, [*bundled_stations(), *sorted(beside.keys() - {toml.path.name})], advice)
        raise toml.error(["station"], say("There is no station {name}.", name=quoted(name)), remedy)
    return _with_office(load_station(beside[name].absolute()))


@cache
def _bundled_station(name: str) -> tuple[StationFile, Office]:
    return _with_office(load_station(BUNDLED_STATIONS / f"{name}.toml"))


def _with_office(station_file: StationFile) -> tuple[StationFile, Office]:
    return station_file, office_of(build_station(station_file))


def _located(toml: TomlFile, error: OptionError) -> BadInputError:
    """A step inside a long string gets its own line, which is not that of its key."""
    *key, last = error.path
    value = toml.data
    for part in key:
        value = value[part]  # type: ignore[index]
    place = toml.place(key)
    line = re.match(rf"{re.escape(str(toml.path))}:([0-9]+)", place)
    if not (isinstance(value, str) and isinstance(last, int) and line):
        return toml.error(error.path, error.cause, error.remedy)
    opening = toml.text.split("\n")[int(line[1]) - 1].rstrip()
    number = int(line[1]) + last + opening.endswith(('"""', "'''"))
    return BadInputError(f"{toml.path}:{number}{place[line.end() :]}", error.cause, error.remedy)
