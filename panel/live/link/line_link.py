"""Joins one linked line of a running station to its session. All its state belongs to the core's thread."""

import logging
import time
from collections.abc import Callable, Mapping
from functools import partial
from math import inf
from typing import Protocol

from panel.live.link import troubles
from panel.live.link.frames import Frame, OtherVersion, decoded, encoded
from panel.live.link.options import Broker
from panel.live.link.session import SILENCE, Session
from panel.live.runtime import Problem, Runtime
from panel.office.line.letters import Letter, Postbag, read_postbag
from panel.office.line.link_end import Deliver, postbag_key
from panel.office.line.steps import LINES
from panel.office.line.unit import lines_of
from state_machines.texts import Text, say

TOPIC_ROOT = "relay-panel/link"
# Seconds for which a reason must last to be shown. Two panels find each other sooner.
_SETTLING = 1.0


class Disk(Protocol):
    @property
    def on_disk(self) -> Mapping[str, str]:
        """The station's memory, as a kill would leave it."""

    @property
    def seconds_behind(self) -> float: ...


class LineLink:
    """Create it after power-up. A connection calls `connected`, `received` and `disconnected`."""

    def __init__(
        self,
        runtime: Runtime,
        disk: Disk,
        broker: Broker,
        line: str,
        name: str,
        monotonic: Callable[[], float] = time.monotonic,
    ) -> None:
        lines = lines_of(runtime.station)
        assert lines
        self._runtime, self._disk, self._broker, self._monotonic = runtime, disk, broker, monotonic
        self._end, self._line, self._name = lines.links[line], line, name
        self.topics = f"{TOPIC_ROOT}/{name}/+"
        self.own_topic = f"{TOPIC_ROOT}/{name}/{self._end.panel}"
        self._session: Session | None = None
        self._publish: Callable[[bytes], object] = lambda payload: None
        self._broker_trouble: Text | None = None
        self._other_version = (0, -inf)  # and when it was last heard
        self._delivered: Letter | None = None
        self._losses = 0
        self._saved: tuple[str | None, Postbag] = (None, Postbag())
        self._reason: tuple[Text | None, float] = (None, -inf)  # and since when
        self._shown: Text | None = None
        runtime.on_every_turn(self._follow)

    def connected(self, connection: str, publish: Callable[[bytes], object]) -> None:
        self._runtime.post(partial(self._begin, connection, publish))

    def received(self, payload: bytes, is_retained: bool) -> None:
        frame = decoded(payload)
        # What another version once left with the broker does not mean that it is there now.
        if isinstance(frame, Frame) or (frame and not is_retained):
            self._runtime.post(partial(self._take, frame))

    def disconnected(self, reason: Text) -> None:
        self._runtime.post(partial(self._end_connection, reason))

    def _begin(self, connection: str, publish: Callable[[bytes], object]) -> None:
        self._session, self._publish = Session(connection, self._monotonic()), publish
        self._broker_trouble, self._losses = None, 0

    def _end_connection(self, reason: Text) -> None:
        self._session, self._broker_trouble = None, reason

    def _take(self, frame: Frame | OtherVersion) -> None:
        if isinstance(frame, OtherVersion):
            self._other_version = (frame.version, self._monotonic())
        elif self._session:
            self._session.take(frame, self._monotonic())

    def _follow(self) -> None:
        """After every job, so the core hears of each loss before it hears or writes another letter."""
        session, now = self._session, self._monotonic()
        # A kill takes the station back to what is on disk, and the block must not be far ahead of that.
        is_disk_behind = self._disk.seconds_behind > SILENCE
        if session and is_disk_behind:
            session.begin_again()
        elif session:
            session.follow(now, self._end.bag.partner)
        if session and session.losses != self._losses:
            self._losses = session.losses
            self._deliver(None)
        self._deliver(session.letter if session else None)
        if session and not is_disk_behind and (frame := session.frame_due(self._letter(), now)):
            self._publish(encoded(frame))
        self._show(self._trouble(now, is_disk_behind), now)

    def _deliver(self, letter: Letter | None) -> None:
        if letter != self._delivered:
            self._delivered, was_up = letter, self._end.is_reachable
            self._runtime.apply_now([Deliver(LINES, self._line, letter)])
            if letter and self._end.is_reachable and not was_up:
                text = say("Line {line} is linked to {station}.", line=self._line, station=letter.station)
                logging.getLogger("panel").warning(text)

    def _letter(self) -> Letter:
        text = self._disk.on_disk.get(postbag_key(self._line))
        if text != self._saved[0]:
            self._saved = (text, read_postbag(text) or Postbag())
        return self._end.letter(self._saved[1])

    def _trouble(self, now: float, is_disk_behind: bool) -> Text | None:
        session, partner = self._session, self._delivered
        # A partner that has connected anew is no third panel, though its old connection may still seem live.
        live = {each.panel: each.station for each in session.others(now)} if session else {}
        others = [station for panel, station in live.items() if not partner or panel != partner.panel]
        if self._end.is_reachable and partner:
            return troubles.crowded(self._name, [partner.station, *others]) if others else None
        version, heard_at = self._other_version
        if not session:
            reason = self._broker_trouble or troubles.connecting(self._broker)
        elif is_disk_behind:
            reason = troubles.DISK_BEHIND
        elif self._end.complaint:
            reason = self._end.complaint
        elif len(others) > 1:
            reason = troubles.crowded(self._name, others)
        elif now - heard_at < SILENCE:
            reason = troubles.other_version(self._name, version)
        elif now - session.heard_itself_at > SILENCE:
            reason = troubles.topics_barred(self._broker, self.topics)
        else:
            reason = troubles.alone(self._broker, self._name)
        return troubles.of_line(self._line, reason)

    def _show(self, reason: Text | None, now: float) -> None:
        if reason != self._reason[0]:
            self._reason = (reason, now)
        is_certain = reason is None or self._broker_trouble or self._end.complaint
        if reason != self._shown and (is_certain or now - self._reason[1] >= _SETTLING):
            self._shown = reason
            self._runtime.set_problem(f"link.{self._line}", Problem(reason) if reason else None)
