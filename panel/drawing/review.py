"""All that is wrong with a station file, and where on the plan each thing is."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from pydantic import ValidationError

from panel.drawing.draft import Draft
from panel.drawing.fault import Fault, blanks_of, nodes_named
from panel.drawing.salvage import MOST_ERRORS, Salvage, salvage
from panel.drawing.sketch import Part, Sketch
from panel.station.file import StationFile
from panel.station.loading import late_complaints
from panel.station.summary import summarise
from state_machines.texts import NO_TEXT, Text, joined, say
from wiring.errors import BadInputError
from wiring.text_file import read_text
from wiring.toml_complaints import explain_value
from wiring.toml_file import SIZE_LIMIT, format_complaint, place_in
from wiring.toml_lines import KeyPath

_MOST_ROUNDS = 600
Spot = tuple[float, float]  # a column and a row, or between them


class Problem(NamedTuple):
    line: int | None
    key: KeyPath
    cause: Text
    remedy: Text = NO_TEXT
    at: Spot | None = None

    def told(self, path: Path) -> Text:
        """In the words of `check`."""
        return joined(filter(None, [f"{place_in(path, self.line, self.key)}:", self.cause, self.remedy]))


@dataclass(frozen=True)
class Review:
    path: Path
    name: str
    sketch: Sketch
    errors: list[Problem]
    warnings: list[Problem]
    settings: Part  # the plain keys of [layout]
    station: StationFile | None = None  # unless so much is wrong that its routes cannot be told


def review_file(path: Path) -> Review:
    """Raises `BadInputError` only if the file cannot be read at all."""
    try:
        return review_text(path, read_text(path, SIZE_LIMIT))
    except BadInputError as error:
        line = error.place.removeprefix(str(path)).removeprefix(":")
        if not line:
            raise
        # Only its letters with accents are in doubt.
        problem = Problem(int(line), (), error.cause, error.remedy)
        text = path.read_bytes()[:SIZE_LIMIT].decode(errors="replace")
        return review_text(path, text.replace("\r\n", "\n").replace("\r", "\n"), problem)


def review_text(path: Path, text: str, *known: Problem) -> Review:
    salvaged = salvage(text)
    name, layout = salvaged.data.get("name"), salvaged.data.get("layout")
    settings = Part("layout", dict(layout) if isinstance(layout, dict) else {}, None)
    draft = Draft(salvaged)
    slips = [
        (slip, draft.fault(draft.key_on(slip.corrected_line), NO_TEXT, NO_TEXT)) for slip in salvaged.slips
    ]
    faults: list[tuple[Fault, KeyPath]] = []
    station = _validate(draft, faults)
    sketch = draft.sketch
    errors = [
        *known,
        *(
            Problem(slip.line or None, (), slip.cause, slip.remedy, _spot(near, draft, sketch))
            for slip, near in slips
        ),
        *(
            Problem(draft.line_of(key), key, each.cause, each.remedy, _spot(each, draft, sketch))
            for each, key in faults
        ),
    ]
    if station and not station.layout and not errors:
        cause = say("This station has no layout, so there is no plan to draw.")
        errors.append(Problem(None, (), cause, say("Add a [layout] table, or try lhota.")))
    errors = _one_for_each_slip(errors, salvaged)[:MOST_ERRORS]
    station = None if draft.doubts.is_damaged else station
    warnings = [_warning_problem(each, sketch) for each in summarise(station).warnings] if station else []
    title = name if isinstance(name, str) and name.strip() else path.name
    return Review(path, title, sketch, _in_order(errors), _in_order(warnings), settings, station)


def _in_order(problems: list[Problem]) -> list[Problem]:
    return sorted(problems, key=lambda problem: problem.line or 0)


def _one_for_each_slip(errors: list[Problem], salvaged: Salvage) -> list[Problem]:
    """What else is wrong on a line that had to be guessed at may be wrong only in the guess."""
    guessed = {slip.corrected_line for slip in salvaged.slips if slip.corrected_line == slip.line}
    return [each for each in errors if not each.key or each.line not in guessed]


def _validate(draft: Draft, faults: list[tuple[Fault, KeyPath]]) -> StationFile | None:
    def note(fault: Fault) -> None:
        if not draft.is_our_doing(fault):
            faults.append((fault, draft.written_key(fault)))

    if complaint := format_complaint(draft.data):
        note(fault := draft.fault(("format",), *complaint, "missing"))
        draft.get_past(fault)
    previous = None
    for _ in range(_MOST_ROUNDS):
        try:
            station = StationFile.model_validate(draft.data)
        except ValidationError as invalid:
            found = list(_faults_in(invalid, draft))
        else:
            late = {
                key: draft.fault(key, *rest) for key, *rest in late_complaints(station, must_be_safe=True)
            }
            faults += [(fault, draft.written_key(fault)) for fault in late.values()]
            return station
        if (now := repr(draft.data)) == previous or len(faults) >= MOST_ERRORS:
            break
        previous = now
        for fault in found:
            note(fault)
        # From the end, so that the places of the others in their lists still hold.
        for fault in reversed(found):
            draft.get_past(fault)
    return None


def _faults_in(invalid: ValidationError, draft: Draft) -> Iterator[Fault]:
    """A misspelt key is also a missing one, so unknown keys are dealt with first."""
    problems = invalid.errors(include_url=False)
    unknown = [each for each in problems if each["type"] == "extra_forbidden"]
    for problem in (unknown or problems)[: 4 * MOST_ERRORS]:
        yield draft.fault(*explain_value(StationFile, problem), problem["type"])


def _spot(fault: Fault, draft: Draft, sketch: Sketch) -> Spot | None:
    """The place that its message names; or else that of its part, or of a part that it speaks of."""
    if nodes := nodes_named(fault.cause):
        return (nodes[0][0] + nodes[-1][0]) / 2, (nodes[0][1] + nodes[-1][1]) / 2
    words = [*fault.words, fault.entry.id]
    if fault.key == "forbid":
        words = re.findall(r"\w+", " ".join(words))
    part = draft.part_of(fault)
    named = [part] if part else map(sketch.named, (*words, *blanks_of(fault.remedy)))
    return next(filter(None, (sketch.place_of(each) for each in named if each)), None)


def _warning_problem(warning: Text, sketch: Sketch) -> Problem:
    """A warning names first the part that it is about."""
    part = next(filter(None, map(sketch.named, blanks_of(warning))), None)
    return Problem(part.line, (), warning, at=sketch.place_of(part)) if part else Problem(None, (), warning)
