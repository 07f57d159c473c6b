"""Faults that can be planted in the equipment of real stations, and in the z1 desk."""

from dataclasses import replace

from panel.trains.driver import Driver
from panel.trains.ground import Ground
from state_machines.interlocking import charts, key_lock, point, route, route_paths, route_rules, routes
from state_machines.interlocking.elimination import Elimination
from state_machines.interlocking.flanks import Protection
from state_machines.interlocking.local_box import LocalBox
from state_machines.interlocking.point import PointUnit
from state_machines.interlocking.route import RouteUnit
from state_machines.interlocking.selector import Selector
from state_machines.interlocking.signal import SignalUnit
from state_machines.interlocking.signals import Signal
from state_machines.interlocking.strip import Strip
from state_machines.interlocking.z1_desk import CommonLamps
from tests.support.planted.fault import Fault, changed, read_as, replaced, rerouted, without, wrapped
from tests.support.planted.interlocking import silenced
from tests.support.sources import ROOT

ALL, CROSSINGS, UNDETECTED, VARIANTS, Z1 = (
    (ROOT / f"tests/scenarios/{name}.toml").read_text()
    for name in (
        "equipment/station",
        "equipment/crossings",
        "equipment/undetected",
        "z1/station",
        "z1/circuits",
    )
)
SHUNT_FLANK = ALL.replace("speed = 60\n", "speed = 60\nshunt_flank = true\n")


def derived(change):
    """`change` is given each route, and returns the fields that it gets instead."""
    return wrapped(routes, "_route", lambda real, *given: replace(each := real(*given), **change(each)))


def built(unit, **attributes):
    def change(real, self, *arguments):
        real(self, *arguments)
        vars(self).update(attributes)

    return wrapped(unit, "__init__", change)


def shown(unit, ending, value):
    """That output of the unit is always so."""
    return wrapped(
        unit,
        "outputs",
        lambda real, self: {k: value if k.endswith(ending) else v for k, v in real(self).items()},
    )


def both(*plants):
    return lambda patch: [plant(patch) for plant in plants]


def _not_these(route, is_left_out):
    return {"flank_points": tuple(each for each in route.flank_points if not is_left_out(each.point))}


def _own_section_alone(real, unit, *arguments):
    real(unit, *arguments)
    unit._readings = unit._readings[:1]


def _forgetting(ending):
    return lambda real, unit, port, memory: real(
        unit, port, {k: v for k, v in memory.items() if ending not in k}
    )


def _at_once(strip, changed):
    is_pushed = f"{strip.name}.release" in changed and strip.has("release")
    return is_pushed and strip.release.fire("push")


def _unless_tagged(real, selector, button, request):
    tags = selector.port.values["routes.reminders"].split(",")
    return request if button in tags else real(selector, button, request)


def _deaf_to(button):
    return lambda real, unit, changed: real(unit, set(changed) - {button})


def _at_line_speed(real, ground, *arguments):
    real(ground, *arguments)
    ground.speeds = {}


_SWAPPED = {
    kind: dict(zip(lamps, reversed(lamps.values()), strict=True))
    for kind, lamps in route._TIMER_LAMPS.items()
}

