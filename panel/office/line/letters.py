"""What one panel tells another about their line: its whole state, so a letter may be lost or repeated."""

import re
from dataclasses import dataclass, field
from typing import Annotated, Literal

from pydantic import AfterValidator, ConfigDict, Field, TypeAdapter, ValidationError

from panel.office.forms import TEXT_LIMIT
from panel.office.line.phrases import KINDS, NEEDS_TIME
from panel.office.line.steps import TRAIN_NAME
from panel.office.message import DAY
from panel.trains.options import EVERY_TRAIN, NO_TRAIN, TrainOptions
from state_machines.block.state import BlockLetter
from state_machines.options import Title

VERSION = 1
LEFT = "left"  # the kind of a call that is not spoken: the train is past the exit signal
LONGEST_TEXT = 2 * TEXT_LIMIT
CARRIED = frozenset({"kind", "length", "axles", "speed", "acceleration", "braking", "radio"})


def _name(text: str) -> str:
    """Not by a `pattern`: pydantic's idea of a letter is narrower than that of our steps."""
    if text and not re.fullmatch(TRAIN_NAME, text):
        raise ValueError("no train's name")
    return text


_Name = Annotated[str, AfterValidator(_name)]
_Panel = Annotated[str, Field(pattern="^[0-9a-f]{0,16}$")]
_Words = Annotated[str, Field(max_length=LONGEST_TEXT, pattern=r"^[^\x00-\x1f\x7f-\x9f]*$")]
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

    name: _Name
    stock: Annotated[dict[str, str | int | float], Field(max_length=20)]  # keys of a `train` step
    speed: Annotated[float, Field(ge=0, le=100)]  # m/s
    is_on_sight: bool = False

    def __post_init__(self) -> None:
        if self.name.lower() in ("", EVERY_TRAIN, NO_TRAIN) or not self.stock.keys() <= {
            *CARRIED,
            "tail",
            "dwell",
        }:
            raise ValueError("no such train")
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
    panel: _Panel = ""  # tells the writer from one that has replaced it, or has lost its data folder
    partner: _Panel = ""  # the panel whose mail `received` counts

    __pydantic_config__ = ConfigDict(allow_inf_nan=False)

    def text(self) -> str:
        return _LETTER.dump_json(self, exclude_defaults=True).decode()


@dataclass(frozen=True)
class Postbag:
    """What must outlast the program."""

    mail: tuple[Mail, ...] = ()
    sent: int = 0
    received: int = 0
    partner: str = ""
    former: dict[str, int] = field(default_factory=dict)  # `received`, of earlier partners


_LETTER, POSTBAG = TypeAdapter(Letter), TypeAdapter(Postbag)


def read_postbag(text: str | None) -> Postbag | None:
    """None if it is malformed."""
    try:
        return POSTBAG.validate_json(text or "{}")
    except ValidationError:
        return None


def read_letter(text: str | bytes) -> Letter | None:
    """None if it is malformed."""
    try:
        return _LETTER.validate_json(text)
    except ValidationError:
        return None
