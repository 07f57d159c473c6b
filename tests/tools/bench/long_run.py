"""Thirty days of traffic through the live runtime and journal; then start-up on what they left."""

import os
import sqlite3
import time
from collections import Counter
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from panel.live.clock import Clock
from panel.live.journal.folder import DATABASE_NAME
from panel.live.panel import live_panel
from panel.scenario.script import parse_scenario
from panel.scenario.steps import Act, Wait
from panel.station.builder import build_station
from panel.station.loading import load_station
from state_machines.events import Set
from tests.support.live import live
from tests.support.traffic import day_at_lhota
from tests.tools.bench.footprint import launch_seconds
from tests.tools.bench.launch import panel_command, resident_mib

DAYS = 30


def memory_by_day(folder, listener):
    station, seconds = build_station(load_station("lhota")), 0
    day = parse_scenario(day_at_lhota(), station)
    with live_panel(station, folder) as panel:
        runtime = panel.runtime
        runtime.clock = Clock(runtime.clock.now(), monotonic=lambda: seconds)
        runtime.subscribe(listener)
        for _ in range(DAYS):
            for _, step in day.steps:
                if isinstance(step, Act):
                    runtime.operate(step.events)
                elif isinstance(step, Wait):
                    seconds += step.milliseconds / 1000
                while runtime.turn():
                    pass
            yield resident_mib(os.getpid())


def commit_delays_ms(folder, presses=200):
    """Until another connection can read a press, after which `kill -9` cannot lose it."""
    query = "SELECT 1 FROM memory WHERE key = 'vnpn.acknowledge.count' AND value = ?"
    with live(folder, "lhota") as panel, closing(sqlite3.connect(folder / DATABASE_NAME)) as reader:
        for count in range(1, presses + 1):
            start = time.perf_counter()
            panel.runtime.operate([Set("vnpn.acknowledge", "pulled"), Set("vnpn.acknowledge", "released")])
            while not reader.execute(query, [str(count)]).fetchone():
                time.sleep(0.001)
            yield (time.perf_counter() - start) * 1000


def measure():
    with TemporaryDirectory() as scratch:
        old, new = Path(scratch, "old"), Path(scratch, "new")
        tally = Counter()
        memory = list(memory_by_day(old, lambda update: tally.update(records=len(update.records))))
        with closing(sqlite3.connect(old / DATABASE_NAME)) as connection:
            (rows,) = connection.execute("SELECT count(*) FROM journal").fetchone()
        assert rows >= max(tally["records"], 1_000_000), f"{rows} rows for {tally['records']} changes"
        return {
            **{f"resident MiB after day {day}": memory[day - 1] for day in (1, 10, 20, DAYS)},
            "journal rows": rows,
            "journal MiB": (old / DATABASE_NAME).stat().st_size / 2**20,
            "longest time from a press to its commit, ms": max(commit_delays_ms(old)),
            "launch to green lamp, new journal, s": launch_seconds(panel_command(new, "lhota")),
            "launch to green lamp, that journal, s": launch_seconds(panel_command(old, "lhota")),
        }
