"""Tries one mutant in a forked process, which ends at the first failing test."""

import gc
import os
import resource
import signal
import sys
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType, FunctionType

import pytest

KILLED, TIMEOUT, SURVIVED, UNTESTED, BROKEN = "killed", "timeout", "survived", "untested", "broken"
PYTEST_OPTIONS = ["-q", "--assert=plain", "-p", "no:cacheprovider", "-W", "ignore"]
_MEMORY_LIMIT = 2 * 2**30
_CPU_SECONDS_TO_IMPORT = 20


def live_functions():
    package = str(Path("state_machines").resolve())
    return {
        (Path(each.__code__.co_filename), each.__code__.co_qualname): each
        for each in gc.get_objects()
        if type(each) is FunctionType and each.__code__.co_filename.startswith(package)
    }


class Trial:
    """A pytest plugin in the forked process. `tests` maps node ids, in order, to their usual CPU seconds."""

    def __init__(self, mutant, tests, pipe):
        self.mutant = mutant
        self.tests = tests
        self.pipe = pipe
        self.running = ""

    def end(self, verdict):
        os.write(self.pipe, f"{verdict} {self.running}".encode()[:4000])
        os._exit(0)

    def isolate(self):
        nowhere = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nowhere, 1)
        os.dup2(nowhere, 2)
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_LIMIT, _MEMORY_LIMIT))
        # CPU time, so that a busy machine cannot turn a survivor into a timeout.
        signal.signal(signal.SIGPROF, lambda *_: self.end(TIMEOUT))

    def run_in_place(self, function, session):
        """The quick way: gives the loaded function the mutant's code, and runs tests already collected."""
        module = compile(self.mutant.source, function.__code__.co_filename, "exec")
        function.__code__ = next(code for code in _nested(module) if code.co_qualname == self.mutant.function)
        session.config.pluginmanager.register(self)
        self.pytest_runtestloop(session)

    def run_afresh(self):
        """Forgets every module of the project, and with them all caches, and imports the mutant instead."""
        for name, module in list(sys.modules.items()):
            if str(vars(module).get("__file__")).startswith(str(Path.cwd())):
                del sys.modules[name]
        path, usual_code = str(self.mutant.path.resolve()), SourceFileLoader.get_code
        mutated = compile(self.mutant.source, path, "exec")
        SourceFileLoader.get_code = lambda loader, name: (
            mutated if loader.path == path else usual_code(loader, name)
        )
        likeliest, *others = dict.fromkeys(test.partition("::")[0] for test in self.tests)
        # Collecting takes longer than most mutants live.
        for files in filter(None, ([likeliest], others)):
            signal.setitimer(signal.ITIMER_PROF, _CPU_SECONDS_TO_IMPORT)
            pytest.main([*PYTEST_OPTIONS, "--tb=no", *files], plugins=[self])

    def pytest_collectreport(self, report):
        if report.failed:
            self.end(KILLED)

    def pytest_runtestloop(self, session):
        items = {item.nodeid: item for item in session.items}
        for test in [test for test in self.tests if test in items]:
            self.running = test
            signal.setitimer(signal.ITIMER_PROF, 2 + 10 * self.tests.pop(test))
            session.config.hook.pytest_runtest_protocol(item=items[test], nextitem=None)
        self.running = ""
        if not self.tests:
            self.end(SURVIVED)
        return True

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, call):
        if call.excinfo:
            self.end(KILLED)


def _nested(code):
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)
