"""One route, from its choice to the release of its last section.

It holds its sections, points, crossings and codes through links, each until the section that it is tied to
is freed. What it holds survives a power cut; a clear signal does not.
"""

from collections.abc import Iterator, Mapping, Set
from typing import NamedTuple

from state_machines.elements import OFF, ON, PULLED, PUSHED, Element, Group, Kind
from state_machines.interlocking import charts
from state_machines.interlocking import elements as el
from state_machines.interlocking.passage import Passage
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.recovery import StoredRoute, memory_key, recall
from state_machines.interlocking.routes import Route, Tie
from state_machines.interlocking.signal import common_calling_on
from state_machines.interlocking.track import SIDE_NAMES
from state_machines.texts import say
from state_machines.unit import Port, Unit

_REQUEST = Element("request", Kind.LINK, choices=(OFF, el.ORDINARY, el.EMERGENCY))
_RESUMED = {"locked": "locked.at_danger", "in_use": "in_use", "cancelling": "cancelling.approached"}
BRAKING_DISTANCE = 700  # metres: a train this near to the next signal is already approaching it


def _forbidding(route: Route) -> list[str]:
    """Any one of these, when active, holds the signal at danger."""
    side = SIDE_NAMES[route.signal.direction]
    return [
        *(f"{name}.reading" for name in route.must_be_clear),
        *(f"{name}.releasing" for name in route.sections),
        *(f"{name}.aspect" for name in route.flank_signals),
        *(f"{tie.id}.is_unsafe" for tie in route.crossings),
        *(f"{tie.id}.reading" for tie in route.coded),  # 2021 2.5, 2.6
        *(f"{name}.code_{side}" for name in route.code_off),
        f"{route.signal.id}.fault.lamp",
    ]


class _Holds(NamedTuple):
    """The links that a route can hold, each with the section whose release ends the hold."""

    locks: list[Tie]
    unsettled: list[Tie]  # its strips flash
    demands: list[Tie]  # on crossings
    codes: list[Tie]
    own_authority: list[Tie]  # to pass its signal
    authority: list[Tie]  # to pass the shunt signals along it


def _holds(route: Route) -> _Holds:
    signal, side = route.signal.id, SIDE_NAMES[route.signal.direction]
    return _Holds(
        locks=[
            *(Tie(f"{name}.claimed", name) for name in route.sections),
            *(Tie(f"{name}.claimed_{side}", name) for name in route.sections),
            *(Tie(f"{point.id}.want_{position}", name) for point, position, name in route.settings),
            *([Tie(f"{route.line}.departure", route.sections[-1])] if route.line else []),
        ],
        unsettled=[Tie(f"{name}.unsettled", name) for name in route.sections],
        demands=[Tie(f"{name}.route_demand", section) for name, section in route.crossings],
        codes=[Tie(f"{name}.code_{side}", section) for name, section in route.coded],
        own_authority=[Tie(f"{signal}.{link}", route.sections[0]) for link in ("has_route", "authorised")],
        authority=[Tie(f"{name}.authorised", section) for name, section in route.passed_signals],
    )


