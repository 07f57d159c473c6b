"""What routes keep through a power cut, and what the journal tells the dispatcher afterwards."""

from collections.abc import Mapping, Sequence, Set
from typing import NamedTuple

from state_machines.elements import Group
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.routes import Route
from state_machines.texts import Text, joined, say
from state_machines.unit import Port, Unit

_FINGERPRINT = "routes.stored.fingerprint"


class StoredRoute(NamedTuple):
    phase: str = ""
    flags: Sequence[str] = ()
    held: Sequence[str] = ()
    visited: Sequence[str] = ()

    @classmethod
    def parse(cls, text: str) -> "StoredRoute":
        phase, *lists = text.split("|")
        return cls(phase, *map(str.split, lists[:3]))

    def __str__(self) -> str:
        return "|".join((self.phase, *map(" ".join, (self.flags, self.held, self.visited))))


def memory_key(route: Route) -> str:
    return f"{route.id}.stored"


def recall(memory: Mapping[str, str], plan: Plan, route: Route) -> StoredRoute:
    if _is_of_another_layout(memory, plan):
        return StoredRoute()
    return StoredRoute.parse(memory.get(memory_key(route), ""))


def _is_of_another_layout(memory: Mapping[str, str], plan: Plan) -> bool:
    """Its locks could contradict each other here, or throw points that they never held."""
    return memory.get(_FINGERPRINT, plan.fingerprint) != plan.fingerprint


class Recovery(Unit):
    """Reacts once after each power-up, when the routes have taken up their locks."""

    group = Group("routes.recovery", "recovery", "Obnovení závěrů")

    def __init__(self, plan: Plan) -> None:
        self._plan = plan

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        self._kept = {route: recall(memory, self._plan, route).held for route in self._plan.ways}
        self._dropped = _keys_with_locks(memory) if _is_of_another_layout(memory, self._plan) else []

    def react(self, changed: Set[str]) -> None:
        if self._dropped:
            self.port.report(
                "routes",
                say(
                    "The layout in the station file has changed, so the stored locks were dropped. Find out "
                    "where vehicles stand before you set a route."
                ),
            )
        for route, held in self._kept.items():
            if held and self.port.is_active(route.id):
                self.port.report("routes", _advice(route, self.port.values[route.id], ", ".join(held)))

    def memory(self) -> dict[str, str]:
        # Wiped, or they would come back with the old file.
        return {_FINGERPRINT: self._plan.fingerprint} | dict.fromkeys(self._dropped, str(StoredRoute()))


def _keys_with_locks(memory: Mapping[str, str]) -> list[str]:
    of_routes = (key for key in memory if key.startswith("routes.") and key.endswith(".stored"))
    return [key for key in of_routes if StoredRoute.parse(memory[key]).held]


def _advice(route: Route, phase: str, sections: str) -> Text:
    advice = {
        "locked": say("Its signal is at danger. Pull the start button to cancel it."),
        "in_use": say("If nothing is moving along it any more, use the emergency release of these sections."),
        "cancelling": say("Its cancelling starts again."),
    }[phase]
    kept = say(
        "Route {name} is still locked after the restart ({sections}).", name=route.name, sections=sections
    )
    return joined([kept, advice])
