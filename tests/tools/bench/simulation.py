"""Whole commands in simulated time, and how the core grows with the station."""

import gc
import subprocess
import time
import tracemalloc
from itertools import cycle, islice
from pathlib import Path
from tempfile import TemporaryDirectory

from panel.scenario.script import parse_scenario, play
from panel.station.builder import build_station
from panel.station.loading import load_station
from tests.support.command import COMMAND
from tests.support.traffic import day_at_lhota, lhota_times

MIXED_STEPS = (
    "axle S1 forward;occupy P2.1.a;wait 7s;tap vnpn.acknowledge;occupy P2.1.b;clear P2.1.a;push P1.close;"
    "occupy P2.1.c;clear P2.1.b;wait 31s;clear P2.1.c;pull P1.close;restart"
)


def command_seconds(*arguments):
    start = time.perf_counter()
    subprocess.run([COMMAND, *map(str, arguments)], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def microseconds_an_event(path):
    station = build_station(load_station(path))
    station.power_up()
    scenario, counts = parse_scenario(day_at_lhota(), station), []
    start = time.process_time()
    play(scenario, station, observe=lambda records: counts.append(len(records)))
    return (time.process_time() - start) * 1e6 / sum(counts)


def station_mib(path):
    tracemalloc.start()
    station = build_station(load_station(path))
    station.power_up()
    gc.collect()
    size, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return size / 2**20


def measure():
    with TemporaryDirectory() as scratch:
        mixed, day, large = (Path(scratch, name) for name in ("mixed.scenario", "day.scenario", "large.toml"))
        mixed.write_text("".join(f"{step}\nshow\n" for step in islice(cycle(MIXED_STEPS.split(";")), 5000)))
        day.write_text(day_at_lhota())
        places = Path(scratch, "places.toml")
        throats = (f'[[vnpn.throat]]\nid = "T{n}"\nplaces = ["A{n}", "B{n}"]\n' for n in range(31))
        places.write_text('format = 1\nname = "62 places"\n' + "".join(throats))
        large.write_text(lhota_times(10))
        figures = {
            "10,000 steps at trainer, half of them show, s": command_seconds("simulate", "trainer", mixed),
            "24 hours and 100 trains at lhota, s": command_seconds("simulate", "lhota", day),
            "verify trainer, s": command_seconds("verify", "trainer"),
            "verify lhota, s": command_seconds("verify", "lhota"),
            "verify a VNPN of 62 places, s": command_seconds("verify", places),
        }
        for name, path in (("lhota", "lhota"), ("lhota × 10", large)):
            figures[f"{name}: µs a recorded change"] = min(microseconds_an_event(path) for _ in range(3))
            figures[f"{name}: MiB of station"] = station_mib(path)
    return figures
