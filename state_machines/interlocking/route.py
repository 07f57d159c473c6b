"""One route, from its choice to the release of its last section. Its rules are in `route_rules.py`.

It holds its sections, points, crossings and codes through links, each until the section that it is tied to
is freed. What it holds survives a power cut; a clear signal does not.
"""

from collections.abc import Iterable, Iterator, Mapping, Set

from state_machines.block.elements import READY
from state_machines.elements import OFF, PULLED, PUSHED, Element, Group, Kind, on_if
from state_machines.interlocking import approach, charts
from state_machines.interlocking import elements as el
from state_machines.interlocking import route_rules as rules
from state_machines.interlocking.distances import locking_distance
from state_machines.interlocking.passage import HeldSection, Passage
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.recovery import StoredRoute, memory_key, recall
from state_machines.interlocking.route_rules import BRAKING_DISTANCE
from state_machines.interlocking.route_state import Needs, RouteState
from state_machines.interlocking.routes import Route
from state_machines.texts import say
from state_machines.unit import Port

_REQUEST = Element("request", Kind.LINK, choices=(OFF, el.ORDINARY, el.EMERGENCY, el.DROP))
_RESUMED = {"locked": "locked.at_danger", "in_use": "in_use.at_danger", "cancelling": "cancelling.approached"}
_TIMER_LAMPS = {
    kind: {"cancelling.free": "routes.cancel_5s", "cancelling.approached": f"routes.cancel_{long}"}
    for kind, long in (("train", "3min"), ("shunt", "1min"))
}
__all__ = ["BRAKING_DISTANCE", "RouteUnit"]


