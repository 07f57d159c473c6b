"""A working copy of a wrong station file, from which one error after another is taken out.

The station's own validation stops at the first error. So each is noted, the least that gets past it is
changed, and validation runs again. The draft remembers what it has changed, so that what
follows from that is not blamed on the author.
"""

from collections.abc import Mapping
from itertools import count
from typing import Any

from panel.drawing.doubts import Doubts
from panel.drawing.fault import OF_MEANING, Fault, Table, blanks_of, nodes_named, tables_in
from panel.drawing.salvage import Salvage
from panel.drawing.sketch import TABLES, Part, Sketch
from panel.station.file import StationFile
from state_machines.texts import Text
from wiring.toml_lines import KeyPath, line_of

_STAND_INS = {"format": 1, "name": "?", "length": 100}
_REQUIRED = {
    "track",
    "at",
    "type",
    "from",
    "to",
    "sections",
    "points",
    "places",
    "section",
    "throat",
    "train",
}
# A wrong value of these changes no route.
_HARMLESS = {
    "length", "speed", "label", "approach", "offset", "platform", "desk", "forbid", "shunt_flank", "priority",
    "fittings", "reclear",
}  # fmt: skip
_OF_A_WORKING = ("working", "priority", "one_way", "fittings", "reclear")


class Draft:
    def __init__(self, salvaged: Salvage) -> None:
        self.data = salvaged.data
        self.doubts = Doubts(salvaged.lost)
        self._lines = salvaged.lines
        self._tables = {id(table): (table, key) for table, key in tables_in(self.data)}
        self._as_written = {number: dict(table) for number, (table, _) in self._tables.items()}
        self._parts: dict[int, Part] = {}
        self._changed: set[tuple[int, str]] = set()
        self._numbers = count(1)
        self._note_parts()

    @property
    def sketch(self) -> Sketch:
        return Sketch(self._parts.values())

    def fault(self, key: KeyPath, cause: Text, remedy: Text, kind: str = OF_MEANING) -> Fault:
        tables, rest = [self.data], key
        value: Any = self.data
        for index, step in enumerate(key):
            if not _holds(value, step) or (kind != OF_MEANING and index == len(key) - 1):
                break
            value = value[step]
            if isinstance(value, dict):
                tables, rest = [*tables, value], key[index + 1 :]
        return Fault(tables, rest, cause, remedy, kind)

    def part_of(self, fault: Fault) -> Part | None:
        return next((self._parts[id(table)] for table in fault.tables if id(table) in self._parts), None)

    def written_key(self, fault: Fault) -> KeyPath:
        """As it is in the author's file."""
        table, rest = fault.tables[-1], fault.rest
        if id(table) not in self._tables:
            return ("layout",)
        now, then = table.get(fault.key), self._as_written[id(table)].get(fault.key)
        if (
            len(rest) == 2
            and isinstance(then, list)
            and _holds(now, rest[1])
            and table[fault.key][rest[1]] in then
        ):
            rest = (rest[0], then.index(table[fault.key][rest[1]]))
        return (*self._tables[id(table)][1], *rest)

    def line_of(self, key: KeyPath) -> int | None:
        return line_of(self._lines, key)

    def key_on(self, line: int) -> KeyPath:
        """The last key that begins on that line, or before it."""
        earlier = (key for key, number in self._lines.items() if number <= line)
        return max(earlier, key=lambda key: (self._lines[key], len(key)), default=())

    def is_our_doing(self, fault: Fault) -> bool:
        """Whether it may follow from an earlier error, and so go away with it."""
        table = fault.tables[-1]
        if id(table) not in self._tables:
            return True
        if fault.kind != OF_MEANING:
            was_lost = fault.kind == "missing" and fault.key in self.doubts.names
            return was_lost or (id(table), fault.key) in self._changed
        if fault.key in _OF_A_WORKING and any(
            (id(table), key) in self._changed for key in ("line", "working")
        ):
            return True
        return self.doubts.explain(fault, self.part_of(fault), self._parts.values())

    def get_past(self, fault: Fault) -> None:
        table, key = fault.tables[-1], fault.key
        self._changed.add((id(table), key))
        if fault.kind == "extra_forbidden":
            self._move_key(fault)
        elif key in _STAND_INS and table.get(key) != _STAND_INS[key]:
            table[key] = _STAND_INS[key]
        elif key == "id" and not self._is_about_a_crossing(fault):
            self._doubt(fault)
            self.doubts.names.add(name := f"unnamed-{next(self._numbers)}")
            self._keep_as_drawn(table)
            table["id"] = name
        elif not (self._fill_meeting(fault) or self._shorten_list(fault)):
            self._take_out(fault)
        self._note_parts()

    def _is_about_a_crossing(self, fault: Fault) -> bool:
        """Its id ties two tables together, so another id mends nothing."""
        return self.written_key(fault)[-3:-2] == ("crossing",)

    def _move_key(self, fault: Fault) -> None:
        table, key = fault.tables[-1], fault.key
        value, meant = table.pop(key), "".join(blanks_of(fault.remedy))
        layout = self.data.get("layout", {})
        if (meant == "[layout]" or key == "crossing") and isinstance(layout, dict):
            table, meant = self.data.setdefault("layout", layout), key
        elif key in StationFile.model_fields:
            table, meant = self.data, key
        if meant.isidentifier() and meant not in table:
            table[meant] = value
            self._changed.add((id(table), meant))
        elif isinstance(value, list | dict):
            self.doubts.add_all(value, self._parts.values())

    def _fill_meeting(self, fault: Fault) -> bool:
        """Puts a point where the track forks, or a diamond where it crosses, if the author has none there."""
        part, nodes = self.part_of(fault), nodes_named(fault.cause)
        if not part or part.table != "section" or len(nodes) != 1 or nodes_named(fault.remedy) != nodes:
            return False
        table = "diamond" if len(self.sketch.legs[nodes[0]]) == 4 else "point"
        if (0, place := "{},{}".format(*nodes[0])) in self._changed:
            return False
        self._changed.add((0, place))
        self.data["layout"].setdefault(table, []).append(
            {"id": f"unnamed-{next(self._numbers)}", "at": place}
        )
        self.doubts.nodes.add(nodes[0])
        self.doubts.is_damaged = True
        return True

    def _shorten_list(self, fault: Fault) -> bool:
        table, key = fault.tables[-1], fault.key
        items = table.get(key)
        if not isinstance(items, list) or key in ("track", "at"):
            return False
        named = [index for index, each in enumerate(items) if str(each).strip() in fault.words]
        wrong = [index for index in fault.rest[1:2] if isinstance(index, int)] or named[-1:]
        if not wrong or wrong[0] >= len(items):
            return False
        self._keep_as_drawn(table)
        table[key] = items[: wrong[0]] + items[wrong[0] + 1 :]
        if part := self.part_of(fault):
            self.doubts.altered.append(part)
        self.doubts.is_damaged |= key not in _HARMLESS
        self.doubts.add_all(items[wrong[0]] if key in TABLES else None, self._parts.values())
        return True

    def _take_out(self, fault: Fault) -> None:
        table, key, part = fault.tables[-1], fault.key, self.part_of(fault)
        if part and part.table == "section" and "line" in table and fault.kind == OF_MEANING and not key:
            key = "line"
        is_required = key == "id" or (key in _REQUIRED and not (part and key == "throat"))
        if key in table and not is_required:
            self._keep_as_drawn(table)
            value = table.pop(key)
            if key not in _HARMLESS:
                self._doubt(fault)
                self.doubts.add_all(
                    value if isinstance(value, list | dict) and not part else None, self._parts.values()
                )
        elif len(fault.tables) > 1:
            self._remove(table, fault.tables[-2])
            self.doubts.altered += [part] if part else []

    def _remove(self, table: Table, parent: Table) -> None:
        for key, value in list(parent.items()):
            if value is table:
                del parent[key]
            elif isinstance(value, list) and any(each is table for each in value):
                parent[key] = [each for each in value if each is not table]
                self._changed.add((id(parent), key))
        if "train" not in table:
            self.doubts.add_all(table, self._parts.values())

    def _doubt(self, fault: Fault) -> None:
        if len(fault.tables) > 1 and "train" not in fault.tables[-1]:
            self.doubts.add_name(fault.entry.id)

    def _keep_as_drawn(self, table: Table) -> None:
        if part := self._parts.get(id(table)):
            self._parts[id(table)] = Part(part.table, {**table, **part.values}, part.line)

    def _note_parts(self) -> None:
        """A list may come to light only once its misspelt name has been corrected."""
        layout = self.data.get("layout")
        for name in TABLES if isinstance(layout, dict) else ():
            items = self.data["layout"].get(name)
            for table in items if isinstance(items, list) else [items]:
                if id(table) in self._tables and id(table) not in self._parts:
                    self._parts[id(table)] = Part(name, table, self.line_of(self._tables[id(table)][1]))


def _holds(value: object, step: str | int) -> bool:
    if isinstance(value, list):
        return isinstance(step, int) and step < len(value)
    return isinstance(value, Mapping) and step in value
