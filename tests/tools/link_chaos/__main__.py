import argparse
import logging
import os
import shutil
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.support.link.halt import WORKINGS
from tests.support.link.simulated import simulated_run
from tests.tools.link_chaos.real import real_run


def parsed():
    parser = argparse.ArgumentParser(prog="make link-chaos")
    parser.add_argument("--runs", type=int, default=200, help="the workings take turns (200)")
    parser.add_argument("--first", type=int, default=0, metavar="SEED", help="the first run's seed (0)")
    parser.add_argument("--at-once", type=int, default=25, metavar="N", help="they mostly wait (25)")
    parser.add_argument("--simulated", action="store_true", help="in simulated time, with no broker")
    return parser.parse_args()


def one_run(seed, is_simulated):
    working = WORKINGS[seed % len(WORKINGS)]
    if is_simulated:
        return f"seed {seed}, {working}", *simulated_run(seed, working)
    folder = Path(tempfile.mkdtemp(prefix=f"link-chaos-{seed}-"))
    found, tally = real_run(seed, working, folder)
    if not found:
        shutil.rmtree(folder)
    return f"seed {seed}, {working}, kept in {folder}", found, tally


def main():
    options, total, failed = parsed(), Counter(), 0
    logging.getLogger("panel").setLevel(logging.ERROR)
    seeds = range(options.first, options.first + options.runs)
    with ThreadPoolExecutor(1 if options.simulated else options.at_once) as pool:
        for name, found, tally in pool.map(lambda seed: one_run(seed, options.simulated), seeds):
            total, failed = total + tally, failed + bool(found)
            if found:
                print(f"{name}: {'; '.join(found)}", flush=True)
    print(f"{options.runs} runs, {failed} with findings; load at the end {os.getloadavg()[0]:.1f}")
    print(", ".join(f"{number} {name}" for name, number in sorted(total.items())))
    sys.exit(bool(failed))


if __name__ == "__main__":
    main()
