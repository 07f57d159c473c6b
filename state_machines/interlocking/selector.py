"""Turns a start button and an end button into a route, or says why it cannot."""

from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import replace

from state_machines.elements import FLASHING, OFF, ON, PUSHED, Group, on_if
from state_machines.interlocking import elements as el
from state_machines.interlocking.layout import Layout
from state_machines.interlocking.routes import Route
from state_machines.interlocking.signal import common_calling_on
from state_machines.interlocking.track import opposite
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
        self._between: dict[tuple[str, str], list[Route]] = {}
        for route in routes:
            buttons = (f"{route.signal.id}.{route.kind}", f"{route.destination}.end")
            self._between.setdefault(buttons, []).append(route)
        self.watches = sorted(self._starts | self._ends)
        self._links: dict[str, str] = {}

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
        dropped = {link: OFF for link, value in self._links.items() if value != OFF}
        self._links = dropped | request | ({f"{self._chosen}_chosen": ON} if self._chosen else {})

    def outputs(self) -> dict[str, str]:
        return self._links | {f"{_EMERGENCY}_lamp": on_if(self._is_emergency, FLASHING)}

    def _request(self, start: str, end: str) -> dict[str, str]:
        """Of several ways the first free one is taken, so a point's switch picks another."""
        obstacles = []
        for route in self._between.get((start, end), ()):
            obstacle = next(self._obstacles(route), None)
            if obstacle is None:
                return {f"{route.id}.request": el.EMERGENCY if self._is_emergency else el.ORDINARY}
            obstacles.append(obstacle)
        reason = obstacles[0] if obstacles else say("there is no such route")
        name = f"{start.partition('.')[0]}–{end.partition('.')[0]}"
        self.port.report("routes", say("Route {name} refused: {reason}.", name=name, reason=reason))
        return {}

    def _obstacles(self, route: Route) -> Iterator[Text]:
        yield from self._section_obstacles(route)
        is_active, values = self.port.is_active, self.port.values
        for point, position, _ in route.settings:
            name, other = point.id, opposite(position)
            if is_active(f"{name}.want_{other}"):
                yield say("point {name} is locked", name=name)
            if values[f"{name}.switch"] == other:
                yield say("point {name} is held by its switch", name=name)
            if is_active(f"{point.section}.local"):
                yield say("point {name} is given to a local box", name=name)
            must_move = values[f"{name}.position"] != position
            if must_move and is_active(f"{point.section}.reading") and not self._is_emergency:
                yield say("point {name} is occupied", name=name)

    def _section_obstacles(self, route: Route) -> Iterator[Text]:
        is_active = self.port.is_active
        for name in (*route.sections, *filter(None, [route.line])):
            if is_active(f"{name}.claimed"):
                yield say("section {name} is locked", name=name)
            if is_active(f"{name}.local"):
                yield say("section {name} is given to a local box", name=name)
            if route.kind == "train" and is_active(f"{name}.possession"):
                yield say("section {name} is under a track possession", name=name)
        for name in () if self._is_emergency else route.must_be_clear:
            if is_active(f"{name}.reading"):
                yield say("section {name} is occupied", name=name)
