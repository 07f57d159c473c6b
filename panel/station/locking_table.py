"""The locking table (závěrová tabulka): one row a route, with the two columns of 2021 5.1 at the end."""

import html
from collections.abc import Callable, Iterable, Iterator, Sequence

from panel.i18n.language import translator
from panel.station.equipment_lists import equipment_lists
from panel.station.file import StationFile
from panel.station.fittings import fittings
from panel.station.worked_lines import worked_lines
from state_machines.block.elements import BAN
from state_machines.elements import PLUS
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.routes import Route, Setting
from state_machines.texts import joined, say

HEADINGS = (
    "Č.",
    "Druh",
    "Jízdní cesta",
    "Výhybky",
    "Odvratné výhybky",
    "Boční ochrana návěstidly",
    "Závěr úseků",
    "Volnost úseků",
    "Přejezdy",
    "Vyloučené cesty",
    "Přenos kódu VZ a kontrola volnosti KO",
    "Kontrola vypnutí kódu VZ KO",
)
_KINDS = {"train": "VC", "shunt": "PC"}
_KEY = "VC: vlaková cesta. PC: posunová cesta. +/−: poloha výhybky. Vyloučené cesty jsou uvedeny svými čísly."
_DERAILER_KEY = "Výkolejka v poloze + je na koleji, v poloze − je sklopena."
_STYLE = """
body { font: 13px/1.35 system-ui, sans-serif; margin: 1.5em; color: #111; background: #fff; }
h1 { font-size: 1.4em; }
table { border-collapse: collapse; width: 100%; }
th, td { border: 1px solid #555; padding: .3em .5em; text-align: left; vertical-align: top; }
thead th { background: #e4e4e4; vertical-align: bottom; }
tbody tr:nth-child(even) { background: #f4f4f4; }
tr { break-inside: avoid; }
td:first-child { text-align: right; }
td:nth-child(3) { font-weight: bold; white-space: nowrap; }
@page { size: A4 landscape; margin: 12mm; }
"""
Row = tuple[str, ...]


def locking_table(plan: Plan) -> list[Row]:
    """The headings, then the routes. A column for equipment appears only if some route has that equipment."""
    rows = [HEADINGS, *(_row(number, route, plan) for number, route in enumerate(plan.routes, 1))]
    cells = {
        heading: [", ".join(each(plan, route)) for route in plan.routes]
        for heading, each in _OPTIONAL.items()
    }
    added = [(heading, *column) for heading, column in cells.items() if any(column)]
    return [(*row[:-2], *(column[index] for column in added), *row[-2:]) for index, row in enumerate(rows)]


def notes_on(station: StationFile, plan: Plan) -> list[str]:
    """What stands below the table. In Czech, like the table."""
    lists = (f"{translator('cs')(title)}: {', '.join(names)}." for title, names in equipment_lists(plan))
    has_derailers = bool(plan.layout.options.derailer)
    lines = (f"{translator('cs')(line)}." for line in worked_lines(plan.layout))
    return [*([_DERAILER_KEY] if has_derailers else []), *lists, *lines, *crossing_notes(station)]


def crossing_notes(station: StationFile) -> list[str]:
    """What stands behind each name in the column of crossings. In Czech, like the table."""
    notes = []
    for crossing in station.crossing:
        barriers = say("with barriers") if crossing.barriers else say("without barriers")
        parts = joined(
            [crossing.kind.title or crossing.type, barriers, *fittings(crossing, station.rules)], ", "
        )
        notes.append(f"{crossing.label}: {translator('cs')(parts)}.")
    return notes


def _row(number: int, route: Route, plan: Plan) -> Row:
    layout, routes = plan.layout, plan.routes
    clear = (*route.must_be_clear, *(each.name for each in route.flank_sections if not each.part))
    guards = (layout.signals[name] for name in route.flank_signals)
    excluded = (
        index for index, other in enumerate(routes, 1) if other is not route and route.conflicts_with(other)
    )
    lists: tuple[Iterable[str], ...] = (
        _positions(route.points),
        _positions(route.flank_points),
        (f"konec {each.name}" if each.is_track_end else each.id for each in guards),
        route.sections,
        dict.fromkeys(filter(layout.is_detected, clear)),
        (tie.id for tie in route.crossings),
        map(str, excluded),
        (tie.id for tie in route.coded),
        route.code_off,
    )
    return (str(number), _KINDS[route.kind], route.name, *(", ".join(items) for items in lists))


