"""The interlocking's state charts. A row is: from, trigger, to, article, and when the trigger is fired."""

from state_machines.chart import TIMEOUT, Chart, after
from state_machines.texts import OURS, say
from state_machines.timers import MINUTE, SECOND

CANCEL_FREE = 5 * SECOND
CANCEL_APPROACHED = {"train": 3 * MINUTE, "shunt": 1 * MINUTE}
EMERGENCY_RELEASE = 3 * MINUTE
RESET_HOLD = 3 * SECOND
THROW = 4 * SECOND
FREEING = 2 * SECOND
CIRCUIT_DELAY = 3 * SECOND
DISAGREEMENT_NEAR, DISAGREEMENT_FAR = 20 * SECOND, 300 * SECOND  # 2021 4.6.1, 4.6.2
NEAR_OFFSET = 2  # metres

_PULLED_FREE, _PULLED_APPROACHED = (
    say("start is pulled, with nothing near"),
    say("start is pulled, and a movement may be near"),
)
_FREED, _ENTERED = (
    say("its last held section is freed"),
    say(
        "its first detected section, or any of an emergency route, becomes occupied; with none detected, the "
        "section before its signal clears"
    ),
)
_CANCELLED = say(
    "a train route {train}, a shunt route {shunt}",
    **{kind: after(time) for kind, time in CANCEL_APPROACHED.items()},
)
_TO_PLUS, _TO_MINUS = say("plus is asked for, and it may move"), say("minus is asked for, and it may move")
_UNLOCKED = say("no route holds the section")
_PULL_REFUSED = say("start is pulled, with a section occupied")
_READS_OCCUPIED, _READS_CLEAR = say("the section reads occupied"), say("the section reads clear")
_TRAIN_ARRIVED = say("a train frees the route that ends here")
_SHUNT_ARRIVED = say("a shunt frees the route that ends here")
_BEYOND_FREED = say("the section beyond the signal is freed")
_DISAGREED = say(
    "{near}; with joints over {metres} m apart, {far}",
    near=after(DISAGREEMENT_NEAR),
    metres=NEAR_OFFSET,
    far=after(DISAGREEMENT_FAR),
)

# A signal waits for its conditions only once. After it has dropped, only its button lets it wait again.
ROUTE = Chart(
    say("Route"),
    [
        "idle",
        "setting",
        "locked.waiting",
        "locked.clear",
        "locked.at_danger",
        "in_use.at_danger",
        "in_use.shunt_aspect",
        "in_use.group_aspect",
        "cancelling.free",
        "cancelling.approached",
    ],
    [
        ("idle", "choose", "setting", "Z1 table 42",
         say("start and end are pushed, and the rows for setting hold")),
        ("setting", "lock", "locked.waiting", "Z1 table 42", say("the rows for locking hold")),
        ("setting", "lock_emergency", "locked.at_danger", "TS 2.2.1",
         say("they hold for an emergency route")),
        ("setting", "cancel_free", "idle", "Z1 8", _PULLED_FREE),
        ("setting", "cancel_approached", "idle", "Z1 8", _PULLED_APPROACHED),
        ("setting", "drop", "idle", "Z1 8.1.9.1h", say("on the z1 desk, Rušení is pushed")),
        ("setting", "released", "idle", "Z1 8.1.9.3", _FREED),
        ("locked.waiting", "conditions_met", "locked.clear", "Z1 table 42",
         say("the rows for clearing hold")),
        ("locked.clear", "conditions_lost", "locked.at_danger", "Z1 8", say("a row for clearing fails")),
        ("locked.at_danger", "clear_again", "locked.waiting", OURS,
         say("start is pushed, and the rows for clearing again hold")),
        ("locked.clear", "enter_shunting", "in_use.shunt_aspect", "Z1 table 42",
         say("a shunt route's first section becomes occupied")),
        ("in_use.shunt_aspect", "conditions_lost", "in_use.at_danger", "Z1 table 42",
         say("a row for keeping the shunt aspect fails")),
        ("in_use.shunt_aspect", "refuse_cancel", "in_use.at_danger", "Z1 8.2.3.2", _PULL_REFUSED),
        ("locked.clear", "enter_before_group", "in_use.group_aspect", OURS,
         say("a train leaves its track for a group exit signal")),
        ("in_use.group_aspect", "conditions_lost", "in_use.at_danger", OURS,
         say("a row for keeping the group signal clear fails")),
        ("in_use.group_aspect", "refuse_cancel", "in_use.at_danger", "Z1 8.2.3.2", _PULL_REFUSED),
        ("locked", "refuse_cancel", "locked.at_danger", "Z1 8.2.3.2", _PULL_REFUSED),
        ("locked", "enter", "in_use", "Z1 table 42", _ENTERED),
        ("locked", "cancel_free", "cancelling.free", "Z1 8.1.9.2", _PULLED_FREE),
        ("locked", "cancel_approached", "cancelling.approached", "Z1 8.1.2.4", _PULLED_APPROACHED),
        ("locked", "released", "idle", "Z1 8.1.9.3", _FREED),
        ("in_use", "vacate", "locked.at_danger", OURS, say("what came in has gone, and freed nothing")),
        ("in_use", "abandon", "cancelling.approached", OURS, say("an emergency route's start is pulled")),
        ("in_use", "released", "idle", "Z1 table 42", _FREED),
        ("cancelling", "enter", "in_use", "Z1 8.2.3.2", _ENTERED),
        ("cancelling", "obstruct", "locked.at_danger", "Z1 8.2.3.2",
         say("a further section of an ordinary route becomes occupied")),
        ("cancelling", "released", "idle", "Z1 8.1.9.3", _FREED),
        ("cancelling.free", TIMEOUT, "idle", "Z1 8.1.9.2", after(CANCEL_FREE)),
        ("cancelling.approached", TIMEOUT, "idle", "Z1 8.1.9.2", _CANCELLED),
    ],
)  # fmt: skip

