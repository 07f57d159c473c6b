"""What a button asks of the dispatcher once it is used. The times and the points are [ours]."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import inf
from typing import TYPE_CHECKING, Any

from panel.exercises import reasons
from panel.exercises.judge.failure import DEFECT, FAILURE
from panel.exercises.judge.findings import Case
from panel.exercises.judge.ledger import DutyRow, duty
from panel.exercises.judge.roads import CLOSING_ROLES, EXCLUSION_ROLES, QUIET_ROLES
from panel.exercises.judge.truth import Truth
from panel.office.acts import OFFICE, OfficeAct
from panel.office.directory import MAINTAINER, VNPN, equipment_of
from state_machines.buttons import count_id
from state_machines.elements import OFF, ON, PULLED, PUSHED, Action, Element
from state_machines.events import Set
from state_machines.rules import Table
from state_machines.texts import Text, say
from state_machines.timers import MINUTE, SECOND

if TYPE_CHECKING:
    from state_machines.interlocking.layout import Signal
    from state_machines.interlocking.routes import Route


@dataclass(eq=False)
class Button:
    truth: Truth
    element: Element
    is_allowed: bool  # by the exercise, for a reason that the judge may not know
    had_reason: bool = False  # since it was pushed

    @property
    def subject(self) -> str:
        return self.element.id

    @property
    def equipment(self) -> str:
        return equipment_of(self.element)

    @property
    def is_pushed(self) -> bool:
        """Or it has sprung back, and its command is still in force."""
        scene = self.truth.scene
        if self.element.role == "crossing.close":
            return self.equipment in scene.deeds.closed_by_hand
        lamp = f"{self.subject}_lamp"
        return scene.is_active(lamp if self._springs_back and lamp in scene.values else self.subject)

    @property
    def ending(self) -> Set:
        """The act that takes its command back."""
        if not self._springs_back:
            return Set(self.subject, self.element.rest)
        if self.element.action is Action.PUSH_PULL:
            return Set(self.subject, PULLED)
        return Set(f"{self.equipment}.cancel", PUSHED)

    @property
    def _springs_back(self) -> bool:
        return bool(self.element.action and self.element.action.is_momentary)

    @property
    def pushed_at(self) -> float:
        return self.truth.scene.deeds.pressed.get(self.subject, -inf)

    @property
    def is_counter_recorded(self) -> bool:
        scene = self.truth.scene
        return scene.deeds.recorded.get(self.subject, "0") == scene.values[count_id(self.subject)]

    @property
    def is_seal_broken(self) -> bool:
        return self.truth.scene.world.is_seal_broken(self.element)

    @property
    def has_had_fault(self) -> bool:
        return any(self.truth.has_had(matter, self.equipment) for matter in (FAILURE, DEFECT))

    @property
    def has_had_outage(self) -> bool:
        return self.truth.has_had("power", self.equipment)

    @property
    def is_cause_reported(self) -> bool:
        called = self.truth.scene.deeds.last("call_power", subject=self.equipment, party=MAINTAINER)
        return self.truth.is_reported(self.equipment) or (self.has_had_outage and called > -inf)

    def has_outlived(self, has_reason: bool) -> bool:
        self.had_reason = self.is_pushed and (self.had_reason or has_reason)
        return self.is_pushed and not has_reason and (self.had_reason or not self.is_allowed)

    def has_done(self, form: str, party: str = "") -> bool:
        return self.truth.scene.deeds.last(form, subject=self.subject, party=party) > -inf


def _is_bell_rung_by_it(it: Button) -> bool:
    lamp = it.subject.rpartition(".")[2].removeprefix("mute").removeprefix("_")
    return it.is_pushed and it.truth.scene.is_active(f"{it.equipment}.{lamp and f'{lamp}_'}bell")


def may_exclude(truth: Truth, throat: str) -> bool:
    """The VNPN has failed, or a train has yet to pass one of its signals that a failure may hold."""
    scene = truth.scene
    if truth.failures.lasting(VNPN):
        return True
    if not scene.directory.plan:
        return False
    failed, geography = (
        truth.failures.showing() | _held_by_dknp(truth) | truth.lines_off_the_block(),
        scene.geography,
    )
    for place in (place for place, each in scene.directory.throats.items() if each == throat):
        signal = geography.guarded[place]
        if scene.values.get(f"{signal.id}.aspect") == "calling_on":
            return True
        trains = (*scene.world.trains.values(), *scene.world.waiting.values())
        before = [
            train
            for train in trains
            if train.body.direction == signal.direction
            and signal.before in (*(leg.piece for leg in train.body.legs), *scene.pieces_ahead(train))
        ]
        over_it = (
            [each for each in geography.plan.routes if _needs_exclusion_at(each, signal)] if before else []
        )
        starts = {signal.id, *(each.signal.id for each in over_it)}
        if any(truth.overruns.called_on.get(train.name) in starts for train in before):
            return True
        if any(failed & geography.equipment_of(each) for each in over_it):
            return True
    return False


def _needs_exclusion_at(route: "Route", guarded: "Signal") -> bool:
    """It starts there, or passes a place where no train is ever meant to wait."""
    is_passed = guarded.type == "place" or bool(guarded.tracks)
    return route.signal is guarded or (
        is_passed and any(tie.id == guarded.id for tie in route.passed_signals)
    )


def _held_by_dknp(truth: Truth) -> set[str]:
    return {name for name, road in truth.roads.items() if road.is_quiet}


def _has_quiet_outlived(it: Button) -> bool:
    road, trains = it.truth.roads[it.equipment], it.truth.scene.world.trains.values()
    has_works = road.has_vehicle_near or any(train.options.kind == "shunter" for train in trains)
    it.is_allowed |= road.is_under_works_order
    return it.has_outlived(
        bool(it.truth.failures.lasting(road.name)) or (road.is_under_works_order and has_works)
    )


def _has_closing_outlived(it: Button) -> bool:
    """A train may be announced long before it comes, so a stuck annulation is reason enough until one has."""
    truth, road = it.truth, it.truth.roads[it.equipment]
    trains = (*truth.scene.world.trains.values(), *truth.scene.world.waiting.values())
    is_awaited = any(
        each.crossing == road.name for train in trains for each in truth.scene.roads_ahead(train)
    )
    failure = truth.failures.lasting(road.name)
    is_early = bool(failure and failure.is_stuck_annulation_alone) and road.passed_at < it.pushed_at
    # Tlo must wait until the vehicles have left all the sections.
    is_near = it.element.role != "crossing.close" or road.is_fitted("cancel")
    return it.has_outlived(
        is_awaited or is_early or road.is_approached or (is_near and road.has_vehicle_near)
    )


def _has_exclusion_outlived(it: Button) -> bool:
    road, trains = it.truth.roads[it.equipment], it.truth.scene.world.trains.values()
    is_shunting = any(train.options.kind == "shunter" and not train.driver.is_halted for train in trains)
    is_train_coming = any(train.options.kind != "shunter" for train in road.trains_coming)
    return it.has_outlived((is_shunting or road.has_vehicle_near) and not is_train_coming)


def _is_release_waiting(it: Button) -> bool:
    scene = it.truth.scene
    return (
        scene.geography.layout.is_z1
        and it.pushed_at > scene.deeds.pressed.get("routes.cancel", -inf)
        and scene.is_active("routes.release_chosen")
    )


def _has_consent_outlived(it: Button) -> bool:
    """The key has been out, and is back."""
    lamp = it.truth.scene.values[f"{it.equipment}.offered"]
    it.had_reason = lamp != OFF and (it.had_reason or lamp == ON)
    world = it.truth.scene.world
    is_wanted = any(it.equipment in world.locks_wanted(train) for train in world.trains.values())
    return it.had_reason and lamp != ON and not is_wanted


def _pulling(name: str, reason: reasons.Reason, condition: Text, arises: Any, **keys: Any) -> DutyRow[Button]:
    keys = {"within": 90 * SECOND, "is_essential": True, "follows_repair": True} | keys
    return duty(
        name, reason, condition, arises=arises, is_done=lambda it: not it.is_pushed, repeats=True,
        lapses=lambda it: not arises(it), acts=lambda it: [it.ending], **keys,
    )  # fmt: skip


# fmt: off
_MUTE = _pulling("unmute", reasons.UNMUTE, say("Pull a bell's button once its lamp has gone out."),
                 _is_bell_rung_by_it)
_EXCLUDE = _pulling(
    "withdraw", reasons.WATCH_AGAIN,
    say("Pull Výluka VNPN once the VNPN works, and no train has yet to pass a signal held by a failure."),
    lambda it: it.has_outlived(it.is_pushed and may_exclude(it.truth, it.element.part)), follows_repair=False)
_QUIET = _pulling("end-quiet", reasons.END_QUIET,
                  say("End DKNP once the failure is repaired, or the works' vehicles have left."),
                  _has_quiet_outlived)
_CLOSE = _pulling("reopen", reasons.REOPEN,
                  say("End a closing command once the train has passed, and no other is coming."),
                  _has_closing_outlived, within=3 * MINUTE, is_essential=False, points=25)
_END_EXCLUSION = _pulling(
    "end-exclusion", reasons.END_EXCLUSION,
    say("End an exclusion once the vehicles that it was for have left, or a train is coming."),
    _has_exclusion_outlived, is_excused=lambda it: it.truth.roads[it.equipment].has("fault.exclusion")
    and it.element.action is Action.PUSH_PULL)
_END_STOP = _pulling("end-stop", reasons.END_STOP, say("Pull Stop once the road is free."),
                     lambda it: it.has_outlived(it.truth.roads[it.equipment].danger_since is not None),
                     within=3 * MINUTE, is_essential=False)
_START_RELEASE = duty(
    "start-release", reasons.START_RELEASE,
    say("On the z1 desk, push Rušení once you have chosen the sections for an emergency release."),
    arises=_is_release_waiting, is_done=lambda it: not _is_release_waiting(it), repeats=True,
    acts=lambda it: [Set("routes.cancel", PUSHED)], within=3 * MINUTE, points=5)
_END_CONSENT = duty(
    "end-consent", reasons.END_CONSENT,
    say("Pull a lock's button once its key is back, and nobody needs it any more."),
    arises=_has_consent_outlived, is_done=lambda it: not it.truth.scene.is_active(f"{it.equipment}.offered"),
    lapses=lambda it: not _has_consent_outlived(it), repeats=True, follows_repair=True,
    acts=lambda it: [Set(it.subject, PULLED)], within=3 * MINUTE)
_COUNTER = duty(
    "counter", reasons.COUNTER,
    say("Record a counter's new reading. An entry in the fault book or a handover does that too. "
        "Evidence odjezdu is everyday work, and needs none."),
    arises=lambda it: not it.is_counter_recorded and it.pushed_at >= 0, repeats=True, points=5,
    is_done=lambda it: it.is_counter_recorded,
    acts=lambda it: [OfficeAct(OFFICE, "log_counter", subject=it.subject)])
_SEAL = duty(
    "seal", reasons.SEAL, say("Tell the maintainer of a broken seal, unless its failure is reported."),
    arises=lambda it: it.is_seal_broken, is_done=lambda it: it.has_done("call_seal", MAINTAINER),
    lapses=lambda it: it.is_cause_reported, is_ready=lambda it: not it.has_had_fault,
    acts=lambda it: [OfficeAct(OFFICE, "call_seal", MAINTAINER, it.subject)])
_BELL_SEAL = duty(
    "log-seal", reasons.SEAL,
    say("A bell's seal that is broken with no fault, as in long shunting, goes into the telephone log."),
    arises=lambda it: it.is_seal_broken, is_done=lambda it: it.has_done("log_seal"),
    lapses=lambda it: it.has_had_fault or it.has_had_outage,
    acts=lambda it: [OfficeAct(OFFICE, "log_seal", subject=it.subject)])

BUTTONS = Table[DutyRow[Button]](
    say("After a button has been used:"),
    _MUTE, _EXCLUDE, _QUIET, _CLOSE, _END_EXCLUSION, _END_STOP, _START_RELEASE, _END_CONSENT,
    _COUNTER, _SEAL, _BELL_SEAL)
# fmt: on


def rows_of(button: Element) -> list[DutyRow[Button]]:
    is_mute = button.role.rpartition(".")[2].startswith("mute") and button.role != "line.mute"
    fitting = {
        _MUTE: is_mute,
        _EXCLUDE: button.role == "vnpn.throat.exclude",
        _QUIET: button.role in QUIET_ROLES,
        _CLOSE: button.role in CLOSING_ROLES,
        _END_EXCLUSION: button.role in EXCLUSION_ROLES,
        _END_STOP: button.role == "crossing.stop",
        _START_RELEASE: button.role == "section.release",
        _END_CONSENT: button.role == "lock.offer",
        _COUNTER: button.counted and button.role != "section.departure",
        _SEAL: button.sealed,
        _BELL_SEAL: button.sealed and is_mute,
    }
    return [row for row, fits in fitting.items() if fits]


class Buttons:
    """Only those that have been touched, since a large station has hundreds."""

    def __init__(self, truth: Truth, allowed: frozenset[str]) -> None:
        self._truth, self._allowed = truth, allowed
        self._touched: dict[str, tuple[Sequence[DutyRow[Any]], Case]] = {}

    def touch(self, name: str) -> None:
        if name not in self._touched:
            element = self._truth.scene.world.station.catalogue[name]
            self._touched[name] = rows_of(element), Button(self._truth, element, name in self._allowed)

    def cases(self) -> Iterator[tuple[Sequence[DutyRow[Any]], Case]]:
        return iter(self._touched.values())
