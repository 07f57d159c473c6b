"""The product's runtime and link in simulated time, with a broker and disks that are only data."""

import heapq
from collections import Counter, deque
from functools import cache, partial
from itertools import count
from random import Random

from panel.live.clock import Clock
from panel.live.link.frames import last_will
from panel.live.link.line_link import LineLink
from panel.live.link.options import Broker
from panel.live.runtime import Runtime
from panel.office.line.link_end import PANEL_KEY
from panel.scenario.steps import StepReader
from panel.station.builder import build_station
from state_machines.texts import say
from tests.support.link.halt import ENDS, halt
from tests.support.link.trial import BROKER, Trial, mangled
from tests.support.stations import described


@cache
def station_file(text):
    return described(text)


class Disk:
    def __init__(self, name):
        self.on_disk, self.rows, self.clock = {PANEL_KEY: name}, [], 0
        self.pending = deque()
        self.seconds_behind = 0


class Panel:
    def __init__(self, world, text, line, disk):
        self.disk, self.will = disk, None
        station = build_station(station_file(text), linked=[line])
        self.runtime = Runtime(station, Clock(disk.clock, lambda: world.now))
        self.reader = StepReader(station)
        self.line = line

    def __getitem__(self, element):
        return self.runtime.station[element]

    @property
    def problems(self):
        return [str(each.text) for each in self.runtime.problems.values()]

    def settle(self):
        while self.runtime.turn():
            pass


class World:
    """`places` gives each station's file and its linked line."""

    def __init__(self, places, chance=None, longest_write=0.02):
        self.places, self.chance, self._longest_write = places, chance or Random(0), longest_write
        self.now, self.is_mangling, self.has_broker = 1.0, False, True
        self.values, self.disks = {}, {side: Disk(side) for side in places}
        self.observe, self.tally = lambda *_: None, Counter()
        self.published = []
        self.deaf = set()  # stations to which the network carries nothing
        self._retained, self._plan, self._order = {}, [], count()

    def start(self, side):
        if side == BROKER:
            self.has_broker = True
            return
        panel = self.values[side] = Panel(self, *self.places[side], self.disks[side])
        panel.runtime.subscribe(partial(self._take, side, panel))
        panel.runtime.power_up(dict(panel.disk.on_disk), {})
        panel.link = LineLink(
            panel.runtime, panel.disk, Broker("broker", 1883), panel.line, "x", lambda: self.now
        )
        self._at(self.chance.random() * 0.05, side, panel, self._connect)
        self._at(0, side, panel, self._turn)

    def kill(self, side, leaves_will=None):
        if side == BROKER:
            self.has_broker, self._retained = False, {}
            for name, panel in self.values.items():
                if panel.will:
                    panel.will = None
                    panel.link.disconnected(say("The broker has gone."))
                    self._at(self.chance.random(), name, panel, self._connect)
        else:
            panel = self.values.pop(side)
            panel.disk.pending.clear()
            # After a power cut the broker takes its time to notice.
            if panel.will and (self.chance.random() < 0.8 if leaves_will is None else leaves_will):
                self._publish(side, panel.will)
        return self.now

    def do(self, side, steps):
        panel = self.values[side]
        for step in steps.split(";"):
            panel.runtime.operate(panel.reader.parse(step).events)
        panel.settle()

    def journal(self, side):
        return self.disks[side].rows

    def wait(self, seconds):
        self.run_until(self.now + seconds)

    def run_until(self, moment, is_interrupted=lambda: False):
        while self._plan and self._plan[0][0] <= moment and not is_interrupted():
            due, _, side, panel, act = heapq.heappop(self._plan)
            self.now = max(self.now + 1e-6, due)
            if (present := self.values.get(side)) and panel in (None, present):
                act(side, present)
                present.settle()
        if not is_interrupted():
            self.now = max(self.now + 1e-6, moment)

    def _at(self, delay, side, panel, act):
        heapq.heappush(self._plan, (self.now + delay, next(self._order), side, panel, act))

    def _turn(self, side, panel):
        panel.settle()
        wake = panel.runtime.station.next_wake()
        delay = 0.5 if wake is None else min(0.5, panel.runtime.clock.seconds_until(wake) + 1e-3)
        self._at(delay, side, panel, self._turn)

    def _take(self, side, panel, update):
        for record in update.records:
            self.observe(self.now, side, record.element, record.value)
        if update.records or update.memory:
            panel.disk.pending.append(update)
            self._at(self.chance.random() * self._longest_write, side, panel, self._write)

    def _write(self, side, panel):
        update = panel.disk.pending.popleft()
        panel.disk.on_disk.update(update.memory)
        panel.disk.rows += [record[1:] for record in update.records]
        panel.disk.clock = update.at

    def _connect(self, side, panel):
        if not self.has_broker:
            self._at(1, side, panel, self._connect)
            return
        name = f"{self.chance.getrandbits(64):016x}"
        panel.will = last_will(name)
        panel.link.connected(name, lambda payload: panel.will and self._publish(side, payload))
        for payload in self._retained.values():
            panel.link.received(payload, True)

    def _publish(self, writer, payload):
        self._retained[writer] = payload
        self.published.append(payload)
        for side in self.values:
            for delay, each in (
                mangled(payload, self.chance, self.tally) if self.is_mangling else [(0, payload)]
            ):
                # A late one may well meet the next program or connection at that station.
                self._at(delay + 0.002, side, None, partial(self._arrive, each))

    def _arrive(self, payload, side, panel):
        if panel.will and side not in self.deaf:
            panel.link.received(payload, False)


def pair(working, **options):
    return World({side: (halt(side, working, [end.line]), end.line) for side, end in ENDS.items()}, **options)


def simulated_run(seed, working, stormy_seconds=60, **options):
    """Returns what the checker found, and the counts of what happened."""
    chance = Random(seed)
    world = pair(working, chance=chance, longest_write=chance.choice([0.02, 0.3, 2]))
    trial = Trial(world, working, chance, stormy_seconds, with_rival_routes=True, **options)
    world.observe = trial.observe
    for side in ENDS:
        world.start(side)
    while not trial.is_over:
        trial.follow(world.now)
        planned = trial.next_moment
        world.run_until(planned, lambda: trial.next_moment < planned)  # noqa: B023
    world.wait(3)
    return trial.findings(), trial.tally + world.tally
