"""What the z1 desk has beyond the basic one, or works otherwise. Ids lack the prefix of their owner."""

from dataclasses import replace

from state_machines.elements import PULLED, PUSHED, Action, Colour, Element, Kind, Site
from state_machines.interlocking import elements as el
from state_machines.texts import OURS, say

_TIMER = say("A route is being cancelled with this delay.")

# fmt: off
COMMON = (
    Element("cancel", Kind.BUTTON, "Rušení",
            say("Drops a choice that is not yet locked. It also starts the emergency release of the sections "
                "that are chosen."),
            "Z1 8.1.9.1h", action=Action.PUSH, permits_at=PUSHED),
    Element("release_lamp", Kind.LAMP, "Nouzové zrušení závěru",
            say("Flashing: a section is chosen, and waits for Rušení. Steady: the 3 minutes are running. It "
                "flashes again as the sections are freed."),
            "Z1 8.1.9.3", colour=Colour.RED),
    Element("timer_5s", Kind.LAMP, "Rušení 5 s", _TIMER, "Z1 8.1.9.2", colour=Colour.RED),
    Element("timer_1min", Kind.LAMP, "Rušení 1 min", _TIMER, "Z1 8.1.9.2", colour=Colour.RED),
    Element("timer_3min", Kind.LAMP, "Rušení 3 min", _TIMER, "Z1 8.1.9.2", colour=Colour.RED),
    Element("check", Kind.BUTTON, "Kontrola polohy výhybek",
            say("Hold it to see how the points lie, on their + and − lamps and in white on the strips."),
            "Z1 8.1.5.3", action=Action.PUSH),
    Element("approach_bell", Kind.BELL, "Předhláška",
            say("A train has entered the approach of an entry signal."), "Z1 8.1.9.1a"),
    Element("mute_approach", Kind.BUTTON, "Vypnutí předhlášky",
            say("Stops the bell until the next train approaches."), "Z1 8.1.9.1b", action=Action.PUSH),
    Element("trailed", Kind.LAMP, "Rozřez",
            say("A point has been run through. The lamp burns until the maintainer has restored it."),
            "Z1 8.1.9.1c", colour=Colour.RED),
    Element("trailed_bell", Kind.BELL, "zvonek rozřezu",
            say("Rings while the lamp Rozřez and its mute button disagree."), "Z1 8.1.9.1d"),
    Element("mute_trailed", Kind.BUTTON, "Vypnutí zvonku rozřezu",
            say("Push it to stop the bell. Pull it when the bell rings again after the lamp has gone out."),
            "Z1 8.1.9.1e", action=Action.LATCHING),
)
RELEASE = replace(
    el.RELEASE, legend="Nouzové zrušení závěru", article="Z1 8.1.9.3",
    explanation=say("Chooses this section. Rušení then frees it after 3 minutes. Make sure first that "
                    "nothing is moving towards it."))
DEPARTURE = Element(
    "departure", Kind.BUTTON, "Evidence odjezdu",
    say("Pull it once the departure route is locked, and the neighbour has accepted the train. Only then "
        "does the signal clear."),
    "Z1 8.1.9.1i", action=Action.PULL, permits_at=PULLED, counted=True)
EMERGENCY_THROW = say(
    "Hold it and turn the switch, to throw a point whose section has failed, and keep holding until the "
    "point has arrived. See first that no vehicle is on it. It never moves a locked point.")
POSITION_SHOWN = say("It burns only while the switch is off centre, or Kontrola polohy výhybek is held.")
TRAILING = Element(
    "fault.trailed", Kind.FAULT, "rozřez",
    say("A vehicle runs through the point. It stays out of use until the maintainer restores "
        "it."), OURS, Site.FIELD)
VARIANT = Element(
    "variant", Kind.BUTTON, "variantní tlačítko",
    say("Push it between the start and the end, to lead the route this way."),
    "Z1 8.1.4.1", colour=Colour.WHITE, action=Action.PUSH)
VARIANT_LAMP = Element(
    "variant_lamp", Kind.LAMP, "variantní tlačítko", say("Flashes from its push until the end is chosen."),
    OURS, colour=Colour.WHITE)
SHARED_LAMP = Element(
    "shared_lamp", Kind.LAMP, "počáteční a koncové tlačítko",
    say("Flashes for a shunt route that starts at this button, and while the points move for a route that "
        "ends at it."),
    "Z1 table 38", colour=Colour.WHITE)
SHARED_START = say(
    "Pushed first, it starts a shunt route; pull it to cancel that. Pushed after another start button, it "
    "ends the route on this track.")
DISTANT = Element(
    "distant", Kind.LAMP, "předvěst",
    say("The distant signal: dark at caution, and green when its entry signal is clear."),
    "Z1 table 3", colour=Colour.GREEN)
CALLING_ON = {
    "entry": say("Lights the calling-on signal while held, and checks nothing. First lock what you can by a "
                 "shunt route, turn the switches of all points on the path and its flank, and close the "
                 "crossings."),
    "exit": say("Hold it and pull an exit signal's green button, to light that signal's calling-on. First "
                "lock what you can by a shunt route, turn the switches of all points on the path and its "
                "flank, and close the crossings."),
}
LOCAL_BOX = (
    Element("take_back", Kind.BUTTON, "Nouzové převzetí PSt",
            say("Hold it and pull the offer, to take the points back from a shunter who has not handed them "
                "back. Make sure first that the shunting has stopped."),
            "Z1 table 49", action=Action.PUSH, permits_at=PUSHED, sealed=True),
    Element("horn", Kind.BUTTON, "Houkačka", say("Sounds the horn at the local box, to call the shunter."),
            "Z1 8.1.6", action=Action.PUSH),
    Element("hooter", Kind.BELL, "houkačka u pomocného stavědla", say("Sounds while Houkačka is held on the "
                                                                      "desk."),
            "Z1 8.1.6", Site.FIELD),
)
# fmt: on
