"""Names the parts of a layout, and writes its station file."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

from tests.support.layouts.drawing import RIGHT, Node
from tests.support.layouts.equipment import Equipment
from tests.support.layouts.network import Piece, Section, Signal

_SECTION_IDS = {"line": "T{}", "track": "{}K", "siding": "M{}K", "plain": "U{}", "points": "V{}"}
_NEIGHBOURS = {True: "Dolany", False: "Horky"}
Table = dict[str, Any]


class StationText:
    """Before any mirroring, the odd throat is on the left, and signals named L face right."""

    def __init__(self, equipment: Equipment) -> None:
        self._equipment, self._network = equipment, equipment.network
        columns, rows = zip(*(node for piece in self._network.pieces for node in piece.nodes), strict=True)
        self._first_column = max(columns) if equipment.is_mirrored else min(columns)
        self._first_row = min(rows)
        self._ids: dict[Section | Signal, str] = {}
        counts: Counter[str] = Counter()
        patterns = [(each, _SECTION_IDS[each.role]) for each in self._network.sections]
        for part, pattern in patterns + [(each, _signal_pattern(each)) for each in self._network.signals]:
            counts[pattern] += 1
            self._ids[part] = pattern.format(counts[pattern])

    def written(self, name: str) -> str:
        equipment = self._equipment
        lines = _keys({"format": 1, "name": name, "rules": equipment.rules})
        lines += ["", "[vnpn]", *_keys({"radio": equipment.radio})]
        for throat, is_odd in (("odd", True), ("even", False)):
            if places := [self._ids[each] for each in equipment.places if (each.at[0] < 0) == is_odd]:
                lines += ["", "[[vnpn.throat]]", *_keys({"id": throat, "places": places})]
        for number, road in enumerate(equipment.roads, 1):
            lines += ["", "[[crossing]]", *_keys({"id": f"P{number}"} | road.keys)]
        lines += ["", "[layout]", *_keys({"speed": equipment.speed, "detection": equipment.detection})]
        for key, tables in self._lists().items():
            if tables:
                lines += [f"{key} = [", *(f"  {{ {', '.join(_keys(table))} }}," for table in tables), "]"]
        return "\n".join(lines) + "\n"

    def _lists(self) -> dict[str, list[Table]]:
        equipment = self._equipment
        return {
            "section": [dict(self._section(section)) for section in self._network.sections],
            "point": [
                {"id": str(number), "at": self._place(node)} | keys
                for number, (node, keys) in enumerate(equipment.point_keys.items(), 1)
            ],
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

    def _section(self, section: Section) -> Iterator[tuple[str, Any]]:
        yield from (("id", self._ids[section]), ("length", section.length))
        yield "track", [self._stroke(piece) for piece in section.pieces]
        if section.role == "line":
            start = section.pieces[0].nodes[0]
            is_branch = self._network.drawing.line_kinds[start[0] < 0, start[1]] == "branch"
            yield "line", f"Březina {self._ids[section]}" if is_branch else _NEIGHBOURS[start[0] < 0]
        if section.has_counter != (self._equipment.detection == "counter"):
            yield "detection", "counter" if section.has_counter else "circuit"

    def _signal(self, signal: Signal) -> Table:
        before, beyond = self._names([signal.before.section, signal.beyond.section])
        return {"id": self._ids[signal], "type": signal.type, "from": before, "to": beyond}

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
    return {"entry": "{}" + letter, "exit": letter + "{}", "shunt": "Se{}"}[signal.type]


def _keys(table: Table) -> list[str]:
    # These strings, numbers, booleans and lists are spelt in TOML as in JSON.
    return [f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in table.items()]
