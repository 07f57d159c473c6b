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

from panel.commissioning.service.unit import BROKER_SECRETS, UNIT_NAME, can_execute
from panel.live.link.options import PASSWORD, USER
from state_machines.texts import Text, joined, say
from wiring.errors import BadInputError, quoted
from wiring.model import Wiring

OWN_ACCOUNT = "relay-panel"
_EMPTIED_AT_BOOT = (Path("/tmp"), Path("/run"), Path("/dev/shm"))
_READ_ONLY = (Path("/usr"), Path("/boot"), Path("/etc"))  # under ProtectSystem=full


def chosen_user(asked: str | None) -> str:
    """Whoever typed the command, even through sudo. Root gets an account made for the panel."""
    if asked is None:
        typist = os.environ.get("SUDO_USER") if os.getuid() == 0 else _name_of(os.getuid())
        return typist if typist and not _is_root(typist) else OWN_ACCOUNT
    if _is_root(asked):
        raise BadInputError(
            "--user", say("The panel must not run as root."), say("Name an ordinary account.")
        )
    if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_.-]{0,30}", asked):
        raise BadInputError(
            "--user",
            say("{name} cannot be a user's name.", name=quoted(asked)),
            say("See yours with: whoami"),
        )
    return asked


def program() -> list[str]:
    """The interpreter is not resolved: a link out of a venv would lose its packages."""
    script = Path(sys.executable).with_name("relay-panel")
    words = [str(script)] if script.is_file() else [sys.executable, "-m", "panel"]
    if not can_execute(words[0]):
        raise BadInputError(
            words[0],
            say("systemd cannot start a program whose path holds a quote or a backslash."),
            say("Install relay-panel in another folder."),
        )
    return words


def groups_for(wiring: Wiring) -> list[str]:
    abilities = wiring.abilities
    groups = [abilities.group] if abilities.group else []
    if not abilities.is_simulated:
        groups += ["i2c"] if wiring.expanders else []
        groups += ["spi"] if wiring.chain_wires else []
    return groups + (["audio"] if wiring.sound_wires else [])


def units_for(wiring: Wiring) -> list[str]:
    daemon = wiring.abilities.daemon
    if daemon is None:
        return []
    return [daemon.unit if daemon.is_here(os.environ) else "network-online.target"]


def inherited_environment(user: str, wiring: Wiring | None) -> dict[str, str]:
    """The variables that make the service find what `run` finds from this terminal."""
    names = [*wiring.abilities.variables] if wiring else []
    if user == _name_of(os.getuid()):
        names.append("XDG_STATE_HOME")
    return {name: os.environ[name] for name in names if os.environ.get(name)}


def doubts(user: str, groups: Iterable[str], paths: Iterable[Path]) -> Iterator[Text]:
    """What would keep the unit from starting here."""
    for group in sorted(set(groups) - {each.gr_name for each in grp.getgrall()}):
        yield say(
            "There is no group '{group}' here, as there is on a Pi. Write the unit on the Pi itself.",
            group=group,
        )
    for path in paths:
        if any(path.is_relative_to(folder) for folder in _EMPTIED_AT_BOOT):
            yield say("{path} may be gone after a reboot. Move it, and write the unit again.", path=path)
        elif barrier := _barrier(path, user):
            yield say(
                "The user {user} may not read {path}, because of {barrier}. Move it, or use --user.",
                user=user,
                path=path,
                barrier=barrier,
            )


def folder_doubts(user: str, folders: Iterable[Path]) -> Iterator[Text]:
    """Data folders that the service could not write to."""
    for folder in folders:
        existing = next(step for step in (folder, *folder.parents) if os.path.exists(step))  # noqa: PTH110
        if any(folder.resolve().is_relative_to(each) for each in _READ_ONLY):
            yield say("The service may not write to {path}. Choose a folder in your home.", path=folder)
        elif not (existing.is_dir() and _rights(existing, user) & stat.S_IWOTH):
            yield say(
                "The user {user} may not write to {path}. Choose another folder, or run: {command}",
                user=user,
                path=folder,
                command=shlex.join(["sudo", "install", "-d", "-o", user, str(folder)]),
            )


def instructions(user: str, unit_file: Path | None) -> Text:
    steps = [] if _account(user) else [f"useradd --system --create-home --home-dir /var/lib/{user} {user}"]
    source = shlex.quote(str(unit_file.absolute())) if unit_file else UNIT_NAME
    target = f"/etc/systemd/system/{UNIT_NAME}"
    if source != target:
        steps.append(f"install -m 644 {source} {target}")
    steps += ["systemctl daemon-reload", "systemctl enable relay-panel"]
    # Unlike `enable --now`, this also replaces a panel that an earlier unit has started.
    steps.append("systemctl restart relay-panel")
    opening = say("To start the panel now and at every boot:")
    if not unit_file:
        opening = say(
            "Save it with --output {file}. Then, to start the panel now and at every boot:", file=UNIT_NAME
        )
    return joined([opening, *(f"  sudo {step}" for step in steps)], "\n")


def broker_instructions() -> Text:
    opening = say(
        "The unit holds no password. If the broker wants one, write the lines {user}=... and {password}=... "
        "into a file that only root may read:",
        user=USER,
        password=PASSWORD,
    )
    steps = (f"{verb} {BROKER_SECRETS}" for verb in ("touch", "chmod 600", "nano"))
    return joined([opening, *(f"  sudo {step}" for step in steps)], "\n")


def _barrier(path: Path, user: str) -> Path | None:
    """The first folder on the way, or the file itself, whose mode shuts the user out."""
    for step in (*reversed(path.parents), path):
        with suppress(OSError):
            if not _rights(step, user) & (stat.S_IXOTH if step.is_dir() else stat.S_IROTH):
                return step
    return None


def _rights(path: Path, user: str) -> int:
    """The user's three bits of the mode, moved to the place of the others'."""
    account, status = _account(user), path.stat()
    groups = os.getgrouplist(user, account.pw_gid) if account else []
    is_owner = account is not None and status.st_uid == account.pw_uid
    return status.st_mode >> (6 if is_owner else 3 if status.st_gid in groups else 0)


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
