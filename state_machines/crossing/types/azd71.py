"""The AŽD 71 control box (Z2, annex 4). Green and the bells follow from red and yellow: `state_lamps.py`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Literal

from state_machines.crossing import elements as el
from state_machines.crossing.common_options import CommonOptions
from state_machines.crossing.kind import CrossingType
from state_machines.crossing.state import CrossingState
from state_machines.crossing.state_lamps import LONG_WARNING, failure_signs, state_lamps
from state_machines.crossing.track import Track
from state_machines.elements import FLASHING, ON, Colour, Element, Kind
from state_machines.options import AnyCase, Rules
from state_machines.rules import AnyOf, Indications, Rule, Shows, Table
from state_machines.texts import say


class Azd71Options(CommonOptions):
    open_counter: bool = False
    annulation_lamp: Annotated[Literal["steady", "flashing"], AnyCase] = "steady"


Crossing = CrossingState[Azd71Options]

# fmt: off
_ANNULATION = Element(
    "annulation", Kind.LAMP, "Anulační stav",
    say("Lit while a departing train is ignored. If it stays lit after the train has gone, "
    "the next one from that side gets no warning."),
    "art. 11d", colour=Colour.WHITE)

RED = AnyOf[Crossing](
    say("Red is lit if any of these holds:"),
    Rule("major-fault", "Z2/4 art. 2c",
         say("There is a major fault."), lambda crossing: crossing.has("fault.major")),
    Rule("held-open", "Z2/4 art. 2c", say("`P.open` is held."), lambda crossing: crossing.has("open")),
    LONG_WARNING,
)

YELLOW = AnyOf[Crossing](
    say("Unless red is lit, yellow is lit if any of these holds:"),
    Rule("minor-fault", "Z2/4 art. 2",
         say("There is a minor fault."), lambda crossing: crossing.has("fault.minor")),
    Rule("mains-off", "Z2/4 art. 11e",
         say("The mains is off."), lambda crossing: crossing.has("fault.mains")),
)

LAMPS = Indications(say("The lamps and bells of the box:"), *state_lamps("Z2/4", YELLOW))

TRACK_LAMPS = Indications[Track[Azd71Options]](
    say("The lamps of each track:"),
    Shows(_ANNULATION, FLASHING, "annulation-flashing", "Z2/4 art. 2",
          say("The track is in annulation, and `annulation_lamp` is `flashing`."),
          lambda track: track.is_annulled and track.options.annulation_lamp == "flashing"),
    Shows(_ANNULATION, ON, "annulation", "Z2/4 art. 11d",
          say("The track is in annulation."), lambda track: track.is_annulled),
    Shows(_ANNULATION, ON, "annulation-overstayed", "Z2/4 art. 2",
          say("With a `flashing` lamp: the annulation has run out under a train that has not moved since."),
          lambda track: track.has_overstayed and track.options.annulation_lamp == "flashing"),
)

FAILURE_SIGNS = Table(say("The signs of a failure:"), *failure_signs("Z2/4 art. 11"))
# fmt: on


def _box(options: Azd71Options, rules: Rules) -> Iterator[Element]:
    yield from (el.READY, el.MINOR, el.MAJOR, el.CLOSED, el.POWER, el.CLOSE)
    yield replace(el.OPEN, sealed=True, counted=options.open_counter)
    yield from (*el.bell_and_mute("minor"), *el.bell_and_mute("major"))


TYPE = CrossingType(
    options=Azd71Options,
    annex="Z2/4",
    failure_article="Z2/4 art. 11",
    opening_article="Z2/4 art. 12",
    box=_box,
    box_for_a_track=lambda options: [_ANNULATION],
    lamps=LAMPS,
    track_lamps=TRACK_LAMPS,
    red=RED,
    failure_signs=FAILURE_SIGNS,
)
