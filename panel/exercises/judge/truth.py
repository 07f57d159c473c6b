"""All that has truly been so in an attempt, from its lead-in on."""

from collections.abc import Collection

from panel.exercises.judge.failure import DEFECT, FAILURE
from panel.exercises.judge.failures import Failures
from panel.exercises.judge.journeys import Journeys
from panel.exercises.judge.lines import worked_lines
from panel.exercises.judge.overruns import Overruns
from panel.exercises.judge.roads import Road
from panel.exercises.judge.scene import Scene


class Truth:
    def __init__(self, scene: Scene, works_order: Collection[str]) -> None:
        self.scene = scene
        self.roads = {name: Road(scene, name, name in works_order) for name in scene.directory.crossings}
        self.lines = {line.name: line for line in worked_lines(scene)}
        self.failures = Failures(scene, self.roads, self.lines)
        self.overruns = Overruns(scene)
        self.journeys = Journeys(scene, self.failures, self.overruns, self.lines)
        # Each matter with its subject. A fault that has ended may still be reported.
        self.history: set[tuple[str, str]] = set()

    def has_had(self, matter: str, subject: str | None = None) -> bool:
        if subject is None:
            return any(each == matter for each, _ in self.history)
        return (matter, subject) in self.history

    def has_had_sign(self, crossing: str, letter: str) -> bool:
        failure = self.failures.latest.get((FAILURE, crossing))
        return bool(
            failure and (letter in failure.letters or (letter == "i" and failure.has_stuck_exclusion))
        )

    def lines_off_the_block(self) -> set[str]:
        return {name for name, line in self.lines.items() if line.is_off_the_block}

    def is_reported(self, equipment: str) -> bool:
        found = (self.failures.latest.get((matter, equipment)) for matter in (FAILURE, DEFECT))
        latest = next(filter(None, found), None)
        return bool(latest and latest.is_reported)

    def follow(self) -> None:
        scene = self.scene
        for road in self.roads.values():
            road.follow()
        for line in self.lines.values():
            line.follow()
            if line.stuck_since is not None or line.has("fault.clash") or not line.worked.has_telephone:
                self.history.add((FAILURE, line.name))
        self.failures.follow()
        self.overruns.follow()
        self.journeys.follow()
        self.history.update(self.failures.latest)
        self.history.update(("overrun", name) for name in self.overruns.passed)
        sealed = scene.directory.guarded.items()
        self.history.update(("seal", name) for name, each in sealed if scene.world.is_seal_broken(each))
        for name, road in self.roads.items():
            if road.has("fault.mains") or road.outages:
                self.history.add(("power" if road.has("fault.mains") else "power_back", name))
            if road.danger_since is not None:
                self.history.add(("danger", name))
            if road.has("measures") and not road.is_held_open:
                self.history.add(("measures", name))
