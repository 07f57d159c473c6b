"""An exam while it is being drawn, and its text."""

import json
from dataclasses import dataclass, field
from typing import NamedTuple

from panel.exercises.reading.compiler import escaped
from panel.i18n.text import in_both
from state_machines.texts import Text

_NOTICE = 150  # seconds, on average


class Happening(NamedTuple):
    second: int
    steps: tuple[str, ...] = ()
    caller: str = ""
    says: Text | None = None
    needs_notice: bool = False  # a train that the neighbour names some minutes before he sends it


@dataclass
class Draft:
    before: list[tuple[int, str]] = field(default_factory=list)  # each so many seconds before the start
    setup: list[str] = field(default_factory=list)
    events: list[Happening] = field(default_factory=list)

    def text(self, keys: dict[str, str | int | bool | Text]) -> str:
        lines = [line for key, value in keys.items() for line in _assignment(key, value)]
        if steps := self._setup():
            lines += ["setup = [", *(f"  {_value(step)}," for step in steps), "]"]
        ahead = _NOTICE if any(each.needs_notice for each in self.events) else 0
        events = (each._replace(second=each.second + ahead * (not each.needs_notice)) for each in self.events)
        for event in sorted(events, key=lambda each: each.second):
            lines += ["", "[[event]]", f'delay = "{event.second}s"']
            if event.steps:
                lines.append(f"do = {_value(event.steps[0] if len(event.steps) == 1 else event.steps)}")
            if event.says:
                lines += [*_assignment("caller", event.caller), *_assignment("says", event.says)]
        return "\n".join(lines) + "\n"

    def _setup(self) -> list[str]:
        earlier = sorted(self.before, key=lambda each: -each[0])
        steps = []
        for (ahead, step), (next_ahead, _) in zip(earlier, [*earlier[1:], (0, "")], strict=False):
            steps += [step, *([f"wait {ahead - next_ahead}s"] if ahead > next_ahead else [])]
        return steps + self.setup


def _assignment(key: str, value: str | int | bool) -> list[str]:
    if isinstance(value, Text):
        return [
            f"{key}.{language} = {_value(escaped(text) if key != 'title' else text)}"
            for language, text in in_both(value).items()
        ]
    return [f"{key} = {_value(escaped(value) if key == 'caller' and isinstance(value, str) else value)}"]


def _value(value: object) -> str:
    """JSON's strings, numbers and arrays are TOML's too."""
    return json.dumps(value, ensure_ascii=False)
