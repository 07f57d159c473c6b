"""Faults that can be planted in each type of block, and in the routes' use of it."""

from dataclasses import replace

from state_machines.block import ends, rules, unit
from state_machines.block.kind import CLEAR_BACK, GRANT, RESET, TAKE_BACK
from state_machines.block.state import Shared
from state_machines.block.types import BLOCKS, ah83, ah88, rpb
from state_machines.interlocking import route_rules
from state_machines.interlocking.layout import Layout
from state_machines.interlocking.route_data import Route
from state_machines.rules import always
from state_machines.timers import SECOND
from tests.support.planted.fault import Fault, changed, replaced, rerouted, station_text, without, wrapped


def halt(working, keys="", layout=""):
    """One line, and two tracks behind a point."""
    return station_text(f"""
[layout]
{layout}
section = [
  {{ id = "W", length = 900, track = "0,0 4,0", line = "West", working = "{working}"{keys} }},
  {{ id = "V1", length = 100, track = ["4,0 9,0", "6,0 8,2 9,2"] }},
  {{ id = "1K", length = 300, track = "9,0 14,0" }},
  {{ id = "2K", length = 300, track = "9,2 14,2" }},
]
point = [{{ id = "1", at = "6,0" }}]
signal = [
  {{ id = "L", type = "entry", from = "W", to = "V1" }},
  {{ id = "S1", type = "exit", from = "1K", to = "V1", shunt = false }},
  {{ id = "S2", type = "exit", from = "2K", to = "V1", shunt = false }},
]
""")


TELEPHONE, RPB, AH83 = map(halt, ("telephone", "rpb", "ah83"))
AH88 = halt("ah88", ", priority = true")
RPB_FITTED = halt("rpb", ', fittings = ["tail"], reclear = true')
AH83_FITTED = halt("ah83", ', fittings = ["consent", "mute"]', 'desk = "z1"')
AH88_FITTED = halt("ah88", ', fittings = ["mute", "no_departure"]', 'detection = "circuit"')


def together(*plants):
    return lambda patch: [plant(patch) for plant in plants]


def recharted(module, source, trigger, target):
    """A type keeps its chart, so the type is made anew."""
    name = module.__name__.rpartition(".")[2]

    def plant(patch):
        rerouted(module, "CHART", source, trigger, target)(patch)
        patch.setitem(BLOCKS, name, replace(BLOCKS[name], chart=module.CHART))

    return plant


def _with_one_number(real, state):
    return replace(real(state), departure=state.departure, their_departure=state.their_departure)


def _forgetting(real, fitting, text):
    state = real(fitting, text)
    return replace(state, phase="free.held") if state.phase.startswith("blocked") else state


def _unmuted(real, end, name):
    return name != "mute" and real(end, name)


def _still_asking(real, block, *arguments):
    real(block, *arguments)
    block._forgets_request = False


UNSEEN_ENTRY = without(route_rules.HOLDS, "departure-entered")
FORGETFUL = wrapped(unit, "recall", _forgetting)
NO_PROMPT = recharted(rpb, "blocked.sent", "arrive", None)
BOTH_WAYS, IRREGULAR = "trains both ways", "pass a signal at danger"
CLASH = "grant at once"

