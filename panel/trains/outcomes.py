"""What came of a movement, in figures and in words."""

from dataclasses import dataclass

from state_machines.texts import Text, joined, say

OVERRUN, STOPPED, CAUTIOUS_CROSSING = "overrun", "stopped", "cautious_crossing"
COLLISION, BUFFER_STOP, DERAILMENT = "collision", "buffer_stop", "derailment"
RUN_THROUGH, OPEN_CROSSING = "run_through", "open_crossing"
# What a driver reads on a driver's signal, and would report.
DRIVER_SIGNAL_OPEN = "driver_signal_open"
DRIVER_SIGNAL_MINOR = "driver_signal_minor"
DRIVER_SIGNAL_FAILED = "driver_signal_failed"
INCIDENTS = (OVERRUN, COLLISION, BUFFER_STOP, DERAILMENT, RUN_THROUGH, OPEN_CROSSING)
NO_SIGNAL, DERAILER = "no_signal", "derailer"

_WORDS = {
    OVERRUN: say("Train {train} passed signal {place} at danger, at {speed} km/h."),
    STOPPED: say("Train {train} has stopped."),
    COLLISION: say("Trains {train} and {other} collided in section {place}, at {speed} km/h."),
    BUFFER_STOP: say("Train {train} hit the buffer stop in section {place}, at {speed} km/h."),
    DERAILMENT: say("Train {train} derailed on point {place}."),
    RUN_THROUGH: say("Train {train} ran through point {place}."),
    OPEN_CROSSING: say("Train {train} entered crossing {place} with no warning, at {speed} km/h."),
    CAUTIOUS_CROSSING: say("Train {train} came to the open crossing {place} with caution."),
    DRIVER_SIGNAL_OPEN: say("Train {train} passed the driver's signal of {place} at Otevřený přejezd."),
    DRIVER_SIGNAL_MINOR: say(
        "Train {train} passed the driver's signal of {place} with its white light flashing."
    ),
    DRIVER_SIGNAL_FAILED: say(
        "Train {train} passed the driver's signal of {place}, which showed no valid aspect."
    ),
}
_WORDS_AT = {
    NO_SIGNAL: say(
        "Train {train} ran past the end of its track at {place} without permission, at {speed} km/h."
    ),
    DERAILER: say("Train {train} was derailed by derailer {place}."),
}
_NOT_YET_CLOSED = say("Train {train} entered crossing {place} before it was closed, at {speed} km/h.")
_OVERRUN = say("It overran signal {place} by {overrun} m.")
_GAP = say("The gap to train {other} is {gap} m.")


@dataclass(frozen=True)
class Outcome:
    at: int
    kind: str
    train: str
    place: str = ""  # a signal, section, point or crossing
    speed: int = 0  # km/h; in a collision, the closing speed
    other: str = ""  # the train that was hit, or is ahead
    overrun: int | None = None  # metres, like the gap
    gap: int | None = None
    had_warning: bool = False  # at a crossing that was not yet closed
    site: str = ""  # what the place is, if the kind does not say

    @property
    def text(self) -> Text:
        parts = [_NOT_YET_CLOSED if self.had_warning else _WORDS_AT.get(self.site) or _WORDS[self.kind]]
        if self.kind == STOPPED:
            parts += [
                words for words, figure in ((_OVERRUN, self.overrun), (_GAP, self.gap)) if figure is not None
            ]
        return joined(part.filled(**vars(self)) for part in parts)
