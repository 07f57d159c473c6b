"""What working a line asks of the dispatcher. The times and the points are [ours]."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import Any

from panel.exercises import line_reasons as reasons
from panel.exercises.judge.failure import FAILURE, Failure
from panel.exercises.judge.findings import Case
from panel.exercises.judge.ledger import DutyRow, duty, never
from panel.exercises.judge.lines import Line, Trip
from panel.exercises.judge.scene import TIME_TO_NOTICE
from panel.exercises.judge.truth import Truth
from panel.exercises.reasons import Reason
from panel.office import message as kinds
from panel.office.acts import OFFICE, OfficeAct
from panel.office.directory import CONTROL
from panel.office.line.dealings import AGREED, NAMED, OVER, RUNNING
from panel.office.line.steps import ASK_COMPLETE, LINES, NOTE, LineAct
from panel.office.message import Message
from state_machines.elements import PULLED
from state_machines.events import Event, Set
from state_machines.interlocking.signal import common_calling_on
from state_machines.rules import Table
from state_machines.texts import Text, say
from state_machines.timers import MINUTE

_PROMPTLY = 2 * MINUTE
_OVERDUE, _STALE = 3 * MINUTE, 5 * MINUTE


@dataclass(frozen=True)
class OnLine:
    """A line, or a train's trip over it, with all else that is so."""

    line: Line
    trip_or_none: Trip | None
    truth: Truth = field(compare=False)

    @property
    def trip(self) -> Trip:
        assert self.trip_or_none
        return self.trip_or_none

    @property
    def subject(self) -> str:
        return self.trip_or_none.subject if self.trip_or_none else self.line.name

    @property
    def number(self) -> int:
        return self.trip_or_none.number if self.trip_or_none else 1

    @property
    def failure(self) -> Failure | None:
        return self.truth.failures.latest.get((FAILURE, self.line.name))


def _row(name: str, reason: Reason, condition: Text, **keys: Any) -> DutyRow[OnLine]:
    """None of these is owed while the telephone is dead, or after an overrun."""
    lapses = keys.pop("lapses", never)
    usual = {
        "within": _PROMPTLY,
        "points": 5,
        "grace": _PROMPTLY,
        "is_excused": lambda it: it.truth.overruns.passed,
        "lapses": lambda it: not it.line.worked.has_telephone or lapses(it),
    }
    return duty(name, reason, condition, **usual | keys)


def _owes_report(it: OnLine) -> bool:
    trip, line = it.trip, it.line
    if trip.run.is_ours or trip.in_at == inf or trip.lacks_tail:
        return False
    frees_itself = line.working.detects_line and not line.dealings.is_by_telephone
    return not frees_itself or (
        trip.run.stage == RUNNING and line.scene.has_lasted(trip.in_at, TIME_TO_NOTICE)
    )


def _ways_to_report(it: OnLine) -> list[Event]:
    by_word = it.trip.act(kinds.ARRIVED)
    is_by_button = it.line.shows("clear_back") and not it.line.dealings.is_by_telephone
    return [Set(f"{it.line.name}.clear_back", PULLED), by_word] if is_by_button else [by_word]


def _owes_departure(it: OnLine) -> bool:
    run = it.trip.run
    if not run.is_ours or run.left is None or run.time is None:
        return False
    return it.line.dealings.needs_offer(True) or run.left != run.time or not run.was_agreed


def _is_overdue(it: OnLine) -> bool:
    trip, line = it.trip, it.line
    is_explained = line.heard(kinds.NO_TAIL, trip.run.train) >= trip.left_at
    beyond = line.running_time + MINUTE if line.is_linked else MINUTE
    is_awaited = trip.run.stage == RUNNING and trip.gone_at < inf and not is_explained
    return is_awaited and line.scene.has_lasted(trip.gone_at, beyond + _OVERDUE)


def _is_stale(it: OnLine) -> bool:
    trip = it.trip
    is_named = trip.run.is_ours and trip.run.stage == AGREED and not trip.is_dropped
    return is_named and it.line.scene.has_lasted(trip.due, _STALE)


def _about_the_train(kind: str, it: OnLine) -> LineAct:
    return LineAct(LINES, "", Message(kind, it.trip.run.train))


def _has_done(kind: str, it: OnLine) -> bool:
    """For this train, and not for an earlier one of its name."""
    return it.line.scene.deeds.about_trains.get((kind, it.trip.run.train), -inf) >= it.trip.listed_at