POINT = Chart(
    say("Point"),
    ["at_rest.plus", "at_rest.minus", "moving.plus", "moving.minus", "stalled"],
    [
        ("at_rest.plus", "minus", "moving.minus", "Z1 8.1.5", _TO_MINUS),
        ("at_rest.minus", "plus", "moving.plus", "Z1 8.1.5", _TO_PLUS),
        ("moving.minus", "plus", "moving.plus", "Z1 8.1.5", _TO_PLUS),
        ("moving.plus", "minus", "moving.minus", "Z1 8.1.5", _TO_MINUS),
        ("moving.plus", TIMEOUT, "at_rest.plus", OURS, after(THROW)),
        ("moving.minus", TIMEOUT, "at_rest.minus", OURS, after(THROW)),
        (
            "moving",
            "stall",
            "stalled",
            "Z1 table 48",
            say("on the z1 desk, Nouzové přestavení is let go too soon"),
        ),
        ("stalled", "plus", "moving.plus", "Z1 table 48", _TO_PLUS),
        ("stalled", "minus", "moving.minus", "Z1 table 48", _TO_MINUS),
    ],
)

RELEASE = Chart(
    say("Emergency release"),
    ["rest", "releasing.timing", "releasing.due", "chosen"],
    [
        ("rest", "push", "releasing.timing", "Z1 8.1.9.3",
         say("on the basic desk, its sealed button is pushed while it is locked")),
        ("rest", "choose", "chosen", "Z1 8.1.9.3", say("on the z1 desk, its sealed button is pushed")),
        ("chosen", "start", "releasing.timing", "Z1 8.1.9.3", say("Rušení is pushed")),
        ("releasing.timing", TIMEOUT, "releasing.due", "Z1 8.1.9.3", after(EMERGENCY_RELEASE)),
        ("releasing", "unlocked", "rest", "Z1 8.1.9.3", _UNLOCKED),
    ],
)  # fmt: skip

POSSESSION = Chart(
    say("Track possession"),
    ["none", "wanted.waiting", "wanted.in_force"],
    [
        ("none", "push", "wanted.waiting", OURS, say("Kolejová výluka is pushed")),
        ("wanted.waiting", "unlocked", "wanted.in_force", OURS, _UNLOCKED),
        ("wanted", "pull", "none", OURS, say("the button is pulled")),
    ],
)

RESET = Chart(
    say("Axle counter reset"),
    ["rest", "resetting.held", "resetting.due"],
    [
        ("rest", "push", "resetting.held", "2021 3.1",
         say("the button is pushed, and the rows for a reset hold")),
        ("resetting.held", TIMEOUT, "resetting.due", OURS, after(RESET_HOLD)),
        ("resetting", "end", "rest", OURS, say("the button is let go, or the reset has been tried")),
    ],
)  # fmt: skip

CIRCUIT = Chart(
    say("Track circuit alone"),
    ["clear", "lately_occupied.now", "lately_occupied.just_cleared"],
    [
        ("clear", "occupy", "lately_occupied.now", OURS, _READS_OCCUPIED),
        ("lately_occupied.now", "clear", "lately_occupied.just_cleared", OURS, _READS_CLEAR),
        ("lately_occupied.just_cleared", "occupy", "lately_occupied.now", OURS, _READS_OCCUPIED),
        ("lately_occupied.just_cleared", TIMEOUT, "clear", OURS, after(CIRCUIT_DELAY)),
    ],
)

