"""What all trains share: the ground, each other, the detectors that they work, and the record."""

from collections import defaultdict, deque
from collections.abc import Iterable
from typing import Generic

from panel.trains.diamonds import Diamonds
from panel.trains.elements import OUTCOMES
from panel.trains.ground import CHANNEL, EARSHOT, JOINT, READING, Detector, Ground
from panel.trains.outcomes import INCIDENTS, OVERRUN, Outcome
from panel.trains.traffic import Traffic
from panel.trains.vehicle import AnyVehicle
from state_machines.elements import CLEAR, OCCUPIED, OFF, ON
from state_machines.interlocking.roads import Road
from state_machines.interlocking.track import Diamond, Piece
from state_machines.unit import Port

_OUTCOMES_KEPT = 100


class Tally:
    """Turns the axles on each detector into the values of the field's inputs."""

    def __init__(self, ground: Ground) -> None:
        self.written: dict[str, str] = {}  # outputs since the field last reacted
        self._totals: dict[str, int] = defaultdict(int)  # by the detector's element
        layout = ground.layout
        self._counters = {name: f"{name}.axles" for name in layout.sections if layout.has_counter(name)}

    def count(self, changes: Iterable[tuple[Detector, int]]) -> None:
        totals, written = self._totals, self.written
        for detector, step in changes:
            kind, element = detector.kind, detector.element
            total = totals[element] = totals[element] + step
            if kind in (CHANNEL, JOINT):
                written[element] = ON if total else OFF
            elif kind not in (EARSHOT, READING):
                if total == 0 or total == step:
                    written[element] = OCCUPIED if total else CLEAR
                if element in self._counters:
                    written[self._counters[element]] = str(total)


class World(Tally, Generic[AnyVehicle]):
    def __init__(self, ground: Ground, port: Port) -> None:
        super().__init__(ground)
        self.ground = ground
        self.port = port
        self.traffic: Traffic[AnyVehicle] = Traffic(ground)
        self.diamonds: Diamonds[AnyVehicle] = Diamonds(ground)
        self.trains: dict[str, AnyVehicle] = {}
        self.outcomes: deque[Outcome] = deque(maxlen=_OUTCOMES_KEPT)
        self.stirred: set[Piece | Diamond] = set()  # where a train has come, gone or started since then
        self.has_news = False  # whether any train has looked ahead since then
        self.warning_since: dict[str, int] = {}  # for each crossing that warns
        self.aspects_used_by: dict[str, str] = {}  # the train that has passed each shunt aspect still lit

    def time_to_close(self, road: Road) -> int:
        """Milliseconds more that a warning needs. One with booms is closed only when all are down."""
        name = road.crossing
        pairs = ("booms", "exit_booms") if road.has_exit_booms else ("booms",)
        if road.has_booms and all(self.port.values[f"{name}.road.{pair}"] == "down" for pair in pairs):
            return 0
        left = road.closing - self.time_warned(road)
        return max(left, int(road.has_booms or name not in self.warning_since))

    def time_warned(self, road: Road) -> int:
        return self.port.now - self.warning_since.get(road.crossing, self.port.now)

    def run_through(self, point: str) -> None:
        link = f"{point}.forced"
        self.written[link] = str(int(self.port.values[link]) + 1)

    def record(self, outcome: Outcome) -> None:
        self.outcomes.append(outcome)
        self.written[OUTCOMES.id] = str(int(self.port.values[OUTCOMES.id]) + 1)
        self.port.report("field", outcome.text)
        if outcome.kind in INCIDENTS:
            self.written["field.outcome"] = outcome.kind
        for name, metres in (("overrun", outcome.overrun), ("gap", outcome.gap)):
            if metres is not None or outcome.kind == OVERRUN:
                self.written[f"field.{name}"] = "none" if metres is None else str(metres)
