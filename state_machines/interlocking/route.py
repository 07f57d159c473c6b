"""One route, from its choice to the release of its last section. Its rules are in `route_rules.py`.

It holds its sections, points, crossings and codes through links, each until the section that it is tied to
is freed. What it holds survives a power cut; a clear signal does not.
"""

from collections.abc import Iterable, Iterator, Mapping, Set
from sys import intern

from state_machines.elements import OFF, PULLED, PUSHED, Element, Group, Kind, on_if
from state_machines.interlocking import charts
from state_machines.interlocking import elements as el
from state_machines.interlocking import route_rules as rules
from state_machines.interlocking.passage import HeldSection, Passage
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.recovery import StoredRoute, memory_key, recall
from state_machines.interlocking.route_rules import BRAKING_DISTANCE
from state_machines.interlocking.route_state import Needs, RouteState
from state_machines.interlocking.routes import Route, Tie
from state_machines.texts import say
from state_machines.unit import Port

_REQUEST = Element("request", Kind.LINK, choices=(OFF, el.ORDINARY, el.EMERGENCY))
_RESUMED = {"locked": "locked.at_danger", "in_use": "in_use", "cancelling": "cancelling.approached"}
__all__ = ["BRAKING_DISTANCE", "RouteUnit"]


def _interned(ties: Iterable[Tie]) -> tuple[Tie, ...]:
    return tuple(Tie(intern(link), section) for link, section in ties)


class RouteUnit(RouteState):
    def __init__(self, route: Route, plan: Plan) -> None:
        self.route, self._plan = route, plan
        signal = route.signal
        self.group = Group(route.id, "route", route.name)
        self.elements = el.fitted("route", route.id, (el.ROUTE_STATE, _REQUEST))
        self._button, self._request = f"{signal.id}.{route.kind}", f"{route.id}.request"
        self._circuit_sections = {name for name in route.sections if not plan.layout.has_counter(name)}
        self.approach = (f"{signal.before.section}.reading", f"{signal.id}.announced")
        self._locking, self._clearing = Needs(rules.LOCKING, route), Needs(rules.CLEARING, route)
        self._clearing_when_approached = Needs(rules.CLEARING_WHEN_APPROACHED, route)
        self._intact, self._clearing_again = Needs(rules.INTACT, route), Needs(rules.CLEARING_AGAIN, route)
        self._holds = [
            (hold.holds, ties) for hold in rules.HOLDS.rows if (ties := _interned(hold.ties(route)))
        ]
        self._announcement = [f"{route.end_signal.id}.announced"] if route.end_signal else []
        self.drives = (
            *dict.fromkeys(tie.id for _, ties in self._holds for tie in ties),
            *self._announcement,
            *(f"{self._button}_{link}" for link in ("setting", "stands", "clear")),
            f"{route.destination}.chosen",
        )
        needs = (self._locking, self._clearing, self._clearing_when_approached, self._clearing_again)
        self.watches = (
            *(self._request, self._button, *self.approach),
            *(name for each in needs for name in each.elements),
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

    def react(self, changed: Set[str]) -> None:
        machine = self.machine
        if self._request in changed and self.port.is_active(self._request) and machine.fire("choose"):
            self.passage = Passage(self.route, self.port.is_active, self.route.sections)
            self.is_emergency = self.port.values[self._request] == el.EMERGENCY
            self.is_withdrawn = self.is_coding = False
        if not machine.is_in("idle"):
            self._follow_movement()
            if self._button in changed:
                self._obey_button()
            self._follow_releases()
            self._follow_conditions()
        if machine.is_in("idle") and not self._active:
            self._outputs = {}
            return
        # Only changes are written, so a route that stands still costs little.
        before, self._active = self._active, set(self._active_links())
        self._outputs = {link: on_if(link in self._active) for link in sorted(before ^ self._active)}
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
        if self.machine.is_in("setting"):
            passage.forget()
            return
        # Behind a failed first section, an emergency route sees its train only further on.
        if self.route.sections[0] in entered or (entered and self.is_emergency):
            self.machine.fire("enter")
        if not self.machine.is_in("in_use"):
            passage.forget()
            return
        for name in sorted(left & self._circuit_sections):  # never under a counter (2021 2.8)
            if name == passage.held[0] and not passage.next_is_occupied(name):
                self.port.report(name, say("{name} - loss of shunt.", name=name))
        self._release_behind()
        if passage.is_vacated and self.machine.fire("vacate"):
            passage.forget()

    def _release_behind(self) -> None:
        passage, held = self.passage, self.passage.held
        while held and rules.RELEASING.deciding(HeldSection(passage, held[0])).result == rules.FREED:
            del held[0]
        if held and rules.REVERSED_OUT.holds(HeldSection(passage, held[0])):
            held.clear()

    def _obey_button(self) -> None:
        position = self.port.values[self._button]
        if position == PULLED:
            self._cancel()
        elif position == PUSHED and self._clearing_again.are_met(self) and self.machine.fire("clear_again"):
            self.is_withdrawn = False

    def _cancel(self) -> None:
        rule = rules.CANCELLING.deciding(self)
        if rule.result == rules.REFUSED:
            self.port.report(
                "routes", rule.cited(rule.why(name=self.route.name, first=self.route.sections[0]))
            )
        elif rule.result != rules.IGNORED:
            self.is_withdrawn |= self.machine.fire(rule.result)

    def _follow_releases(self) -> None:
        passage = self.passage
        if not self.machine.is_in("in_use") and not self._intact.are_met(self):
            self.is_withdrawn = True
        passage.held = [name for name in passage.held if not self.has(name, "release_due")]
        if not passage.held:
            self.machine.fire("released")

    def _follow_conditions(self) -> None:
        machine = self.machine
        if machine.is_in("setting") and self._locking.are_met(self):
            machine.fire("lock_emergency" if self.is_emergency else "lock")
        if not machine.is_in("locked"):
            return
        if not self._clearing.are_met(self):
            machine.fire("conditions_lost")
        elif not self.is_approached or self._clearing_when_approached.are_met(self):
            machine.fire("conditions_met")
        self.is_coding = self.is_clear

    def _active_links(self) -> Iterator[str]:
        if self.machine.is_in("idle"):
            return
        held = self.passage.held
        for holds, ties in self._holds:
            if holds(self):
                yield from [link for link, section in ties if section in held]
        if rules.ANNOUNCING.holds(self):
            yield from self._announcement
        if not self.is_locked:
            yield from (f"{self._button}_setting", f"{self.route.destination}.chosen")
        if not self.is_in_use:
            yield f"{self._button}_stands"
        if self.is_clear:
            yield f"{self._button}_clear"
