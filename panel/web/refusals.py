"""Notices what the interlocking has just refused, from the records that the journal gets."""

from collections.abc import Iterable
from dataclasses import dataclass

from state_machines.elements import OFF, PULLED, PUSHED, Catalogue
from state_machines.events import Record
from state_machines.texts import Text, say

START_ROLES, END_ROLE, _OFFER_ROLE = ("signal.train", "signal.shunt"), "section.end", "local_box.offer"
_EMERGENCY_LAMP = "routes.emergency_lamp"


@dataclass(frozen=True, eq=False)
class Question:
    """What a card asks about. One that is asked twice is two questions, and gets two answers."""

    element: str
    end: str | None = None  # with a start button: the route between the two
    emergency: bool = False
    cancel: bool = False  # with a start button: pulling it


@dataclass(frozen=True, eq=False)
class Refusal:
    text: Text
    question: Question


class Refusals:
    """On the core's thread. A refusal is a message that comes with the move of a button."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.latest: Refusal | None = None  # until the next move of such a button
        roles = (*START_ROLES, END_ROLE, _OFFER_ROLE)
        self._roles = {each.id: each.role for each in catalogue.values() if each.role in roles}
        self._start: str | None = None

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
        if role == _OFFER_ROLE and subject == name:
            return Refusal(say("{name} cannot be offered.", name=name), Question(button))
        if subject != "routes":
            return None
        if role in START_ROLES and moved.value == PULLED:
            text = say("The route from {name} was not cancelled.", name=name)
            return Refusal(text, Question(button, cancel=True))
        if role == END_ROLE and self._start:
            text = say("Route {name} was refused.", name=f"{self._start.partition('.')[0]}–{name}")
            return Refusal(text, Question(self._start, button, is_emergency))
        return None
