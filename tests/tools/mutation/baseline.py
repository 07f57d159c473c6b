"""What the tests do on the true code: the lines that each reaches, and how long it takes."""

import sys
import time
from collections import Counter, defaultdict
from contextlib import contextmanager
from pathlib import Path

import pytest


@contextmanager
def lines_reached():
    """Gives a set that fills with the (file, line) pairs of `state_machines` that run."""
    package, reached = str(Path("state_machines").resolve()), set()

    def on_line(frame, event, _):
        reached.add((frame.f_code.co_filename, frame.f_lineno))
        return on_line

    sys.settrace(lambda frame, *_: on_line if frame.f_code.co_filename.startswith(package) else None)
    try:
        yield reached
    finally:
        sys.settrace(None)


class Baseline:
    def __init__(self, session):
        self.seconds = {}
        self._tests_at = defaultdict(set)
        self._ranks = {}
        for item in session.items:
            started = time.process_time()
            with lines_reached() as reached:
                item.config.hook.pytest_runtest_protocol(item=item, nextitem=None)
            for place in reached:
                self._tests_at[place].add(item.nodeid)
            self.seconds[item.nodeid] = time.process_time() - started
            if session.testsfailed:
                pytest.exit(f"{item.nodeid} fails without any mutant.", returncode=1)

    def tests_reaching(self, places):
        return set().union(*(self._tests_at.get(place, ()) for place in places))

    def ranks(self, path):
        """Low for tests that reach rare lines of this file or its package, and for each test file's best."""
        if path not in self._ranks:
            depth = Counter()
            for (file, _), tests in self._tests_at.items():
                weight = 1 if file == str(path) else 0.05 * (Path(file).parent == path.parent)
                depth.update(dict.fromkeys(tests, weight / len(tests)))
            ranks, taken = {}, Counter()
            for rank, test in enumerate(sorted(self.seconds, key=depth.__getitem__, reverse=True)):
                test_file = test.partition("::")[0]
                ranks[test] = min(rank, 5 + 30 * taken[test_file])
                taken[test_file] += 1
            self._ranks[path] = ranks
        return self._ranks[path]
