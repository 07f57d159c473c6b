"""Which fields a z1 mosaic has, what stands in each, and which part of the track each belongs to."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence

from state_machines.elements import Catalogue
from state_machines.interlocking.diagram import Diagram
from wiring.desk import block
from wiring.desk.pieces import control, side_by_side, text
from wiring.desk.surface import Piece
from wiring.desk.z1.field import TILE, Cell, Field

_NAME_SIZE, _CAPTION_SIZE = 7, 6.2
_NEAR = 8  # tiles, for a field that would mislead at the other end of the station
_SIDES = {"west": "levé zhlaví", "east": "pravé zhlaví"}  # for the throats that a file does not name
_MOST_IN_A_FIELD = 16
_FEWEST_TO_DIVIDE = 6
# A field's title; and under `routes`, each element with its caption.
_COMMON = (
    ("Rušení cest", {"timer_5s": "5 s", "timer_1min": "1 min", "timer_3min": "3 min",
                     "release_lamp": "Nouzové\nzrušení", "cancel": "Rušení"}),
    ("Předhláška", {"approach_bell": "zvonek", "mute_approach": "Vypnutí"}),
    ("Rozřez", {"trailed": "Rozřez", "trailed_bell": "zvonek", "mute_trailed": "Vypnutí"}),
)  # fmt: skip
_LOCAL_BOX = {"offer": "Předání\nobsluhy", "take_back": "Nouzové\npřevzetí", "horn": "Houkačka"}


def fields_of(diagram: Diagram, catalogue: Catalogue) -> list[Field]:
    """In the order in which they choose their places. Those of the top edge come first."""
    return [field for field in _Contents(diagram, catalogue).fields() if field.cells]


class _Contents:
    def __init__(self, diagram: Diagram, catalogue: Catalogue) -> None:
        self._diagram, self._catalogue, self._labels = diagram, catalogue, diagram.labels
        columns = [x for segment in diagram.segments for x, _ in segment.path]
        self._middle = (min(columns) + max(columns)) / 2 * TILE

    def fields(self) -> Iterator[Field]:
        diagram = self._diagram
        points = {each.id: each.at[0] * TILE for each in diagram.points}
        points |= {each.id: each.at[0] * TILE for each in diagram.derailers}
        sections = {each.id: each.at[0] * TILE for each in diagram.sections}
        circuits = {each.id: each.at[0] * TILE for each in diagram.circuits}
        yield from self._by_place("Řadiče výhybek", points, "switch", self._switch, is_on_top=True)
        yield Field(
            "Výhybky",
            self._cells({"routes.check": "Kontrola\npolohy\nvýhybek"}),
            self._middle,
            is_on_top=True,
        )
        for line in diagram.blocks:
            cells = self._cells(block.controls(line.id, self._catalogue))
            yield Field(block.title_of(line, diagram, self._catalogue), cells, line.at[0] * TILE, reach=_NEAR)
        yield from self._of_lines(sections)
        yield from self._by_place("Nouzové zrušení závěru", sections, "release", self._control)
        yield from self._by_place("Reset počítače náprav", sections, "reset", self._control)
        for title, captions in _COMMON:
            yield Field(
                title, self._cells({f"routes.{name}": each for name, each in captions.items()}), self._middle
            )
        yield from self._by_place("Nouzové přestavení", points, "emergency", self._control)
        yield from self._of_throats()
        for lock in diagram.locks:
            yield from self._by_place(
                f"Poloha pod {lock.label}",
                {each: points[each] for each in lock.points},
                "plus",
                self._position,
            )
        for box in diagram.local_boxes:
            yield Field(
                box.id,
                self._cells({f"{box.id}.{name}": each for name, each in _LOCAL_BOX.items()}),
                box.at[0] * TILE,
            )
        yield from self._by_place("Obsazení KO · Nesoulad", circuits, "red", self._circuit)

    def _of_lines(self, sections: Mapping[str, float]) -> Iterator[Field]:
        for side in (True, False):
            lines = [
                each
                for each in self._diagram.sections
                if each.neighbour and (sections[each.id] < self._middle) == side
            ]
            neighbours = [each.neighbour for each in lines]
            captions = {
                f"{each.id}.departure": f"{each.neighbour}\n{each.label}"
                if neighbours.count(each.neighbour) > 1
                else str(each.neighbour)
                for each in lines
            }
            yield Field(
                "Evidence odjezdu", self._cells(captions), sections[lines[0].id] if lines else 0, reach=_NEAR
            )

    def _of_throats(self) -> Iterator[Field]:
        for throat in self._diagram.throats:
            label, near = self._catalogue.throat_label(throat.id), throat.at[0] * TILE
            label = _SIDES.get(label, label)
            entries = (
                each for each in self._diagram.signals if each.throat == throat.id and each.type == "entry"
            )
            captions = {f"{each.id}.calling_on": each.label for each in entries}
            captions[f"routes.{throat.id}.calling_on"] = f"odjezdová\n{label}"
            yield Field("Přivolávací návěst", self._cells(captions), near, reach=_NEAR)
            # TS 2.5 puts these on the part of the diagram that the overrun concerns.
            names = (f"vnpn.{throat.id}.{each}" for each in ("alarm", "exclude"))
            captions = {name: self._catalogue[name].legend for name in names if name in self._catalogue}
            yield Field(f"VNPN {label}", self._cells(captions, room=26), near, reach=_NEAR)

    def _by_place(
        self,
        title: str,
        places: Mapping[str, float],
        suffix: str,
        build: Callable[[str], Piece],
        is_on_top: bool = False,
    ) -> Iterator[Field]:
        """A cell for each owner of such an element. Many are divided between the station's two ends."""
        names = {owner: f"{owner}.{suffix}" for owner in sorted(places, key=self._by_number)}
        owners = [
            owner
            for owner, name in names.items()
            if name in self._catalogue and not self._catalogue[name].shown_by
        ]
        for share in self._shares(owners, places):
            cells = [
                Cell(text(self._labels.get(each, each), _NAME_SIZE, 48, names[each]), build(names[each]))
                for each in share
            ]
            yield Field(title, cells, sum(places[each] for each in share) / len(share), is_on_top)

    def _by_number(self, owner: str) -> list[str]:
        """2 comes before 10."""
        return [
            each.zfill(9) if each.isdigit() else each
            for each in re.split(r"(\d+)", self._labels.get(owner, owner))
        ]

    def _shares(self, owners: Sequence[str], places: Mapping[str, float]) -> Iterator[Sequence[str]]:
        sides = [
            [each for each in owners if (places[each] < self._middle) == is_left] for is_left in (True, False)
        ]
        for side in sides if len(owners) >= _FEWEST_TO_DIVIDE and min(map(len, sides)) > 1 else [owners]:
            count = -(-len(side) // _MOST_IN_A_FIELD)
            for number in range(count):
                yield side[number * len(side) // count : (number + 1) * len(side) // count]

    def _cells(self, captions: Mapping[str, str], room: float = 44) -> list[Cell]:
        """Of those that are fitted."""
        return [
            Cell(text(caption, _CAPTION_SIZE, room, name), self._control(name))
            for name, caption in captions.items()
            if name in self._catalogue
        ]

    def _control(self, name: str) -> Piece:
        own = control(self._catalogue[name], self._catalogue)
        return side_by_side([self._control(f"{name}ed"), own], gap=1.5) if name.endswith(".offer") else own

    def _position(self, name: str) -> Piece:
        """The three lamps of the point that this element belongs to."""
        point = self._catalogue[name].part
        return side_by_side([self._control(f"{point}.{each}") for each in ("plus", "lost", "minus")], gap=1)

    def _switch(self, name: str) -> Piece:
        signs = text("+", 8).moved(-13.4, 0) + text("−", 8).moved(13.4, 0)
        return self._position(name) + (self._control(name) + signs).moved(0, 15.8)

    def _circuit(self, red: str) -> Piece:
        return side_by_side(
            [self._control(red), self._control(f"{red.removesuffix('.red')}.disagreement")], gap=2
        )
