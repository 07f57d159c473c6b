"""Seeded random scenarios.

Steps drawn evenly would soon leave everything faulty, and never set a route. So a scenario is short, is made
of episodes of real work, disturbs mostly what the episode uses, and undoes each disturbance after a while.
"""

from random import Random

STEPS_A_SCENARIO = 200
_SHORT_WAITS_MS = (1, 100, 500, 1000, 2000, 3000, 4000, 5000, 10_000)
_LONG_WAITS_MS = (15_000, 30_000, 45_000, 60_000, 90_000, 120_000, 180_000, 300_000, 600_000)
_ORDERS = ("stop", "resume", "resume", "pass", "advance 60", "reverse", "late", "start", "run_on", "obey")
_TROUBLES = (("lose pins", "regain pins"), ("lose journal", "regain journal"), ("restart", "show"))


def random_scenario(vocabulary, seed):
    return _Writer(vocabulary, Random(seed)).scenario()


class _Writer:
    def __init__(self, vocabulary, random):
        self.words, self.random = vocabulary, random
        self.steps, self.undoings, self.trains = ["show"], [], []
        self.subjects = list(vocabulary.changes)
        self.unrest = random.choice((0.02, 0.1, 0.25, 0.5))

    def scenario(self):
        weights = {
            self.route: 8 * bool(self.words.routes),
            self.crossing_passage: 2 * bool(self.words.crossing_tracks),
            self.axles: 2 * bool(self.words.places),
            self.counter_reset: 1 * bool(self.words.routes),
            self.one_unit: 2,
            self.office: 1,
        }
        while len(self.steps) < STEPS_A_SCENARIO:
            (episode,) = self.random.choices(list(weights), list(weights.values()))
            for step in episode():
                self.add(step)
        # Episodes do not ask what this station has fitted, so some of their steps are dropped here.
        return "\n".join([*filter(self.words.takes, self.steps), "show", ""])

    def add(self, step):
        self.steps.append(step)
        while self.chance(self.unrest):
            self.disturb()
        now = len(self.steps)
        self.steps += [undo for due, undo in self.undoings if due <= now]
        self.undoings = [(due, undo) for due, undo in self.undoings if due > now]

    def chance(self, probability):
        return self.random.random() < probability

    def disturb(self):
        pick = self.random.choice
        if self.chance(0.05):
            step, undo = pick(_TROUBLES)
        elif self.trains and self.chance(0.1):
            step, undo = f"driver {pick(self.trains)} {pick(_ORDERS)}", "driver all resume"
        else:
            near = [each for each in self.subjects if each in self.words.changes]
            changes = self.words.changes[pick(near if near and self.chance(0.85) else [*self.words.changes])]
            _, step, undo = pick(changes)
        self.steps.append(step)
        self.undoings.append((len(self.steps) + pick((0, 0, 1, 2, 4, 8, 16, 40)), undo))

    def wait(self, long=0.25):
        if self.chance(0.01):
            return "wait 3h"
        length = self.random.choice(_LONG_WAITS_MS if self.chance(long) else _SHORT_WAITS_MS)
        # Timers have round lengths, so one millisecond less finds their very ends.
        return f"wait {length - self.chance(0.15)}ms"

    def route(self):
        route = self.random.choice(self.words.routes)
        points = [each[:-1] for each in route.points]
        self.subjects = [route.signal, route.end, *points, *route.sections, *route.crossings, "routes"]
        by_hand = route.points if self.chance(0.25) else []
        for point in by_hand:
            yield f"turn {point[:-1]} {'plus' if point.endswith('+') else 'minus'}"
        if by_hand:
            yield "wait 10s"
        yield from self.setting(route)
        yield from (f"turn {point[:-1]} centre" for point in by_hand)
        uses = (self.train, self.train, self.occupation, self.occupation, self.cancelling, self.calling_on)
        yield from self.random.choice(uses)(route)
        if self.chance(0.7):
            yield from self.tidying(route)

    def setting(self, route):
        yield f"tap {route.signal}.{route.kind}"
        yield f"tap {route.end}.end"
        yield self.random.choice((self.wait(), "wait 10s", "wait 1min"))

    def train(self, route):
        pick, name = self.random.choice, f"T{len(self.trains) + 1}"
        self.trains.append(name)
        start = f"from {pick(self.words.lines)}" if self.words.lines and self.chance(0.3) else ""
        kind = "shunter" if route.kind == "shunt" else pick(("passenger", "railcar", "railcar", "freight"))
        driver = pick(("obey",) * 5 + ("late", "start", "run_on"))
        radio = pick(("fitted", "fitted", "none", "automatic"))
        yield f"train {name} {start or f'at {route.signal}'} kind={kind} driver={driver} radio={radio}"
        for _ in range(3):
            yield self.wait(long=0.8)
        onward = [each for each in self.words.routes if each.kind == route.kind and each != route]
        if onward and self.chance(0.4):
            yield from self.setting(pick(onward))
            yield self.wait(long=1)
        if self.chance(0.3):
            caution = [f"caution {each}" for each in self.words.crossings]
            yield f"radio {name} {pick(['report', 'stop', 'proceed', *caution])}"

    def occupation(self, route):
        behind = [each.end for each in self.words.routes if each.end not in route.sections]
        before = [self.random.choice(behind)] if behind and self.chance(0.4) else []
        yield f"axle {route.signal} forward"
        yield from self.passage(before + route.sections)

    def passage(self, sections):
        for previous, section in zip([None, *sections], [*sections, None], strict=True):
            moves = [f"occupy {section}"] * bool(section) + [f"clear {previous}"] * bool(previous)
            for move in reversed(moves) if self.chance(0.07) else moves:
                yield move
                if self.chance(0.6):
                    yield self.wait()

    def cancelling(self, route):
        if self.chance(0.4):
            self.disturb()
        yield from self.pulled(f"{route.signal}.{route.kind}")
        yield self.wait()
        yield from self.pulled(f"{route.end}.end")
        yield self.wait(long=0.7)

    def calling_on(self, route):
        yield from self.pulled(f"{route.signal}.{route.kind}")
        throats = [each.element for each in self.words.changes.get("routes", ()) if "calling" in each.element]
        buttons = [f"{route.signal}.calling_on"]
        if throats and self.chance(0.6):
            buttons = [self.random.choice(throats), f"{route.signal}.{route.kind}"]
        yield from (f"push {each}" for each in buttons)
        yield from self.random.choice((self.train, self.occupation))(route)
        yield from (f"release {each}" for each in buttons)

    def tidying(self, route):
        """Not disturbed, or few later routes could be set."""
        self.steps += ["remove all", *self.pulled(f"{route.signal}.{route.kind}")]
        self.steps += self.pulled(f"{route.end}.end")
        if self.chance(0.5):
            self.steps += ["push routes.emergency", *(f"tap {each}.release" for each in route.sections)]
            self.steps += ["release routes.emergency"]
        self.steps.append("tap vnpn.acknowledge")
        yield "wait 200s"

    def pulled(self, button):
        return [f"pull {button}", f"release {button}"]

    def crossing_passage(self):
        track = self.random.choice(self.words.crossing_tracks)
        self.subjects = [track.partition(".")[0]]
        order = self.random.choice(("abc", "abc", "cba", "cba", "aba", "ab", "b"))
        yield from self.passage([f"{track}.{letter}" for letter in order])
        yield self.wait(long=0.8)

    def axles(self):
        place = self.random.choice(self.words.places)
        self.subjects = [place, place, "vnpn"]
        for _ in range(self.random.randint(0, 3)):
            self.disturb()
        for _ in range(self.random.randint(1, 4)):
            yield f"axle {place} {self.random.choice(('forward', 'forward', 'backward'))}"
            yield self.wait()
        if self.chance(0.1):
            yield f"together {place}.sensor_a=on {place}.sensor_b=on"
            yield f"together {place}.sensor_a=off {place}.sensor_b=off"
        if self.chance(0.4):
            yield from ("push vnpn.mute", "tap vnpn.silence")
            yield f"axle {self.random.choice(self.words.places)} forward"
            yield self.wait()
            yield from self.pulled("vnpn.mute")
        yield self.random.choice(("tap vnpn.acknowledge", "tap vnpn.acknowledge", "restore vnpn"))

    def counter_reset(self):
        section = self.random.choice(self.random.choice(self.words.routes).sections)
        self.subjects = [section]
        fault = f"{section}.fault{self.random.choice(('', '.missed_axle', '.extra_axle'))}"
        yield from (f"fault {fault}", f"occupy {section}", f"clear {section}", f"repair {fault}")
        yield from (f"push {section}.reset", self.wait(long=0.4), f"release {section}.reset")
        yield from self.passage([section])

    def one_unit(self):
        subject = self.random.choice([*self.words.changes, *self.words.crossings * 3])
        self.subjects = [subject]
        for _ in range(self.random.randint(2, 6)):
            self.disturb()
            yield self.wait(long=0.4)
        if self.chance(0.5):
            yield f"restore {subject}"

    def office(self):
        near = [step for step in self.words.office if step.split()[-1] in self.subjects]
        for _ in range(self.random.randint(1, 4)):
            yield self.random.choice(near if near and self.chance(0.6) else self.words.office)
            yield self.wait(long=0.6)
