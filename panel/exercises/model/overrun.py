"""What the model dispatcher does after an overrun, in the order of work."""

from dataclasses import dataclass

from panel.exercises import reasons
from panel.exercises.model.advice import Advices, waiting
from panel.exercises.model.desk import Desk
from panel.exercises.model.tracking import Tracked, Tracking
from panel.office.directory import CONTROL
from state_machines.elements import PULLED
from state_machines.texts import say
from state_machines.timers import MINUTE, SECOND

_TOGETHER = 2 * SECOND  # an alarm, and the strip that tells whose it is
_TIME_TO_STOP = MINUTE  # that he gives a train which does not answer, from when it last moved


@dataclass
class Overrun:
    at: int
    signal: str
    train: Tracked | None


class Overruns:
    def __init__(self, desk: Desk, tracking: Tracking | None) -> None:
        self.desk, self.tracking = desk, tracking
        self.all: list[Overrun] = []
        # By what each place watches: a signal, or the end of a track.
        self._throats = {
            tracking.geography.guarded[place].id if tracking else place: throat
            for place, throat in desk.directory.throats.items()
        }
        self._explained: dict[str, float] = {}  # the last alarm of each throat

    def follow(self) -> None:
        desk, tracking = self.desk, self.tracking
        for throat in dict.fromkeys(desk.directory.throats.values()):
            lamp = f"vnpn.{throat}.alarm"
            is_new = desk.is_lit(lamp) and self._explained.get(throat) != desk.lit_at(lamp)
            places = [place for place, each in self._throats.items() if each == throat]
            if is_new and self._explain(places, lamp):
                self._explained[throat] = desk.lit_at(lamp)
                if tracking and desk.directory.vnpn and desk.directory.vnpn.radio != "none":
                    tracking.stop_all()
        for train in tracking.here if tracking else ():
            if tracking and train.doubt and train.is_silent and self._is_unwatched(train.doubt[0].id):
                tracking.confirm_overrun(train, train.doubt[0])
            if train.overran and all(each.train is not train for each in self.all):
                self._add(train)

    def _add(self, train: Tracked) -> None:
        mistaken = next((each for each in self.all if each.train and not each.train.overran), None)
        if mistaken:
            mistaken.train, mistaken.signal = train, train.overran
        else:
            self.all.append(Overrun(self.desk.now, train.overran, train))

    def doubting(self) -> Advices:
        """Where no VNPN watches, only the driver can tell an overrun from a failed section."""
        for train in self.tracking.here if self.tracking else ():
            if train.doubt and self._is_unwatched(train.doubt[0].id):
                yield self.desk.speak(reasons.HEAR, "radio_report", party=train.name)

    def stopping(self) -> Advices:
        desk = self.desk
        if not self.all:
            return
        latest = self.all[-1]
        if tracking := self.tracking:
            for signal in filter(tracking.is_clear, tracking.geography.layout.signals.values()):
                beyond = {way.piece.section for way in tracking.geography.beyond(signal, tracking.lie)}
                coming = (each for each in tracking.here if tracking.next_signal(each) is signal)
                is_called = desk.did("radio_all") >= latest.at
                if beyond & self._taken(tracking) or (
                    is_called and any(not each.is_stopped for each in coming)
                ):
                    button = tracking.button_for(signal)
                    if desk.changed_at(button) < desk.now - 10 * SECOND:
                        yield desk.tap(reasons.SIGNAL_BACK, button, PULLED)
        if desk.did("radio_all") < latest.at:
            yield desk.speak(reasons.GENERAL_CALL, "radio_all")
        for train in sorted(self._trains(), key=lambda each: not each.overran):
            asked = max(desk.did(form, party=train.name) for form in ("radio_report", "radio_stop"))
            if asked < latest.at:
                yield desk.speak(reasons.HEAR, "radio_report", party=train.name)
            if (neighbour := self._runs_towards(train)) and neighbour not in desk.held:
                yield desk.speak(reasons.WARN, "call_overrun", latest.signal, neighbour)

    def settling(self) -> Advices:
        desk = self.desk
        if desk.is_lit("vnpn.strobe") and desk.lit_for("vnpn.strobe") > _TOGETHER:
            if self.all and not all(map(self._has_stopped, self._trains())):
                yield waiting(say("Wait until you know that every train stands."), reasons.ACKNOWLEDGE)
            else:
                yield desk.tap(reasons.ACKNOWLEDGE, "vnpn.acknowledge", PULLED)
        for overrun in self.all:
            if overrun.train and overrun.train.rivals and not all(map(self._has_stopped, self._trains())):
                continue
            if desk.did("call_overrun", overrun.signal, CONTROL) < overrun.at:
                yield desk.speak(reasons.REPORT_OVERRUN, "call_overrun", overrun.signal, CONTROL)
            if desk.did("log_overrun", overrun.signal) < overrun.at:
                yield desk.speak(reasons.REPORT_OVERRUN, "log_overrun", overrun.signal)

    def _trains(self) -> list[Tracked]:
        """A train that came later stops at its entry signal."""
        here = self.tracking.here if self.tracking else []
        return [train for train in here if train.appeared_at <= self.all[-1].at]

    def _has_stopped(self, train: Tracked) -> bool:
        return train.is_standing or (
            train.is_silent and self.desk.now - max(train.moved_at, self.all[-1].at) >= _TIME_TO_STOP
        )

    def _runs_towards(self, train: Tracked) -> str:
        assert self.tracking
        if not (train.is_silent or (train.overran and self.tracking.is_on_its_way_out(train))):
            return ""
        line = self.desk.directory.lines.get(self.tracking.pieces_ahead(train)[-1].section)
        return line.neighbour if line else ""

    def _taken(self, tracking: Tracking) -> set[str]:
        taken = set()
        for overrun in self.all:
            taken.add(tracking.geography.stops[overrun.signal].beyond.section)
            if train := overrun.train:
                ways = tracking.geography.to_next_signal(train.piece, train.direction, tracking.lie)[0]
                taken |= {*tracking.sections_under(train), *(way.piece.section for way in ways)}
        return taken

    def _is_unwatched(self, signal: str) -> bool:
        return signal not in self._throats or not self.desk.is_lit("vnpn.ready")

    def _explain(self, places: list[str], lamp: str) -> bool:
        desk, tracking, at = self.desk, self.tracking, int(self.desk.lit_at(lamp))
        if not tracking:
            self.all.append(Overrun(at, places[0], None))
            return True
        for train in sorted(tracking.here, key=lambda each: -each.moved_at):
            if train.doubt and train.doubt[0].id in places and train.doubt[1] >= at - _TOGETHER:
                tracking.confirm_overrun(train, train.doubt[0])
            if (train.overran in places and train.moved_at >= at) or _is_called_on(tracking, train, places):
                return True
        if desk.now < at + _TOGETHER:
            return False
        # The strip beyond was red already, or no train of the list has passed.
        before = [
            (train, signal)
            for train in sorted(tracking.here, key=lambda each: -each.moved_at)
            if (signal := tracking.next_signal(train)) and signal.id in places and not train.overran
            if signal.before.section == train.piece.section and tracking.is_red(signal.beyond.section)
        ]
        if before and not any(train.overran in places for train in tracking.here):
            tracking.confirm_overrun(*before[0])
            before[0][0].rivals += before[1:]
        if not any(train.overran for train in tracking.here):
            self.all.append(Overrun(at, places[0], None))
        return True


def _is_called_on(tracking: Tracking, train: Tracked, places: list[str]) -> bool:
    """With no route locked, so that its own axles raise the alarm."""
    if not (train.had_no_route and train.called_on_at in places):
        return False
    before = tracking.geography.layout.signals[train.called_on_at].before
    return before.section in tracking.sections_under(train)
