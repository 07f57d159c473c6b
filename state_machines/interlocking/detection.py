"""Whether a section reads occupied: by its axle counter, or by its track circuit (letter of 2021)."""

from collections.abc import Mapping, Set
from dataclasses import replace

from state_machines.elements import CLEAR, OCCUPIED, Element, Group, Kind, on_if
from state_machines.events import Command, Restore
from state_machines.interlocking import charts
from state_machines.interlocking import elements as el
from state_machines.rules import AllOf, Rule
from state_machines.texts import OURS, say
from state_machines.unit import Port, Unit

# Trains write here how many axles are truly in the section, so each step of one is an axle counted.
_AXLES = Element("axles", Kind.LINK, choices=("0",), free_text=True)


def reading(is_occupied: bool) -> str:
    return OCCUPIED if is_occupied else CLEAR


def rails_read_occupied(port: Port, name: str, has_vehicle: bool) -> bool:
    return port.is_active(f"{name}.fault") or (has_vehicle and not port.is_active(f"{name}.fault.shunt"))


# fmt: off
RESETTING = AllOf["CounterSection"](
    say("A counter is reset only if all of these hold, both at the push and when the button has been held:"),
    Rule("section-sound", OURS, say("The section has not failed."),
         lambda section: not section.has_failed, reason=say("the section has failed")),
    Rule("section-counted", OURS, say("Its count is not zero."),
         lambda section: section.count != 0, reason=say("the section reads clear")),
    Rule("last-axle-out", "2021 3.1", say("The last axle that was counted left the section."),
         lambda section: section.last_axle_left, reason=say("the last axle was counted in")),
    Rule("circuit-clear", "2021 3.2", say("No track circuit over it reads occupied."),
         lambda section: not section.is_under_occupied_circuit, reason=say("the track circuit is occupied")),
)
# fmt: on


class UndetectedSection(Unit):
    """Nothing watches it, so to the interlocking it is always clear."""

    def __init__(self, name: str, label: str = "") -> None:
        self.group = Group(name, "section", label or name)
        self.elements = el.fitted("section", name, (el.VEHICLE, replace(el.READING, kind=Kind.LINK)))


class CircuitSection(Unit):
    """A wheel may lose the rails for a moment, so it frees nothing until it has read clear for a while."""

    def __init__(self, name: str, label: str = "") -> None:
        self.name = name
        self.group = Group(name, "section", label or name)
        elements = (el.VEHICLE, el.READING, el.SECTION_FAULT, el.SHUNT_FAULT)
        self.elements = el.fitted("section", name, elements, ["lately_occupied"])
        self._lately = f"{name}.lately_occupied"

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        self.machine = port.machine(charts.CIRCUIT, {"lately_occupied.just_cleared": charts.CIRCUIT_DELAY})
        if port.is_active(self._lately):
            self.machine.start_in("lately_occupied.now")

    def react(self, changed: Set[str]) -> None:
        is_occupied = rails_read_occupied(self.port, self.name, self.port.is_active(self.name))
        self.machine.fire("occupy" if is_occupied else "clear")

    def outputs(self) -> dict[str, str]:
        return {
            f"{self.name}.reading": reading(self.machine.is_in("lately_occupied.now")),
            self._lately: on_if(self.machine.is_in("lately_occupied")),
        }


class CounterSection(Unit):
    """Clear when as many axles have left as entered, whatever is truly there."""

    count: int
    last_axle_left: bool

    def __init__(self, name: str, circuit: str | None, label: str = "") -> None:
        self.name = name
        self.group = Group(name, "section", label or name, restorable=True)
        self.elements = el.fitted(
            "section", name, (el.VEHICLE, el.READING, el.SECTION_FAULT, *el.COUNTER, _AXLES), ["resetting"]
        )
        self._axles, self._button, self._fault = f"{name}.axles", f"{name}.reset", f"{name}.fault"
        self._extra_axle, self._missed_axle = f"{name}.fault.extra_axle", f"{name}.fault.missed_axle"
        self._reading, self._resetting = f"{name}.reading", f"{name}.resetting"
        self._circuit = circuit and f"{circuit}.reading"
        self._stored = f"{name}.stored.miscount"
        self.watches = (self._axles,)
        self._axles_alone = frozenset(self.watches)

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        self.reset = port.machine(charts.RESET, {"resetting.held": charts.RESET_HOLD})
        # Only the error is stored: trains may not outlast the program, and must not stay counted in.
        error, _, last_axle = memory.get(self._stored, "0 in").partition(" ")
        self._present = self._axles_present()
        self.count = self._present + (int(error) if error.removeprefix("-").isdecimal() else 1)
        self.last_axle_left = last_axle == "out"
        self._has_news = True

    @property
    def has_failed(self) -> bool:
        return self.port.is_active(self._fault)

    @property
    def is_under_occupied_circuit(self) -> bool:
        return bool(self._circuit and self.port.is_active(self._circuit))

    def react(self, changed: Set[str]) -> None:
        is_active = self.port.is_active
        before, self._present = self._present, self._axles_present()
        was_right = self.count == before
        if self._present != before:
            self.last_axle_left = self._present < before
            is_missed = self.last_axle_left and was_right and is_active(self._missed_axle)
            self.count += self._present - before + is_missed
        # Nearly every reaction is one more axle of a train that is rightly counted, and shows nothing new.
        is_within_a_train = was_right and self.count == self._present and before > 0 and self._present > 0
        self._has_news = not (is_within_a_train and changed == self._axles_alone)
        if not self._has_news:
            return
        if self.count < 0:
            # More have left than entered. Left below zero, the next train would count it up to clear.
            self.count = self._present + 1
        if is_active(self._extra_axle) and self._extra_axle in changed:
            self.count += 1
            self.last_axle_left = False
        if self._button in changed:
            if not is_active(self._button):
                self.reset.fire("end")
            elif self._may_reset():
                self.reset.fire("push")
        if self.reset.is_in("resetting.due"):
            self.reset.fire("end")
            if self._may_reset():
                self._zero()
        self.last_axle_left &= self.count != 0

    def handle(self, command: Command) -> None:
        """The maintainer looks at the track first, and needs no axle to have left."""
        if isinstance(command, Restore) and self.count and not self._present:
            self._zero()

    def outputs(self) -> dict[str, str]:
        if not self._has_news:
            return {}
        return {
            self._reading: reading(self.count != 0 or self.port.is_active(self._fault)),
            self._resetting: on_if(not self.reset.is_in("rest")),
        }

    def memory(self) -> dict[str, str]:
        if not self._has_news:
            return {}
        error = self.count - self._present
        return {self._stored: f"{error} {'out' if error and self.last_axle_left else 'in'}"}

    def _axles_present(self) -> int:
        """A vehicle that is staged or wired counts as one axle."""
        return int(self.port.values[self._axles]) or self.port.is_active(self.name)

    def _may_reset(self) -> bool:
        if rule := RESETTING.failing(self):
            refusal = say("Reset of {name} refused: {reason}.", name=self.name, reason=rule.why())
            self.port.report(self.name, rule.cited(refusal))
        return rule is None

    def _zero(self) -> None:
        self.count = 0
        self.port.report(
            self.name,
            say("Axle counter of {name} reset.", name=self.name),
        )
