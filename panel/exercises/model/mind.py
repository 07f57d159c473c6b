"""All that the model dispatcher knows, and which of the things that he could do comes first."""

from collections.abc import Callable, Collection, Sequence
from datetime import datetime
from itertools import groupby
from operator import itemgetter

from panel.exercises import reasons
from panel.exercises.editions import in_edition
from panel.exercises.geography import Geography
from panel.exercises.model.advice import Advice, Advices, waiting
from panel.exercises.model.danger import keeping_trains_off, resuming
from panel.exercises.model.desk import Desk
from panel.exercises.model.diagnosis import Diagnosis
from panel.exercises.model.failures import Failures
from panel.exercises.model.instructions import Instructions
from panel.exercises.model.keys import giving_keys
from panel.exercises.model.lines import Lines
from panel.exercises.model.overrun import Overruns
from panel.exercises.model.tidying import Tidying
from panel.exercises.model.tracking import Tracking
from panel.exercises.model.traffic import Traffic
from panel.exercises.sight import Shown, Sighting, TrainList
from panel.office.acts import OfficeAct
from panel.office.calendar import SIMULATED_START
from panel.office.directory import Directory
from panel.office.line.steps import LineAct
from state_machines.elements import Catalogue
from state_machines.events import Event
from state_machines.texts import OURS, say

_WATCHING = Advice((), say("Watch the desk."), say("Nothing calls for an act just now."), OURS)


class Mind:
    def __init__(
        self,
        catalogue: Catalogue,
        directory: Directory,
        name_signs: bool,
        works_order: Collection[str],
        start: datetime = SIMULATED_START,
    ) -> None:
        self.desk = desk = Desk(catalogue, directory, start)
        self.tracking = tracking = Tracking(desk, Geography(directory.plan)) if directory.plan else None
        self.diagnosis = Diagnosis(desk, tracking)
        self.overruns = Overruns(desk, tracking)
        self.failures = Failures(self.diagnosis, name_signs)
        self.lines = lines = Lines(tracking, self.diagnosis) if tracking else None
        self.traffic = Traffic(tracking, self.diagnosis, lines) if tracking and lines else None
        self.tidying = Tidying(self.diagnosis, self.traffic, works_order)

    def take_in(self, sightings: Sequence[tuple[int, Sighting]], now: int) -> None:
        for self.desk.now, together in groupby(sightings, itemgetter(0)):
            for _, sighting in together:
                self._notice(sighting)
            if self.tracking:
                self.tracking.follow()
            self._reflect()
        self.desk.now = now
        self._reflect()

    def next_step(self, instructions: Instructions, events_of: Callable[[str], Sequence[Event]]) -> Advice:
        advice = self._first(instructions, events_of)
        return advice._replace(
            article=in_edition(advice.article, self.desk.directory, " ".join(advice.steps))
        )

    def _first(self, instructions: Instructions, events_of: Callable[[str], Sequence[Event]]) -> Advice:
        """The first that can be done; or else why he waits."""
        idle = None
        for advice in self._in_order(instructions):
            if not advice.steps:
                idle = idle or advice
                if advice.seconds:  # his hands are full
                    return advice
            elif not instructions.is_barred(events_of(advice.steps[0])[0]):
                return advice
        return idle or _WATCHING

    def _in_order(self, instructions: Instructions) -> Advices:
        failures, overruns, tidying, traffic = self.failures, self.overruns, self.tidying, self.traffic
        lines = self.lines
        yield from failures.letting_go()
        yield from lines.letting_go() if lines else ()
        yield from traffic.calling_on.ending() if traffic else ()
        yield from traffic.calling_on.securing.letting_go() if traffic else ()
        yield from overruns.doubting()
        yield from overruns.stopping()
        yield from keeping_trains_off(self.diagnosis)
        yield from tidying.exclusions()
        yield from failures.protecting()
        yield from overruns.settling()
        yield from tidying.bells()
        yield from lines.urgent() if lines and not overruns.all else ()
        yield from failures.reporting()
        yield from instructions.following(self.desk)
        if not overruns.all:
            yield from tidying.putting_back()
            is_alarmed = self.desk.is_lit("vnpn.strobe")
            yield from traffic.running(instructions.wanted_in) if traffic and not is_alarmed else ()
            yield from lines.naming() if lines and not is_alarmed else ()
            yield from giving_keys(self.tracking) if self.tracking and not is_alarmed else ()
            yield from resuming(self.diagnosis) if not is_alarmed else ()
            yield from traffic.releasing() if traffic else ()
            yield from failures.opening()
        yield from lines.tidying() if lines and not overruns.all else ()
        yield from tidying.z1_desk()
        yield from failures.lifting()
        yield from tidying.recording()
        if overruns.all:
            yield waiting(say("Leave the controls as they are."), reasons.REPORT_OVERRUN)

    def _notice(self, sighting: Sighting) -> None:
        desk, tracking = self.desk, self.tracking
        if isinstance(sighting, Shown):
            desk.show(*sighting)
        elif isinstance(sighting, OfficeAct):
            desk.note(sighting)
            if tracking:
                tracking.note(sighting)
        elif isinstance(sighting, LineAct):
            desk.note_line_act(sighting)
        elif not isinstance(sighting, TrainList):
            desk.hear(sighting)
            if self.lines:
                self.lines.hear(sighting)
            if tracking:
                tracking.hear(sighting)
        elif tracking:
            tracking.read_list(sighting.trains)

    def _reflect(self) -> None:
        self.overruns.follow()
        self.diagnosis.follow()
        if self.lines:
            self.lines.follow()
