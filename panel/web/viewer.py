"""What the person at one browser may see and do. The server holds them to it."""

from collections.abc import Sequence
from dataclasses import dataclass

from state_machines.elements import Catalogue, Element, Kind, Site
from state_machines.events import Command, CutSeal, Event, Set, SetTogether, Trouble
from state_machines.texts import Text, say

AT_THE_ROAD, ON_A_LOCAL_BOX = "crossing.site.", "local_box.crossing."  # how the roles begin
_REMINDERS = "routes.reminders"  # hanging a tag is work at the desk


class RefusedError(Exception):
    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.text = text


@dataclass(frozen=True)
class Viewer:
    sites: frozenset[Site] = frozenset(Site)
    may_work: bool = True  # buttons and seals
    may_stage: bool = True  # field inputs, faults, trains, the maintainer, the clock
    may_work_field_boxes: bool = (
        True  # if they may stage: a crossing's buttons at the road and on a local box
    )

    @property
    def sees_field(self) -> bool:
        return Site.FIELD in self.sites

    @property
    def may_ask_why(self) -> bool:
        """Reasons tell more than the lamps do, so they go with the field, as the journal's messages do."""
        return self.sees_field

    def sees(self, element_id: str, catalogue: Catalogue) -> bool:
        """A message is no element. It tells what happened outside, so it goes with the field."""
        element = catalogue.get(element_id)
        return element.site in self.sites if element else self.sees_field

    def may_move(self, element: Element) -> bool:
        if element.kind is Kind.BUTTON and element.site is Site.DESK:
            return self.may_work
        is_in_a_field_box = element.role.startswith((AT_THE_ROAD, ON_A_LOCAL_BOX))
        return self.may_stage and (self.may_work_field_boxes or not is_in_a_field_box)

    def check(self, event: Event, catalogue: Catalogue) -> None:
        if isinstance(event, Trouble):
            # `regain` would make a real fault look like health.
            raise RefusedError(say("That step works only in a scenario."))
        touched = [catalogue[change.element] for change in changes_of(event)]
        if isinstance(event, CutSeal):
            touched = [catalogue[event.button]]
        elif isinstance(event, Command) and event.unit == _REMINDERS:
            if self.may_work:
                return
            raise RefusedError(say("You may not do that at this desk."))
        allowed = [self.may_move(each) for each in touched]
        if not all(allowed or [self.may_stage]):
            raise RefusedError(say("You may not do that at this desk."))


def changes_of(event: Event) -> Sequence[Set]:
    if isinstance(event, SetTogether):
        return event.changes
    return [event] if isinstance(event, Set) else []
