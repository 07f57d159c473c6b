"""Notices what the interlocking has just refused, from the records that the journal gets."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

from state_machines.elements import FLASHING, OFF, PULLED, PUSHED, Catalogue
from state_machines.events import Record
from state_machines.station import Station
from state_machines.texts import Text, say

if TYPE_CHECKING:
    from state_machines.interlocking.selector import Selector

START_ROLES, END_ROLE = ("signal.train", "signal.shunt"), "section.end"
WHITE_ROLES = (END_ROLE, "signal.shunt", "point.variant")  # on z1, what may follow a start
_OFFERS = {
    "local_box.offer": say("{name} cannot be offered."),
    "lock.offer": say("The key of {name} was not released."),
}
_OF_A_BLOCK = ("line.consent", "line.grant", "line.request", "line.clear_back")
_EMERGENCY_LAMP = "routes.emergency_lamp"
_LONGEST_CHOICE = 64


@dataclass(frozen=True, eq=False)
class Question:
    """What a card asks about. One that is asked twice is two questions, and gets two answers."""

    element: str
    end: str | None = None  # with a start button: the route between the two
    emergency: bool = False
    cancel: bool = False  # with a start button: pulling it
    through: tuple[str, ...] = ()  # with an end: the white buttons that were pushed on the way


@dataclass(frozen=True, eq=False)
class Refusal:
    text: Text
    question: Question


def z1_selector_of(station: Station) -> "Selector | None":
    """Found by its group: a station with no layout starts without importing the interlocking."""
    if "routes.cancel" not in station.catalogue:
        return None
    return cast("Selector", next(unit for unit in station.units if unit.group.id == "routes"))


class Refusals:
    """On the core's thread. A refusal is a message that comes with the move of a button."""

    def __init__(self, catalogue: Catalogue, z1_selector: "Selector | None" = None) -> None:
        self.latest: Refusal | None = None  # until the next move of such a button
        roles = (*START_ROLES, *WHITE_ROLES, *_OFFERS, *_OF_A_BLOCK)
        self._roles = {each.id: each.role for each in catalogue.values() if each.role in roles}
        self._catalogue = catalogue
        self._start: str | None = None
        self._selector = z1_selector
        self._pushes: deque[str] = deque(maxlen=_LONGEST_CHOICE)
        self._start_lamps = {
            f"{name}_lamp": name for name, role in self._roles.items() if role in START_ROLES
        }
        self._flashing: set[str] = set()
        self._flashed: frozenset[str] = frozenset()  # the starts that did so before the latest push

    def follow(self, records: Iterable[Record]) -> None:
        moved: Record | None = None
        emergency_ended = None
        for record in records if self._roles else ():
            if record.element in self._roles:
                moved = record if record.value in (PUSHED, PULLED) else None
                if moved:
                    self.latest = None
                if record.value == PUSHED and self._roles[record.element] in START_ROLES:
                    self._start, emergency_ended = record.element, None
                if record.value == PUSHED and self._roles[record.element] in (*START_ROLES, *WHITE_ROLES):
                    self._pushes.append(record.element)
                    self._flashed = frozenset(self._flashing)
            elif start := self._start_lamps.get(record.element):
                (self._flashing.add if record.value == FLASHING else self._flashing.discard)(start)
            elif record.element == _EMERGENCY_LAMP:
                emergency_ended = record.at if record.value == OFF else None
            elif record.element == "panel.message":
                moved = None  # after a restart, what follows tells of stored routes
            elif moved and record.is_message and record.at == moved.at:
                subject = record.element.partition(".")[0]
                self.latest = self._refusal(moved, subject, emergency_ended == record.at) or self.latest

    def _refusal(self, moved: Record, subject: str, is_emergency: bool) -> Refusal | None:
        button, role = moved.element, self._roles[moved.element]
        name = button.partition(".")[0]
        if role in _OFFERS and subject == name and moved.value == PUSHED:
            return Refusal(_OFFERS[role].filled(name=name), Question(button))
        if role in _OF_A_BLOCK:
            text = say("{button} did nothing.", button=self._catalogue[button].legend)
            return Refusal(text, Question(button)) if subject == name else None
        if subject != "routes":
            return None
        if role in START_ROLES and moved.value == PULLED:
            text = say("The route from {name} was not cancelled.", name=name)
            return Refusal(text, Question(button, cancel=True))
        if self._selector:
            return self._z1_choice(self._selector)
        if role == END_ROLE and self._start:
            return _of_a_route(Question(self._start, button, is_emergency), button)
        return None

    def _z1_choice(self, selector: "Selector") -> Refusal | None:
        """A white button may be a start, on the way or an end, so the pushes are read back from the last."""
        *before, last = self._pushes or ("",)
        for index, start in enumerate(before):
            through = tuple(before[index + 1 :])
            end = start in self._flashed and selector.end_meant(start, last)
            if end and all(selector.is_on_the_way(start, each) for each in through):
                return _of_a_route(Question(start, last, through=through), end)
        return None


def _of_a_route(question: Question, end: str) -> Refusal:
    name = "–".join(each.partition(".")[0] for each in (question.element, end))
    return Refusal(say("Route {name} was refused.", name=name), question)
