"""What a timeline holds. Times are in whole seconds. `problems` says what is wrong with one."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

Seconds = Annotated[int, Field(ge=0, le=10**6)]


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class _Timed(_Part):
    at: Seconds
    spread: Seconds = 0  # with `vary`, a desk gets it up to this much later


class Train(_Timed):
    type: Literal["train"] = "train"
    name: str
    where: Literal["from", "at"]
    place: str  # a line, or a signal
    kind: Literal["passenger", "railcar", "freight", "shunter"] = "passenger"
    track: str = ""
    to: str = ""
    dwell: Seconds = 0
    radio: Literal["none", "fitted", "automatic"] = "fitted"
    driver: Literal["obey", "late", "start"] = "obey"
    late: Seconds = 0
    tail: Literal["present", "missing"] = "present"
    announced: Literal["yes", "no"] = "yes"


class Incident(_Timed):
    type: Literal["incident"] = "incident"
    steps: list[str] = Field(min_length=1)


class Call(_Timed):
    type: Literal["call"] = "call"
    caller: str
    says: str


Entry = Train | Incident | Call


class Timeline(_Part):
    title: str
    briefing: str
    level: int = 1
    limit: Seconds = 900
    repair_time: Seconds | None = 180  # None: the maintainer does not come
    name_signs: bool = False
    work_lines: bool = True
    entries: list[Annotated[Entry, Field(discriminator="type")]] = []
