"""The field as one unit: it takes commands, shows trains what has changed, and feeds the field inputs."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence, Set

from panel.trains import handwork, incidents, placing
from panel.trains.border import Border
from panel.trains.commands import (
    FIELD,
    AddTrain,
    EnterTrain,
    GeneralStop,
    HoldLine,
    RemoveTrain,
    RunTimetable,
    SendTrain,
    Tell,
)
from panel.trains.crew import Crews
from panel.trains.elements import CALLS, FIELD_STATES, NONE, ORDERS, OUTCOMES
from panel.trains.ground import EARSHOT, READING, Detector, Ground
from panel.trains.keeper import REFRESH, Keeper, stored_field
from panel.trains.options import EVERY_TRAIN, TimetableEntry
from panel.trains.steps import TrainSteps
from panel.trains.timetable import Timetable
from panel.trains.train import AUTOMATIC_REACTION, DRIVER_REACTION, Train
from panel.trains.world import World
from state_machines.elements import Group, on_if
from state_machines.events import Command
from state_machines.interlocking.elements import MOVING
from state_machines.interlocking.plan import Plan
from state_machines.station import Station
from state_machines.texts import say
from state_machines.unit import Port, Unit
from state_machines.vnpn.elements import RADIO_STOP
from state_machines.vnpn.options import VnpnOptions

TRAIN_LIMIT = 200
_STORED_TRAINS, _STORED_KEYS, _STORED_WHOLE = "field.stored.trains", "field.stored.keys", "field.stored.whole"


class Field(Unit):
    """Other units may read `trains`, `waiting`, `held_lines` and `outcomes`, and take `crews.calls`."""

    needs_power = False
    group = Group(FIELD, "field", "Kolejiště")
    elements = (*FIELD_STATES, ORDERS, OUTCOMES, CALLS)

    def __init__(
        self,
        plan: Plan,
        vnpn: VnpnOptions | None,
        timetable: Sequence[TimetableEntry],
        linked: Collection[str] = (),
    ) -> None:
        """A train that waits on a `linked` line is only expected: the real one comes from another panel."""
        self.linked = frozenset(linked)
        self.plan = plan
        self.entries = timetable
        self._radio = vnpn.radio if vnpn else "none"
        throats = [throat.id for throat in (vnpn.throat if vnpn else []) if throat.siren]
        self._ground = Ground(plan, throats)
        self.stops = self._ground.stops
        self.steps = TrainSteps(plan, self.stops, bool(timetable)).verbs
        self._sirens = {f"vnpn.{throat}.siren" for throat in throats}
        self._points = {f"{name}.position": point for name, point in plan.layout.track.points.items()}
        self._road_lights = {f"{road.crossing}.road.red": road.crossing for road in plan.roads}
        self._aspects = {f"{name}.aspect": name for name in plan.layout.signals}
        self.drives = [each.element for each in self._ground.detectors if each.kind not in (EARSHOT, READING)]
        self.watches = (
            *self._sirens,
            *self._points,
            *([RADIO_STOP.id] if self._radio != "none" else []),
            *self._aspects,
            *self._road_lights,
            *handwork.watched(list(plan.layout.pointwork.locks.values())),
            *(element for boundary in self._ground.boundaries.values() for element in boundary.elements),
            *(f"{name}{link}" for name in plan.layout.lines for link in ("", ".outbound", ".possessed")),
        )

    def left_standing(self, memory: Mapping[str, str]) -> Mapping[str, str]:
        return Keeper(self._ground, memory.get(_STORED_WHOLE, "")).inputs() if self.linked else {}

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        self._world: World[Train] = World(self._ground, port)
        self.trains = self._world.trains
        self.outcomes = self._world.outcomes
        self.waiting: dict[str, Train] = {}
        self.held_lines: frozenset[str] = frozenset()
        self._border = Border(self._world, self.waiting)
        self.crews = Crews(self.plan, self._world)
        self._timetable = Timetable(self.entries, port, self._add, self.plan.layout.workings)
        self._lateness = port.timer(lambda: setattr(self._world, "has_news", True))
        self._outputs: dict[str, str] = {}
        self._refresh = port.timer(lambda: setattr(self._world, "has_news", True))
        # Wiped if we are not linked, or the trains that are lost now would come back at a later start.
        self._wiped = {_STORED_WHOLE: ""} if memory.get(_STORED_WHOLE) else {}
        keeper = Keeper(self._ground, memory.get(_STORED_WHOLE, ""))
        if self.linked:
            self._put_back(keeper)
        self._come_back = list(self.trains.values())
        self.crews.put_back(memory.get(_STORED_KEYS, "").split(","))
        had = {*memory.get(_STORED_TRAINS, NONE).split(","), *keeper.stored.at_the_border}
        if (lost := _listed(had - {NONE, *self.trains, *self.waiting})) != NONE:
            self._world.has_news = True
            port.report(
                FIELD,
                say("Trains were lost when the program stopped: {lost}.", lost=lost),
            )

    def _put_back(self, keeper: Keeper) -> None:
        stored = keeper.stored
        self.waiting |= keeper.put_back(self._world, self.crews)
        self._border.speeds = {name: at for name, at in stored.at_the_border.items() if name in self.waiting}
        self.held_lines = frozenset(stored.held_lines).intersection(self.plan.layout.lines)
        self._timetable.resume(stored.timetable)
        self._world.has_news = True
        if self.trains:
            text = say("These trains are back where they were, and start from a stand: {names}.")
            self.port.report(FIELD, text.filled(names=", ".join(self.trains)))

    def handle(self, command: Command) -> None:
        self._world.has_news = True
        match command:
            case AddTrain():
                self._add(command)
            case Tell(name=name):
                self._world.written[ORDERS.id] = str(int(self.port.values[ORDERS.id]) + 1)
                for each in self._named(name):
                    self._tell(each, command)
            case RemoveTrain(name=name):
                for each in self._named(name):
                    self._remove(each)
            case GeneralStop():
                self._call_by_radio(is_by_voice=True)
            case _:
                self._handle_for_a_line(command)

    def _handle_for_a_line(self, command: Command) -> None:
        match command:
            case SendTrain(name=name) if name in self.waiting:
                placing.send(self._world, self.waiting.pop(name))
            case EnterTrain():
                self.crews.board(self._border.take(command))
            case HoldLine(line=line, is_held=is_held):
                self._world.written[ORDERS.id] = str(int(self.port.values[ORDERS.id]) + 1)
                self.held_lines = self.held_lines | {line} if is_held else self.held_lines - {line}
            case RunTimetable(is_running=True):
                self._timetable.start()
            case RunTimetable():
                self._timetable.stop()

    def react(self, changed: Set[str]) -> None:
        world = self._world
        if changed:
            self._hear(changed)
            self._see(changed)
            for element in sorted(self._points.keys() & changed):
                if self.port.values[element] == MOVING:
                    incidents.move_blades(world, self._points[element])
        while self._come_back:
            train = self._come_back.pop()
            train.wait_for_crossings()
            train.look()
        if self.waiting and (changed or world.has_news):
            self._send_waiting()
        self._show({*changed, *world.stirred} if world.stirred else changed)
        if self.crews.of or self.crews.at_work:
            self.crews.follow(self.waiting.values())
            self._show(world.stirred)
        if world.has_news:
            world.written |= self._states()
            world.has_news = False
        self._outputs, world.written = world.written, {}
        if self.linked and self._refresh.due is None and any(each.is_moving for each in self.trains.values()):
            self._refresh.start(REFRESH)

    def outputs(self) -> dict[str, str]:
        return self._outputs

    def memory(self) -> dict[str, str]:
        """Unless linked, only enough to say which trains went, and to put back what crews had opened."""
        if "field.trains" not in self._outputs and not self.linked:
            return self._wiped
        stored = self._wiped | {_STORED_TRAINS: _listed(self.trains)}
        if self.linked:
            lines = (self._border.speeds, self.held_lines, self._timetable.stored())
            stored[_STORED_WHOLE] = stored_field(self._world, self.crews, self.waiting, *lines)
        if self.plan.layout.pointwork.locks:
            stored[_STORED_KEYS] = ",".join(lock.id for lock in self.crews.locks_in_use)
        return stored

    def _show(self, news: Set[object]) -> None:
        world = self._world
        while news:
            world.stirred = set()
            for train in [each for each in self.trains.values() if not each.watching.isdisjoint(news)]:
                train.look()
            news = world.stirred

    def _states(self) -> dict[str, str]:
        trains = self.trains.values()
        return {
            "field.trains": _listed(f"{train.name}:{train.section}" for train in trains),
            "field.waiting": _listed(self.waiting),
            "field.moving": _listed(train.name for train in trains if train.is_moving),
            "field.approached": _listed({name for train in trains for name in train.approaches}),
            "field.timetable": on_if(self._timetable.is_running),
            **dict(self._seen_at_locks()),
        }

    def _seen_at_locks(self) -> Iterator[tuple[str, str]]:
        for name, lock in self.plan.layout.pointwork.locks.items():
            sections = {point.section for point in lock.points}
            there = [train for train in self.trains.values() if train.section in sections]
            yield f"{name}.trains_stand", on_if(bool(there) and not any(train.is_moving for train in there))

    def _named(self, name: str) -> list[str]:
        names = [each for each in (*self.waiting, *self.trains) if name in (each, EVERY_TRAIN)]
        if not names and name != EVERY_TRAIN:
            self.port.report(FIELD, say("There is no train {name}.", name=name))
        return names

    def _add(self, request: AddTrain) -> None:
        self._world.has_news = True
        name = request.name
        try:
            if name in self.trains or name in self.waiting:
                raise placing.NoRoomError(say("it is here already"))
            if len(self.trains) + len(self.waiting) >= TRAIN_LIMIT:
                raise placing.NoRoomError(
                    say("there are {train_limit} trains already", train_limit=TRAIN_LIMIT)
                )
            if request.where == "at":
                train = placing.standing(self._world, request)
                self.crews.board(train)
                train.wait_for_crossings()
                train.appear()
            else:
                self.waiting[name] = placing.at_the_neighbour(self._world, request)
                self.crews.board(self.waiting[name])
        except placing.NoRoomError as error:
            self.port.report(FIELD, say("Train {name} not added: {reason}.", name=name, reason=error.reason))

    def _send_waiting(self) -> None:
        self._border.let_in()
        ready = {train: train.added_at + train.options.late for train in self.waiting.values()}
        if later := [moment for moment in ready.values() if moment > self.port.now]:
            self._lateness.start_for(min(later))
        for train in (each for each, moment in ready.items() if moment <= self.port.now):
            if self._goes_without_a_word(train) and placing.may_be_sent(self._world, train):
                del self.waiting[train.name]
                placing.send(self._world, train)

    def _goes_without_a_word(self, train: Train) -> bool:
        """On a worked line the neighbour sends it, unless it is a works vehicle bound for a possession."""
        line = train.section
        if line in self.held_lines or line in self.linked:
            return False
        is_works = train.options.kind == "shunter" and self.port.is_active(f"{line}.possessed")
        return line not in self.plan.layout.workings or is_works or not train.options.announced

    def _remove(self, name: str) -> None:
        self._border.speeds.pop(name, None)
        if not self.waiting.pop(name, None):
            self.trains[name].vanish()

    def _tell(self, name: str, command: Tell) -> None:
        if name in self.waiting:
            self.waiting[name].driver.take(command, 0)
        else:
            train = self.trains[name]
            if train not in self.crews.of or self.crews.of[train].lets_through(command):
                train.driver.take(command, train.head)
                train.look()

    def _call_by_radio(self, is_by_voice: bool) -> None:
        for train in (each for each in self.trains.values() if each.has_radio):
            # On GSM-R only an equipped locomotive brakes by itself (Z11 art. 55).
            is_automatic = self._radio == "trs" or train.options.radio == "automatic"
            train.alert(AUTOMATIC_REACTION if is_automatic and not is_by_voice else DRIVER_REACTION)

    def _see(self, changed: Set[str]) -> None:
        world = self._world
        for element in changed:
            if element in self._aspects:
                world.aspects_used_by.pop(self._aspects[element], None)
            elif element in self._road_lights and self.port.is_active(element):
                world.warning_since[self._road_lights[element]] = self.port.now
            elif element in self._road_lights:
                world.warning_since.pop(self._road_lights[element], None)

    def _hear(self, changed: Set[str]) -> None:
        if (
            self.port.is_fitted(RADIO_STOP.id)
            and RADIO_STOP.id in changed
            and self.port.is_active(RADIO_STOP.id)
        ):
            self._call_by_radio(is_by_voice=False)
        for siren in sorted(filter(self.port.is_active, self._sirens.intersection(changed))):
            for train in (
                each for each in self.trains.values() if each.body.on.get(Detector(EARSHOT, siren))
            ):
                train.alert(DRIVER_REACTION)


def _listed(names: Iterable[str]) -> str:
    return ",".join(sorted(names)) or NONE


def field_of(station: Station) -> Field | None:
    unit = station.unit(FIELD) if FIELD in station.catalogue.groups else None
    return unit if isinstance(unit, Field) else None
