"""Names the parts of a layout, and writes its station file."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

from tests.support.layouts.drawing import RIGHT, Node
from tests.support.layouts.equipment import Equipment
from tests.support.layouts.fittings import Fittings
from tests.support.layouts.network import Piece, Section, Signal
from tests.support.layouts.workings import Workings

_SECTION_IDS = {"line": "T{}", "track": "{}K", "siding": "M{}K", "plain": "U{}", "points": "V{}"}
_NEIGHBOURS = {True: "Dolany", False: "Horky"}
Table = dict[str, Any]


class StationText:
    """Before any mirroring, the odd throat is on the left, and signals named L face right."""

    def __init__(self, equipment: Equipment, fittings: Fittings | None, workings: Workings) -> None:
        self._workings = workings
        self._fittings, self._places = fittings, fittings.places if fittings else []
        self._equipment, self._network = equipment, equipment.network
        columns, rows = zip(*(node for piece in self._network.pieces for node in piece.nodes), strict=True)
        self._first_column = max(columns) if equipment.is_mirrored else min(columns)
        self._first_row = min(rows)
        self._ids: dict[Section | Signal, str] = {}
        counts: Counter[str] = Counter()
        patterns = [(each, _SECTION_IDS[each.role]) for each in self._network.sections]
        for part, pattern in patterns + [
            (each, _signal_pattern(each)) for each in (*self._network.signals, *self._places)
        ]:
            counts[pattern] += 1
            self._ids[part] = pattern.format(counts[pattern])
        self._point_ids = {node: str(number) for number, node in enumerate(equipment.point_keys, 1)}
        self._point_ids |= {
            node: f"Vk{n}" for n, node in enumerate(fittings.derailers if fittings else (), 1)
        }

    def written(self, name: str) -> str:
        equipment = self._equipment
        lines = _keys({"format": 1, "name": name, "rules": equipment.rules})
        lines += ["", "[vnpn]", *_keys({"radio": equipment.radio})]
        for throat, is_odd in (("odd", True), ("even", False)):
            if places := [
                self._ids[each] for each in (*equipment.places, *self._places) if (each.at[0] < 0) == is_odd
            ]:
                lines += ["", "[[vnpn.throat]]", *_keys({"id": throat, "places": places})]
        for number, road in enumerate(equipment.roads, 1):
            lines += ["", "[[crossing]]", *_keys({"id": f"P{number}"} | road.keys)]
        lines += ["", "[layout]", *_keys({"speed": equipment.speed, "detection": equipment.detection})]
        if fittings := self._fittings:
            names = [f"{self._ids[signal]}-{self._ids[end]}" for signal, end in fittings.forbidden]
            lines += _keys(fittings.keys | ({"forbid": names} if names else {}))
        for key, tables in (self._lists() | (self._further_lists(fittings) if fittings else {})).items():
            if tables:
                lines += [f"{key} = [", *(f"  {{ {', '.join(_keys(table))} }}," for table in tables), "]"]
        return "\n".join(lines) + "\n"

    def _lists(self) -> dict[str, list[Table]]:
        equipment = self._equipment
        return {
            "section": [dict(self._section(section)) for section in self._network.sections],
            "point": [self._point(node) | keys for node, keys in equipment.point_keys.items()],
            "signal": [self._signal(signal) for signal in self._network.signals],
            "crossing": [
                {"id": f"P{number}", "at": [self._place(spot.node) for spot in spots], "approach": approach}
                for number, (spots, approach, _) in enumerate(equipment.roads, 1)
            ],
            "circuit": [
                {"id": f"KO{number}", "sections": self._names(sections), "code": code, "offset": offset}
                for number, (sections, code, offset) in enumerate(equipment.circuits, 1)
            ],
            "local_box": [
                {"id": f"PSt{number}", "sections": self._names(sections)}
                for number, sections in enumerate(equipment.boxes, 1)
            ],
        }

    def _further_lists(self, fittings: Fittings) -> dict[str, list[Table]]:
        drawing = self._network.drawing
        return {
            "derailer": [self._point(node) for node in fittings.derailers],
            "diamond": [{"at": self._place(node)} for node in sorted(drawing.diamonds)],
            "slip": [
                {"id": str(n), "at": self._place(node)} for n, node in enumerate(sorted(drawing.slips), 101)
            ],
            "lock": [
                {"id": f"EZ{number}", "points": [self._point_ids[node] for node in nodes]}
                for number, nodes in enumerate(fittings.locks, 1)
            ],
            "place": [
                {key: value for key, value in self._signal(each).items() if key != "type"}
                for each in self._places
            ],
        }

    def _point(self, node: Node) -> Table:
        partner = self._fittings and self._fittings.coupled.get(node)
        keys = {"id": self._point_ids[node], "at": self._place(node)}
        return keys | ({"coupled": self._point_ids[partner]} if partner else {})

    def _section(self, section: Section) -> Iterator[tuple[str, Any]]:
        yield from (("id", self._ids[section]), ("length", section.length))
        yield "track", [self._stroke(piece) for piece in section.pieces]
        if section.role == "line":
            start = section.pieces[0].nodes[0]
            is_branch = self._network.drawing.line_kinds[start[0] < 0, start[1]] == "branch"
            yield "line", f"Březina {self._ids[section]}" if is_branch else _NEIGHBOURS[start[0] < 0]
            yield from self._workings.get(section, {}).items()
        if section.has_counter != (self._equipment.detection == "counter"):
            yield "detection", "counter" if section.has_counter else "circuit"
        yield from self._fittings.section_keys[section].items() if self._fittings else ()

    def _signal(self, signal: Signal) -> Table:
        before, beyond = self._names([signal.before.section, signal.beyond.section])
        table: Table = {"id": self._ids[signal], "type": signal.type, "from": before, "to": beyond}
        if fittings := self._fittings:
            table |= {"tracks": self._names(fittings.tracks[signal])} if signal in fittings.tracks else {}
            table |= {"shunt": False} if signal in fittings.no_shunt else {}
        return table

    def _names(self, sections: list[Section]) -> list[str]:
        return [self._ids[section] for section in sections]

    def _stroke(self, piece: Piece) -> str:
        nodes = piece.nodes
        triples = zip(nodes, nodes[1:], nodes[2:], strict=False)
        bends = (node for before, node, after in triples if node[1] - before[1] != after[1] - node[1])
        return " ".join(map(self._place, (nodes[0], *bends, nodes[-1])))

    def _place(self, node: Node) -> str:
        return f"{abs(node[0] - self._first_column)},{node[1] - self._first_row}"


def _signal_pattern(signal: Signal) -> str:
    letter = "L" if signal.direction == RIGHT else "S"
    return {"entry": "{}" + letter, "exit": letter + "{}", "shunt": "Se{}", "place": "X{}"}[signal.type]


def _keys(table: Table) -> list[str]:
    # These strings, numbers, booleans and lists are spelt in TOML as in JSON.
    return [f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in table.items()]
