"""The train list: each train that is here or on offer, and where it is to go. It never says where one is."""

from typing import TYPE_CHECKING, NamedTuple

from panel.office.directory import Directory
from panel.office.drivers import Drivers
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

    def in_words(self, directory: Directory) -> Text:
        lines = directory.lines
        if self.line:
            origin = say("From: {neighbour} ({line}).", neighbour=lines[self.line].neighbour, line=self.line)
        else:
            origin = say("From: {place}.", place=directory.name_of(self.signal))
        parts = [origin, *([say("Track: {track}.", track=self.track)] if self.track else [])]
        if self.shunts:
            parts.append(say("It shunts into track {track}.", track=self.shunts))
        if self.to:
            parts.append(say("To: {neighbour} ({line}).", neighbour=lines[self.to].neighbour, line=self.to))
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

    return tuple(_listed(train, state(train)) for train in (*world.trains.values(), *world.waiting.values()))


def _listed(train: "Train", state: str) -> Listed:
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
    )
