"""A local box (pomocné stavědlo): the dispatcher offers an area, and a shunter takes it over."""

from collections.abc import Mapping, Set

from state_machines.elements import FLASHING, PULLED, PUSHED, Group, on_if
from state_machines.interlocking import charts
from state_machines.interlocking import elements as el
from state_machines.interlocking.layout import LocalArea
from state_machines.rules import AllOf, Rule
from state_machines.texts import say
from state_machines.unit import Port, Unit

# fmt: off
OFFERING = AllOf["LocalBox"](
    say("An area is offered to its local box only if:"),
    Rule("area-unlocked", "Z1 8.1.6",
         say("No route and no other box holds its points, or any section that its vehicles could reach."),
         lambda box: not box.is_locked, reason=say("{name} cannot be offered: its area is locked.")),
)
# fmt: on


class LocalBox(Unit):
    def __init__(self, area: LocalArea) -> None:
        name = self.name = area.id
        self.group = Group(name, "local_box", name)
        self.elements = el.fitted("local_box", name, el.LOCAL_BOX)
        self._sections = [f"{section}.local" for section in area.reach]
        self._signals = [f"{each.id}.local_clear" for each in area.signals if "shunt" in each.route_kinds]
        self._locks = [
            *(f"{section}.{link}" for section in area.reach for link in ("claimed", "local")),
            *(f"{point}.{link}" for point in area.points for link in ("want_plus", "want_minus")),
        ]
        self.drives = (*self._sections, *self._signals)

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        self.machine = port.machine(charts.LOCAL_BOX)
        self.machine.resume(memory.get(f"{self.name}.stored.control"))

    @property
    def is_locked(self) -> bool:
        return any(map(self.port.is_active, self._locks))

    def react(self, changed: Set[str]) -> None:
        button, switch = f"{self.name}.offer", f"{self.name}.take_over"
        position = self.port.values[button] if button in changed else None
        if position == PULLED:
            self.machine.fire("withdraw")
        elif position == PUSHED and self.machine.is_in("central"):
            self._offer()
        self.machine.fire("take" if self.port.is_active(switch) else "hand_back")

    def outputs(self) -> dict[str, str]:
        is_taken = on_if(self.machine.is_in("given.taken"))
        return {
            f"{self.name}.offered": on_if(self.machine.is_in("given.offered"), FLASHING),
            f"{self.name}.taken": is_taken,
            **dict.fromkeys(self._sections, on_if(self.machine.is_in("given"))),
            **dict.fromkeys(self._signals, is_taken),
        }

    def memory(self) -> dict[str, str]:
        return {f"{self.name}.stored.control": self.machine.state}

    def _offer(self) -> None:
        if rule := OFFERING.failing(self):
            self.port.report(self.name, rule.cited(rule.why(name=self.name)))
        else:
            self.machine.fire("offer")
