"""All that is kept about a class. Each record is stored as the JSON of its model."""

import secrets
from importlib.metadata import version
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

VERSION = version("relay-panel")
Json = dict[str, Any]
Mode = Literal["practice", "exam"]
# Read off a projector and typed, so without the signs that look alike.
_CODE_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"


def new_join_code() -> str:
    return "-".join("".join(secrets.choice(_CODE_LETTERS) for _ in range(4)) for _ in range(3))


class Record(BaseModel):
    model_config = ConfigDict(frozen=True)

    number: int


class Assignment(BaseModel):
    model_config = ConfigDict(frozen=True)

    source: int
    mode: Mode
    varies: bool = True


class ExamChoice(BaseModel):
    """What a person picks for a generated exam."""

    model_config = ConfigDict(frozen=True)

    station: str  # the id of a `StationChoice`
    topic: str | None = None  # None is any
    level: int = Field(2, ge=1, le=3)


class ExamOrder(BaseModel):
    """All that it takes to generate one, even when its station is no longer on offer."""

    model_config = ConfigDict(frozen=True)

    choice: ExamChoice
    mode: Mode
    station_name: str
    station_content: str  # its file, in base64


class Settings(Record):
    number: int = 1
    join_code: str = Field(default_factory=new_join_code)
    is_open: bool = True
    may_choose: bool = False
    wired_student: int | None = None
    for_latecomers: Assignment | None = None
    exam_for_latecomers: ExamOrder | None = None  # in place of `for_latecomers`


class Student(Record):
    name: str
    token: str
    sitting: int | None = None  # the one now at the desk
    awaited_exam: ExamOrder | None = None


class Source(Record):
    """An exercise and its station as they were when it was set. An attempt goes on in this copy."""

    exercise: str
    files: dict[str, str]  # by name, in base64: the exercise, and its station unless that is bundled
    bundled_station: str | None = None  # its file, in base64. Format 1 did not keep it
    is_uploaded: bool = False  # and still on offer
    is_generated: bool = False  # it goes when its one attempt goes, so no other may rest on it
    hides: str | None = None  # of an upload: the checksum of the file from --exercise that it stands in for


class Sitting(Record):
    """One attempt, from its briefing on."""

    student: int
    source: int
    mode: Mode
    recording: Json
    began: float | None = None  # Unix seconds
    result: Json | None = None  # the mark: written once, and never worked out again
    version: str | None = None  # of the product in which it ended. Format 1 did not keep it
    is_staged: bool = False  # somebody added to the exercise's own events
    has_crashed: bool = False
    generated: ExamChoice | None = None  # then the source is this attempt's alone
    line: int | None = None  # of desks, on which it was made. Then too the source is its alone

    @property
    def is_over(self) -> bool:
        return self.result is not None or self.has_crashed
