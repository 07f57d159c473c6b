"""What the service starts, and with which options. Whatever would fail at boot is refused now."""

import ipaddress
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from panel.live.link.options import LinkOptions
from state_machines.texts import say
from wiring.errors import BadInputError

COMMANDS = ("run", "classroom")


@dataclass(frozen=True)
class StartOptions:
    command: str
    data: Path | None
    port: int | None
    host: str | None
    no_web: bool
    panel_data: Path | None
    exercises: tuple[Path, ...]
    desks: int | None
    linked: LinkOptions | None = None

    def __post_init__(self) -> None:
        if self.no_web and (self.is_class or self.host is not None):
            raise BadInputError(
                "--no-web",
                say("A class and --host both need the browser."),
                say("Leave --no-web out."),
            )
        if self.linked and self.is_class:
            raise BadInputError(
                "--link",
                say("A class joins its desks with no broker."),
                say("Leave --broker and --link out."),
            )
        of_a_class = {"--panel-data": self.panel_data, "--exercise": self.exercises, "--desks": self.desks}
        for flag, value in of_a_class.items():
            if value and not self.is_class:
                raise BadInputError(flag, say("It belongs to a class."), say("Add --command classroom."))

    @property
    def is_class(self) -> bool:
        return self.command == "classroom"

    @property
    def folders(self) -> list[Path]:
        return [folder.absolute() for folder in (self.data, self.panel_data) if folder]

    @property
    def certificates(self) -> list[Path]:
        return [self.linked.broker.authority] if self.linked and self.linked.broker.authority else []

    @property
    def needs_its_address(self) -> bool:
        """Whether it listens on one address, which the network has to give first."""
        with suppress(ValueError):
            address = ipaddress.ip_address(self.host or "")
            return not (address.is_unspecified or address.is_loopback)
        return self.host not in (None, "localhost")

    def words(self) -> list[str]:
        valued = [
            ("--data", self.data and self.data.absolute()),
            ("--panel-data", self.panel_data and self.panel_data.absolute()),
            *(("--exercise", path.absolute()) for path in self.exercises),
            ("--desks", self.desks),
            ("--port", self.port),
            ("--host", self.host),
        ]
        words = [word for flag, value in valued if value for word in (flag, str(value))]
        words += ["--no-web"] if self.no_web else []
        words += self.linked.words() if self.linked else []
        return words + (["--keep-token"] if self.is_class or self.host else [])
