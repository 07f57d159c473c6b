"""Which terminal is on which pin."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal

from hw import backends
from hw.backends.abilities import Abilities
from hw.patterns import Patterns
from state_machines.elements import Colour, Element
from state_machines.texts import Text, joined, say, say_counted
from wiring.chain import Chain
from wiring.desk.hole_sizes import HoleSizes
from wiring.pin_names import Pin, leds_name
from wiring.sound_device import SoundDevice
from wiring.terminals import Terminal

if TYPE_CHECKING:
    Backend = str
else:
    Backend = Literal[backends.NAMES]  # a type checker cannot follow this, but pydantic can

BuildKind = Literal["soldered", "starter"]


@dataclass(frozen=True)
class Expander:
    name: str
    bus: int
    address: int
    interrupt: int | None = None  # the header's line that its INTA is on; chips may share one
    place: str = field(default="", compare=False)  # of that key, for messages

    def __str__(self) -> str:
        return f"{self.name} (I2C {self.bus}, {self.address:#04x})"


@dataclass(frozen=True)
class Wire:
    terminal: Terminal
    pin: Pin
    invert: bool = False
    tone: bool = True  # false: the sounder or siren makes its own pitch
    flash: bool = True  # false: the strobe is a beacon that flashes by itself
    current_ma: float | None = None  # what it draws from the pin, where the file says
    place: str = ""  # its file, line and key, for messages
    leds: tuple[int, ...] = ()  # on the chain: all that it lights, counted from 1. `pin` names the first
    level_db: float = 0  # on the sound device

    @property
    def pin_name(self) -> str:
        return leds_name(self.leds) if self.leds else str(self.pin)

    @property
    def name(self) -> str:
        return self.terminal.name

    @property
    def element(self) -> Element:
        return self.terminal.element

    @property
    def is_input(self) -> bool:
        return self.terminal.is_input

    @property
    def generates_tone(self) -> bool:
        """On a pin. The sound device needs no PWM."""
        return self.terminal.has_pitch and self.tone and not self.pin.is_on_sound_device

    @property
    def active_level(self) -> bool:
        """The pin's level while the terminal is on, operated, occupied or faulty."""
        return (not self.is_input or self.terminal.is_normally_closed) != self.invert

    @property
    def label(self) -> Text:
        return say("'{name}' on {pin}", name=self.name, pin=self.pin_name)

    def __str__(self) -> str:
        return str(self.label)


@dataclass(frozen=True)
class Wiring:
    wires: tuple[Wire, ...]
    expanders: Mapping[str, Expander] = field(default_factory=dict)
    backend: Backend = backends.DEFAULT
    patterns: Patterns = field(default_factory=Patterns)
    source: str = ""  # the file, for messages
    spare_expanders: Mapping[str, Expander] = field(default_factory=dict)  # declared, but with no wire
    bus_lines: Mapping[int, tuple[int, int]] = field(default_factory=dict)  # SDA and SCL, where the file says
    chain: Chain = field(default_factory=Chain)  # in use only if there are `chain_wires`
    sound_device: SoundDevice = field(default_factory=SoundDevice)  # likewise, with `sound_wires`
    holes: HoleSizes = field(default_factory=HoleSizes)
    hole_places: Mapping[str, str] = field(default_factory=dict, compare=False)  # by key, for messages
    table_places: Mapping[str, str] = field(default_factory=dict, compare=False)  # of [leds] and [sound]
    build: BuildKind = "soldered"

    @property
    def is_starter_desk(self) -> bool:
        return self.build == "starter"

    @property
    def abilities(self) -> Abilities:
        return backends.abilities_of(self.backend)

    def without_displaced(self) -> "Wiring":
        """As a panel opens it. An expander with nothing else is left alone."""
        wires = tuple(wire for wire in self.wires if not wire.terminal.is_displaced)
        if len(wires) == len(self.wires):
            return self
        used = {wire.pin.device for wire in wires}
        spare = {name: chip for name, chip in self.expanders.items() if name not in used}
        chips = {name: chip for name, chip in self.expanders.items() if name in used}
        return replace(self, wires=wires, expanders=chips, spare_expanders={**self.spare_expanders, **spare})

    @property
    def inputs(self) -> list[Wire]:
        return [wire for wire in self.wires if wire.is_input]

    @property
    def outputs(self) -> list[Wire]:
        return [wire for wire in self.wires if not wire.is_input]

    @property
    def in_place_of_green(self) -> list[Wire]:
        """Lamps on pins that reassure in another colour. White road lights alone surprise no builder."""
        on_pins = (wire for wire in self.outputs if wire.element.reassures and not wire.leds)
        lamps = [lamp for lamp in on_pins if lamp.element.colour is not Colour.GREEN]
        return lamps if any(lamp.element.role != "crossing.road.white" for lamp in lamps) else []

    @property
    def chain_wires(self) -> list[Wire]:
        return [wire for wire in self.wires if wire.pin.is_on_chain]

    @property
    def sound_wires(self) -> list[Wire]:
        return [wire for wire in self.wires if wire.pin.is_on_sound_device]

    @property
    def led_count(self) -> int:
        return max((led for wire in self.wires for led in wire.leds), default=0)

    @property
    def interrupt_lines(self) -> dict[int, list[Expander]]:
        lines: dict[int, list[Expander]] = {}
        for chip in self.expanders.values():
            if chip.interrupt is not None:
                lines.setdefault(chip.interrupt, []).append(chip)
        return lines

    def by_pin(self) -> dict[Pin, list[Wire]]:
        """In a checked wiring only bells share a pin."""
        pins: dict[Pin, list[Wire]] = {}
        for wire in self.wires:
            pins.setdefault(wire.pin, []).append(wire)
        return pins

    @property
    def summary(self) -> Text:
        pins = self.by_pin()
        on_header = sum(pin.is_on_header for pin in pins)
        # Each count has its preposition with it, which decides its case in Czech.
        where: Text = say_counted("on {count} header pin", "on {count} header pins", on_header)
        if self.expanders:
            on_chips = say_counted("and {count} pin", "and {count} pins", sum(p.is_on_expander for p in pins))
            chips = say_counted("of {count} expander", "of {count} expanders", len(self.expanders))
            where = joined([where, on_chips, chips])
        if count := self.led_count:
            leds = say_counted("on a chain of {count} LED", "on a chain of {count} LEDs", count)
            where = joined([where, leds], ", ")
        if self.sound_wires:
            where = joined([where, say("on the sound device {name}", name=self.sound_device.device)], ", ")
        return say(
            "{inputs} and {outputs} {where}; back end {backend}",
            inputs=say_counted("{count} input", "{count} inputs", len(self.inputs)),
            outputs=say_counted("{count} output", "{count} outputs", len(self.outputs)),
            where=where,
            backend=self.backend,
        )
