"""Why a signal is at danger, and why a route, a cancellation or an offer is refused, as things stand now.

It only reads the units. `reasons.py` words the rows that fail.
"""

from collections.abc import Iterator, Sequence, Set

from state_machines.block.unit import Block
from state_machines.chart import after
from state_machines.interlocking import charts, reasons
from state_machines.interlocking import elements as el
from state_machines.interlocking import route_rules as rules
from state_machines.interlocking.block_explanation import about_a_block
from state_machines.interlocking.key_lock import KeyLock
from state_machines.interlocking.local_box import LocalBox
from state_machines.interlocking.reasons import Reason
from state_machines.interlocking.reasons import Statement as Statement
from state_machines.interlocking.route import RouteUnit
from state_machines.interlocking.routes import Route
from state_machines.interlocking.selector import Selector
from state_machines.interlocking.signal import ASPECTS, SignalUnit
from state_machines.station import Station
from state_machines.texts import Text, joined, say

_TITLES = {"train": say("Train route {name}"), "shunt": say("Shunt route {name}")}
_NEEDS = {need.name: need for need in (*rules.CLEARING.rows, *rules.CLEARING_AGAIN.rows)}


def _title(route: Route) -> Text:
    return _TITLES[route.kind].filled(name=route.name)


def _article(trigger: str, target: str = "") -> str:
    """Of that move in a route's chart."""
    moves = (row for row in charts.ROUTE.rows if row.trigger == trigger)
    return next(row.article for row in moves if row.target.startswith(target))


