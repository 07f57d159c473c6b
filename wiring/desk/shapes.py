"""What a desk is made of. Lengths are millimetres; y grows downwards from a plate's top left corner."""

from dataclasses import dataclass
from enum import StrEnum

Point = tuple[float, float]
SCREW_HOLE = 3.2  # clearance for M3


class Shape(StrEnum):
    LAMP = "lamp"
    STRIP = "strip"  # an illuminated slot in a track; one lamp may have several
    STROBE = "strobe"
    BUTTON = "button"
    SWITCH = "switch"
    COUNTER = "counter"
    SEAL = "seal"  # the eyelet that the string runs through; the lead hangs below it
    BELL = "bell"
    SOUNDER = "sounder"


@dataclass(frozen=True)
class Hole:
    """Centred on its part and turned with it. A round one has its diameter as width and height."""

    width: float
    height: float
    is_round: bool = True


@dataclass(frozen=True)
class Part:
    element: str
    shape: Shape
    x: float  # of the centre
    y: float
    width: float  # as seen from the front, bezel included
    height: float
    hole: Hole
    angle: float = 0  # degrees, clockwise
    lamps: tuple[str, ...] = ()  # other elements that shine through it: a lit button's, a strip's red


@dataclass(frozen=True)
class Legend:
    """Engraved lines, centred on `x`. In a font so wide that a line exceeds `width`, squeeze the line."""

    lines: tuple[str, ...]
    x: float
    y: float  # the top of the first line
    size: float
    width: float
    element: str = ""

    @property
    def pitch(self) -> float:
        return self.size * 1.08

    @property
    def height(self) -> float:
        return len(self.lines) * self.pitch

    @property
    def baselines(self) -> tuple[float, ...]:
        return tuple(self.y + self.size * 0.82 + row * self.pitch for row in range(len(self.lines)))


@dataclass(frozen=True)
class Paint:
    """A black line through `points`, under the parts: a track, a signal's mast, a road's edge."""

    points: tuple[Point, ...]
    width: float


@dataclass(frozen=True)
class Insert:
    """A wider tile among a mosaic's own, for one control or for the title of a field of them."""

    x: float  # of the top left corner
    y: float
    width: float
    height: float
    is_title: bool = False

    def holds(self, x: float, y: float) -> bool:
        return self.x <= x <= self.x + self.width and self.y <= y <= self.y + self.height


@dataclass(frozen=True)
class Plate:
    id: str
    title: str  # where it is engraved, it is among the legends too
    width: float
    height: float
    parts: tuple[Part, ...]
    legends: tuple[Legend, ...]
    screws: tuple[Point, ...] = ()
    paint: tuple[Paint, ...] = ()
    tile: Point | None = None  # a mosaic's tile size; its joints are drawn from the corner
    x: float = 0  # its place on the desk
    y: float = 0
    type_name: str = ""  # a crossing's; a screen shows it in the bottom margin, which is always free
    inserts: tuple[Insert, ...] = ()  # only a z1 mosaic has any
    tiles_a_row: int = 1  # of a mosaic, between two rows of the layout's grid


@dataclass(frozen=True)
class Desk:
    width: float
    height: float
    plates: tuple[Plate, ...]
