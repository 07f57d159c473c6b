"""The rules of a route, in the order of its life: setting, locking, clearing, cancelling and releasing.

`charts.ROUTE` has its states. `selector.py` applies the tables for setting, and `route.py` the rest.
"""

from collections.abc import Iterable, Iterator

from state_machines.interlocking.passage import HeldSection
from state_machines.interlocking.route_state import Choice, Hold, Need, RouteState
from state_machines.interlocking.routes import Route, Tie
from state_machines.interlocking.signal import common_calling_on
from state_machines.interlocking.track import SIDE_NAMES, opposite
from state_machines.rules import AllOf, AnyOf, FirstOf, Row, Rule, Table, always
from state_machines.texts import OURS, say

BRAKING_DISTANCE = 700  # metres: a train this near to the next signal is already approaching it
IGNORED, REFUSED, FREED, KEPT = "ignored", "refused", "freed", "kept"


def _each(names: Iterable[str], link: str) -> Iterator[str]:
    return (f"{name}.{link}" for name in names)


def _ids(ties: Iterable[Tie]) -> Iterator[str]:
    return (tie.id for tie in ties)


def _tied(ties: Iterable[Tie], link: str) -> Iterator[Tie]:
    return (Tie(f"{name}.{link}", section) for name, section in ties)


def _on_its_sections(route: Route, link: str) -> Iterator[Tie]:
    return (Tie(f"{name}.{link}", name) for name in route.sections)


def _side(route: Route) -> str:
    return SIDE_NAMES[route.signal.direction]


def _locks(route: Route) -> Iterator[Tie]:
    yield from _on_its_sections(route, "claimed")
    yield from _on_its_sections(route, f"claimed_{_side(route)}")
    yield from (Tie(f"{point.id}.want_{position}", name) for point, position, name in route.settings)
    if route.line:
        yield Tie(f"{route.line}.departure", route.sections[-1])


def _gives_calling_on(state: RouteState) -> bool:
    signal = state.route.signal
    is_exit_route = state.route.kind == "train" and signal.type == "exit"
    return is_exit_route and state.port.is_active(common_calling_on(signal.throat))


# fmt: off
# Setting

ROUTE_EXISTS = Row("route-exists", "Z1 table 42", say("The layout has a route between the two buttons."))
CHOOSING = Table(say("A start button and an end button choose a route only if:"), ROUTE_EXISTS)

SETTING_SECTIONS = AllOf[Choice](
    say("Each of its sections, and the line that it leads to, must meet all of these:"),
    Rule("section-unlocked", "Z1 8", say("No other route holds it."),
         lambda section: not section.has("claimed"), reason=say("section {name} is locked")),
    Rule("section-central", "Z1 8.1.6", say("It is not offered or given to a local box."),
         lambda section: not section.has("local"), reason=say("section {name} is given to a local box")),
    Rule("section-open", OURS, say("For a train route, its Kolejová výluka is not pushed."),
         lambda section: section.route.kind != "train" or not section.has("possession"),
         reason=say("section {name} is under a track possession")),
)

SETTING_CLEAR_TRACK = AllOf[Choice](
    say("Each section and line that must be clear for its signal must also meet this:"),
    Rule("section-clear", "Z1 8", say("It reads clear, or the route is an emergency route."),
         lambda section: section.is_emergency or not section.has("reading"),
         reason=say("section {name} is occupied")),
)

SETTING_POINTS = AllOf[Choice](
    say("Each of its points, and each point that protects its flank, must meet all of these:"),
    Rule("point-unlocked", "Z1 8", say("No other route holds it in the other position."),
         lambda point: not point.has(f"want_{opposite(point.position)}"),
         reason=say("point {name} is locked")),
    Rule("point-switch", "Z1 8.1.5.2", say("Its switch is not turned to the other position."),
         lambda point: point.shows("switch") != opposite(point.position),
         reason=say("point {name} is held by its switch")),
    Rule("point-central", "Z1 8.1.6", say("It is not offered or given to a local box."),
         lambda point: not point.section_has("local"), reason=say("point {name} is given to a local box")),
    Rule("point-clear", "Z1 8",
         say("It already lies right, or its section reads clear, or the route is an emergency route."),
         lambda point: (point.shows("position") == point.position or not point.section_has("reading")
                        or point.is_emergency),
         reason=say("point {name} is occupied")),
)

