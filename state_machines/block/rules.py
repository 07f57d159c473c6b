"""Rows that several types of block share. Each is read from the end that acts."""

from state_machines.block import elements as el
from state_machines.block.state import Throat, View
from state_machines.elements import ON
from state_machines.rules import AllOf, Rule, Shows
from state_machines.texts import OURS, say

_NO_RESPONSE = say("the block of line {name} does not respond")

# fmt: off
WORKS = Rule[View](
    "block-works", "Z1 13.3, 14.3.2", say("The block has not failed, and the other end can be reached."),
    lambda block: block.works, reason=_NO_RESPONSE)
CONSENT_MOVES = Rule[View](
    "consent-moves", "D1 139(1)", say("The consent has not failed."),
    lambda block: not block.has_fault("consent"), reason=_NO_RESPONSE)
CLEARS_BACK = Rule[View](
    "clearing-works", "Z1 13.3, 14.3.2", say("Clearing back has not failed."),
    lambda block: not block.has_fault("clearing"), reason=_NO_RESPONSE)
FREE = Rule[View](
    "block-free", "Z1 13.2, 14.2", say("The block is free."),
    lambda block: block.is_in("free"), reason=say("line {name} is blocked"))
CLEAR = Rule[View](
    "line-clear", "Z1 14.1.1", say("The line reads clear."),
    lambda block: block.is_clear, reason=say("line {name} reads occupied"))
HOLDS = Rule[View](
    "consent-held", "Z1 13.1.1, 14.1.1", say("This end holds the consent."),
    lambda block: block.holds, reason=say("this end does not hold the consent for line {name}"))
UNGRANTED = Rule[View](
    "consent-unheld", "Z1 13.2, 14.2", say("Neither end holds the consent."),
    lambda block: not (block.holds or block.has_granted),
    reason=say("the consent for line {name} has been granted already, and must first be taken back"))
HAS_GRANTED = Rule[View](
    "consent-granted-here", "Z1 13.2, 14.2", say("This end granted the consent."),
    lambda block: block.has_granted, reason=say("this end has not granted the consent for line {name}"))
UNBANNED = Rule[View](
    "departures-unbanned", "Z1 14.1.5", say("Zákaz odjezdu is not pushed."),
    lambda block: not block.own.bans_departures, reason=say("Zákaz odjezdu of line {name} is pushed"))
NEW_ROUTE = Rule[View](
    "route-is-new", OURS, say("A departure route stands that has not blocked the line before."),
    lambda block: block.own.has_route and not block.is_own_departure)
ITS_ROUTE = Rule[View](
    "blocked-for-this-route", "Z1 13.1.1, 14.1.1", say("The line is blocked, and this route blocked it."),
    lambda block: block.is_in("blocked.sent") and block.is_own_departure and block.own.has_route)
RECEIVES = Rule[View](
    "train-is-in", "Z1 13.2, 14.2", say("The other end holds the consent, and its train has come in here."),
    lambda block: block.has_granted and block.has_arrival)

ENTERING = AllOf[View](
    say("The block notes that a train is on its way if all of these hold:"),
    WORKS,
    Rule("route-entered", OURS, say("The route that blocked the line has been entered."),
         lambda block: block.is_own_departure and block.own.stage in ("entered", "gone")))
RESTORING = AllOf[View](
    say("The maintainer frees the block only if all of these hold:"),
    WORKS, CLEAR,
    Rule("no-departure-stands", OURS, say("No departure route stands at either end."),
         lambda block: not (block.own.has_route or block.other.has_route)))

GREEN = Shows[View](
    el.RECEIVED, ON, "holder", "Z1 13.1.4, 14.1.4", say("This end holds the consent."),
    lambda block: block.holds)
RED = Shows[View](
    el.GIVEN_LAMP, ON, "granter", "Z1 13.1.4, 14.1.4", say("The other end holds the consent."),
    lambda block: block.has_granted)

# Both types of automatické hradlo.
_THROAT_SOUND = Rule[Throat](
    "throat-sound", "Z1 table 90", say("The section behind the entry signal has not failed."),
    lambda throat: not throat.has_failed)
ENTRY_BY_SIGNAL = AllOf[Throat](
    say("A train counts as entering when the section behind the entry signal becomes occupied, if:"),
    Rule("entered-on-aspect", "Z1 14.2", say("The entry signal shows proceed or calling-on."),
         lambda throat: throat.has_aspect),
    Rule("came-from-the-line", OURS, say("The line reads occupied."), lambda throat: throat.is_line_occupied),
    _THROAT_SOUND)
IN_BY_DETECTION = AllOf[Throat](
    say("It has come in once all of these hold:"),
    Rule("line-left", "Z1 14.2", say("The line reads clear."), lambda throat: not throat.is_line_occupied),
    Rule("aspect-out", "Z1 14.2", say("The entry signal is back at danger."),
         lambda throat: not throat.has_aspect),
    _THROAT_SOUND)
FREEING = AllOf[View](
    say("The block frees itself if all of these hold:"), WORKS, CLEARS_BACK, RECEIVES, CLEAR)
# fmt: on
