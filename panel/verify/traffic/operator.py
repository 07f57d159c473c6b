"""Draws the steps of a random run: a careless dispatcher, with trains, shunters and faults."""

from collections.abc import Callable, Iterator
from random import Random

from panel.trains.commands import Tell
from panel.verify.buttons import choosing, lever_of, pulling, registering, releasing, setting, switch_of
from panel.verify.traffic.crossings import CrossingWork, Steps
from panel.verify.traffic.desk import DeskWork
from panel.verify.traffic.lines import LineWork
from panel.verify.traffic.reversals import reversals
from panel.verify.traffic.run import Run
from state_machines.elements import Element, Kind
from state_machines.interlocking.layout import Signal
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.routes import Route

# What may go wrong in a run: nothing; one fault at a time, and restarts; or drivers and sealed buttons too.
SOUND, FAULTY, ROUGH = "sound", "faulty", "rough"
_MOST_TRAINS = 3
_WAITS = ("300ms", "2s", "4s", "6s", "10s", "15s", "25s", "40s", "65s", "190s")
# Few axles, since each costs time. The goods train brakes worst, and the railcar is the nimblest.
_STOCK = (
    "kind=railcar axles=3 speed=200",
    "kind=passenger axles=5 speed=200",
    "kind=freight length=100 axles=6 speed=200",
    "kind=freight axles=16",
    "kind=shunter",
    "kind=shunter length=60 axles=4",
)
_FAULTS = (
    "section.fault",
    "section.fault.missed_axle",
    "point.fault",
    "point.fault.trailed",
    "signal.fault.lamp",
)
_OVERRIDES = ("section.release", "section.possession", "vnpn.throat.exclude", "signal.calling_on")


