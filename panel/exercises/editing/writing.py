"""Writes a timeline as an exercise file, with one line for each entry."""

import json
import re
from collections.abc import Iterator

from panel.exercises.editing.draft import Call, Entry, Incident, Timeline, Train
from panel.exercises.reading.compiler import escaped
from panel.exercises.reading.file import NEVER
from panel.office.acts import as_word

TRAIN_KEYS = ("kind", "track", "to", "dwell", "radio", "driver", "late", "tail", "announced")
DURATIONS = ("dwell", "late")
_OPENING = "event = ["


def file_text(timeline: Timeline, station: str) -> str:
    events = [f"  {{ {', '.join(_keys_of(entry))} }}," for entry in timeline.entries]
    return "\n".join([*_heading(timeline, station), _OPENING, *events, "]", ""])


def line_of_entry(text: str, number: int) -> int:
    """In a text that `file_text` wrote. Entries count from 0, and lines from 1."""
    return text.split("\n").index(_OPENING) + 2 + number


def _heading(timeline: Timeline, station: str) -> list[str]:
    repair_time = NEVER if timeline.repair_time is None else _duration(timeline.repair_time)
    return [
        "format = 1",
        f"station = {_quoted(station)}",
        f"title = {_quoted(timeline.title)}",
        f"briefing = {_prose(timeline.briefing)}",
        f"level = {timeline.level}",
        f"limit = {_quoted(_duration(timeline.limit))}",
        f"repair_time = {_quoted(repair_time)}",
        *(["name_signs = true"] if timeline.name_signs else []),
        *([] if timeline.work_lines else ["work_lines = false"]),
    ]


def _keys_of(entry: Entry) -> Iterator[str]:
    times = dict.fromkeys([entry.at, entry.at + entry.spread])
    yield f"delay = {_quoted('..'.join(map(_duration, times)))}"
    match entry:
        case Train():
            yield f"do = {_quoted(_train_step(entry))}"
        case Incident(steps=[step]):
            yield f"do = {_quoted(step)}"
        case Incident(steps=steps):
            yield f"do = [{', '.join(map(_quoted, steps))}]"
        case Call():
            yield f"caller = {_prose(entry.caller)}, says = {_prose(entry.says)}"


def _train_step(train: Train) -> str:
    given = train.model_dump(include=set(TRAIN_KEYS), exclude_defaults=True)
    given |= {key: _duration(given[key]) for key in DURATIONS if key in given}
    options = (f"{key}={as_word(value)}" for key, value in given.items())
    return " ".join(["train", as_word(train.name), train.where, as_word(train.place), *options])


def _duration(seconds: int) -> str:
    return f"{seconds // 60}min" if seconds and seconds % 60 == 0 else f"{seconds}s"


def _prose(text: str) -> str:
    return _quoted(escaped(text))


def _quoted(text: str) -> str:
    """JSON's escapes are TOML's too. Three apostrophes would mislead the count of lines in messages."""
    quoted = json.dumps(text, ensure_ascii=False)
    return re.sub("\x7f|'(?='')", lambda match: f"\\u{ord(match[0]):04x}", quoted)
