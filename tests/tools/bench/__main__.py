import argparse
import os
import platform
import sys
from pathlib import Path

from tests.tools.bench.beside import lines_beside, measured_by_turns
from tests.tools.bench.trees import Tree, installed, shown
from tests.tools.revisions import ROOT, checked_out

BENCHMARKS = (
    "latency",
    "footprint",
    "lgpio",
    "presses",
    "simulation",
    "long_run",
    "classroom",
    "exams",
    "outputs",
    "large",
    "link",
)
ONLY_IF_NAMED = ("large_verify",)
_NAMES = ", ".join(BENCHMARKS + ONLY_IF_NAMED)


def parsed():
    parser = argparse.ArgumentParser(prog="make bench")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{_NAMES}; all but the last by default")
    parser.add_argument("--beside", metavar="REV", help="measure that git revision too, by turns")
    parser.add_argument("--repeats", type=int, default=3, metavar="N", help="turns each, with --beside (3)")
    options = parser.parse_intermixed_args()
    if unknown := set(options.names) - {*BENCHMARKS, *ONLY_IF_NAMED}:
        parser.error(f"There is no benchmark {', '.join(unknown)}. Choose from: {_NAMES}.")
    if options.repeats < 1:
        parser.error("--repeats must be 1 or more.")
    return options


def print_each(names, lines_of):
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    print(f"load before starting: {os.getloadavg()[0]:.1f}")
    for name in names or BENCHMARKS:
        print(f"\n{name}", flush=True)
        print(*lines_of(name), sep="\n", flush=True)


options = parsed()
working = Tree(ROOT, Path(sys.executable))
if options.beside:
    with checked_out(options.beside) as folder:
        trees = installed(folder), working
        print(f"{options.beside} beside the working tree: median (least to most) of {options.repeats} runs")
        print_each(options.names, lambda name: lines_beside(*measured_by_turns(trees, name, options.repeats)))
else:
    print_each(
        options.names,
        lambda name: (f"  {measure:<64} {shown(value)}" for measure, value in working.measure(name).items()),
    )
