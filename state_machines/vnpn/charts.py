"""The VNPN's state charts. A row is: from, trigger, to, article, and when the trigger is fired."""

from state_machines.chart import TIMEOUT, Chart, after
from state_machines.texts import OURS, say
from state_machines.timers import SECOND

SAME_NPN = 60 * SECOND
SIREN_LIMIT = 60 * SECOND  # TS 2.4.3.1
RADIO_TRANSMISSION = 3 * SECOND  # TS 2.4.2.4
RADIO_PAUSE = 1 * SECOND

_A, _B, _BOTH = say("only channel a is covered"), say("only channel b is covered"), say("both are covered")
_OVERRUN = say("a forward axle that nothing eliminates")
_NPN, _NPN_HERE = say("a new NPN at any place"), say("a new NPN in this throat")
_ACKNOWLEDGED, _FAILS = say("Potvrzení VNPN is pulled"), say("its fault begins")

# A trigger names the channels that are now covered. Leaving `only_b` for `neither` is the forward axle.
WHEEL_SENSOR = Chart(
    say("Wheel sensor"),
    ["free", "forward.only_a", "forward.both", "forward.only_b", "dropped"],
    [
        ("free", "a", "forward.only_a", "TS 2.1.4", _A),
        ("free", "b", "dropped", "TS 2.1.4", _B),
        ("free", "both", "dropped", "TS 2.1.4", _BOTH),
        ("forward.only_a", "both", "forward.both", "TS 2.1.4", _BOTH),
        ("forward.only_a", "b", "dropped", "TS 2.1.4", _B),
        ("forward.both", "a", "forward.only_a", "TS 2.1.4", _A),
        ("forward.both", "b", "forward.only_b", "TS 2.1.4", _B),
        ("forward.only_b", "both", "forward.both", "TS 2.1.4", _BOTH),
        ("forward.only_b", "a", "dropped", "TS 2.1.4", _A),
        ("forward", "neither", "free", "TS 2.2.1",
         say("the sensor is free; from only_b, that is a forward axle")),
        ("forward", "distrust", "dropped", OURS, say("the place or the system is out of order")),
        ("dropped", "neither", "free", "TS 2.1.4", say("the sensor is free")),
    ],
)  # fmt: skip

PLACE = Chart(
    say("Detection place"),
    ["quiet", "alarm.fresh", "alarm.standing"],
    [
        ("quiet", "overrun", "alarm.fresh", "TS 2.2.1", _OVERRUN),
        ("alarm.standing", "overrun", "alarm.fresh", OURS, _OVERRUN),
        ("alarm.fresh", TIMEOUT, "alarm.standing", OURS, after(SAME_NPN)),
        ("alarm.fresh", "acknowledge_covered", "alarm.standing", "TS 2.4.1.3",
         say("Potvrzení VNPN is pulled, with a wheel on a working sensor")),
        ("alarm", "acknowledge", "quiet", "TS 2.5",
         say("Potvrzení VNPN is pulled, with no wheel on a working sensor")),
    ],
)  # fmt: skip

OFFICE = Chart(
    say("Strobe and sounder"),
    ["quiet", "alert.sounding", "alert.silenced"],
    [
        ("quiet", "npn", "alert.sounding", "TS 2.5.1", _NPN),
        ("alert.silenced", "npn", "alert.sounding", "TS 2.5.1", _NPN),
        ("alert.sounding", "silence", "alert.silenced", "Z1 4.15.1.3",
         say("Vypnutí zvonku výstrahy NPN is pushed")),
        ("alert", "acknowledge", "quiet", "TS 2.5", _ACKNOWLEDGED),
    ],
)  # fmt: skip

SIREN = Chart(
    say("Siren"),
    ["silent", "sounding"],
    [
        ("silent", "npn", "sounding", "TS 2.4.3.1", _NPN_HERE),
        ("sounding", "npn", "sounding", "TS 2.4.3.1", _NPN_HERE),
        ("sounding", TIMEOUT, "silent", "TS 2.4.3.1", after(SIREN_LIMIT)),
        ("sounding", "acknowledge", "silent", "TS 2.4.3.1", _ACKNOWLEDGED),
    ],
)

RADIO = Chart(
    say("Radio stop"),
    ["idle", "sending.last", "sending.more", "pause.last", "pause.more"],
    [
        ("idle", "npn", "sending.last", "TS 2.4.2.1", _NPN),
        ("sending.last", "npn", "sending.more", "TS 2.4.2.3", _NPN),
        ("sending.last", TIMEOUT, "pause.last", "TS 2.4.2.4", after(RADIO_TRANSMISSION)),
        ("sending.more", TIMEOUT, "pause.more", "TS 2.4.2.4", after(RADIO_TRANSMISSION)),
        ("pause.last", "npn", "pause.more", "TS 2.4.2.3", _NPN),
        ("pause.last", TIMEOUT, "idle", OURS, after(RADIO_PAUSE)),
        ("pause.more", TIMEOUT, "sending.last", OURS, after(RADIO_PAUSE)),
    ],
)

HEALTH = Chart(
    say("Health of a part"),
    ["working", "out_of_order.faulty", "out_of_order.latched"],
    [
        ("working", "fail", "out_of_order.faulty", "TS 2.4.1.4", _FAILS),
        ("out_of_order.latched", "fail", "out_of_order.faulty", "TS 2.4.1.4", _FAILS),
        ("out_of_order.faulty", "repair", "working", OURS, say("the fault ends, and faults do not latch")),
        ("out_of_order.faulty", "repair_and_latch", "out_of_order.latched", "TS 2.4.1.4",
         say("the fault ends, and faults latch")),
        ("out_of_order.latched", "restore", "working", "TS 2.4.1.4",
         say("the maintainer restores the VNPN, with no fault left")),
    ],
)  # fmt: skip
