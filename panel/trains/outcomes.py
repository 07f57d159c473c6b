"""What came of a movement, in figures and in words."""

from dataclasses import dataclass

OVERRUN, STOPPED, CAUTIOUS_CROSSING = "overrun", "stopped", "cautious_crossing"
COLLISION, BUFFER_STOP, DERAILMENT = "collision", "buffer_stop", "derailment"
RUN_THROUGH, OPEN_CROSSING = "run_through", "open_crossing"
INCIDENTS = (OVERRUN, COLLISION, BUFFER_STOP, DERAILMENT, RUN_THROUGH, OPEN_CROSSING)

_WORDS = {
    OVERRUN: (
        "Vlak {train} projel návěstidlo {place} v poloze Stůj rychlostí {speed} km/h.",
        "Train {train} passed signal {place} at danger, at {speed} km/h.",
    ),
    STOPPED: ("Vlak {train} zastavil.", "Train {train} has stopped."),
    COLLISION: (
        "Srážka vlaků {train} a {other} v úseku {place} rychlostí {speed} km/h.",
        "Trains {train} and {other} collided in section {place}, at {speed} km/h.",
    ),
    BUFFER_STOP: (
        "Vlak {train} narazil do zarážedla v úseku {place} rychlostí {speed} km/h.",
        "Train {train} hit the buffer stop in section {place}, at {speed} km/h.",
    ),
    DERAILMENT: ("Vlak {train} vykolejil na výhybce {place}.", "Train {train} derailed on point {place}."),
    RUN_THROUGH: ("Vlak {train} rozřízl výhybku {place}.", "Train {train} ran through point {place}."),
    OPEN_CROSSING: (
        "Vlak {train} vjel na přejezd {place} bez výstrahy rychlostí {speed} km/h.",
        "Train {train} entered crossing {place} with no warning, at {speed} km/h.",
    ),
    CAUTIOUS_CROSSING: (
        "Vlak {train} přijel k otevřenému přejezdu {place} se zvýšenou opatrností.",
        "Train {train} came to the open crossing {place} with caution.",
    ),
}
_OVERRUN = (" Za návěstidlo {place} ujel {overrun} m.", " It overran signal {place} by {overrun} m.")
_GAP = (" K vlaku {other} zbývá {gap} m.", " The gap to train {other} is {gap} m.")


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

    @property
    def czech(self) -> str:
        return self._words(0)

    @property
    def english(self) -> str:
        return self._words(1)

    def _words(self, language: int) -> str:
        parts = [_WORDS[self.kind]]
        if self.kind == STOPPED:
            parts += [
                words for words, figure in ((_OVERRUN, self.overrun), (_GAP, self.gap)) if figure is not None
            ]
        return "".join(part[language] for part in parts).format_map(vars(self))
