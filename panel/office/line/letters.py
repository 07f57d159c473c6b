"""What one panel tells another about their line: its whole state, so a letter may be lost or repeated."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import ConfigDict, Field, TypeAdapter, ValidationError

from panel.office.forms import TEXT_LIMIT
from panel.office.line.phrases import KINDS, NEEDS_TIME
from panel.office.line.steps import TRAIN_NAME
from panel.office.message import DAY
from panel.trains.options import TrainOptions
from state_machines.block.state import BlockLetter
from state_machines.options import Title

VERSION = 1
LEFT = "left"  # the kind of a call that is not spoken: the train is past the exit signal
_Name = Annotated[str, Field(pattern=f"^({TRAIN_NAME})?$")]
_Words = Annotated[str, Field(max_length=2 * TEXT_LIMIT, pattern=r"^[^\x00-\x1f\x7f-\x9f]*$")]
_Count = Annotated[int, Field(ge=0, lt=2**53)]


@dataclass(frozen=True)
class Call:
    kind: str
    train: _Name = ""
    time: Annotated[int, Field(ge=0, lt=DAY)] | None = None
    passes: bool = False
    offered: _Name = ""
    is_of_prediction: bool = False
    text: _Words = ""
    english: _Words = ""  # the same text, if the product worded it
    surname: _Words = ""

    def __post_init__(self) -> None:
        needs_time = self.kind in NEEDS_TIME or self.offered
        if self.kind not in (*KINDS, LEFT) or (needs_time and self.time is None):
            raise ValueError("no such call")


@dataclass(frozen=True)
class Handover:
    """A train on its way from one layout to the other."""

    name: Annotated[str, Field(pattern=f"^{TRAIN_NAME}$")]
    stock: Annotated[dict[str, str | int | float], Field(max_length=20)]  # keys of a `train` step
    speed: Annotated[float, Field(ge=0, le=100)]  # m/s
    is_on_sight: bool = False

    def __post_init__(self) -> None:
        self.options()

    def options(self) -> TrainOptions:
        return TrainOptions.model_validate(self.stock)


@dataclass(frozen=True)
class Mail:
    number: _Count
    call: Call | None = None
    train: Handover | None = None


@dataclass(frozen=True)
class Letter:
    version: int
    station: Title
    working: Literal["none", "telephone", "rpb", "ah83", "ah88"]
    priority: bool = False
    one_way: Literal["in", "out"] | None = None
    is_occupied: bool = False  # a vehicle is on the writer's part of the line
    block: BlockLetter | None = None
    mail: tuple[Mail, ...] = ()  # not yet acknowledged, oldest first
    received: _Count = 0  # the number of the latest mail taken

    __pydantic_config__ = ConfigDict(allow_inf_nan=False)

    def text(self) -> str:
        return _LETTER.dump_json(self, exclude_defaults=True).decode()


@dataclass(frozen=True)
class Postbag:
    """What must outlast the program."""

    mail: tuple[Mail, ...] = ()
    sent: int = 0
    received: int = 0


_LETTER, POSTBAG = TypeAdapter(Letter), TypeAdapter(Postbag)


def read_letter(text: str | bytes) -> Letter | None:
    """None if it is malformed."""
    try:
        return _LETTER.validate_json(text)
    except ValidationError:
        return None