ARRIVAL = Chart(
    say("Arrival on a track"),
    ["none", "arrived.running", "arrived.standing"],
    [
        ("none", "train", "arrived.running", OURS, _TRAIN_ARRIVED),
        ("arrived", "train", "arrived.running", OURS, _TRAIN_ARRIVED),
        ("none", "shunt", "arrived.standing", "TS 2.2.1", _SHUNT_ARRIVED),
        ("arrived.standing", "shunt", "arrived.standing", "TS 2.2.1", _SHUNT_ARRIVED),
        ("arrived.running", TIMEOUT, "arrived.standing", OURS,
         say("after the time to run its length at 40 km/h, and 30 s more")),
        ("arrived", "clear", "none", OURS, _READS_CLEAR),
    ],
)  # fmt: skip

LEAVE = Chart(
    say("Leave to pass a signal"),
    ["unused", "passing", "used"],
    [
        (
            "unused",
            "enter",
            "passing",
            "TS 2.2.1",
            say("a first axle passes, with a route beyond the signal"),
        ),
        ("passing", "back_out", "unused", OURS, say("the movement has gone back")),
        ("passing", "pass", "used", "TS 2.2.1", say("its last axle is past")),
        ("passing", "unlocked", "unused", "TS 2.2.1", _BEYOND_FREED),
        ("used", "unlocked", "unused", "TS 2.2.1", _BEYOND_FREED),
    ],
)

AGREEMENT = Chart(
    say("Counters against a circuit"),
    ["agreeing", "differing.timing", "differing.alarm"],
    [
        ("agreeing", "differ", "differing.timing", "2021 4.6", say("one reads occupied and the other clear")),
        ("differing.timing", TIMEOUT, "differing.alarm", "2021 4.6", _DISAGREED),
        ("differing", "agree", "agreeing", "2021 4.6", say("they read alike")),
    ],
)

LOCAL_BOX = Chart(
    say("Local box"),
    ["central", "barred", "given.offered", "given.taken"],
    [
        ("central", "offer", "given.offered", "Z1 8.1.6",
         say("the offer is pushed, and the rows for an offer hold")),
        ("central", "bar", "barred", "Z1 table 45", say("the offer is pushed, and a row for an offer fails")),
        ("barred", "withdraw", "central", "Z1 table 49", say("the offer is pulled")),
        ("given.offered", "withdraw", "central", "Z1 8.1.6", say("the offer is pulled")),
        ("given.offered", "take", "given.taken", "Z1 8.1.6", say("the shunter takes over")),
        ("given.taken", "hand_back", "given.offered", "Z1 8.1.6", say("the shunter hands back")),
        ("given.taken", "take_back", "central", "Z1 table 49", say("the offer is pulled with Nouzové "
                                                                   "převzetí PSt held")),
    ],
)  # fmt: skip

LOCK = Chart(
    say("Electromagnetic lock"),
    ["locked", "released.key_in", "released.key_out"],
    [
        ("locked", "consent", "released.key_in", "Z1 table 46", say("its button is pushed, and the rows for "
                                                                    "a consent hold")),
        ("released.key_in", "withdraw", "locked", "Z1 table 46", say("its button is pulled")),
        ("released.key_in", "take", "released.key_out", "Z1 table 46", say("the shunter takes the key")),
        ("released.key_out", "return", "released.key_in", "Z1 table 46", say("he puts it back, with all its "
                                                                             "points in plus")),
    ],
)  # fmt: skip

APPROACH_BELL = Chart(
    say("Approach bell of one line"),
    ["clear", "occupied.ringing", "occupied.silent"],
    [
        ("clear", "approach", "occupied.ringing", "Z1 8.1.9.1a", say("the line becomes occupied, with no "
                                                                     "departure route to it")),
        ("clear", "depart", "occupied.silent", OURS, say("it becomes occupied under a departure route")),
        ("occupied.ringing", "mute", "occupied.silent", "Z1 8.1.9.1b", say("Vypnutí předhlášky is pushed")),
        ("occupied", "clear", "clear", "Z1 8.1.9.1a", say("the train has passed, and the line reads clear")),
    ],
)  # fmt: skip

FREEING_LAMP = Chart(
    say("End of an emergency release"),
    ["dark", "flashing"],
    [
        ("dark", "free", "flashing", "Z1 8.1.9.3", say("a section's 3 minutes are over")),
        ("flashing", TIMEOUT, "dark", OURS, after(FREEING)),
    ],
)
