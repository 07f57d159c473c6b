"""Turns a start button and an end button into a route, or says why it cannot."""

from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import replace
from itertools import islice
from typing import Any

from state_machines.elements import FLASHING, OFF, ON, PUSHED, Element, Group, on_if
from state_machines.interlocking import elements as el
from state_machines.interlocking import route_rules as rules
from state_machines.interlocking import z1_elements as z1
from state_machines.interlocking.layout import Layout
from state_machines.interlocking.route_buttons import RouteButtons
from state_machines.interlocking.route_choices import RouteChoices
from state_machines.interlocking.route_state import Choice
from state_machines.interlocking.routes import Route
from state_machines.interlocking.run_through import Chain
from state_machines.interlocking.signal import common_calling_on
from state_machines.interlocking.z1_desk import common_elements
from state_machines.rules import Row, Rule
from state_machines.texts import Text, say
from state_machines.unit import Port, Unit

_EMERGENCY, _CANCEL = "routes.emergency", "routes.cancel"


class Selector(Unit):
    def __init__(self, layout: Layout, routes: Sequence[Route], buttons: RouteButtons | None = None) -> None:
        self.group = Group("routes", "routes", "Volba cest")
        self.buttons = buttons = buttons or RouteButtons(layout, routes)
        self.is_z1 = layout.is_z1
        self._layout = layout
        self.elements = list(self._fitted())
        self._starts = buttons.starts
        self._ends = {f"{route.destination}.end" for route in routes}
        self._choices = RouteChoices(routes, buttons, layout.lines)
        self.watches = sorted({*self._starts, *self._ends})
        self._links: dict[str, str] = {}  # those that are active
        self._outputs: dict[str, str] = {}

    def _fitted(self) -> Iterator[Element]:
        yield from common_elements() if self.is_z1 else el.fitted("routes", "routes", el.SELECTOR)
        common = replace(el.THROAT_CALLING_ON, role="throat.calling_on")
        if self.is_z1:
            common = replace(common, explanation=z1.CALLING_ON["exit"], article="Z1 8.2.4.1")
        for name in dict.fromkeys(
            each.throat for each in self._layout.signals.values() if each.type == "exit"
        ):
            yield replace(common, id=common_calling_on(name), part=name)
        for name, (point, _) in self.buttons.variants.items():
            button, lamp = el.fitted("point", point.id, (z1.VARIANT, z1.VARIANT_LAMP))
            yield from (el.named(button, name), el.named(lamp, f"{name}_lamp"))

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        self._forget()

    def _forget(self) -> None:
        self._chosen: str | None = None
        self._through: frozenset[str] = frozenset()  # white buttons on the way
        self._is_emergency = False

    def react(self, changed: Set[str]) -> None:
        request: dict[str, str] = {}
        # A start seen together with an end came first.
        for button in sorted(changed, key=self._turn_of):
            if self.port.is_active(button):
                request = self._follow(button, request)
        # Only the links that were or are active are written, so a large station costs no more.
        dropped = dict.fromkeys(self._links, OFF)
        self._links = request | dict(self._choice_lamps())
        self._outputs = dropped | self._links

    def outputs(self) -> dict[str, str]:
        if self.is_z1:
            return self._outputs
        return self._outputs | {f"{_EMERGENCY}_lamp": on_if(self._is_emergency, FLASHING)}

    def _turn_of(self, button: str) -> tuple[bool, bool, str]:
        return button in self._ends, button in self.buttons.shared or button in self.buttons.variants, button

    def _follow(self, button: str, request: dict[str, str]) -> dict[str, str]:
        is_pushed, chosen = self.port.values[button] == PUSHED, self._chosen
        if button == _EMERGENCY:
            self._is_emergency = not self._is_emergency
        elif button == _CANCEL:
            self._forget()
            return {
                f"{route.id}.request": el.DROP
                for start, routes in self._choices.starting.items()
                if self.port.is_active(f"{start}_setting")
                for route in routes
                if self.port.values[route.id] == "setting"
            }
        elif chosen and is_pushed and self.is_on_the_way(chosen, button):
            self._through |= {button}
        elif chosen and is_pushed and (end := self.end_meant(chosen, button)):
            request = request or self._request(chosen, end)
            self._forget()
        elif button in self._starts and is_pushed:
            self._chosen = None if self.port.is_active(f"{button}_stands") else button
            self._through = frozenset()
        elif chosen and (button in self._ends or button == chosen):
            self._forget()
        return request

    def _choice_lamps(self) -> Iterator[tuple[str, str]]:
        for button in (*filter(None, [self._chosen]), *sorted(self._through)):
            if button in self._starts:
                yield f"{button}_chosen", ON
            elif button in self.buttons.variants:
                yield f"{button}_lamp", FLASHING
            else:
                yield f"{button}_passed", ON

    def end_meant(self, start: str, button: str) -> str | None:
        """The end button that this one is, or stands for, after that start."""
        if button in self._ends:
            return button
        if signal := self.buttons.shared.get(button):
            end = f"{signal.before.section}.end"
            if any(self.buttons.sharing.get(route) is signal for route in self._choices.between(start, end)):
                return end
        return None

    def is_on_the_way(self, start: str, button: str) -> bool:
        if not self.is_z1:
            return False
        if button in self._choices.passed(start):
            return True
        if button == start or self.end_meant(start, button):
            return False
        return button in self._choices.passed_running_through(start)

    def _request(self, start: str, end: str) -> dict[str, str]:
        obstacles = []
        for chain in self.tried(start, end, self._is_emergency, self._through):
            obstacle = next(filter(None, map(self._obstacle, chain)), None)
            if obstacle is None:
                kind = el.EMERGENCY if self._is_emergency else el.ORDINARY
                return {f"{route.id}.request": kind for route in chain}
            obstacles.append(obstacle)
        missing = (
            say("no way there leads past the buttons that were pushed")
            if self._through
            else say("there is no such route")
        )
        rule, reason = obstacles[0] if obstacles else (rules.ROUTE_EXISTS, missing)
        name = f"{start.partition('.')[0]}–{end.partition('.')[0]}"
        self.port.report(
            "routes", rule.cited(say("Route {name} refused: {reason}.", name=name, reason=reason))
        )
        return {}

    def tried(self, start: str, end: str, is_emergency: bool, through: Set[str] = frozenset()) -> list[Chain]:
        """The basic desk takes the first free way, so a point's switch picks another.

        The z1 desk tries only the straightest that leads past the white buttons that were pushed.
        """
        chains = self.choices(start, end, is_emergency)
        if not self.is_z1:
            return chains
        on_the_way = self.buttons.on_the_way
        fitting = (
            chain
            for chain in chains
            if through <= {name for route in chain for name in on_the_way.get(route, ())}
        )
        return list(islice(fitting, 1))

    def choices(self, start: str, end: str, is_emergency: bool) -> list[Chain]:
        return list(self._choices.chains(start, end, is_emergency))

    def _obstacle(self, route: Route) -> tuple[Row, Text] | None:
        """The first row for setting that fails, and why."""
        for rule, name in self.obstacles(route, self._is_emergency):
            return rule, rule.why(name=name)
        return None

    def obstacles(self, route: Route, is_emergency: bool) -> Iterator[tuple[Rule[Any], str]]:
        """Every row for setting that fails, with the section or point that it fails for."""
        yield from ((bar, route.name) for bar in rules.BARS.values() if not bar.holds(route))

        def choice(name: str, section: str, position: str = "") -> Choice:
            return Choice(self.port, route, is_emergency, name, section, position, self._layout)

        sections = (*route.sections, *filter(None, [route.line]))
        checks = (
            *((rules.SETTING_SECTIONS, choice(name, name)) for name in sections),
            *((rules.SETTING_DIAMONDS, choice(tie.id, tie.held_by)) for tie in route.diamonds),
            *((rules.SETTING_CLEAR_TRACK, choice(name, name)) for name in route.must_be_clear),
            *(
                [(rules.SETTING_LINE, choice(route.destination, route.destination))]
                if route.has_block
                else []
            ),
            *((rules.SETTING_LOCKS, choice(name, name)) for name in dict(route.locks)),
            *(
                (rules.SETTING_POINTS, choice(point.id, point.section, side))
                for point, side, _ in route.settings
            ),
        )
        for table, part in checks:
            for rule in table.rows:
                if not rule.holds(part):
                    yield rule, part.name
