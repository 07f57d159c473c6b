"""The manual's tables of rules, drawn from the rows that the equipment runs on."""

from functools import cache
from typing import NamedTuple

from panel.exercises.judge.findings import Mistake
from panel.exercises.judge.ledger import DutyRow
from panel.exercises.report import LABELS
from panel.i18n.language import translator
from state_machines.rules import AllOf, FirstOf, Indications, Table
from state_machines.texts import citation
from tests.tools.manual.constants import constants

_HEADINGS = {
    "en": {
        "rule": "Rule",
        "move": "Move",
        "condition": "Condition",
        "result": "Then",
        "element": "Element",
        "article": "Article",
        "within": "Within",
        "essential": "Essential",
        "points": "Points",
        "finding": "Finding",
    },
    "cs": {
        "rule": "Pravidlo",
        "move": "Přechod",
        "condition": "Podmínka",
        "result": "Pak",
        "element": "Prvek",
        "article": "Článek",
        "within": "Lhůta",
        "essential": "Nezbytná",
        "points": "Body",
        "finding": "Zjištění",
    },
}


class Guards(NamedTuple):
    """The tables of a chart's triggers, which are drawn as one."""

    tables: dict

    @property
    def rows(self):
        return [row for table in self.tables.values() for row in table.rows]


@cache
def all_tables():
    """By names like `vnpn.rules.ELIMINATIONS`."""
    named = {f"{module}.{name}": value for module, name, value in constants()}
    guards = {name: Guards(value) for name, value in named.items() if _are_guards(value)}
    drawn = [table for each in guards.values() for table in each.tables.values()]
    return guards | {
        name: each for name, each in named.items() if isinstance(each, Table) and each not in drawn
    }


def _are_guards(value):
    return isinstance(value, dict) and bool(value) and all(isinstance(each, AllOf) for each in value.values())


def markdown(name, language):
    table, translate = all_tables()[name], translator(language)
    if isinstance(table, Guards):
        title, rows = [], [_guard_cells(*each, translate) for each in table.tables.items()]
    else:
        title, rows = [translate(table.title), ""], [_cells(table, row, translate) for row in table.rows]
    module, _, constant = name.rpartition(".")
    source = f"{module.replace('.', '/')}.py"
    root = ".." if language == "en" else "../.."
    lines = [[_HEADINGS[language][column] for column in rows[0]], ["---"] * len(rows[0])]
    lines += [row.values() for row in rows]
    package = "panel/exercises" if module.startswith("judge.") else "state_machines"
    link = f"<sub>`{constant}`, [{source}]({root}/{package}/{source})</sub>"
    return "\n".join([*title, *(f"| {' | '.join(line)} |" for line in lines), "", link, ""])


def _guard_cells(trigger, table, translate):
    rows = (
        f"• {translate(row.condition)} <sub>`{row.name}`, {translate(citation(row.article))}</sub>"
        for row in table.rows
    )
    return {"move": f"`{trigger}`", "condition": "<br>".join([translate(table.title), *rows])}


def _cells(table, row, translate):
    cells = {"rule": f"`{row.name}`", "condition": translate(row.condition)}
    if isinstance(table, Indications):
        cells = {"element": f"`{row.element.id}`"} | cells | {"result": f"`{row.result}`"}
    elif isinstance(table, FirstOf):
        cells["result"] = translate(table.results[row.result])
    elif isinstance(row, DutyRow):
        within = f"{row.within // 60_000} min" if row.within and not row.within % 60_000 else None
        cells["within"] = within or (f"{row.within // 1000} s" if row.within else "–")
        cells |= {"essential": "✓" if row.is_essential else "", "points": str(row.points)}
    elif isinstance(row, Mistake):
        cells["finding"] = f"{translate(LABELS[row.kind])}, −{row.cost}"
    elif getattr(row, "result", ""):
        cells["result"] = f"`{row.result}`"
    return cells | {"article": translate(citation(row.article))}
