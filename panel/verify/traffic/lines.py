"""What a random run does on worked lines. It plays the neighbour too, since the run has no office."""

from collections.abc import Iterator
from random import Random

from panel.verify.buttons import granting, pulling
from panel.verify.traffic.crossings import Steps
from panel.verify.traffic.desk import Acts
from panel.verify.traffic.run import Run
from state_machines.elements import Kind

_CARE = 0.9  # the chance that a dispatcher does what the working asks of him


class LineWork:
    """It draws no chance for a line with no working, so a seed keeps its run there."""

    def __init__(self, run: Run, chance: Random) -> None:
        self._run, self._chance = run, chance
        self._layout, self._values = run.scene.layout, run.scene.values
        self._blocks = [name for name in self._layout.workings if self._layout.block_of(name)]
        catalogue, units = run.station.catalogue, [f"{name}.block" for name in self._blocks]
        own = [
            each for each in catalogue.values() if each.role.startswith("line.") and each.part in self._blocks
        ]
        self._buttons = [each for each in own if each.kind is Kind.BUTTON and each.role != "line.far.arrival"]
        self._faults = [each.id for each in own if each.kind is Kind.FAULT]
        self._restoring = [f"restore {unit}" for unit in units]
        self._leaving: set[str] = set()  # the lines on which a train of ours was last seen running

    def acts(self, *, is_sound: bool) -> Acts:
        if not self._blocks:
            return {}
        return {self._fumble: 3, self._free: 4, self._fail: 0 if is_sound else 1}

    def due(self) -> Steps:
        """The neighbour lets in a train that has left the layout."""
        before, self._leaving = self._leaving, set(filter(self._has_departure, self._blocks))
        arrived = sorted(name for name in before if not self._trains_on(name))
        return [
            step for name in arrived for step in (f"tap {name}.far.arrival", *self._clearing(f"{name}.far"))
        ]

    def is_held_back(self, line: str | None) -> bool:
        """No signal protects such a line from a train that came without the block."""
        is_taken = line in self._run.scene.dark_lines and self._trains_on(line)
        return bool(is_taken) and self._chance.random() < _CARE

    def before_leaving(self, line: str | None) -> Steps:
        if line not in self._blocks or self._chance.random() > _CARE:
            return []
        return self._readying(line, to_us=True)

    def sending(self, train: str, line: str, keys: str) -> Steps:
        """It comes whatever the neighbour's exit signal shows, but never onto a line that is in use."""
        step = f"train {train} from {line} {keys}"
        if line not in self._layout.workings:
            return [step]
        steps = [f"{step} announced=no"]
        if line not in self._blocks or self._chance.random() > _CARE:
            return steps
        route = f"set {line}.far.departure"
        return [*self._readying(line, to_us=False), f"{route} on", *steps, f"{route} off"]

    def tidying(self) -> Iterator[Steps]:
        """Once the lines are empty, and no route stands."""
        yield [step for name in self._blocks for step in self._clearing(name) + self._clearing(f"{name}.far")]
        yield self._restoring
        for name in self._blocks:
            asker = name if self._values[f"{name}.holder"] == "them" else f"{name}.far"
            if self._values[f"{asker}.free"] == "flashing":
                yield list(pulling(f"{asker}.request"))
            yield [f"tap {name}.mute"] if f"{name}.mute" in self._values else []
        yield ["wait 5s"] if self._blocks else []

    def _trains_on(self, line: str | None) -> list[int]:
        """Their directions."""
        bodies = (train.body for train in self._run.trains.values())
        return [body.direction for body in bodies if any(leg.piece.section == line for leg in body.legs)]

    def _has_departure(self, line: str) -> bool:
        return -self._layout.lines[line].inward in self._trains_on(line)

    def _clearing(self, end: str) -> Steps:
        tail = [f"tap {end}.tail"] if f"{end}.tail" in self._values else []
        return [*tail, *pulling(f"{end}.clear_back")] if f"{end}.clear_back" in self._values else []

    def _freeing(self, line: str) -> Steps:
        if self._values[f"{line}.block"] == "free" or self._trains_on(line):
            return []
        return [*self._clearing(line), *self._clearing(f"{line}.far"), f"restore {line}.block"]

    def _readying(self, line: str, *, to_us: bool) -> Steps:
        steps = self._freeing(line)
        is_held = self._values[f"{line}.holder"] == ("us" if to_us else "them")
        return steps if is_held and not steps else [*steps, *granting(self._layout, line, to_us=to_us)]

    def _free(self) -> Steps:
        return self._freeing(self._chance.choice(self._blocks))

    def _fumble(self) -> Steps:
        """Any button of either end. Zákaz odjezdu is soon pulled out again."""
        if pushed := [each.id for each in self._buttons if self._values[each.id] != each.rest]:
            return [f"pull {name}" for name in pushed]
        button = self._chance.choice(self._buttons)
        position = f"together {button.id}={self._chance.choice(button.values[1:])}"
        if button.id.endswith(".no_departure"):
            return [position]
        return [position, *(["wait 5s"] if button.counted else []), f"release {button.id}"]

    def _fail(self) -> Steps:
        present = [f"repair {name}" for name in self._faults if self._values[name] == "on"]
        return present or [f"fault {self._chance.choice(self._faults)}"]
