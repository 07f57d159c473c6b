"""Verifies generated layouts: `python -m tests.tools.layouts --count 500 --steps 2000`.

A layout that `check` refuses is counted and left out. Each finding is printed with its scenario.
"""

import argparse
import gc
import sys
import tomllib
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from panel.station.file import StationFile
from panel.verify.plan import PARTS, TRAINS, parts_of
from panel.verify.report import scenario_of
from panel.verify.workers import usable_cores
from tests.support.layouts import MOST_ROUTES, generate


def verified(options, seed):
    """Returns its counts, and its first finding."""
    station = StationFile.model_validate(tomllib.loads(generate(seed, options.size)))
    if any(way.entered_twice for way in station.plan.ways):
        return Counter(refused=1), ""
    counts = Counter(layouts=1, routes=len(station.plan.routes))
    for part in parts_of(station, options.parts, seed, options.steps):
        for job in part.jobs:
            result = job.run()
            counts.update({"states": result.states} if part.is_exhaustive else {"steps": result.moves})
            if result.breach:
                return counts + Counter(
                    findings=1
                ), f"# {job.title}\n{scenario_of(result.breach, result.steps)}"
    return counts, ""


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.tools.layouts")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=20)
    parser.add_argument("--size", choices=MOST_ROUTES, default="any")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=[TRAINS])
    parser.add_argument("--steps", type=int, default=2000, help="random steps for each layout")
    parser.add_argument("--jobs", type=int, default=usable_cores())
    options = parser.parse_args()
    seeds, total = range(options.first, options.first + options.count), Counter(findings=0)
    with ProcessPoolExecutor(options.jobs, initializer=gc.set_threshold, initargs=(200_000,)) as pool:
        for seed, (counts, finding) in zip(seeds, pool.map(partial(verified, options), seeds), strict=True):
            total.update(counts)
            print(f"layout {seed}: {_listed(counts)}\n{finding}", end="", flush=True)
    print(f"In all: {_listed(total)}")
    return bool(total["findings"])


def _listed(counts):
    return ", ".join(f"{name} {count:,}" for name, count in counts.items())


if __name__ == "__main__":
    sys.exit(main())
