"""All that a student can see and hear in an attempt, in order. The model dispatcher gets nothing else."""

from collections.abc import Set
from typing import NamedTuple

from panel.office.acts import OfficeAct
from panel.office.line.steps import LineAct
from panel.office.switchboard import Gist
from panel.office.train_list import Listed, train_list
from panel.office.unit import Office
from state_machines.elements import Site


class Shown(NamedTuple):
    element: str
    value: str


class TrainList(NamedTuple):
    trains: tuple[Listed, ...]


Sighting = Shown | TrainList | Gist | OfficeAct | LineAct


class Sight:
    """The lead-in is in it too, as it is in the desk's journal and in the books."""

    def __init__(self, office: Office) -> None:
        self.log: list[tuple[int, Sighting]] = []
        self._office = office
        self._station = office.world.station
        self._shown = {
            each.id: each.rest for each in self._station.catalogue.values() if each.site is Site.DESK
        }
        self._has_looked = False
        self._calls_heard = 0
        self._revision = -1
        self._trains: tuple[Listed, ...] = ()

    def see(self, changed: Set[str]) -> None:
        station, board = self._station, self._office.switchboard
        for name in sorted(self._shown.keys() & changed if self._has_looked else self._shown):
            if station[name] != self._shown[name]:
                self._shown[name] = station[name]
                self.log.append((station.now, Shown(name, station[name])))
        self._has_looked = True
        if board.count > self._calls_heard:
            new, self._calls_heard = list(board.calls)[self._calls_heard - board.count :], board.count
            self.log += [(station.now, call.gist) for call in new if call.gist]
        if self._revision != self._office.revision:
            self._revision, trains = (
                self._office.revision,
                train_list(self._office.world, self._office.drivers),
            )
            if trains != self._trains:
                self._trains = trains
                self.log.append((station.now, TrainList(trains)))

    def note(self, act: OfficeAct | LineAct) -> None:
        self.log.append((self._station.now, act))
