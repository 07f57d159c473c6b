"""The relay semi-automatic block, RPB (Z1 chapter 13).

It does not detect the line. A cleared exit signal blocks it, and only the receiving dispatcher frees it.
"""

from state_machines.block import elements as el
from state_machines.block import rules
from state_machines.block.kind import CLASH, CLEAR_BACK, DEPART, GRANT, RESTORE, TAKE_BACK, BlockKind
from state_machines.block.state import Throat, View
from state_machines.chart import Chart
from state_machines.elements import ON, PULLED, PUSHED
from state_machines.rules import AllOf, Indications, Rule, Shows
from state_machines.texts import OURS, say

_RESTORED = say("the maintainer frees it")

# fmt: off
CHART = Chart(
    say("Relay semi-automatic block"),
    ["free.unheld", "free.held", "blocked.sent.unused", "blocked.sent.running", "blocked.arrived", "clash"],
    [
        ("free.unheld", GRANT, "free.held", "Z1 13.2", say("an end grants the consent")),
        ("free.unheld", CLASH, "clash", "Z1 13.2.10", say("both ends grant at once")),
        ("free.held", TAKE_BACK, "free.unheld", "Z1 13.2", say("the end that granted takes it back")),
        ("free.held", DEPART, "blocked.sent", "Z1 13.2; D1 326(8)",
         say("the holder's exit signal clears, or a train enters its locked route")),
        ("blocked.sent.unused", DEPART, "blocked.sent", "Z1 13.2.4.2",
         say("with `reclear`, an exit signal clears again")),
        ("blocked.sent.unused", "enter", "blocked.sent.running", OURS, say("the train enters its route")),
        ("blocked.sent", "arrive", "blocked.arrived", "Z1 13.2", say("the train has come in")),
        ("blocked.arrived", CLEAR_BACK, "free.held", "Z1 13.2", say("the receiver clears back")),
        ("clash", "pull_together", "free.unheld", "Z1 13.2.10",
         say("a train has run each way, and both ends clear back together")),
        ("blocked.sent", RESTORE, "free.unheld", OURS, _RESTORED),
        ("clash", RESTORE, "free.unheld", OURS, _RESTORED),
    ],
)

_UNUSED = Rule[View](
    "block-free", "Z1 13.1.1, 13.2.4.2",
    say("The block is free; or, with `reclear`, it was blocked for a route that no train entered."),
    lambda block: block.is_in("free") or (block.may_reclear and block.is_in("blocked.sent.unused")),
    reason=rules.FREE.reason)
SENDING = AllOf[View](
    say("A departure route is set only if all of these hold:"), rules.WORKS, rules.HOLDS, _UNUSED)
CLEARING = AllOf[View](
    say("Its signal clears, and stays clear, only while all of these hold:"), rules.WORKS, rules.ITS_ROUTE)

GUARDS = {
    GRANT: AllOf[View](
        say("The consent is granted only if all of these hold:"),
        rules.WORKS, rules.FREE, rules.UNGRANTED, rules.CONSENT_MOVES),
    TAKE_BACK: AllOf[View](
        say("The consent is taken back only if all of these hold:"),
        rules.WORKS, rules.FREE, rules.HAS_GRANTED, rules.CONSENT_MOVES),
    DEPART: AllOf[View](
        say("The line is blocked as soon as all of these hold:"),
        *SENDING.rows, rules.NEW_ROUTE,
        Rule("signal-or-train", "Z1 13.2; D1 326(8)",
             say("Its signal is about to show proceed, or a train has entered it."),
             lambda block: block.own.stage in ("ready", "entered"))),
    "enter": rules.ENTERING,
    "arrive": AllOf[View](say("The prompt to clear back lights if all of these hold:"),
                          rules.WORKS, rules.RECEIVES),
    CLEAR_BACK: AllOf[View](
        say("Udělení odhlášky frees the block only if all of these hold:"),
        rules.WORKS,
        Rule("prompt-lit", "Z1 13.2", say("The train has come in at this end."),
             lambda block: block.is_in("blocked.arrived") and block.has_granted,
             reason=say("no train has come in from line {name} that this end alone could clear back")),
        rules.CLEARS_BACK),
    "pull_together": AllOf[View](
        say("After both ends have granted at once, the block is freed if all of these hold:"),
        rules.WORKS, rules.CLEARS_BACK,
        Rule("both-prompts-lit", "Z1 13.2.10", say("A train has come in at each end."),
             lambda block: block.has_arrival and block.turned().has_arrival),
        Rule("pulled-together", f"Z1 13.2.10; {OURS}", say("Both ends pull Udělení odhlášky within 2 s."),
             lambda block: block.own.is_pulling and block.other.is_pulling)),
    RESTORE: rules.RESTORING,
}

ENTRY = AllOf[Throat](
    say("A train counts as entering when the section behind the entry signal becomes occupied, if:"),
    Rule("entered-with-leave", f"Z1 13.2; {OURS}",
         say("A route is locked from the entry signal, or that shows calling-on."),
         lambda throat: throat.has_route or throat.is_calling_on))
ARRIVAL = AllOf[Throat](
    say("It has come in once all of these hold:"),
    Rule("throat-left", "Z1 13.2", say("That section is clear again."),
         lambda throat: not throat.is_occupied),
    Rule("tail-seen", "Z1 13.1.5", say("Konec vlaku has been pushed since it entered, if that is fitted."),
         lambda throat: not throat.lacks_tail))

LAMPS = Indications[View](
    say("The lamps at each end, while the block works:"),
    Shows(el.FREE, ON, "free", "Z1 13.1.4", say("The block is free."), lambda block: block.is_in("free")),
    rules.GREEN,
    rules.RED,
    Shows(el.GIVEN_LAMP, ON, "both-granted", "Z1 13.2.10", say("Both ends have granted at once."),
          lambda block: block.is_in("clash")),
    Shows(el.PROMPT, ON, "arrived", "Z1 13.1.4",
          say("The train has come in at this end, even if it has left wagons on the line."),
          lambda block: block.has_granted and block.is_in("blocked.arrived")),
    Shows(el.PROMPT, ON, "arrived-after-clash", "Z1 13.2.10",
          say("Both ends have granted at once, and a train has since come in here."),
          lambda block: block.is_in("clash") and block.has_arrival),
)

RPB = BlockKind(
    name="RPB",
    chart=CHART,
    elements=(el.FREE, el.RECEIVED, el.GIVEN_LAMP, el.BELL, el.CONSENT, el.CLEAR_BACK, el.PROMPT),
    fittings={"tail": (el.TAIL,)},
    replaced={},
    buttons={("consent", PUSHED): GRANT, ("consent", PULLED): TAKE_BACK, ("clear_back", PULLED): CLEAR_BACK},
    guards=GUARDS,
    automatic=(DEPART, "enter", "arrive", "pull_together"),
    rings=frozenset({GRANT, DEPART}),
    sending=SENDING,
    clearing=CLEARING,
    entry=ENTRY,
    arrival=ARRIVAL,
    awaits_train=lambda block: block.is_in("clash") or (block.has_granted and block.is_in("blocked")),
    lamps=LAMPS,
    shown_as={"blocked.arrived": el.ARRIVED},
    detects_line=False,
    may_reclear=True,
)
# fmt: on
