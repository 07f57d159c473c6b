"""A local box (pomocné stavědlo): the dispatcher offers an area, and a shunter takes it over."""

from collections.abc import Iterator, Mapping, Sequence, Set
from math import inf

from state_machines.elements import FLASHING, ON, PULLED, PUSHED, Group, on_if
from state_machines.interlocking import charts
from state_machines.interlocking import elements as el
from state_machines.interlocking import z1_elements as z1
from state_machines.interlocking.approach import metres_in
from state_machines.interlocking.layout import LocalArea
from state_machines.interlocking.roads import RoadAhead
from state_machines.interlocking.track import SIDE_NAMES
from state_machines.rules import AllOf, AnyOf, Rule
from state_machines.texts import OURS, say
from state_machines.unit import Port, Unit

# fmt: off
OFFERING = AllOf["LocalBox"](
    say("An area is offered to its local box only if all of these hold. Otherwise the offer is barred:"),
    Rule("area-unlocked", "Z1 8.1.6",
         say("No route and no other box holds its points, or any section that its vehicles could reach."),
         lambda box: not box.is_locked, reason=say("{name} cannot be offered: its area is locked.")),
    Rule("area-sound", "Z1 table 49", say("No section of its area has failed."),
         lambda box: not box.has_failed_section, reason=say("{name} cannot be offered: a section has "
                                                            "failed.")),
    Rule("arrival-stopped", OURS, say("A train that has arrived within their reach has had time to stop."),
         lambda box: not box.has_running_train,
         reason=say("{name} cannot be offered: a train that has arrived may still be moving.")),
)

WARNING = AnyOf["LocalBox"](
    say("A box that has taken over demands a warning at the crossings within its vehicles' reach, if:"),
    Rule("shunt-near", OURS,
         say("A section there reads occupied, or a movement is within the `approach` of its signals."),
         lambda box: box.has_vehicle_near),
)

CLEARING = AllOf["LocalBox"](
    say("The signals into its area then allow shunting while both of these hold:"),
    Rule("crossings-sound", OURS, say("None of those crossings has cause to show red."),
         lambda box: not any(box.at_crossings("is_unsafe"))),
    Rule("crossings-closed", OURS,
         say("They are closed, or no warning is demanded, or the signals are clear already."),
         lambda box: box.is_clear or not box.is_warning or all(box.at_crossings("is_closed"))),
)
# fmt: on


