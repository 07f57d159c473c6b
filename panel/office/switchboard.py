"""All that is said by radio and telephone."""

from collections import deque
from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

from panel.i18n.text import capitalised
from panel.office.acts import OFFICE
from panel.office.message import Message
from state_machines.texts import joined
from state_machines.unit import Port

RADIO, TELEPHONE = "radio", "telephone"
_CALLS_KEPT = 1000  # the journal has the rest


class Gist(NamedTuple):
    """What an answer says, for a listener that cannot read. It holds nothing that the words do not."""

    kind: (
        str  # standing, moving, braking, silent; clear, taken; repaired, written_off; see `roadside`, `crews`
    )
    subject: str
    section: str = ""
    signal: str = ""  # passed at danger
    lock: str = ""  # whose key a crew asks for, or has put back
    message: Message | None = None  # about the line that is the `subject`


class Call(NamedTuple):
    number: int
    at: int
    time: datetime
    channel: str
    is_incoming: bool
    party: str
    text: str
    gist: Gist | None = None


class Switchboard:
    def __init__(self, port: Port, calendar: Callable[[], datetime]) -> None:
        self.calls: deque[Call] = deque(maxlen=_CALLS_KEPT)
        self.count = 0
        self._port = port
        self._calendar = calendar

    def speak(self, channel: str, party: str, text: str, gist: Gist | None = None) -> None:
        self._add(channel, False, capitalised(party), text, gist)

    def hear(self, channel: str, party: str, text: str, gist: Gist | None = None) -> None:
        self._add(channel, True, capitalised(party), text, gist)

    def _add(self, channel: str, is_incoming: bool, party: str, text: str, gist: Gist | None = None) -> None:
        self.count += 1
        self.calls.append(
            Call(self.count, self._port.now, self._calendar(), channel, is_incoming, party, text, gist)
        )
        arrow = "←" if is_incoming else "→"
        self._port.report(OFFICE, joined([arrow, joined([party, text], ": ")]))
