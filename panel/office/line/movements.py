"""Follows each train as the dispatcher does from his window: in from a line, standing, and out again."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from pydantic import TypeAdapter, ValidationError

from panel.office.line.clerk import Clerk
from panel.office.line.dealings import AGREED, RUNNING
from panel.office.line.neighbour import CHECKING_A_TRAIN
from panel.office.line.worked_line import WorkedLine
from panel.office.switchboard import RADIO, TELEPHONE, Gist
from panel.office.unit import Office
from state_machines.block.elements import ENTERED
from state_machines.texts import Phrase, say
from state_machines.timers import Timer
from state_machines.unit import Port

if TYPE_CHECKING:
    from panel.trains.train import Train

# The kinds of gist. Its subject is the train.
COMPLETE, NO_TAIL, PARTED, NOT_IN = "complete", "no_tail", "parted", "not_in"
STRANGER = "stranger"  # its subject is the line
_POINTSMAN = say("the pointsman")
_VISITS_KEPT = 50


@dataclass(eq=False)
class Visit:
    train: "Train"
    came_by: str
    is_in: bool  # wholly past the entry signal
    has_tail: bool
    is_moving: bool
    track: str = ""
    has_stopped: bool = False
    started: datetime | None = None
    leaves_by: str = ""
    check: Timer | None = None


class _StoredVisit(NamedTuple):
    came_by: str
    is_in: bool
    has_tail: bool
    is_moving: bool
    track: str
    has_stopped: bool
    started: datetime | None
    leaves_by: str


_STORED = TypeAdapter(dict[str, _StoredVisit])


class Movements:
    def __init__(
        self,
        port: Port,
        office: Office,
        lines: Mapping[str, WorkedLine],
        clerk: Clerk | None,
        on_leaving: Callable[[str, str], None],
        on_gone: "Callable[[str, str, Visit | None], None]",
    ) -> None:
        """`on_leaving` and `on_gone` take the line and the train's name. A staged train has no visit."""
        assert office.directory.plan
        self._port, self._office, self._world = port, office, office.world
        self._layout = office.directory.plan.layout
        self._lines, self._clerk, self._on_leaving, self._on_gone = lines, clerk, on_leaving, on_gone
        self.visits: dict[Train, Visit] = {}
        self.latest: dict[str, Visit] = {}  # by the train's name, also after it has gone
        self._staged: dict[str, str] = {}  # what each line was last seen to do with no train of ours: out, in

    def follow(self) -> None:
        trains = self._world.trains
        for train in [each for each in self.visits if trains.get(each.name) is not each]:
            self._end(self.visits.pop(train))
        for train in trains.values():
            self._follow(self.visits.get(train) or self._begin(train))
        for line in self._lines.values():
            self._follow_staged(line)

    def stored(self) -> str:
        """For a panel that keeps its trains."""
        visits = {
            each.train.name: _StoredVisit(*(getattr(each, name) for name in _StoredVisit._fields))
            for each in self.visits.values()
        }
        return _STORED.dump_json(visits).decode()

    def resume(self, text: str) -> None:
        try:
            visits = _STORED.validate_json(text)
        except ValidationError:
            return
        for name, stored in visits.items():
            lines = {stored.came_by, stored.leaves_by} - {""}
            if (train := self._world.trains.get(name)) and lines <= self._layout.lines.keys():
                self.visits[train] = self.latest[name] = Visit(train, **stored._asdict())

    def ask_complete(self, name: str) -> None:
        question = say("Is train {train} complete?", train=name)
        self._office.switchboard.speak(TELEPHONE, _POINTSMAN, question)
        visit = self.latest.get(name)
        if not (visit and visit.is_in):
            self._tell(say("Train {train} has not come in yet."), NOT_IN, name)
        elif visit.has_tail:
            self._tell(say("Train {train} is complete. It has its tail signal."), COMPLETE, name)
        else:
            self._tell(
                say("Train {train} has no tail signal. Its crew is checking whether it has parted."),
                NO_TAIL,
                name,
            )
            visit.check = visit.check or self._port.timer(partial(self._end_check, visit))
            if visit.check.due is None:
                visit.check.start(CHECKING_A_TRAIN)

    @property
    def is_checking(self) -> bool:
        return any(each.check and each.check.due is not None for each in self.latest.values())

    def _end_check(self, visit: Visit) -> None:
        name, line = visit.train.name, visit.came_by
        if line and self._world.is_active(line) and not self._world.trains_on(line):
            text, kind = say("Train {train} has parted. Wagons are still on the line."), PARTED
        else:
            text, kind = (
                say("Train {train} is complete. Only its tail signal was lost, and it has a new one."),
                COMPLETE,
            )
            visit.has_tail = True
        self._office.switchboard.hear(RADIO, name, text.filled(train=name), Gist(kind, name))

    def _tell(self, text: Phrase, kind: str, name: str) -> None:
        self._office.switchboard.hear(TELEPHONE, _POINTSMAN, text.filled(train=name), Gist(kind, name))

    def _begin(self, train: "Train") -> Visit:
        line = self._layout.lines.get(train.section)
        came_by = train.section if line and line.inward == train.body.direction else ""
        has_tail = train.options.tail == "present"
        visit = Visit(train, came_by, not came_by, has_tail, train.is_moving, has_stopped=not came_by)
        self.latest.pop(train.name, None)
        self.visits[train] = self.latest[train.name] = visit
        if len(self.latest) > _VISITS_KEPT + len(self.visits):
            del self.latest[next(name for name, each in self.latest.items() if each.train not in self.visits)]
        worked = self._lines.get(came_by)
        # From a linked panel the word has come before the train, under the name that it had there.
        if worked and not (
            came_by in self._world.linked_lines and worked.dealings.at(RUNNING, is_ours=False)
        ):
            run = worked.dealings.depart(train.name, False, worked.minute)
            run.is_departure_told |= train.request.where == "at"  # it has stood there since before the shift
        if worked:
            self._see_stranger(worked, train)
        return visit

    def _see_stranger(self, line: WorkedLine, train: "Train") -> None:
        """The desk may show nothing of a train that has left with no word said [ours]."""
        run = line.dealings.find(train.name, False, RUNNING)
        if run and run.time is None and not run.is_departure_told and not line.has("possessed"):
            text = say(
                "A train is coming from station {neighbour}, and nobody has announced it!",
                neighbour=line.far_station,
            )
            self._office.switchboard.hear(TELEPHONE, _POINTSMAN, text, Gist(STRANGER, line.name))

    def _follow(self, visit: Visit) -> None:
        train, signal = visit.train, visit.train.next_signal
        if signal and signal.type == "exit" and not signal.tracks:
            visit.track = self._layout.label(signal.before.section)
        if (
            not visit.is_in
            and train.section != visit.came_by
            and train not in self._world.trains_on(visit.came_by)
        ):
            visit.is_in = True
            self._see_tail(visit)
        if train.is_moving and not visit.is_moving and not visit.leaves_by:
            visit.started = self._office.time()
        visit.is_moving = train.is_moving
        if not (
            train.is_moving or visit.has_stopped or visit.leaves_by or train.section in self._layout.lines
        ):
            visit.has_stopped = True
            if self._clerk:
                self._clerk.stop(train, visit.track)
        if train.leaves_by and not visit.leaves_by:
            self._leave(visit)
        elif visit.leaves_by and self._has_turned_back(visit):
            visit.came_by, visit.leaves_by, visit.is_in, visit.has_stopped = visit.leaves_by, "", False, False

    def _has_turned_back(self, visit: Visit) -> bool:
        return visit.train.body.direction == self._layout.lines[visit.leaves_by].inward

    def _see_tail(self, visit: Visit) -> None:
        """Where a person frees the line, someone at the points says how the train has come in [ours]."""
        line, name = self._lines.get(visit.came_by), visit.train.name
        if not visit.has_tail:
            self._tell(say("Train {train} has come in with no tail signal!"), NO_TAIL, name)
        elif line and (line.dealings.agreed == RUNNING or not line.working.detects_line):
            self._tell(say("Train {train} has come in complete, with its tail signal."), COMPLETE, name)

    def _leave(self, visit: Visit) -> None:
        train = visit.train
        visit.leaves_by = train.leaves_by
        if self._clerk:
            started = (visit.started or self._office.time()) if visit.has_stopped else None
            self._clerk.depart(train, visit.track, started, bool(visit.came_by))
        self._depart(visit.leaves_by, train.name, visit.started if visit.has_stopped else None)

    def _depart(self, name: str, train: str, started: datetime | None = None) -> None:
        if line := self._lines.get(name):
            minute = line.minute if started is None else started.hour * 60 + started.minute
            run = line.dealings.depart(train, True, minute)
            if self._clerk and run.time is not None and not (run.is_offer or run.was_agreed):
                self._clerk.miss_confirmation(train, line.neighbour)
            self._on_leaving(name, train)

    def _end(self, visit: Visit) -> None:
        if visit.leaves_by:
            self._staged.pop(visit.leaves_by, None)
            self._on_gone(visit.leaves_by, visit.train.name, visit)
        elif visit.came_by and visit.has_stopped and self._clerk:
            self._clerk.end_here(visit.train.name)

    def _follow_staged(self, line: WorkedLine) -> None:
        """A model railway's train, or a scenario's `occupy`, is known only by the sections that it works."""
        name, dealings, is_active = line.name, line.dealings, self._world.is_active
        throat = self._layout.entry_of(name).beyond.section
        trains = self._world.trains.values()
        if self._world.trains_on(name) or any(name == each.leaves_by for each in trains):
            self._staged[name] = "real"
            return
        state, agreed = self._staged.get(name), dealings.at(AGREED, is_ours=True)
        is_entered = line.has(ENTERED) and not trains
        if state is None and (is_entered or is_active(name)):
            is_out = is_entered or line.has("outbound") or is_active(throat)
            state = self._staged[name] = "setting_out" if is_out else "in"
            if is_out and agreed:
                self._depart(name, agreed[0].train)
            elif not is_out and (his := dealings.at(AGREED, is_ours=False)):
                dealings.depart(his[0].train, False, line.minute)
        if state == "setting_out" and is_active(name):
            self._staged[name] = "out"
        elif state and not is_active(name) and not (state == "setting_out" and is_entered):
            del self._staged[name]
            if state == "out" and not is_active(throat):
                running = dealings.at(RUNNING, is_ours=True)
                self._on_gone(name, running[0].train if running else "", None)
