"""What the unit needs to know of this computer: who runs the panel, from where, and with what rights."""

import grp
import os
import pwd
import re
import shlex
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from panel.commissioning.processes import is_pigpio_here
from panel.commissioning.service.unit import UNIT_NAME, can_execute
from wiring.errors import BadInputError, quoted
from wiring.model import Wiring

OWN_ACCOUNT = "relay-panel"
_PIGPIO_VARIABLES = ("PIGPIO_ADDR", "PIGPIO_PORT")
_EMPTIED_AT_BOOT = (Path("/tmp"), Path("/run"), Path("/dev/shm"))


def chosen_user(asked: str | None) -> str:
    """Whoever typed the command, even through sudo. Root gets an account made for the panel."""
    if asked is None:
        typist = os.environ.get("SUDO_USER") if os.getuid() == 0 else _name_of(os.getuid())
        return typist if typist and not _is_root(typist) else OWN_ACCOUNT
    if _is_root(asked):
        raise BadInputError("--user", "The panel must not run as root.", "Name an ordinary account.")
    if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_.-]{0,30}", asked):
        raise BadInputError("--user", f"{quoted(asked)} cannot be a user's name.", "See yours with: whoami")
    return asked


def program() -> list[str]:
    """The interpreter is not resolved: a link out of a venv would lose its packages."""
    script = Path(sys.executable).with_name("relay-panel")
    words = [str(script)] if script.is_file() else [sys.executable, "-m", "panel"]
    if not can_execute(words[0]):
        raise BadInputError(
            words[0],
            "systemd cannot start a program whose path holds a quote or a backslash.",
            "Install relay-panel in another folder.",
        )
    return words


def groups_for(wiring: Wiring) -> list[str]:
    # The gpio group also owns the PWM files.
    header = ["gpio"] if wiring.backend not in ("pigpio", "mock") else []
    return header + (["i2c"] if wiring.expanders and wiring.backend != "mock" else [])


def units_for(wiring: Wiring) -> list[str]:
    if wiring.backend != "pigpio":
        return []
    return ["pigpiod.service" if is_pigpio_here(os.environ) else "network-online.target"]


def inherited_environment(user: str, wiring: Wiring | None) -> dict[str, str]:
    """The variables that make the service find what `run` finds from this terminal."""
    names = [*_PIGPIO_VARIABLES] if wiring and wiring.backend == "pigpio" else []
    if user == _name_of(os.getuid()):
        names.append("XDG_STATE_HOME")
    return {name: os.environ[name] for name in names if os.environ.get(name)}


def doubts(user: str, groups: Iterable[str], paths: Iterable[Path]) -> Iterator[str]:
    """What would keep the unit from starting here."""
    for group in sorted(set(groups) - {each.gr_name for each in grp.getgrall()}):
        yield f"There is no group '{group}' here, as there is on a Pi. Write the unit on the Pi itself."
    for path in paths:
        if any(path.is_relative_to(folder) for folder in _EMPTIED_AT_BOOT):
            yield f"{path} may be gone after a reboot. Move it, and write the unit again."
        elif barrier := _barrier(path, user):
            yield f"The user {user} may not read {path}, because of {barrier}. Move it, or use --user."


def instructions(user: str, unit_file: Path | None) -> str:
    steps = [] if _account(user) else [f"useradd --system --create-home --home-dir /var/lib/{user} {user}"]
    source = shlex.quote(str(unit_file.absolute())) if unit_file else UNIT_NAME
    target = f"/etc/systemd/system/{UNIT_NAME}"
    if source != target:
        steps.append(f"install -m 644 {source} {target}")
    steps += ["systemctl daemon-reload", "systemctl enable --now relay-panel"]
    opening = "To start" if unit_file else f"Save it with --output {UNIT_NAME}. Then, to start"
    return "\n".join([f"{opening} the panel now and at every boot:", *(f"  sudo {step}" for step in steps)])


def _barrier(path: Path, user: str) -> Path | None:
    """The first folder on the way, or the file itself, whose mode shuts the user out."""
    account = _account(user)
    groups = os.getgrouplist(user, account.pw_gid) if account else []
    for step in (*reversed(path.parents), path):
        with suppress(OSError):
            status = step.stat()
            is_owner = account is not None and status.st_uid == account.pw_uid
            rights = status.st_mode >> (6 if is_owner else 3 if status.st_gid in groups else 0)
            if not rights & (stat.S_IXOTH if stat.S_ISDIR(status.st_mode) else stat.S_IROTH):
                return step
    return None


def _account(name: str) -> pwd.struct_passwd | None:
    with suppress(KeyError, ValueError):
        return pwd.getpwnam(name)
    return None


def _name_of(uid: int) -> str | None:
    with suppress(KeyError):
        return pwd.getpwuid(uid).pw_name
    return None


def _is_root(name: str) -> bool:
    account = _account(name)
    return name in ("root", "0") or (account is not None and account.pw_uid == 0)
