"""Plays scenario steps on a real station with its trains, and shows the watchers all that happens."""

from collections.abc import Sequence

from panel.scenario.script import format_seconds
from panel.scenario.steps import Act, StepReader, Wait
from panel.trains.train import Train
from panel.trains.unit import field_of
from panel.verify.subject import LayoutSubject
from panel.verify.traffic.conduct import Conduct
from panel.verify.watchers.invariants import Breach, Check
from panel.verify.watchers.layout_watch import LayoutWatch
from panel.verify.watchers.scene import Moment, Scene, Span, Vehicle
from state_machines.elements import Kind, Site
from state_machines.events import Event, Record
from state_machines.interlocking.track import RIGHT
from state_machines.station import Station
from state_machines.texts import say

REST = Check(8, say("once the track is cleared and every lock released, the desk looks as it did at first"))
_EITHER_WAY = ("point.plus", "point.minus", "line.received", "line.given")  # at rest
_KM_H = 3.6
_HAIR = 1e-4  # metres


class Run:
    """`steps` holds what has been played, up to the very moment of the breach."""

    def __init__(self, subject: LayoutSubject) -> None:
        self.station = Station("", subject.with_trains())
        self.station.power_up()
        field = field_of(self.station)
        assert field
        self.trains = field.trains
        # Kept from the records alone, so it holds none of the links between units.
        self._values = self.station.snapshot()
        self.scene = Scene(subject.plan.layout, self._values)
        self.conduct = Conduct(self.scene, self.station.catalogue, self.trains)
        self._watch = LayoutWatch(self.scene, subject.roads, has_real_trains=True)
        self._reader = StepReader(self.station)
        catalogue = self.station.catalogue
        self._sensors = {each.id for each in catalogue.of_kind(Kind.SENSOR)}
        self._at_rest = {
            each.id: self._values[each.id]
            for each in catalogue.of_kind(Kind.LAMP, Kind.BELL)
            if each.site is Site.DESK and each.role not in _EITHER_WAY
        }
        self.steps: list[str] = []
        self.tidied_from = 0  # the first of the steps that bring it back to rest
        self.breach: Breach | None = None

    def play(self, lines: Sequence[str]) -> None:
        for line in lines:
            if self.breach:
                return
            step = self._reader.parse(line)
            if isinstance(step, Wait):
                self._wait(step.milliseconds)
            elif isinstance(step, Act):
                self.steps.append(line)
                for event in step.events:
                    self.conduct.note(event)
                    self._show(event, self.station.apply(event, self.station.now))

    def judge_rest(self) -> None:
        lit = (name for name, value in self._at_rest.items() if self._values[name] != value)
        if not self.breach and (name := next(lit, None)):
            self.breach = Breach(REST, f"expect {name} {self._at_rest[name]}")

    def _wait(self, milliseconds: int) -> None:
        station = self.station
        began = station.now
        while not self.breach and (due := station.next_wake()) is not None and due <= began + milliseconds:
            if records := station.advance(due):
                self._show(None, records)
        if not self.breach:
            station.advance(began + milliseconds)
        self.steps.append(f"wait {format_seconds(station.now - began)}")

    def _show(self, event: Event | None, records: Sequence[Record]) -> None:
        if self.breach:
            return
        changed = {record.element: record.value for record in records if not record.english}
        reported = [record.element.removesuffix(".message") for record in records if record.english]
        self._values.update(changed)
        self.scene.now = self.station.now
        is_only_a_wheel = not event and not reported and self._sensors.issuperset(changed)
        if not is_only_a_wheel:
            self.conduct.note_places()
            self.scene.vehicles = [self._as_vehicle(train) for train in self.trains.values()]
        self.breach = self._watch.observe(Moment(event, changed, reported))
        if not (self.breach or is_only_a_wheel):
            self.breach = self._watch.inspect()

    def _as_vehicle(self, train: Train) -> Vehicle:
        direction, speed = train.body.direction, train.speed
        covers = tuple(map(Span._make, train.body.spans(train.head)))
        # A tail that is exactly on a joint has left it once its last axle has been counted there.
        is_counted = train.body.next_mark - train.head > _HAIR
        if len(covers) > 1 and covers[0].right - covers[0].left < _HAIR and is_counted:
            covers = covers[1:]
        ahead = []
        if covers:
            piece, left, right = covers[-1]
            metres = speed**2 / (2 * train.body.stock.braking)
            metres -= piece.length - right if direction == RIGHT else left
            while metres > 0 and (way := self.scene.step_from(piece, direction)):
                ahead.append(piece := way.piece)
                metres -= piece.length
        obeys = self.conduct.is_lawful and bool(covers)
        is_shunting = train.driver.mode == "shunting"
        return Vehicle(
            train.name,
            direction,
            covers,
            tuple(ahead),
            obeys,
            is_shunting,
            speed * _KM_H,
            is_running=speed > 0 and not is_shunting,
            may_shunt=train.options.kind == "shunter" or train.name in self.conduct.told_to_shunt,
        )
