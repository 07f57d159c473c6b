"""Why each thing is done, with its article. The judge and the model dispatcher give the same reasons."""

from typing import NamedTuple

from state_machines.texts import OURS, Text, joined, say

NPN = "Z11 art. 39, Z1 4.15.2, D1 art. 470"
FAILURES = "Z2/4 art. 11, Z2/5 art. 12"
OPENING = "Z2/4 art. 12, Z2/5 art. 13"
CHECKING = "D2 art. 866"
BY_HAND = "Z2-2024 3.3.2.3"


class Reason(NamedTuple):
    why: Text
    article: str


# fmt: off
MEASURES = Reason(say("A crossing that has failed may not warn the road. Under order Op a driver "
                      "comes to it slowly enough to stop."), FAILURES)
NEIGHBOUR = Reason(say("Trains from the other side meet the crossing before they reach you. Only the "
                       "neighbour can give them order Op."), FAILURES)
ORDER = Reason(say("A train that is already on the line gets order Op from nobody else."),
               "D2 art. 866, D1 art. 23")
REPORT = Reason(say("Nobody comes to repair what the maintainer has not heard of."), "T100")
ENTER = Reason(say("The maintainer can write off only a fault that is in the book, and the next shift "
                   "learns of it there."), "T100 annex J")
DEFECT = Reason(say("With the yellow lamp lit the crossing still warns, so it needs no measures. "
                    "But the next fault may put it out of action."), "2010 B")
SIGN = Reason(say("The sign tells the maintainer what to look for."), FAILURES)
OPEN = Reason(say("Drivers who wait at a crossing where no train comes begin to drive round the warning."),
              OPENING)
STOP_OPENING = Reason(say("The road is opened only for a while, and never with a train coming."), OPENING)
CLOSE = Reason(say("With a stuck annulation the crossing still warns if it is closed by hand."), FAILURES)
MAINS = Reason(say("The crossing runs on its battery. After 3 hours that is a failure."), "Z2-2024 1.5.2")
MAKE_SURE = Reason(say("The lamps cannot tell a failed section from a train. Only someone who knows the "
                       "line can."), OPENING)
LIFT = Reason(say("The fault is written off, so order Op would only delay the trains."), "2010 A")
REOPEN = Reason(say("A crossing that is closed by hand holds up the road until the command is ended."),
                BY_HAND)
YELLOW = Reason(say("With the yellow lamp lit the crossing still warns, so it needs no measures. But it is a "
                    "failure: it is reported, and entered with a number."), "Z2-2024 1.2.23, 1.5.1.2")
CLEARED = Reason(say("What you have put right yourself is a defect. It is entered, and not reported unless "
                     "it comes again."), "Z2-2024 1.2.37, Z1 4.14.2.11")
OUTAGE = Reason(say("The battery lasts only so long. The next shift and the maintainer count the hours from "
                    "the fault book."), "Z2-2024 1.5.2")
SWITCH_OFF = Reason(OPEN.why, "Z2-2024 3.1.3.2")
BOOMS_DOWN = Reason(say("Opening cannot raise booms that are stuck, so only the maintainer can free the "
                        "road."),
                    "Z2-2024 3.4.3.4")
KNOWN = Reason(say("The driver's signal tells a driver whether to run with caution, so he needs no order Op. "
                   "Unless he is told that the failure is known, he reports it."), "D1 art. 412, 413")
SIGNAL_FAILED = Reason(say("With its driver's signal failed, nothing tells a driver whether the crossing is "
                           "closed."), "D1 art. 413")
END_EXCLUSION = Reason(say("Under an exclusion a train starts the warning too late."), "Z2-2024 3.4.3.6")
WARN_FIRST = Reason(say("An exclusion or an annulation hides the train from the crossing, which would give "
                        "no warning in time."), CHECKING)
DANGER = Reason(say("Something blocks the road, and a train would run into it."), "Z2-2024 1.4.1.12, 1.5.1.8")
STOP_BUTTON = Reason(say("While the crossing is closed, its signal tells drivers to run on. Stop makes them "
                         "brake, even with no radio."), f"Z2-2024 1.5.1.8; {OURS}")
END_STOP = Reason(say("While Stop is pushed, every train crawls over the crossing."), "Z2-2024 3.4.1.3e")