# fmt: off
_FAULTS = [
    ("the RPB clears again without `reclear`", 17, RPB, BOTH_WAYS,
     changed(rpb.SENDING, "block-free", holds=lambda block: block.is_in("free", "blocked.sent.unused"))),
    ("the RPB is cleared back with no train in", 17, RPB, BOTH_WAYS,
     together(without(rpb.GUARDS[CLEAR_BACK], "prompt-lit"),
              recharted(rpb, "blocked.sent", CLEAR_BACK, "free.held"))),
    ("the RPB's consent is taken back from a blocked line", 17, RPB, BOTH_WAYS,
     together(without(rpb.GUARDS[TAKE_BACK], "block-free"),
              recharted(rpb, "blocked", TAKE_BACK, "free.unheld"))),
    ("Konec vlaku is not needed", 17, RPB_FITTED, BOTH_WAYS, without(rpb.ARRIVAL, "tail-seen")),
    ("a train past the entry signal at danger arrives", 17, RPB, IRREGULAR,
     without(rpb.ENTRY, "entered-with-leave")),
    ("the RPB clears back though that has failed", 18, RPB, "W.fault.clearing",
     without(rpb.GUARDS[CLEAR_BACK], "clearing-works")),
    ("a failed section passes for an arriving train", 17, RPB, "under an entry route",
     replaced(ends.OurEnd, "_throat_element", property(lambda end: f"{end.fitting.throat}.reading"))),
    ("after a clash the RPB is freed by pulls far apart", 18, RPB, CLASH,
     replaced(ends, "TOGETHER", 10 * SECOND)),
    ("the RPB never lights its prompt", 8, RPB, BOTH_WAYS, NO_PROMPT),
    ("the AH-83 frees itself over wagons", 17, AH83, IRREGULAR, without(rules.FREEING, "line-clear")),
    ("the holder's reset alone frees the AH-83", 17, AH83, BOTH_WAYS,
     recharted(ah83, "blocked.sent", RESET, "free.held")),
    ("the AH-83 is reset with the line occupied", 18, AH83, BOTH_WAYS,
     without(ah83.GUARDS[RESET], "line-clear")),
    ("the AH-83 grants over a failed line", 17, AH83, "fault W.fault",
     without(ah83.GUARDS[GRANT], "line-clear")),
    ("the AH-83's signal stays clear over a failed line", 18, AH83, "fault W.fault",
     without(ah83.CLEARING, "line-clear")),
    ("the AH-83's white lamp ignores the line", 18, AH83, IRREGULAR,
     without(ah83.LAMPS, "occupied-at-granter")),
    ("the approach bell cannot be muted", 18, AH83_FITTED, "zvonku", wrapped(ends.BlockEnd, "has", _unmuted)),
    ("the reset needs only 3 s", 17, AH88, BOTH_WAYS, replaced(ends, "RESET_HOLD", 3 * SECOND)),
    ("the AH-88A grants unasked", 17, AH88, BOTH_WAYS,
     together(without(ah88.GUARDS[GRANT], "consent-asked-for"),
              recharted(ah88, "free.held", GRANT, "free.held"))),
    ("the green lamp burns at the end that asks too", 17, AH88, BOTH_WAYS,
     changed(ah88.LAMPS, "holder", holds=lambda block: block.holds or block.is_in("free.asked"))),
    ("Zákaz odjezdu drops no signal", 17, AH88_FITTED, "Zákaz",
     without(ah88.CLEARING, "departures-unbanned")),
    ("a request outlasts a restart", 18, AH88, BOTH_WAYS, wrapped(unit.Block, "start", _still_asking)),
    ("the AH-88A stays blocked after a cancellation", 8, AH88, BOTH_WAYS,
     recharted(ah88, "blocked.sent.unused", "cancel", None)),
    ("the AH-88A takes a train past a signal at danger", 17, AH88, IRREGULAR,
     without(rules.ENTRY_BY_SIGNAL, "entered-on-aspect")),
    ("a stuck consent moves", 17, AH88, "W.fault.consent", without(ah88.GUARDS[GRANT], "consent-moves")),
    ("a failed block keeps its lamps", 18, AH88, "W.fault.block",
     wrapped(ends.BlockEnd, "lamps", lambda real, end, view: real(end, view._replace(own=replace(
         view.own, faults=()), other=replace(view.other, faults=()))))),
    ("the bell rings for 5 s", 18, RPB, BOTH_WAYS, replaced(ends, "BELL_TIME", 5 * SECOND)),
    ("a restart frees the block", 17, AH83, BOTH_WAYS, FORGETFUL),
    ("both ends share one number for their departures", 17, AH83, "outlast",
     wrapped(Shared, "turned", _with_one_number)),
    ("a route does not wait for the block", 17, RPB, "being set",
     without(route_rules.CLEARING_ONTO_A_BLOCK, "line-given")),
    ("a route is set without the consent", 17, AH83, BOTH_WAYS,
     changed(route_rules.SETTING_LINE, "consent-held", holds=always)),
    ("the routes of one signal know of no block", 17, RPB, "S2–W",
     replaced(Route, "has_block", property(lambda route: bool(route.working) and route.signal.id != "S2"))),
    ("the block is not told that a train has left", 17, AH88, BOTH_WAYS, UNSEEN_ENTRY),
    ("an emergency route does not block the line", 17, AH88, "emergency",
     changed(route_rules.HOLDS, "departure", holds=lambda state: state.is_locked and not state.is_emergency)),
    ("a line under telephone working lights its strip", 18, TELEPHONE, "S1–W",
     replaced(Layout, "is_shown", lambda layout, section: True)),
    ("a line under telephone working holds the signal", None, TELEPHONE, "S1–W",
     replaced(Route, "must_be_clear", property(lambda route: (*route.sections, route.destination)))),
]
# The watchers' account of the block finds each of these sooner. With that silenced, the vehicles must.
_TWO_TRAINS = [
    ("with `reclear`, a second train follows the first", RPB_FITTED, BOTH_WAYS, UNSEEN_ENTRY),
    ("a restart frees the RPB under its train", RPB, BOTH_WAYS, FORGETFUL),
    ("a restart frees the AH-83 before its train is on the line", AH83, BOTH_WAYS, FORGETFUL),
    ("the AH-88A frees itself as its train leaves", AH88, BOTH_WAYS,
     recharted(ah88, "blocked.sent.unused", "enter", "free.held")),
    ("the RPB frees itself behind a real train", RPB, "random",
     recharted(rpb, "blocked.sent.unused", "enter", "free.held")),
]
# fmt: on
FAULTS = [Fault(name, invariant, station, plant, title) for name, invariant, station, title, plant in _FAULTS]
TWO_TRAINS = [Fault(name, 16, station, plant, title) for name, station, title, plant in _TWO_TRAINS]