def _pairs(plan: Plan, route: Route) -> Iterable[str]:
    pairs = ((plan.layout.pointwork.moving_with(point), side) for point, side, _ in route.settings)
    return dict.fromkeys(signed("/".join(each.id for each in pair), side) for pair, side in pairs if pair[1:])


def _diamonds(plan: Plan, route: Route) -> Iterable[str]:
    names = {each.name: each.id or f"na {each.at}" for each in plan.layout.options.diamond}
    return (names[tie.id] for tie in route.diamonds)


def _block(plan: Plan, route: Route) -> Iterable[str]:
    """What a departure needs of its line's block."""
    block = plan.layout.block_of(route.line)
    if not block:
        return []
    needs = [f"{block.kind.name} {block.line}: souhlas", "volnost tratě"]
    return [*needs, *("není zákaz odjezdu" for each in block.elements if each is BAN)]


def _speed(plan: Plan, route: Route) -> Iterable[str]:
    layout = plan.layout
    is_shown = layout.is_z1 or any(section.speed for section in layout.options.section)
    return [f"{route.speed(layout.options.speed):.0f}"] if is_shown and route.kind == "train" else []


def _buttons(plan: Plan, route: Route) -> Iterable[str]:
    """To be pushed in turn on the z1 desk. Those between the start and the end choose a variant."""
    if not plan.layout.is_z1:
        return []
    buttons, through = plan.buttons, list[str]()
    for other in (each for each in plan.routes if each.signal is route.signal and each.kind == route.kind):
        is_straighter = other.destination == route.destination and other.variant < route.variant
        if is_straighter and buttons.on_the_way[other].issuperset(through):
            telling = buttons.on_the_way[route] - buttons.on_the_way[other]
            through += sorted(telling, key=lambda name: (name not in buttons.variants, name))[:1]
    return [route.button, *through, buttons.end_of(route)]


_OPTIONAL: dict[str, Callable[[Plan, Route], Iterable[str]]] = {
    "Dvojice s jedním řadičem": _pairs,
    "Zámky (klíč uzamčen)": lambda _, route: dict.fromkeys(tie.id for tie in route.locks),
    "Kolejové křižovatky": _diamonds,
    "Skupinové návěstidlo": lambda _, route: [route.group_signal.id] if route.group_signal else [],
    "Traťové zabezpečení": _block,
    "Rychlost (km/h)": _speed,
    "Tlačítka": _buttons,
}


def _positions(settings: Sequence[Setting]) -> list[str]:
    return list(dict.fromkeys(signed(point.id, side) for point, side, _ in settings))


def signed(point: str, position: str) -> str:
    return f"{point}{'+' if position == PLUS else '−'}"


def as_text(name: str, rows: Sequence[Row], notes: Sequence[str] = ()) -> str:
    """Never wrapped, so that each route stays on one line."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rule = tuple("-" * width for width in widths)
    lines = (" | ".join(map(str.ljust, row, widths)).rstrip() for row in (rows[0], rule, *rows[1:]))
    return "\n".join([f"Závěrová tabulka: {name}", "", *lines, "", _KEY, *notes, ""])


def as_html(name: str, rows: Sequence[Row], notes: Sequence[str] = ()) -> str:
    return "\n".join(_html_lines(html.escape(f"Závěrová tabulka: {name}"), rows, notes))


def _html_lines(title: str, rows: Sequence[Row], notes: Sequence[str]) -> Iterator[str]:
    yield '<!doctype html>\n<html lang="cs">\n<head>\n<meta charset="utf-8">'
    yield f"<title>{title}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>\n<table>"
    headings = "".join(f'<th scope="col">{heading}</th>' for heading in rows[0])
    yield f"<thead><tr>{headings}</tr></thead>\n<tbody>"
    for row in rows[1:]:
        yield f"<tr>{''.join(f'<td>{html.escape(cell)}</td>' for cell in row)}</tr>"
    yield f"</tbody>\n</table>\n<p>{_KEY}</p>"
    yield from (f"<p>{html.escape(note)}</p>" for note in notes)
    yield "</body>\n</html>\n"
