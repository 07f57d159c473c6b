"""One point: who may throw it, and whether it is detected."""

from collections.abc import Mapping, Set

from state_machines.elements import CENTRE, MINUS, PLUS, Element, Group, Kind, on_if
from state_machines.events import Command, Restore
from state_machines.interlocking import charts
from state_machines.interlocking import elements as el
from state_machines.interlocking.track import Point
from state_machines.texts import say
from state_machines.unit import Port, Unit

# A route holds `want_plus` or `want_minus` from its choice to its release: that is the lock.
_LINKS = ("want_plus", "want_minus", "failed")
# Trains write a new number here each time that they run through it.
_FORCED = Element("forced", Kind.LINK, choices=("0",), free_text=True)


class PointUnit(Unit):
    def __init__(self, point: Point, local_box: str | None) -> None:
        name = self.name = point.id
        self.group = Group(name, "point", name, restorable=True)
        local = [el.LOCAL_SWITCH] if local_box else []
        self.elements = el.fitted("point", name, (*el.POINT, *local, _FORCED), _LINKS)
        self._section, self._local_box = point.section, local_box
        self.watches = (
            f"{name}.want_plus",
            f"{name}.want_minus",
            f"{name}.forced",
            f"{point.section}.reading",
        )

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        self.blades = port.machine(charts.POINT, {"moving": charts.THROW})
        self.blades.resume(memory.get(f"{self.name}.stored.blades"))
        self.is_damaged = memory.get(f"{self.name}.stored.damaged") == "on"

    def has(self, name: str) -> bool:
        return self.port.is_active(f"{self.name}.{name}")

    def react(self, changed: Set[str]) -> None:
        self.is_damaged |= f"{self.name}.forced" in changed
        position = self._asked_position(changed)
        is_free = not self.port.is_active(f"{self._section}.reading") or self.has("emergency")
        if position != CENTRE and is_free and not self.is_damaged and self.blades.fire(position):
            # Turning back in mid-throw stays inside `moving`, which would keep the old time.
            self.blades.timer.start(charts.THROW)

    def handle(self, command: Command) -> None:
        if isinstance(command, Restore) and self.is_damaged:
            self.is_damaged = False
            self.port.report(self.name, say("Point {name} repaired.", name=self.name))

    def outputs(self) -> dict[str, str]:
        phase, _, side = self.blades.state.partition(".")
        position = side if phase == "at_rest" else el.MOVING
        has_failed = self.is_damaged or self.has("fault")
        shown = {
            "position": position,
            PLUS: on_if(position == PLUS and not has_failed),
            MINUS: on_if(position == MINUS and not has_failed),
            "lost": on_if(position == el.MOVING or has_failed),
            "failed": on_if(has_failed),
        }
        return {f"{self.name}.{name}": value for name, value in shown.items()}

    def memory(self) -> dict[str, str]:
        return {
            f"{self.name}.stored.blades": self.blades.state,
            f"{self.name}.stored.damaged": on_if(self.is_damaged),
        }

    def _asked_position(self, changed: Set[str]) -> str:
        """A switch acts as it is turned. A stored command would throw the point close behind a train."""
        for position in (PLUS, MINUS):
            if self.has(f"want_{position}"):
                return position
        values, name = self.port.values, self.name
        if self._local_box and self.port.is_active(f"{self._section}.local"):
            is_turned = f"{name}.local" in changed and self.port.is_active(f"{self._local_box}.taken")
            return values[f"{name}.local"] if is_turned else CENTRE
        is_forced = f"{name}.emergency" in changed and self.has("emergency")
        return values[f"{name}.switch"] if is_forced or f"{name}.switch" in changed else CENTRE
