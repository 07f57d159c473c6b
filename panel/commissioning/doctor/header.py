"""PWM for the tones, and other drivers that have claimed a wired pin."""

from collections.abc import Iterator
from typing import NamedTuple

from hw.device import DeviceError
from hw.kernel_pwm import NoPwmError, find_channel, overlay_for, pin_names
from panel.commissioning.doctor.computer import CONFIG, Computer, run
from panel.commissioning.doctor.findings import Finding, Grade
from state_machines.texts import Text, joined, say
from wiring.buses import kernel_pwm_lines
from wiring.hardware_texts import phrase_of
from wiring.header import I2C_LINES, SERIAL_LINES
from wiring.model import Wiring

_USUAL_TONE_LINES = (12, 13)


class _Rival(NamedTuple):
    name: str
    evidence: str  # exists while it is switched on
    lines: frozenset[int]
    switches: tuple[str, ...]  # of raspi-config, where 1 means off


_RIVALS = (
    _Rival("SPI", "dev/spidev0.*", frozenset(range(7, 12)), ("do_spi",)),
    _Rival("I2C", "dev/i2c-1", frozenset(I2C_LINES[1]), ("do_i2c",)),
    _Rival("1-Wire", "sys/bus/w1/devices/w1_bus_master*", frozenset({4}), ("do_onewire",)),
    # A Pi 5 has a serial0 in any case, but on a connector of its own, which is ttyAMA10.
    _Rival(say("The serial port"), "dev/serial0", SERIAL_LINES, ("do_serial_cons", "do_serial_hw")),
)


def tone_findings(computer: Computer, wiring: Wiring | None) -> Iterator[Finding]:
    """With no wiring, the two pins that a proposal would use."""
    lines = kernel_pwm_lines(wiring) if wiring else list(_USUAL_TONE_LINES)
    if lines:
        yield _pwm(computer, lines, wiring)
    has_tones = wiring is None or any(wire.generates_tone for wire in wiring.wires)
    audio = [each for each in computer.boot_settings if each.startswith("dtparam=audio")]
    if has_tones and computer.has_audio_jack and audio and audio[-1] != "dtparam=audio=off":
        remedy = run(f"sudo sed -i 's/^dtparam=audio.*/dtparam=audio=off/' {CONFIG} && sudo reboot")
        yield Finding(Grade.WARNING, "PWM", say("The audio jack is on, and uses both PWM channels."), remedy)


def _pwm(computer: Computer, lines: list[int], wiring: Wiring | None) -> Finding:
    try:
        channels = [find_channel(line, computer.root / "sys") for line in lines]
    except NoPwmError as error:
        is_fatal = wiring is not None and not wiring.abilities.has_software_tones
        text = phrase_of(error.cause)
        if not is_fatal:
            text = joined([text, say("Tones will be timed in software, and may waver.")])
        return Finding(
            Grade.PROBLEM if is_fatal else Grade.WARNING, "PWM", text, _overlay_remedy(computer, lines)
        )
    except DeviceError as error:
        return Finding(
            Grade.PROBLEM if wiring else Grade.WARNING,
            "PWM",
            phrase_of(error.cause),
            computer.remedy_for_access("gpio"),
        )
    pins = phrase_of(pin_names(lines))
    return Finding(
        Grade.OK, "PWM", say("{path} serves {pins}.", path=computer.shown(channels[0].chip), pins=pins)
    )


def _overlay_remedy(computer: Computer, lines: list[int]) -> Text:
    wanted = overlay_for(lines)
    for setting in computer.boot_settings:
        if setting != wanted and setting.partition(",")[0] in ("dtoverlay=pwm", "dtoverlay=pwm-2chan"):
            return say(
                "In {file}, replace {setting} with {wanted}, and reboot.",
                file=CONFIG,
                setting=setting,
                wanted=wanted,
            )
    return computer.remedy_for_setting(wanted)


def rival_findings(computer: Computer, wiring: Wiring) -> Iterator[Finding]:
    for rival in _RIVALS:
        wires = [wire for wire in wiring.wires if wire.pin.is_on_header and wire.pin.line in rival.lines]
        if wires and any(path.resolve().name != "ttyAMA10" for path in computer.find(rival.evidence)):
            commands = " && ".join(f"sudo raspi-config nonint {switch} 1" for switch in rival.switches)
            labels = joined((wire.label for wire in wires), ", ")
            text = say(
                "{interface} is switched on, and shares pins with {wires}.",
                interface=rival.name,
                wires=labels,
            )
            yield Finding(Grade.PROBLEM, say("Pins"), text, run(f"{commands} && sudo reboot"))