class Explainer:
    """For a station with a layout."""

    def __init__(self, station: Station) -> None:
        self._station = station
        self._selector = next(unit for unit in station.units if isinstance(unit, Selector))
        self._signals = {unit.name: unit for unit in station.units if isinstance(unit, SignalUnit)}
        self._boxes = {unit.name: unit for unit in station.units if isinstance(unit, LocalBox)}
        self._locks = {unit.name: unit for unit in station.units if isinstance(unit, KeyLock)}
        self._blocks = {unit.group.id: unit for unit in station.units if isinstance(unit, Block)}
        self._starts = self._selector.buttons.starts
        self._routes: dict[str, list[RouteUnit]] = {name: [] for name in self._signals}
        for unit in station.units:
            if isinstance(unit, RouteUnit):
                self._routes[unit.route.signal.id].append(unit)
                if unit.route.group_signal:
                    self._routes[unit.route.group_signal.id].append(unit)

    def element(self, element_id: str) -> list[Statement]:
        """Nothing, unless it belongs to a signal, a local box, a lock or a block."""
        element = self._station.catalogue[element_id]
        if element.unit in self._blocks:
            return list(about_a_block(self._blocks[element.unit], element))
        if element.unit in self._boxes:
            return [self._box(self._boxes[element.unit])]
        if element.unit in self._locks:
            return [self._lock(self._locks[element.unit])]
        if element.unit not in self._signals:
            return []
        signal = self._signals[element.unit]
        button = element.role.removeprefix("signal.").removesuffix("_lamp")
        return list(self._signal(signal, [button] if button in el.START else list(el.START)))

    def choice(
        self, start: str, end: str, is_emergency: bool, through: Set[str] = frozenset()
    ) -> list[Statement]:
        """What these two buttons would meet now, with those white ones pushed between them."""
        signal, kind = self._starts[start]
        end = self._selector.end_meant(start, end) or end
        chains = self._selector.tried(start, end, is_emergency, through)
        if not chains:
            return [self._no_such_route(signal.id, kind, end.partition(".")[0])]
        for chain in chains:
            units = [
                unit for route in chain for unit in self._set_from(route.signal.id) if unit.route is route
            ]
            if len(units) == len(chain) and not any(unit.is_in_use for unit in units):
                return list(map(self._progress, units))
        routes = dict.fromkeys(route for chain in chains for route in chain)
        told = [self._setting(route, is_emergency) for route in routes]
        if len(chains[0]) > 1:
            text = say("These buttons set several routes through the station together, or none of them.")
            told.insert(0, Statement(text, rules.RUNNING_THROUGH.rows[0].article))
        return told

    def cancellation(self, start: str) -> list[Statement]:
        """What pulling this button would meet now."""
        signal, kind = self._starts[start]
        units = [unit for unit in self._set_from(signal.id) if unit.route.kind == kind]
        return list(map(self._cancelling, units)) or [
            Statement(say("No route is set from this button any more."))
        ]

    def _set_from(self, signal: str) -> list[RouteUnit]:
        return [unit for unit in self._routes[signal] if not unit.machine.is_in("idle")]

    def _signal(self, signal: SignalUnit, kinds: Sequence[str]) -> Iterator[Statement]:
        name, aspect = signal.name, ASPECTS.deciding(signal)
        units = self._set_from(name)
        if aspect.result != el.STOP:
            shown = ASPECTS.results[aspect.result]
            text = say("The aspect of signal {name} is: {aspect}.", name=name, aspect=shown)
            yield Statement(joined([text, aspect.condition]), aspect.article)
        elif not units:
            yield Statement(
                say("Signal {name} is at danger: no route is set from it.", name=name), aspect.article
            )
        yield from map(self._progress, units)
        if aspect.result == el.STOP:
            yield from self._local_control(signal)
        if all(unit.is_in_use for unit in units):
            yield from self._routes_from(name, kinds)

    def _local_control(self, signal: SignalUnit) -> Iterator[Statement]:
        for box in self._boxes.values():
            if box.machine.is_in("given.taken") and f"{signal.name}.local_clear" in box.drives:
                found = reasons.against_local_shunting(box)
                if signal.has("fault.lamp"):
                    found.append(reasons.worded(_NEEDS["signal-sound"], signal.name))
                text = say(
                    "Local box {name} has taken over, but the signal cannot allow shunting:", name=box.name
                )
                yield Statement(text, reasons=found)

    def _routes_from(self, signal: str, kinds: Sequence[str]) -> list[Statement]:
        is_emergency = not self._selector.is_z1 and self._selector.port.is_active("routes.emergency_lamp")
        routes = (unit.route for unit in self._routes[signal] if unit.route.kind in kinds)
        return [self._setting(route, is_emergency) for route in routes if not route.barred_as]

    def _setting(self, way: Route, is_emergency: bool) -> Statement:
        route = _title(way)
        if found := reasons.against_setting(self._selector, way, is_emergency):
            return Statement(say("{route} cannot be set now:", route=route), reasons=found)
        if is_emergency:
            return Statement(say("{route} can be set now as an emergency route.", route=route))
        return Statement(say("{route} can be set now.", route=route))

    def _no_such_route(self, signal: str, kind: str, end: str) -> Statement:
        routes = (unit.route for unit in self._routes[signal] if unit.route.kind == kind)
        ends = ", ".join(dict.fromkeys(route.destination for route in routes if not route.barred_as))
        text = say("No route leads from this button of signal {name} to {end}.", name=signal, end=end)
        if ends:
            text = say("{refusal} Its routes end at: {ends}.", refusal=text, ends=ends)
        return Statement(text, rules.ROUTE_EXISTS.article)

    def _progress(self, unit: RouteUnit) -> Statement:
        machine, route = unit.machine, _title(unit.route)
        if machine.is_in("setting"):
            found = reasons.unmet(self._station, unit, (*rules.LOCKING.rows, _NEEDS["not-emergency"]))
            return Statement(say("{route} is being set, and is not locked yet:", route=route), reasons=found)
        if machine.is_in("cancelling"):
            delay = after(machine.durations[machine.state])
            text = say(
                "{route} is being cancelled. Its locks end {after}, counted from the pull.",
                route=route,
                after=delay,
            )
            return Statement(text, _article(f"cancel_{machine.state.partition('.')[2]}", "cancelling"))
        if unit.is_in_use:
            text = say(
                "{route} is in use: its track has read occupied, as when a movement passes the signal. "
                "It still locks {sections}.",
                route=route,
                sections=", ".join(unit.passage.held),
            )
            return Statement(text, _article("enter"))
        if unit.is_clear:
            return Statement(say("{route} is locked, and all its conditions hold.", route=route))
        if machine.is_in("locked.waiting"):
            roads = rules.CLEARING_WHEN_APPROACHED.rows if unit.is_near_a_road else ()
            needs = (
                *rules.CLEARING.rows,
                *roads,
                *rules.CLEARING_TOWARDS_ROADS.rows,
                *rules.CLEARING_ONTO_A_BLOCK.rows,
            )
            text = say("{route} is locked. Its signal will clear by itself, but is waiting:", route=route)
            return Statement(text, reasons=reasons.unmet(self._station, unit, needs))
        return self._at_danger(unit)

    def _at_danger(self, unit: RouteUnit) -> Statement:
        route, again = _title(unit.route), rules.CLEARING_AGAIN.rows
        found = reasons.unmet(
            self._station, unit, (*again, *rules.CLEARING.rows, *rules.CLEARING_ONTO_A_BLOCK.rows)
        )
        if reasons.unmet(self._station, unit, again):
            text = say("{route} is locked, but its signal cannot clear on it:", route=route)
            return Statement(text, reasons=found)
        if found:
            text = say(
                "{route} is locked, but its signal has dropped. It needs another push of the start button, "
                "and will then wait while:",
                route=route,
            )
        else:
            text = say(
                "{route} is locked, but its signal has dropped. Push the start button to clear it again.",
                route=route,
            )
        return Statement(text, _article("clear_again"), found)

    def _cancelling(self, unit: RouteUnit) -> Statement:
        rule, route = rules.CANCELLING.deciding(unit), _title(unit.route)
        if rule.result == rules.REFUSED:
            first = unit.passage.obstruction or unit.route.sections[0]
            cause = Reason(say("section {name} has read occupied", name=first), rule.name, rule.article)
            text = say("{route} cannot be cancelled, which leaves the emergency release:", route=route)
            return Statement(text, reasons=[cause])
        if rule.result == rules.IGNORED or unit.machine.is_in("cancelling"):
            return self._progress(unit)
        return Statement(say("{route} can be cancelled now.", route=route), rule.article)

    def _lock(self, lock: KeyLock) -> Statement:
        name, article = lock.name, "Z1 table 46"
        if lock.machine.is_in("released.key_out"):
            return Statement(
                say("The key of {name} is out. It goes back only with all its points in plus.", name=name),
                article,
            )
        if lock.machine.is_in("released"):
            return Statement(
                say("The key of {name} may be taken. Pull the button to end that consent.", name=name),
                article,
            )
        if found := reasons.against_consenting(lock):
            return Statement(say("The key of {name} cannot be released now:", name=name), reasons=found)
        return Statement(say("The key of {name} can be released now.", name=name), article)

    def _box(self, box: LocalBox) -> Statement:
        name = box.name
        if box.machine.is_in("given.offered"):
            return Statement(say("{name} is offered, and waits for the shunter to take over.", name=name))
        if box.machine.is_in("given.taken"):
            if found := reasons.against_local_shunting(box):
                text = say("{name} has taken over, but its signals cannot allow shunting:", name=name)
                return Statement(text, reasons=found)
            return Statement(say("{name} has taken over.", name=name))
        found, is_barred = reasons.against_offering(box), box.machine.is_in("barred")
        if found:
            return Statement(say("{name} cannot be offered now:", name=name), reasons=found)
        if is_barred:
            return Statement(
                say("Nothing bars {name} any more. Pull the button, then push it again.", name=name)
            )
        return Statement(say("{name} can be offered now.", name=name))