class Operator:
    def __init__(self, run: Run, plan: Plan, chance: Random, regime: str) -> None:
        self._run, self._plan, self._chance = run, plan, chance
        self._layout, self._values = plan.layout, run.scene.values
        self._is_rough = regime == ROUGH
        self._trains_made = 0
        self._reversals = list(reversals(plan))
        elements = list(run.station.catalogue.values())
        self._inputs = [each for each in elements if each.is_input and not each.derived]
        self._faults = [each for each in elements if each.role in _FAULTS]
        self._overrides = [each for each in elements if each.role in _OVERRIDES]
        self._crossings = crossings = CrossingWork(run.station.catalogue, self._values, chance)
        self._acts: dict[Callable[[], Steps], float] = {
            self._wait: 30,
            self._set_route: 22,
            self._run_through: 6,
            self._cancel: 6,
            self._panic: 2,
            self._turn_switch: 4,
            self._add_train: 8,
            self._reverse: 6,
            self._reversing_move: 2,
            self._remove: 4,
            self._work_local_box: 5 * bool(self._layout.local_areas),
            crossings.close: 2 * crossings.is_wanted,
        }
        if regime != SOUND:
            self._acts |= {self._fail: 4, lambda: ["restart"]: 0.5}
            self._acts |= {crossings.fail: 0.5 * crossings.is_wanted}
        if self._is_rough:
            self._acts |= {self._override: 3, self._emergency_route: 3, self._order: 4}
            self._acts |= {crossings.override: 4 * crossings.is_wanted}
        self._desk = DeskWork(run, chance)
        self._acts |= self._desk.acts(self._is_rough)
        self._lines = LineWork(run, chance)
        self._acts |= self._lines.acts(is_sound=regime == SOUND)

    def next_steps(self) -> Steps:
        if not self._run.steps and self._chance.random() < 0.3:
            return self._reversing_move()
        if self._values.get("vnpn.alarm") == "on":
            return ["tap vnpn.acknowledge", "wait 2s"]
        if steps := self._lines.due():
            return steps
        (act,) = self._chance.choices(list(self._acts), list(self._acts.values()))
        return act()

    def tidying(self) -> Iterator[Steps]:
        """As a teacher would between lessons. Each part is drawn once the last has been played."""
        layout, is_lit = self._layout, self._run.scene.is_lit
        yield ["remove all", *(_back_to_rest(each) for each in self._inputs if self._is_active(each))]
        yield list(self._crossings.tidying())
        yield [f"restore {name}" for name in layout.track.points if is_lit(f"{name}.lost")]
        yield [
            f"restore {name}"
            for name in filter(layout.has_counter, layout.sections)
            if self._run.scene.is_red(name)
        ]
        yield from self._desk.tidying()
        # No strip shows a route over a track with no detection.
        is_blind = not all(map(layout.is_detected, layout.sections))
        buttons = [button for button in self._plan.buttons.starts if is_blind or is_lit(f"{button}_lamp")]
        buttons += [f"{area.id}.offer" for area in layout.local_areas if is_lit(f"{area.id}.offered")]
        yield [step for button in buttons for step in _pulling(button)]
        yield ["tap routes.emergency"] if self._values.get("routes.emergency_lamp", "off") != "off" else []
        sections = (name for name in self._layout.sections if name not in self._layout.lines)
        yield list(releasing(layout, (name for name in sections if not self._run.scene.is_idle(name))))
        yield ["wait 4min", *(["tap vnpn.acknowledge"] if "vnpn.alarm" in self._values else [])]
        yield self._desk.finishing()
        yield from self._lines.tidying()

    def _is_active(self, element: Element) -> bool:
        return self._values[element.id] != element.rest

    def _wait(self) -> Steps:
        return [f"wait {self._chance.choice(_WAITS)}"]

    def _awaited_route(self) -> Route:
        """Mostly one that a train is waiting for, or little would ever move."""
        awaited = {signal for train in self._run.trains.values() if (signal := train.next_signal)}
        onward = {route.end_signal for route in self._plan.routes if self._is_clear(route.signal)}
        wanted = [route for route in self._plan.routes if route.signal in awaited | onward]
        return self._chance.choice(wanted if wanted and self._chance.random() < 0.7 else self._plan.routes)

    def _is_clear(self, signal: Signal) -> bool:
        return self._values[f"{signal.id}.aspect"] != "stop"

    def _setting(self, route: Route) -> Steps:
        """On the basic desk, chance and the points' switches pick a variant."""
        buttons = (setting if self._layout.is_z1 else choosing)(self._plan, route)
        return [*self._lines.before_leaving(route.line), *buttons]

    def _set_route(self) -> Steps:
        route = self._awaited_route()
        if self._lines.is_held_back(route.line):
            return []
        steps = self._setting(route)
        if self._layout.needs_registering(route.line) and self._chance.random() < 0.7:
            steps += ["wait 4s", *registering(self._plan, route)]
        turning = [each.id for each in self._layout.signals.values() if each.beyond.section in route.sections]
        for train in self._run.trains.values():
            is_for_it = train.next_signal is route.signal and route.kind == "shunt"
            if is_for_it and turning and self._chance.random() < 0.3 and self._allows(train.name, "behind"):
                steps.insert(0, f"driver {train.name} behind {self._chance.choice(turning)}")
        return steps

    def _run_through(self) -> Steps:
        route = self._awaited_route()
        onward = [each for each in self._plan.routes if each.signal is route.end_signal]
        if not onward:
            return []
        second = self._chance.choice(onward)
        if self._lines.is_held_back(second.line):
            return []
        both = [self._setting(route), self._setting(second)]
        return self._chance.choice([both[0] + both[1], both[1] + both[0], [both[0][0], both[1][-1]]])

    def _set_buttons(self) -> list[str]:
        return [
            button
            for button, (signal, _) in self._plan.buttons.starts.items()
            if self._run.scene.white(signal.beyond.section) != "off"
            or not self._layout.is_detected(signal.beyond.section)
        ]

    def _cancel(self) -> Steps:
        buttons = self._set_buttons()
        return _pulling(self._chance.choice(buttons)) if buttons else []

    def _panic(self) -> Steps:
        """Every signal is put back, in any order, and the points are tried as soon as they may be free."""
        buttons = self._set_buttons()
        self._chance.shuffle(buttons)
        pulls = [step for button in buttons for step in _pulling(button)]
        turns = [step for name in self._layout.track.points for step in self._throwing(name)]
        return [*pulls, "wait 6s", *turns] if buttons else []

    def _throwing(self, point: str) -> Steps:
        other = "minus" if self._values[f"{point}.position"] == "plus" else "plus"
        switch = switch_of(self._layout, self._layout.track.points[point])
        return [f"turn {switch} {other}", f"turn {switch} centre"] if switch else []

    def _turn_switch(self) -> Steps:
        points = list(self._layout.track.points)
        return self._throwing(self._chance.choice(points)) if points else []

    def _add_train(self) -> Steps:
        pick, layout = self._chance.choice, self._layout
        if len(self._run.trains) >= _MOST_TRAINS or self._values["field.waiting"] != "none":
            return []
        is_from_a_line = layout.lines and self._chance.random() < 0.6
        place = pick(list(layout.lines if is_from_a_line else layout.signals))
        driver = pick(["", "", " driver=late", " driver=start", " driver=run_on"]) if self._is_rough else ""
        self._trains_made += 1
        name, keys = f"T{self._trains_made}", f"{pick(_STOCK)}{driver}"
        return (
            self._lines.sending(name, place, keys) if is_from_a_line else [f"train {name} at {place} {keys}"]
        )

    def _standing(self) -> list[str]:
        return [name for name, train in self._run.trains.items() if not train.is_moving]

    def _allows(self, train: str, order: str) -> bool:
        return self._run.conduct.allows(Tell(train, order))

    def _reverse(self) -> Steps:
        names = [name for name in self._standing() if self._allows(name, "reverse")]
        return [f"driver {self._chance.choice(names)} reverse"] if names else []

    def _reversing_move(self) -> Steps:
        if not self._reversals or self._run.trains or self._set_buttons():
            return []
        routes, signal, length = self._chance.choice(self._reversals)
        back = [route for route in self._plan.routes if route.signal is signal and route.kind == "shunt"]
        self._trains_made += 1
        name, line = f"T{self._trains_made}", routes[0].signal.before.section
        return [
            *(step for route in routes for step in self._setting(route)),
            *(
                step
                for route in routes
                if (pull := registering(self._plan, route))
                for step in ("wait 4s", *pull)
            ),
            *self._lines.sending(name, line, f"length={length} axles={length // 20 + 2}"),
            f"driver {name} behind {signal.id}",
            "wait 8min",
            f"driver {name} reverse",
            *([f"driver {name} shunt"] if self._layout.is_z1 else ()),
            *(self._setting(self._chance.choice(back)) if back else ()),
            "wait 1min",
        ]

    def _remove(self) -> Steps:
        names = self._standing()
        return [f"remove {self._chance.choice(names)}"] if names else []

    def _work_local_box(self) -> Steps:
        area, pick = self._chance.choice(self._layout.local_areas), self._chance.choice
        if len(self._standing()) < len(self._run.trains):
            return pick([[f"tap {area.id}.offer"], _pulling(f"{area.id}.offer")])
        if self._values[f"{area.id}.taken"] == "off":
            return [*_pulling(f"{area.id}.offer"), f"tap {area.id}.offer", f"set {area.id}.take_over on"]
        lever = lever_of(self._layout, self._layout.track.points[pick(area.points)])
        turn = [f"turn {lever} {pick(['plus', 'minus'])}", "wait 4s"]
        return pick([turn, [f"set {area.id}.take_over off", *_pulling(f"{area.id}.offer")]])

    def _fail(self) -> Steps:
        present = [f"repair {each.id}" for each in self._faults if self._is_active(each)]
        if self._values.get("routes.trailed") == "on" and not present:
            return [
                f"restore {name}"
                for name in self._layout.track.points
                if self._run.scene.is_lit(f"{name}.lost")
            ]
        return present or [f"fault {self._chance.choice(self._faults).id}"]

    def _override(self) -> Steps:
        if present := [_back_to_rest(each) for each in self._overrides if self._is_active(each)]:
            return present
        return [f"push {self._chance.choice(self._overrides).id}"]

    def _emergency_route(self) -> Steps:
        return [] if self._layout.is_z1 else ["tap routes.emergency", *self._setting(self._awaited_route())]

    def _order(self) -> Steps:
        names, orders = list(self._run.trains), ("pass", "pass", "resume", "start", "stop", "reverse")
        return [f"driver {self._chance.choice(names)} {self._chance.choice(orders)}"] if names else []


def _pulling(button: str) -> Steps:
    return list(pulling(button))


def _back_to_rest(element: Element) -> str:
    if element.kind is Kind.FAULT:
        return f"repair {element.id}"
    return f"together {element.id}={element.rest}"
