"""The rules of a route, in the order of its life: setting, locking, clearing, cancelling and releasing.

`charts.ROUTE` has its states. `selector.py` applies the tables for setting, and `route.py` the rest.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache, partial
from sys import intern

from state_machines.block import elements as block
from state_machines.block.unit import BARS as BARS_OF_A_BLOCK
from state_machines.block.unit import bar_link
from state_machines.interlocking.approach import metres_in
from state_machines.interlocking.passage import HeldSection
from state_machines.interlocking.route_state import Choice, Hold, Need, RouteState
from state_machines.interlocking.routes import ENTERS_TWICE, FORBIDDEN, PASSES_NO_EXIT, Route, Tie
from state_machines.interlocking.signal import common_calling_on
from state_machines.interlocking.track import SIDE_NAMES, opposite
from state_machines.rules import AllOf, AnyOf, FirstOf, Row, Rule, Table, always
from state_machines.texts import OURS, say

BRAKING_DISTANCE = 700  # metres, at up to 100 km/h; `distances.py` has it for every speed
IGNORED, REFUSED, FREED, KEPT = "ignored", "refused", "freed", "kept"


def _each(names: Iterable[str], link: str) -> Iterator[str]:
    return (f"{name}.{link}" for name in names)


def _ids(ties: Iterable[Tie]) -> Iterator[str]:
    return (tie.id for tie in ties)


@lru_cache(maxsize=8192)
def _tie(name: str, link: str, section: str) -> Tie:
    """Hundreds of routes share each one."""
    return Tie(intern(f"{name}.{link}"), section)


def _tied(ties: Iterable[Tie], link: str) -> Iterator[Tie]:
    return (_tie(name, link, section) for name, section in ties)


def _on_its_sections(route: Route, link: str) -> Iterator[Tie]:
    return (_tie(name, link, name) for name in route.sections)


def _side(route: Route) -> str:
    return SIDE_NAMES[route.signal.direction]


def _locks(route: Route) -> Iterator[Tie]:
    yield from _on_its_sections(route, "claimed")
    yield from _on_its_sections(route, f"claimed_{_side(route)}")
    settings = (*route.settings, *route.own_flank_points)
    yield from (_tie(point.id, f"want_{position}", name) for point, position, name in settings)
    yield from _tied(route.diamonds, "claimed")
    yield from route.diamond_lines
    yield from _tied(route.lit_points, "on_path")
    if route.line:
        yield Tie(f"{route.line}.outbound", route.sections[-1])


def _for_the_line(link: str, route: Route) -> Iterator[Tie]:
    if route.working:
        yield Tie(f"{route.line}.{link}", route.sections[-1])


def _arrival(route: Route) -> Iterator[Tie]:
    if not route.line:
        yield Tie(f"{route.destination}.{route.kind}_coming_{_side(route)}", route.destination)


def _beyond_group_signal(route: Route) -> tuple[str, ...]:
    """What must stay clear while the train runs up to it."""
    first = route.sections.index(route.shown_by.beyond.section)
    return tuple(name for name in route.must_be_clear if name not in route.sections[:first])


def _open_road(route: Route) -> list[str]:
    return [f"{route.end_signal.id}.open_road"] if route.end_signal else []


def _onward_roads_close_in_time(state: RouteState) -> bool:
    needed = (metres_in(state.port.values, link, 0) for link in _open_road(state.route))
    return all(metres <= int(state.route.length) + state.nearest for metres in needed)


def _is_unbarred(link: str, line: Choice) -> bool:
    return line.is_emergency or not line.has(link)


def _gives_calling_on(state: RouteState) -> bool:
    signal = state.route.signal
    is_exit_route = state.route.kind == "train" and signal.type == "exit"
    return is_exit_route and state.port.is_active(common_calling_on(signal.throat))


# fmt: off
# Setting

ROUTE_EXISTS = Row("route-exists", "Z1 table 42", say("The layout has a route between the two buttons."))
BARS = {
    PASSES_NO_EXIT: Rule[Route](
        "passes-an-exit-signal", OURS,
        say("It does not lead from an entry signal to a line past no exit signal, if another route from that "
            "signal ends at one."),
        lambda route: route.barred_as != PASSES_NO_EXIT, reason=say("it would pass no exit signal")),
    ENTERS_TWICE: Rule[Route](
        "enters-each-section-once", OURS, say("It enters no section twice. `check` refuses such a layout."),
        lambda route: route.barred_as != ENTERS_TWICE, reason=say("it would enter a section twice")),
    FORBIDDEN: Rule[Route](
        "not-forbidden", OURS, say("The station file does not list it under `forbid`."),
        lambda route: route.barred_as != FORBIDDEN, reason=say("the station has no such route")),
}
CHOOSING = Table(say("A start button and an end button choose a route only "
                     "if:"), ROUTE_EXISTS, *BARS.values())

RUNNING_THROUGH = Table(
    say("Two buttons with no route between them may choose several:"),
    Row("run-through", "Z1 8.2.2.4",
        say("An entry signal's button, then the end button of a line beyond the far throat, sets every route "
            "through the main track, which is the straightest. If one of them cannot be set, none is.")),
)

VARIANTS = Table(
    say("Where several ways lie between two buttons:"),
    Row("first-free-way", OURS, say("The basic desk takes the straightest that is free, so a point's switch "
                                    "picks another.")),
    Row("white-button-on-the-way", "Z1 8.1.4.1",
        say("The z1 desk tries only the straightest that leads past each white button pushed between start "
            "and end.")),
)

SETTING_SECTIONS = AllOf[Choice](
    say("Each of its sections, and the line that it leads to, must meet all of these:"),
    Rule("section-unlocked", "Z1 8", say("No other route holds it."),
         lambda section: not section.has("claimed"), reason=say("section {name} is locked")),
    Rule("section-central", "Z1 8.1.6", say("It is not offered or given to a local box."),
         lambda section: not section.has("local"), reason=say("section {name} is given to a local box")),
    Rule("section-open", OURS, say("For a train route, its Kolejová výluka is not pushed."),
         lambda section: section.route.kind != "train" or section.is_z1 or not section.has("possession"),
         reason=say("section {name} is under a track possession")),
    Rule("arrival-stopped", OURS, say("A train that has arrived there from the other end has had time to "
                                      "stop."),
         lambda section: not section.has(f"running_{SIDE_NAMES[-section.route.signal.direction]}"),
         reason=say("the train that has arrived in section {name} may still be moving")),
)

SETTING_DIAMONDS = AllOf[Choice](
    say("Each diamond that it crosses must meet this:"),
    Rule("diamond-unlocked", OURS, say("No other route holds it, whatever that route's sections."),
         lambda diamond: not diamond.has("claimed"), reason=say("another route crosses {name}")),
)

SETTING_LOCKS = AllOf[Choice](
    say("The lock of each hand point or derailer that it needs must meet this. A train route also needs "
        "those in the track that it starts from:"),
    Rule("key-locked", "Z1 8.1.7", say("The key is in, and no consent is given."),
         lambda lock: not lock.has("released"), reason=say("the key of {name} is released")),
)

SETTING_CLEAR_TRACK = AllOf[Choice](
    say("Each section and line that must be clear for its signal must also meet this:"),
    Rule("section-clear", "Z1 8", say("It reads clear, or the route is an emergency route."),
         lambda section: section.is_emergency or not section.has("reading"),
         reason=say("section {name} is occupied")),
)

SETTING_LINE = AllOf[Choice](
    say("Unless it is an emergency route, a line with a block must meet those of these that its type has:"),
    *(Rule[Choice](rule.name, rule.article, rule.condition, partial(_is_unbarred, bar_link(rule)),
                   reason=rule.reason) for rule in BARS_OF_A_BLOCK),
)

SETTING_POINTS = AllOf[Choice](
    say("Each of its points, and each point that protects its flank, must meet all of these:"),
    Rule("point-unlocked", "Z1 8", say("No other route holds it in the other position."),
         lambda point: not point.has(f"want_{opposite(point.position)}"),
         reason=say("point {name} is locked")),
    Rule("point-switch", "Z1 8.1.5.2", say("Its switch is not turned to the other position."),
         lambda point: point.switch != opposite(point.position),
         reason=say("point {name} is held by its switch")),
    Rule("switch-central", "Z1 8.1.5.2", say("On the z1 desk, its switch is in the centre, or it need not "
                                             "move."),
         lambda point: (not point.is_z1 or point.switch != point.position
                        or point.shows("position") == point.position),
         reason=say("the switch of point {name} is not in the centre")),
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
              holds=lambda state: state.passage.is_whole,
              reason=say("section {name} is no longer locked in the route"))
_SOUND = Need("signal-sound", OURS, say("The signal's lamps have not failed."),
              at_rest=lambda route: [f"{route.shown_by.id}.fault.lamp"],
              reason=say("signal {name} cannot light its aspect"))
_UNUSED = Need("leave-unused", "TS 2.2.1", say("No movement has wholly passed a detection place on this "
                                               "route."),
               at_rest=lambda route: _each((route.signal.id, *_ids(route.passed_signals)), "used"),
               reason=say("a movement has already passed signal {name} on this route"))
_DETECTED = Need("points-detected", "Z1 8",
                 say("Its points and flank points are detected in the right position."),
                 active=lambda route: (point.detected(position) for point, position, _ in route.settings),
                 reason=say("point {name} is not detected in its {position} position"))
_NO_RELEASE = Need("no-emergency-release", "Z1 8.1.9.3",
                   say("No emergency release is running in any of its sections."),
                   at_rest=lambda route: _each(route.sections, "releasing"),
                   reason=say("an emergency release is running in section {name}"))

LOCKING = Table(say("A route that is being set locks once all of these hold:"), _WHOLE, _DETECTED)

CLEARING = Table(
    say("A signal clears, and stays clear, only while all of these hold:"),
    _WHOLE,
    _DETECTED,
    _NO_RELEASE,
    Need("track-clear", "Z1 8",
         say("Its sections read clear, and so does the line that it leads to. A shunt route of several "
             "sections may end on an occupied one that has no points."),
         at_rest=lambda route: _each(route.must_be_clear, "reading"),
         reason=say("section {name} reads occupied")),
    Need("flank-signals", "Z1 8", say("The signals that protect its flank are at danger."),
         at_rest=lambda route: _each(route.flank_signals, "aspect"),
         reason=say("signal {name}, which protects the flank, is not at danger")),
    Need("flank-clear", OURS,
         say("The track between it and each signal or point that protects its flank is clear."),
         at_rest=lambda route: (section.link for section in route.flank_sections),
         reason=say("section {name}, on the flank, reads occupied")),
    Need("crossings-sound", "Z1 8", say("No crossing that it depends on has cause to show red."),
         at_rest=lambda route: _each(_ids(route.crossings), "is_unsafe"),
         reason=say("crossing {name} may fail to warn")),
    Need("coded-circuits-clear", "2021 2.5, 2.6",
         say("For a train route, the track circuits that carry its cab-signal code read clear."),
         at_rest=lambda route: _each(_ids(route.coded), "reading"),
         reason=say("track circuit {name} reads occupied")),
    Need("other-code-off", "2021 2.5, 2.6",
         say("For a train route, no other circuit along it still sends the cab-signal code to an earlier "
             "train in the same direction."),
         at_rest=lambda route: _each(route.code_off, f"code_{_side(route)}"),
         reason=say("track circuit {name} still sends the code to an earlier train")),
    _SOUND,
    _UNUSED,
    Need("departure-registered", "Z1 8.1.9.1i",
         say("On the z1 desk, towards a line with no block, Evidence odjezdu has been pulled since it "
             "locked."),
         holds=lambda state: state.is_registered or not state.needs_registering,
         reason=say("Evidence odjezdu has not been pulled")),
)

CLEARING_ONTO_A_BLOCK = Table(
    say("Towards a line with a block, it also needs:"),
    Need("line-given", "Z1 13.1.1, 14.1.1",
         say("This route has blocked the line, and the block's own rows for its signal hold."),
         active=lambda route: [f"{route.line}.{block.GIVEN}"] if route.has_block else [],
         reason=say("the block has not given line {name} to this route")),
)

CLEARING_WHEN_APPROACHED = Table(
    say("With a movement in the approach of a crossing, a signal that is not yet clear also waits until:"),
    Need("crossings-closed", "Z2-2024 3.3.1.2d, 3.4.1.2d",
         say("Each crossing that it depends on is closed, and has warned for its `closing_time`."),
         active=lambda route: _each(_ids(route.crossings), "is_closed"),
         reason=say("crossing {name} is not closed yet")),
)

CLEARING_TOWARDS_ROADS = Table(
    say("It also waits for crossings beyond the next signal, if that is clear:"),
    Need("onward-crossings-closed", OURS,
         say("Each of them is closed, or is too far off for the movement to reach before it has closed."),
         holds=_onward_roads_close_in_time, reads=_open_road,
         reason=say("a crossing beyond signal {name} would not close in time")),
)

KEEPING_SHUNT_ASPECT = Table(
    say("A shunt aspect stays lit over the movement that passes it, while all of these hold:"),
    Need("tail-before-signal", "Z1 table 42", say("The section before the signal reads occupied, or has no "
                                                  "detection."),
         holds=lambda state: state.starts_unseen or state.has(state.route.signal.before.section, "reading"),
         reads=lambda route: [f"{route.signal.before.section}.reading"]),
    Need("head-beyond-signal", "Z1 table 42", say("The first section beyond the signal reads occupied."),
         holds=lambda state: state.passage.first in state.passage.occupied),
    _WHOLE,
    _DETECTED,
    _NO_RELEASE,
    _SOUND,
)

KEEPING_GROUP_ASPECT = Table(
    say("A group exit signal stays clear while its train runs up to it, if all of these hold:"),
    Need("clear-beyond-signal", OURS, say("The sections beyond that signal, and the line, read clear."),
         at_rest=lambda route: _each(_beyond_group_signal(route), "reading")),
    Need("locked-beyond-signal", OURS, say("The route still holds the section beyond that signal."),
         holds=lambda state: state.route.shown_by.beyond.section in state.passage.held),
    *(need for need in CLEARING.rows if need.name in (
        "points-detected", "no-emergency-release", "flank-signals", "flank-clear", "crossings-sound",
        "signal-sound")),
    *CLEARING_ONTO_A_BLOCK.rows,
)

INTACT = Table(say("A route is intact while both of these hold:"), _WHOLE, _NO_RELEASE)

CLEARING_AGAIN = Table(
    say("A signal that has dropped waits to clear again when its start button is pushed, if:"),
    *INTACT.rows,
    Need("not-emergency", "TS 2.2.1", say("It is no emergency route, whose signal always stays at danger."),
         holds=lambda state: not state.is_emergency,
         reason=say("it is an emergency route, whose signal always stays at danger")),
    _UNUSED,
)

# What a route holds

HOLDS = Table(
    say("A route holds each of these until the section that it belongs to is freed:"),
    Hold("locks", "Z1 8", say("Its sections, points and flank points, from the moment that it is chosen."),
         _locks, always),
    Hold("strips-flash", "Z1 8", say("The flashing of its strips, while it is being set or cancelled."),
         lambda route: _on_its_sections(route, "unsettled"),
         lambda state: not state.is_locked or state.machine.is_in("cancelling")),
    Hold("traversed", OURS, say("Unless it is an emergency route, the mark that lets it pass another's "
                                "flank."),
         lambda route: _on_its_sections(route, "traversed"), lambda state: not state.is_emergency),
    Hold("arrival", OURS, say("The news of a coming movement for its destination, once it has been entered."),
         _arrival, lambda state: state.is_in_use),
    Hold("departure", "Z1 13.2, 14.2", say("The news for a worked line that it is locked."),
         partial(_for_the_line, block.LOCKED), lambda state: state.is_locked),
    Hold("departure-entered", "D1 326(8)", say("The news for a worked line that it has been entered."),
         partial(_for_the_line, block.ENTERED), lambda state: state.is_in_use),
    Hold("crossing-demand", f"Z1 8; {OURS}",
         say("The warning of its crossings, once it is locked, and a movement has entered it, is in the "
             "section before its signal, or is within the `approach` of one of them."),
         lambda route: _tied(route.crossings, "route_demand"),
         lambda state: state.is_locked and (
             state.is_in_use or state.is_near_a_road or bool(state.passage.visited))),
    Hold("code", "2021 2.5",
         say("The cab-signal code, while its signal is clear, and under a train that it let in."),
         lambda route: _tied(route.coded, f"code_{_side(route)}"),
         lambda state: state.is_clear or (state.is_in_use and state.is_coding)),
    Hold("own-signal-may-be-passed", f"TS 2.2.1; {OURS}",
         say("Leave to pass its signal with no NPN, whatever the aspect: from locking until one whole "
             "movement is past. Cancelling, or an emergency release before it is entered, ends that."),
         lambda route: [Tie(f"{route.signal.id}.authorised", route.sections[0])],
         lambda state: state.is_locked and not state.is_withdrawn),
    Hold("reversing-route", "TS 2.2.1",
         say("For a reversing move over the previous signal, the mark that a route is set, until its "
             "movement has left the section before its own signal."),
         lambda route: [Tie(f"{route.signal.id}.has_route", route.sections[0])],
         lambda state: state.is_locked and not state.is_withdrawn and not state.passage.tail_is_in),
    Hold("shunt-signals-may-be-passed", "TS 2.2.1",
         say("Leave to pass the shunt signals, group exit signal and detection places along it, from locking "
             "until one whole movement is past each. Cancelling ends it in the same way."),
         lambda route: _tied(route.passed_signals, "authorised"),
         lambda state: state.is_locked and not state.is_withdrawn),
)

ANNOUNCING = AnyOf[RouteState](
    say("A train route announces a train to the signal at its end, at any distance, if either of these "
        "holds:"),
    Rule("train-inside", "Z1 8.1.2.4c", say("A train is inside it."), lambda state: state.is_in_use),
    Rule("entry-was-clear", "Z1 8.1.2.4c",
         say("Its signal is an entry signal or has a train announced, and has been clear while that train "
             "approached. Pulling the signal back does not undo this."),
         lambda state: state.was_shown and (
             state.route.signal.type == "entry" or state.has(state.route.signal.id, "announced"))),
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
    Rule("group-signal-ahead", OURS, say("Its train is still running up to a clear group exit signal."),
         lambda state: state.machine.is_in("in_use.group_aspect"), REFUSED,
         say("Route {name} not cancelled: {first} has been occupied. That leaves the emergency release.")),
    Rule("route-passed", OURS, say("The route is in use further on."),
         lambda state: state.is_in_use, IGNORED),
    Rule("section-occupied", "Z1 8.2.3.2",
         say("It is a locked ordinary route, and any of its sections has become occupied. A shunt's last "
             "section that was occupied beforehand does not count."),
         lambda state: state.is_locked and not state.is_emergency and bool(state.passage.obstruction),
         REFUSED,
         say("Route {name} not cancelled: {first} has been occupied. That leaves the emergency release.")),
    Rule("approach-occupied", f"Z1 8.1.2.4; {OURS}",
         say("A movement is announced, or is nearer than the braking distance at line speed and 10 s more of "
             "running; or the signal has cleared, and the track before or beyond it has no detection."),
         lambda state: state.is_approached, "cancel_approached"),
    Rule("first-section-failed", OURS,
         say("Its first section reads occupied, which could hide a train that has passed "
             "the signal."),
         lambda state: state.has(state.route.sections[0], "reading"), "cancel_approached"),
    Rule("nothing-near", "Z1 8.1.9.2", say("Otherwise."), always, "cancel_free"),
)

# Releasing

RELEASING = FirstOf[HeldSection](
    say("Behind a movement, the first of these that holds decides on the first section that is still held:"),
    {FREED: say("freed"), KEPT: say("kept")},
    Rule("undetected-left", OURS,
         say("It has no detection, and the movement has entered the next section that has; or none follows. "
             "With hand points, the movement must also have left that section, unless it is the "
             "destination."),
         lambda held: held.is_undetected_and_left, FREED),
    Rule("arrived-past-signal", "Z1 table 42",
         say("It is the route's only section, and the whole movement has passed the signal into it."),
         lambda held: held.is_arrived_in and held.is_first and held.passage.tail_is_in, FREED),
    Rule("arrived", "Z1 table 42",
         say("It is the destination, and the movement has left the section before it."),
         lambda held: held.is_arrived_in and not held.is_first and held.is_left_behind(-1), FREED),
    Rule("passage-unproved", OURS,
         say("It is the first section, the second was occupied beforehand, and the section before the "
             "signal has not cleared. A brief fault would look just like a movement."),
         lambda held: held.is_first and held.passage.needs_tail and not held.passage.tail_is_in, KEPT),
    Rule("passed", "Z1 table 42",
         say("It has been occupied and is clear again, under a track circuit alone for 3 s, and the movement "
             "has gone on into the next section."),
         lambda held: held.is_left_behind() and held.is_passed, FREED),
    Rule("not-passed", "Z1 table 42", say("Otherwise."), always, KEPT),
)

REVERSED_OUT = AllOf[HeldSection](
    say("The rest of a route is freed at once, because its movement has reversed out, if all of these hold:"),
    Rule("stopped-short", OURS,
         say("The movement has freed the start of the route, and has entered the next section."),
         lambda held: not held.is_first and held.name in held.passage.visited),
    Rule("rest-vacated", OURS, say("Each held section that was entered is clear again."),
         lambda held: held.passage.has_left_all_held),
    Rule("on-a-new-route", OURS,
         say("The section behind is occupied, and either another route holds it, or the rest has no point, "
             "as on a divided track."),
         lambda held: held.is_taken(-1) or held.is_back_on_plain_track),
)
# fmt: on
