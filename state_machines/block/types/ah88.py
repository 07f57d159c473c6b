"""The automatické hradlo AH-88A (Z1 chapter 14).

One end always holds the consent, and hands it over when asked. It detects the line, and frees itself.
"""

from state_machines.block import elements as el
from state_machines.block import rules
from state_machines.block.kind import ASK, DEPART, GRANT, RESET, RESTORE, STOP_ASKING, BlockKind
from state_machines.block.state import View
from state_machines.chart import Chart
from state_machines.elements import FLASHING, ON, PULLED, PUSHED
from state_machines.rules import AllOf, Indications, Rule, Shows
from state_machines.texts import OURS, say

# fmt: off
CHART = Chart(
    say("Automatické hradlo AH-88A"),
    ["free.held", "free.asked", "blocked.sent.unused", "blocked.sent.running"],
    [
        ("free.held", ASK, "free.asked", "Z1 14.2", say("the other end asks for the consent")),
        ("free.asked", STOP_ASKING, "free.held", "Z1 14.2", say("it stops asking, or the power fails")),
        ("free.asked", GRANT, "free.held", "Z1 14.2", say("the holder grants, and the consent changes ends")),
        ("free", DEPART, "blocked.sent", "Z1 14.2", say("the holder's departure route locks")),
        ("blocked.sent.unused", "enter", "blocked.sent.running", OURS, say("the train enters its route")),
        ("blocked.sent.unused", "cancel", "free.held", "Z1 14.2", say("that route is released unused")),
        ("blocked", "arrive", "free.held", "Z1 14.2", say("the train has come in")),
        ("blocked", RESET, "free.held", "Z1 14.2.6.1", say("the holder resets")),
        ("blocked", RESTORE, "free.held", OURS, say("the maintainer frees it")),
    ],
)

_IS_OTHER_END = Rule[View](
    "consent-elsewhere", "Z1 14.2", say("The other end holds the consent."),
    lambda block: block.has_granted, reason=say("this end holds the consent for line {name} already"))
SENDING = AllOf[View](
    say("A departure route is set only if all of these hold:"),
    rules.WORKS, rules.HOLDS, rules.FREE, rules.CLEAR, rules.UNBANNED)
CLEARING = AllOf[View](
    say("Its signal clears, and stays clear, only while all of these hold:"),
    rules.WORKS, rules.ITS_ROUTE, rules.CLEAR, rules.UNBANNED)

GUARDS = {
    ASK: AllOf[View](say("An end asks for the consent only if all of these hold:"),
                     rules.WORKS, _IS_OTHER_END, rules.FREE, rules.CLEAR),
    STOP_ASKING: AllOf[View](say("It stops asking if all of these hold:"), rules.WORKS, _IS_OTHER_END),
    GRANT: AllOf[View](
        say("The consent is granted only if all of these hold:"),
        rules.WORKS, rules.HOLDS, rules.FREE,
        Rule("consent-asked-for", "Z1 14.2", say("The other end is asking for it."),
             lambda block: block.is_in("free.asked"),
             reason=say("the other end is not asking for the consent for line {name}")),
        rules.CLEAR, rules.UNBANNED, rules.CONSENT_MOVES),
    DEPART: AllOf[View](say("The line is blocked as soon as all of these hold:"),
                        rules.WORKS, rules.HOLDS, rules.NEW_ROUTE),
    "enter": rules.ENTERING,
    "cancel": AllOf[View](
        say("The block is freed with no train if all of these hold:"),
        rules.WORKS,
        Rule("route-unused", "Z1 14.2", say("The route that blocked the line was released, and never "
                                            "entered."),
             lambda block: block.is_own_departure and block.own.stage == "cancelled")),
    "arrive": rules.FREEING,
    RESET: AllOf[View](
        say("Rušení blokové podmínky acts only if all of these hold, once it has been held for 5 s:"),
        rules.WORKS, rules.HOLDS, rules.CLEAR),
    RESTORE: rules.RESTORING,
}

LAMPS = Indications[View](
    say("The lamps at each end, while the block works:"),
    Shows(el.FREE, FLASHING, "asking", "Z1 14.1.4", say("This end asks for the consent, and the line reads "
                                                        "clear."),
          lambda block: block.is_in("free.asked") and block.has_granted and block.is_clear),
    Shows(el.FREE, ON, "free-and-clear", "Z1 14.1.4", say("The block is free, and the line reads clear."),
          lambda block: block.is_in("free") and block.is_clear),
    rules.GREEN,
    rules.RED,
    Shows(el.GIVEN_LAMP, FLASHING, "asked", "Z1 14.1.4", say("The other end asks this one for the consent."),
          lambda block: block.is_in("free.asked")),
    Shows(el.BELL, ON, "asked-bell", f"Z1 14.2; {OURS}", say("The other end asks this one for the consent."),
          lambda block: block.is_in("free.asked") and block.holds),
    Shows(el.BAN_LAMP, ON, "departures-banned", "Z1 14.1.4", say("Zákaz odjezdu is pushed."),
          lambda block: block.own.bans_departures),
)

AH88 = BlockKind(
    name="AH-88A",
    chart=CHART,
    elements=(el.FREE, el.RECEIVED, el.GIVEN_LAMP, el.BELL, el.GRANT, el.REQUEST, el.RESET),
    fittings={"mute": (el.MUTE,), "no_departure": (el.BAN, el.BAN_LAMP)},
    replaced={},
    buttons={("grant", PUSHED): GRANT, ("request", PUSHED): ASK, ("request", PULLED): STOP_ASKING,
             ("block_reset", PUSHED): RESET},
    guards=GUARDS,
    automatic=(DEPART, "enter", "cancel", "arrive"),
    rings=frozenset({DEPART}),
    sending=SENDING,
    clearing=CLEARING,
    entry=rules.ENTRY_BY_SIGNAL,
    arrival=rules.IN_BY_DETECTION,
    awaits_train=lambda block: block.has_granted and block.is_in("blocked"),
    lamps=LAMPS,
    shown_as={},
    detects_line=True,
)
# fmt: on
