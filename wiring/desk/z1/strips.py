"""The slits of a z1 mosaic. They give way to buttons, but each lamp keeps one."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from math import cos, radians, sin

from wiring.desk.shapes import Part
from wiring.desk.surface import Area, Piece

_REACH = 30  # no strip whose middle is further from a button's can touch it
_STEP = 0.5
_SHORTEST_SPARE = 6


class Strips:
    def __init__(self, strips: Iterable[Part]) -> None:
        self._by_lamp: dict[str, list[Part]] = {}
        for strip in strips:
            self._by_lamp.setdefault(strip.element, []).append(strip)

    def __iter__(self) -> Iterator[Part]:
        return (strip for strips in self._by_lamp.values() for strip in strips)

    def give_way(self, button: Area) -> bool:
        """Shortens or removes those under it. If that would leave a lamp with none, nothing changes."""
        x, y = (button.left + button.right) / 2, (button.top + button.bottom) / 2
        changed = {}
        for lamp, strips in self._by_lamp.items():
            near = (each for each in strips if abs(each.x - x) < _REACH and abs(each.y - y) < _REACH)
            if under := [each for each in near if Piece((each,)).area.touches(button)]:
                rests = [rest for each in under if (rest := _rest_of(each, button))]
                kept = [each for each in strips if each not in under]
                changed[lamp] = kept + [each for each in rests if each.width >= _SHORTEST_SPARE] or rests[:1]
        if all(changed.values()):
            self._by_lamp |= changed
        return all(changed.values())


def _rest_of(strip: Part, button: Area) -> Part | None:
    """Its longest stretch that is clear of the button."""
    across, down = cos(radians(strip.angle)), sin(radians(strip.angle))
    size, half = strip.height * (abs(across) + abs(down)), (strip.width - strip.height) / 2

    def is_clear(along: float) -> bool:
        return not Area.around(strip.x + along * across, strip.y + along * down, size, size).touches(button)

    steps = (step * _STEP - half for step in range(int(2 * half / _STEP) + 1))
    run = max((list(each) for clear, each in groupby(steps, is_clear) if clear), key=len, default=None)
    if run is None:
        return None
    middle, length = (run[0] + run[-1]) / 2, run[-1] - run[0] + strip.height
    x, y = round(strip.x + middle * across, 3), round(strip.y + middle * down, 3)
    return replace(strip, x=x, y=y, width=length, hole=replace(strip.hole, width=length))
