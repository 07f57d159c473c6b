"""What a browser must know to draw a desk. It holds only what its viewer may see."""

from dataclasses import asdict
from typing import Any

from hw.patterns import Pattern, Patterns
from panel.i18n.language import translate
from panel.live.pins.voices import OWN_VOICES
from panel.live.runtime import Runtime
from panel.station.file import StationFile
from panel.trains.view import train_choices
from panel.web.crossings import crossing_json, plate_json, signs_json
from panel.web.lines import lines_json
from panel.web.names import Names
from panel.web.viewer import AT_THE_FAR_END, Viewer
from state_machines.elements import Catalogue, Element, Kind, Site
from state_machines.texts import citation
from wiring.desk.layout import WIDEST_BOX, around, desk_elements, lay_out, mosaic_of
from wiring.desk.shapes import Desk

Json = dict[str, Any]
_COLUMNS_ON_A_PHONE = 4
_PATTERNED = (Kind.BELL, Kind.SOUNDER, Kind.SIREN)


def describe(
    runtime: Runtime, station_file: StationFile, patterns: Patterns, viewer: Viewer, language: str
) -> Json:
    catalogue = runtime.station.catalogue
    diagram = station_file.diagram()
    names = Names(catalogue)
    signals = diagram.signals if diagram else ()
    directions = {route.button: signal.direction for signal in signals for route in signal.buttons}
    stood_for: dict[str, list[str]] = {}
    for element in catalogue.values():
        for other in element.shown_by:
            stood_for.setdefault(other, []).append(element.id)
    shared = {button for button in directions if f"{catalogue[button].part}.shared_lamp" in catalogue}
    elements = {
        element.id: _element(element, language)
        | {
            "stands_for": stood_for.get(element.id, []),
            "is_shared": element.id in shared and element.role == "signal.shunt",
            "name": names.full(element),
            "detail": names.detail(element),
            "direction": directions.get(element.id),
            "wired": element.id in runtime.wired,
            "workable": viewer.may_move(element) if element.action else viewer.may_work,
            "flash": _flash(patterns.strobe) if element.kind is Kind.STROBE else None,
        }
        for element in catalogue.values()
        if viewer.sees(element.id, catalogue)
    }
    crossings = station_file.fitted_crossings
    for options in crossings:
        if failure := elements.get(f"{options.id}.failure"):
            failure["signs"] = signs_json(options, station_file.rules, language)
    roles = {element.role for element in catalogue.values()}
    mosaic = [mosaic_of(diagram, catalogue)] if diagram else []
    return {
        "name": station_file.name,
        "is_z1": bool(diagram and diagram.is_z1),
        "works_lines": bool(station_file.plan and station_file.plan.layout.workings),
        "elements": elements,
        "units": [
            asdict(group) | {"type_name": translate(group.type_name, language)}
            for group in catalogue.groups.values()
        ],
        "plates": _plates(around(mosaic, catalogue, diagram, WIDEST_BOX), language),
        "narrow_plates": _plates(around(mosaic, catalogue, diagram, _COLUMNS_ON_A_PHONE), language),
        "crossings": [
            crossing_json(each, station_file, catalogue) for each in crossings if viewer.sees_field
        ],
        "diagram": asdict(diagram) if diagram and viewer.sees_field else None,
        "lines": lines_json(runtime.station, diagram, viewer) if diagram and viewer.may_stage else [],
        "trains": train_choices(runtime.station) if viewer.sees_field else None,
        "patterns": patterns.as_json()
        | {role: asdict(each) for role, each in OWN_VOICES.items() if role in roles},
        "sees_field": viewer.sees_field,
        "may_work": viewer.may_work,
        "may_stage": viewer.may_stage,
        "has_fixed_clock": runtime.has_fixed_clock,
        "is_linked": runtime.is_linked,
    }


def describe_boxes(catalogue: Catalogue, language: str) -> Json:
    """A desk to look at only. It has no explanations, which would answer a question about it."""
    names, untold = Names(catalogue), {"explanation": "", "article": "", "workable": False, "stands_for": ()}
    return {
        "elements": {
            each.id: _element(each, language) | untold | {"name": names.full(each)}
            for each in desk_elements(catalogue)
        },
        "plates": _plates(lay_out(catalogue), language),
        "narrow_plates": _plates(lay_out(catalogue, widest_box=_COLUMNS_ON_A_PHONE), language),
    }


def _element(element: Element, language: str) -> Json:
    copied = ("id", "kind", "legend", "site", "colour", "action", "sealed", "role", "part", "unit")
    return {
        key: getattr(element, key)
        for key in (*copied, "derived", "flashes_per_minute", "guard", "is_in_antiphase")
    } | {
        "explanation": translate(element.explanation, language),
        "article": translate(citation(element.article), language),
        "pattern": _pattern_name(element),
    }


def _pattern_name(element: Element) -> str | None:
    if element.role in OWN_VOICES:
        return element.role
    if element.role.startswith(AT_THE_FAR_END):
        return None  # nobody here hears the neighbour's bell
    if element.kind is Kind.BELL and element.site is Site.FIELD:
        return "road_bell"
    return element.kind.value if element.kind in _PATTERNED else None


def _flash(pattern: Pattern) -> Json:
    begin, end = pattern.pulses[0]
    return {"period": pattern.period_ms, "lit": end - begin}


def _plates(desk: Desk, language: str) -> list[Json]:
    return [plate_json(plate, language) for plate in desk.plates]
