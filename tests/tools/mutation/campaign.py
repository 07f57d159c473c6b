"""Runs in the scratch copy: loads the tests once, then forks for each mutant."""

import argparse
import gc
import os
import random
import sys
from collections import Counter, defaultdict
from importlib import import_module
from pathlib import Path

import pytest

from tests.tools.mutation.baseline import Baseline, lines_reached
from tests.tools.mutation.mutants import PARTS, all_mutants
from tests.tools.mutation.results import Results
from tests.tools.mutation.trial import (
    BROKEN,
    KILLED,
    PYTEST_OPTIONS,
    TIMEOUT,
    UNTESTED,
    Trial,
    live_functions,
)

TESTS = (
    "tests/test_scenarios.py",
    "tests/state_machines",
    "tests/panel/trains",
    "tests/panel/station/test_locking_table.py",
    "tests/panel/live/test_runtime.py",
    "tests/panel/station/test_file.py",
    "--ignore=tests/state_machines/interlocking/test_random_operation.py",
)
# A chart remembers its moves, so a process that has run a test would never call the mutant.
_CACHING_FILE = Path("state_machines/chart.py")


class Campaign:
    """A pytest plugin that takes over the test loop."""

    def __init__(self, options):
        self.options = options
        self.results = Results(options.results)
        self.mutants = [each for each in all_mutants() if options.only in str(each.path)]
        with lines_reached() as self.run_at_import:
            for path in Path("state_machines").rglob("*.py"):
                import_module(".".join(path.with_suffix("").parts).removesuffix(".__init__"))
        self.kills = defaultdict(Counter)
        for mutant in self.mutants:
            self.remember_killer(mutant)
        self.running = {}

    def chosen(self):
        chosen = [each for each in self.mutants if each.part in self.options.parts]
        if self.options.sample:
            chosen = random.Random(0).sample(chosen, min(self.options.sample, len(chosen)))
        if self.options.survivors:
            chosen = [each for each in chosen if self.results.verdict(each) not in (KILLED, TIMEOUT)]
        return chosen

    def pytest_runtestloop(self, session):
        if session.testsfailed:
            pytest.exit("The tests cannot be collected.", returncode=1)
        self.baseline = Baseline(session)
        self.functions = live_functions()
        gc.freeze()
        chosen = self.chosen()
        for count, mutant in enumerate(chosen):
            if count % 100 == 0:
                print(f"\n{count} of {len(chosen)}: {mutant.path}", end="", flush=True)
                self.results.save(self.mutants)
            if len(self.running) == self.options.jobs:
                self.collect_one()
            self.start(mutant, session)
        while self.running:
            self.collect_one()
        self.results.save(self.mutants)
        print("", *self.results.table(self.mutants), f"Survivors are in {self.results.listing}", sep="\n")
        return True

    def start(self, mutant, session):
        path = mutant.path.resolve()
        places = {(str(path), line) for line in mutant.statement}
        in_place = mutant.function and mutant.path != _CACHING_FILE and places.isdisjoint(self.run_at_import)
        tests = self.baseline.tests_reaching(places) if in_place else self.baseline.seconds
        if not tests:
            self.results.note(mutant, UNTESTED, "")
            return
        tests = self.likeliest_first(mutant, tests)
        reading, writing = os.pipe()
        if child := os.fork():
            os.close(writing)
            self.running[child] = (mutant, reading)
            return
        try:
            trial = Trial(mutant, tests, writing)
            trial.isolate()
            if in_place:
                trial.run_in_place(self.functions[path, mutant.function], session)
            else:
                trial.run_afresh()
        finally:
            os._exit(1)

    def likeliest_first(self, mutant, tests):
        """Its killer of the last run, then those of its function and its file, then by coverage."""
        seconds, killer = self.baseline.seconds, self.results.killer(mutant)
        near, far = self.kills[mutant.path, mutant.function], self.kills[mutant.path]
        ranks = self.baseline.ranks(mutant.path.resolve())
        ordered = sorted(tests, key=lambda test: (test != killer, -near[test], ranks[test] / (1 + far[test])))
        return {test: seconds[test] for test in ordered[: self.options.at_most]}

    def collect_one(self):
        mutant, pipe = self.running.pop(os.wait()[0])
        with os.fdopen(pipe, errors="replace") as answer:
            verdict, _, test = answer.read().partition(" ")
        self.results.note(mutant, verdict or BROKEN, test)
        self.remember_killer(mutant)

    def remember_killer(self, mutant):
        for neighbourhood in (mutant.path, (mutant.path, mutant.function)):
            self.kills[neighbourhood][self.results.killer(mutant)] += 1


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.tools.mutation")
    parser.add_argument("--results", type=Path, required=True, help="the folder that keeps the verdicts")
    parser.add_argument("--only", default="", metavar="TEXT", help="only files whose path holds this")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--sample", type=int, metavar="N", help="only N mutants, drawn with a fixed seed")
    parser.add_argument("--survivors", action="store_true", help="leave out those that have already died")
    parser.add_argument("--at-most", type=int, metavar="N", help="give each mutant up after N tests")
    parser.add_argument("--by-verify", action="store_true", help="with `verify` as the only test")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    sys.dont_write_bytecode = False
    options = parser.parse_args()
    if options.by_verify:
        options.results /= "verify"
    tests = ["tests/tools/mutation/verify_only.py"] if options.by_verify else TESTS
    return pytest.main([*PYTEST_OPTIONS, "-qs", *tests], plugins=[Campaign(options)])


if __name__ == "__main__":
    sys.exit(main())
