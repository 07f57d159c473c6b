"""The locking table (závěrová tabulka): one row a route, with the two columns of 2021 5.1 at the end."""

import html
from collections.abc import Iterable, Iterator, Sequence

from panel.i18n.language import translator
from panel.station.file import StationFile
from panel.station.fittings import fittings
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


def locking_rows(plan: Plan) -> list[Row]:
    routes = plan.routes
    return [_row(number, route, routes) for number, route in enumerate(routes, 1)]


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


def _row(number: int, route: Route, routes: Sequence[Route]) -> Row:
    excluded = (
        index for index, other in enumerate(routes, 1) if other is not route and route.conflicts_with(other)
    )
    lists: tuple[Iterable[str], ...] = (
        _positions(route.points),
        _positions(route.flank_points),
        route.flank_signals,
        route.sections,
        (*route.must_be_clear, *(each.name for each in route.flank_sections if not each.part)),
        (tie.id for tie in route.crossings),
        map(str, excluded),
        (tie.id for tie in route.coded),
        route.code_off,
    )
    return (str(number), _KINDS[route.kind], route.name, *(", ".join(items) for items in lists))


def _positions(settings: Sequence[Setting]) -> list[str]:
    return list(dict.fromkeys(signed(point.id, side) for point, side, _ in settings))


def signed(point: str, position: str) -> str:
    return f"{point}{'+' if position == PLUS else '−'}"


def as_text(name: str, rows: Sequence[Row], notes: Sequence[str] = ()) -> str:
    """Never wrapped, so that each route stays on one line."""
    widths = [max(map(len, column)) for column in zip(HEADINGS, *rows, strict=True)]
    rule = tuple("-" * width for width in widths)
    lines = (" | ".join(map(str.ljust, row, widths)).rstrip() for row in (HEADINGS, rule, *rows))
    return "\n".join([f"Závěrová tabulka: {name}", "", *lines, "", _KEY, *notes, ""])


def as_html(name: str, rows: Sequence[Row], notes: Sequence[str] = ()) -> str:
    return "\n".join(_html_lines(html.escape(f"Závěrová tabulka: {name}"), rows, notes))


def _html_lines(title: str, rows: Sequence[Row], notes: Sequence[str]) -> Iterator[str]:
    yield '<!doctype html>\n<html lang="cs">\n<head>\n<meta charset="utf-8">'
    yield f"<title>{title}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>\n<table>"
    headings = "".join(f'<th scope="col">{heading}</th>' for heading in HEADINGS)
    yield f"<thead><tr>{headings}</tr></thead>\n<tbody>"
    for row in rows:
        yield f"<tr>{''.join(f'<td>{html.escape(cell)}</td>' for cell in row)}</tr>"
    yield f"</tbody>\n</table>\n<p>{_KEY}</p>"
    yield from (f"<p>{html.escape(note)}</p>" for note in notes)
    yield "</body>\n</html>\n"
