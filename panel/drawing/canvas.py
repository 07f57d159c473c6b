"""SVG shapes, and a record of the room that they take, so that a caption can find a free place."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from math import ceil, dist
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement

Pixel = tuple[float, float]
INK, GREY, PAPER = "#1c2128", "#59636e", "#ffffff"
_GRAIN = 4  # pixels; the room is recorded in squares of this size
_NOT_IN_XML = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Words(NamedTuple):
    text: str
    size: float = 11
    colour: str = GREY
    is_bold: bool = False

    @property
    def width(self) -> float:
        """Roughly, and a little more than in Arial, because a viewer may have only a wider font."""
        narrow = sum(letter in " .,:;ilíjtfrI/()'" for letter in self.text)
        wide = sum(letter.isupper() or letter in "mw" for letter in self.text)
        return self.size * (0.6 * len(self.text) - 0.27 * narrow + 0.12 * wide) * (1 + 0.12 * self.is_bold)


def printable(text: str) -> str:
    return _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", text)


class Canvas:
    """It uses attributes and no style sheet, so that every viewer shows the picture alike."""

    def __init__(self, root: Element, taken: Counter[tuple[int, int]] | None = None) -> None:
        self.root = root
        self._taken = Counter() if taken is None else taken

    def add(self, tag: str, text: str = "", **attributes: str | float) -> Element:
        written = {
            name.strip("_").replace("_", "-"): printable(each)
            if isinstance(each, str)
            else f"{round(each, 1):g}"
            for name, each in attributes.items()
        }
        element = SubElement(self.root, tag, written)
        element.text = printable(text) or None
        return element

    def group(self, hint: str = "", **attributes: str | float) -> "Canvas":
        """A browser shows the `hint` under the pointer."""
        inner = Canvas(self.add("g", "", **attributes), self._taken)
        if hint:
            inner.add("title", hint)
        return inner

    def line(self, points: Sequence[Pixel], colour: str = INK, width: float = 2, **more: str | float) -> None:
        listed = " ".join(f"{round(x, 1):g},{round(y, 1):g}" for x, y in points)
        more.setdefault("fill", "none")
        self.add("polyline", "", points=listed, stroke=colour, stroke_width=width, **more)
        for start, end in pairwise(points) if "stroke_dasharray" not in more else ():
            steps = min(2000, ceil(dist(start, end) / (2 * _GRAIN)) or 1)
            for share in (step / steps for step in range(steps + 1)):
                self.take(
                    (start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share), 8, 8
                )

    def circle(self, at: Pixel, radius: float, fill: str, colour: str = INK, width: float = 1.5) -> None:
        self.add("circle", cx=at[0], cy=at[1], r=radius, fill=fill, stroke=colour, stroke_width=width)
        self.take(at, 2 * radius, 2 * radius)

    def write(self, at: Pixel, words: Words, anchor: str = "middle") -> None:
        """`at` is halfway up the letters."""
        element = self.add(
            "text", words.text, x=at[0], y=at[1] + 0.35 * words.size, font_size=words.size, fill=words.colour
        )
        element.attrib |= {"text-anchor": anchor} | ({"font-weight": "bold"} if words.is_bold else {})

    def caption(
        self, lines: Sequence[Words], near: Sequence[Pixel], sides: Sequence[Pixel], frame: str = ""
    ) -> Pixel:
        """Writes them on the first free one of the `sides` of a place in `near`. Returns their middle."""
        lines = [each for each in lines if each.text]
        width = max((each.width for each in lines), default=0) + (10 if frame else 6)
        height = sum(each.size + 1 for each in lines) + (6 if frame else 0)
        x, y = self.free_place(near, sides, width, height)
        if frame:
            box = {"x": x - width / 2, "y": y - height / 2, "width": width, "height": height}
            self.add("rect", "", rx=3, fill=PAPER, stroke=frame, stroke_width=1.5, **box)
        top = y - height / 2 + (3 if frame else 0)
        for words in lines:
            self.write((x, top + (words.size + 1) / 2), words)
            top += words.size + 1
        return x, y

    def free_place(self, near: Sequence[Pixel], sides: Sequence[Pixel], width: float, height: float) -> Pixel:
        """A side is the gap to leave, across and down. The box is centred where a gap is zero."""
        best, least = near[0], float("inf")
        for (across, down), (x, y) in product(sides, near):
            at = x + across + _sign(across) * width / 2, y + down + _sign(down) * height / 2
            crowding = sum(self._taken.get(square, 0) for square in _squares(at, width, height))
            if crowding < least:
                best, least = at, crowding
            if not crowding:
                break
        self.take(best, width, height, weight=4)
        return best

    def take(self, at: Pixel, width: float, height: float, weight: int = 1) -> None:
        for square in _squares(at, width, height):
            self._taken[square] = max(weight, self._taken.get(square, 0))


def _sign(value: float) -> int:
    return (value > 0) - (value < 0)


def _squares(at: Pixel, width: float, height: float) -> Iterator[tuple[int, int]]:
    columns = range(round((at[0] - width / 2) / _GRAIN), round((at[0] + width / 2) / _GRAIN))
    return product(columns, range(round((at[1] - height / 2) / _GRAIN), round((at[1] + height / 2) / _GRAIN)))
