"""Finds the partner on one connection to the broker, and tells live messages from all others. It has no I/O.

- Each frame says which sequence number its writer last heard from each panel. It is live only if that number
  is one that we sent in this session, and lately. So a retained, late or repeated frame proves nothing.
- A session names one partner, once, and a letter is taken only from a partner that names this session.
- Whatever ends a session begins a new one. So no letter crosses from before a loss to after it.
"""

from collections import deque
from dataclasses import dataclass
from math import inf

from panel.live.link.frames import MOST_HEARD, Frame
from panel.office.line.letters import VERSION, Letter

BEAT = 0.95  # seconds, like the rest; the loop turns each half second
SILENCE = 5.0
# After an outage our last partner may be a little slower to connect than some other panel.
WAIT_FOR_THE_KNOWN = 3.0


@dataclass
class _Peer:
    frame: Frame
    letter: Letter
    heard_at: float
    live_since: float = inf
    live_until: float = -inf


class Session:
    def __init__(self, connection: str, now: float) -> None:
        self.connection = connection
        self.losses = 0  # goes up whenever a session ends
        self.heard_itself_at = now  # the broker sends our own frames back, if it passes any on
        self._sequence, self._session = 0, 1
        self._sent_at: dict[int, float] = {}
        self._peers: dict[str, _Peer] = {}
        self._gone: deque[str] = deque(maxlen=MOST_HEARD)
        self._partner: _Peer | None = None
        self._last_letter: Letter | None = None
        self._beat_due = -inf

    @property
    def letter(self) -> Letter | None:
        """The partner's latest, while the link is up."""
        partner = self._partner
        return partner.letter if partner and partner.frame.to == self._token else None

    def others(self, now: float) -> list[Letter]:
        """From the live panels on this link, beside the partner."""
        return [each.letter for each in self._live(now) if each is not self._partner]

    def take(self, frame: Frame, now: float) -> None:
        if frame.connection == self.connection:
            self.heard_itself_at = max(self.heard_itself_at, self._sent_at.get(frame.sequence, -inf))
        elif frame.connection in self._gone:
            return
        elif frame.letter:
            self._hear(frame, frame.letter, now)
        elif peer := self._peers.pop(frame.connection, None):
            self._gone.append(frame.connection)
            if peer is self._partner:
                self.begin_again()

    def follow(self, now: float, known: str) -> None:
        """`known` is the panel that was our partner last."""
        partner = self._partner
        if partner and (partner.live_until <= now or partner.frame.to not in ("", self._token)):
            self.begin_again()
        elif not partner and (chosen := self._choose(now, known)):
            self._partner, self._beat_due = chosen, -inf

    def begin_again(self) -> None:
        self.losses += 1
        self._partner, self._session, self._beat_due = None, self._sequence + 1, -inf
        for peer in self._peers.values():
            peer.live_since, peer.live_until = inf, -inf

    def frame_due(self, letter: Letter, now: float) -> Frame | None:
        if now < self._beat_due and letter == self._last_letter:
            return None
        self._sequence += 1
        self._last_letter, self._beat_due = letter, now + BEAT
        self._sent_at = {number: at for number, at in self._sent_at.items() if at > now - SILENCE}
        self._sent_at[self._sequence] = now
        hears = {
            name: each.frame.sequence for name, each in self._peers.items() if each.heard_at > now - SILENCE
        }
        to = self._partner.frame.token if self._partner else ""
        return Frame(VERSION, self.connection, self._sequence, self._session, hears, to, letter)

    @property
    def _token(self) -> str:
        return f"{self.connection}.{self._session}"

    def _live(self, now: float) -> list[_Peer]:
        return [each for each in self._peers.values() if each.live_until > now]

    def _hear(self, frame: Frame, letter: Letter, now: float) -> None:
        peer = self._peers.get(frame.connection)
        if peer and frame.sequence <= peer.frame.sequence:
            return
        if peer and peer is self._partner and frame.session != peer.frame.session:
            self.begin_again()
        if not peer or frame.session != peer.frame.session:
            if not (peer or self._has_room(now)):
                return
            peer = self._peers[frame.connection] = _Peer(frame, letter, now)
            self._beat_due = -inf
        echoed = frame.hears.get(self.connection, 0)
        until = self._sent_at.get(echoed, -inf) + SILENCE if echoed >= self._session else -inf
        if peer.live_until <= now:
            peer.live_since = now
        peer.frame, peer.letter, peer.heard_at, peer.live_until = frame, letter, now, until

    def _has_room(self, now: float) -> bool:
        """Makes it, if any panel is not live."""
        if len(self._peers) >= MOST_HEARD:
            idle = [
                each for each in self._peers.values() if each.live_until <= now and each is not self._partner
            ]
            if not idle:
                return False
            del self._peers[min(idle, key=lambda each: each.heard_at).frame.connection]
        return True

    def _choose(self, now: float, known: str) -> _Peer | None:
        """Among several strangers, only one that has chosen us."""
        live = self._live(now)
        free = [each for each in live if each.frame.to in ("", self._token)]
        if known:
            settled = [each for each in free if now >= each.live_since + WAIT_FOR_THE_KNOWN]
            if acquainted := [each for each in free if each.letter.panel == known]:
                return max(acquainted, key=lambda each: bool(each.frame.to))
            free = settled
        return next((each for each in free if each.frame.to or len(live) == 1), None)
