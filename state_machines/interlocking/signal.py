"""One signal: its aspect, its repeater and its start buttons."""

from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import replace
from sys import intern

from state_machines.elements import FLASHING, ON, PULLED, Element, Group, Kind, on_if
from state_machines.interlocking import elements as el
from state_machines.interlocking import z1_elements as z1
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
         lambda unit: unit.route_has("train", "clear"), el.PROCEED),
    Rule("group-route-clear", OURS, say("It is a group exit signal, and a train route from one of its tracks "
                                        "is clear."),
         lambda unit: bool(unit.signal.tracks) and unit.has("group_clear"), el.PROCEED),
    Rule("entry-calling-on", "Z1 table 43", say("It is an entry signal, and its calling-on button is held."),
         lambda unit: unit.signal.type == "entry" and unit.has("calling_on"), el.CALLING_ON),
    Rule("exit-calling-on", "Z1 table 43; Z1 8.2.4.1b",
         say("It is an exit signal whose train button, or one of its tracks', was pulled with the throat's "
             "calling-on button held, and is pulled still."),
         lambda unit: unit.is_called_on, el.CALLING_ON),
    Rule("shunt-route-clear", "Z1 table 42", say("A shunt route from it is clear."),
         lambda unit: unit.route_has("shunt", "clear"), el.SHUNT),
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
    Shows(z1.DISTANT, ON, "distant", "Z1 table 3",
          say("On the z1 desk, it is an entry signal and shows "
              "proceed."), lambda aspect: aspect == el.PROCEED),
)
# fmt: on


class SignalUnit(Unit):
    signal: Signal
    is_called_on = False

    def __init__(
        self, signal: Signal, is_z1: bool = False, is_shared: bool = False, ends: Sequence[Signal] = ()
    ) -> None:
        """`ends` are those of a group exit signal's tracks. A shared shunt start is an end button too."""
        self.signal = signal
        name = self.name = signal.id
        self.group = Group(name, "track_end" if signal.is_track_end else "signal", signal.label or name)
        self._colours = () if signal.is_track_end else el.repeater_colours(signal.type)
        self._has_distant, self._is_shared = is_z1 and signal.type == "entry", is_shared
        self._buttons = {kind: signal.button(kind) for kind in signal.route_kinds}
        callers = ends or ([signal] if signal.type == "exit" else [])
        self._pulls = {each.button("train"): common_calling_on(signal.throat) for each in callers}
        extra = (*(["group_clear"] if signal.tracks else []), *(["ending"] if is_shared else []))
        links = [f"{button}_{link}" for button in self._buttons.values() for link in _ROUTE_LINKS]
        self.elements = [
            *el.fitted("signal", name, (el.REPEATERS[colour] for colour in self._colours)),
            *self._start_elements(),
            *el.fitted("signal", name, self._other_elements(is_z1), (*_LINKS, *extra)),
            *(Element(intern(link), Kind.LINK) for link in links),
        ]
        self.watches = (
            *links,
            *(f"{name}.{link}" for link in ("local_clear", *extra)),
            *self._pulls,
            *self._pulls.values(),
        )

    def _start_elements(self) -> Iterator[Element]:
        for kind, name in self._buttons.items():
            button, lamp = el.fitted("signal", self.name, el.START[kind])
            if kind == "shunt" and self._is_shared:
                button = replace(button, explanation=z1.SHARED_START)
                lamp = replace(lamp, shown_by=(f"{self.name}.shared_lamp",))
            yield from (el.named(button, name), el.named(lamp, f"{name}_lamp"))

    def _other_elements(self, is_z1: bool) -> Iterator[Element]:
        aspect, fault = el.SIGNAL
        if self.signal.type == "entry":
            calling_on = el.ENTRY_CALLING_ON
            yield (
                replace(calling_on, explanation=z1.CALLING_ON["entry"], article="Z1 8.2.4.1")
                if is_z1
                else calling_on
            )
        if self.signal.is_track_end:
            yield replace(
                aspect,
                legend="dovolení k jízdě",
                explanation=say(
                    "Whether the driver may leave the end of this track, where no signal stands."
                ),
            )
            yield Element(fault.id, Kind.LINK)
        else:
            yield from (aspect, fault)
        if self._has_distant:
            yield z1.DISTANT
        if self._is_shared:
            yield z1.SHARED_LAMP

    def has(self, name: str) -> bool:
        return self.port.is_active(f"{self.name}.{name}")

    def route_has(self, kind: str, link: str) -> bool:
        return kind in self._buttons and self.port.is_active(f"{self._buttons[kind]}_{link}")

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        self.is_called_on = False

    def react(self, changed: Set[str]) -> None:
        commons = [common for button, common in self._pulls.items() if self.port.values[button] == PULLED]
        self.is_called_on = bool(commons) and (self.is_called_on or self.port.is_active(commons[0]))

    @property
    def aspect(self) -> str:
        return ASPECTS.deciding(self).result

    def outputs(self) -> dict[str, str]:
        aspect = self.aspect
        repeater = REPEATER.values(aspect)
        shown = {"aspect": aspect} | {colour: repeater[colour] for colour in self._colours}
        if self._has_distant:
            shown["distant"] = repeater["distant"]
        is_flashing = {
            kind: self.route_has(kind, "setting") or self.route_has(kind, "chosen") for kind in self._buttons
        }
        if self._is_shared:
            shown["shared_lamp"] = on_if(is_flashing["shunt"] or self.has("ending"), FLASHING)
        lamps = {
            f"{button}_lamp": on_if(is_flashing[kind], FLASHING) for kind, button in self._buttons.items()
        }
        return {f"{self.name}.{name}": value for name, value in shown.items()} | lamps
