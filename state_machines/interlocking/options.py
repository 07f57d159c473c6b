"""The `[layout]` table of a station file."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from state_machines.options import AnyCase, Id, OptionError, Options, Title, listed, number_as_text
from state_machines.texts import say

Node = tuple[int, int]  # column and row of the mosaic, from its top left
_NODE = r"[0-9]{1,3},[0-9]{1,3}"


def nodes_in(text: str) -> list[Node]:
    return [(int(x), int(y)) for x, y in re.findall(r"([0-9]+)\s*,\s*([0-9]+)", text)]


def _checked_nodes(text: str) -> str:
    if not re.fullmatch(rf"{_NODE}(\s+{_NODE})*", re.sub(r"\s*,\s*", ",", text)):
        raise OptionError(
            say("{text} is not a list of places on the desk.", text=repr(text[:40])),
            say('Write each as column,row from 0 to 999, with spaces between them: "4,2 9,2".'),
        )
    return text


def _checked_node(text: str) -> str:
    if len(nodes_in(text)) != 1:
        raise OptionError(say("It names more than one place."), say('Write one column,row: "4,2".'))
    return text


Nodes = Annotated[str, Field(max_length=2000), AfterValidator(_checked_nodes)]
OneNode = Annotated[Nodes, AfterValidator(_checked_node)]
Name = Annotated[Id, BeforeValidator(number_as_text)]  # points and tracks are known by their numbers
Names = Annotated[list[Name], Field(min_length=1, max_length=100), BeforeValidator(listed)]
Speed = Annotated[float, Field(ge=5, le=200)]
Detection = Annotated[Literal["counter", "circuit"], AnyCase]
Label = Annotated[Title, Field(max_length=24), BeforeValidator(number_as_text)]  # what the desk engraves
Plus = Annotated[Literal["straight", "diverging"], AnyCase]
BASIC, Z1 = "basic", "z1"


class SectionOptions(Options):
    id: Name
    length: Annotated[float, Field(ge=25, le=50_000)]
    track: Annotated[list[Nodes], Field(min_length=1, max_length=20), BeforeValidator(listed)]
    line: Title | None = None  # the neighbour that it leads to
    detection: Annotated[Literal["counter", "circuit", "none"], AnyCase] | None = None
    goods: bool = False
    label: Label | None = None
    speed: Speed | None = None
    working: Annotated[Literal["none", "telephone", "rpb", "ah83", "ah88"], AnyCase] = "none"
    priority: bool = False
    one_way: Annotated[Literal["in", "out"], AnyCase] | None = None
    fittings: Annotated[list[Annotated[Title, AnyCase]], BeforeValidator(listed)] = Field(
        default=[], max_length=10
    )
    reclear: bool = False


class PointOptions(Options):
    id: Name
    at: OneNode
    plus: Plus = "straight"
    speed: Speed = 40
    coupled: Name | None = None
    label: Label | None = None


class DerailerOptions(Options):
    id: Name
    at: OneNode
    coupled: Name | None = None
    label: Label | None = None


class SlipOptions(Options):
    id: Name
    at: OneNode
    plus: Plus = "straight"
    speed: Speed = 40
    label: Label | None = None


class DiamondOptions(Options):
    at: OneNode
    id: Name | None = None

    @property
    def name(self) -> str:
        return self.id or "diamond-{}-{}".format(*nodes_in(self.at)[0])


class LockOptions(Options):
    id: Name
    points: Names
    label: Label | None = None


class PlaceOptions(Options):
    id: Name
    before: Name = Field(alias="from")
    beyond: Name = Field(alias="to")
    label: Label | None = None


class SignalOptions(Options):
    id: Name
    type: Annotated[Literal["entry", "exit", "shunt"], AnyCase]
    before: Name = Field(alias="from")
    beyond: Name = Field(alias="to")
    throat: Id | None = None
    shunt: bool = True
    tracks: Names | None = None  # those that a group exit signal serves
    label: Label | None = None


class RoadOptions(Options):
    id: Id
    at: Annotated[list[OneNode], Field(min_length=1, max_length=16), BeforeValidator(listed)]
    approach: Annotated[float, Field(ge=50, le=5000)] = 1000
    platform: Annotated[Literal["none", "left", "right"], AnyCase] = "none"


class CircuitOptions(Options):
    id: Name
    sections: Names
    offset: Annotated[float, Field(ge=0)] = 0
    code: Annotated[Literal["none", "left", "right", "both"], AnyCase] = "none"


class LocalBoxOptions(Options):
    id: Name
    sections: Names


class LayoutOptions(Options):
    desk: Annotated[Literal["basic", "z1"], AnyCase] = "basic"
    speed: Speed = 80
    detection: Detection = "counter"
    section: Annotated[list[SectionOptions], Field(min_length=1, max_length=500)]
    point: list[PointOptions] = Field(default=[], max_length=300)
    signal: list[SignalOptions] = Field(default=[], max_length=500)
    crossing: list[RoadOptions] = Field(default=[], max_length=200)
    circuit: list[CircuitOptions] = Field(default=[], max_length=200)
    local_box: list[LocalBoxOptions] = Field(default=[], max_length=50)
    derailer: list[DerailerOptions] = Field(default=[], max_length=100)
    slip: list[SlipOptions] = Field(default=[], max_length=50)
    diamond: list[DiamondOptions] = Field(default=[], max_length=100)
    lock: list[LockOptions] = Field(default=[], max_length=50)
    place: list[PlaceOptions] = Field(default=[], max_length=200)
    shunt_flank: bool = False
    forbid: Annotated[list[Title], BeforeValidator(listed)] = Field(default=[], max_length=2000)
