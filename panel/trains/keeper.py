"""Stores the field of a linked panel at each reaction, and puts it back at power-up."""

from collections.abc import Mapping

from panel.trains.crew import Crews
from panel.trains.ground import Ground
from panel.trains.stored import StoredField, StoredTrain, body_of, read_field, stored_train, train_of
from panel.trains.train import Train
from panel.trains.world import Tally, World
from state_machines.elements import ON
from state_machines.timers import SECOND

# On plain track nothing else wakes the field, and a kill would put a train far back.
REFRESH = 5 * SECOND


class Keeper:
    def __init__(self, ground: Ground, text: str) -> None:
        self._ground = ground
        self.stored = read_field(text)
        both = (*self.stored.trains, *self.stored.waiting)
        self._bodies = {each.name: body for each in both if (body := body_of(ground, each))}

    def inputs(self) -> dict[str, str]:
        """What the trains and their crews were feeding."""
        tally = Tally(self._ground)
        for each in self.stored.trains:
            if body := self._bodies.get(each.name):
                tally.count((detector, axles) for detector, axles in body.on.items() if axles)
        locks = self._ground.layout.pointwork.locks
        return tally.written | {f"{name}.key_out": ON for name in self.stored.keys_out if name in locks}

    def put_back(self, world: World[Train], crews: Crews) -> dict[str, Train]:
        """Returns the trains that wait. The others are on the track, but have yet to look ahead."""
        for each in self.stored.trains:
            if train := self._train(world, crews, each):
                train.come_back(each.dwell_ends)
        waiting = (self._train(world, crews, each) for each in self.stored.waiting)
        return {each.name: each for each in waiting if each and each.section in self._ground.layout.lines}

    def _train(self, world: World[Train], crews: Crews, stored: StoredTrain) -> Train | None:
        if stored.name not in self._bodies:
            return None
        train = train_of(world, stored, self._bodies[stored.name])
        if stored.crew:
            crews.board(train)
            crews.of[train].resume(stored.crew)
        return train


def stored_field(
    world: World[Train],
    crews: Crews,
    waiting: Mapping[str, Train],
    at_the_border: Mapping[str, float],
    held_lines: frozenset[str],
    timetable: list[tuple[str, int]],
) -> str:
    def stored(trains: Mapping[str, Train]) -> list[StoredTrain]:
        return [
            stored_train(each, crews.of[each].stored() if each in crews.of else None)
            for each in trains.values()
        ]

    keys_out = [lock.id for lock in crews.locks_in_use if world.port.is_active(f"{lock.id}.key_out")]
    return StoredField(
        stored(world.trains), stored(waiting), dict(at_the_border), sorted(held_lines), timetable, keys_out
    ).text()
