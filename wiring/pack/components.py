"""What can be bought. A schematic and the parts list name a component by the same object."""

from typing import NamedTuple

from state_machines.texts import say


class Component(NamedTuple):
    section: str
    name: str  # as a schematic labels it
    description: str


BASICS = say("Computer and supply")
CHIPS = say("Semiconductors and relays")
PASSIVES = say("Resistors and capacitors")
FITTINGS = say("Lamps, buttons and sounds")
MECHANICS = say("Plates and fixings")
SECTIONS = (BASICS, CHIPS, PASSIVES, FITTINGS, MECHANICS)

PI = Component(
    BASICS, "Raspberry Pi", say("3, 4, 5 or Zero 2 W, with its header, its own supply and a microSD card")
)
BREAKOUT = Component(BASICS, say("Header breakout"), say("40-way ribbon cable and terminal board"))

EXPANDER = Component(CHIPS, "MCP23017", say("I2C port expander, DIP-28 (MCP23017-E/SP), with socket"))
DRIVER = Component(CHIPS, "ULN2803A", say("Eight Darlington drivers, DIP-18, with socket; not the ULN2804"))
MONOSTABLE = Component(CHIPS, "74HC123", say("Retriggerable monostable, DIP-16, with socket; not HCT or LS"))
OPTOCOUPLER = Component(CHIPS, "PC817", say("Optocoupler, DIP-4, any gain rank"))
MOSFET = Component(CHIPS, "IRF9540N", say("P-channel MOSFET, TO-220; needs no heat sink"))
FLYBACK_DIODE = Component(CHIPS, "1N4007", say("Rectifier diode; the ring marks the cathode"))
SIGNAL_DIODE = Component(CHIPS, "1N4148", say("Signal diode; the ring marks the cathode"))
RELAY = Component(
    CHIPS, "G5V-1 DC12", say("Omron signal relay: 12 V 960 Ω coil, changeover contact, 1 A at 24 V DC")
)

R_10 = Component(PASSIVES, "10 Ω 10 W", say("Wire-wound resistor; it runs hot"))
R_100 = Component(PASSIVES, "100 Ω 2 W", say("Resistor"))
R_1K = Component(PASSIVES, "1 kΩ", say("Resistor, 0.25 W or more"))
R_2K2 = Component(PASSIVES, say("2.2 kΩ 0.6 W"), say("Resistor"))
R_10K = Component(PASSIVES, "10 kΩ", say("Resistor, 0.25 W or more"))
R_680K = Component(PASSIVES, "680 kΩ", say("Resistor, 0.25 W or more"))
C_100N = Component(PASSIVES, "100 nF", say("Ceramic capacitor, 50 V"))
C_4U7 = Component(
    PASSIVES, say("4.7 µF"), say("Film or X7R ceramic capacitor, 25 V or more; never electrolytic")
)
C_470U = Component(PASSIVES, "470 µF", say("Electrolytic capacitor, 25 V"))

BELL = Component(FITTINGS, say("Bell"), say("Bell or buzzer, 12 V DC, up to 150 mA"))
COUNTER = Component(FITTINGS, say("Counter"), say("Impulse counter with no reset, 12 V DC, up to 150 mA"))
BEACON = Component(FITTINGS, say("Beacon"), say("Yellow LED beacon, 12 V DC, up to 150 mA"))
SPEAKER = Component(FITTINGS, say("Speaker 8 Ω"), say("Small loudspeaker, 0.5 W"))
BUZZER = Component(
    FITTINGS, say("Buzzer"), say("Makes its own steady tone, near 1400 Hz; 12 V DC, up to 150 mA")
)
HORN = Component(FITTINGS, say("Horn 8 Ω"), say("Horn loudspeaker with no electronics inside, 10 W"))
SIREN = Component(FITTINGS, say("Siren"), say("Makes its own steady tone, near 660 Hz; 12 V DC, up to 1 A"))
