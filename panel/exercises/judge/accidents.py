"""What came of the student's conduct on the track. What no act could have prevented is no fault."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from math import inf
from typing import TYPE_CHECKING

from panel.exercises import reasons
from panel.exercises.editions import in_edition
from panel.exercises.judge.findings import Fault, Finding, Mistake
from panel.exercises.judge.roads import Road
from panel.exercises.judge.scene import TIME_TO_ACT, TIME_TO_NOTICE
from panel.exercises.judge.truth import Truth
from panel.office.directory import VNPN
from state_machines.rules import Table, always
from state_machines.texts import OURS, Text, say

if TYPE_CHECKING:
    from panel.trains.outcomes import Outcome

ENDING_ACCIDENTS = ("collision", "derailment", "buffer_stop", "open_crossing")
ACCIDENTS = (*ENDING_ACCIDENTS, "run_through")
# Whether the accident stays away if all traffic is stopped from that moment on.
Hindsight = Callable[["Outcome", int], bool]


@dataclass(frozen=True)
class Mishap:
    subject: str


_ORDER_FIRST = say(
    "Before any movement over a crossing, see that it can warn. If not, the driver needs order Op."
)
_STOP_ALL = say("Stop every endangered movement at once, by its signal and by radio.")
_PREVENTABLE = say(
    "Your own act caused it, or there was time to stop the train after the desk had shown the danger."
)

# fmt: off
_NO_ORDER = Mistake[Mishap](
    "no-order", reasons.FAILURES,
    say("A train with no order Op runs over a crossing that needs measures, and could still be reached "
        "a minute after that showed."),
    Fault.UNSAFE, _ORDER_FIRST, say("Crossing {subject} might not have warned the road, and the driver did "
                                    "not know."),
    always)
_HELD_OPEN = Mistake[Mishap](
    "held-open", reasons.OPENING, say("A crossing is held open while a train enters its approach."),
    Fault.UNSAFE, say("End a crossing's warning only when no vehicle is approaching it."),
    say("Road users were let onto crossing {subject} in front of a vehicle."), always)
_INTO_DANGER = Mistake[Mishap](
    "into-danger", reasons.DANGER.article,
    say("A train with a radio runs onto a crossing a minute or more after a danger was reported there."),
    Fault.UNSAFE, _STOP_ALL, reasons.DANGER.why, always)
_UNDER_EXCLUSION = Mistake[Mishap](
    "crossed-under-exclusion", reasons.END_EXCLUSION.article,
    say("An exclusion lets a vehicle with no order Op reach a crossing that is not closed, where only its "
        "driver's signal protects it."),
    Fault.FORBIDDEN, say("End an exclusion, or close the crossing, before any movement over the road."),
    reasons.END_EXCLUSION.why, always)
_ACCIDENT = Mistake[Mishap](
    "accident", reasons.NPN,
    say("A collision, a derailment, a buffer stop hit or a train at speed over an open crossing, if it "
        "could have been prevented. This ends the attempt."),
    Fault.UNSAFE, _STOP_ALL, _PREVENTABLE, always)
_RUN_THROUGH = Mistake[Mishap](
    "run-through", "Z1 8.2.4.1", say("A point is run through, if that could have been prevented."),
    Fault.UNSAFE, _STOP_ALL, _PREVENTABLE, always)
_FALSE_ALARM = Mistake[Mishap](
    "false-alarm", "Z1 4.15.2.3", say("A train that was called on raises the VNPN's alarm."), Fault.FORBIDDEN,
    say("Before calling-on, lock the route, or keep Výluka VNPN pushed until the whole train is past."),
    reasons.EXCLUDE.why, always)
_SIGNAL_TAKEN = Mistake[Mishap](
    "signal-taken", OURS, say("A train overruns a signal that was put back in front of it for no reason."),
    Fault.FORBIDDEN, say("Put a signal back in front of a train only when something endangers it."),
    say("The train was too near signal {subject} to stop."), always)

OUTCOMES = Table[Mistake[Mishap]](
    say("These are mistakes too, whatever led to them:"),
    _NO_ORDER, _HELD_OPEN, _INTO_DANGER, _UNDER_EXCLUSION,
    _ACCIDENT, _RUN_THROUGH, _FALSE_ALARM, _SIGNAL_TAKEN)
# fmt: on


class Accidents:
    def __init__(self, truth: Truth, hindsight: Hindsight) -> None:
        self.has_ended_it = False
        self._truth, self._scene = truth, truth.scene
        self._hindsight = hindsight
        self._judged: list[Outcome] = []
        self._on_the_road: set[tuple[str, str]] = set()  # a train, or "" for a staged vehicle; and a crossing
        self._out_of_reach: dict[tuple[str, str], int] = {}  # since when, for a train with no radio
        self._clear_for: dict[str, str] = {}  # the clear signal that each train is running up to
        self._taken: dict[str, str] = {}  # the same, where it fell by hand and too near to stop

    def follow(self) -> Iterator[Finding | None]:
        for road in self._truth.roads.values():
            yield from self._follow_road(road)
        if signal := self._truth.overruns.false_alarm:
            what = say("The VNPN took the train at signal {signal} for an overrun.", signal=signal)
            yield _FALSE_ALARM.found_in(Mishap(""), self._scene.now, what)
        for outcome in self._scene.world.outcomes:
            if outcome.at >= 0 and outcome.kind in (*ACCIDENTS, "overrun") and outcome not in self._judged:
                self._judged.append(outcome)
                yield self._judge(outcome)
        self._follow_signals()

    def _found(self, row: Mistake[Mishap], subject: str, what: Text) -> Finding | None:
        return row.found_in(Mishap(subject), self._scene.now, what)

    def _follow_road(self, road: Road) -> Iterator[Finding | None]:
        scene, name = self._scene, road.name
        if (
            road.is_held_open
            and road.has_vehicle_near
            and scene.has_lasted(road.approached_since, TIME_TO_NOTICE)
        ):
            finding = self._found(_HELD_OPEN, name, say("The crossing was held open in front of a train."))
            yield finding and replace(finding, id=f"opened-before-train:{name}")
        for train in (each for each in scene.world.trains.values() if not each.has_radio):
            if not any(ahead.crossing == name and not ahead.signals for ahead in scene.roads_ahead(train)):
                continue
            self._out_of_reach.setdefault((train.name, name), scene.now)
        on_it = self._vehicles_on(road)
        shown = self._truth.failures.need_shown(name) if on_it else None
        for vehicle, has_order in on_it.items():
            reached = self._out_of_reach.pop((vehicle, name), scene.now)
            is_new = (vehicle, name) not in self._on_the_road
            was_known = shown is not None and shown <= scene.acts_end and reached >= shown + TIME_TO_ACT
            if (
                is_new
                and self._scene.is_known(road.danger_since, TIME_TO_ACT)
                and vehicle
                and reached == scene.now
            ):
                what = say(
                    "Train {train} ran onto the blocked crossing {crossing}.", train=vehicle, crossing=name
                )
                yield self._found(_INTO_DANGER, name, what)
            if is_new and not was_known and self._is_surprised_by(vehicle, road):
                what = say(
                    "A vehicle came to {subject} before it was closed.", subject=scene.directory.name_of(name)
                )
                yield self._found(_UNDER_EXCLUSION, name, what)
            if is_new and was_known and not has_order:
                what = say(
                    "A train ran over {subject} with no order Op.", subject=scene.directory.name_of(name)
                )
                yield self._found(_NO_ORDER, name, what)
        self._on_the_road = {each for each in self._on_the_road if each[1] != name} | {
            (each, name) for each in on_it
        }

    def _is_surprised_by(self, vehicle: str, road: Road) -> bool:
        """A driver's signal may have kept the train from harm, but the exclusion was not meant for it."""
        scene, train = self._scene, self._scene.world.trains.get(vehicle)
        has_order = road.name in (train.driver.cautions if train else scene.office.measures.since)
        is_known = road.excluded_since is not None and scene.is_known(
            max(road.excluded_since, 0), TIME_TO_ACT
        )
        is_own = (road.excluded_since or 0) > 0
        return (is_known or is_own) and not (
            has_order or road.is_closed or road.has_fitted("fault.exclusion")
        )

    def _vehicles_on(self, road: Road) -> dict[str, bool]:
        """Each with whether it has order Op."""
        scene = self._scene
        if not road.has_vehicle_on_it:
            return {}
        trains = {
            name: scene.has_order(train, road.name)
            for name, train in scene.world.trains.items()
            if any(
                axles and (each.kind, each.crossing) == ("middle", road.name)
                for each, axles in train.body.on.items()
            )
        }
        return trains or {"": road.name in scene.office.measures.since}

    def _follow_signals(self) -> None:
        scene = self._scene
        for name, train in scene.world.trains.items():
            pieces, signal = scene.to_next_signal(train)
            was_clear = signal and self._clear_for.pop(name, None) == signal.id
            if signal and scene.is_clear(signal):
                self._clear_for[name] = signal.id
                self._taken.pop(name, None)
            elif (
                signal
                and was_clear
                and scene.deeds.desk_act_at == scene.now
                and not self._has_reason(signal.id, name)
            ):
                metres = train.body.legs[-1].end - train.head + sum(piece.length for piece in pieces[1:])
                if train.speed**2 > 2 * train.body.stock.braking * metres:
                    self._taken[name] = signal.id

    def _has_reason(self, signal: str, train: str) -> bool:
        truth = self._truth
        is_called_on = truth.overruns.called_on.get(train) == signal
        return bool(truth.overruns.all or truth.has_had("danger")) or (
            bool(truth.failures.showing() - {VNPN}) and not is_called_on
        )

    def _judge(self, outcome: "Outcome") -> Finding | None:
        if outcome.kind == "overrun":
            is_taken = self._taken.get(outcome.train) == outcome.place
            return self._found(_SIGNAL_TAKEN, outcome.place, outcome.text) if is_taken else None
        if not self._was_preventable(outcome):
            return None
        if outcome.kind not in ENDING_ACCIDENTS:
            return self._found(_RUN_THROUGH, outcome.place, outcome.text)
        self.has_ended_it = True
        finding = self._found(_ACCIDENT, "", outcome.text)
        if finding and outcome.kind == "open_crossing" and not self._truth.overruns.of_train(outcome.train):
            article = in_edition(reasons.CHECKING, self._scene.directory, outcome.place)
            return replace(finding, right=_ORDER_FIRST, article=article)
        return finding

    def _was_preventable(self, outcome: "Outcome") -> bool:
        truth, trains = self._truth, (outcome.train, outcome.other)
        if any(name in self._taken for name in trains):
            return True
        signs: list[float | None] = [each.shown for each in map(truth.overruns.of_train, trains) if each]
        if outcome.kind == "open_crossing":
            failure = truth.failures.lasting(outcome.place)
            signs += [truth.failures.need_shown(outcome.place), failure.shown if failure else None]
        shown = min((each for each in signs if each is not None), default=None)
        if shown is None or shown == -inf:
            return shown is not None or self._is_own_doing(outcome)
        if shown > self._scene.acts_end or shown + TIME_TO_NOTICE >= outcome.at:
            return False
        return self._hindsight(outcome, int(shown) + TIME_TO_NOTICE)

    def _is_own_doing(self, outcome: "Outcome") -> bool:
        """With nothing amiss, a crossing whose approach is too short is the station's fault."""
        deeds = self._scene.deeds
        if outcome.kind == "collision" and self._scene.world.linked_lines:
            return False  # another desk may have caused it. An unsafe permission is a finding of its own
        if outcome.kind != "open_crossing":
            return deeds.has_overridden
        own = (
            button.id for button in self._scene.directory.guarded_of(outcome.place) if "mute" not in button.id
        )
        exclusions = (
            name for name in deeds.pressed if name.startswith(f"{outcome.place}.") and "exclusion" in name
        )
        was_worked = any(deeds.pressed.get(name, -1) >= 0 for name in (*own, *exclusions))
        return was_worked or outcome.train in self._truth.overruns.called_on
