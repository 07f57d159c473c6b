"""What a random run may do with locks, and with the further buttons of the z1 desk."""

from collections.abc import Callable, Iterator
from random import Random

from panel.verify.buttons import CANCEL, lever_of, pulling, switch_of
from panel.verify.traffic.crossings import Steps
from panel.verify.traffic.run import Run
from state_machines.elements import Kind, Site
from state_machines.interlocking.pointwork import Lock

_WHITE = ("section.end", "signal.shunt", "point.variant")
Acts = dict[Callable[[], Steps], float]


class DeskWork:
    """A station with none of this gets no further act, so a seed keeps its run there."""

    def __init__(self, run: Run, chance: Random) -> None:
        self._run, self._chance = run, chance
        self._layout, self._values = run.scene.layout, run.scene.values
        elements = run.station.catalogue.values()
        self._buttons = [each.id for each in elements if each.kind is Kind.BUTTON and each.site is Site.DESK]
        self._white = [each.id for each in elements if each.role in _WHITE]
        self._driven = [each.part for each in elements if each.role == "point.emergency"]

    def acts(self, is_rough: bool) -> Acts:
        acts: Acts = {self._work_lock: 5} if self._layout.pointwork.locks else {}
        if self._layout.is_z1:
            acts |= {self._register: 12, self._tell_to_shunt: 5, self._common_button: 5, self._fumble: 2}
        if self._layout.is_z1 and is_rough:
            acts |= {self._release: 2, self._force_point: 2, self._take_back: 1}
        return acts

    def tidying(self) -> Iterator[Steps]:
        """Once all inputs are at rest, and the points are restored."""
        layout = self._layout
        for lock in layout.pointwork.locks.values():
            yield [*self._throwing(lock, "plus"), *pulling(f"{lock.id}.offer")]
        if layout.is_z1:
            yield [CANCEL, "wait 4s"]

    def finishing(self) -> Steps:
        """A point that was left halfway is thrown once nothing holds it."""
        stalled = (name for name in self._driven if self._values[f"{name}.position"] == "moving")
        turns = [f"turn {name}.switch {side}" for name in stalled for side in ("plus", "centre")]
        return [*turns, "wait 5s"] if turns else []

    def _throwing(self, lock: Lock, side: str) -> Steps:
        levers = dict.fromkeys(lever_of(self._layout, point) for point in lock.points)
        return [*(f"turn {lever} {each}" for lever in levers for each in (side, "centre")), "wait 5s"]

    def _work_lock(self) -> Steps:
        pick = self._chance.choice
        lock = pick(list(self._layout.pointwork.locks.values()))
        offer, key = f"{lock.id}.offer", f"{lock.id}.key_out"
        withdrawing = [f"set {key} off", *pulling(offer)]
        if self._values[f"{lock.id}.offered"] != "on":
            return pick([[f"tap {offer}"], [f"tap {offer}", f"set {key} on"], [f"set {key} on"], withdrawing])
        if not self._run.conduct.may_throw(lock.points):
            return withdrawing
        back = [*self._throwing(lock, "plus"), *withdrawing]
        return pick([self._throwing(lock, "minus"), withdrawing, back, back])

    def _register(self) -> Steps:
        lines = list(filter(self._layout.needs_registering, self._layout.lines))
        return [
            step for line in lines if self._chance.random() < 0.7 for step in pulling(f"{line}.departure")
        ]

    def _tell_to_shunt(self) -> Steps:
        names = [name for name in self._run.trains if self._run.conduct.may_be_told_to_shunt(name)]
        return [f"driver {self._chance.choice(names)} shunt"] if names else []

    def _common_button(self) -> Steps:
        pick = self._chance.choice
        is_muted = self._values["routes.mute_trailed"] == "pushed"
        switches = [
            name for point in self._layout.track.points.values() if (name := switch_of(self._layout, point))
        ]
        return pick(
            [
                [CANCEL],
                ["tap routes.check"],
                ["tap routes.mute_approach"],
                [f"{'pull' if is_muted else 'push'} routes.mute_trailed"],
                [f"reminder {pick(self._buttons)} {pick(['on', 'off'])}"],
                [f"tap {box.id}.horn" for box in self._layout.options.local_box],
                [f"turn {name} centre" for name in switches if self._values[name] != "centre"]
                or [
                    f"turn {name} {pick(['plus', 'minus'])}"
                    for name in self._chance.sample(switches, min(1, len(switches)))
                ],
            ]
        )

    def _fumble(self) -> Steps:
        """White buttons at random, each of which may be a start, an end or a button on the way."""
        starts = [name for name in self._buttons if ".train" in name]
        first = self._chance.choice([*starts, *self._white])
        return [f"tap {name}" for name in (first, *self._chance.choices(self._white, k=2))]

    def _release(self) -> Steps:
        scene = self._run.scene
        locked = [name for name in self._layout.sections if scene.white(name) != "off"]
        chosen = [f"tap {name}.release" for name in locked if self._chance.random() < 0.7]
        return [*chosen, *self._chance.choice([[], [CANCEL], [CANCEL]])]

    def _force_point(self) -> Steps:
        if not self._driven:
            return []
        pick = self._chance.choice
        name = pick(self._driven)
        fault = f"{self._layout.track.points[name].section}.fault"
        turn = f"turn {name}.switch {'minus' if self._values[f'{name}.position'] == 'plus' else 'plus'}"
        held = [f"push {name}.emergency", turn, f"wait {pick(['2s', '5s'])}", f"release {name}.emergency"]
        return [f"fault {fault}", *held, "wait 4s", f"turn {name}.switch centre", f"repair {fault}"]

    def _take_back(self) -> Steps:
        return [
            step
            for box in self._layout.options.local_box
            for step in (
                f"push {box.id}.take_back",
                *pulling(f"{box.id}.offer"),
                f"release {box.id}.take_back",
            )
        ]
