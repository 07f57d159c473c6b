"""The VNPN's rules, to be laid beside TS 2/2014. What changes with time is in `charts.py`."""

from typing import Protocol

from state_machines.elements import OFF, ON
from state_machines.machine import Machine
from state_machines.rules import AnyOf, Indications, Rule, Shows, always
from state_machines.texts import OURS, say
from state_machines.vnpn.elements import ALARM, BELL, RADIO_STOP, READY, SOUNDER, STROBE


class PlaceView(Protocol):
    @property
    def works(self) -> bool: ...
    @property
    def is_excluded(self) -> bool: ...
    def has(self, name: str) -> bool: ...


class VnpnView(Protocol):
    office: Machine
    radio: Machine

    @property
    def has_alarm(self) -> bool: ...
    @property
    def is_out_of_order(self) -> bool: ...
    @property
    def has_exclusion(self) -> bool: ...
    @property
    def is_muted(self) -> bool: ...


_REVERSAL = ("reversal_route", "reversal_locked", "before_occupied", "beyond_occupied")

# fmt: off
ELIMINATIONS = AnyOf[PlaceView](
    say("A forward axle is no NPN if any of these holds at that moment:"),
    Rule("route", "TS 2.2.1",
         say("A train, shunt or emergency route leads past the signal and has not been cancelled "
             "(`X.route`). The aspect does not matter."),
         lambda place: place.has("route"), reason=say("a route is set")),
    Rule("track-possession", "TS 2.2.1",
         say("The section beyond the signal is under a track possession (`X.track_exclusion`)."),
         lambda place: place.has("track_exclusion"), reason=say("track possession")),
    Rule("local-control", "TS 2.2.1",
         say("A local box has taken over the area (`X.local_control`)."),
         lambda place: place.has("local_control"), reason=say("a local box has taken over")),
    Rule("counter-reset", "TS 2.2.1",
         say("An axle counter that uses this detector is being reset (`X.counter_reset`)."),
         lambda place: place.has("counter_reset"), reason=say("axle counter reset")),
    Rule("reversing-move", "TS 2.2.1",
         say("A movement is reversing: all four of `X.reversal_route`, `X.reversal_locked`, "
             "`X.before_occupied` and `X.beyond_occupied` are on."),
         lambda place: all(map(place.has, _REVERSAL)), reason=say("reversing move")),
    Rule("excluded", "TS 2.2.1",
         say("Výluka VNPN of that throat is pushed (`vnpn.T.exclude`)."),
         lambda place: place.is_excluded, reason=say("Výluka VNPN is pushed")),
    Rule("out-of-order", "TS 2.2.2",
         say("The place or the whole system is out of order (`X.fault`, `vnpn.fault`, or lost pins)."),
         lambda place: not place.works, reason=say("the VNPN is out of order")),
)

LAMPS = Indications[VnpnView](
    say("The VNPN's common lamps and sounds:"),
    Shows(ALARM, ON, "alarm", "TS 2.5",
          say("Any detection place is in alarm."), lambda vnpn: vnpn.has_alarm),
    Shows(READY, OFF, "fault-darkens-green", "TS 2.5",
          say("Any part is out of order."), lambda vnpn: vnpn.is_out_of_order),
    Shows(READY, OFF, "exclusion-darkens-green", "TS 2.5",
          say("Any Výluka VNPN is pushed."), lambda vnpn: vnpn.has_exclusion),
    Shows(READY, ON, "green", "TS 2.5",
          say("Otherwise, also during an alarm."), always),
    Shows(STROBE, ON, "strobe", "TS 2.5.1",
          say("An NPN has not been acknowledged."), lambda vnpn: vnpn.office.is_in("alert")),
    Shows(SOUNDER, ON, "sounder", "TS 2.5.1",
          say("An NPN has been neither acknowledged nor silenced."),
          lambda vnpn: vnpn.office.is_in("alert.sounding")),
    Shows(BELL, ON, "fault-bell", OURS,
          say("A part is out of order and `vnpn.mute` is out, or all is in order and it is still pushed."),
          lambda vnpn: vnpn.is_out_of_order != vnpn.is_muted),
    Shows(RADIO_STOP, ON, "radio-stop", "TS 2.4.2.1",
          say("A general stop is being sent."), lambda vnpn: vnpn.radio.is_in("sending")),
)
# fmt: on
