"""Puts an exercise file on a timeline, if that loses nothing of it."""

import tomllib
from collections.abc import Iterator
from typing import Any

from panel.exercises.editing.draft import Call, Entry, Incident, Timeline, Train
from panel.exercises.editing.writing import DURATIONS, TRAIN_KEYS, file_text
from panel.exercises.reading.compiler import unescaped
from panel.exercises.reading.file import EventTable, ExerciseFile, Translations
from panel.scenario.steps import parse_duration, split_words
from state_machines.timers import SECOND


def timeline_of(text: str) -> Timeline | None:
    """None unless the timeline, written out again, says all that the file says. A comment counts too."""
    try:
        data = tomllib.loads(text)
        file = ExerciseFile.model_validate(data)
        timeline = Timeline(
            title=file.title.en or "",
            briefing=_prose(file.briefing),
            level=file.level,
            limit=file.limit // SECOND,
            repair_time=None if file.repair_time is None else file.repair_time // SECOND,
            name_signs=file.name_signs,
            work_lines=file.work_lines,
            entries=[_entry(event) for event in file.event],
        )
        again = ExerciseFile.model_validate(tomllib.loads(file_text(timeline, file.station)))
        has_comment = text.count("#") != sum(each.count("#") for each in _strings(data))
        return timeline if _meaning(again) == _meaning(file) and not has_comment else None
    except (ValueError, RecursionError):
        return None


def _entry(event: EventTable) -> Entry:
    earliest, latest = (each // SECOND for each in event.delay)
    at, spread = earliest, latest - earliest
    if event.caller and event.says:
        return Call(at=at, spread=spread, caller=_prose(event.caller), says=_prose(event.says))
    steps = _steps(event)
    if len(steps) == 1 and (words := split_words(steps[0]))[:1] == ["train"]:
        _, name, where, place, *options = words
        keys: dict[str, Any] = dict(option.split("=", 1) for option in options)
        if not keys.keys() <= set(TRAIN_KEYS):
            raise ValueError(steps[0])
        keys |= {key: parse_duration(keys.get(key, "0s")) // SECOND for key in DURATIONS}
        return Train(at=at, spread=spread, name=name, **keys | {"where": where, "place": place})
    return Incident(at=at, spread=spread, steps=steps)


def _steps(event: EventTable) -> list[str]:
    return [step for step in event.do if step.strip()]


def _prose(wording: Translations) -> str:
    return unescaped(wording.en or "")


def _meaning(file: ExerciseFile) -> tuple[object, ...]:
    """All but the order of a train's keys and the units of its times."""
    steps = [[_words(step) for step in _steps(event)] for event in file.event]
    return file.model_dump(exclude={"event"}), [each.model_dump(exclude={"do"}) for each in file.event], steps


def _words(step: str) -> object:
    words = split_words(step)
    if words[:1] != ["train"] or "#" in step:
        return step
    keys: dict[str, Any] = dict(word.split("=", 1) for word in words[4:])
    keys |= {key: parse_duration(str(keys.get(key, "0s"))) for key in DURATIONS}
    return words[:4], {key: Train.model_fields[key].default for key in TRAIN_KEYS} | keys


def _strings(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _strings(each)
