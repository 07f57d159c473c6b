"""One run: first kills and bad messages while trains run, then calm, in which all must mend by itself.

A `world` has `values` (of each running station), `do`, `kill`, `start`, `journal` and `is_mangling`. It calls
`observe` for each change that a desk shows, and `follow` every few milliseconds.
"""

import heapq
from collections import Counter
from itertools import count

from tests.support.link import checker
from tests.support.link.dispatcher import Dispatcher, is_linked

BROKER = "broker"
_LOOK_EVERY = 0.4  # seconds, like the rest
_TO_SETTLE = 3


def mangled(payload, chance, tally):
    """Yields what arrives in its place, each with its delay."""
    roll = chance.random()
    if roll < 0.08:
        tally["garbled"] += 1
        yield 0, _garbled(payload, chance)
    elif roll < 0.2:
        tally["delayed"] += 1
        yield chance.choice([0.05, 0.5, 2, 8]) * chance.random(), payload
    else:
        yield 0, payload
    if chance.random() < 0.15:
        tally["repeated"] += 1
        yield chance.choice([0, 1, 5, 20]) * chance.random(), payload


def _garbled(payload, chance):
    at = chance.randrange(len(payload))
    digits = [index for index, byte in enumerate(payload) if chr(byte).isdigit()]
    digit = chance.choice(digits)
    return chance.choice(
        [
            payload[:at],
            payload[:at] + bytes([payload[at] ^ 1 << chance.randrange(8)]) + payload[at + 1 :],
            payload[:digit] + str(chance.randrange(10)).encode() + payload[digit + 1 :],
            payload.replace(b'"them"', b'"us"').replace(b'"length":8', b'"length":9'),
            chance.randbytes(at),
        ]
    )


class Trial:
    def __init__(self, world, working, chance, stormy_seconds, with_rival_routes=False, seconds_to_mend=400):
        self._world, self._working, self._chance = world, working, chance
        self._storm, self._with_rival_routes = stormy_seconds, with_rival_routes
        self._to_mend = seconds_to_mend  # cancelling a route before a train takes 3 min
        self._dispatcher = Dispatcher(working, chance)
        self.tally = Counter()
        self.shown = []
        self.is_over = False
        self._plan, self._order = [], count()
        self._down = set()
        self._calm_at = None  # the storm begins once both panels are up
        self._sent_in_storm = None
        self._done_at = None
        self._next_look = 0

    def observe(self, now, side, element, value):
        self.shown.append((now, side, element, value))
        is_stormy = self._calm_at is not None and now < self._calm_at
        # A kill at a random moment would hardly ever meet the few milliseconds that matter most.
        is_critical = (element == "field.trains" and (value == "none" or value.endswith(("TE", "TW")))) or (
            element.endswith(".holder") and value == "us" and self._chance.random() < 0.3
        )
        if is_stormy and is_critical and self._chance.random() < 0.25:
            self._at(now + self._chance.random() * 0.03, self._kill)

    def follow(self, now):
        world = self._world
        if self._calm_at is None and len(world.values) == 2:
            self._begin_storm(now)
        while self._plan and self._plan[0][0] <= now:
            heapq.heappop(self._plan)[2](now)
        if now >= self._next_look:
            self._next_look = now + _LOOK_EVERY
            self._look(now)

    def findings(self):
        journals = {side: self._world.journal(side) for side in "AB"}
        self.tally["trains"] = len(self._dispatcher.arrived)
        found = checker.findings(self.shown, journals, self._dispatcher.sent, self._working != "telephone")
        has_mended = set(self._dispatcher.arrived) - self._sent_in_storm
        return found if has_mended else [*found, "stalled: no train ran after the storm"]

    @property
    def next_moment(self):
        return min([self._next_look, *(each[0] for each in self._plan[:1])])

    def _at(self, moment, act):
        heapq.heappush(self._plan, (moment, next(self._order), act))

    def _begin_storm(self, now):
        self._calm_at, self._world.is_mangling = now + self._storm, True
        for _ in range(max(1, round(self._storm / 12))):
            self._at(now + self._chance.random() * self._storm, self._kill)
        for _ in range(round(self._storm * 2)):
            self._at(now + self._chance.random() * self._storm, self._meddle)
        self._at(self._calm_at, self._calm_down)
        self._at(self._calm_at + self._to_mend, self._end)

    def _look(self, now):
        dispatcher = self._dispatcher
        is_done = self._sent_in_storm is not None and set(dispatcher.arrived) - self._sent_in_storm
        if is_done:
            self._done_at = self._done_at or now
            # On an overloaded machine the link may well fail in the calm too. It must then return again.
            self.is_over |= now > self._done_at + _TO_SETTLE and is_linked(self._world.values)
            return
        for side, steps in list(dispatcher.steps(self._world.values, now)):
            self._world.do(side, steps)

    def _meddle(self, now):
        for side in self._chance.choice(["A", "B", "AB", "BA"]):
            if side in self._world.values:
                self._world.do(side, self._dispatcher.meddling(side, self._with_rival_routes))

    def _kill(self, now):
        for victim in self._chance.choice([["A"], ["B"], ["A"], ["B"], [BROKER], [BROKER], ["A", "B"]]):
            if victim not in self._down:
                self._down.add(victim)
                self.tally["broker kills" if victim == BROKER else "panel kills"] += 1
                ended = self._world.kill(victim)
                if victim != BROKER:
                    self.shown.append((ended, victim, checker.KILLED, ""))
                self._at(
                    now + self._chance.choice([0.1, 1, 4]) * self._chance.random(), self._starter(victim)
                )

    def _starter(self, victim):
        def start(now):
            self._down.remove(victim)
            self._world.start(victim)

        return start

    def _calm_down(self, now):
        self._world.is_mangling, self._sent_in_storm = False, set(self._dispatcher.sent)

    def _end(self, now):
        self.is_over = True
