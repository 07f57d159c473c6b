"""Marks the texts that a user reads. `hw` never translates: `wiring.hardware_texts` hands them on."""

import logging
from collections.abc import Mapping

# Each message is one marked text, so that whoever runs the devices can translate it with a filter.
log = logging.getLogger("hw")


class Marked(str):
    """Reads as English, and keeps what a translator needs."""

    template: str
    blanks: Mapping[str, object]


def say(template: str, /, **blanks: object) -> Marked:
    """The template must be a literal, so that `make texts` can find it."""
    text = Marked(template.format_map(blanks) if blanks else template)
    text.template, text.blanks = template, blanks
    return text


# What the system says of a bus, a socket or a device file. Python only ever gives these in English.
_SYSTEM_WORDS = {
    str(text): text
    for text in (
        say("Connection refused"),
        say("Connection timed out"),
        say("Device or resource busy"),
        say("Input/output error"),
        say("Name or service not known"),
        say("Network is unreachable"),
        say("No route to host"),
        say("No such device"),
        say("No such device or address"),
        say("No such file or directory"),
        say("Permission denied"),
        say("Remote I/O error"),
        say("Resource temporarily unavailable"),
        say("Temporary failure in name resolution"),
    )
}


def reason_for(error: OSError) -> str:
    """A rare reason stays in the system's own words."""
    words = error.strerror or str(error)
    return _SYSTEM_WORDS.get(words, words)
