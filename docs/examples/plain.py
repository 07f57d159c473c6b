"""An invented type of crossing, with a green lamp, a red lamp and a buzzer that can be left out."""

from collections.abc import Iterator

from state_machines.crossing import elements as el
from state_machines.crossing.common_options import CommonOptions
from state_machines.crossing.kind import CrossingType
from state_machines.crossing.state import CrossingState
from state_machines.elements import ON, Element, Kind
from state_machines.options import Rules
from state_machines.rules import AnyOf, Indications, Rule, Shows, Table
from state_machines.texts import OURS, say


class PlainOptions(CommonOptions):
    buzzer: bool = True


Crossing = CrossingState[PlainOptions]
BUZZER = Element("buzzer", Kind.BELL, "bzučák", say("Sounds while the red lamp is lit."), OURS)

RED = AnyOf[Crossing](
    say("Red is lit if any of these holds:"),
    Rule("major-fault", OURS, say("There is a major fault."), lambda crossing: crossing.has("fault.major")),
)

LAMPS = Indications[Crossing](
    say("The lamps and bells of the box:"),
    Shows(
        el.READY, ON, "green", OURS, say("No row for red holds."), lambda crossing: not RED.holds(crossing)
    ),
    Shows(el.MAJOR, ON, "red", OURS, say("A row for red holds."), RED.holds),
    Shows(BUZZER, ON, "buzzer", OURS, say("A row for red holds."), RED.holds),
)

FAILURE_SIGNS = Table(say("The signs of a failure:"), Rule("red", OURS, say("Red is lit."), RED.holds, "b"))


def _box(options: PlainOptions, rules: Rules) -> Iterator[Element]:
    yield from (el.READY, el.MAJOR, el.CLOSE, el.OPEN)
    if options.buzzer:
        yield BUZZER


TYPE = CrossingType(
    options=PlainOptions,
    annex="Z2/4",
    failure_article=OURS,
    opening_article=OURS,
    box=_box,
    box_for_a_track=lambda options: [],
    lamps=LAMPS,
    track_lamps=Indications(say("The lamps of each track:")),
    red=RED,
    failure_signs=FAILURE_SIGNS,
)
