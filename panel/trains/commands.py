"""What the drawer, a scenario or an exercise can tell the field."""

from dataclasses import dataclass, field

from panel.trains.options import DURATIONS, TrainOptions
from state_machines.events import Command

FIELD = "field"


@dataclass(frozen=True)
class FieldCommand(Command):
    unit: str = field(default=FIELD, init=False)


@dataclass(frozen=True)
class AddTrain(FieldCommand):
    name: str
    where: str  # "from" a line, or "at" a signal
    place: str
    options: TrainOptions
    track: str = ""  # the section that it is to be received on
    to: str = ""  # the line that it is to leave by

    def as_step(self) -> str:
        given = self.options.model_dump(include=set(TrainOptions.model_fields), exclude_defaults=True)
        words = (f"{key}={value}{'ms' if key in DURATIONS else ''}" for key, value in given.items())
        bound = (f"{key}={value}" for key, value in (("track", self.track), ("to", self.to)) if value)
        return " ".join(["train", self.name, self.where, self.place, *words, *bound])


@dataclass(frozen=True)
class SendTrain(FieldCommand):
    """The neighbour on a worked line lets a waiting train go, whatever is on the line. It has no step."""

    name: str


@dataclass(frozen=True)
class EnterTrain(FieldCommand):
    """A train runs in from a linked panel. It has no step."""

    name: str
    line: str
    options: TrainOptions
    speed: float  # m/s
    is_on_sight: bool = False


@dataclass(frozen=True)
class Tell(FieldCommand):
    """An order or an error for one driver, or for `all`. It needs no radio."""

    name: str
    order: str
    subject: str = ""  # a crossing or a signal
    metres: int = 0

    def as_step(self) -> str:
        return f"driver {self.name} {self.order} {self.subject or self.metres or ''}".rstrip()


@dataclass(frozen=True)
class GeneralStop(FieldCommand):
    """The dispatcher's call by voice, which reaches every train with a radio."""

    def as_step(self) -> str:
        return "general_stop"


@dataclass(frozen=True)
class RemoveTrain(FieldCommand):
    name: str

    def as_step(self) -> str:
        return f"remove {self.name}"


@dataclass(frozen=True)
class HoldLine(FieldCommand):
    """While a line is held, its neighbour sends no train."""

    line: str
    is_held: bool

    def as_step(self) -> str:
        return f"line {self.line} {'hold' if self.is_held else 'free'}"


@dataclass(frozen=True)
class RunTimetable(FieldCommand):
    is_running: bool

    def as_step(self) -> str:
        return f"timetable {'start' if self.is_running else 'stop'}"
