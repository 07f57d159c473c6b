"""What is kept about a line of desks. Its stations are numbered from the left of the desk's picture."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from panel.classroom.records import Mode, Record

Working = Literal["telephone", "rpb", "ah83", "ah88"]
Point = tuple[int, float]  # milliseconds from the line's start, and a position counted in stations


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True)


class Call(_Part):
    """A train at one station. Times are minutes from the line's start."""

    place: int
    arrives: int | None  # None where it starts
    departs: int | None  # None where it ends; the same as `arrives` where it passes
    track: str  # empty at a station with none


class PlannedTrain(_Part):
    name: str
    direction: int  # 1 runs to the right, and -1 to the left
    keys: str  # of its `train` step
    calls: list[Call]
    enters: int | None  # when the outer neighbour sends it; None if it starts at a station
    leaves: int | None  # when it reaches the other one

    def call_at(self, place: int) -> Call | None:
        return next((each for each in self.calls if each.place == place), None)


class LinePlan(_Part):
    names: list[str]  # with an outer neighbour at each end
    workings: list[Working]  # of the stretch after each of those names
    clock: int  # of the start, in minutes since midnight
    minutes: int  # of the timetable
    trains: list[PlannedTrain]

    @property
    def size(self) -> int:
        return len(self.names) - 2

    def name_of(self, place: int) -> str:
        """-1 and `size` are the outer neighbours."""
        return self.names[place + 1]


class Shift(_Part):
    """One dispatcher's turn at a station: an exercise of its own, and what has been done in it so far."""

    since: int = 0  # the line's time at which its own is 0
    exercise: str
    sitting: int | None = None  # None for the model dispatcher
    steps: list[tuple[int, str]] = []


class Line(Record):
    """Its shifts are saved together, so no letter is lost or doubled between two desks by a power cut."""

    title: int  # its number among those that were set together
    mode: Mode
    station: str  # the file that each station is a copy of, in base64
    plan: LinePlan
    edges: tuple[float, float]  # how far a station's layout reaches to each side, counted in stations
    began: float | None = None  # Unix seconds
    now: int = 0
    is_over: bool = False
    shifts: list[Shift] = Field(default=[])  # by station, until it is over
    waiting: dict[int, int] = Field(default={})  # by station, the student who is to take it over
    worked_by: list[list[int]]  # by station, its attempts
    runs: dict[str, list[Point]] = Field(default={})  # by train, as it really ran
