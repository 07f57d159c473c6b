"""Plays the first example of the line's page, and draws what is said in it and written."""

import re
from functools import cache
from pathlib import Path

from panel.office.line.unit import lines_of
from panel.office.view import office_view
from panel.scenario.script import parse_scenario, play
from tests.support.stations import powered

ROOT = Path(__file__).parents[3]
_HEADINGS = {
    "en": {"talk": ["Time", "Who speaks", "Words"], "register": "Column"},
    "cs": {"talk": ["Čas", "Kdo mluví", "Slova"], "register": "Sloupec"},
}
_WORDS = {"en": ("You to {}", "Arrival", "Departure"), "cs": ("Vy, pro stanici {}", "Příjezd", "Odjezd")}


def examples_of(page):
    return re.findall("```text\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)


@cache
def played(example):
    """Its first line names its station."""
    station = powered(ROOT / re.match(r"# (\S+)\n", example)[1])
    play(parse_scenario(example, station), station)
    return station


def line_block(name, language):
    station = played(examples_of("line.md")[0])
    heading, *rows = {"talk": _talk, "register": _register}[name](station, language)
    return "\n".join(f"| {' | '.join(row)} |" for row in (heading, ["---"] * len(heading), *rows)) + "\n"


def _talk(station, language):
    yield _HEADINGS[language]["talk"]
    for call in office_view(station, language)["calls"]:
        who = call["party"] if call["incoming"] else _WORDS[language][0].format(call["party"])
        yield [call["time"].removeprefix("0"), who, call["text"]]


def _register(station, language):
    (row,) = (entry for entry in lines_of(station).register.entries if entry.train)
    columns = sorted(row.upper | row.lower)
    yield [_HEADINGS[language]["register"], "1", *map(str, columns)]
    for label, first, half in zip(
        _WORDS[language][1:], row.kind_and_number, (row.upper, row.lower), strict=True
    ):
        yield [label, first, *(half.get(column, "") for column in columns)]
