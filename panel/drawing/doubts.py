"""Tells an author's error from one that only follows from another, such as a signal with no section."""

import re
from collections.abc import Collection, Sequence
from itertools import islice

from panel.drawing.fault import Fault, nodes_named, tables_in
from panel.drawing.sketch import Part, places_in, places_meant

_REFERENCES = ("from", "to", "coupled", "sections", "points", "tracks")


class Doubts:
    """The names and places that are no longer as the author meant them. `lost` lines were not read."""

    def __init__(self, lost: Sequence[str]) -> None:
        self.is_damaged = bool(lost)  # the routes may not be those of the mended file
        self.names = {word for line in lost for word in re.findall(r"[\w-]+", line)}
        self.nodes = {node for line in lost for node in places_in(line)}
        self.altered: list[Part] = []  # those that were taken out or cut short

    def add_name(self, name: str) -> None:
        self.names.add(name)
        self.is_damaged = True

    def add_all(self, value: object, parts: Collection[Part]) -> None:
        """Whatever stood in a table or list that has been taken out."""
        places = {part.id for part in parts if part.table == "place"}
        for table, _ in tables_in(value):
            part = Part("", table, None)
            self.add_name(part.id)
            self.names |= places.intersection(part.names("places"))
            self.names |= {f"{part.id}a", f"{part.id}b"} if part.places else set()
            self.nodes.update(part.places, islice(places_meant(part), 5000))

    def explain(self, fault: Fault, part: Part | None, parts: Collection[Part]) -> bool:
        """`part` is the one at fault, and `parts` are all that the author wrote."""
        nodes = nodes_named(fault.cause)
        if not self.names.isdisjoint(fault.words) or (len(nodes) == 1 and nodes[0] in self.nodes):
            return True
        if _names_a_stranger(fault, parts):
            return False
        if not part:
            return self.is_damaged and fault.key in ("forbid", "signal", "local_box")
        if self.is_damaged and (part.table == "local_box" or fault.key == "tracks"):
            return True
        if fault.key == "detection":
            return any(each.table == "lock" for each in self.altered)
        if part.table == "section" and part.text("line") and not nodes:
            return self._has_lost_its_end(part)
        return any(name in self.names for key in _REFERENCES for name in part.names(key))

    def _has_lost_its_end(self, line: Part) -> bool:
        signals = (each for each in self.altered if each.table == "signal")
        return any(node in self.nodes for stroke in line.strokes for node in stroke) or any(
            each.text("type") == "entry" or line.id in (each.text("from"), each.text("to"))
            for each in signals
        )


def _names_a_stranger(fault: Fault, parts: Collection[Part]) -> bool:
    """A name that the file has nowhere is wrong whatever else is."""
    known = {part.id + half for part in parts for half in ("", "a", "b")}
    if fault.key == "forbid":
        ends = re.split(r"\s*[-‐‑‒–—−]\s*", re.sub(r"^[VP]C |/\d+$", "", " ".join(fault.words[:1])))
        return len(ends) <= 2 and not known.issuperset(ends)
    written = fault.entry.names(fault.key)
    return any(word in written and word not in known for word in fault.words)
