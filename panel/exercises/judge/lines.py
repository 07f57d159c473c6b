"""Each worked line: what was said about each train, and where that train truly was."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf
from typing import TYPE_CHECKING

from panel.exercises.judge.scene import TIME_TO_NOTICE, Scene
from panel.office import message as kinds
from panel.office.line.dealings import AGREED, NAMED, OVER, RUNNING, Run
from panel.office.line.steps import LINES, LineAct
from panel.office.line.unit import Lines, lines_of
from panel.office.message import Message, until
from state_machines.interlocking.reminders import REMINDERS, tagged

if TYPE_CHECKING:
    from panel.office.line.movements import Visit
    from panel.office.line.worked_line import Said, WorkedLine

_STUCK = 9 * TIME_TO_NOTICE  # a train may take this long to clear the throat


@dataclass(eq=False)
class Trip:
    """One train over one line."""

    line: "Line"
    run: Run
    number: int
    due: float  # the moment that was named
    visit: "Visit | None" = None
    left_at: float = inf  # past its exit signal
    gone_at: float = inf  # out of our layout
    in_at: float = inf  # wholly past our entry signal, with that back to normal

    @property
    def subject(self) -> str:
        return f"{self.run.train}:{self.line.name}"

    @property
    def scene(self) -> Scene:
        return self.line.scene

    @property
    def listed_at(self) -> float:
        return self.visit.train.added_at if self.visit else inf

    @property
    def is_dropped(self) -> bool:
        """Refused, withdrawn or named anew."""
        return self.run.stage != OVER and self.run not in self.line.dealings.runs

    @property
    def lacks_tail(self) -> bool:
        return bool(self.visit and self.visit.is_in and not self.visit.has_tail)

    def act(self, kind: str) -> LineAct:
        return self.line.act(kind, self.run.train)


class Line:
    def __init__(self, scene: Scene, lines: Lines, worked: "WorkedLine") -> None:
        self.scene, self.worked, self.name = scene, worked, worked.name
        self.dealings, self.working, self.neighbour = worked.dealings, worked.working, worked.neighbour
        self.is_linked = worked.name in lines.links
        self.running_time = lines.running_time(worked.name)
        self.trips: dict[Run, Trip] = {}
        self.blocked_since: float | None = None
        self.stuck_since: float | None = None  # blocked, with no train or route to explain it
        self.unagreed_since = -inf  # when an acceptance or the block last stopped counting
        self._lines = lines
        self._said: dict[tuple[bool, str, str], int] = {}
        worked.listeners.append(self._hear)

    @property
    def subject(self) -> str:
        return self.name

    def has(self, name: str) -> bool:
        return self.scene.world.is_fitted_and_active(f"{self.name}.{name}")

    def shows(self, name: str) -> str:
        return self.scene.values.get(f"{self.name}.{name}", "")

    def act(self, kind: str, train: str = "") -> LineAct:
        return LineAct(LINES, self.name, Message(kind, train))

    def said(self, kind: str, train: str = "", is_ours: bool = True) -> float:
        """When it was last said. With no train, of any."""
        return self._said.get((is_ours, kind, train), -inf)

    def heard(self, kind: str, train: str = "") -> float:
        return self.said(kind, train, is_ours=False)

    @property
    def has_gone_over(self) -> bool:
        return bool(self.working.block) and self.dealings.is_by_telephone

    @property
    def is_off_the_block(self) -> bool:
        """Trains may have to leave on calling-on."""
        has_offer = any(run.is_offer for run in self.dealings.runs)
        return bool(self.working.block) and (self.dealings.is_by_telephone or has_offer)

    @property
    def has_vehicle(self) -> bool:
        """On our part of it. What is on a linked neighbour's part is known by his word."""
        return self.scene.is_active(self.name)

    @property
    def is_tagged(self) -> bool:
        return any(each.startswith(f"{self.name}.") for each in tagged(self.scene.values[REMINDERS]))

    @property
    def has_departure_route(self) -> bool:
        routes = (each for each in self.scene.geography.plan.routes if each.line == self.name)
        return any(self.scene.values[each.id] in ("setting", "locked", "in_use") for each in routes)

    @property
    def arriving(self) -> Trip | None:
        """The train that an odhláška by the block would be for."""
        run = next(iter(self.dealings.at(RUNNING, is_ours=False)), self.dealings.last)
        return self.trips.get(run) if run and not run.is_ours else None

    def follow(self) -> None:
        scene, dealings = self.scene, self.dealings
        for run in filter(None, (*dealings.runs, dealings.last)):
            self._follow(self._trip(run))
        is_blocked = self.shows("block") not in ("", "free")
        self.blocked_since = (
            (scene.now if self.blocked_since is None else self.blocked_since) if is_blocked else None
        )
        arriving = self.arriving
        is_in = arriving is not None and arriving.in_at <= scene.now and self.shows("block") != "arrived"
        is_explained = self.has_vehicle or self.has_departure_route or self.has("far.departure")
        if not is_blocked or is_explained or (dealings.at(RUNNING) and not is_in):
            self.stuck_since = None
        elif self.stuck_since is None:
            self.stuck_since = scene.now

    def failure(self) -> tuple[bool, bool]:
        """Whether its equipment has failed, and whether the desk or a call shows that."""
        faults = {each.role.removeprefix("line.fault.") for each in self.scene.world.faults_of(self.name)}
        reads_falsely = self.has("reading") and not self.has_vehicle
        signs = (
            reads_falsely and self.working.detects_line,
            "block" in faults,
            "consent" in faults and self.heard(kinds.CONSENT_STUCK) > -inf,
            "clearing" in faults and self._has_failed_to_clear,
            "phone" in faults and self.scene.deeds.called_in_vain.get(self.name, -inf) > -inf,
            "lamp.free" in faults and self.shows("block") == "free" and not self.has("reading"),
            "lamp.received" in faults and self.shows("holder") == "us",
            "lamp.given" in faults and self.shows("holder") == "them",
        )
        return bool(faults - {"clash"}) or reads_falsely, any(signs)

    @property
    def needs_telephone(self) -> bool:
        """No reset can bring the block back."""
        is_held = self.working.detects_line and self.has("fault")
        is_stuck = not self.working.detects_line and self.scene.has_lasted(self.stuck_since, _STUCK)
        return (
            self.has("fault.block")
            or is_held
            or (is_stuck and not self.has("clear_back_lamp"))
            or (not self.working.detects_line and self.has("fault.clearing") and self._has_failed_to_clear)
        )

    def bars_trains(self) -> bool:
        """By a failure that the dispatchers have no way round yet."""
        return self.has("fault.phone") or (not self.dealings.is_by_telephone and self.needs_telephone)

    def is_known(self, run: Run) -> bool:
        """Another desk may send a train with no word, and nothing here shows it until it comes."""
        is_told = run.is_ours or run.was_agreed or run.is_departure_told
        is_shown = self.working.block and self.shows("block") != "free"
        return bool(is_told or is_shown or not self.is_linked or self._trip(run).visit)

    def awaits_neighbour(self, train: str, is_ours: bool) -> bool:
        """The dispatcher has done his part for this train, and it is the neighbour's turn."""
        dealings = self.dealings
        run = dealings.find(train, is_ours, NAMED, AGREED)
        others = (each for each in dealings.at(AGREED, RUNNING) if each is not run)
        if any(each.is_ours == (each.stage == RUNNING) or self._is_coming(each) for each in others):
            return True
        is_refused = self.said(kinds.REFUSE, train, not is_ours) > self.said(kinds.INVITE, train, not is_ours)
        if run is None:
            return is_refused if is_ours else self.is_linked and not is_refused
        if run.stage == NAMED:
            return is_ours
        if run.is_offer or dealings.is_by_telephone:
            return not is_ours
        if not is_ours:
            return self.shows("holder") == "them" or (
                self.is_linked and self.has("received") and not self.has("given")
            )
        is_asking = self.shows("free") == "flashing" or self.shows("holder") == "none"
        return is_asking or self.shows("block") != "free"

    def _is_coming(self, run: Run) -> bool:
        """At a linked desk it may stand for good."""
        return run.stage == RUNNING and self.is_linked and self._trip(run).visit is None

    @property
    def _has_failed_to_clear(self) -> bool:
        pulled = self.scene.deeds.pressed.get(f"{self.name}.clear_back", -inf)
        has_pulled = self.has("clear_back_lamp") and pulled >= (self.blocked_since or 0)
        return has_pulled or self.scene.has_lasted(self.stuck_since, TIME_TO_NOTICE)

    def _trip(self, run: Run) -> Trip:
        if run not in self.trips:
            number = 1 + sum(each.train == run.train for each in self.trips)
            due = inf if run.time is None else self.scene.now + until(run.time, self.scene.office.time())
            self.trips[run] = Trip(self, run, number, due)
        return self.trips[run]

    def _follow(self, trip: Trip) -> None:
        scene, run = self.scene, trip.run
        if run.stage not in (RUNNING, OVER) or run.left is None:
            return
        trip.left_at = min(trip.left_at, scene.now)
        visit = self._lines.movements.latest.get(run.train)
        is_here = visit and scene.world.trains.get(run.train) is visit.train
        if (
            visit
            and is_here
            and not trip.visit
            and self.name == (visit.leaves_by if run.is_ours else visit.came_by)
        ):
            trip.visit = visit
        if not trip.visit:
            return
        if run.is_ours and scene.world.trains.get(run.train) is not trip.visit.train:
            trip.gone_at = min(trip.gone_at, scene.now)
        elif not run.is_ours and trip.visit.is_in and not self.is_entry_in_use:
            trip.in_at = min(trip.in_at, scene.now)

    @property
    def is_entry_in_use(self) -> bool:
        return (
            self.scene.values[f"{self.scene.geography.layout.entry_of(self.name).id}.aspect"] == "calling_on"
        )

    def _hear(self, said: "Said") -> None:
        kind, now = said.message.kind, self.scene.now
        for train in ("", said.message.train):
            self._said[said.is_ours, kind, train] = now
        if kind == kinds.TO_TELEPHONE or (
            kind in (kinds.WITHDRAW, kinds.REFUSE) and said.run and said.run.was_agreed
        ):
            self.unagreed_since = now - TIME_TO_NOTICE * said.is_ours  # his own word needs no noticing
        if said.run:
            self._trip(said.run)


def worked_lines(scene: Scene) -> Iterator[Line]:
    if lines := lines_of(scene.world.station):
        yield from (Line(scene, lines, worked) for worked in lines.worked.values())