# fmt: off
_FAULTS = [
    ("a pair moves with a vehicle on its partner", 2, ALL, "point 1: a vehicle",
     wrapped(PointUnit, "__init__", _own_section_alone)),
    ("a partner's fault leaves the other point detected", None, ALL, "point 1: a vehicle",
     silenced(PointUnit, "broken")),
    ("a derailer in the flank is not locked", 2, ALL, "L–2K: freed",
     derived(lambda route: _not_these(route, lambda each: each.is_derailer))),
    ("a route leads over a derailer on the rail", 1, ALL, "S2–4K: freed",
     derived(lambda route: {"points": tuple(each for each in route.points if not each.point.is_derailer)})),
    ("a key is released under a clear signal", 1, ALL, "L–1K with lock",
     without(key_lock.CONSENTING, "lock-unneeded")),
    ("a route is set with the key released", 1, ALL, "L–1K with lock",
     without(route_rules.SETTING_LOCKS, "key-locked")),
    ("a hand point moves with the key in", 2, ALL, "L–1K: freed",
     read_as(PointUnit, "is_unlocked_by_key", lambda real, unit: unit.is_by_hand)),
    ("a restart ends a consent", 2, ALL, "L–1K with lock",
     wrapped(key_lock.KeyLock, "start", _forgetting(".key"))),
    ("two routes cross on a diamond", 1, CROSSINGS, "A–2K with train route B–1K",
     both(without(route_rules.SETTING_DIAMONDS, "diamond-unlocked"),
          without(route_rules.CLEARING, "flank-signals"))),
    ("a vehicle may foul a diamond", 1, CROSSINGS, "shunt route S1–DB: freed",
     derived(lambda route: {"fouled": ()})),
    ("a crossing track is no flank", 1, CROSSINGS, "A–2K: one", derived(lambda route: {"flank_signals": ()})),
    ("a route sets one half of a slip", 1, CROSSINGS, "L2–6K: freed",
     derived(lambda route: {"points": route.points[:1]})),
    ("a train route ends on a goods track", None, ALL.replace("speed = 30", "goods = true"), "L–2K: freed",
     without(route_paths.DERIVING, "no-goods-track")),
    ("a route from a track with no detection is freed in 5 s", 2, CROSSINGS, "train route L2–TE: a failure "
                                                                             "of section V1",
     built(RouteUnit, starts_unseen=False)),
    ("a long train raises an NPN beside a track with no detection", 6, UNDETECTED, "random",
     built(Elimination, _is_unseen=False)),
    ("a group signal stays at danger", 1, ALL, "1K–TE: freed", built(RouteUnit, _group_aspect=[])),
    ("a group signal stays clear behind its train", 1, ALL, "1K–TE: freed",
     without(route_rules.KEEPING_GROUP_ASPECT, "clear-beyond-signal")),
    ("a route does not eliminate a detection place", 6, ALL, "1K–TE: freed",
     derived(lambda route: {"passed_signals": tuple(tie for tie in route.passed_signals if tie.id != "X1")})),
    ("shunt = false is ignored", None, ALL, "shunt route S1–LK: freed",
     read_as(Signal, "route_kinds", lambda real, signal: ("train", "shunt") if signal.id == "S1" else real)),
    ("shunt_flank locks no point", 2, SHUNT_FLANK, "shunt route S2–LK: freed",
     wrapped(routes, "_protection",
             lambda real, *given: real(*given) if given[1] == "train" else Protection())),
    ("a forbidden route is set", None, CROSSINGS, "S1–TB: freed",
     replaced(routes, "_forbidden", lambda *_: set())),
    ("a driver ignores the speed of a section", None, Z1, "random",
     wrapped(Ground, "__init__", _at_line_speed)),

    ("Rušení leaves a route that is being set", None, Z1, "Se1–V1: the common",
     rerouted(charts, "ROUTE", "setting", "drop", "setting")),
    ("the sealed button starts the release by itself", None, Z1, "L–1K: the common",
     replaced(Strip, "_starts_release", _at_once)),
    ("a restart forgets a chosen section", None, Z1, "L–1K: the common",
     wrapped(Strip, "start", _forgetting(".release"))),
    ("a cancellation lights no lamp", None, Z1, "L–1K: one", shown(CommonLamps, "timer_5s", "off")),
    ("a cancellation lights the lamp of another "
     "delay", None, Z1, "random", replaced(route, "_TIMER_LAMPS", _SWAPPED)),
    ("a point's lamps always burn", None, Z1, "point 1:",
     changed(point.SHOWING, "basic-desk", holds=lambda _: True)),
    ("Kontrola lights no strip", None, Z1, "point 1:", read_as(Strip, "is_checked", lambda *_: False)),
    ("the approach bell is silent", None, Z1, "L–1K: freed", shown(CommonLamps, "approach_bell", "off")),
    ("the approach bell cannot be muted", None, Z1, "L–1K: the common",
     wrapped(CommonLamps, "react", _deaf_to("routes.mute_approach"))),
    ("a restart forgets a trailed point", None, Z1, "point 1:",
     wrapped(PointUnit, "start", _forgetting(".damaged"))),
    ("Rozřez rings no bell", None, Z1, "point 1:", shown(CommonLamps, "trailed_bell", "off")),
    ("a departure needs no Evidence odjezdu", None, Z1, "S1–TW: freed",
     without(route_rules.CLEARING, "departure-registered")),
    ("an emergency throw goes on when the button is let go", 2, Z1, "point 1:",
     rerouted(charts, "POINT", "moving", "stall", None)),
    ("a local box is taken back with no sealed button", None, Z1, "L–1K with local",
     rerouted(charts, "LOCAL_BOX", "given.taken", "withdraw", "central")),
    ("the horn is silent", None, Z1, "L–1K with local", shown(LocalBox, "hooter", "off")),
    ("the distant repeater stays dark", None, Z1, "L–1K: freed", shown(SignalUnit, "distant", "off")),
    ("a white button on the way picks no variant", None, VARIANTS, "L–2K/2: freed",
     wrapped(Selector, "tried", lambda real, selector, *given: real(selector, *given[:3]))),
    ("a shared end button ends the route on another track", None, VARIANTS, "L–2K: freed",
     wrapped(Selector, "end_meant", lambda real, *given: real(*given) and "1K.end")),
    ("a route moves a point whose switch is off centre", None, Z1, "Se1–V1: the common",
     without(route_rules.SETTING_POINTS, "switch-central")),
    ("a tag locks its button", None, Z1, "with a tag", wrapped(Selector, "_follow", _unless_tagged)),
    ("any train moves on a shunt aspect", None, Z1, "random",
     wrapped(Driver, "reads", lambda real, driver, *given: real(replace(driver, needs_order=False), *given))),
]
# fmt: on
FAULTS = [Fault(name, invariant, station, plant, title) for name, invariant, station, title, plant in _FAULTS]
