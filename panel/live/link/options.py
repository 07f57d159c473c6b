"""`--broker`, `--broker-ca` and `--link`, checked before anything starts."""

import os
import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from state_machines.texts import Text, say
from wiring.errors import BadInputError, quoted, suggest
from wiring.system_words import system_words

if TYPE_CHECKING:
    import ssl

USER, PASSWORD = "RELAY_PANEL_BROKER_USER", "RELAY_PANEL_BROKER_PASSWORD"
_PORTS = {"mqtt": 1883, "mqtts": 8883}
_LONGEST_SECRET = 65_535  # bytes, in MQTT


@dataclass(frozen=True)
class Broker:
    host: str
    port: int
    has_tls: bool = False
    authority: Path | None = None
    user: bytes = field(default=b"", repr=False)
    password: bytes = field(default=b"", repr=False)

    @property
    def address(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{'mqtts' if self.has_tls else 'mqtt'}://{host}:{self.port}"

    def tls_context(self) -> "ssl.SSLContext":
        """With an authority of our own, it alone is trusted."""
        import ssl

        return ssl.create_default_context(cafile=self.authority)


@dataclass(frozen=True)
class LinkOptions:
    broker: Broker
    names: Mapping[str, str]  # of each linked line's link

    def words(self) -> list[str]:
        """For a command line that may run in any folder. They hold no secret."""
        authority = ["--broker-ca", str(self.broker.authority)] if self.broker.authority else []
        links = (word for line, name in self.names.items() for word in ("--link", f"{line}={name}"))
        return ["--broker", self.broker.address, *authority, *links]


def link_options(
    broker: str | None, authority: Path | None, links: Sequence[str], lines: Collection[str]
) -> LinkOptions | None:
    """None if nothing is linked. Raises `BadInputError`."""
    if links and broker is None:
        raise BadInputError(
            "--link", say("Panels meet at a broker."), say("Add {flag}.", flag="--broker mqtt://localhost")
        )
    if not links:
        if broker is None and authority is None:
            return None
        raise BadInputError(
            "--broker-ca" if broker is None else "--broker",
            say("No line is linked."),
            say("Add {flag}.", flag="--link LINE=NAME"),
        )
    return LinkOptions(_broker(broker or "", authority), _names(links, lines))


def _broker(address: str, authority: Path | None) -> Broker:
    host, port, has_tls = _address(address)
    if authority and not has_tls:
        raise BadInputError(
            "--broker-ca",
            say("Only mqtts:// has a certificate."),
            say("Write the broker's address with mqtts://."),
        )
    broker = Broker(host, port, has_tls, authority and authority.absolute(), *_secrets())
    if authority:
        try:
            broker.tls_context()
        except OSError as error:  # the library's own errors are of this kind too
            reason = (
                system_words(error.strerror)
                if not hasattr(error, "library")
                else say("it holds no certificate")
            )
            raise BadInputError(
                str(authority),
                say("It cannot be read: {reason}.", reason=reason),
                say("Name the certificate of the authority that signed the broker's, in PEM form."),
            ) from None
    return broker


def _address(address: str) -> tuple[str, int, bool]:
    """No message repeats the address: it may hold a password."""
    if "@" in address:
        raise BadInputError(
            "--broker",
            say("Other users of this computer can see a command, so it must hold no user or password."),
            say("Put them into the variables {user} and {password}.", user=USER, password=PASSWORD),
        )
    try:
        parts = urlsplit(address.strip())
        host, port = parts.hostname or "", _PORTS[parts.scheme] if parts.port is None else parts.port
        is_bare = parts.path in ("", "/") and not (parts.query or parts.fragment)
        if (
            parts.scheme in _PORTS
            and is_bare
            and port
            and re.fullmatch(r"[\w.:%-]+", host)
            and host.encode("idna")
        ):
            return host, port, parts.scheme == "mqtts"
    except (ValueError, KeyError):
        pass
    raise BadInputError(
        "--broker",
        say("This is no address of a broker."),
        say("Write mqtt://HOST or mqtts://HOST, with :PORT after it if that is not 1883 or 8883."),
    )


def _secrets() -> tuple[bytes, bytes]:
    user, password = (os.fsencode(os.environ.get(name, "")) for name in (USER, PASSWORD))
    if password and not user:
        raise BadInputError(PASSWORD, say("A password needs a user."), say("Set {name} too.", name=USER))
    is_text = os.environ.get(USER, "").isprintable()
    if not is_text or max(len(user), len(password)) > _LONGEST_SECRET:
        raise BadInputError(
            PASSWORD if is_text and len(user) <= _LONGEST_SECRET else USER,
            say("MQTT cannot carry its value."),
            say("Use one line of ordinary text."),
        )
    return user, password


def _names(links: Sequence[str], lines: Collection[str]) -> dict[str, str]:
    names: dict[str, str] = {}
    for link in links:
        line, _, name = (part.strip() for part in unicodedata.normalize("NFC", link).partition("="))
        # Two people type the name, each at his own computer.
        name = name.lower()
        if complaint := _complaint(line, name, lines, names):
            raise BadInputError(f"--link {quoted(link)}", *complaint)
        names[line] = name
    return names


def _complaint(
    line: str, name: str, lines: Collection[str], names: Mapping[str, str]
) -> tuple[Text, Text] | None:
    if not lines:
        return say("This station has no line to a neighbour."), say(
            "Choose a station with a layout, such as lhota."
        )
    if not (line and name):
        example = f"{line if line in lines else next(iter(lines))}=lhota-horky"
        return say("A link needs a line and a name."), say("Write: {form}", form=f"--link {example}")
    if line not in lines:
        return say("There is no line '{line}'.", line=quoted(line)[1:-1]), suggest(line, lines)
    if not re.fullmatch(r"\w[\w.-]{0,63}", name):
        return say("This cannot name a link."), say("Use up to 64 letters, digits, '.', '_' and '-'.")
    if line in names:
        return say("Line {line} is linked already.", line=line), say("A line has one neighbour.")
    if name in names.values():
        return say("Another of our lines has this link."), say("Give each line a name of its own.")
    return None
