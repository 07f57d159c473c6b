"""One run with a real Mosquitto, real panel processes, real disks and SIGKILL."""

import multiprocessing
import sqlite3
import time
from collections import Counter
from contextlib import closing, suppress
from multiprocessing.connection import wait
from random import Random

from tests.support.link.broker import Mosquitto
from tests.support.link.halt import ENDS, halt
from tests.support.link.trial import BROKER, Trial, mangled
from tests.tools.link_chaos.panel_process import run_panel
from tests.tools.link_chaos.proxy import Proxy

# Forked from one that has done the imports, so that a restart costs little.
PROCESSES = multiprocessing.get_context("forkserver")
PROCESSES.set_forkserver_preload([f"{__package__}.warmed"])


def started(arguments, log):
    """The process, and our end of its pipe."""
    ours, theirs = PROCESSES.Pipe()
    process = PROCESSES.Process(target=run_panel, args=(arguments, theirs, log), daemon=True)
    process.start()
    theirs.close()
    return process, ours


class World:
    def __init__(self, folder, working, broker, chance):
        self._folder, self._broker, self._chance = folder, broker, chance
        self.values, self.is_mangling, self.tally, self.crashes = {}, False, Counter(), []
        self.running = {}
        self.url = self.observe = None
        for side in ENDS:
            (folder / f"{side}.toml").write_text(halt(side, working, [ENDS[side].line]), encoding="utf-8")

    def spoil(self, payload):
        return mangled(payload, self._chance, self.tally) if self.is_mangling else [(0, payload)]

    def start(self, side):
        if side == BROKER:
            self._broker.start()
            return
        link = ["--broker", self.url, "--link", f"{ENDS[side].line}=a-b"]
        arguments = [self._folder / f"{side}.toml", "--data", self._folder / side, "--no-web", *link]
        self.running[side] = started(arguments, self._folder / f"{side}.log")

    def kill(self, side):
        if side == BROKER:
            self._broker.kill()
        elif side in self.running:
            process, pipe = self.running.pop(side)
            process.kill()
            process.join()
            with closing(pipe):
                self._read(side, pipe)
            self.values.pop(side, None)
        return time.monotonic()

    def do(self, side, steps):
        with suppress(OSError):
            self.running[side][1].send(steps)

    def listen(self, seconds):
        pipes = {pipe: side for side, (_, pipe) in self.running.items()}
        for pipe in wait(pipes, max(0, seconds)):
            if not self._read(pipes[pipe], pipe):
                self.crashes.append(f"crashed: panel {pipes[pipe]} ended by itself")
                self.kill(pipes[pipe])

    def journal(self, side):
        with closing(sqlite3.connect(self._folder / side / "panel.sqlite3")) as connection:
            return connection.execute(
                "SELECT element, value, english FROM journal ORDER BY number"
            ).fetchall()

    def _read(self, side, pipe):
        try:
            while pipe.poll():
                at, changes = pipe.recv()
                self.values.setdefault(side, {}).update(changes)
                for element, value in changes:
                    self.observe(at, side, element, value)
        except (EOFError, OSError):
            return False
        return True


def real_run(seed, working, folder, stormy_seconds=40):
    """Returns what the checker found, and the counts of what happened."""
    with Mosquitto(folder) as broker:
        world = World(folder, working, broker, Random(-seed))
        trial = Trial(world, working, Random(seed), stormy_seconds)
        with Proxy(broker.port, world.spoil) as proxy:
            world.url, world.observe = proxy.url, trial.observe
            try:
                for each in (BROKER, *ENDS):
                    world.start(each)
                while not (trial.is_over or world.crashes):
                    world.listen(trial.next_moment - time.monotonic())
                    trial.follow(time.monotonic())
                found = world.crashes or trial.findings()
            finally:
                world.observe = lambda *_: None
                for side in ENDS:
                    world.kill(side)
    return found, trial.tally + world.tally
