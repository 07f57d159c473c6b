"""A recorded attempt, played again. The core is deterministic, so the steps and their times are enough."""

import re
from collections import deque
from collections.abc import Callable
from pathlib import Path

from panel.exercises.attempt import Attempt
from panel.exercises.play import grade
from panel.exercises.reading.library import Exercise, load_exercise
from panel.i18n.text import Json
from panel.office.acts import as_word
from panel.scenario.script import SIZE_LIMIT, format_seconds
from panel.scenario.steps import split_words
from panel.station.file import StationFile
from state_machines.events import Record
from state_machines.station import Station
from state_machines.texts import say
from state_machines.unit import StepError
from wiring.errors import BadInputError
from wiring.text_file import read_text


class Replay:
    def __init__(self, exercise: Exercise, recording: Json) -> None:
        self.duration: int = recording["end"]
        self._exercise = exercise
        self.recording = recording
        self._rewind()

    def seek(self, moment: int) -> Station:
        """The station after everything at that moment. Going back gives a new one."""
        moment = min(max(moment, 0), self.duration)
        if moment < self.attempt.station.now:
            self._rewind()
        station = self.attempt.station
        while self._steps and self._steps[0][0] <= moment:
            at, line = self._steps.popleft()
            for event in self.attempt.office.world.events_of(line):
                self.records += station.apply(event, at)
        self.records += station.advance(moment)
        return station

    def result(self) -> Json:
        """By today's rules, under which the world may play on beyond the recording's end."""
        self.seek(self.duration)
        self.records += self.attempt.play_out()
        return self.attempt.result()

    def _rewind(self) -> None:
        self.attempt = Attempt(self._exercise, self.recording["seed"])
        self.records: list[Record] = self.attempt.station.power_up()
        self._steps = deque(self.recording["steps"])


def as_scenario(recording: Json, to_the_end: bool = True) -> str:
    lines = [f"exercise {as_word(recording['exercise'])} {recording['seed']}"]
    now = 0
    for at, step in [*recording["steps"], *([(recording["end"], "")] if to_the_end else [])]:
        if at > now:
            lines.append(f"wait {format_seconds(at - now)}")
        lines.append(step)
        now = at
    return "\n".join(filter(None, lines)) + "\n"


def heading_of(scenario: str, source: str) -> tuple[str, int] | None:
    """The exercise and the seed that an exported attempt names."""
    found = re.search(r"^[^\S\n]*exercise\s.*", scenario, re.MULTILINE | re.IGNORECASE)
    if not found:
        return None
    try:
        words = split_words(found[0])
        if len(words) != 3 or not re.fullmatch("0|[1-9][0-9]{0,18}", words[2]):
            raise StepError(say("This line names no attempt."), say("Write: exercise ID SEED"))
    except StepError as error:
        number = scenario.count("\n", 0, found.start()) + 1
        raise BadInputError(f"{source}:{number}", error.cause, error.remedy) from None
    return words[1], int(words[2])


def grade_file(exercise: Exercise, path: Path, seed: int | None, may_stage: bool) -> Attempt:
    scenario = read_text(path, SIZE_LIMIT)
    _, named_seed = heading_of(scenario, str(path)) or ("", 0)
    return grade(exercise, scenario, named_seed if seed is None else seed, str(path), may_stage)


def attempt_builder(station_file: StationFile, scenario: str, path: Path) -> Callable[[], Station]:
    """A teacher's own exercise is looked for beside the scenario."""
    name, seed = heading_of(scenario, str(path)) or ("", 0)
    beside = {file.stem: file for file in path.parent.glob("*.toml")}
    exercise = load_exercise(beside.get(name, name))
    if exercise.named_station.model_dump() != station_file.model_dump():
        raise BadInputError(
            str(path),
            say(
                "It is an attempt at exercise '{exercise}', which is set at another station.",
                exercise=exercise.id,
            ),
            say("Simulate it on {station}.", station=exercise.file.station),
        )
    return lambda: Attempt(exercise, seed).station
