"""A track circuit laid over counter sections: it carries the code, and is compared with them (2021 4.6)."""

from collections.abc import Mapping, Set

from state_machines.elements import Group, on_if
from state_machines.interlocking import charts
from state_machines.interlocking import elements as el
from state_machines.interlocking.detection import rails_read_occupied, reading
from state_machines.interlocking.options import CircuitOptions
from state_machines.texts import say
from state_machines.unit import Port, Unit

_CODES = ("code_left", "code_right")


class Circuit(Unit):
    def __init__(self, options: CircuitOptions) -> None:
        self.options = options
        name = self.name = options.id
        self.group = Group(name, "circuit", name)
        code = [] if options.code == "none" else [el.CODE]
        self.elements = el.fitted("circuit", name, (*el.CIRCUIT, *code), _CODES)
        self._counters = [f"{section}.reading" for section in options.sections]
        self._codes = [f"{name}.{link}" for link in _CODES]
        self.watches = (*options.sections, *self._counters, *self._codes)

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        is_near = self.options.offset <= charts.NEAR_OFFSET
        limit = charts.DISAGREEMENT_NEAR if is_near else charts.DISAGREEMENT_FAR
        self.agreement = port.machine(charts.AGREEMENT, {"differing.timing": limit})
        self._is_reported = memory.get(f"{self.name}.stored.disagreement") == "on"
        if self._is_reported:
            self.agreement.start_in("differing.alarm")

    @property
    def reads_occupied(self) -> bool:
        has_vehicle = any(map(self.port.is_active, (self.name, *self.options.sections)))
        return rails_read_occupied(self.port, self.name, has_vehicle)

    def react(self, changed: Set[str]) -> None:
        agrees = self.reads_occupied == any(map(self.port.is_active, self._counters))
        self.agreement.fire("agree" if agrees else "differ")
        is_alarm = self.agreement.is_in("differing.alarm")
        if is_alarm and not self._is_reported:
            name = self.name
            self.port.report(name, say("{name} - axle counters and track circuit disagree.", name=name))
        self._is_reported = is_alarm

    def outputs(self) -> dict[str, str]:
        name, is_occupied = self.name, self.reads_occupied
        outputs = {
            f"{name}.reading": reading(is_occupied),
            f"{name}.red": on_if(is_occupied),
            f"{name}.disagreement": on_if(self.agreement.is_in("differing.alarm")),
        }
        if self.options.code != "none":
            outputs[f"{name}.code"] = on_if(any(map(self.port.is_active, self._codes)))
        return outputs

    def memory(self) -> dict[str, str]:
        return {f"{self.name}.stored.disagreement": on_if(self._is_reported)}
