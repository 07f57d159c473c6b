"""Why a link is down, in words that say what to do. None holds the user or the password."""

import socket
from collections.abc import Iterable

from panel.live.link.options import PASSWORD, USER, Broker
from panel.office.line.letters import VERSION
from state_machines.texts import Text, say
from wiring.system_words import system_words

DISK_BEHIND = say("The journal is not being written, so a train could be lost. Free or repair the disk.")


def of_line(line: str, reason: Text) -> Text:
    return say("Line {line} has no link. {reason}", line=line, reason=reason)


def connecting(broker: Broker) -> Text:
    return say("The broker at {address} has not answered yet.", address=broker.address)


def unreachable(broker: Broker, error: OSError) -> Text:
    reason: Text = system_words(error.strerror or error)
    if isinstance(error, socket.gaierror):
        reason = say("no computer has that name")
    elif isinstance(error, ConnectionRefusedError):
        reason = say("nothing listens there")
    elif isinstance(error, TimeoutError):
        reason = say("it does not answer")
    return say(
        "The broker at {address} cannot be reached: {reason}. Check the address, and that Mosquitto runs and "
        "lets this computer in.",
        address=broker.address,
        reason=reason,
    )


def no_answer(broker: Broker) -> Text:
    return say(
        "What listens at {address} does not answer as a broker does. Check the port, and whether it wants "
        "mqtt:// or mqtts://.",
        address=broker.address,
    )


def lost(broker: Broker) -> Text:
    return say("The connection to the broker at {address} was lost.", address=broker.address)


def bad_certificate(broker: Broker, reason: str) -> Text:
    return say(
        "The certificate of the broker at {address} is not trusted ({reason}). Use the name that it was "
        "issued to, check this computer's date, and name a school's own authority with --broker-ca.",
        address=broker.address,
        reason=reason.rstrip("."),
    )


def not_admitted(broker: Broker) -> Text:
    text = (
        say("The broker at {address} refused the user or the password. Check {user} and {password}.")
        if broker.user
        else say("The broker at {address} wants a user and a password. Set {user} and {password}.")
    )
    return text.filled(address=broker.address, user=USER, password=PASSWORD)


def refused(broker: Broker, reason: str) -> Text:
    text = say("The broker at {address} refused the connection ({reason}). See its log.")
    return text.filled(address=broker.address, reason=reason)


def topics_barred(broker: Broker, topics: str) -> Text:
    text = say("The broker at {address} passes on no messages. Let this user read and write {topics}.")
    return text.filled(address=broker.address, topics=topics)


def alone(broker: Broker, name: str) -> Text:
    text = say(
        "No neighbour is on the link '{name}'. Start the other panel with that name, and the broker "
        "{address}."
    )
    return text.filled(name=name, address=broker.address)


def crowded(name: str, stations: Iterable[str]) -> Text:
    text = say(
        "A link joins only two panels, but '{name}' is also named by: {stations}. Give each line its own "
        "name."
    )
    return text.filled(name=name, stations=", ".join(sorted(stations)))


def other_version(name: str, version: int) -> Text:
    text = say(
        "A panel on the link '{name}' speaks version {version}, and this one version {own}. Run the same "
        "release on both."
    )
    return text.filled(name=name, version=version, own=VERSION)