GENERAL_CALL = Reason(say("A train has passed a signal at danger, and may run into another. "
                          "The call stops every train that hears it."), NPN)
SIGNAL_BACK = Reason(say("A clear signal leads a train towards the one that has overrun. "
                         "It stops even a train that has no radio."), NPN)
HEAR = Reason(say("Until its driver says that it stands, a train counts as moving."), NPN)
WARN = Reason(say("A train that does not answer counts as moving, and the neighbour may send another "
                  "against it."), NPN)
ACKNOWLEDGE = Reason(say("Acknowledging also ends the siren, which warns the driver. "
                         "So it comes only when the trains stand."), NPN)
REPORT_OVERRUN = Reason(say("An overrun is investigated, and the investigators need the desk as it "
                            "was."), NPN)

MUTE = Reason(say("The failure is in hand, and its bell would drown the next."), "Z2/4 art. 2h")
LONG_WARNING = Reason(say("The red lamp lit because a vehicle has kept the crossing warning for so long. "
                          "That is no failure."), "2010 D")
FREE_POINT = Reason(say("While its switch is turned, no route can throw the point."), "Z1 8.1.5.2")
UNMUTE = Reason(say("While its button is pushed, the bell cannot announce the next fault."), "Z2/4 art. 2h")
EXCLUDE = Reason(say("With no route locked, the VNPN would take the train for an overrun."), "Z1 4.15.2.3")
WATCH_AGAIN = Reason(say("While Výluka VNPN is pushed, an overrun in that throat raises no alarm."),
                     "Z1 4.15.2")
END_QUIET = Reason(say("Under DKNP no train starts the warning."), "Z2/5 art. 3a, 2010 C")
COUNTER = Reason(say("Each use of a counted button must be accounted for at the handover."), "T100 annex J")
SEAL = Reason(say("Only the maintainer can renew a seal, and each missing one must be accounted for."),
              "2010 D")

WAIT = Reason(say("The interlocking clears a signal only when its whole way is free and its crossings are "
                  "closed."),
              "Z1 8")
HOLD = Reason(say("No route can be set over what has failed, and holding a train is always safe."), "Z1 8")
CANCEL = Reason(say("No train needs this route, and it stands in the way of one that is here."), "Z1 8.1.9.2")
RUN = Reason(say("A train may be held only while something endangers it."), OURS)
RESET = Reason(say("A red strip may be a wagon left behind. Someone must look before the counter is reset."),
               "2021 3.1")
FIND = Reason(say("The train should have gone on by now. The red strip may be a failed section."), OURS)
RELEASE = Reason(say("The train has gone, but the failure has left this section locked."), "Z1 8.1.9.3")
START_RELEASE = Reason(say("The sealed buttons only choose. The 3 minutes begin with Rušení."), "Z1 8.1.9.3")
REGISTER = Reason(say("On a line with no block, the exit signal waits for Evidence odjezdu."), "Z1 8.1.9.1i")
APPROACH = Reason(say("The bell has told you that a train is near, and would drown the next."), "Z1 8.1.9.1b")
CONSENT = Reason(say("The shunters cannot take the key until you release it."), "Z1 8.1.7")
TELL_TO_SHUNT = Reason(say("A shunt aspect is no order to a train's driver. He moves only once he is told to "
                           "shunt."), OURS)
END_CONSENT = Reason(say("While the consent stands, no route can be set over those points."), "Z1 table 46")
LOCK_FIRST = Reason(say("A shunt route locks what still works of the path, and keeps other routes off "
                        "it."), "Z1 8.2.4.1")
FORCE_POINT = Reason(say("The section has failed, and is found clear. The point moves only while the sealed "
                         "button is held."), "Z1 table 48")
CALL_ON = Reason(say("A failure keeps the signal at danger. Calling-on checks nothing, so the points "
                     "must be held and the driver must know of any failed crossing."), "Z1 8.2.4.1")
# fmt: on


def after_seeing(why: str, crossing: str, sign: Text | None) -> Text:
    """Begins with what the crossing's lamps showed."""
    if sign is None:
        return joined([why])
    return joined([say("Crossing {crossing} shows a failure: {sign}.", crossing=crossing, sign=sign), why])
