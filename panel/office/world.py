"""What is really so outside the office. Those whom the dispatcher calls, and the judge, go by it."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime, timedelta
from functools import cached_property
from typing import TYPE_CHECKING

from panel.office.directory import Directory
from panel.office.message import minute_of
from panel.scenario.steps import Act, StepReader
from state_machines.buttons import seal_id
from state_machines.elements import Element
from state_machines.events import Event
from state_machines.station import Station

# Trains are imported only for a station with a layout: start-up time counts.
if TYPE_CHECKING:
    from panel.trains.crew import CrewCall
    from panel.trains.outcomes import Outcome
    from panel.trains.train import Train
    from panel.trains.unit import Field


class World:
    """It only reads. What people do goes through their unit's port, as the events of a step."""

    def __init__(self, station: Station, directory: Directory, time: Callable[[], datetime]) -> None:
        self._time = time
        self.station = station
        self.directory = directory
        self.is_active = station.board.is_active
        # Of a line to another panel, whose part of it we cannot see.
        self.may_be_occupied_beyond: Callable[[str], bool] = lambda line: False
        self.has_agreed_train: Callable[[str], bool] = lambda line: False  # which the neighbour may send

    def is_fitted_and_active(self, element_id: str) -> bool:
        """For an element that only some equipment has."""
        return element_id in self.station.catalogue and self.is_active(element_id)

    @cached_property
    def reader(self) -> StepReader:
        return StepReader(self.station)

    def events_of(self, line: str) -> tuple[Event, ...]:
        step = self.reader.parse(line)
        return step.events if isinstance(step, Act) else ()

    @cached_property
    def _field(self) -> "Field | None":
        if not self.directory.plan:
            return None
        from panel.trains.unit import field_of

        return field_of(self.station)

    @property
    def trains(self) -> "Mapping[str, Train]":
        """Those on the track."""
        return self._field.trains if self._field else {}

    @property
    def waiting(self) -> "Mapping[str, Train]":
        """Those that a neighbour has yet to send."""
        return self._field.waiting if self._field else {}

    @property
    def held_lines(self) -> frozenset[str]:
        return self._field.held_lines if self._field else frozenset()

    @property
    def linked_lines(self) -> frozenset[str]:
        return self._field.linked if self._field else frozenset()

    def planned(self, train: "Train", offset: int | None) -> int | None:
        """The minute of the day that its key `arrives` or `departs` names."""
        if offset is None:
            return None
        return minute_of(self._time() + timedelta(milliseconds=train.added_at + offset - self.station.now))

    def trains_on(self, section: str) -> "list[Train]":
        """With any of their axles."""
        return [train for train in self.trains.values() if train.body.is_on(section)]

    @property
    def outcomes(self) -> "Sequence[Outcome]":
        return self._field.outcomes if self._field else ()

    def crew_stage(self, train: "Train") -> str:
        """How far the crew of a pick-up goods train has got, in lower case. Empty for any other train."""
        crew = self._field.crews.of.get(train) if self._field else None
        return crew.stage.name.lower() if crew else ""

    def locks_wanted(self, train: "Train") -> list[str]:
        crew = self._field.crews.of.get(train) if self._field else None
        return (
            [lock.id for lock in crew.locks]
            if crew and self.crew_stage(train) not in ("coming", "done")
            else []
        )

    def take_crew_call(self) -> "CrewCall | None":
        return self._field.crews.calls.popleft() if self._field and self._field.crews.calls else None

    def faults_of(self, equipment: str) -> list[Element]:
        return [fault for fault in self.directory.faults[equipment] if self.is_active(fault.id)]

    def is_seal_broken(self, button: Element) -> bool:
        return button.sealed and self.is_active(seal_id(button.id))

    def broken_seals(self, equipment: str) -> list[Element]:
        return [each for each in self.directory.guarded_of(equipment) if self.is_seal_broken(each)]

    def is_clear(self, place: str) -> bool:
        if place in self.directory.crossings:
            free = (train for train in self.trains.values() if train.is_moving or not train.driver.is_halted)
            roads = self.directory.plan.roads if self.directory.plan else ()
            is_due = any(
                self.has_agreed_train(each.piece.section) for each in roads if each.crossing == place
            )
            return not (
                is_due or self.has_vehicle_near(place) or any(place in train.approaches for train in free)
            )
        return not (self.is_active(place) or self.may_be_occupied_beyond(place))

    def has_vehicle_near(self, crossing: str) -> bool:
        return any(self.is_active(f"{track}.{name}") for track in self.tracks_of(crossing) for name in "abc")

    def tracks_of(self, crossing: str) -> list[str]:
        return [f"{crossing}.{number + 1}" for number in range(self.directory.crossings[crossing].tracks)]
