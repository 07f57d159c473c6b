"""The painted symbols of a track diagram's equipment."""

from math import dist

from wiring.desk.pieces import text
from wiring.desk.shapes import Paint, Point
from wiring.desk.surface import Piece

_CURVE_REACH, _CURVE_OFFSET = 10, 6.4

# Each of these two surrounds a lamp at the origin.
HUT = Piece(paint=(Paint(((-7, 7), (-7, -7), (0, -11), (7, -7), (7, 7), (-7, 7)), 1.2),))
LOCK = Piece(
    paint=(
        Paint(((0, -7), (7, -7), (7, 7), (-7, 7), (-7, -7), (0, -7)), 1.2),
        Paint(((-4, -7), (-4, -10), (-2, -12), (2, -12), (4, -10), (4, -7)), 1.2),
    )
)


def derailer(x: float, y: float) -> Paint:
    """A wedge that stands on the track. Its stroke is wide enough to fill it."""
    return Paint(((x, y - 3), (x + 2.6, y - 3), (x + 2.6, y - 9), (x - 3.4, y - 3), (x, y - 3)), 3.2)


def slip_curve(left: Point, middle: Point, right: Point) -> Paint:
    """A line in the angle between two legs that a slip joins and a diamond would not."""
    (ax, ay), (bx, by) = (
        ((x - middle[0]) / dist(middle, (x, y)), (y - middle[1]) / dist(middle, (x, y)))
        for x, y in (left, right)
    )
    length = dist((ax, ay), (-bx, -by))
    x, y = middle[0] + (ax + bx) / length * _CURVE_OFFSET, middle[1] + (ay + by) / length * _CURVE_OFFSET
    return Paint(
        (
            (x + ax * _CURVE_REACH, y + ay * _CURVE_REACH),
            (x, y),
            (x + bx * _CURVE_REACH, y + by * _CURVE_REACH),
        ),
        1.4,
    )


def detection_place(name: str, direction: int) -> Piece:
    """An arrow up to a bar, the way that axles are counted as an overrun."""
    arrow = tuple((direction * x, y) for x, y in ((-8, -3), (-2, 0), (-8, 3), (-8, -3)))
    label = text(name, 6.5)
    paint = (Paint(arrow, 1.1), Paint(((0, -3.6), (0, 3.6)), 1.4))
    return Piece(paint=paint) + label.moved(-direction * (label.area.right + 9), 0)


def framed(name: Piece) -> Piece:
    """A section's name, so that track 1 is not taken for point 1."""
    x, y = name.area.right + 0.8, name.area.bottom + 0.2
    return name + Piece(paint=(Paint(((0, -y), (x, -y), (x, y), (-x, y), (-x, -y), (0, -y)), 0.5),))
