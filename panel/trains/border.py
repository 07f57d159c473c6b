"""Takes in the trains that come from linked panels. Each waits among the others until there is room."""

from dataclasses import replace
from itertools import count

from panel.trains import placing
from panel.trains.commands import FIELD, AddTrain, EnterTrain
from panel.trains.driver import ON_SIGHT
from panel.trains.train import Train
from panel.trains.world import World
from state_machines.texts import say


class Border:
    def __init__(self, world: World[Train], waiting: dict[str, Train]) -> None:
        self._world, self._waiting = world, waiting
        self.speeds: dict[str, float] = {}  # of those in `waiting` that have come, and are not only expected

    def take(self, came: EnterTrain) -> Train:
        """It takes over what was expected of it here."""
        world, waiting = self._world, self._waiting
        name, request = came.name, AddTrain(came.name, "from", came.line, came.options)
        expected = waiting.get(name)
        if expected and expected.section == came.line and name not in self.speeds:
            del waiting[name]
            local = {key: getattr(expected.options, key) for key in ("dwell", "shunts", "arrives", "departs")}
            request = replace(expected.request, options=came.options.model_copy(update=local))
        elif expected or name in world.trains:
            others = (f"{came.name[:27]}-{number}" for number in count(2))
            name = next(each for each in others if each not in world.trains and each not in waiting)
            request, expected = replace(request, name=name), None
            text = say("A train {old} is here already, so the one from the line is {new}.")
            world.port.report(FIELD, text.filled(old=came.name, new=name))
        train = placing.at_the_neighbour(world, request)
        if expected:
            train.added_at, train.driver.cautions = expected.added_at, expected.driver.cautions
        if came.is_on_sight:
            train.driver.mode = ON_SIGHT
        waiting[name], self.speeds[name] = train, came.speed
        return train

    def let_in(self) -> None:
        for name, speed in list(self.speeds.items()):
            if placing.has_room_to_enter(self._world, self._waiting[name], speed):
                del self.speeds[name]
                placing.send(self._world, self._waiting.pop(name), speed)
