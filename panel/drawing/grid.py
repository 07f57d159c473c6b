"""The squared paper under the plan, with the numbers of its columns and rows."""

from collections.abc import Iterable

from panel.drawing.canvas import Canvas, Pixel, Words
from panel.drawing.sketch import Sketch

TILE = 40  # pixels
_STRAY = 10  # Further from the track than this, a mistyped place is shown at the edge.


class Grid:
    def __init__(self, sketch: Sketch, corner: Pixel) -> None:
        track = [node for part in sketch.of("section") for stroke in part.strokes for node in stroke]
        others = [node for part in sketch.parts for node in part.places]
        self.columns = _span((x for x, _ in track), (x for x, _ in others), spare=1)
        self.rows = _span((y for _, y in track), (y for _, y in others), spare=2)
        self.origin = corner[0] - self.columns[0] * TILE, corner[1] - self.rows[0] * TILE
        self.left, self.top = corner
        self.right, self.bottom = self.pixel((self.columns[-1], self.rows[-1]))

    def pixel(self, place: tuple[float, float]) -> Pixel:
        column = max(self.columns[0], min(place[0], self.columns[-1]))
        row = max(self.rows[0], min(place[1], self.rows[-1]))
        return self.origin[0] + column * TILE, self.origin[1] + row * TILE

    def draw(self, canvas: Canvas) -> None:
        # The page of `--watch` reads the attributes, to name the place under the pointer.
        paper = canvas.group(class_="grid", data_x=self.origin[0], data_y=self.origin[1], data_tile=TILE)
        for column in (each for each in self.columns if each >= 0):
            x, _ = self.pixel((column, 0))
            paper.add("line", x1=x, y1=self.top, x2=x, y2=self.bottom, stroke=_ruling(column))
            for y in (self.top - 11, self.bottom + 11):
                paper.write((x, y), Words(str(column), 12, is_bold=column % 5 == 0))
        for row in (each for each in self.rows if each >= 0):
            _, y = self.pixel((0, row))
            paper.add("line", x1=self.left, y1=y, x2=self.right, y2=y, stroke=_ruling(row))
            for x in (self.left - 14, self.right + 14):
                paper.write((x, y), Words(str(row), 12, is_bold=row % 5 == 0))


def _span(track: Iterable[int], others: Iterable[int], spare: int) -> range:
    used, others = list(track), list(others)
    used = used or others or [0, 4]
    least, most = min(used), max(used)
    used += [each for each in others if least - _STRAY <= each <= most + _STRAY]
    return range(min(used) - spare, max(used) + spare + 1)


def _ruling(number: int) -> str:
    return "#e6eaef" if number % 5 else "#c3ccd6"
