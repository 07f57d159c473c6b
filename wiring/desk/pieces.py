"""The small groups that a mosaic and its tables are made of. Each is built around the origin."""

from collections.abc import Sequence
from dataclasses import replace

from state_machines.buttons import count_id, seal_id
from state_machines.elements import Catalogue, Element
from wiring.desk.fittings import FITTINGS, engrave, fit
from wiring.desk.shapes import Paint, Shape
from wiring.desk.surface import Piece

LEGEND_SIZE = 5.6
NAME_SIZE = 7.5
_LAMP_PITCH = 10
_MAST = 6
_SEAL_OFFSET = (11, -3)


def text(words: str, size: float = NAME_SIZE, room: float = 60, element: str = "") -> Piece:
    legend = engrave(words, 0, 0, size, room, element)
    return Piece(legends=(replace(legend, y=-legend.height / 2),))


def control(element: Element, catalogue: Catalogue, is_small: bool = True) -> Piece:
    """A lamp; or a button with its own lamp inside, its counter above and its seal beside it."""
    part = fit(element, 0, 0, is_small)
    lamp = catalogue.get(f"{element.id}_lamp")
    parts = [replace(part, lamps=lamp.shown_by or (lamp.id,)) if lamp else part]
    if element.counted:
        above = (part.height + FITTINGS[Shape.COUNTER].height) / 2 + 2
        parts.append(fit(catalogue[count_id(element.id)], 0, -above))
    if element.sealed:
        parts.append(fit(catalogue[seal_id(element.id)], *_SEAL_OFFSET))
    return Piece(tuple(parts))


def captioned(piece: Piece, caption: str, room: float = 35, size: float = LEGEND_SIZE) -> Piece:
    legend = engrave(caption, 0, piece.area.bottom + 1, size, room, piece.parts[0].element)
    return piece + Piece(legends=(legend,))


def side_by_side(pieces: Sequence[Piece], gap: float = 3) -> Piece:
    """Centred on the origin from left to right; each keeps its height."""
    row = pieces[0]
    for piece in pieces[1:]:
        row += piece.moved(row.area.right + gap - piece.area.left, 0)
    return row.moved(-(row.area.left + row.area.right) / 2, 0)


def signal_symbol(name: str, lamps: Sequence[Element], direction: int) -> Piece:
    """A signal lying along its track, with its head at the origin and its name behind its foot."""
    centres = [-direction * (index + 0.5) * _LAMP_PITCH for index in reversed(range(len(lamps)))]
    foot = -direction * (len(lamps) * _LAMP_PITCH + _MAST)
    paint = (Paint(((foot, 0), (centres[-1], 0)), 1.8), Paint(((foot, -3.6), (foot, 3.6)), 1.8))
    parts = tuple(fit(lamp, x, 0, is_small=True) for lamp, x in zip(lamps, centres, strict=True))
    label = text(name)
    return Piece(parts, (), paint) + label.moved(foot - direction * (label.area.right + 1), 0)
