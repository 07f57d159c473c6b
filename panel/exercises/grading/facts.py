"""The answer to each test of a condition, and what has been so at any time in the attempt."""

from panel.exercises.reading.conditions import HAPPENED, VALUE, Test
from panel.office.unit import Office


class AttemptFacts:
    def __init__(self, office: Office) -> None:
        self.office = office
        self.world = office.world
        self.happened: set[str] = set()  # the ids of events staged and duties done
        # Each matter with its subject. A fault that has ended may still be reported.
        self.history: set[tuple[str, str]] = set()
        self._trains_seen: set[str] = set()

    def has_had(self, matter: str, subject: str | None = None) -> bool:
        if subject is None:
            return any(each == matter for each, _ in self.history)
        return (matter, subject) in self.history

    def follow(self) -> None:
        world, directory = self.world, self.world.directory
        self._trains_seen.update(world.trains)
        self.history.update(("failure", name) for name in directory.kinds if world.has_failed(name))
        self.history.update(
            ("seal", name) for name, each in directory.guarded.items() if world.is_seal_broken(each)
        )
        self.history.update(("overrun", name) for name in self._overrun_signals())
        for name in directory.crossings:
            if world.is_active(f"{name}.fault.mains"):
                self.history |= {("power", name), ("defect", name)}
            if world.is_active(f"{name}.fault.minor"):
                self.history.add(("defect", name))
            if world.is_active(f"{name}.measures") and not world.is_active(f"{name}.open"):
                self.history.add(("measures", name))

    def is_so(self, test: Test) -> bool:
        office, subject = self.office, test.subject
        if test.kind == VALUE:
            return self.world.station[subject] == test.value
        if test.kind == "approached":
            return self.world.is_approached(subject)
        holders = {
            HAPPENED: self.happened,
            "measures": office.measures.since.keys(),
            "neighbour_told": office.measures.told,
            "written_off": office.maintainer.written_off,
            "found_clear": office.telephone.found_clear,
            "answered": office.drivers.heard_standing,
        }
        return subject in holders[test.kind] if test.kind in holders else self._is_so_of_train(test)

    def _is_so_of_train(self, test: Test) -> bool:
        train = self.world.trains.get(test.subject)
        if train is None:
            return test.kind == "gone" and test.subject in self._trains_seen
        if test.kind == "ordered":
            return test.value in train.driver.cautions
        if test.kind == "in":
            return train.section == test.value
        return test.kind == ("moving" if train.is_moving else "standing")

    def _overrun_signals(self) -> list[str]:
        """With no layout the desk shows only the throat, so any of its signals is a true report."""
        world = self.world
        passed = [outcome.place for outcome in world.outcomes if outcome.kind == "overrun"]
        if passed or world.trains:
            return passed
        throats = world.directory.throats
        return [place for place, throat in throats.items() if world.is_active(f"vnpn.{throat}.alarm")]