class RouteUnit(RouteState):
    def __init__(self, route: Route, plan: Plan) -> None:
        self.route, self._plan = route, plan
        signal = route.signal
        self.group = Group(route.id, "route", route.name)
        self.elements = el.fitted("route", route.id, (el.ROUTE_STATE, _REQUEST, approach.STAGE))
        self._button, self._request = route.button, f"{route.id}.request"
        self._stage = f"{route.id}.stage"
        followed = (signal.before.section, *route.sections)
        self._circuit_sections = frozenset(filter(plan.layout.has_circuit_alone, followed))
        beside = (*followed, *filter(None, [route.next_section]))
        self._undetected = frozenset(name for name in beside if not plan.layout.is_detected(name))
        self.starts_unseen = not self._undetected.isdisjoint((signal.before.section, signal.beyond.section))
        self.needs_registering = plan.layout.needs_registering(route.line)
        self._registering = [f"{route.line}.departure"] if self.needs_registering else []
        self._timer_lamps = _TIMER_LAMPS[route.kind] if plan.layout.is_z1 else {}
        self._group_aspect = [f"{route.group_signal.id}.group_clear"] if route.group_signal else []
        sharing = plan.buttons.sharing.get(route)
        self._end_lamps = [f"{route.destination}.chosen", *([f"{sharing.id}.ending"] if sharing else [])]
        self.locking_distance = locking_distance(plan.layout.options.speed)
        self.warning_distance = max([1, *(road.lead for road in route.roads)])
        self._locking, self._clearing = Needs(rules.LOCKING, route), Needs(rules.CLEARING, route)
        self._clearing_when_approached = Needs(rules.CLEARING_WHEN_APPROACHED, route)
        self._clearing_towards_roads = Needs(rules.CLEARING_TOWARDS_ROADS, route)
        self._clearing_onto_a_block = Needs(rules.CLEARING_ONTO_A_BLOCK, route)
        self._readiness = [f"{route.line}.{READY}"] if route.has_block else []
        keeping = rules.KEEPING_GROUP_ASPECT if route.group_signal else rules.KEEPING_SHUNT_ASPECT
        self._keeping_aspect = Needs(keeping, route)
        self._intact, self._clearing_again = Needs(rules.INTACT, route), Needs(rules.CLEARING_AGAIN, route)
        self._holds = [(hold.holds, ties) for hold in rules.HOLDS.rows if (ties := tuple(hold.ties(route)))]
        announced = route.end_signal if route.kind == "train" else None
        self._announcement = [f"{announced.id}.announced"] if announced else []
        self.drives = (
            *dict.fromkeys([link for _, ties in self._holds for link, _ in ties]),
            *self._announcement,
            *(f"{self._button}_{link}" for link in ("setting", "stands", "clear")),
            *self._end_lamps,
            *self._group_aspect,
            *self._readiness,
            *self._timer_lamps.values(),
        )
        needs = (self._locking, self._clearing, self._clearing_when_approached, self._clearing_towards_roads)
        self.ignores_when_idle = frozenset(
            (
                *(self._button, f"{signal.id}.nearest", f"{signal.id}.announced"),
                *self._registering,
                *self._clearing_onto_a_block.elements,
                *(f"{name}.reading" for name in followed),
                *(f"{name}.lately_occupied" for name in self._circuit_sections),
                *(name for each in needs for name in each.elements),
                *(f"{name}.release_due" for name in route.sections),
                *([f"{route.next_section}.reading"] if route.next_section else []),
            )
        )
        self.watches = (self._request, *self.ignores_when_idle)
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
        self._begin(held)
        self.passage.visited = set(stored.visited)
        self.passage.tail_is_in = "tail_in" in stored.flags
        self.passage.needs_tail = "needs_tail" in stored.flags
        self.is_emergency = "emergency" in stored.flags
        self.is_registered = "registered" in stored.flags
        # Releases before 1.2 kept a used leave only as `tail_in`.
        is_older = self.route.signal.has_detection and f"{self.route.signal.id}.stored.leave" not in memory
        self.is_withdrawn = "withdrawn" in stored.flags or (is_older and self.passage.tail_is_in)
        if held:
            self.machine.resume(_RESUMED.get(stored.phase))
            # Its signal may have been clear until the power failed.
            self.was_shown = True

    def _begin(self, held: Iterable[str]) -> None:
        self.passage = Passage(
            self.route, self.port.is_active, held, self._circuit_sections, self._undetected
        )
        self.is_emergency = self.is_withdrawn = self.is_coding = self.was_shown = self.is_registered = False

    @property
    def is_idle(self) -> bool:  # type: ignore[override]
        return self.machine.is_in("idle")

    def react(self, changed: Set[str]) -> None:
        machine = self.machine
        request = self.port.values[self._request] if self._request in changed else OFF
        if request == el.DROP:
            machine.fire("drop")
        elif request != OFF and machine.fire("choose"):
            self._begin(self.route.sections)
            self.is_emergency = request == el.EMERGENCY
        if not machine.is_in("idle"):
            self._follow_movement()
            if self._button in changed:
                self._obey_button()
            for button in self._registering:
                self.is_registered |= (
                    machine.is_in("locked") and button in changed and self.port.is_active(button)
                )
            self._follow_releases()
            self._follow_conditions()
        elif not self._active:
            self._outputs = {}
            return
        if machine.is_in("idle"):
            self._begin(())
        # Only changes are written, so a route that stands still costs little.
        before, self._active = self._active, set(self._active_links())
        self._outputs = {link: on_if(link in self._active) for link in sorted(before ^ self._active)}
        self._outputs[self.route.id] = machine.state.partition(".")[0]
        self._outputs[self._stage] = self._present_stage()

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
            "registered": self.is_registered,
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
        if passage.first in entered or (entered and self.is_emergency):
            self.machine.fire(self._entering())
        if not self.machine.is_in("in_use"):
            if not self.is_emergency and passage.obstruction:
                self.machine.fire("obstruct")
            passage.forget()
            return
        for name in sorted(left & self._circuit_sections):  # never under a counter (2021 2.8)
            if name == passage.held[0] and not passage.next_is_occupied(name):
                self.port.report(name, say("{name} - loss of shunt.", name=name))
        self._release_behind()
        if passage.is_vacated and self.machine.fire("vacate"):
            passage.forget()

    def _entering(self) -> str:
        route = self.route
        if self.is_clear and route.kind == "shunt":
            return "enter_shunting"
        # With its track clear, whatever has come is not its train.
        has_train = self.starts_unseen or route.signal.before.section in self.passage.occupied
        return "enter_before_group" if self.is_clear and route.group_signal and has_train else "enter"

    @property
    def _keeps_aspect(self) -> bool:
        return self.machine.is_in("in_use.shunt_aspect") or self.machine.is_in("in_use.group_aspect")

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
            occupied = self.passage.obstruction or self.route.sections[0]
            self.port.report("routes", rule.cited(rule.why(name=self.route.name, first=occupied)))
            # The locks stay, but the pull still takes back the aspect, and any leave that is not yet in use.
            self.machine.fire("refuse_cancel")
            self.is_withdrawn |= not self.is_in_use
        elif rule.result != rules.IGNORED:
            self.is_withdrawn |= self.machine.fire(rule.result)

    def _follow_releases(self) -> None:
        passage = self.passage
        if not self.machine.is_in("in_use") and not self._intact.are_met(self):
            self.is_withdrawn = True
        passage.held = [name for name in passage.held if not self.has(name, "release_due")]
        # No strip would show a lock that was left on track with no detection.
        if not passage.held or (not passage.is_whole and set(passage.held) <= passage.undetected):
            self.machine.fire("released")

    def _follow_conditions(self) -> None:
        machine = self.machine
        if machine.is_in("setting") and self._locking.are_met(self):
            machine.fire("lock_emergency" if self.is_emergency else "lock")
        if self._keeps_aspect and not self._keeping_aspect.are_met(self):
            machine.fire("conditions_lost")
        if machine.is_in("locked"):
            if not (self._clearing.are_met(self) and self._clearing_onto_a_block.are_met(self)):
                machine.fire("conditions_lost")
            elif machine.is_in("locked.waiting") and self._roads_allow():
                machine.fire("conditions_met")
            self.is_coding = self.is_clear
        # Where no train can be seen, a passing fault must not pass for the one that saw the signal.
        self.was_shown = (self.was_shown or self.is_clear) and (
            self.starts_unseen or (not self.is_in_use and self.is_approached)
        )

    def _roads_allow(self) -> bool:
        if self.is_near_a_road and not self._clearing_when_approached.are_met(self):
            return False
        return self._clearing_towards_roads.are_met(self)

    @property
    def _waits_only_for_the_block(self) -> bool:
        return self.machine.is_in("locked.waiting") and self._clearing.are_met(self) and self._roads_allow()

    def _present_stage(self) -> str:
        if self.is_in_use:
            return approach.ENTERED
        if self.is_clear:
            return approach.CLEAR
        if self.machine.is_in("locked.waiting") and self._clearing.are_met(self):
            return approach.WAITING
        return on_if(self.was_shown, approach.SHOWN)

    def _active_links(self) -> Iterator[str]:
        if self.machine.is_in("idle"):
            return
        held = self.passage.held
        for holds, ties in self._holds:
            if holds(self):
                yield from [link for link, section in ties if section in held]
        if rules.ANNOUNCING.holds(self):
            yield from self._announcement
        yield from self._desk_links()

    def _desk_links(self) -> Iterator[str]:
        if not self.is_locked:
            yield from self._end_lamps
        if self.machine.state in self._timer_lamps:
            yield self._timer_lamps[self.machine.state]
        if self.is_clear or self._keeps_aspect:
            yield from self._group_aspect
        if not self.is_locked or self.machine.is_in("locked.waiting"):
            yield f"{self._button}_setting"
        if self._readiness and (self.is_clear or self._waits_only_for_the_block):
            yield from self._readiness
        if not self.is_in_use:
            yield f"{self._button}_stands"
        if self.is_clear or self.machine.is_in("in_use.shunt_aspect"):
            yield f"{self._button}_clear"
