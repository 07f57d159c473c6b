"""Each train's journey: whether it has run, and whether anything gives cause to hold it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf
from typing import TYPE_CHECKING

from panel.exercises.judge.failures import Failures
from panel.exercises.judge.lines import Line
from panel.exercises.judge.overruns import Overruns
from panel.exercises.judge.scene import Scene

if TYPE_CHECKING:
    from panel.trains.train import Train
    from state_machines.interlocking.routes import Route


@dataclass(eq=False)
class Journey:
    scene: Scene
    train: "Train"
    number: int
    listed_at: int
    visited: set[str] = field(default_factory=set)  # by its head
    came_at: float = inf  # onto the track
    left_at: float = inf  # for a line
    has_run: bool = False
    has_asked: bool = False  # its crew, for a key
    has_shunted: bool = False  # or has begun to
    is_gone: bool = False
    wrong_track: str = ""
    has_reason: bool = False  # to be left standing
    reason_went: float = -inf
    kept_for: float = 0  # standing or waiting with no reason, before `kept_since`
    kept_since: float = inf
    is_track_excused: bool = False  # its own track could not be had

    @property
    def subject(self) -> str:
        return self.train.name

    @property
    def track(self) -> str:
        """While it has yet to get there."""
        track = self.train.request.track
        return "" if track in self.visited or self.wrong_track else track

    @property
    def is_on_its_way_out(self) -> bool:
        line = self.scene.directory.lines.get(self.train.section)
        return bool(line and line.inward != self.train.body.direction)

    @property
    def keys_wanted(self) -> list[str]:
        return self.scene.world.locks_wanted(self.train)

    @property
    def is_crew_at_work(self) -> bool:
        return bool(self.keys_wanted) and self.scene.world.crew_stage(self.train) != "asking"

    @property
    def kind_of_route(self) -> str:
        return "shunt" if self.train.driver.mode == "shunting" else "train"

    @property
    def time_kept(self) -> float:
        """For which the student has left it standing or waiting, with no reason."""
        return self.kept_for + max(0, min(self.scene.now, self.scene.acts_end) - self.kept_since)

    def follow(self) -> None:
        scene, train, request = self.scene, self.train, self.train.request
        self.is_gone = train not in (scene.world.trains.get(train.name), scene.world.waiting.get(train.name))
        if train.name not in scene.world.waiting:
            self.came_at = min(self.came_at, scene.now)
        self.has_asked |= bool(self.keys_wanted)
        self.has_shunted |= self.is_crew_at_work
        if self.has_run or train.name in scene.world.waiting:
            return
        if train.section not in self.visited:
            self.visited.add(train.section)
            if self.track and self._is_past_its_track():
                self.wrong_track = train.section
        self.left_at = scene.now if self.is_on_its_way_out else inf
        if request.to:
            lines = scene.directory.lines
            if self.is_on_its_way_out and lines[train.section].neighbour == lines[request.to].neighbour:
                self.has_run = True
                self.wrong_track = self.wrong_track or ("" if train.section == request.to else train.section)
        elif request.track:
            self.has_run = not self.track
        else:
            is_received = train.section in scene.geography.tracks or self.is_on_its_way_out
            self.has_run = request.where == "at" or is_received

    def routes_on(self, track: str) -> "list[Route]":
        """Those that would take it further, from its next signal."""
        signal = self.scene.to_next_signal(self.train)[1]
        towards = self.scene.geography.routes_towards
        return towards(signal, self.kind_of_route, track, self.train.request.to) if signal else []

    def _is_past_its_track(self) -> bool:
        geography, train = self.scene.geography, self.train
        ends = (each.destination for each in geography.plan.routes if each.kind == self.kind_of_route)
        if train.section not in ends or len(self.visited) == 1:
            return False
        pieces, signal = self.scene.to_next_signal(train)
        if any(piece.section == self.track for piece in pieces):
            return False
        return not (signal and geography.routes_towards(signal, self.kind_of_route, self.track, ""))


class Journeys:
    def __init__(
        self, scene: Scene, failures: Failures, overruns: Overruns, lines: Mapping[str, Line]
    ) -> None:
        self._lines = lines
        self.all: list[Journey] = []
        self.present: dict[str, Journey] = {}
        self._scene, self._failures, self._overruns = scene, failures, overruns

    def follow(self) -> None:
        world = self._scene.world
        for journey in self.present.values():
            journey.follow()
        self.present = {name: each for name, each in self.present.items() if not each.is_gone}
        for name, train in (*world.trains.items(), *world.waiting.items()):
            if name not in self.present:
                number = 1 + sum(each.subject == name for each in self.all)
                self.present[name] = journey = Journey(self._scene, train, number, self._scene.now)
                self.all.append(journey)
                journey.follow()
        for journey in (each for each in self.present.values() if not each.has_run):
            had_reason, journey.has_reason = journey.has_reason, self.has_reason(journey)
            if had_reason and not journey.has_reason:
                journey.reason_went = self._scene.now
            is_kept = not (journey.has_reason or journey.train.is_moving)
            journey.kept_for, journey.kept_since = journey.time_kept, self._scene.now if is_kept else inf
            if journey.track and not journey.is_track_excused:
                journey.is_track_excused = self._is_track_barred(journey)

    def is_at_work(self, train: "Train") -> bool:
        """Its crew is shunting, and needs nothing more of the dispatcher."""
        journey = self.present.get(train.name)
        return bool(journey and journey.is_crew_at_work and not self._scene.is_stopped_by_radio(train))

    def failures_ahead(self, journey: Journey) -> set[str]:
        """On any way to where it is bound. A crossing that it has order Op for is none."""
        scene, train = self._scene, journey.train
        dangers = scene.office.roadside.dangers.keys()
        # A line's failure holds a train only until there is a way round it.
        barred = {name for name, line in self._lines.items() if line.bars_trains()}
        if not (failed := (self._failures.showing() - self._lines.keys()) | barred | dangers):
            return set()
        geography, signal = scene.geography, scene.to_next_signal(train)[1]
        ahead = {road.crossing for road in scene.roads_ahead(train) if not road.signals}
        if signal:
            ahead.add(signal.before.section)
            routes = geography.all_routes_towards(
                signal, journey.kind_of_route, journey.track, train.request.to
            )
            ahead.update(name for route in routes for name in geography.equipment_of(route))
        return {name for name in failed & ahead if name in dangers or not scene.has_order(train, name)}

    def has_reason(self, journey: Journey, asked: frozenset[str] = frozenset()) -> bool:
        """To be left standing. Trains that only wait for each other have none."""
        scene, train = self._scene, journey.train
        if (
            self._overruns.passed
            or train.is_wrecked
            or journey.is_crew_at_work
            or self.failures_ahead(journey)
        ):
            return True
        if train.driver.is_halted and not scene.is_stopped_by_radio(train):
            return True
        if self._waits_for_the_line(journey, asked):
            return True
        if train.name in scene.world.waiting:
            if scene.directory.lines[train.section].neighbour in scene.deeds.held:
                return self._is_opened_on_its_way(train)
            return train.section in scene.world.held_lines or self._is_blocked(train.section, journey, asked)
        # On a line of desks, the other track is for the train that must come the other way.
        routes = journey.routes_on(journey.track if scene.world.linked_lines else "")
        return bool(routes) and all(self._is_route_blocked(route, journey, asked) for route in routes)

    def _waits_for_the_line(self, journey: Journey, asked: frozenset[str]) -> bool:
        """It is late, not yet due, or the neighbour's to let go."""
        scene, train = self._scene, journey.train
        if train.name in scene.world.waiting:
            line = self._lines.get(train.section)
            if not scene.has_lasted(train.added_at, train.options.late):
                return True
            if not line:
                return train.section in scene.world.linked_lines
            is_barred = bool(journey.track) and self._is_blocked(journey.track, journey, asked)
            return is_barred or line.awaits_neighbour(train.name, is_ours=False)
        signal = scene.to_next_signal(train)[1]
        if not (signal and any(route.line for route in journey.routes_on(""))):
            return False
        if train.options.departs is not None and not scene.has_lasted(train.added_at, train.options.departs):
            return True
        line = self._lines.get(train.request.to)
        return bool(line and line.awaits_neighbour(train.name, is_ours=True))

    def _is_opened_on_its_way(self, train: "Train") -> bool:
        world, roadside = self._scene.world, self._scene.office.roadside
        crossings = (road.crossing for road in self._scene.roads_ahead(train))
        return any(
            world.is_fitted_and_active(f"{name}.open") or roadside.is_opening(name) for name in crossings
        )

    def _is_track_barred(self, journey: Journey) -> bool:
        if self._failures.showing() and self.failures_ahead(journey) - self._scene.directory.crossings.keys():
            return True
        # Two trains that each wait for the other's place.
        on_it = (each for each in self._scene.world.trains.values() if each.section == journey.track)
        is_head_on = any(each.request.to == journey.train.section for each in on_it)
        return is_head_on or self._is_blocked(journey.track, journey, frozenset())

    def _is_route_blocked(self, route: "Route", journey: Journey, asked: frozenset[str]) -> bool:
        return any(self._is_blocked(section, journey, asked) for section in route.must_be_clear)

    def _is_blocked(self, section: str, journey: Journey, asked: frozenset[str]) -> bool:
        """By a vehicle that need not move, or may not."""
        scene, asked = self._scene, asked | {journey.subject}
        if not scene.is_active(section):
            return False
        trains = [each for each in scene.world.trains.values() if section in scene.sections_under(each)]
        standing = (
            self.present[each.name] for each in trains if not each.is_moving and each.name not in asked
        )
        return not trains or any(
            self.has_reason(each, asked) if not each.has_run else not scene.is_stopped_by_radio(each.train)
            for each in standing
        )
