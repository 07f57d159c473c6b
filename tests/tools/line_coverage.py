"""Lists the rows of the blocks that no scenario under tests/scenarios/line puts to the test.

A chart's row must be taken. A lamp's row must hold, and any other must be the first of its table to fail.
"""

import sys

from panel.scenario.script import parse_scenario, play
from state_machines.chart import Chart
from state_machines.rules import AllOf, Indications
from tests.test_scenarios import SCENARIOS, station_of
from tests.tools.manual.diagrams import all_charts
from tests.tools.manual.tables import Guards, all_tables

seen = set()


def watch_chart(chart):
    def move(state, trigger):
        sources = reversed(chart.lineage[state])
        rows = (row for source in sources for row in chart.rows if row[:2] == (source, trigger))
        seen.add((chart, next(rows, None)))
        return Chart.move(chart, state, trigger)

    chart.move = move


def watch_guard(table):
    def failing(subject):
        seen.add((table, rule := AllOf.failing(table, subject)))
        return rule

    table.failing = failing


def watch_lamp(table, row, holds):
    def watched(subject):
        if result := holds(subject):
            seen.add((table, row))
        return result

    row.holds = watched


tables = {}
for name, each in (all_charts() | all_tables()).items():
    if name.startswith("block."):
        parts = each.tables if isinstance(each, Guards) else {"": each}
        tables |= {table: f"{name} {trigger}".strip() for trigger, table in parts.items()}
for table in tables:
    if isinstance(table, Indications):
        for row in table.rows:
            watch_lamp(table, row, row.holds)
    else:
        (watch_chart if isinstance(table, Chart) else watch_guard)(table)

for path in (each for each in SCENARIOS if "line" in each.parts):
    station = station_of(path)
    play(parse_scenario(path.read_text(encoding="utf-8"), station), station)

rows = [(table, row) for table in tables for row in table.rows]
missed = [(table, row) for table, row in rows if (table, row) not in seen]
for table, row in missed:
    print(f"{tables[table]}: {getattr(row, 'name', None) or ' '.join(row[:3])}")
print(f"{len(rows) - len(missed)} of {len(rows)} rows were put to the test.")
sys.exit(bool(missed))
