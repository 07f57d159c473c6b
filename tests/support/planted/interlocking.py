"""Faults that can be planted in the interlocking. Those marked "as in 1.1" were once in the product."""

import re

from state_machines.interlocking import (
    approach,
    arrival,
    charts,
    flank_track,
    local_box,
    point,
    route,
    route_rules,
)
from state_machines.interlocking.arrival import Arrival
from state_machines.interlocking.elimination import Elimination
from state_machines.interlocking.layout import Layout
from state_machines.interlocking.local_box import LocalBox
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.recovery import StoredRoute
from state_machines.interlocking.route import RouteUnit
from state_machines.interlocking.track import SIDE_NAMES
from state_machines.timers import SECOND
from tests.support.planted.fault import Fault, changed, replaced, rerouted, without, wrapped
from tests.support.sources import ROOT

DIVIDED, FAST, PLAIN, SHORT, SIDING, SPLIT = (
    (ROOT / f"tests/scenarios/safety/{name}.toml").read_text()
    for name in ("divided", "fast", "plain", "short", "siding", "split")
)
LHOTA = (ROOT / "panel/station/bundled/lhota.toml").read_text()
NO_ROAD = re.sub(r"\[\[crossing]][^\[]*|crossing = .*", "", FAST)
CIRCUITS = LHOTA.replace("speed = 80", 'detection = "circuit"')


def silenced(unit, link):
    """That output of the unit stays off."""
    return wrapped(
        unit,
        "outputs",
        lambda real, self: {key: value for key, value in real(self).items() if link not in key},
    )


def _forget_the_train(real, unit, *arguments):
    real(unit, *arguments)
    unit.was_shown = False


def _unless_locked_the_other_way(real, layout, signal, horizon):
    side = SIDE_NAMES[-signal.direction]
    for each in real(layout, signal, horizon):
        leaving = each.reading.replace("reading", f"claimed_{side}")
        yield each._replace(unless=(*each.unless, leaving)) if each.metres else each


def _closing_at_any_time(real, box):
    pushed = (name for name in box.crossings if box.port.is_active(f"{box.name}.{name}.close"))
    return real(box) | {f"{name}.local_close": "on" for name in pushed}


def _steady_at_once(real, box):
    shown = real(box)
    return shown | {name: "on" for name in shown if name.endswith(".warning") and shown[name] != "off"}


def _without_flank_points(route):
    flanks = {f"{each.point.id}.want_{each.position}" for each in route.flank_points}
    return (tie for tie in route_rules._locks(route) if tie.id not in flanks)


