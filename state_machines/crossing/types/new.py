"""The newer control box (Z2, annex 5). Green and the bells follow from red and yellow: `state_lamps.py`."""

from collections.abc import Iterator
from dataclasses import replace

from state_machines.crossing import elements as el
from state_machines.crossing.common_options import CommonOptions
from state_machines.crossing.kind import CrossingType
from state_machines.crossing.state import CrossingState
from state_machines.crossing.state_lamps import LONG_WARNING, bell, failure_signs, state_lamps
from state_machines.crossing.track import Track
from state_machines.elements import ON, Action, Colour, Element, Kind
from state_machines.options import Rules
from state_machines.rules import AnyOf, Indications, Rule, Shows, Table
from state_machines.texts import say


class NewOptions(CommonOptions):
    quiet_per_track: bool = False
    minor_lamp: bool = True
    exclusion_lamp: bool = True
    power_lamp: bool = True


Crossing = CrossingState[NewOptions]

# fmt: off
_NO_ANNULATION = Element(
    "no_annulation", Kind.LAMP, "Bezanulační stav",
    say("Dark while a departing train is ignored. If it stays dark after the train has gone, "
    "the next one from that side gets no warning."),
    "art. 12d", colour=Colour.BLUE)
_NO_EXCLUSION = Element(
    "no_exclusion", Kind.LAMP, "Bezvýlukový stav",
    say("Dark under DKNP, when trains on this track do not start the warning."),
    "art. 3a", colour=Colour.WHITE)
_SWITCH_OFF = Element(
    "switch_off", Kind.BUTTON, "Nouzové vypnutí z činnosti",
    say("Takes the crossing out of service: it warns of nothing until the maintainer restores it."),
    "art. 3b", action=Action.PUSH)
_QUIET = Element(
    "quiet", Kind.BUTTON, "Dopravní klid na přejezdu",
    say("DKNP: while pushed, occupied sections start no warning. Use it only when nothing approaches."),
    "art. 3a, 9", action=Action.LATCHING, counted=True)

RED = AnyOf[Crossing](
    say("Red is lit if any of these holds:"),
    Rule("major-fault", "Z2/5 art. 2c",
         say("There is a major fault."), lambda crossing: crossing.has("fault.major")),
    Rule("held-open", "Z2/5 art. 3c", say("`P.open` is held."), lambda crossing: crossing.has("open")),
    Rule("switched-off", "Z2/5 art. 3b",
         say("The crossing is switched off."), lambda crossing: crossing.is_switched_off),
    Rule("dknp-with-no-lamp", "Z2/5 art. 3a",
         say("A track is under DKNP, and Bezvýlukový stav is not fitted."),
         lambda crossing: not crossing.options.exclusion_lamp and crossing.is_quiet),
    LONG_WARNING,
)

YELLOW = AnyOf[Crossing](
    say("Unless red is lit, yellow is lit if any of these holds:"),
    Rule("minor-fault", "Z2/5 art. 2",
         say("There is a minor fault."), lambda crossing: crossing.has("fault.minor")),
    Rule("mains-off-with-no-lamp", "Z2/5 art. 12e",
         say("The mains is off, and Porucha napájení is not fitted."),
         lambda crossing: not crossing.options.power_lamp and crossing.has("fault.mains")),
)

LAMPS = Indications[Crossing](
    say("The lamps and bells of the box:"),
    *state_lamps("Z2/5", YELLOW),
    bell("power", "Z2/5 art. 2", lambda crossing: crossing.has("fault.mains")),
)

TRACK_LAMPS = Indications[Track[NewOptions]](
    say("The lamps of each track:"),
    Shows(_NO_ANNULATION, ON, "no-annulation", "Z2/5 art. 12d",
          say("The track is not in annulation."), lambda track: not track.is_annulled),
    Shows(_NO_EXCLUSION, ON, "no-exclusion", "Z2/5 art. 3a",
          say("The track is not under DKNP."), lambda track: not track.is_quiet),
)

FAILURE_SIGNS = Table(say("The signs of a failure:"), *failure_signs("Z2/5 art. 12"))
# fmt: on


def _box(options: NewOptions, rules: Rules) -> Iterator[Element]:
    if options.minor_lamp:
        yield from (replace(el.READY, legend="Bezporuchový stav"), el.MINOR, *el.bell_and_mute("minor"))
    else:
        yield el.READY
    yield from (el.MAJOR, *el.bell_and_mute("major"), replace(el.CLOSED, legend="Přejezd uzavřen"))
    if options.power_lamp:
        yield from (
            replace(el.POWER, legend="Porucha napájení", colour=Colour.YELLOW),
            *el.bell_and_mute("power"),
        )
    yield replace(el.CLOSE, legend="Uzavření")
    for button in (replace(el.OPEN, legend="Nouzové otevření", article="art. 3c, 13"), _SWITCH_OFF):
        yield replace(button, counted=rules == 2014, sealed=rules == 2024)
    if not options.quiet_per_track:
        yield _QUIET


def _box_for_a_track(options: NewOptions) -> Iterator[Element]:
    yield _NO_ANNULATION
    if options.exclusion_lamp:
        yield _NO_EXCLUSION
    if options.quiet_per_track:
        yield _QUIET


TYPE = CrossingType(
    options=NewOptions,
    annex="Z2/5",
    failure_article="Z2/5 art. 12",
    opening_article="Z2/5 art. 13",
    box=_box,
    box_for_a_track=_box_for_a_track,
    lamps=LAMPS,
    track_lamps=TRACK_LAMPS,
    red=RED,
    failure_signs=FAILURE_SIGNS,
)
