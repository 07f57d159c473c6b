"""What the field tells the instructor, an exercise and a scenario. Lists are parted by commas."""

from dataclasses import replace

from panel.trains.outcomes import INCIDENTS
from state_machines.elements import Element, Kind, Site
from state_machines.texts import Text, say

NONE = "none"


def _state(name: str, legend: str, explanation: Text) -> Element:
    return Element(
        f"field.{name}", Kind.STATE, legend, explanation, site=Site.DIAGNOSIS,
        choices=(NONE,), free_text=True, role=f"field.{name}",
    )  # fmt: skip


# Counts the orders given to drivers. One to a standing train changes no other element.
ORDERS = Element("field.orders", Kind.LINK, choices=("0",), free_text=True)
# Counts the outcomes. Passing a driver's signal changes no other element.
OUTCOMES = replace(ORDERS, id="field.outcomes")
# Counts the calls of crews, which the office puts into words.
CALLS = replace(ORDERS, id="field.calls")

FIELD_STATES = (
    _state("trains", "vlaky", say("Each train on the track, with the section that its head is in.")),
    _state("waiting", "vlaky u souseda", say("The trains that a neighbour holds until the line is free.")),
    _state("moving", "jedoucí vlaky", say("The trains that are moving.")),
    _state("approached", "přejezdy před vlakem", say("The crossings that a train is on, or is free "
                                                     "to run to.")),
    replace(
        _state("outcome", "mimořádná událost", say("The latest thing that went wrong on the track.")),
        choices=(NONE, *INCIDENTS),
        free_text=False,
    ),
    _state("overrun", "ujeto za návěstidlo", say("How many metres beyond its signal the latest "
                                                 "overrun ended.")),
    _state("gap", "zbývající vzdálenost", say("How many metres were left to the next train after that.")),
    Element(
        "field.timetable", Kind.STATE, "jízdní řád", say("Whether the timetable is sending trains."),
        site=Site.DIAGNOSIS, role="field.timetable",
    ),
)  # fmt: skip
