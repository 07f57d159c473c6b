"""The train list: each train that is here or on offer, and where it is to go. It never says where one is."""

from typing import TYPE_CHECKING, NamedTuple

from panel.office import names
from panel.office.directory import Directory
from panel.office.drivers import Drivers
from panel.office.message import at_time
from panel.office.world import World
from state_machines.texts import Text, joined, say

if TYPE_CHECKING:
    from panel.trains.train import Train

WAITING, UNREADY, RUNNING = "waiting", "unready", "running"


class Listed(NamedTuple):
    name: str
    is_shunter: bool
    line: str  # that it comes from; or else
    signal: str  # that it was left at
    track: str
    to: str
    state: str
    shunts: str = ""  # the goods track that its crew works
    stops: bool = False
    arrives: int | None = None  # as planned, in minutes since midnight
    departs: int | None = None

    def in_words(self, directory: Directory) -> Text:
        lines = directory.lines
        if self.line:
            neighbour = lines[self.line].neighbour
            parts = [say("It comes from {neighbour} on line {line}.", neighbour=neighbour, line=self.line)]
        else:
            parts = [say("It starts {place}.", place=directory.place_of(self.signal))]
        if self.track:
            parts.append(say("It is booked for {track}.", track=names.noun(*directory.spoken_of(self.track))))
        if self.shunts:
            parts.append(say("It has work to do {goods_track}.", goods_track=directory.place_of(self.shunts)))
        if self.to:
            neighbour = lines[self.to].neighbour
            parts.append(say("It goes to {neighbour} on line {line}.", neighbour=neighbour, line=self.to))
        if self.arrives is not None:
            parts.append(say("It is due {time}.", time=at_time(self.arrives)))
        if self.departs is not None:
            parts.append(say("It is to leave {time}.", time=at_time(self.departs)))
        if self.state == WAITING:
            parts.append(say("It has not left yet."))
        elif self.state == UNREADY and (self.track or self.to):
            parts.append(say("It is not ready yet."))
        return joined(parts)


def train_list(world: World, drivers: Drivers) -> tuple[Listed, ...]:
    def state(train: "Train") -> str:
        if train.name in world.waiting:
            return WAITING
        has_moved = train.request.where != "at" or train.section != train.first_section
        is_unready = train.driver.is_halted and not (has_moved or drivers.is_stopped_by_radio(train))
        return UNREADY if is_unready else RUNNING

    return tuple(
        _listed(world, train, state(train)) for train in (*world.trains.values(), *world.waiting.values())
    )


def _listed(world: World, train: "Train", state: str) -> Listed:
    request = train.request
    line, signal = (request.place, "") if request.where == "from" else ("", request.place)
    return Listed(
        train.name,
        train.options.kind == "shunter",
        line,
        signal,
        request.track,
        request.to,
        state,
        train.options.shunts or "",
        bool(train.options.dwell),
        world.planned(train, train.options.arrives),
        world.planned(train, train.options.departs),
    )