def _was_called_on(it: OnLine) -> bool:
    signal = it.truth.overruns.called_on.get(it.trip.run.train)
    is_exit = bool(signal) and it.line.scene.geography.stops[signal or ""].type != "entry"
    if not (is_exit and it.trip.run.is_ours and it.trip.left_at < inf):
        return False
    throat = it.line.scene.geography.stops[signal or ""].throat
    return it.line.scene.deeds.pressed.get(common_calling_on(throat), -inf) >= it.trip.listed_at


def _must_go_over(it: OnLine) -> bool:
    """Only with a train to run."""
    line, failure = it.line, it.failure
    journeys = (each.train.request for each in it.truth.journeys.present.values() if not each.has_run)
    has_train = any(line.name in (each.to, each.place) for each in journeys)
    is_known = line.stuck_since is not None or bool(failure and failure.shown is not None)
    return bool(line.working.block) and is_known and has_train and line.needs_telephone


def _has_told(it: OnLine, party: str) -> bool:
    since = it.failure.since if it.failure else -inf
    return it.line.scene.deeds.last("call_failure", subject=it.line.name, party=party) > since


def _tell(it: OnLine, party: str) -> list[OfficeAct]:
    return [OfficeAct(OFFICE, "call_failure", party, it.line.name)]


def _owes_last_report(it: OnLine) -> bool:
    last = it.line.dealings.last
    is_ours_to_give = last is it.trip.run and not last.is_ours and not last.is_reported
    return (
        it.line.has_gone_over
        and is_ours_to_give
        and not it.line.dealings.at(RUNNING)
        and not it.trip.lacks_tail
    )


def _needs_reminder(it: OnLine) -> bool:
    line = it.line
    return line.has_gone_over and line.has("received") and not line.dealings.at(AGREED, is_ours=True)


def _may_go_back(it: OnLine) -> bool:
    line, failure = it.line, it.failure
    is_mended = not failure or failure.written_off is not None
    is_quiet = line.shows("block") == "free" and not (line.dealings.runs or line.has_vehicle)
    return line.has_gone_over and line.working.has_priority and is_mended and is_quiet


def _has_dark_bulb(it: OnLine) -> bool:
    failure, faults = it.failure, it.line.scene.world.faults_of(it.line.name)
    return bool(failure and failure.shown is not None) and any(".lamp." in each.id for each in faults)


# fmt: off
TRIPS = Table[DutyRow[OnLine]](
    say("For each train over a worked line:"),
    _row("answer", reasons.ANSWER, say("Answer the neighbour's offer or prediction. A refusal is an answer."),
         arises=lambda it: not it.trip.run.is_ours and it.trip.run.stage == NAMED and not it.trip.is_dropped,
         is_done=lambda it: it.trip.run.was_agreed or (
             it.trip.is_dropped and it.line.said(kinds.REFUSE, it.trip.run.train) > -inf),
         lapses=lambda it: it.trip.is_dropped or it.trip.run.stage != NAMED,
         acts=lambda it: [it.trip.act(kinds.ACCEPT if it.trip.run.is_offer else kinds.CONFIRM)],
         text=lambda it: say("Answer {neighbour} about train {train}.", neighbour=it.line.neighbour,
                             train=it.trip.run.train)),
    _row("report-arrival", reasons.REPORT,
         say("Once it is in and known to be complete, give the odhláška: by the RPB's button, or by "
             "telephone where no block has given it."),
         arises=_owes_report, is_done=lambda it: it.trip.run.stage == OVER, acts=_ways_to_report,
         text=lambda it: it.trip.act(kinds.ARRIVED).instruction(it.line.neighbour),
         follows_repair=True, is_essential=True, points=15),
    _row("report-departure", reasons.DEPARTED,
         say("Report its actual departure: always on a two-way track under telephone working, and else if "
             "the minute differs or the prediction was not confirmed."),
         arises=_owes_departure, is_done=lambda it: it.trip.run.is_departure_told,
         acts=lambda it: [it.trip.act(kinds.DEPARTED)]),
    _row("ask-complete", reasons.COMPLETE, say("If it has no tail signal, have it checked."),
         arises=lambda it: it.trip.lacks_tail and not it.trip.run.is_ours,
         is_done=lambda it: _has_done(ASK_COMPLETE, it), acts=lambda it: [_about_the_train(ASK_COMPLETE, it)],
         points=15),
    _row("mark-button", reasons.MARK, say("On the RPB, also hang a reminder on a button of the block."),
         arises=lambda it: it.trip.lacks_tail and not it.trip.run.is_ours and it.line.shows("clear_back"),
         is_done=lambda it: it.line.is_tagged,
         text=lambda it: say("Hang a reminder on Udělení odhlášky of line {line}.", line=it.line.name)),
    _row("ask-overdue", reasons.OVERDUE, say("Ask after our train once its odhláška is 3 minutes overdue."),
         arises=_is_overdue,
         is_done=lambda it: it.line.said(kinds.ASK_ARRIVED, it.trip.run.train) >= it.trip.left_at,
         lapses=lambda it: it.trip.run.stage == OVER, acts=lambda it: [it.trip.act(kinds.ASK_ARRIVED)]),
    _row("withdraw", reasons.WITHDRAW,
         say("Withdraw our train, or name it anew, once it is 5 minutes past the time named."),
         arises=_is_stale, is_done=lambda it: it.trip.is_dropped, lapses=lambda it: it.trip.left_at < inf,
         acts=lambda it: [it.trip.act(kinds.WITHDRAW)]),
    _row("note", reasons.NOTE, say("If it leaves on calling-on, note the reason in the train register."),
         arises=_was_called_on, is_done=lambda it: _has_done(NOTE, it),
         acts=lambda it: [_about_the_train(NOTE, it)], within=None),
    _row("report-last-train", reasons.LAST_TRAIN,
         say("On going over to telephone working, give a telephone odhláška for the last train in."),
         arises=_owes_last_report, is_done=lambda it: it.trip.run.is_reported,
         lapses=lambda it: not it.line.has_gone_over, acts=lambda it: [it.trip.act(kinds.ARRIVED)],
         points=10),
)

