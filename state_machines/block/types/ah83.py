"""The automatické hradlo AH-83 (Z1 chapter 14).

Its consent is granted and taken back as on the RPB. It detects the line, and frees itself behind a train.
"""

from state_machines.block import elements as el
from state_machines.block import rules
from state_machines.block.kind import CLASH, DEPART, GRANT, RESET, RESTORE, TAKE_BACK, BlockKind
from state_machines.block.state import THEM, US, View
from state_machines.chart import Chart
from state_machines.elements import OFF, ON, PULLED, PUSHED
from state_machines.rules import AllOf, Indications, Rule, Shows
from state_machines.texts import OURS, say

_LOCKS, _OTHER_RESETS = say("the holder's departure route locks"), say("the other end resets too")
_RESTORED = say("the maintainer frees it")

# fmt: off
CHART = Chart(
    say("Automatické hradlo AH-83"),
    ["free.unheld", "free.held", "blocked.sent", "blocked.half_reset",
     "clash.both_granted", "clash.taken_back", "clash.half_reset"],
    [
        ("free.unheld", GRANT, "free.held", "Z1 14.2", say("an end grants the consent")),
        ("free.unheld", CLASH, "clash", "Z1 14.2.9", say("both ends grant at once")),
        ("free.held", TAKE_BACK, "free.unheld", "Z1 14.2", say("the end that granted takes it back")),
        ("free.held", DEPART, "blocked.sent", "Z1 14.2", _LOCKS),
        ("blocked.sent", "arrive", "free.held", "Z1 14.2", say("the train has come in")),
        ("blocked.sent", RESET, "blocked.half_reset", "Z1 14.2.6.1", say("the holder resets")),
        ("blocked.half_reset", DEPART, "blocked.sent", "Z1 14.2", _LOCKS),
        ("blocked.half_reset", RESET, "free.unheld", "Z1 14.2.6.1", _OTHER_RESETS),
        ("clash.both_granted", TAKE_BACK, "clash.taken_back", "Z1 14.2.9", say("one end takes it back")),
        ("clash.taken_back", RESET, "clash.half_reset", "Z1 14.2.9", say("either end resets")),
        ("clash.half_reset", RESET, "free.unheld", "Z1 14.2.9", _OTHER_RESETS),
        ("blocked", RESTORE, "free.unheld", OURS, _RESTORED),
        ("clash", RESTORE, "free.unheld", OURS, _RESTORED),
    ],
)


def _may_reset(block: View) -> bool:
    if block.is_in("blocked.half_reset", "clash.half_reset"):
        return block.state.has_reset == THEM
    return block.is_in("clash.taken_back") or (block.is_in("blocked.sent") and block.holds)


def _has_reset_alone(block: View) -> bool:
    return block.is_in("blocked.half_reset") and block.state.has_reset == US


SENDING = AllOf[View](
    say("A departure route is set only if all of these hold:"),
    rules.WORKS, rules.HOLDS,
    Rule("block-free", "Z1 14.1.1", say("The block is free, or this end has reset it."),
         lambda block: block.is_in("free") or _has_reset_alone(block), reason=rules.FREE.reason),
    rules.CLEAR)
CLEARING = AllOf[View](
    say("Its signal clears, and stays clear, only while all of these hold:"),
    rules.WORKS, rules.ITS_ROUTE, rules.CLEAR)

GUARDS = {
    GRANT: AllOf[View](
        say("The consent is granted only if all of these hold:"),
        rules.WORKS, rules.FREE, rules.UNGRANTED, rules.CLEAR, rules.CONSENT_MOVES),
    TAKE_BACK: AllOf[View](
        say("The consent is taken back only if all of these hold:"),
        rules.WORKS,
        Rule("block-free", "Z1 14.2, 14.2.9", say("The block is free, or both ends have granted at once."),
             lambda block: block.is_in("free", "clash.both_granted"), reason=rules.FREE.reason),
        Rule("consent-granted-here", "Z1 14.2", rules.HAS_GRANTED.condition,
             lambda block: block.has_granted or block.is_in("clash"), reason=rules.HAS_GRANTED.reason),
        rules.CLEAR, rules.CONSENT_MOVES),
    DEPART: AllOf[View](say("The line is blocked as soon as all of these hold:"),
                        rules.WORKS, rules.HOLDS, rules.NEW_ROUTE),
    "arrive": rules.FREEING,
    RESET: AllOf[View](
        say("Rušení blokové podmínky acts only if all of these hold, once it has been held for 5 s:"),
        rules.WORKS,
        Rule("turn-to-reset", "Z1 14.2.6.1, 14.2.9",
             say("The line is blocked. The holder resets first, and then the other end."),
             _may_reset, reason=say("it is not this end's turn to reset line {name}")),
        rules.CLEAR),
    RESTORE: rules.RESTORING,
}

LAMPS = Indications[View](
    say("The lamps at each end, while the block works:"),
    Shows(el.FREE, OFF, "occupied-at-granter", "Z1 14.3.2.2",
          say("The line reads occupied, and this end granted the consent."),
          lambda block: not block.is_clear and (block.has_granted or block.is_in("clash"))),
    Shows(el.FREE, ON, "free", "Z1 14.1.4, 14.2.9", say("The block is free, or both ends have granted at "
                                                        "once."),
          lambda block: block.is_in("free", "clash.both_granted")),
    Shows(el.FREE, ON, "reset-here", "Z1 14.2.6.1", say("This end holds the consent, and alone has reset."),
          _has_reset_alone),
    Shows(el.RECEIVED, OFF, "occupied-at-holder", "Z1 14.3.2.2",
          say("This end sees the block free, but the line reads occupied."),
          lambda block: not block.is_clear and (block.is_in("free") or _has_reset_alone(block))),
    rules.GREEN,
    rules.RED,
    Shows(el.GIVEN_LAMP, ON, "both-granted", "Z1 14.2.9", say("Both ends have granted at once."),
          lambda block: block.is_in("clash.both_granted")),
)

AH83 = BlockKind(
    name="AH-83",
    chart=CHART,
    elements=(el.FREE, el.RECEIVED, el.GIVEN_LAMP, el.BELL, el.GRANT, el.TAKE_BACK, el.RESET),
    fittings={"consent": (el.CONSENT,), "mute": (el.MUTE,)},
    replaced={"consent": ("grant", "request")},  # Z1 14.2.1.2
    buttons={("grant", PUSHED): GRANT, ("request", PUSHED): TAKE_BACK, ("block_reset", PUSHED): RESET,
             ("consent", PUSHED): GRANT, ("consent", PULLED): TAKE_BACK},
    guards=GUARDS,
    automatic=(DEPART, "arrive"),
    rings=frozenset({GRANT}),
    sending=SENDING,
    clearing=CLEARING,
    entry=rules.ENTRY_BY_SIGNAL,
    arrival=rules.IN_BY_DETECTION,
    awaits_train=lambda block: block.has_granted and block.is_in("blocked.sent"),
    lamps=LAMPS,
    shown_as={"clash.both_granted": el.FREE_BLOCK},
    detects_line=True,
)
# fmt: on
