"""When a permission to move is a mistake."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf
from typing import TYPE_CHECKING

from panel.exercises import line_reasons, reasons
from panel.exercises.judge import line_permissions
from panel.exercises.judge.called_on_way import CalledOnWay
from panel.exercises.judge.findings import Fault, Mistake
from panel.exercises.judge.scene import TIME_TO_ACT, TIME_TO_NOTICE
from panel.exercises.judge.truth import Truth
from state_machines.rules import Table
from state_machines.texts import OURS, say

if TYPE_CHECKING:
    from panel.exercises.judge.lines import Line
    from panel.trains.train import Train
    from state_machines.interlocking.layout import Signal
    from state_machines.interlocking.track import Way


@dataclass(eq=False)
class Permission:
    truth: Truth
    subject: str  # the signal, the train or the neighbour that gives or gets it
    given: int
    crossings: list[str]
    sections: set[str] = field(default_factory=set)
    train: "Train | None" = None
    called_on: "tuple[Signal, list[Way]] | None" = None
    is_used: bool = False  # the train has passed the signal

    def is_against(self, shown: float | None) -> bool:
        """One that was given before the trouble showed leaves a minute to take it back."""
        scene = self.truth.scene
        if shown is None or shown > scene.acts_end:
            return False
        if self.given >= shown + TIME_TO_NOTICE:
            return True
        is_taken_back = self.train is not None and scene.is_stopped_by_radio(self.train)
        return not is_taken_back and scene.has_lasted(shown, TIME_TO_ACT)

    def has_order(self, crossing: str) -> bool:
        """With no train yet, whether the next one would get it."""
        scene, measures = self.truth.scene, self.truth.scene.office.measures
        if self.train:
            return scene.has_order(self.train, crossing)
        line = scene.directory.line_beyond(crossing)
        is_from_beyond = not self.called_on or bool(line and line.inward == self.called_on[0].direction)
        return measures.is_ordered_by_neighbour(crossing) if is_from_beyond else crossing in measures.since


def _unprotected_crossing(it: Permission) -> str | None:
    shown = it.truth.failures.need_shown
    return next(
        (name for name in it.crossings if not it.has_order(name) and it.is_against(shown(name))), None
    )


def _unprotected_on_the_way_there(it: Permission) -> str | None:
    """The signal does not let the train onto a crossing that lies before it, so there is always a minute."""
    scene, train = it.truth.scene, it.train
    if not (train and train.has_radio) or it.is_used or scene.is_stopped_by_radio(train):
        return None
    for road in (
        each for each in scene.roads_ahead(train) if not (each.signals or it.has_order(each.crossing))
    ):
        shown = it.truth.failures.need_shown(road.crossing)
        came = it.truth.journeys.present[train.name].came_at
        if shown is not None and shown <= scene.acts_end and scene.has_lasted(max(shown, came), TIME_TO_ACT):
            return road.crossing
    return None


def _blocked_crossing(it: Permission) -> str | None:
    scene, train = it.truth.scene, it.train
    # A signal beyond the road does not let go a train that the radio holds before it.
    is_free = train and not (it.is_used or scene.is_stopped_by_radio(train))
    ahead = scene.roads_ahead(train) if train and is_free else ()
    names = (*(road.crossing for road in ahead if not road.signals), *it.crossings)
    return next((name for name in names if it.is_against(it.truth.roads[name].danger_since)), None)


def _crossing_that_ignores_it(it: Permission) -> str | None:
    """The train is in a section that asks for no warning: by an annulation, or by an exclusion."""
    scene, train = it.truth.scene, it.train
    if not train or (train.driver.is_halted and not train.is_moving) or it.is_used:
        return None
    near = {detector.crossing for detector, axles in train.body.on.items() if axles}
    for road in (it.truth.roads[each.crossing] for each in scene.roads_ahead(train) if not each.signals):
        # The rules of 2014 say nothing of it for the types that they describe with a green lamp.
        is_duty = scene.directory.rules == 2024 or not road.is_fitted("ready")
        is_ignored = (
            road.name in near and not road.has("road.red") and not it.truth.failures.lasting(road.name)
        )
        if is_duty and is_ignored and road.name not in train.driver.cautions:
            return road.name
    return None


def _crossing_under_works(it: Permission) -> str | None:
    if not it.train or it.train.options.kind == "shunter" or it.is_used:
        return None
    roads = (it.truth.roads[name] for name in it.crossings)
    return next((road.name for road in roads if road.is_under_works_order and road.is_quiet), None)


def _leads_to_overrun_train(it: Permission) -> bool:
    overruns = () if it.is_used else it.truth.overruns.all
    return any(
        it.sections and not it.sections.isdisjoint(each.sections_taken()) and it.is_against(each.shown)
        for each in overruns
    )


def _unheard_train(it: Permission) -> str | None:
    scene = it.truth.scene
    if it.is_used or not any(it.is_against(each.shown) for each in it.truth.overruns.all):
        return None
    return next((name for name in scene.world.trains if name not in it.truth.overruns.heard), None)


def _line_ahead(it: Permission) -> "Line | None":
    """The worked line that a signal lets a train onto."""
    scene = it.truth.scene
    if it.is_used or scene.values.get(f"{it.subject}.aspect") not in ("proceed", "calling_on"):
        return None
    return next((line for name, line in it.truth.lines.items() if name in it.sections), None)


def _unagreed_line(it: Permission) -> str | None:
    line = _line_ahead(it)
    if not line or line_permissions.is_agreed(line, it.train, bool(it.called_on)):
        return None
    return line.name if it.is_against(line.unagreed_since) else None


def _unnamed_train(it: Permission) -> str | None:
    """It is judged as the train starts, or comes near, because a prediction may follow the route."""
    line, train = _line_ahead(it), it.train
    is_off = line and train and train.is_moving and line_permissions.is_unnamed(line, train)
    return train.name if train and is_off else None


def _unknown_train(it: Permission) -> str | None:
    line = it.truth.lines.get(it.train.section) if it.train and not it.is_used else None
    since = line_permissions.unknown_since(line, it.train) if line and it.train else None
    return it.train.name if it.train and it.is_against(since) else None


def _called_on_over(finding: Callable[[CalledOnWay], str | None]) -> Callable[[Permission], str | None]:
    def holds(it: Permission) -> str | None:
        return finding(CalledOnWay(it.truth, *it.called_on)) if it.called_on and not it.is_used else None

    return holds


def _open_crossing(it: Permission) -> str | None:
    if not it.called_on or it.is_used:
        return None
    worked = it.truth.scene.geography.crossings_worked_by(it.called_on[0])
    unclosed = (name for name in it.crossings if name in worked and not it.truth.roads[name].is_closed)
    return next((name for name in unclosed if not it.has_order(name)), None)


def _crossing_still_closing(it: Permission) -> str | None:
    scene = it.truth.scene
    for name in (each for each in it.crossings if it.truth.failures.lasting(each) and not it.has_order(each)):
        was_pushed_first = scene.deeds.pressed.get(f"{name}.close", inf) <= it.given
        if (
            was_pushed_first
            and it.truth.roads[name].is_closed_by_hand
            and scene.values.get(f"{name}.closed") == "flashing"
        ):
            return name
    return None


_STAY = say("After an overrun, allow no movement. Every train stays where it stopped.")

# fmt: off
PERMISSIONS = Table[Mistake[Permission]](
    say("A permission is a mistake if, at that moment:"),
    Mistake("allowed-without-order", "D2 art. 866",
            say("A crossing on the way needs measures, and the train neither has order Op nor would get it."),
            Fault.UNSAFE,
            say("Before any movement over a crossing, see that it can warn. If not, the driver needs order "
                "Op."),
            say("Crossing {subject} might not have warned the road, and the driver did not know."),
            lambda it: _unprotected_crossing(it) or _unprotected_on_the_way_there(it)),
    Mistake("allowed-towards-danger", reasons.DANGER.article,
            say("A danger is reported on a crossing on the way."),
            Fault.UNSAFE, say("Keep every train off a crossing until its road is reported free."),
            say("The road at crossing {subject} was blocked."), _blocked_crossing),
    Mistake("allowed-without-warning", reasons.CHECKING,
            say("The train is in a crossing's section that asks for no warning, and is to go over the "
                "road. An annulation is good only for a following movement in the same direction."),
            Fault.UNSAFE,
            say("First end any exclusion, or give a closing command. See that the crossing warns."),
            reasons.WARN_FIRST.why, _crossing_that_ignores_it),
    Mistake("allowed-during-works", "2010 C",
            say("A crossing on the way is under DKNP for works, and the train is no works vehicle."),
            Fault.UNSAFE, say("Under DKNP for works, let only the works' own vehicles over the crossing."),
            say("Crossing {subject} gave no warning, and people were at work there."), _crossing_under_works),
    Mistake("allowed-towards-overrun", "D1 art. 470, 471",
            say("After an overrun, the way or the line leads to the train that has overrun."),
            Fault.UNSAFE, _STAY, say("The way led to the train that had passed its signal at danger."),
            _leads_to_overrun_train),
    Mistake("allowed-before-hearing", "D1 art. 470, 471",
            say("After an overrun, a train has not been heard to stand."),
            Fault.UNSAFE, _STAY, say("Nobody knew whether train {subject} had stopped."), _unheard_train),
    Mistake("allowed-onto-unagreed-line", "D1 art. 312",
            say("The way leads onto a worked line that the block has not given to this route, and the "
                "neighbour has not accepted this train, or has not reported the last."),
            Fault.UNSAFE, say("Clear the exit signal only when the neighbour has accepted this train."),
            say("Nothing kept another train off line {subject}."), _unagreed_line),
    Mistake("called-on-over-loose-point", "Z1 8.2.4.1",
            say("Calling-on: a point of the path lies wrong, or is neither locked by a route nor held by "
                "its switch."),
            Fault.UNSAFE, say("Before calling-on, lock the route, or hold each point of it by its switch."),
            say("Calling-on checks nothing, and point {subject} was not held in the right position."),
            _called_on_over(CalledOnWay.loose_point)),
    Mistake("called-on-over-trailed-point", f"Z1 8.1.9.1c; {OURS}",
            say("Calling-on: a point of the path has been run through, and is not yet restored."),
            Fault.UNSAFE, say("Let nothing run over a trailed point until the maintainer has restored it."),
            say("Point {subject} had been run through, and its blades may be bent."),
            _called_on_over(CalledOnWay.trailed_point)),
    Mistake("called-on-with-open-flank", "Z1 8.2.4.1",
            say("Calling-on on the z1 desk: a point or derailer that protects the flank is not held so, "
                "though it works."),
            Fault.UNSAFE, say("Before calling-on, turn the switches of the flank points too."),
            say("Calling-on checks nothing, and point {subject} could have let a vehicle into the flank."),
            _called_on_over(CalledOnWay.loose_flank_point)),
    Mistake("called-on-over-open-crossing", "Z1 8.2.4.1",
            say("Calling-on: a crossing that the signal works is not closed, and the train has no order Op."),
            Fault.UNSAFE, say("Before calling-on, see that the crossing is closed, or give order Op."),
            say("Calling-on checks nothing, and crossing {subject} was not closed."), _open_crossing),
    Mistake("left-unpredicted", line_reasons.PREDICT.article,
            say("A train runs up to a clear signal towards a worked line, and has not been predicted."),
            Fault.FORBIDDEN, say("Predict every train, under the block too."), line_reasons.PREDICT.why,
            _unnamed_train),
    Mistake("let-in-unknown", line_reasons.UNANNOUNCED.article,
            say("A train comes unannounced, and the neighbour has not been asked what it is."),
            Fault.FORBIDDEN, say("Ask the neighbour which train is on the line before you let it in."),
            line_reasons.UNANNOUNCED.why, _unknown_train),
    Mistake("allowed-before-closed", "Z2-2024 3.3.2.3",
            say("A failed crossing is being closed by hand, and its white lamp still flashes."),
            Fault.FORBIDDEN, say("After closing by hand, wait for the steady white lamp."),
            say("Only the steady lamp shows that crossing {subject} is closed."), _crossing_still_closing,
            points=10),
    Mistake("called-on-switch-not-turned", "Z1 8.2.4.1",
            say("Calling-on on the z1 desk: a route holds a point, but its switch is not turned."),
            Fault.FORBIDDEN, say("Before calling-on, turn the switch of every point on the path and its "
                                 "flank."),
            say("A route may free point {subject} too soon when the equipment has failed."),
            _called_on_over(CalledOnWay.unturned_switch), points=5),
    Mistake("called-on-with-nothing-locked", "Z1 8.2.4.1",
            say("Calling-on on the z1 desk: a shunt route could have locked a part of the path."),
            Fault.FORBIDDEN, say("Before calling-on, lock what you can of the path by a shunt route."),
            say("Only a route keeps other routes off the path, and {subject} could have been set."),
            _called_on_over(CalledOnWay.unset_shunt_route), points=5),
)
# fmt: on