FAILED_BLOCK = Table[DutyRow[OnLine]](
    say("When a block fails, beside reporting and entering that:"),
    _row("ask-lamps", reasons.LAMPS, say("If one lamp is dark, ask what the neighbour's show."),
         arises=_has_dark_bulb, is_done=lambda it: it.line.said(kinds.ASK_LAMPS) > -inf,
         acts=lambda it: [it.line.act(kinds.ASK_LAMPS)], within=4 * MINUTE),
    _row("go-over", reasons.GO_OVER,
         say("With `priority`, introduce telephone working, if a train is to run and no reset can help."),
         arises=lambda it: it.line.working.has_priority and _must_go_over(it),
         is_done=lambda it: it.line.has_gone_over, lapses=lambda it: not _must_go_over(it),
         acts=lambda it: [it.line.act(kinds.TO_TELEPHONE)], within=4 * MINUTE, is_essential=True, points=15),
    _row("tell-neighbour", reasons.GO_OVER, say("Without `priority`, tell the neighbour, who introduces it."),
         arises=lambda it: not (it.line.working.has_priority or it.line.has_gone_over) and _must_go_over(it),
         is_done=lambda it: _has_told(it, it.line.neighbour),
         lapses=lambda it: it.line.has_gone_over or not _must_go_over(it),
         acts=lambda it: _tell(it, it.line.neighbour), within=4 * MINUTE),
    _row("tell-control", reasons.GO_OVER, say("Once you have introduced it, tell traffic control."),
         arises=lambda it: it.line.said(kinds.TO_TELEPHONE) >= 0 and it.failure,
         is_done=lambda it: _has_told(it, CONTROL), acts=lambda it: _tell(it, CONTROL), within=5 * MINUTE),
    _row("reminder", reasons.REMINDER,
         say("Under telephone working, keep a reminder on a consent that you hold, except for an accepted "
             "train."),
         arises=_needs_reminder, is_done=lambda it: it.line.is_tagged,
         lapses=lambda it: not _needs_reminder(it),
         text=lambda it: say("Hang a reminder on the consent of line "
                             "{line}.", line=it.line.name), repeats=True),
    _row("go-back", reasons.GO_BACK,
         say("With `priority`, go back to the block once the fault is written off and the line is empty."),
         arises=_may_go_back, is_done=lambda it: not it.line.has_gone_over,
         lapses=lambda it: not _may_go_back(it),
         acts=lambda it: [it.line.act(kinds.TO_BLOCK)], follows_repair=True, within=None, points=10),
)
# fmt: on


def cases(truth: Truth) -> Iterator[tuple[Sequence[DutyRow[Any]], Case]]:
    for line in truth.lines.values():
        yield FAILED_BLOCK.rows, OnLine(line, None, truth)
        for run in filter(None, (line.dealings.last, *line.dealings.runs)):
            yield TRIPS.rows, OnLine(line, line.trips[run], truth)
