"""The acts that are mistakes only because nothing called for them."""

from panel.exercises import reasons
from panel.exercises.judge.button_duties import may_exclude
from panel.exercises.judge.deed import ENDS_THE_WARNING, Deed
from panel.exercises.judge.failure import FAILURE
from panel.exercises.judge.findings import Fault, Mistake
from panel.exercises.judge.roads import QUIET_ROLES
from panel.exercises.judge.scene import TIME_TO_NOTICE
from panel.exercises.judge.truth import Truth
from panel.office.directory import equipment_of
from state_machines.elements import Element
from state_machines.rules import Table
from state_machines.texts import OURS, say

_GETS_PAST_A_FAILURE = ("signal.calling_on", "throat.calling_on", "routes.emergency", "section.release")
_CALLS_FOR_AN_OVERRUN = 2


def _needless_button(it: Deed) -> str | None:
    button = it.button
    return (
        button.id if button and (button.sealed or button.counted) and not _serves(it.truth, button) else None
    )


def _serves(truth: Truth, button: Element) -> bool:
    scene, equipment = truth.scene, equipment_of(button)
    if button.role in (*ENDS_THE_WARNING, "crossing.track.release"):
        road = truth.roads[equipment]
        causes = [f"{track}.fault.{name}" for track in road.tracks for name in "abc"]
        is_held_up = any(map(scene.is_active, causes)) or road.has_fitted("fault.raising")
        is_stored = button.role.endswith("release") and road.has_fitted(
            f"{button.part}.departure_warning_lamp"
        )
        return is_held_up or is_stored or (button.role in QUIET_ROLES and road.is_under_works_order)
    if button.role == "crossing.stop":
        return truth.roads[equipment].danger_since is not None
    if button.role in (*_GETS_PAST_A_FAILURE, "point.emergency", "section.departure", "local_box.take_back"):
        return _serves_the_interlocking(truth, button)
    if button.role == "vnpn.throat.exclude":
        return may_exclude(truth, button.part)
    if button.role in ("section.reset", "line.block_reset"):
        is_stuck = button.role == "line.block_reset" and truth.lines[equipment].blocked_since is not None
        return is_stuck or bool(truth.failures.lasting(equipment))
    shown_by = {
        "vnpn.acknowledge": "vnpn.alarm",
        "crossing.mute_major": f"{equipment}.major",
        "crossing.mute_power": f"{equipment}.power",
    }
    return button.role in shown_by and scene.is_active(shown_by[button.role])


def _serves_the_interlocking(truth: Truth, button: Element) -> bool:
    scene, equipment = truth.scene, equipment_of(button)
    layout, routes = scene.geography.layout, scene.geography.plan.routes
    if button.role == "point.emergency":
        pair = layout.pointwork.moving_with(layout.track.points[equipment])
        return any(truth.failures.lasting(each.section) for each in pair)
    if button.role == "section.departure":
        return any(route.line == equipment and scene.values[route.id] != "idle" for route in routes)
    if button.role == "local_box.take_back":
        # The shunter has been called, and has not handed back.
        return scene.is_active(f"{equipment}.taken") and scene.has_lasted(
            scene.deeds.pressed.get(f"{equipment}.horn"), TIME_TO_NOTICE
        )
    if button.role == "section.release" and scene.is_active(f"{equipment}.claimed"):
        left = (each for each in routes if equipment in each.sections and scene.values[each.id] == "in_use")
        if any(not any(map(scene.is_active, each.sections)) for each in left):
            return True
    failed = {
        name for matter, name in truth.failures.latest if matter == FAILURE
    } | truth.lines_off_the_block()
    own = (route for route in routes if button.role != "signal.calling_on" or route.signal.id == equipment)
    return bool(failed) and any(failed & scene.geography.equipment_of(route) for route in own)


def _has_neighbour_order(it: Deed) -> bool:
    """Told of a failure, he gives order Op, unless a driver's signal stands there."""
    directory = it.truth.scene.directory
    if it.spoken.form != "call_failure" or it.subject not in directory.crossings:
        return False
    return it.spoken.party == directory.neighbour_beyond(it.subject) and not it.road.options.driver_signal


