"""An electromagnetic lock (elektromagnetický zámek): the dispatcher consents, and a shunter takes its key."""

from collections.abc import Mapping, Set

from state_machines.elements import FLASHING, ON, PLUS, PULLED, PUSHED, Group, on_if
from state_machines.interlocking import charts
from state_machines.interlocking import elements as el
from state_machines.interlocking.pointwork import Lock
from state_machines.interlocking.track import SIDE_NAMES
from state_machines.rules import AllOf, Rule
from state_machines.texts import OURS, say
from state_machines.unit import Port, Unit

# fmt: off
CONSENTING = AllOf["KeyLock"](
    say("The key of a lock is released only if both of these hold:"),
    Rule("lock-unneeded", "Z1 8.1.7", say("No route holds any of its points."),
         lambda lock: not lock.held_points, reason=say("a route holds point {name}")),
    Rule("arrival-stopped", OURS, say("A train that has arrived on a track with one of them has had time to "
                                      "stop, or the shunter sees it stand."),
         lambda lock: not lock.running_trains,
         reason=say("the train that has arrived in section {name} may still be moving")),
)
# fmt: on


class KeyLock(Unit):
    def __init__(self, lock: Lock) -> None:
        name = self.name = lock.id
        self.group = Group(name, "lock", lock.label)
        # `released` lasts from the consent to its end, and `unlocked` while the key is out.
        # Trains write `trains_stand` while there are some on its tracks, and none moves.
        self.elements = el.fitted("lock", name, el.LOCK, ("released", "unlocked", "trains_stand"))
        self._points = lock.points
        self.watches = [f"{point.id}.position" for point in lock.points]

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        self.machine = port.machine(charts.LOCK)
        self.machine.resume(memory.get(f"{self.name}.stored.key"))
        # A lock that is new in the file may find its point in minus. The key cannot be in then.
        if any(
            memory.get(f"{point.id}.stored.blades", "at_rest.plus") != "at_rest.plus"
            for point in self._points
        ):
            self.machine.start_in("released.key_out")

    @property
    def held_points(self) -> list[str]:
        return [point.id for point in self._points if self.port.is_active(f"{point.id}.want_plus")]

    @property
    def running_trains(self) -> list[str]:
        if self.port.is_active(f"{self.name}.trains_stand"):
            return []
        sections = dict.fromkeys(point.section for point in self._points)
        sides = SIDE_NAMES.values()
        return [
            name for name in sections if any(self.port.is_active(f"{name}.running_{side}") for side in sides)
        ]

    @property
    def misplaced_points(self) -> list[str]:
        return [point.id for point in self._points if self.port.values[f"{point.id}.position"] != PLUS]

    def concerned(self, rule: Rule["KeyLock"]) -> list[str]:
        return self.held_points if rule is CONSENTING.rows[0] else self.running_trains

    def react(self, changed: Set[str]) -> None:
        button, key = f"{self.name}.offer", f"{self.name}.key_out"
        position = self.port.values[button] if button in changed else None
        if position == PULLED:
            self.machine.fire("withdraw")
        elif position == PUSHED and self.machine.is_in("locked"):
            self._consent()
        if self.port.is_active(key):
            self.machine.fire("take")
        elif self.machine.is_in("released.key_out") and not self.misplaced_points:
            self.machine.fire("return")
        elif self.machine.is_in("released.key_out") and key in changed:
            points = ", ".join(self.misplaced_points)
            self.port.report(
                self.name,
                say(
                    "The key cannot go back into {name} until these lie plus: {points}.",
                    name=self.name,
                    points=points,
                ),
            )

    def outputs(self) -> dict[str, str]:
        is_released, is_out = self.machine.is_in("released"), self.machine.is_in("released.key_out")
        return {
            f"{self.name}.offered": ON if is_out else on_if(is_released, FLASHING),
            f"{self.name}.released": on_if(is_released),
            f"{self.name}.unlocked": on_if(is_out),
        }

    def memory(self) -> dict[str, str]:
        return {f"{self.name}.stored.key": self.machine.state}

    def _consent(self) -> None:
        if rule := CONSENTING.failing(self):
            reason = rule.why(name=self.concerned(rule)[0])
            refusal = say("The key of {name} is not released: {reason}.", name=self.name, reason=reason)
            self.port.report(self.name, rule.cited(refusal))
        else:
            self.machine.fire("consent")
