"""Turns a start button and an end button into a route, or says why it cannot."""

from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import replace
from functools import partial
from typing import Any

from state_machines.elements import FLASHING, OFF, ON, PUSHED, Group, on_if
from state_machines.interlocking import elements as el
from state_machines.interlocking import route_rules as rules
from state_machines.interlocking.layout import Layout
from state_machines.interlocking.route_state import Choice
from state_machines.interlocking.routes import Route
from state_machines.interlocking.run_through import Chain, runs_through
from state_machines.interlocking.signal import common_calling_on
from state_machines.rules import Row, Rule
from state_machines.texts import Text, say
from state_machines.unit import Port, Unit

_EMERGENCY = "routes.emergency"


class Selector(Unit):
    def __init__(self, layout: Layout, routes: Sequence[Route]) -> None:
        self.group = Group("routes", "routes", "Volba cest")
        signals = layout.signals.values()
        throats = dict.fromkeys(signal.throat for signal in signals if signal.type == "exit")
        self.elements = el.fitted("routes", "routes", el.SELECTOR) + [
            replace(el.THROAT_CALLING_ON, id=common_calling_on(name), role="throat.calling_on", part=name)
            for name in throats
        ]
        self._starts = {f"{signal.id}.{kind}" for signal in signals for kind in signal.route_kinds}
        self._ends = {f"{route.destination}.end" for route in routes}
        self._routes = [route for route in routes if not route.barred_as]
        self._between: dict[tuple[str, str], list[Route]] = {}
        for route in routes:
            buttons = (f"{route.signal.id}.{route.kind}", f"{route.destination}.end")
            self._between.setdefault(buttons, []).append(route)
        self.watches = sorted(self._starts | self._ends)
        self._links: dict[str, str] = {}  # those that are active
        self._outputs: dict[str, str] = {}

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        self._chosen: str | None = None
        self._is_emergency = False

    def react(self, changed: Set[str]) -> None:
        request: dict[str, str] = {}
        # A start seen together with an end came first.
        for button in sorted(changed, key=lambda name: (name in self._ends, name)):
            if not self.port.is_active(button):
                continue
            is_pushed = self.port.values[button] == PUSHED
            if button == _EMERGENCY:
                self._is_emergency = not self._is_emergency
            elif button in self._starts and is_pushed:
                self._chosen = None if self.port.is_active(f"{button}_stands") else button
            elif self._chosen and (button in self._ends or button == self._chosen):
                if is_pushed and not request:
                    request = self._request(self._chosen, button)
                self._chosen, self._is_emergency = None, False
        # Only the links that were or are active are written, so a large station costs no more.
        dropped = dict.fromkeys(self._links, OFF)
        self._links = request | ({f"{self._chosen}_chosen": ON} if self._chosen else {})
        self._outputs = dropped | self._links

    def outputs(self) -> dict[str, str]:
        return self._outputs | {f"{_EMERGENCY}_lamp": on_if(self._is_emergency, FLASHING)}

    def _request(self, start: str, end: str) -> dict[str, str]:
        """Of several ways the first free one is taken, so a point's switch picks another."""
        obstacles = []
        for chain in self.choices(start, end, self._is_emergency):
            obstacle = next(filter(None, map(self._obstacle, chain)), None)
            if obstacle is None:
                kind = el.EMERGENCY if self._is_emergency else el.ORDINARY
                return {f"{route.id}.request": kind for route in chain}
            obstacles.append(obstacle)
        rule, reason = obstacles[0] if obstacles else (rules.ROUTE_EXISTS, say("there is no such route"))
        name = f"{start.partition('.')[0]}–{end.partition('.')[0]}"
        self.port.report(
            "routes", rule.cited(say("Route {name} refused: {reason}.", name=name, reason=reason))
        )
        return {}

    def choices(self, start: str, end: str, is_emergency: bool) -> list[Chain]:
        """A barred way comes last, and only to give its reason."""
        ways = self._between.get((start, end), ())
        chains: list[Chain] = [(route,) for route in ways if not route.barred_as]
        if not chains and start.endswith(".train") and not is_emergency:
            chains = runs_through(self._routes, start.partition(".")[0], end.partition(".")[0])
        return chains + [(route,) for route in ways if route.barred_as]

    def _obstacle(self, route: Route) -> tuple[Row, Text] | None:
        """The first row for setting that fails, and why."""
        for rule, name in self.obstacles(route, self._is_emergency):
            return rule, rule.why(name=name)
        return None

    def obstacles(self, route: Route, is_emergency: bool) -> Iterator[tuple[Rule[Any], str]]:
        """Every row for setting that fails, with the section or point that it fails for."""
        yield from ((bar, route.name) for bar in rules.BARS.values() if not bar.holds(route))
        choice = partial(Choice, self.port, route, is_emergency)
        sections = (*route.sections, *filter(None, [route.line]))
        checks = (
            *((rules.SETTING_SECTIONS, choice(name, name)) for name in sections),
            *((rules.SETTING_CLEAR_TRACK, choice(name, name)) for name in route.must_be_clear),
            *(
                (rules.SETTING_POINTS, choice(point.id, point.section, side))
                for point, side, _ in route.settings
            ),
        )
        for table, part in checks:
            yield from ((rule, part.name) for rule in table.rows if not rule.holds(part))
