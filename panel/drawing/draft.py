"""A working copy of a wrong station file, from which one error after another is taken out.

The station's own validation stops at the first error. So each is noted, the least that gets past it is
changed, and validation runs again. Taking a part out makes errors of its own, as in a signal whose section
has gone. The draft remembers what it has changed, so that those are not blamed on the author.
"""

import re
from collections.abc import Iterator, Mapping
from itertools import count, islice
from typing import Any, NamedTuple

from panel.drawing.salvage import Salvage
from panel.drawing.sketch import TABLES, Part, Sketch, places_in, places_meant
from panel.station.file import StationFile
from state_machines.interlocking.options import Node
from state_machines.texts import Phrase, Text
from wiring.toml_lines import KeyPath, line_of

Table = dict[str, Any]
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
_HARMLESS = {"length", "speed", "label", "approach", "offset", "platform", "desk", "forbid", "shunt_flank"}
_REFERENCES = ("from", "to", "coupled", "sections", "points", "tracks")


class Fault(NamedTuple):
    """An error, tied to the tables themselves, because their places in the lists change."""

    tables: list[Table]  # from the whole file to the one at fault
    rest: KeyPath  # within that one
    cause: Text
    remedy: Text
    kind: str  # as pydantic names it

    @property
    def key(self) -> str:
        return str(self.rest[0]) if self.rest else ""

    @property
    def words(self) -> list[str]:
        return blanks_of(self.cause)


def blanks_of(text: Text) -> list[str]:
    """The names and places that a message speaks of."""
    if isinstance(text, Phrase):
        return [each for each in text.blanks.values() if type(each) is str]
    return [word for part in getattr(text, "parts", ()) for word in blanks_of(part)]


def nodes_named(text: Text) -> list[Node]:
    return [places_in(word)[0] for word in blanks_of(text) if re.fullmatch(r"[0-9]+,[0-9]+", word)]


