"""What a train is like, as a step or a `[[timetable]]` table gives it."""

from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Field, model_validator

from panel.scenario.steps import parse_duration
from state_machines.interlocking.options import Name
from state_machines.options import AnyCase, OptionError, Options
from state_machines.texts import say
from state_machines.timers import HOUR, MINUTE
from state_machines.unit import StepError

EVERY_TRAIN = "all"
NO_TRAIN = "none"
OBEY, LATE, START, RUN_ON = "obey", "late", "start", "run_on"
HABITS = (OBEY, LATE, START, RUN_ON)
LATE_BY = 50  # metres beyond the signal, unless told
# Metres. With axles further apart, a vehicle could bridge a section and leave it clear.
AXLE_SPACING = 20


class Stock(NamedTuple):
    length: float  # m
    axles: int
    speed: float  # km/h
    acceleration: float  # m/s²
    braking: float  # m/s², in an emergency


KINDS = {
    "passenger": Stock(70, 12, 120, 0.5, 1.0),
    "railcar": Stock(28, 4, 80, 0.6, 1.1),
    "freight": Stock(300, 48, 70, 0.2, 0.6),
    "shunter": Stock(14, 2, 40, 0.4, 0.9),
}


def _milliseconds(value: Any) -> int:
    try:
        return parse_duration(str(value))
    except StepError as error:
        raise OptionError(error.cause, error.remedy) from None


Duration = Annotated[int, Field(le=366 * 24 * HOUR), BeforeValidator(_milliseconds)]


def _yes_or_no(value: Any) -> Any:
    return {"yes": True, "true": True, "no": False, "false": False}.get(str(value).lower(), value)


DURATIONS = ("dwell", "late", "arrives", "departs")
NOTICE = 3 * MINUTE  # with which a neighbour names a train on a worked line [ours]


class TrainOptions(Options):
    kind: Annotated[Literal["passenger", "railcar", "freight", "shunter"], AnyCase] = "passenger"
    length: Annotated[float, Field(ge=2, le=1000)] | None = None
    axles: Annotated[int, Field(ge=2, le=300)] | None = None
    speed: Annotated[float, Field(ge=5, le=200)] | None = None
    acceleration: Annotated[float, Field(ge=0.05, le=2)] | None = None
    braking: Annotated[float, Field(ge=0.1, le=3)] | None = None
    radio: Annotated[Literal["none", "fitted", "automatic"], AnyCase] = "fitted"
    driver: Annotated[Literal["obey", "late", "start", "run_on"], AnyCase] = "obey"
    dwell: Duration = 0
    shunts: Name | None = None  # the goods track that its crew works, for `dwell`
    tail: Annotated[Literal["present", "missing"], AnyCase] = "present"  # its tail signal
    announced: Annotated[bool, BeforeValidator(_yes_or_no)] = True
    late: Duration = 0  # how much later the neighbour has it ready
    # Its planned times here: from its step, or in a timetable on the scale of `after`.
    arrives: Duration | None = None
    departs: Duration | None = None

    @property
    def stopping_time(self) -> int:
        """At a platform or an exit signal."""
        return 0 if self.shunts else self.dwell

    @property
    def stock(self) -> Stock:
        usual = KINDS[self.kind]
        length = self.length or usual.length
        return Stock(
            length,
            self.axles or max(2, round(usual.axles * length / usual.length)),
            self.speed or usual.speed,
            self.acceleration or usual.acceleration,
            self.braking or usual.braking,
        )

    @model_validator(mode="after")
    def _check_axle_spacing(self) -> Self:
        length, axles, *_ = self.stock
        if not 1 <= length / (axles - 1) <= AXLE_SPACING:
            raise OptionError(
                say("{axles} axles do not suit a length of {length:g} m.", axles=axles, length=length),
                say("Let them lie 1 to {most} m apart.", most=AXLE_SPACING),
                "axles",
            )
        return self

    @model_validator(mode="after")
    def _check_planned_times(self) -> Self:
        if self.arrives is not None and self.departs is not None and self.departs < self.arrives:
            raise OptionError(
                say("The train would leave before it arrives."),
                say("Count arrives and departs from the same moment. The length of a stop is dwell."),
                "departs",
            )
        return self


class TimetableEntry(TrainOptions):
    train: Name
    line: Name = Field(alias="from")
    track: Name | None = None
    to: Name | None = None
    after: Duration = 0
    every: Duration | None = None

    @model_validator(mode="after")
    def _check_name_and_interval(self) -> Self:
        if self.train.lower() in (EVERY_TRAIN, NO_TRAIN):
            raise OptionError(
                say("A train cannot be called '{name}'.", name=self.train),
                say("Choose another name."),
                "train",
            )
        if self.every is not None and self.every < MINUTE:
            raise OptionError(
                say("Trains cannot follow each other so closely."), say("Write 1min or more."), "every"
            )
        return self
