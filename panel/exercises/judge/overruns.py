"""Each overrun that the desk showed: by the VNPN's alarm, or by a red strip beyond a signal at danger."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from panel.exercises.judge.scene import Scene
from state_machines.timers import MINUTE, SECOND

if TYPE_CHECKING:
    from panel.trains.train import Train

_BRAKING = 2 * MINUTE


@dataclass(eq=False)
class Overrun:
    scene: Scene
    signals: list[str]  # a report of any of them is true
    train: "Train | None"  # none where an axle was only staged
    shown: int
    number: int
    others: "list[Train]" = field(default_factory=list)  # all that were on the track, itself among them
    has_alarm: bool = False
    acknowledged: int | None = None
    was_acknowledged_early: bool = False

    @property
    def subject(self) -> str:
        return self.signals[0]

    @property
    def is_called(self) -> bool:
        return self.scene.deeds.last("radio_all") >= self.shown

    @property
    def may_be_acknowledged(self) -> bool:
        """A train that cannot be stopped by radio need not stand, once a neighbour is warned of it."""
        moving = (train for train in self.others if train.is_moving and self.is_here(train))
        return self.is_called and all(self.scene.deeds.held and not train.has_radio for train in moving)

    def is_here(self, train: "Train") -> bool:
        return self.scene.world.trains.get(train.name) is train

    def sections_taken(self) -> set[str]:
        """Where the train is; and while it moves, as far as the next signal."""
        scene, train = self.scene, self.train
        if not train:
            signals = scene.geography.stops
            return {signals[name].beyond.section for name in self.signals}
        if not self.is_here(train):
            return set()
        ahead = scene.to_next_signal(train)[0] if train.is_moving else []
        return scene.sections_under(train) | {piece.section for piece in ahead}

    def has_reported(self, form: str, party: str = "") -> bool:
        return any(
            self.scene.deeds.last(form, subject=name, party=party) >= self.shown for name in self.signals
        )


class Overruns:
    def __init__(self, scene: Scene) -> None:
        self.all: list[Overrun] = []
        self.passed: dict[str, set[str]] = {}  # every signal passed at danger, shown or not, with its trains
        self.called_on: dict[str, str] = {}  # the signal at which each train last had calling-on
        self.heard: set[str] = set()  # the trains whose drivers have said since that they stand
        self.false_alarm = ""  # the signal at which a train that was called on raised one
        self.has_had_alarm = False
        self._scene = scene
        self._of_train: dict[str, Overrun] = {}
        self._alarms: set[str] = set()
        self._unexplained: dict[str, int] = {}  # by throat, since when
        self._outcomes_seen: set[int] = set()
        self._last_axle: dict[str, str] = {}  # by throat, the place where one passed

    def follow(self) -> None:
        scene = self._scene
        for outcome in scene.world.outcomes:
            if outcome.kind == "overrun" and id(outcome) not in self._outcomes_seen:
                self._outcomes_seen.add(id(outcome))
                self._follow_train(outcome.train, outcome.place)
        self.heard |= scene.office.drivers.heard_standing if self.all else set()
        alarms = {each for each in scene.directory.throats.values() if scene.is_active(f"vnpn.{each}.alarm")}
        self._unexplained |= dict.fromkeys(alarms - self._alarms, scene.now)
        self._alarms = alarms
        self.has_had_alarm |= bool(alarms)
        for throat, since in sorted(self._unexplained.items()):
            if self._explain(throat, since):
                del self._unexplained[throat]

    def note_axles(self, changed: Iterable[str]) -> None:
        throats = self._scene.directory.throats
        for place, _, part in (name.partition(".") for name in changed):
            if part in ("sensor_b", "passed") and place in throats:
                self._last_axle[throats[place]] = place

    def note_acknowledgement(self) -> None:
        """Just before the button acts."""
        for overrun in self.all:
            if overrun.has_alarm and overrun.acknowledged is None:
                overrun.acknowledged = self._scene.now
                overrun.was_acknowledged_early = not overrun.may_be_acknowledged

    def of_train(self, name: str) -> Overrun | None:
        return self._of_train.get(name)

    def _follow_train(self, name: str, signal: str) -> None:
        scene = self._scene
        self.passed.setdefault(signal, set()).add(name)
        self.heard.discard(name)
        train = scene.world.trains.get(name)
        # A train that cannot stop at a signal put back after an overrun belongs to that overrun.
        braking = (each for each in self.all if train in each.others and scene.now - each.shown < _BRAKING)
        if known := self.of_train(name) or next(braking, None):
            known.signals.append(signal)
            self._of_train[name] = known
        # Where a signal falls in front of a train on a locked route, the desk shows an ordinary passage.
        elif train and not scene.has_route(scene.geography.stops[signal]):
            place = scene.geography.place_of.get(signal, signal)
            self._add(list(dict.fromkeys((signal, place))), train, scene.now)

    def _explain(self, throat: str, since: int) -> bool:
        """The sensor lies before the joint, so an alarm may come just before the overrun itself."""
        scene = self._scene
        places = [place for place, each in scene.directory.throats.items() if each == throat]
        near = [
            (train, signal.id)
            for train in scene.world.trains.values()
            for place in places
            if (signal := scene.geography.guarded[place]).direction == train.body.direction
            and any(leg.piece in (signal.before, signal.beyond) for leg in train.body.legs)
        ]
        for train, place in near:
            # Where no signal stands, the alarm is for one that was passed before.
            is_bare = place in scene.geography.layout.places
            if train.name in self.passed.get(place, ()) or (is_bare and self.of_train(train.name)):
                overrun = self.of_train(train.name) or self._add([place], train, since)
                overrun.has_alarm = True
                return True
        if any(train.is_moving for train, _ in near) and not scene.has_lasted(since, SECOND):
            return False
        called_on = (place for train, place in near if self._was_called_past(train, place))
        if place := next(called_on, ""):
            self.false_alarm = place
        else:
            self.passed |= {place: self.passed.get(place, set()) for place in places}
            # The desk shows only the throat, so any signal may be reported. A finding names the true one.
            places.sort(key=lambda place: place != self._last_axle.get(throat))
            self._add(places, None, since).has_alarm = True
        return True

    def _was_called_past(self, train: "Train", place: str) -> bool:
        is_bare = place in self._scene.geography.layout.places
        return self.called_on.get(train.name) == place or (is_bare and train.name in self.called_on)

    def _add(self, signals: list[str], train: "Train | None", shown: int) -> Overrun:
        number = 1 + sum(each.subject == signals[0] for each in self.all)
        others = list(self._scene.world.trains.values())
        self.all.append(Overrun(self._scene, signals, train, max(shown, 0), number, others))
        self._of_train |= {train.name: self.all[-1]} if train else {}
        return self.all[-1]
