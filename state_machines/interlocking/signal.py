"""One signal: its aspect, its repeater and its start buttons."""

from collections.abc import Mapping, Set

from state_machines.elements import FLASHING, ON, PULLED, Group, on_if
from state_machines.interlocking import elements as el
from state_machines.interlocking.layout import Signal
from state_machines.rules import FirstOf, Indications, Rule, Shows, always
from state_machines.texts import OURS, say
from state_machines.unit import Port, Unit

# For each kind of route: its start is chosen; it is not yet clear; it stands unused; it clears the signal.
_ROUTE_LINKS = ("chosen", "setting", "stands", "clear")
# A route starts here; one lets vehicles past; a movement has used that up; a train that was shown a clear
# entry signal is on its way here; a local box clears it; a vehicle stands astride it.
_LINKS = ("has_route", "authorised", "used", "announced", "local_clear", "astride")


def common_calling_on(throat: str) -> str:
    return f"routes.{throat}.calling_on"


# fmt: off
ASPECTS = FirstOf["SignalUnit"](
    say("The first of these that holds gives a signal's aspect:"),
    {el.PROCEED: say("proceed"), el.SHUNT: say("shunting allowed"), el.CALLING_ON: say("calling-on"),
     el.STOP: say("at danger")},
    Rule("train-route-clear", "Z1 table 42", say("A train route from it is clear."),
         lambda unit: "train" in unit.signal.route_kinds and unit.has("train_clear"), el.PROCEED),
    Rule("entry-calling-on", "Z1 table 43", say("It is an entry signal, and its calling-on button is held."),
         lambda unit: unit.signal.type == "entry" and unit.has("calling_on"), el.CALLING_ON),
    Rule("exit-calling-on", "Z1 table 43; Z1 8.2.4.1b",
         say("It is an exit signal whose train button was pulled with the throat's calling-on button held, "
             "and is pulled still."),
         lambda unit: unit.is_called_on, el.CALLING_ON),
    Rule("shunt-route-clear", "Z1 table 42", say("A shunt route from it is clear."),
         lambda unit: "shunt" in unit.signal.route_kinds and unit.has("shunt_clear"), el.SHUNT),
    Rule("local-control", OURS,
         say("It leads into the area of a local box that has taken over, and its lamps have not failed."),
         lambda unit: unit.has("local_clear") and not unit.has("fault.lamp"), el.SHUNT),
    Rule("at-danger", "Z1 8", say("Otherwise."), always, el.STOP),
)

REPEATER = Indications[str](
    say("A signal's repeater on the desk, of which only an entry signal's has a red lamp:"),
    Shows(el.REPEATERS["red"], ON, "red", "Z1 8",
          say("It does not show proceed. Calling-on is a white light beside the red one."),
          lambda aspect: aspect != el.PROCEED),
    Shows(el.REPEATERS["green"], ON, "green", "Z1 8",
          say("It shows proceed."), lambda aspect: aspect == el.PROCEED),
    Shows(el.REPEATERS["white"], FLASHING, "calling-on", "Z1 8",
          say("It shows calling-on."), lambda aspect: aspect == el.CALLING_ON),
    Shows(el.REPEATERS["white"], ON, "shunt", "Z1 8",
          say("It allows shunting."), lambda aspect: aspect == el.SHUNT),
)
# fmt: on


class SignalUnit(Unit):
    signal: Signal
    is_called_on = False

    def __init__(self, signal: Signal) -> None:
        self.signal = signal
        name = self.name = signal.id
        self.group = Group(name, "signal", name)
        self._colours = el.repeater_colours(signal.type)
        elements = [
            *(el.REPEATERS[colour] for colour in self._colours),
            *(element for kind in signal.route_kinds for element in el.START[kind]),
            *([el.ENTRY_CALLING_ON] if signal.type == "entry" else []),
            *el.SIGNAL,
        ]
        links = [f"{kind}_{link}" for kind in signal.route_kinds for link in _ROUTE_LINKS]
        self.elements = el.fitted("signal", name, elements, (*links, *_LINKS))
        common = [common_calling_on(signal.throat)] if signal.type == "exit" else []
        self.watches = (*(f"{name}.{link}" for link in (*links, "local_clear")), *common)

    def has(self, name: str) -> bool:
        return self.port.is_active(f"{self.name}.{name}")

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        self.is_called_on = False

    def react(self, changed: Set[str]) -> None:
        is_pulled = self.signal.type == "exit" and self.port.values[f"{self.name}.train"] == PULLED
        self.is_called_on = is_pulled and (
            self.is_called_on or self.port.is_active(common_calling_on(self.signal.throat))
        )

    @property
    def aspect(self) -> str:
        return ASPECTS.deciding(self).result

    def outputs(self) -> dict[str, str]:
        aspect = self.aspect
        repeater = REPEATER.values(aspect)
        shown = {"aspect": aspect} | {colour: repeater[colour] for colour in self._colours}
        for kind in self.signal.route_kinds:
            shown[f"{kind}_lamp"] = on_if(self.has(f"{kind}_setting") or self.has(f"{kind}_chosen"), FLASHING)
        return {f"{self.name}.{name}": value for name, value in shown.items()}
