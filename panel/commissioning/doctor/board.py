"""The board, its system, its power, and the back end that reaches its header."""

from collections.abc import Iterator
from pathlib import Path

from hw.device import DeviceError
from panel.commissioning.doctor.computer import Computer
from panel.commissioning.doctor.findings import Finding, Grade
from panel.commissioning.processes import command_lines, is_pigpio_here

_LOCAL_BACKENDS = ("auto", "lgpio", "rpigpio")
_USE_LGPIO = 'Write backend = "auto" in the wiring file.'


def uses_own_header(computer: Computer, backend: str) -> bool:
    return backend in _LOCAL_BACKENDS or (backend == "pigpio" and is_pigpio_here(computer.environment))


def board_findings(computer: Computer, backend: str) -> Iterator[Finding]:
    if computer.is_pi:
        yield Finding(Grade.OK, "Board", computer.model)
    elif backend in _LOCAL_BACKENDS:
        text = f"This is not a Raspberry Pi{f', but: {computer.model}' if computer.model else ''}."
        yield Finding(Grade.WARNING, "Board", text, "The desk on screen needs none: relay-panel run")
    else:
        yield Finding(Grade.OK, "Board", f"Not a Raspberry Pi, which the back end {backend} does not need.")
    system = computer.release.get("PRETTY_NAME", "An unknown system")
    yield Finding(
        Grade.OK, "System", f"{system}, kernel {computer.read('proc/sys/kernel/osrelease') or 'unknown'}"
    )
    yield from _power(computer)
    if computer.uid == 0 and computer.is_pi:
        text = "Root may use everything, so this says nothing of the panel's own user."
        yield Finding(Grade.WARNING, "Permissions", text, "Run it again without sudo.")


def _power(computer: Computer) -> Iterator[Finding]:
    for sensor in computer.find("sys/class/hwmon/hwmon*"):
        if computer.read(sensor / "name") == "rpi_volt" and computer.read(sensor / "in0_lcrit_alarm") == "1":
            remedy = "Use the Pi's own supply, and feed no lamp or bell from its 5 V."
            yield Finding(Grade.WARNING, "Power", "The Pi's 5 V is too low.", remedy)


def backend_findings(computer: Computer, backend: str) -> Iterator[Finding]:
    if backend == "mock":
        yield Finding(Grade.WARNING, "Back end", "It is mock, so the header is not used.", _USE_LGPIO)
    elif computer.is_pi_5 and backend in ("pigpio", "rpigpio") and uses_own_header(computer, backend):
        yield Finding(Grade.PROBLEM, "Back end", f"{backend} cannot drive a Pi 5.", _USE_LGPIO)
    else:
        access = list(_access(computer, backend))
        yield from access
        # Without access the library could only fail for the same reason.
        if all(finding.grade is Grade.OK for finding in access):
            yield _probe(computer, backend)
    if backend == "pigpio":
        yield from _open_daemons(computer)


def _access(computer: Computer, backend: str) -> Iterator[Finding]:
    if backend not in _LOCAL_BACKENDS:
        return
    devices = computer.find("dev/gpiomem" if backend == "rpigpio" else "dev/gpiochip[0-9]*")
    if usable := [computer.shown(device) for device in devices if computer.may_use(device)]:
        yield Finding(Grade.OK, "Permissions", f"You may use {', '.join(usable)}.")
    elif devices:
        text = f"You may not use {computer.shown(devices[0])}."
        yield Finding(Grade.PROBLEM, "Permissions", text, computer.remedy_for_access("gpio"))


def _probe(computer: Computer, backend: str) -> Finding:
    try:
        computer.probe_backend(backend)
    except DeviceError as error:
        remedy = error.remedy
        if backend == "pigpio" and _lacks_daemon_package(computer):
            remedy = f"Trixie has no pigpiod package. {_USE_LGPIO}"
        return Finding(Grade.PROBLEM, "Back end", error.cause, remedy)
    return Finding(Grade.OK, "Back end", f"{'lgpio' if backend == 'auto' else backend} reaches the header.")


def _lacks_daemon_package(computer: Computer) -> bool:
    is_trixie = computer.is_pi and computer.release.get("VERSION_CODENAME") == "trixie"
    is_installed = computer.find("usr/bin/pigpiod") or computer.find("usr/local/bin/pigpiod")
    return is_trixie and uses_own_header(computer, "pigpio") and not is_installed


def _open_daemons(computer: Computer) -> Iterator[Finding]:
    for _, (program, *options) in command_lines(computer.root / "proc"):
        if Path(program).name == "pigpiod" and not any(each.startswith(("-l", "-n")) for each in options):
            remedy = "Start it as pigpiod -l, or name the hosts that it may serve with -n."
            yield Finding(
                Grade.WARNING, "Back end", "pigpiod lets any host on the network work the pins.", remedy
            )
