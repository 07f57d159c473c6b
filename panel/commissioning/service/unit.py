"""The text of the systemd unit. systemd is no shell: it has quoting rules of its own, kept here."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

UNIT_NAME = "relay-panel.service"
# The loop turns twice a second. The rest is room for a small Pi that is busy with something else.
WATCHDOG_SECONDS = 10
# A class shares one interpreter between all its desks, and may build an exam for each at once.
CLASS_WATCHDOG_SECONDS = 30
# Anyone may read a unit. systemd reads this file as root, so nobody else needs to.
BROKER_SECRETS = Path("/etc/relay-panel-broker.env")
_PLAIN = frozenset("/._-+=:,@")


@dataclass(frozen=True)
class Service:
    station_name: str
    user: str
    program: Sequence[str]
    run: Sequence[str]  # the arguments after the program
    off: Sequence[str] = ()  # likewise; none without wiring
    groups: Sequence[str] = ()
    wants: Sequence[str] = ()  # units to start first
    mounts: Sequence[Path] = ()
    environment: Mapping[str, str] = field(default_factory=dict)
    watchdog_seconds: int = WATCHDOG_SECONDS
    secrets: Path | None = None  # a file of variables, which need not exist


def unit_text(service: Service) -> str:
    return "\n".join(
        [*_unit(service), "", *_service(service), "", "[Install]", "WantedBy=multi-user.target", ""]
    )


def can_execute(path: str) -> bool:
    """systemd refuses these signs in a program's path, however they are quoted."""
    return path.isprintable() and not set(path) & set("\"'\\")


def _unit(service: Service) -> Iterator[str]:
    yield "# Written by `relay-panel service`."
    yield "[Unit]"
    # The bracket keeps a name's last backslash from continuing the line.
    yield f"Description=Relay panel ({service.station_name.replace('%', '%%')})"
    for unit in service.wants:
        yield from (f"Wants={unit}", f"After={unit}")
    for path in service.mounts:
        yield f"RequiresMountsFor={_word(str(path))}"
    yield "# Never give up: the hardware may be late, or come back."
    yield "StartLimitIntervalSec=0"


def _service(service: Service) -> Iterator[str]:
    yield from ("[Service]", "Type=notify", f"User={service.user}")
    if service.groups:
        yield f"SupplementaryGroups={' '.join(service.groups)}"
    for name, value in service.environment.items():
        yield f"Environment={_word(f'{name}={value}')}"
    if service.secrets:
        yield f"EnvironmentFile=-{service.secrets}"
    yield f"ExecStart={_command(service.program, service.run)}"
    if service.off:
        yield "# Pins keep their level after a crash or a kill, so this runs however the panel has ended."
        yield f"ExecStopPost={_command(service.program, service.off)}"
    yield f"WatchdogSec={service.watchdog_seconds}"
    yield from ("Restart=on-failure", "RestartSec=3", "TimeoutStopSec=20")
    yield "# A mistake in the station or wiring file does not mend itself."
    yield "RestartPreventExitStatus=2"
    yield from ("NoNewPrivileges=yes", "ProtectSystem=full")


def _command(program: Sequence[str], arguments: Sequence[str]) -> str:
    # Variables are expanded in the arguments, but not in the program's own path.
    path, *rest = (*program, *arguments)
    return " ".join([_word(path), *(_word(each.replace("$", "$$")) for each in rest)])


def _word(text: str) -> str:
    if text and all(letter in _PLAIN or (letter.isascii() and letter.isalnum()) for letter in text):
        return text
    return f'"{"".join(map(_escaped, text))}"'


def _escaped(letter: str) -> str:
    if not letter.isprintable():
        return "".join(f"\\x{byte:02x}" for byte in letter.encode(errors="surrogateescape"))
    return {"\\": "\\\\", '"': '\\"', "%": "%%"}.get(letter, letter)
