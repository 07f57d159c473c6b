"""From a grant at one panel to the green lamp at the next, on a chain of real processes and a real broker."""

import os
import time
from contextlib import contextmanager
from multiprocessing.connection import wait
from pathlib import Path
from random import Random
from statistics import median, quantiles
from tempfile import TemporaryDirectory

from tests.support.command import PATIENCE
from tests.support.link.broker import Mosquitto
from tests.support.link.halt import halt
from tests.tools.link_chaos.real import started

PANELS = 20
GRANTS = 500
BROKERS = {"as installed": [], "with set_tcp_nodelay": ["set_tcp_nodelay true"]}


class Chain:
    def __init__(self, pipes):
        self._pipes = pipes
        self._shown = {}  # of a panel and an element: its value, and since when

    def do(self, panel, steps):
        self._pipes[panel].send(steps)

    def moment_of(self, panel, element, value):
        while self._shown.get((panel, element), (None,))[0] != value:
            ready = wait(self._pipes, PATIENCE)
            assert ready, f"{element} of panel {panel} never became {value}"
            for pipe in ready:
                at, changes = pipe.recv()
                self._shown |= {(self._pipes.index(pipe), name): (new, at) for name, new in changes}
        return self._shown[panel, element][1]

    def grant_ms(self, granter, line, holder, far_line):
        start = time.monotonic()
        self.do(granter, f"tap {line}.consent")
        delay = self.moment_of(holder, f"{far_line}.received", "on") - start
        self.moment_of(granter, f"{line}.given", "on")
        self.do(granter, f"pull {line}.consent; release {line}.consent")
        self.moment_of(holder, f"{far_line}.received", "off")
        self.moment_of(granter, f"{line}.given", "off")
        return delay * 1000


@contextmanager
def chain(folder, url):
    running = []
    try:
        for number in range(PANELS):
            (station := folder / f"{number}.toml").write_text(halt(f"Halt {number}", "rpb"), encoding="utf-8")
            links = [f"--link=TW=line-{number}"] * (number > 0)
            links += [f"--link=TE=line-{number + 1}"] * (number < PANELS - 1)
            arguments = [station, "--data", folder / str(number), "--port", 0, "--broker", url, *links]
            running.append(started(arguments, folder / f"{number}.log"))
        panels = Chain([pipe for _, pipe in running])
        for number in range(PANELS - 1):
            panels.moment_of(number, "TE.link", "up")
            panels.moment_of(number + 1, "TW.link", "up")
        time.sleep(2)
        yield panels
    finally:
        for process, _ in running:
            process.kill()
            process.join()


def measure():
    figures, chance = {}, Random(0)
    for name, settings in BROKERS.items():
        with (
            TemporaryDirectory() as scratch,
            Mosquitto(Path(scratch), "allow_anonymous true", *settings) as broker,
        ):
            broker.start()
            with chain(Path(scratch), broker.url) as panels:
                samples = []
                for _ in range(GRANTS):
                    west = chance.randrange(PANELS - 1)
                    one, other = chance.sample([(west, "TE"), (west + 1, "TW")], 2)
                    samples.append(panels.grant_ms(*one, *other))
                    time.sleep(chance.random() * 0.04)
        label = f"{PANELS} panels, broker {name}"
        figures[f"{label}: median, ms"] = median(samples)
        figures[f"{label}: p99, ms"] = quantiles(samples, n=100)[98]
        figures[f"{label}: load at the end"] = os.getloadavg()[0]
    return figures