class RouteUnit(Unit):
    def __init__(self, route: Route, plan: Plan) -> None:
        self.route, self._plan = route, plan
        signal = route.signal
        self.group = Group(route.id, "route", route.name)
        self.elements = el.fitted("route", route.id, (el.ROUTE_STATE, _REQUEST))
        self._button, self._request = f"{signal.id}.{route.kind}", f"{route.id}.request"
        self._circuit_sections = {name for name in route.sections if not plan.layout.has_counter(name)}
        self._approach = (f"{signal.before.section}.reading", f"{signal.id}.announced")
        self._detection = [f"{point.id}.{position}" for point, position, _ in route.settings]
        self._closures = [f"{tie.id}.is_closed" for tie in route.crossings]
        self._forbidding = _forbidding(route)
        self._holds = _holds(route)
        self._announcement = [f"{route.end_signal.id}.announced"] if route.end_signal else []
        self.drives = (
            *dict.fromkeys(tie.id for ties in self._holds for tie in ties),
            *self._announcement,
            *(f"{self._button}_{link}" for link in ("setting", "stands", "clear")),
            f"{route.destination}.chosen",
        )
        self.watches = (
            *(self._request, self._button, *self._approach),
            *(*self._detection, *self._closures, *self._forbidding),
            *(f"{name}.{link}" for name in route.sections for link in ("reading", "release_due")),
            *([f"{route.next_section}.reading"] if route.next_section else []),
        )
        self._active: set[str] = set()
        self._outputs: dict[str, str] = {}

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        durations = {
            "cancelling.free": charts.CANCEL_FREE,
            "cancelling.approached": charts.CANCEL_APPROACHED[self.route.kind],
        }
        self.machine = port.machine(charts.ROUTE, durations)
        stored = recall(memory, self._plan, self.route)
        held = [name for name in self.route.sections if name in stored.held]
        self.passage = Passage(self.route, port.is_active, held)
        self.passage.visited = set(stored.visited)
        self.passage.tail_is_in = "tail_in" in stored.flags
        self.passage.needs_tail = "needs_tail" in stored.flags
        self.is_emergency = "emergency" in stored.flags
        self.is_withdrawn = "withdrawn" in stored.flags
        self.is_coding = False
        if held:
            self.machine.resume(_RESUMED.get(stored.phase))

    @property
    def is_approached(self) -> bool:
        return any(map(self.port.is_active, self._approach))

    def react(self, changed: Set[str]) -> None:
        machine = self.machine
        if self._request in changed and self.port.is_active(self._request) and machine.fire("choose"):
            self.passage = Passage(self.route, self.port.is_active, self.route.sections)
            self.is_emergency = self.port.values[self._request] == el.EMERGENCY
            self.is_withdrawn = self.is_coding = False
        if machine.state != "idle":
            self._follow_movement()
            if self._button in changed:
                self._obey_button()
            self._follow_releases()
            self._follow_conditions()
        if machine.state == "idle" and not self._active:
            self._outputs = {}
            return
        # Only changes are written, so a route that stands still costs little.
        before, self._active = self._active, set(self._active_links())
        self._outputs = {
            link: ON if link in self._active else OFF
            for link in self.drives
            if (link in before) != (link in self._active)
        }
        self._outputs[self.route.id] = machine.state.partition(".")[0]

    def outputs(self) -> dict[str, str]:
        return self._outputs

    def memory(self) -> dict[str, str]:
        if not self._outputs:
            return {}
        phase, passage = self.machine.state.partition(".")[0], self.passage
        flags = {
            "emergency": self.is_emergency,
            "withdrawn": self.is_withdrawn,
            "tail_in": passage.tail_is_in,
            "needs_tail": passage.needs_tail,
        }
        raised = [name for name, is_set in flags.items() if is_set]
        stored = StoredRoute(phase, raised, passage.held, sorted(passage.visited))
        return {memory_key(self.route): str(stored if phase in _RESUMED else StoredRoute())}

    def _follow_movement(self) -> None:
        passage = self.passage
        entered, left = passage.observe()
        if self.machine.state == "setting":
            passage.forget()
            return
        # Behind a failed first section, an emergency route sees its train only further on.
        if self.route.sections[0] in entered or (entered and self.is_emergency):
            self.machine.fire("enter")
        if self.machine.state != "in_use":
            passage.forget()
            return
        for name in sorted(left & self._circuit_sections):  # never under a counter (2021 2.8)
            if name == passage.held[0] and not passage.next_is_occupied(name):
                self.port.report(name, say("{name} - loss of shunt.", name=name))
        passage.release_behind()
        if passage.is_vacated and self.machine.fire("vacate"):
            passage.forget()

    def _obey_button(self) -> None:
        position = self.port.values[self._button]
        if position == PUSHED:
            if not self.is_emergency and self._is_intact and self.machine.fire("clear_again"):
                self.is_withdrawn = False
        elif position == PULLED and not self._pull_gives_calling_on:
            self._cancel()

    @property
    def _pull_gives_calling_on(self) -> bool:
        signal = self.route.signal
        is_exit_route = self.route.kind == "train" and signal.type == "exit"
        return is_exit_route and self.port.is_active(common_calling_on(signal.throat))

    def _cancel(self) -> None:
        name, first = self.route.name, self.route.sections[0]
        if self.machine.state != "in_use":
            # A failed first section hides a train that has passed the signal.
            may_be_near = self.is_approached or self._has(first, "reading")
            self.is_withdrawn |= self.machine.fire("cancel_approached" if may_be_near else "cancel_free")
        elif self.is_emergency:
            # Over a failed section it cannot release by itself.
            self.is_withdrawn |= self.machine.fire("abandon")
        elif first in self.passage.held:
            self.port.report(
                "routes",
                say(
                    "Route {name} not cancelled: {first} has been occupied. That leaves the emergency "
                    "release.",
                    name=name,
                    first=first,
                ),
            )

    @property
    def _is_intact(self) -> bool:
        return self.passage.is_whole and not any(self._has(name, "releasing") for name in self.route.sections)

    def _has(self, section: str, link: str) -> bool:
        return self.port.is_active(f"{section}.{link}")

    def _follow_releases(self) -> None:
        passage = self.passage
        if self.machine.state != "in_use" and not self._is_intact:
            self.is_withdrawn = True
        passage.held = [name for name in passage.held if not self._has(name, "release_due")]
        if not passage.held:
            self.machine.fire("released")

    def _follow_conditions(self) -> None:
        is_active, machine = self.port.is_active, self.machine
        is_detected = all(map(is_active, self._detection))
        if is_detected and self.passage.is_whole:
            machine.fire("lock_emergency" if self.is_emergency else "lock")
        if not machine.is_in("locked"):
            return
        if not (is_detected and self.passage.is_whole) or any(map(is_active, self._forbidding)):
            machine.fire("conditions_lost")
        elif not self.is_approached or all(map(is_active, self._closures)):
            machine.fire("conditions_met")
        self.is_coding = machine.state == "locked.clear"

    def _active_links(self) -> Iterator[str]:
        machine, route, holds = self.machine, self.route, self._holds
        if machine.state == "idle":
            return
        is_setting, is_in_use = machine.state == "setting", machine.state == "in_use"
        is_clear, is_approached = machine.state == "locked.clear", self.is_approached
        tied = [*holds.locks]
        if is_setting or machine.is_in("cancelling"):
            tied += holds.unsettled
        if not is_setting and (is_in_use or is_approached or self.passage.visited):
            tied += holds.demands
        if is_clear or (is_in_use and self.is_coding):
            tied += holds.codes
        # The route, not the aspect, is the authority (TS 2.2.1); and it lets one movement past, not the next.
        if not is_setting and not self.is_withdrawn:
            tied += holds.authority if self.passage.tail_is_in else holds.own_authority + holds.authority
        yield from (link for link, section in tied if section in self.passage.held)
        if is_in_use or (is_clear and is_approached and route.length < BRAKING_DISTANCE):
            yield from self._announcement
        if is_setting:
            yield from (f"{self._button}_setting", f"{route.destination}.chosen")
        if not is_in_use:
            yield f"{self._button}_stands"
        if is_clear:
            yield f"{self._button}_clear"
