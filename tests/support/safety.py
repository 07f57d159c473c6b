"""A station under random operation, and the rules that must hold in it after every single event.

The rules read only the elements, the layout and the trains, never a unit's own state.
"""

import random
from collections import Counter

from panel.trains.unit import field_of
from state_machines.elements import Kind
from state_machines.interlocking.track import SIDE_NAMES
from tests.support.stations import powered, run


class Run:
    """Plays steps one event at a time. `script` is the scenario so far, for repeating a failure."""

    def __init__(self, station_file, seed):
        self.station = powered(station_file)
        self.plan = station_file.plan
        self.field = field_of(self.station)
        self.random = random.Random(seed)
        self.script = []
        self.seen = Counter()
        self.alarms = []
        self._values = self.station.board.values
        self._before = dict(self._values)
        self._last_npn = {}
        self._is_forward = set()
        self._was_reset = set()
        # The core offers no hook between two timers of one millisecond, and the rules hold there too.
        settle = self.station._settle
        self.station._settle = lambda: self._check(settle())

    def do(self, *lines):
        for line in lines:
            self.script.append(line)
            if line == "restart":
                self._last_npn.clear()
                self._is_forward.clear()
            try:
                run(self.station, line)
            except AssertionError as error:
                raise AssertionError(f"{error}\nafter:\n" + "\n".join(self.script)) from None

    def is_on(self, element):
        return element in self.station.board.active

    def held(self, route):
        """The sections that a route still holds: it alone can have claimed them in its direction."""
        stored = self.station.memory.get(f"{route.id}.stored", "|||").split("|")[2].split()
        return list(route.sections) if self._values[route.id] == "setting" else stored

    def _check(self, records):
        changed = {record.element: record.value for record in records if not record.is_message}
        self._check_axles(records, changed)
        if any(".sensor_" not in element for element in changed):
            active = [route for route in self.plan.routes if self._values[route.id] != "idle"]
            self._check_conflicts(active)
            self._check_points(active, changed)
            self._check_signals(active)
            self._check_counters(records)
        self._before |= changed
        return records

    def _check_conflicts(self, active):
        sections, wanted = [], {}
        for route in active:
            held = self.held(route)
            sections += held
            for point, position, section in route.settings:
                if section in held:
                    assert wanted.setdefault(point.id, position) == position, (
                        f"{point.id} is wanted both ways"
                    )
        assert len(sections) == len(set(sections)), f"a section is in two routes: {sections}"
        self.seen["routes together"] += len(active) > 1

    def _check_points(self, active, changed):
        for name, point in self.plan.layout.track.points.items():
            if changed.get(f"{name}.position") == "moving":
                self.seen["throws"] += 1
                is_clear = self._values[f"{point.section}.reading"] == "clear"
                assert is_clear or self.is_on(f"{name}.emergency"), f"point {name} moved while occupied"
        for route in (each for each in active if self._values[each.id] != "setting"):
            for point, position, section in route.settings:
                if section in self.held(route):
                    assert self._values[f"{point.id}.position"] == position, f"locked point {point.id} moved"

    def _check_counters(self, records):
        """Only a reset makes a counter read clear under a vehicle, and only until that has left."""
        resets = (each for each in records if each.english.startswith("Axle counter of"))
        self._was_reset |= {each.element.removesuffix(".message") for each in resets}
        for name in filter(self.plan.layout.has_counter, self.plan.layout.sections):
            if not self.is_on(name):
                self._was_reset.discard(name)
            elif name not in self._was_reset:
                assert self.is_on(f"{name}.reading"), f"{name} reads clear under a vehicle"

    def _check_signals(self, active):
        for name, signal in self.plan.layout.signals.items():
            aspect = self._values[f"{name}.aspect"]
            areas = (area for area in self.plan.layout.local_areas if signal in area.signals)
            if aspect == "shunt" and any(self.is_on(f"{area.id}.taken") for area in areas):
                assert not any(signal.beyond.section in self.held(route) for route in active)
            elif aspect == "shunt" and self.is_on(f"{signal.beyond.section}.reading"):
                assert self._before[f"{name}.aspect"] != "stop", f"{name} clears over a vehicle"
            elif aspect in ("proceed", "shunt"):
                kind = "train" if aspect == "proceed" else "shunt"
                routes = [
                    r for r in active if (r.signal, r.kind, self._values[r.id]) == (signal, kind, "locked")
                ]
                assert any(map(self._is_safe, routes)), f"{name} shows {aspect} without its conditions"
                self.seen[aspect] += self._before[f"{name}.aspect"] != aspect

    def _is_safe(self, route):
        values, name = self._values, route.signal.id
        if self.held(route) != list(route.sections):
            return False
        clear = [*route.sections, route.line] if route.kind == "train" else route.sections[:-1]
        has_just_cleared = self._before[f"{name}.aspect"] in ("stop", "calling_on")
        must_be_closed = has_just_cleared and self.is_on(f"{route.signal.before.section}.reading")
        side = SIDE_NAMES[route.signal.direction]
        return (
            not self.is_on(f"{name}.fault.lamp")
            and not any(self.is_on(f"{each}.code_{side}") for each in route.code_off)
            and not any(self.is_on(f"{each}.reading") for each in (*clear, *(tie.id for tie in route.coded)))
            and all(values[f"{section}.white"] != "flashing" for section in route.sections)
            and all(self.is_on(f"{point.id}.{position}") for point, position, _ in route.settings)
            and all(values[f"{each}.aspect"] == "stop" for each in route.flank_signals)
            and not any(self.is_on(f"{tie.id}.is_unsafe") for tie in route.crossings)
            and all(self.is_on(f"{tie.id}.is_closed") for tie in route.crossings if must_be_closed)
        )

    def _check_axles(self, records, changed):
        """Each forward axle at a working, uneliminated place is an NPN, or part of one under 60 s old."""
        now = self.station.now
        if changed.get("vnpn.acknowledge") == "pulled":
            self._last_npn.clear()
        for name, signal in self.plan.layout.signals.items():
            if not signal.has_detection:
                continue
            is_npn = any(record.value == f"Nedovolené projetí návěstidla {name}." for record in records)
            if is_npn:
                self._last_npn[name] = now
                self.alarms.append(name)
            reading = tuple(self.is_on(f"{name}.sensor_{channel}") for channel in "ab")
            was = tuple(self._before[f"{name}.sensor_{channel}"] == "on" for channel in "ab")
            if (
                self.is_on(f"{name}.fault")
                or self.is_on("vnpn.fault")
                or (reading[0] != was[0] and reading[1] != was[1])
            ):
                self._is_forward.discard(name)
            elif was == (False, False) and reading == (True, False):
                self._is_forward.add(name)
            elif reading == (False, False) and name in self._is_forward:
                self._is_forward.discard(name)
                if was == (False, True) and not self._is_eliminated(signal):
                    self.seen["overrun axles"] += 1
                    assert now - self._last_npn.get(name, -60_000) < 60_000, f"no NPN at {name}"

    def _is_eliminated(self, signal):
        """Worked out afresh from the desk, so that an elimination fed in error is no excuse."""
        before, beyond = self._before, signal.beyond.section
        routes = [
            route for route in self.plan.routes if before[route.id] in ("locked", "in_use", "cancelling")
        ]
        onward = [route for route in routes if route.signal.direction == signal.direction]
        is_straddled = before[f"{beyond}.reading"] == before[f"{signal.before.section}.reading"] == "occupied"
        backward = [route for route in routes if route not in onward and beyond in route.sections]
        return (
            any(route.signal is signal and before[route.id] != "cancelling" for route in onward)
            or (signal.type == "shunt" and any(beyond in route.sections for route in onward))
            or bool(is_straddled and backward and onward)
            or before[f"{beyond}.possession_lamp"] == "on"
            or before[f"vnpn.{signal.vnpn_throat}.exclude"] == "pushed"
            or any(before.get(f"{section}.reset") == "pushed" for section in (beyond, signal.before.section))
            or any(
                before[f"{a.id}.taken"] == "on" and signal in a.signals for a in self.plan.layout.local_areas
            )
        )

    def set_any_route(self):
        """Mostly one that a train is waiting for, or little would ever move."""
        awaited = {train.next_signal for train in self.field.trains.values()}
        wanted = [route for route in self.plan.routes if route.signal in awaited]
        route = self.random.choice(wanted if wanted and self.random.random() < 0.8 else self.plan.routes)
        self.do(f"tap {route.signal.id}.{route.kind}", f"tap {route.destination}.end")

    def add_any_train(self, drivers=("obey",)):
        pick, layout = self.random.choice, self.plan.layout
        place = pick([f"from {pick(list(layout.lines))}"] * 2 + [f"at {pick(list(layout.signals))}"])
        kind = pick(
            ["kind=railcar", "kind=shunter", "kind=passenger axles=5", "kind=freight length=150 axles=9"]
        )
        radio, dwell = pick(["none", "fitted", "automatic"]), pick([0, 0, 20])
        self.do(
            f"train T{len(self.script)} {place} {kind} driver={pick(drivers)} radio={radio} dwell={dwell}s"
        )

    def wait_a_while(self):
        self.do(f"wait {self.random.choice(['300ms', '2s', '5s', '20s', '45s', '90s', '200s'])}")

    def any_train(self):
        return self.random.choice([*self.field.trains, "nobody"])

    def tidy_up(self):
        """Clears the track and every fault and lock, as a teacher would between lessons."""
        catalogue = self.station.catalogue
        inputs = [each for each in catalogue.values() if each.is_input and not each.derived]
        self.do("remove all", *(f"together {each.id}={each.rest}" for each in inputs if self.is_on(each.id)))
        self.do(*(f"restore {group.id}" for group in catalogue.groups.values() if group.restorable))
        self.do(
            *(f"tap {name}.release" for name in self.plan.layout.sections if self.is_on(f"{name}.claimed"))
        )
        for area in self.plan.layout.local_areas:
            self.do(f"pull {area.id}.offer", f"release {area.id}.offer")
        self.do("wait 3min")
        assert all(self.station[route.id] == "idle" for route in self.plan.routes), "a route cannot be freed"
        assert not any(self.is_on(each.id) for each in catalogue.of_kind(Kind.SECTION, Kind.SENSOR))

    def toggle_any(self, kinds=(Kind.BUTTON, Kind.FAULT), where=lambda element: True):
        """What is away from rest goes back often, so that the station is not jammed for long."""
        elements = [each for each in self.station.catalogue.of_kind(*kinds) if where(each)]
        active = [each for each in elements if self.is_on(each.id)]
        if active and self.random.random() < 0.5:
            element = self.random.choice(active)
            self.do(f"together {element.id}={element.rest}")
        else:
            element = self.random.choice(elements)
            self.do(f"together {element.id}={self.random.choice(element.values[1:])}")