# fmt: off
_FAULTS = [
    ("a signal clears over an occupied section", 1, PLAIN, "L–1K: a failure of section V1",
     without(route_rules.CLEARING, "track-clear")),
    ("a signal stays clear over a point with no detection", 1, PLAIN, "L–1K: one",
     without(route_rules.CLEARING, "points-detected")),
    ("calling-on in the flank drops no signal", 1, PLAIN, "L–1K: one",
     without(route_rules.CLEARING, "flank-signals")),
    ("a vehicle in the flank drops no signal, as in 1.1", 1, SIDING, "L–1K: a vehicle",
     without(route_rules.CLEARING, "flank-clear")),
    ("a vehicle on the leg of a trap point is overlooked", 1, LHOTA, "L–2K: a vehicle",
     without(flank_track.REACHING, "neighbour-occupied")),
    ("an emergency release drops no signal", 1, PLAIN, "L–1K: two",
     without(route_rules.CLEARING, "no-emergency-release")),
    ("a local box is offered over a route", 1, LHOTA, "L–2K with local",
     without(local_box.OFFERING, "area-unlocked")),
    ("pulling the entry first frees the exit, as in 1.1", 2, NO_ROAD, "L–1K with train route L1–TE",
     wrapped(RouteUnit, "_cancel", _forget_the_train)),
    ("a restart forgets that the entry was clear", 2, NO_ROAD, "L–1K and train route L1–TE",
     wrapped(RouteUnit, "start", _forget_the_train)),
    ("every cancellation takes 5 s", 2, PLAIN, "L–1K: one",
     without(route_rules.CANCELLING, "approach-occupied")),
    ("a point moves under a vehicle", 2, LHOTA, "S2–V2: one", without(point.MOVING, "section-clear")),
    ("a flank point is not locked", 2, SIDING, "L1–TE: one",
     changed(route_rules.HOLDS, "locks", ties=_without_flank_points)),
    ("a lost shunt frees a point, as in 1.1", 2, CIRCUITS, "S2–V2: one",
     replaced(Layout, "lasting_reading", lambda layout, section: f"{section}.reading")),
    ("the emergency release takes 5 s", 2, PLAIN, "L–1K: two",
     replaced(charts, "EMERGENCY_RELEASE", 5 * SECOND)),
    ("a restart forgets the locks", 2, PLAIN, "L–1K: two",
     replaced(route, "recall", lambda *_: StoredRoute())),
    ("a shunt is set against an arriving train, as in 1.1", 3, SPLIT, "L–2K with shunt route Se2–2K",
     silenced(Arrival, "running")),
    ("an arriving train gets 10 s to stop", 3, SPLIT, "L–2K with shunt route Se2–2K",
     replaced(arrival, "time_to_stop", lambda length: 10 * SECOND)),
    ("a signal does not wait for a crossing with no booms, as in 1.1", 4, PLAIN, "random, part 7.3",
     replaced(Plan, "as_fitted", lambda plan, crossing: crossing)),
    ("a route demands no warning", 4, SPLIT, "L1–TE: one",
     lambda patch: [without(route_rules.HOLDS, "crossing-demand")(patch),
                    without(route_rules.CLEARING_WHEN_APPROACHED, "crossings-closed")(patch)]),
    ("a signal does not wait for the booms", 4, SPLIT, "random, part 4.1",
     without(route_rules.CLEARING_WHEN_APPROACHED, "crossings-closed")),
    ("a short section shortens the approach, as in 1.1", 4, SHORT, "L–1K with train route L1–TE",
     wrapped(approach.Approach, "_distances", lambda real, unit: (each for each in real(unit) if not each))),
    ("a train that has reversed is taken to be going away", 4, DIVIDED, "random, part 7.3",
     wrapped(approach, "_sections_behind", _unless_locked_the_other_way)),
    ("a local box works no crossing, as in "
     "1.1", 4, SIDING, "random, part 6.3", replaced(Plan, "roads_in", lambda *_: [])),
    ("a route eliminates a second movement, as in 1.1", 5, PLAIN, "L–1K: one",
     rerouted(charts, "LEAVE", "passing", "pass", "passing")),
    ("a cancelled route still eliminates", 5, PLAIN, "L–1K: one",
     changed(route_rules.HOLDS, "own-signal-may-be-passed", holds=lambda state: state.is_locked)),
    ("a route eliminates only while its signal is clear", 6, PLAIN, "L–1K: one",
     changed(route_rules.HOLDS, "own-signal-may-be-passed", holds=lambda state: state.is_clear)),
    ("a train raises an NPN at a shunt signal on its route", 6, PLAIN, "L–1K: one",
     without(route_rules.HOLDS, "shunt-signals-may-be-passed")),
    ("a reversal out of an occupied destination raises an NPN, as in 1.1", 6, SHORT, "random, part 5.1",
     silenced(Arrival, "arrived")),
    ("a reversing move is never eliminated", 6, SHORT, "random", silenced(Elimination, "reversal_route")),
    ("a route is not freed behind its train", 8, PLAIN, "L–1K: freed",
     without(route_rules.RELEASING, "passed")),
    ("a cancellation never ends", 8, PLAIN, "L–1K: one",
     rerouted(charts, "ROUTE", "cancelling.approached", "timeout", "cancelling.approached")),
    ("the emergency release frees nothing", 8, PLAIN, "L–1K: a failure of section V1",
     rerouted(charts, "RELEASE", "releasing.timing", "timeout", "rest")),
    ("Uzavření on a local box does nothing", 9, SIDING, "with local", silenced(LocalBox, "local_close")),
    ("Uzavření acts on a local box that has not taken over", 9, SIDING, "with local",
     wrapped(LocalBox, "outputs", _closing_at_any_time)),
    ("Výstraha on a local box is steady at once", 14, SIDING, "with local",
     wrapped(LocalBox, "outputs", _steady_at_once)),
    ("a covering signal stays clear", 15, SPLIT, "L1–TE: one",
     without(route_rules.CLEARING, "crossings-sound")),
    ("a local box's signals stay clear over a failed crossing", 15, SIDING, "with local",
     without(local_box.CLEARING, "crossings-sound")),
]
# fmt: on
FAULTS = [Fault(name, invariant, station, plant, title) for name, invariant, station, title, plant in _FAULTS]