class Draft:
    def __init__(self, salvaged: Salvage) -> None:
        self.data = salvaged.data
        self.is_damaged = bool(salvaged.lost)  # its routes may not be those of the mended file
        self._lines = salvaged.lines
        self._tables = {id(table): (table, key) for table, key in _tables_in(self.data, ())}
        self._as_written = {number: dict(table) for number, (table, _) in self._tables.items()}
        self._parts: dict[int, Part] = {}
        self._changed: set[tuple[int, str]] = set()
        self._removed: list[Part] = []
        lost = "\n".join(salvaged.lost)
        self._doubtful_names = set(re.findall(r"[\w-]+", lost))
        self._doubtful_nodes = {node for line in salvaged.lost for node in places_in(line)}
        self._numbers = count(1)
        self._note_parts()

    @property
    def sketch(self) -> Sketch:
        return Sketch(self._parts.values())

    def fault(self, key: KeyPath, cause: Text, remedy: Text, kind: str = "value_error") -> Fault:
        tables, rest = [self.data], key
        value: Any = self.data
        for index, step in enumerate(key):
            if not _holds(value, step) or (kind != "value_error" and index == len(key) - 1):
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
        table, part = fault.tables[-1], self.part_of(fault)
        if id(table) not in self._tables:
            return True
        if fault.kind != "value_error":
            was_lost = fault.kind == "missing" and fault.key in self._doubtful_names
            return was_lost or (id(table), fault.key) in self._changed
        if not self._doubtful_names.isdisjoint(fault.words):
            return True
        if (
            not self._doubtful_nodes.isdisjoint(nodes_named(fault.cause))
            and len(nodes_named(fault.cause)) == 1
        ):
            return True
        if self.is_damaged and _needs_whole_track(fault, part):
            return not self._names_a_stranger(fault)
        return part is not None and self._has_lost_a_neighbour(part, fault)

    def _has_lost_a_neighbour(self, part: Part, fault: Fault) -> bool:
        if fault.key == "detection":
            locks = (each for each in self._parts.values() if each.table == "lock")
            return any(
                each in self._removed or (id(each.values), "points") in self._changed for each in locks
            )
        if part.table == "section" and part.text("line") and not nodes_named(fault.cause):
            signals = (each for each in self._removed if each.table == "signal")
            return any(node in self._doubtful_nodes for stroke in part.strokes for node in stroke) or any(
                each.text("type") == "entry" or part.id in (each.text("from"), each.text("to"))
                for each in signals
            )
        named = (name for key in _REFERENCES for name in part.names(key))
        return not self._names_a_stranger(fault) and not self._doubtful_names.isdisjoint(named)

    def _names_a_stranger(self, fault: Fault) -> bool:
        """A name that the file has nowhere is wrong whatever else is."""
        known = {part.id + half for part in self._parts.values() for half in ("", "a", "b")}
        if fault.key == "forbid":
            ends = re.split(r"\s*[-‐‑‒–—−]\s*", re.sub(r"^[VP]C |/\d+$", "", " ".join(fault.words[:1])))
            return len(ends) <= 2 and not known.issuperset(ends)
        written = Part("", fault.tables[-1], None).names(fault.key)
        return any(word in written and word not in known for word in fault.words)

    def get_past(self, fault: Fault) -> None:
        table, key = fault.tables[-1], fault.key
        self._changed.add((id(table), key))
        if fault.kind == "extra_forbidden":
            self._move_key(fault)
        elif key in _STAND_INS and table.get(key) != _STAND_INS[key]:
            table[key] = _STAND_INS[key]
        elif key == "id" and not self._is_about_a_crossing(fault):
            self._doubt(fault)
            self._doubtful_names.add(name := f"unnamed-{next(self._numbers)}")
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
            self._doubt_all(value)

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
        self._doubtful_nodes.add(nodes[0])
        self.is_damaged = True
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
        table[key] = items[: wrong[0]] + items[wrong[0] + 1 :]
        self.is_damaged |= key != "forbid" and not self._doubtful_names.isdisjoint(fault.words)
        self._doubt_all(items[wrong[0]] if key in TABLES else None)
        return True

    def _take_out(self, fault: Fault) -> None:
        table, key, part = fault.tables[-1], fault.key, self.part_of(fault)
        if part and part.table == "section" and "line" in table and fault.kind == "value_error" and not key:
            key = "line"
        is_required = key == "id" or (key in _REQUIRED and not (part and key == "throat"))
        if key in table and not is_required:
            self._keep_as_drawn(table)
            value = table.pop(key)
            if key not in _HARMLESS:
                self._doubt(fault)
                self._doubt_all(value if isinstance(value, list | dict) and not part else None)
        elif len(fault.tables) > 1:
            self._remove(table, fault.tables[-2])
            self._removed += [part] if part else []

    def _remove(self, table: Table, parent: Table) -> None:
        for key, value in list(parent.items()):
            if value is table:
                del parent[key]
            elif isinstance(value, list) and any(each is table for each in value):
                parent[key] = [each for each in value if each is not table]
                self._changed.add((id(parent), key))
        if "train" not in table:
            self._doubt_all(table)

    def _doubt(self, fault: Fault) -> None:
        if len(fault.tables) > 1 and "train" not in fault.tables[-1]:
            self._doubtful_names.add(Part("", fault.tables[-1], None).id)
            self.is_damaged = True

    def _doubt_all(self, value: object) -> None:
        """Whatever stood in a table or list that has been taken out."""
        places = {part.id for part in self._parts.values() if part.table == "place"}
        for table, _ in _tables_in(value, ()):
            part = Part("", table, None)
            self._doubtful_names |= {part.id, *places.intersection(part.names("places"))}
            self._doubtful_names |= {f"{part.id}a", f"{part.id}b"} if part.places else set()
            self._doubtful_nodes.update(part.places, islice(places_meant(part), 5000))
            self.is_damaged = True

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


def _needs_whole_track(fault: Fault, part: Part | None) -> bool:
    if part:
        return part.table == "local_box" or fault.key == "tracks"
    return fault.key in ("forbid", "signal", "local_box")


def _holds(value: object, step: str | int) -> bool:
    if isinstance(value, list):
        return isinstance(step, int) and step < len(value)
    return isinstance(value, Mapping) and step in value


def _tables_in(value: object, key: KeyPath) -> Iterator[tuple[Table, KeyPath]]:
    if isinstance(value, dict):
        yield value, key
    inner = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for step, each in inner:
        yield from _tables_in(each, (*key, step))