# Locking and clearing

_WHOLE = Need("route-whole", "Z1 8", say("The route holds all of its sections."),
              holds=lambda state: state.passage.is_whole)
_DETECTED = Need("points-detected", "Z1 8",
                 say("Its points and flank points are detected in the right position."),
                 active=lambda route: (f"{point.id}.{position}" for point, position, _ in route.settings))
_NO_RELEASE = Need("no-emergency-release", "Z1 8.1.9.3",
                   say("No emergency release is running in any of its sections."),
                   at_rest=lambda route: _each(route.sections, "releasing"))

LOCKING = Table(say("A route that is being set locks once all of these hold:"), _WHOLE, _DETECTED)

CLEARING = Table(
    say("A signal clears, and stays clear, only while all of these hold:"),
    _WHOLE,
    _DETECTED,
    _NO_RELEASE,
    Need("track-clear", "Z1 8",
         say("Its sections read clear, and so does the line that it leads to. A shunt route of several "
             "sections may end on an occupied one that has no points."),
         at_rest=lambda route: _each(route.must_be_clear, "reading")),
    Need("flank-signals", "Z1 8", say("The signals that protect its flank are at danger."),
         at_rest=lambda route: _each(route.flank_signals, "aspect")),
    Need("crossings-sound", "Z1 8", say("No crossing that it depends on has cause to show red."),
         at_rest=lambda route: _each(_ids(route.crossings), "is_unsafe")),
    Need("coded-circuits-clear", "2021 2.5, 2.6",
         say("For a train route, the track circuits that carry its cab-signal code read clear."),
         at_rest=lambda route: _each(_ids(route.coded), "reading")),
    Need("other-code-off", "2021 2.5, 2.6",
         say("For a train route, no other circuit along it still sends the cab-signal code to an earlier "
             "train in the same direction."),
         at_rest=lambda route: _each(route.code_off, f"code_{_side(route)}")),
    Need("signal-sound", OURS, say("The signal's lamps have not failed."),
         at_rest=lambda route: [f"{route.signal.id}.fault.lamp"]),
)

CLEARING_WHEN_APPROACHED = Table(
    say("With its approach occupied, a signal that is not yet clear also waits until:"),
    Need("crossings-closed", "Z1 8", say("Each crossing that it depends on is closed."),
         active=lambda route: _each(_ids(route.crossings), "is_closed")),
)

INTACT = Table(say("A route is intact while both of these hold:"), _WHOLE, _NO_RELEASE)

CLEARING_AGAIN = Table(
    say("A signal that has dropped waits to clear again when its start button is pushed, if:"),
    *INTACT.rows,
    Need("not-emergency", "TS 2.2.1", say("It is no emergency route, whose signal always stays at danger."),
         holds=lambda state: not state.is_emergency),
)

# What a route holds

HOLDS = Table(
    say("A route holds each of these until the section that it belongs to is freed:"),
    Hold("locks", "Z1 8", say("Its sections, points and flank points, from the moment that it is chosen."),
         _locks, always),
    Hold("strips-flash", "Z1 8", say("The flashing of its strips, while it is being set or cancelled."),
         lambda route: _on_its_sections(route, "unsettled"),
         lambda state: not state.is_locked or state.machine.is_in("cancelling")),
    Hold("crossing-demand", "Z1 8",
         say("The warning of its crossings, once it is locked and is approached or has been entered."),
         lambda route: _tied(route.crossings, "route_demand"),
         lambda state: state.is_locked and (
             state.is_in_use or state.is_approached or bool(state.passage.visited))),
    Hold("code", "2021 2.5",
         say("The cab-signal code, while its signal is clear, and under a train that it let in."),
         lambda route: _tied(route.coded, f"code_{_side(route)}"),
         lambda state: state.is_clear or (state.is_in_use and state.is_coding)),
    Hold("own-signal-may-be-passed", f"TS 2.2.1; {OURS}",
         say("Leave to pass its signal with no NPN, whatever the aspect: from locking until one whole "
             "movement is past. Cancelling, or an emergency release before it is entered, ends that."),
         lambda route: (Tie(f"{route.signal.id}.{link}", route.sections[0])
                        for link in ("has_route", "authorised")),
         lambda state: state.is_locked and not state.is_withdrawn and not state.passage.tail_is_in),
    Hold("shunt-signals-may-be-passed", "TS 2.2.1",
         say("Leave to pass the shunt signals along a train route, from locking until the section beyond "
             "each is freed. Cancelling ends it in the same way."),
         lambda route: _tied(route.passed_signals, "authorised"),
         lambda state: state.is_locked and not state.is_withdrawn),
)

