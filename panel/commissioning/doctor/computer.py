"""All that the doctor knows of a computer comes through here, so a folder can stand in for one."""

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from hw import backends, mcp23017
from hw.device import Lines
from state_machines.texts import Text, say

CONFIG = "/boot/firmware/config.txt"


def run(command: str) -> Text:
    """A remedy that is one command."""
    return say("Run: {command}", command=command)


def _may_use(path: Path) -> bool:
    return os.access(path, os.R_OK | os.W_OK)


def _probe_backend(backend: str) -> None:
    backends.open_header(backend, Lines()).close()


@dataclass(frozen=True)
class Computer:
    root: Path = Path("/")
    environment: Mapping[str, str] = field(default_factory=lambda: os.environ)
    uid: int = field(default_factory=os.getuid)
    may_use: Callable[[Path], bool] = _may_use
    probe_backend: Callable[[str], None] = _probe_backend  # raises DeviceError
    open_bus: Callable[[int], mcp23017.Bus] = mcp23017.open_bus

    def read(self, path: str | Path) -> str:
        """Empty if it is missing or unreadable. A relative path starts at the root."""
        try:
            return (self.root / path).read_text(errors="replace").strip("\0 \n")
        except OSError:
            return ""

    def find(self, pattern: str) -> list[Path]:
        return sorted(self.root.glob(pattern))

    def shown(self, path: Path) -> str:
        return f"/{path.relative_to(self.root)}"

    @cached_property
    def model(self) -> str:
        in_cpuinfo = re.search(r"^Model\s*:\s*(.+)", self.read("proc/cpuinfo"), re.MULTILINE)
        return self.read("proc/device-tree/model") or (in_cpuinfo[1] if in_cpuinfo else "")

    @property
    def is_pi(self) -> bool:
        return self.model.startswith("Raspberry Pi")

    @property
    def is_pi_5(self) -> bool:
        """Or a relative that has the same RP1 chip behind its header."""
        return re.match(r"Raspberry Pi (5|500\+?|Compute Module 5)\b", self.model) is not None

    @property
    def has_audio_jack(self) -> bool:
        return re.match(r"Raspberry Pi (Model|[234] Model)", self.model) is not None

    @cached_property
    def release(self) -> dict[str, str]:
        return dict(re.findall(r'^(\w+)="?([^"\n]*)', self.read("etc/os-release"), re.MULTILINE))

    @cached_property
    def boot_settings(self) -> list[str]:
        """The lines of config.txt, without those in a section for one model only."""
        settings, applies = [], True
        for line in self.read(CONFIG.lstrip("/")).splitlines():
            text = "".join(line.partition("#")[0].split())
            if text.startswith("["):
                applies = text == "[all]"
            elif text and applies:
                settings.append(text)
        return settings

    def remedy_for_setting(self, setting: str) -> Text:
        if setting in self.boot_settings:
            return say("{file} already has {setting}, so run: sudo reboot", file=CONFIG, setting=setting)
        return run(f"printf '\\n[all]\\n{setting}\\n' | sudo tee -a {CONFIG} && sudo reboot")

    def remedy_for_access(self, group: str) -> Text:
        user = self.environment.get("USER", "")
        members = re.search(rf"^{group}:[^:]*:[^:]*:(.*)", self.read("etc/group"), re.MULTILINE)
        if members is None:
            return say(
                "This system has no group '{group}'. Join the group that owns the file, as ls -l shows it.",
                group=group,
            )
        if user and user in members[1].split(","):
            return say(
                "You have joined the group {group}, but after this login. Log out and in again.", group=group
            )
        return say("Run: sudo usermod -aG {group} $USER, then log out and in again.", group=group)
