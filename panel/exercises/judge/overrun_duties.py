"""What an overrun asks of the dispatcher. The order of work, the times and the points are [ours]."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from panel.exercises import reasons
from panel.exercises.judge.findings import Case
from panel.exercises.judge.ledger import DutyRow, duty
from panel.exercises.judge.overruns import Overrun
from panel.exercises.judge.truth import Truth
from panel.office.acts import OFFICE, OfficeAct
from panel.office.directory import CONTROL
from state_machines.elements import PULLED
from state_machines.events import Set
from state_machines.rules import Table, always
from state_machines.texts import say
from state_machines.timers import MINUTE, SECOND

if TYPE_CHECKING:
    from panel.trains.train import Train
    from state_machines.interlocking.layout import Signal

_AT_ONCE = 30 * SECOND


@dataclass(frozen=True)
class Heard:
    overrun: Overrun
    train: "Train"

    @property
    def subject(self) -> str:
        return self.train.name

    @property
    def is_asked(self) -> bool:
        """A driver who is still braking calls back by himself."""
        scene, name = self.overrun.scene, self.train.name
        asked = scene.deeds.last("radio_report", "radio_stop", party=name)
        return asked >= self.overrun.shown or name in scene.office.drivers.heard_standing


@dataclass(frozen=True)
class Conflict:
    overrun: Overrun
    signal: "Signal"

    @property
    def subject(self) -> str:
        return self.signal.id

    @property
    def buttons(self) -> list[str]:
        return self.overrun.scene.geography.buttons_of(self.signal)

    @property
    def is_in_conflict(self) -> bool:
        scene = self.overrun.scene
        if not scene.is_clear(self.signal):
            return False
        is_shunt = scene.values[f"{self.subject}.aspect"] == "shunt"
        if (
            self.signal.is_track_end
            and not is_shunt
            and any(
                route.group_signal and Conflict(self.overrun, route.group_signal).is_in_conflict
                for route in scene.geography.routes_from(self.signal)
            )
        ):
            return False  # one pull puts both back
        ways = scene.geography.beyond(self.signal, scene.lie, is_shunt)
        return not self.overrun.sections_taken().isdisjoint(way.piece.section for way in ways)

    @property
    def is_at_danger(self) -> bool:
        return not self.overrun.scene.is_clear(self.signal)

    @property
    def is_put_back(self) -> bool:
        scene = self.overrun.scene
        pulled = (scene.deeds.pressed.get(button, -1) for button in self.buttons)
        return self.is_at_danger and max(pulled, default=-1) >= self.overrun.shown

    @property
    def fell_in_time(self) -> bool:
        """By itself, as when the train that has overrun enters its route."""
        return self.is_at_danger and self.overrun.scene.now <= self.overrun.shown + _AT_ONCE


@dataclass(frozen=True)
class Runaway:
    overrun: Overrun
    subject: str  # the neighbour whom it runs towards


def _act(form: str, it: Overrun, party: str = "") -> list[OfficeAct]:
    return [OfficeAct(OFFICE, form, party, signal) for signal in it.signals]


# fmt: off
OVERRUN = Table[DutyRow[Overrun]](
    say("After an overrun:"),
    duty("general-call", reasons.GENERAL_CALL, say("Give the general call."),
         arises=always, is_done=lambda it: it.is_called, acts=lambda it: [OfficeAct(OFFICE, "radio_all")],
         within=_AT_ONCE, is_essential=True, points=20),
    duty("acknowledge", reasons.ACKNOWLEDGE,
         say("Pull Potvrzení VNPN. It earns nothing before the general call, or while a train still moves."),
         arises=lambda it: it.has_alarm, is_done=lambda it: it.acknowledged is not None,
         is_early=lambda it: it.was_acknowledged_early, acts=lambda it: [Set("vnpn.acknowledge", PULLED)],
         is_ready=lambda it: it.may_be_acknowledged and all(
             Heard(it, train).is_asked for train in it.others if train.has_radio and it.is_here(train)),
         text=lambda it: say("Pull Potvrzení VNPN, but only after the general call, and when you know "
                             "that the trains stand."),
         is_essential=True, points=20),
    duty("report-overrun", reasons.REPORT_OVERRUN, say("Report it to traffic control."),
         arises=always, is_done=lambda it: it.has_reported("call_overrun", CONTROL),
         acts=lambda it: _act("call_overrun", it, CONTROL), is_essential=True, points=20),
    duty("record-overrun", reasons.REPORT_OVERRUN, say("Record it in the telephone log."),
         arises=always, is_done=lambda it: it.has_reported("log_overrun"),
         acts=lambda it: _act("log_overrun", it)),
)

CONFLICT = Table[DutyRow[Conflict]](
    say("For each clear signal that leads to where that train is, or is running:"),
    duty("signal-back", reasons.SIGNAL_BACK,
         say("Put it back to danger, unless it falls by itself within the time."),
         arises=lambda it: it.is_in_conflict, is_done=lambda it: it.is_put_back,
         lapses=lambda it: it.fell_in_time,
         acts=lambda it: [Set(button, PULLED) for button in it.buttons],
         text=lambda it: say("Put signal {signal} back to danger: pull its button.", signal=it.subject),
         within=_AT_ONCE, is_essential=True, points=20),
)

HEARD = Table[DutyRow[Heard]](
    say("For each train that has a radio:"),
    duty("hear", reasons.HEAR, say("Ask its driver whether it stands."),
         arises=always, is_done=lambda it: it.is_asked, lapses=lambda it: not it.overrun.is_here(it.train),
         acts=lambda it: [OfficeAct(OFFICE, form, it.subject) for form in ("radio_report", "radio_stop")],
         within=2 * MINUTE),
)

RUNAWAY = Table[DutyRow[Runaway]](
    say("If the train that has overrun cannot answer, or has run out onto the line:"),
    duty("warn", reasons.WARN, say("Warn the neighbour whom it runs towards, or have him hold his trains."),
         arises=always, is_done=lambda it: it.subject in it.overrun.scene.deeds.held,
         acts=lambda it: [*_act("call_overrun", it.overrun, it.subject),
                          OfficeAct(OFFICE, "call_hold", it.subject)],
         within=2 * MINUTE, is_essential=True, points=20),
)
# fmt: on


def cases(truth: Truth) -> Iterator[tuple[Sequence[DutyRow[Any]], Case]]:
    scene = truth.scene
    for overrun in truth.overruns.all:
        yield OVERRUN.rows, overrun
        yield from ((HEARD.rows, Heard(overrun, train)) for train in overrun.others if train.has_radio)
        if scene.directory.plan and scene.now <= overrun.shown + SECOND:
            signals = scene.geography.layout.signals.values()
            yield from ((CONFLICT.rows, Conflict(overrun, signal)) for signal in signals)
        if (train := overrun.train) and overrun.is_here(train):
            line = scene.directory.lines.get(scene.pieces_ahead(train)[-1].section)
            if line and (not train.has_radio or train.section == line.piece.section):
                yield RUNAWAY.rows, Runaway(overrun, line.neighbour)
