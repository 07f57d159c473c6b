"""The whole sheet: a heading, the plan with a numbered mark at each problem, their list, and the key."""

import textwrap
from collections.abc import Iterator
from math import dist
from typing import NamedTuple
from xml.etree.ElementTree import Element, tostring

from panel.drawing import symbols
from panel.drawing.canvas import INK, PAPER, Canvas, Pixel, Words
from panel.drawing.grid import Grid
from panel.drawing.plan import PlanPicture
from panel.drawing.review import Problem, Review
from panel.drawing.salvage import MOST_ERRORS
from state_machines.texts import Text, Translator, joined, say, say_counted
from wiring.toml_file import dotted

SIGNATURE = "relay-panel draw"  # by which an earlier picture is known, and may be replaced
_MARGIN, _LEAST_WIDTH, _ROW = 20, 900, 19
_COLOURS = {"error": "#cf222e", "warning": "#a85c00"}
_BESIDE = [
    (across * far, down * far) for far in (12, 24, 38, 54) for down in (-1, 1) for across in (1, -1, 0)
]


class Mark(NamedTuple):
    number: int
    kind: str  # "error" or "warning"
    problem: Problem


def marks_of(review: Review) -> list[Mark]:
    kinds = [*(("error", each) for each in review.errors), *(("warning", each) for each in review.warnings)]
    return [Mark(number, *each) for number, each in enumerate(kinds, 1)]


def verdict_on(review: Review) -> Text:
    errors, warnings = len(review.errors), len(review.warnings)
    parts = [say_counted("{count} error", "{count} errors", errors) if errors else say("no errors")]
    if warnings:
        parts.append(say_counted("{count} warning", "{count} warnings", warnings))
    return joined(parts, ", ")


def picture_of(review: Review, translate: Translator) -> str:
    root = Element("svg", xmlns="http://www.w3.org/2000/svg", lang=translate.language)
    canvas = Canvas(root)
    canvas.add("title", review.name[:120])
    canvas.add("desc", SIGNATURE)
    canvas.add("rect", width="100%", height="100%", fill=PAPER)
    grid = Grid(review.sketch, (_MARGIN + 24, 92))
    width = max(_LEAST_WIDTH, grid.right + _MARGIN + 24)
    _heading(canvas, review, translate)
    grid.draw(canvas)
    plan = PlanPicture(review.sketch, grid, translate)
    marks = marks_of(review)
    for place in filter(None, (mark.problem.at for mark in marks)):
        canvas.take(grid.pixel(place), 28, 28)
    plan.draw(canvas.group(stroke_linecap="round", stroke_linejoin="round"))
    for mark in marks:
        if mark.problem.at:
            _mark(canvas, mark, grid.pixel(mark.problem.at), translate)
    y = grid.bottom + 44
    for mark in marks:
        y = _entry(canvas, mark, y, min(width, 1300), translate)
    for note in _notes(review):
        y = _paragraph(canvas, Words(translate(note), 13), (_MARGIN, y), min(width, 1300)) + 6
    height = _key(canvas.group(class_="key"), plan.used, y + 10, min(width, 1500), translate)
    root.attrib |= {
        "width": f"{width:.0f}",
        "height": f"{height:.0f}",
        "viewBox": f"0 0 {width:.0f} {height:.0f}",
    }
    root.set("font-family", "Arial, 'Liberation Sans', Helvetica, sans-serif")
    return tostring(root, encoding="unicode").replace("><g", ">\n<g") + "\n"


def _heading(canvas: Canvas, review: Review, translate: Translator) -> None:
    canvas.write((_MARGIN, 26), Words(review.name[:120], 20, INK, is_bold=True), "start")
    parts: list[str] = [verdict_on(review)]
    if review.station and review.station.plan and not review.errors:
        kinds = [route.kind for route in review.station.plan.routes]
        parts.append(say_counted("{count} train route", "{count} train routes", kinds.count("train")))
        parts.append(say_counted("{count} shunt route", "{count} shunt routes", kinds.count("shunt")))
    colour = (
        _COLOURS["error"] if review.errors else _COLOURS["warning"] if review.warnings else symbols.SIGNAL
    )
    text = f"{review.path.name}: {translate(joined(parts, ', '))}"
    canvas.write((_MARGIN, 52), Words(text, 14, colour, is_bold=True), "start")


def _notes(review: Review) -> Iterator[Text]:
    if len(review.errors) >= MOST_ERRORS:
        yield say("Only the first {count} errors are listed.", count=MOST_ERRORS)
    if review.errors and not review.station:
        yield say("The routes are checked, and warnings given, once these errors are mended.")
    if forbidden := review.settings.names("forbid"):
        yield say("Forbidden routes: {names}", names=", ".join(forbidden))


def _badge(canvas: Canvas, mark: Mark, at: Pixel) -> None:
    """A warning's is hollow, so that the two differ on a print without colour."""
    colour, is_error = _COLOURS[mark.kind], mark.kind == "error"
    canvas.circle(at, 11, colour if is_error else "#fff3cd", colour, 2)
    canvas.write(at, Words(str(mark.number), 13, PAPER if is_error else INK, is_bold=True))


def _mark(canvas: Canvas, mark: Mark, at: Pixel, translate: Translator) -> None:
    hint = translate(joined([mark.problem.cause, mark.problem.remedy]))
    group = canvas.group(hint, class_=f"mark {mark.kind}", data_number=mark.number)
    colour = _COLOURS[mark.kind]
    badge = group.free_place([at], _BESIDE, 26, 26)
    share = 13 / dist(at, badge)
    group.line([(at[0] + (badge[0] - at[0]) * share, at[1] + (badge[1] - at[1]) * share), badge], colour)
    group.add(
        "circle", cx=at[0], cy=at[1], r=13, fill=colour, fill_opacity=0.1, stroke=colour, stroke_width=2.5
    )
    _badge(group, mark, badge)


def _entry(canvas: Canvas, mark: Mark, y: float, width: float, translate: Translator) -> float:
    problem = mark.problem
    group = canvas.group(class_=f"problem {mark.kind}", data_number=mark.number)
    _badge(group, mark, (_MARGIN + 11, y))
    place: list[str] = [say("Error") if mark.kind == "error" else say("Warning about the station")]
    place += [say("line {number}", number=problem.line)] if problem.line else []
    place += [dotted(problem.key)[:200]] if problem.key else []
    for words in (
        Words(translate(joined(place, ", ")), 14, _COLOURS[mark.kind], is_bold=True),
        Words(translate(problem.cause), 14, INK),
        Words(translate(problem.remedy), 14, INK),
    ):
        y = _paragraph(group, words, (_MARGIN + 32, y), width)
    return y + 10


def _paragraph(canvas: Canvas, words: Words, at: Pixel, right: float) -> float:
    x, y = at
    letters = int((right - _MARGIN - x) / (0.57 * words.size))
    for line in textwrap.wrap(words.text[:3000], letters, break_on_hyphens=False):
        canvas.write((x, y), words._replace(text=line), "start")
        y += _ROW
    return y


def _key(canvas: Canvas, used: set[str], y: float, width: float, translate: Translator) -> float:
    x: float = _MARGIN
    for text, draw in (row for name, row in symbols.KEY.items() if name in used):
        words = Words(translate(text), 12)
        if x + 40 + words.width > width - _MARGIN:
            x, y = _MARGIN, y + 28
        draw(canvas, (x + 16, y))
        canvas.write((x + 38, y), words, "start")
        x += 62 + words.width
    return y + 26
