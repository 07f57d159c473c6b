"""Marks as an SVG file whose units are true millimetres."""

from collections.abc import Iterable, Mapping
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from state_machines.texts import ENGLISH, Translator
from wiring.pack.marks import Circle, Line, Mark, Pen, Text, translated

# Text is fitted by the first font's widths, and the others are no wider.
_FONTS = "'DejaVu Sans Condensed', 'Liberation Sans Narrow', 'Arial Narrow', Arial, sans-serif"


def svg(
    title: str,
    width: float,
    height: float,
    layers: Mapping[str, Iterable[Mark]],
    translator: Translator = ENGLISH,
) -> bytes:
    root = Element("svg", xmlns="http://www.w3.org/2000/svg")
    root.attrib |= {
        "width": f"{_number(width)}mm",
        "height": f"{_number(height)}mm",
        "viewBox": f"0 0 {_number(width)} {_number(height)}",
        "font-family": _FONTS,
        "stroke-linejoin": "round",
    }
    SubElement(root, "title").text = translator(title)
    for name, marks in layers.items():
        SubElement(root, "g", id=name).extend(_element(mark) for mark in translated(marks, translator))
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True))


def _element(mark: Mark) -> Element:
    match mark:
        case Circle((x, y), diameter, pen):
            return Element("circle", _stroke(pen), cx=_number(x), cy=_number(y), r=_number(diameter / 2))
        case Line(points, pen, is_closed):
            listed = " ".join(f"{_number(x)},{_number(y)}" for x, y in points)
            return Element("polygon" if is_closed else "polyline", _stroke(pen), points=listed)
        case Text():
            return _text(mark)


def _text(mark: Text) -> Element:
    x, y = map(_number, mark.at)
    element = Element("text", {"font-size": _number(mark.size)}, fill=mark.colour)
    if mark.squeeze < 1:
        # Placed by its left end, because librsvg misplaces an anchor under an uneven scale.
        element.set("transform", f"translate({_number(mark.left)} {y}) scale({_number(mark.squeeze)} 1)")
    else:
        element.attrib |= {"x": x, "y": y, "text-anchor": mark.anchor}
    element.text = mark.text
    return element


def _stroke(pen: Pen) -> dict[str, str]:
    return {"stroke": pen.colour, "stroke-width": _number(pen.width), "fill": pen.fill or "none"}


def _number(value: float) -> str:
    return f"{value:.3f}".rstrip("0").rstrip(".")