class LocalBox(Unit):
    is_warning: bool
    is_clear: bool

    def __init__(self, area: LocalArea, roads: Sequence[RoadAhead] = (), is_z1: bool = False) -> None:
        name = self.name = area.id
        self.group = Group(name, "local_box", name)
        self._sections = [f"{section}.local" for section in area.reach]
        self._signals = [f"{each.id}.local_clear" for each in area.signals if "shunt" in each.route_kinds]
        self._locks = [
            *(f"{section}.{link}" for section in area.reach for link in ("claimed", "local")),
            *(f"{point}.{link}" for point in area.points for link in ("want_plus", "want_minus")),
        ]
        self._area = area
        self._crossings = list(dict.fromkeys(road.crossing for road in roads))
        self.elements = el.fitted("local_box", name, (*el.LOCAL_BOX, *(z1.LOCAL_BOX if is_z1 else ())))
        self._is_z1 = is_z1
        for crossing in self._crossings:
            self.elements += el.fitted_for_a_crossing(name, crossing)
        self._lead = max((road.lead for road in roads), default=0)
        self._readings = [f"{section}.reading" for section in area.reach]
        self._approaches = [f"{each.id}.nearest" for each in area.signals if "shunt" in each.route_kinds]
        self._demands = [f"{crossing}.route_demand" for crossing in self._crossings]
        closings = (f"{crossing}.local_close" for crossing in self._crossings)
        self.drives = (*self._sections, *self._signals, *self._demands, *closings)
        if roads:
            links = ("is_closed", "is_unsafe", "road.red")
            states = (f"{each}.{link}" for each in self._crossings for link in links)
            self.watches = (*self._readings, *self._approaches, *states)

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        self.machine = port.machine(charts.LOCAL_BOX)
        self.machine.resume(memory.get(f"{self.name}.stored.control"))
        self.is_warning = self.is_clear = False

    @property
    def is_locked(self) -> bool:
        return bool(self.locks)

    @property
    def locks(self) -> list[str]:
        return list(filter(self.port.is_active, self._locks))

    @property
    def has_failed_section(self) -> bool:
        return bool(self.failed_sections)

    @property
    def failed_sections(self) -> list[str]:
        """It reads occupied for a fault or a miscount. A vehicle there is what the box is for."""
        is_active = self.port.is_active
        return [
            name
            for name in self._area.sections
            if is_active(f"{name}.reading") and (is_active(f"{name}.fault") or not is_active(name))
        ]

    @property
    def has_running_train(self) -> bool:
        return bool(self.running_trains)

    @property
    def running_trains(self) -> list[str]:
        links = (f"{name}.running_{side}" for name in self._area.reach for side in SIDE_NAMES.values())
        return list(filter(self.port.is_active, links))

    @property
    def has_vehicle_near(self) -> bool:
        distances = (metres_in(self.port.values, link, inf) for link in self._approaches)
        return any(map(self.port.is_active, self._readings)) or min(distances, default=inf) < self._lead

    @property
    def crossings(self) -> Sequence[str]:
        return self._crossings

    def at_crossings(self, link: str) -> list[bool]:
        return [self.port.is_active(f"{crossing}.{link}") for crossing in self._crossings]

    def react(self, changed: Set[str]) -> None:
        button, switch = f"{self.name}.offer", f"{self.name}.take_over"
        position = self.port.values[button] if button in changed else None
        if position == PULLED:
            self.machine.fire("withdraw")
        elif position == PUSHED and self.machine.is_in("central"):
            self._offer()
        if self._is_z1:
            self._follow_z1_buttons(changed)
        self.machine.fire("take" if self.port.is_active(switch) else "hand_back")
        is_taken = self.machine.is_in("given.taken")
        self.is_warning = is_taken and bool(self._crossings) and WARNING.holds(self)
        self.is_clear = is_taken and CLEARING.holds(self)

    def outputs(self) -> dict[str, str]:
        is_barred = self.machine.is_in("barred")
        return {
            f"{self.name}.offered": ON if is_barred else on_if(self.machine.is_in("given.offered"), FLASHING),
            f"{self.name}.taken": on_if(self.machine.is_in("given.taken")),
            **(
                {f"{self.name}.hooter": on_if(self.port.is_active(f"{self.name}.horn"))}
                if self._is_z1
                else {}
            ),
            **dict.fromkeys(self._sections, on_if(self.machine.is_in("given"))),
            **dict.fromkeys(self._signals, on_if(self.is_clear)),
            **dict.fromkeys(self._demands, on_if(self.is_warning)),
            **{name: value for each in self._crossings for name, value in self._for_crossing(each)},
        }

    def memory(self) -> dict[str, str]:
        return {f"{self.name}.stored.control": self.machine.state}

    def _for_crossing(self, crossing: str) -> Iterator[tuple[str, str]]:
        is_active, own = self.port.is_active, f"{self.name}.{crossing}"
        yield (
            f"{crossing}.local_close",
            on_if(self.machine.is_in("given.taken") and is_active(f"{own}.close")),
        )
        lit = ON if is_active(f"{crossing}.is_closed") else FLASHING
        yield f"{own}.warning", on_if(is_active(f"{crossing}.road.red"), lit)

    def _follow_z1_buttons(self, changed: Set[str]) -> None:
        name, is_active = self.name, self.port.is_active
        is_pulled = self.port.values[f"{name}.offer"] == PULLED
        if is_pulled and is_active(f"{name}.take_back") and self.machine.fire("take_back"):
            self.port.report(name, say("{name} taken back in an emergency.", name=name))
        if f"{name}.horn" in changed and is_active(f"{name}.horn"):
            self.port.report(name, say("The horn calls the shunter at {name}.", name=name))

    def _offer(self) -> None:
        if rule := OFFERING.failing(self):
            self.port.report(self.name, rule.cited(rule.why(name=self.name)))
            self.machine.fire("bar")
        else:
            self.machine.fire("offer")
