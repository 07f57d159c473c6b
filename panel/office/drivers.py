"""The drivers at the other end of the radio."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from panel.office.acts import OfficeAct, as_word
from panel.office.switchboard import RADIO, Gist, Switchboard
from panel.office.world import World
from state_machines.texts import Text, joined, say

if TYPE_CHECKING:
    from panel.trains.train import Train

_ORDERS = {
    "report": say("{train}, this is {station}. Have you stopped, and where?"),
    "stop": say("{train}, this is {station}. Stop at once!"),
    "proceed": say("{train}, this is {station}. You may go on, as the signals allow."),
    "shunt": say("{train}, this is {station}. You will shunt, as the shunt signals allow."),
    "caution": say("{train}, this is {station}. Order Op: approach {subject} with caution."),
    "known": say("{train}, this is {station}. The failure of {subject} is known. Follow its signal."),
}


class Drivers:
    def __init__(self, world: World, switchboard: Switchboard, do: Callable[[str], None]) -> None:
        self.heard_standing: set[str] = set()  # said so, and has not moved since
        self.told_to_stop: set[str] = set()  # by name, and not yet let go
        self.know_of: set[tuple[str, str]] = set()  # a train, and a crossing whose failure it was told of
        self._world = world
        self._switchboard = switchboard
        self._do = do
        self._calling_back: list[str] = []

    def call_all(self) -> None:
        call = say("Attention, attention, all trains receiving, stop, stop!")
        self._switchboard.speak(RADIO, say("all trains"), call)
        if self._world.directory.plan:
            self._do("general_stop")

    def call(self, act: OfficeAct) -> None:
        directory, party = self._world.directory, act.party
        subject = directory.name_of(act.subject) if act.subject else ""
        order = _ORDERS[act.matter].filled(train=party, station=directory.station_name, subject=subject)
        self._switchboard.speak(RADIO, party, order)
        train = self._world.trains.get(act.party)
        if train and train.has_radio and not train.is_wrecked:
            self._switchboard.hear(RADIO, party, *self._answer(act, train))
        else:
            self._switchboard.hear(RADIO, party, say("(No answer.)"), Gist("silent", party))

    def is_stopped_by_radio(self, train: "Train") -> bool:
        return train.driver.is_halted and (train.driver.is_alarmed or train.name in self.told_to_stop)

    def follow_trains(self) -> None:
        if not (self._calling_back or self.heard_standing or self.know_of):
            return
        trains = self._world.trains
        self.know_of = {each for each in self.know_of if each[0] in trains}
        self.heard_standing &= {name for name, train in trains.items() if not train.is_moving}
        awaited = [trains[name] for name in self._calling_back if name in trains]
        self._calling_back = [train.name for train in awaited if train.is_moving]
        for train in awaited:
            if not (train.is_moving or train.is_wrecked):
                self._switchboard.hear(RADIO, train.name, *self._whereabouts(train))

    def _answer(self, act: OfficeAct, train: "Train") -> tuple[Text, Gist | None]:
        driver = f"driver {as_word(act.party)}"
        if act.matter == "caution":
            self._do(f"{driver} caution {act.subject}")
            text = say(
                "Understood, order Op for {subject}. I will sound the horn from 250 m, and run at 10 km/h at "
                "most.",
                subject=self._world.directory.name_of(act.subject),
            )
            return text, None
        if act.matter == "known":
            self.know_of.add((train.name, act.subject))
            return say("Understood, I will not report it."), None
        if act.matter == "shunt":
            self._do(f"{driver} shunt")
            return say("Understood, I will shunt."), None
        if act.matter == "proceed":
            self._do(f"{driver} resume")
            self.told_to_stop.discard(act.party)
            return say("Understood, I am going on."), None
        if act.matter == "stop":
            self._do(f"{driver} stop")
            self.told_to_stop.add(act.party)
        if not train.is_moving:
            return self._whereabouts(train)
        if act.party not in self._calling_back:
            self._calling_back.append(act.party)
        if act.matter == "stop" or train.driver.is_halted:
            return say("I am braking, and will call you when I stand."), Gist("braking", train.name)
        speed = round(train.speed * 3.6)
        text = say("I am {place}, and moving at {speed} km/h.", place=self._place_of(train), speed=speed)
        return text, Gist("moving", train.name, train.section)

    def _whereabouts(self, train: "Train") -> tuple[Text, Gist]:
        self.heard_standing.add(train.name)
        gist = Gist("standing", train.name, train.section, train.overrun.signal if train.overrun else "")
        text: Text = say("I am standing {place}.", place=self._place_of(train))
        if train.overrun:
            signal = self._world.directory.name_of(gist.signal)
            text = joined([text, say("I passed {subject} at danger.", subject=signal)])
        return text, gist

    def _place_of(self, train: "Train") -> Text:
        return self._world.directory.place_of(train.section, by_point=True)