ANNOUNCING = AnyOf[RouteState](
    say("The approach of the signal at a route's end counts as occupied if either of these holds:"),
    Rule("movement-inside", OURS, say("A movement is inside the route."), lambda state: state.is_in_use),
    Rule("short-route-approached", OURS,
         say("Its own signal is clear and approached, and the route is shorter than {metres} m.",
             metres=BRAKING_DISTANCE),
         lambda state: state.is_clear and state.is_approached and state.route.length < BRAKING_DISTANCE),
)

# Cancelling

CANCELLING = FirstOf[RouteState](
    say("When the start button is pulled, the first of these that holds decides:"),
    {IGNORED: say("nothing"), REFUSED: say("refused"), "abandon": say("freed after the long delay"),
     "cancel_approached": say("freed after the long delay"),
     "cancel_free": say("freed after the short delay")},
    Rule("pull-gives-calling-on", "Z1 table 43",
         say("It is an exit signal's train button, and the throat's calling-on button is held."),
         _gives_calling_on, IGNORED),
    Rule("emergency-route-in-use", OURS,
         say("It is an emergency route in use, which cannot free itself over a failed section."),
         lambda state: state.is_in_use and state.is_emergency, "abandon"),
    Rule("route-entered", "Z1 8.2.3.2",
         say("The route is in use, and still holds its first section."),
         lambda state: state.is_in_use and state.route.sections[0] in state.passage.held, REFUSED,
         say("Route {name} not cancelled: {first} has been occupied. That leaves the emergency release.")),
    Rule("route-passed", OURS, say("The route is in use further on."),
         lambda state: state.is_in_use, IGNORED),
    Rule("approach-occupied", "Z1 8.1.2.4", say("Its approach is occupied."),
         lambda state: state.is_approached, "cancel_approached"),
    Rule("first-section-failed", OURS,
         say("Its first section reads occupied, which could hide a train that has passed the signal."),
         lambda state: state.has(state.route.sections[0], "reading"), "cancel_approached"),
    Rule("nothing-near", "Z1 8.1.9.2", say("Otherwise."), always, "cancel_free"),
)

# Releasing

RELEASING = FirstOf[HeldSection](
    say("Behind a movement, the first of these that holds decides on the first section that is still held:"),
    {FREED: say("freed"), KEPT: say("kept")},
    Rule("arrived-past-signal", "Z1 table 42",
         say("It is the route's only section, and the whole movement has passed the signal into it."),
         lambda held: held.is_arrived_in and held.passage.is_whole and held.passage.tail_is_in, FREED),
    Rule("arrived", "Z1 table 42",
         say("It is the destination, and the movement has left the section before it."),
         lambda held: held.is_arrived_in and not held.passage.is_whole and held.is_left_behind(-1), FREED),
    Rule("passage-unproved", OURS,
         say("It is the first section, the second was occupied beforehand, and the section before the "
             "signal has not cleared. A brief fault would look just like a movement."),
         lambda held: held.is_first and held.passage.needs_tail and not held.passage.tail_is_in, KEPT),
    Rule("passed", "Z1 table 42",
         say("It has been occupied and is clear again, and the next section is occupied."),
         lambda held: held.is_left_behind() and held.passage.next_is_occupied(held.name), FREED),
    Rule("not-passed", "Z1 table 42", say("Otherwise."), always, KEPT),
)

REVERSED_OUT = AllOf[HeldSection](
    say("The rest of a route is freed at once, because its movement has reversed out, if all of these hold:"),
    Rule("stopped-short", OURS,
         say("The movement has freed the start of the route, and has entered the next section."),
         lambda held: not held.is_first and held.name in held.passage.visited),
    Rule("rest-vacated", OURS, say("Each held section that was entered is clear again."),
         lambda held: held.passage.has_left_all_held),
    Rule("on-a-new-route", OURS, say("The section behind is occupied, and another route holds it."),
         lambda held: held.is_taken(-1)),
)
# fmt: on