def _needless_measures(it: Deed) -> bool:
    has_had_trouble = it.truth.has_had(FAILURE, it.subject) or it.truth.has_had("measures", it.subject)
    if has_had_trouble or not (
        it.spoken.form in ("measures_issue", "radio_caution") or _has_neighbour_order(it)
    ):
        return False
    # Before calling-on, the order may stand in for closing the crossing.
    failed, scene = it.truth.failures.showing(), it.truth.scene
    routes = scene.geography.plan.routes if scene.directory.plan else ()
    working = (route for route in routes if any(tie.id == it.subject for tie in route.crossings))
    return not any(
        (failed - scene.directory.crossings.keys()) & scene.geography.equipment_of(each) for each in working
    )


def _orders_beside_a_sound_signal(it: Deed) -> bool:
    """Before calling-on, the order may stand in for closing the crossing."""
    failure = it.truth.failures.lasting(it.subject)
    if not (failure and failure.is_left_to_the_drivers_signal):
        return False
    plan = it.truth.scene.directory.plan
    is_worked = plan and any(tie.id == it.subject for route in plan.routes for tie in route.crossings)
    return it.spoken.form in ("measures_issue", "radio_caution") and not is_worked


def _needless_stop(it: Deed) -> str | None:
    """One train or one line may be held for any failure."""
    truth, form = it.truth, it.spoken.form
    has_works = any(road.is_under_works_order for road in truth.roads.values())
    has_cause = (
        any(map(truth.has_had, ("overrun", FAILURE, "danger"))) or truth.overruns.has_had_alarm or has_works
    )
    return form if form in ("radio_stop", "call_hold") and not has_cause else None


def _needless_general_call(it: Deed) -> str | None:
    """Each counts, or a call every minute would do for watching the desk. One may be repeated."""
    truth, scene = it.truth, it.truth.scene
    if it.spoken.form != "radio_all" or (truth.overruns.has_had_alarm and not truth.overruns.all):
        return None
    calls = scene.deeds.general_calls
    if truth.overruns.all:
        is_moving = any(train.is_moving for train in scene.world.trains.values())
        has_cause = (
            is_moving or sum(at >= truth.overruns.all[-1].shown for at in calls) < _CALLS_FOR_AN_OVERRUN
        )
    else:
        endangered = (
            road.is_approached for name, road in truth.roads.items() if truth.failures.needs_measures(name)
        )
        has_cause = bool(truth.overruns.passed or scene.office.roadside.dangers) or any(endangered)
    return None if has_cause or scene.deeds.is_repeating_the_call(scene.now) else str(len(calls) + 1)


# fmt: off
NEEDLESS = Table[Mistake[Deed]](
    say("These are mistakes unless the exercise asks for them or allows them:"),
    Mistake("needless", OURS, say("Using a sealed or counted button when nothing calls for it."),
            Fault.NEEDLESS,
            say("Nothing called for this. Use a sealed or counted button only for its own "
                                "purpose."),
            say("Such a button gets round a safeguard."), _needless_button),
    Mistake("needless-measures", "2010 B", say("Giving order Op for a crossing that can warn, or having the "
                                               "neighbour give it."),
            Fault.NEEDLESS, say("Order Op delays every train. Give it only when the crossing may fail to "
                                "warn."),
            say("Crossing {subject} was able to warn."), _needless_measures),
    Mistake("needless-order", reasons.KNOWN.article,
            say("Giving order Op for a failed crossing whose driver's signal is sound, and which no signal "
                "works."),
            Fault.NEEDLESS, say("Tell the drivers that the failure is known, and leave it to their signal."),
            reasons.KNOWN.why, _orders_beside_a_sound_signal),
    Mistake("needless-stop", OURS, say("Stopping or holding trains when nothing has gone wrong."),
            Fault.NEEDLESS, say("Stop traffic only when something endangers it."), reasons.RUN.why,
            _needless_stop),
    Mistake("needless-call", OURS,
            say("A general call with no danger, or a third for one overrun once the trains stand. Each one "
                "counts."),
            Fault.NEEDLESS, say("Stop traffic only when something endangers it."), reasons.RUN.why,
            _needless_general_call),
)
# fmt: on
