"""One level crossing: decides when a warning is demanded."""

from collections.abc import Mapping, Set

from state_machines.crossing import charts, indications
from state_machines.crossing.elements import fitted_elements
from state_machines.crossing.options import CrossingOptions
from state_machines.crossing.road import Road
from state_machines.crossing.track import Track
from state_machines.elements import Group, on_if
from state_machines.events import Command, Resource, Restore
from state_machines.options import Rules
from state_machines.texts import say
from state_machines.timers import milliseconds
from state_machines.unit import Port, Unit


class Crossing(Unit):
    def __init__(self, options: CrossingOptions, rules: Rules) -> None:
        self.options = options
        self.group = Group(options.id, "crossing", options.label, restorable=True)
        self.elements = tuple(fitted_elements(options, rules))
        self._prefix = f"{options.id}."
        self._ids = {element.id.removeprefix(self._prefix): element.id for element in self.elements}
        self.watches = (self._ids["route_demand"], Resource.PINS.link)

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        options, stored = self.options, f"{self._prefix}stored."
        self.tracks = [Track(port, options, number) for number in range(1, options.tracks + 1)]
        self.road = Road(port, options, booms_were_down=memory.get(stored + "booms") == "down")
        limit = options.long_warning_limit
        self.long_warning = port.machine(
            charts.LONG_WARNING, {} if limit is None else {"watching.timing": milliseconds(limit)}
        )
        self.service = port.machine(charts.SERVICE)
        self.service.resume(memory.get(stored + "service"))
        self.supply = port.machine(charts.SUPPLY, {"standby.recent": charts.STANDBY_LIMIT})
        self._mains_lost_at = memory.get(stored + "mains_lost_at", "")
        if self._mains_lost_at:
            self.supply.resume("standby.recent", elapsed=max(0, port.now - int(self._mains_lost_at)))

    def has(self, name: str) -> bool:
        """Whether its own button, fault or link of that name is active. One not fitted never is."""
        return self.port.is_active(self._prefix + name)

    @property
    def has_vehicle(self) -> bool:
        return any(track.has_vehicle for track in self.tracks)

    @property
    def is_quiet(self) -> bool:
        return any(track.is_quiet for track in self.tracks)

    @property
    def is_forced_open(self) -> bool:
        return self.service.is_in("switched_off") or self.has("open")

    @property
    def is_forced_closed(self) -> bool:
        return not self.is_forced_open and (self.has("close") or self.has("route_demand"))

    @property
    def tracks_decide_demand(self) -> bool:
        """The last line of the demand list: nothing overrides the tracks, and one of them asks."""
        if self.is_forced_open or self.is_forced_closed:
            return False
        return any(track.asks_for_warning and not track.is_quiet for track in self.tracks)

    @property
    def is_disabled(self) -> bool:
        return self.is_forced_open or self.has("fault.major")

    @property
    def is_red_for_failure(self) -> bool:
        return self.is_disabled or (self.is_quiet and not self.options.exclusion_lamp)

    @property
    def is_red(self) -> bool:
        return self.is_red_for_failure or self.long_warning.is_in("watching.too_long")

    def react(self, changed: Set[str]) -> None:
        if f"{self._prefix}switch_off" in changed and self.has("switch_off"):
            self.service.fire("switch_off")
        for track in self.tracks:
            track.follow()
        tracks_demand = self.tracks_decide_demand
        self.road.follow(tracks_demand or self.is_forced_closed)
        if not tracks_demand:
            self.long_warning.fire("no_demand")
        else:
            self.long_warning.fire("vehicle" if self.has_vehicle else "no_vehicle")
        if not self.has("fault.mains"):
            self.supply.fire("repair")
            self._mains_lost_at = ""
        elif self.supply.fire("fail"):
            self._mains_lost_at = str(self.port.now)

    def handle(self, command: Command) -> None:
        if isinstance(command, Restore) and self.service.fire("restore"):
            name = self.options.id
            self.port.report(name, say("Crossing {name} restored to service.", name=name))

    def outputs(self) -> dict[str, str]:
        links = {"is_closed": on_if(self.road.is_closed), "is_unsafe": on_if(self.is_red)}
        possible = indications.box(self) | indications.road(self) | indications.diagnosis(self) | links
        return {self._ids[name]: value for name, value in possible.items() if name in self._ids}

    def memory(self) -> dict[str, str]:
        stored = f"{self._prefix}stored."
        return {
            stored + "service": self.service.state,
            stored + "booms": self.road.boom_position,
            stored + "mains_lost_at": self._mains_lost_at,
        }
