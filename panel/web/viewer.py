"""What the person at one browser may see and do. The server holds them to it."""

from collections.abc import Sequence
from dataclasses import dataclass

from state_machines.elements import Catalogue, Element, Kind, Site
from state_machines.events import Command, CutSeal, Event, Set, SetTogether, Trouble
from state_machines.texts import Text, say

AT_THE_ROAD, ON_A_LOCAL_BOX = "crossing.site.", "local_box.crossing."  # how the roles begin
AT_THE_FAR_END = "line.far."
_REMINDERS = "routes.reminders"  # hanging a tag is work at the desk
_LINES = "office.lines"


class RefusedError(Exception):
    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.text = text


@dataclass(frozen=True)
class Viewer:
    sites: frozenset[Site] = frozenset(Site)
    may_work: bool = True  # buttons and seals
    may_stage: bool = True  # field inputs, faults, trains, the maintainer, the clock
    # If they may stage: a crossing's buttons at the road and on a local box, and the neighbour's part.
    may_work_field_boxes: bool = True

    @property
    def sees_field(self) -> bool:
        return Site.FIELD in self.sites

    @property
    def may_ask_why(self) -> bool:
        """Reasons tell more than the lamps do, so they go with the field, as the journal's messages do."""
        return self.sees_field

    @property
    def may_play_neighbour(self) -> bool:
        return self.may_stage and self.may_work_field_boxes

    def sees(self, element_id: str, catalogue: Catalogue) -> bool:
        """A message is no element. It tells what happened outside, so it goes with the field."""
        element = catalogue.get(element_id)
        if element and not self.may_work_field_boxes and element.id.startswith(f"{element.part}.far."):
            return False
        return element.site in self.sites if element else self.sees_field

    def may_move(self, element: Element) -> bool:
        if element.kind is Kind.BUTTON and element.site is Site.DESK:
            return self.may_work
        is_in_a_field_box = element.role.startswith((AT_THE_ROAD, ON_A_LOCAL_BOX, AT_THE_FAR_END))
        return self.may_stage and (self.may_work_field_boxes or not is_in_a_field_box)

    def check(self, event: Event, catalogue: Catalogue) -> None:
        verb = event.as_step().split()[0] if isinstance(event, Command) and event.unit == _LINES else ""
        if verb == "neighbour" and not self.may_play_neighbour:
            raise RefusedError(say("You may not do that at this desk."))
        if isinstance(event, Trouble) or verb == "link":
            # `regain` would make a real fault look like health, and `link` would speak for another panel.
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
