"""The lamps and bells that the whole z1 desk shares (Z1 8.1.9)."""

from collections.abc import Mapping, Set

from state_machines.elements import FLASHING, ON, Element, Group
from state_machines.interlocking import charts
from state_machines.interlocking import elements as el
from state_machines.interlocking import z1_elements as z1
from state_machines.interlocking.layout import Layout
from state_machines.machine import Machine
from state_machines.rules import Indications, Shows
from state_machines.texts import say
from state_machines.unit import Port, Unit

# Sections, routes and points drive these.
_LINKS = (
    "release_chosen",
    "release_timing",
    "release_due",
    "cancel_5s",
    "cancel_1min",
    "cancel_3min",
    "is_trailed",
)
_ELEMENTS = {element.id: element for element in z1.COMMON}
_MUTE = "routes.mute_approach"

# fmt: off
LAMPS = Indications["CommonLamps"](
    say("The common lamps and bells of the z1 desk:"),
    Shows(_ELEMENTS["release_lamp"], ON, "release-timing", "Z1 8.1.9.3",
          say("The 3 minutes of an emergency release are running."), lambda desk: desk.has("release_timing")),
    Shows(_ELEMENTS["release_lamp"], FLASHING, "release-chosen", "Z1 8.1.9.3",
          say("A section is chosen, or sections are being freed."),
          lambda desk: desk.has("release_chosen") or desk.freeing.is_in("flashing")),
    Shows(_ELEMENTS["timer_5s"], ON, "cancelling-5s", "Z1 8.1.9.2",
          say("A route with nothing near is being cancelled."), lambda desk: desk.has("cancel_5s")),
    Shows(_ELEMENTS["timer_1min"], ON, "cancelling-1min", "Z1 8.1.9.2",
          say("A fully locked shunt route is being cancelled."), lambda desk: desk.has("cancel_1min")),
    Shows(_ELEMENTS["timer_3min"], ON, "cancelling-3min", "Z1 8.1.9.2",
          say("A fully locked train route is being cancelled."), lambda desk: desk.has("cancel_3min")),
    Shows(_ELEMENTS["approach_bell"], ON, "approach", "Z1 8.1.9.1a",
          say("The approach bell of any line is ringing."),
          lambda desk: any(bell.is_in("occupied.ringing") for bell in desk.bells.values())),
    Shows(_ELEMENTS["trailed"], ON, "trailed", "Z1 8.1.9.1c",
          say("A point has been run through, and is not yet restored."), lambda desk: desk.has("is_trailed")),
    Shows(_ELEMENTS["trailed_bell"], ON, "trailed-bell", "Z1 8.1.9.1d",
          say("That lamp is lit and its mute button is out, or it is dark and the button is still pushed."),
          lambda desk: desk.has("is_trailed") != desk.has("mute_trailed")),
)
# fmt: on


def common_elements() -> list[Element]:
    return el.fitted("routes", "routes", z1.COMMON, _LINKS)


class CommonLamps(Unit):
    """The selector declares its elements, so that users meet them as one group."""

    group = Group("routes.lamps", "common_lamps", "Společné indikace")
    freeing: Machine
    bells: dict[str, Machine]

    def __init__(self, layout: Layout) -> None:
        self._lines = [name for name in layout.lines if layout.is_detected(name)]
        self._readings = {name: f"{name}.reading" for name in self._lines}
        self.watches = (
            *(f"routes.{link}" for link in (*_LINKS, "mute_trailed")),
            _MUTE,
            *self._readings.values(),
        )

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        self.freeing = port.machine(charts.FREEING_LAMP, {"flashing": charts.FREEING})
        self.bells = {name: port.machine(charts.APPROACH_BELL) for name in self._lines}
        for name, bell in self.bells.items():
            bell.resume(memory.get(f"{name}.stored.approach_bell"))

    def has(self, name: str) -> bool:
        return self.port.is_active(f"routes.{name}")

    def react(self, changed: Set[str]) -> None:
        is_active = self.port.is_active
        # It is on only until the route has let go, which may be before this unit reacts.
        if "routes.release_due" in changed:
            self.freeing.fire("free")
        for name, bell in self.bells.items():
            if not is_active(self._readings[name]):
                bell.fire("clear")
            elif bell.is_in("clear"):
                bell.fire("depart" if is_active(f"{name}.outbound") else "approach")
            elif _MUTE in changed and is_active(_MUTE):
                bell.fire("mute")

    def outputs(self) -> dict[str, str]:
        return LAMPS.values(self, "routes.")

    def memory(self) -> dict[str, str]:
        return {f"{name}.stored.approach_bell": bell.state for name, bell in self.bells.items()}
