"""One point: who may throw it, and whether it is detected."""

from collections.abc import Mapping, Set

from state_machines.elements import CENTRE, MINUS, PLUS, Element, Group, Kind, on_if
from state_machines.events import Command, Restore
from state_machines.interlocking import charts
from state_machines.interlocking import elements as el
from state_machines.interlocking.track import Point
from state_machines.rules import AllOf, FirstOf, Rule, always
from state_machines.texts import OURS, say
from state_machines.unit import Port, Unit

# A route holds `want_plus` or `want_minus` from its choice to its release: that is the lock.
_LINKS = ("want_plus", "want_minus", "failed")
# Trains write a new number here each time that they run through it.
_FORCED = Element("forced", Kind.LINK, choices=("0",), free_text=True)

_ROUTE, _LOCAL, _DESK, _NOBODY = "route", "local", "switch", "nobody"

# fmt: off
COMMANDING = FirstOf["PointUnit"](
    say("The first of these that holds decides who may ask a point to move:"),
    {_ROUTE: say("that route"), _LOCAL: say("the switch at the local box"),
     _DESK: say("the switch on the desk"), _NOBODY: say("nobody")},
    Rule("held-by-route", "Z1 8", say("A route holds it."),
         lambda point: point.has("want_plus") or point.has("want_minus"), _ROUTE),
    Rule("local-box-has-it", "Z1 8.1.6", say("Its local box has taken over."),
         lambda point: point.is_given_away and point.is_taken_over, _LOCAL),
    Rule("local-box-offered", OURS, say("It is offered to its local box."),
         lambda point: point.is_given_away, _NOBODY),
    Rule("free", "Z1 8.1.5.2", say("Otherwise."), always, _DESK),
)

MOVING = AllOf["PointUnit"](
    say("It then moves only if both of these hold:"),
    Rule("section-clear", f"Z1 table 48; {OURS}",
         say("Its section reads clear, under a track circuit alone for 3 s; or Nouzové přestavení is held."),
         lambda point: not point.reads_occupied or point.has("emergency")),
    Rule("not-run-through", OURS, say("It has not been run through since its last repair."),
         lambda point: not point.is_damaged),
)
# fmt: on


class PointUnit(Unit):
    is_damaged: bool  # by a run-through

    def __init__(self, point: Point, local_box: str | None, reading: str = "") -> None:
        name = self.name = point.id
        self.group = Group(name, "point", name, restorable=True)
        local = [el.LOCAL_SWITCH] if local_box else []
        self.elements = el.fitted("point", name, (*el.POINT, *local, _FORCED), _LINKS)
        self._section, self._local_box = point.section, local_box
        self._reading = reading or f"{point.section}.reading"
        self.watches = (
            f"{name}.want_plus",
            f"{name}.want_minus",
            f"{name}.forced",
            self._reading,
        )

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        self.blades = port.machine(charts.POINT, {"moving": charts.THROW})
        self.blades.resume(memory.get(f"{self.name}.stored.blades"))
        self.is_damaged = memory.get(f"{self.name}.stored.damaged") == "on"

    def has(self, name: str) -> bool:
        return self.port.is_active(f"{self.name}.{name}")

    @property
    def reads_occupied(self) -> bool:
        return self.port.is_active(self._reading)

    @property
    def is_given_away(self) -> bool:
        return self._local_box is not None and self.port.is_active(f"{self._section}.local")

    @property
    def is_taken_over(self) -> bool:
        return self.port.is_active(f"{self._local_box}.taken")

    def react(self, changed: Set[str]) -> None:
        self.is_damaged |= f"{self.name}.forced" in changed
        position = self._asked_position(changed)
        if position != CENTRE and MOVING.holds(self) and self.blades.fire(position):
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
        master = COMMANDING.deciding(self).result
        if master == _ROUTE:
            return PLUS if self.has("want_plus") else MINUS
        if master == _NOBODY:
            return CENTRE
        switch = f"{self.name}.{master}"
        is_forced = master == _DESK and f"{self.name}.emergency" in changed and self.has("emergency")
        return self.port.values[switch] if is_forced or switch in changed else CENTRE
