"""A whole scenario: read in full before anything runs, then played in simulated time."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from panel.scenario.steps import Act, Expect, Show, Step, StepReader, Wait
from state_machines.events import Record
from state_machines.station import Station
from state_machines.texts import Text, say
from state_machines.timers import HOUR, SECOND
from state_machines.unit import StepError
from wiring.errors import BadInputError
from wiring.text_file import MIB, read_text

SIZE_LIMIT = 32 * MIB
STEP_LIMIT = 1_000_000
YEARS_LIMIT = 10


@dataclass(frozen=True)
class Scenario:
    source: str
    steps: tuple[tuple[int, Step], ...]  # each with its line number


class ExpectationError(Exception):
    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.text = text


def read_scenario_text(path: Path) -> str:
    return read_text(path, SIZE_LIMIT)


def parse_scenario(text: str, station: Station, source: str = "scenario") -> Scenario:
    lines = text.rstrip().split("\n")
    if len(lines) > STEP_LIMIT:
        raise BadInputError(
            source,
            say("It has more than the limit of {limit:,} lines.", limit=STEP_LIMIT),
            say("Split it."),
        )
    reader = StepReader(station)
    known: dict[str, Step | None] = {}
    steps = []
    duration = 0
    for number, line in enumerate(lines, 1):
        try:
            step = known[line] if line in known else known.setdefault(line, reader.parse(line))
            duration += step.milliseconds if isinstance(step, Wait) else 0
            if duration > YEARS_LIMIT * 366 * 24 * HOUR:
                raise StepError(
                    say("It runs past the limit of {limit} simulated years.", limit=YEARS_LIMIT),
                    say("Wait less."),
                )
        except StepError as error:
            raise BadInputError(f"{source}:{number}", error.cause, error.remedy) from None
        if step:
            steps.append((number, step))
    return Scenario(source, tuple(steps))


def play(
    scenario: Scenario,
    station: Station,
    show: Callable[[str], object] = print,
    observe: Callable[[list[Record]], object] = lambda records: None,
) -> None:
    """Plays on a powered station, and stops at the first expectation that fails."""
    for line, step in scenario.steps:
        match step:
            case Act(events):
                for event in events:
                    observe(station.apply(event, station.now))
            case Wait(milliseconds):
                observe(station.advance(station.now + milliseconds))
            case Show():
                show(json.dumps(station.snapshot()))
            case Expect(element, value) if station[element] != value:
                raise ExpectationError(
                    say(
                        "{place}: at {time}: expected {element} to be {value}, but it is {found}.",
                        place=f"{scenario.source}:{line}",
                        time=format_seconds(station.now),
                        element=element,
                        value=value,
                        found=station[element],
                    )
                )


def format_seconds(milliseconds: int) -> str:
    whole, fraction = divmod(milliseconds, SECOND)
    return f"{whole}.{fraction:03}".rstrip("0").rstrip(".") + "s"
