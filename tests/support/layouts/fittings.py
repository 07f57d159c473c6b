"""Fits a layout with the equipment of real stations, and picks its desk."""

from collections.abc import Iterator
from random import Random
from typing import Any, NamedTuple

from tests.support.layouts.drawing import LEFT, RIGHT, Node
from tests.support.layouts.equipment import Equipment
from tests.support.layouts.network import Piece, Section, Signal


class Spur(NamedTuple):
    """Plain track from the curved leg of a point to a siding or a goods track."""

    point: Node
    pieces: list[Piece]
    is_dead_end: bool


class Fittings:
    """Each part is put only where a station file may have it."""

    def __init__(self, equipment: Equipment, chance: Random) -> None:
        self._equipment, self._chance = equipment, chance
        self._network = network = equipment.network
        self._drawing = network.drawing
        self.keys: dict[str, Any] = {"desk": "z1"} if chance.random() < 0.55 else {}
        self.keys |= {"shunt_flank": True} if chance.random() < 0.3 else {}
        self.section_keys: dict[Section, dict[str, Any]] = {each: {} for each in network.sections}
        self.derailers: list[Node] = []
        self.coupled: dict[Node, Node] = {}
        self.locks: list[list[Node]] = []
        for spur in self._spurs():
            self._guard(spur)
        self._couple_crossovers()
        hand = {node for lock in self.locks for node in lock}
        equipment.boxes = [box for box in equipment.boxes if any(set(each.points) - hand for each in box)]
        for section in network.sections:
            self._fit_section(section, hand)
        self.tracks = {each: tracks for each in network.signals if (tracks := self._tracks_of(each))}
        self.no_shunt = {each for each in network.signals if each.type == "exit" and chance.random() < 0.2}
        self.places = [each for each in self._bare_joints() if chance.random() < self._place_chance(each)]
        self.forbidden = self._forbidden()

    def features(self) -> Iterator[str]:
        keys = {key: value for each in self.section_keys.values() for key, value in each.items()}
        found = {
            "z1": "desk" in self.keys,
            "shunt-flank": "shunt_flank" in self.keys,
            "derailer": self.derailers,
            "coupled": self.coupled,
            "coupled-derailer": set(self.coupled.values()) & set(self.derailers),
            "lock": self.locks,
            "diamond": self._drawing.diamonds,
            "slip": self._drawing.slips,
            "goods": "goods" in keys,
            "undetected": "detection" in keys,
            "section-speed": "speed" in keys,
            "group-signal": self.tracks,
            "no-shunt": self.no_shunt,
            "place": self.places,
            "forbid": self.forbidden,
        }
        return (name for name in found if found[name])

    def _legs(self, point: Node) -> tuple[int, Piece, Piece]:
        """The side that its legs are on, the straight one, and the curved."""
        network = self._network
        side = RIGHT if len(network.leaving(point, RIGHT)) == 2 else LEFT
        (toe,) = network.leaving(point, -side)
        slope = toe.slope_at(point)
        straight, curved = sorted(
            network.leaving(point, side), key=lambda leg: abs(leg.slope_at(point) - slope)
        )
        return side, straight, curved

    def _run_from(self, piece: Piece, side: int) -> list[Piece]:
        """As far as the next point, slip or end."""
        pieces = [piece]
        while (end := pieces[-1].end(side)) not in self._network.points and end not in self._drawing.slips:
            if not (onward := self._network.onward(pieces[-1], side)):
                break
            pieces += onward
        return pieces

    def _spurs(self) -> Iterator[Spur]:
        for point in self._network.points:
            side, _, curved = self._legs(point)
            run = self._run_from(curved, side)
            inside = next((n for n, piece in enumerate(run) if self._is_for_wagons(piece)), None)
            if inside is not None and not any(piece.end(side) in self._drawing.diamonds for piece in run):
                is_dead_end = not self._network.onward(run[-1], side)
                yield Spur(point, run[: inside + 1], is_dead_end)

    def _is_for_wagons(self, piece: Piece) -> bool:
        tile = piece.nodes[0], piece.nodes[1]
        is_goods = self._drawing.tiles[tile] == "track" and piece.nodes[0][1] in self._drawing.goods_rows
        return is_goods or self._drawing.tiles[tile] == "siding"

    def _box_of(self, section: Section) -> list[Section] | None:
        return next((box for box in self._equipment.boxes if section in box), None)

    def _guard(self, spur: Spur) -> None:
        chance, (side, _, _) = self._chance, self._legs(spur.point)
        roads = {spot.piece for road in self._equipment.roads for spot in road.spots}
        is_yard = spur.point in self._drawing.yards
        is_locked = is_yard or (spur.is_dead_end and chance.random() < 0.3)
        # A derailer that a local box's vehicles can reach would have to be in its area.
        own = self._box_of(spur.pieces[0].section)
        places = [
            node
            for piece in spur.pieces
            if piece not in roads
            and (is_locked or not self._equipment.boxes or (own and piece.section in own))
            for node in piece.nodes[1:-1]
        ]
        places += [] if self._equipment.boxes else [piece.end(side) for piece in spur.pieces[:-1]]
        places = [node for node in places if node not in (*self.derailers, *self._drawing.diamonds)]
        has_derailer = places and chance.random() < 0.75
        derailer = [chance.choice(places)] if has_derailer else []
        self.derailers += derailer
        if is_locked:
            self.locks.append([spur.point, *derailer])
        if derailer and chance.random() < 0.4:
            self.coupled[spur.point] = derailer[0]
        if is_locked or spur.point in self.coupled:
            self._equipment.point_keys[spur.point].pop("plus", None)

    def _couple_crossovers(self) -> None:
        taken = {*self.coupled, *(node for lock in self.locks for node in lock)}
        for point in self._network.points:
            side, _, curved = self._legs(point)
            last = self._run_from(curved, side)[-1]
            partner = last.end(side)
            if side == LEFT or partner not in self._network.points or self._legs(partner)[2] is not last:
                continue
            is_one_area = self._box_of(curved.section) is self._box_of(last.section)
            if is_one_area and taken.isdisjoint((point, partner)) and self._chance.random() < 0.7:
                first, second = self._chance.sample((point, partner), 2)
                self.coupled[first] = second
                for node in (point, partner):
                    self._equipment.point_keys[node].pop("plus", None)

    def _fit_section(self, section: Section, hand: set[Node]) -> None:
        chance, keys = self._chance, self.section_keys[section]
        is_for_wagons = any(map(self._is_for_wagons, section.pieces))
        if is_for_wagons and (section.role != "siding" or chance.random() < 0.6):
            keys["goods"] = True
        if chance.random() < 0.12:
            keys["speed"] = chance.choice((15, 30, 40, 60))
        if chance.random() < 0.1:
            keys["label"] = str(chance.randint(1, 3))
        nodes = {node for piece in section.pieces for node in piece.nodes}
        worked = {*section.points, *self.derailers, *self._drawing.diamonds} - hand
        has_circuit = any(section in each.sections for each in self._equipment.circuits)
        share = {"siding": 0.4, "track": 0.2}.get(section.role, 0.06)
        if nodes.isdisjoint(worked) and not has_circuit and chance.random() < share:
            keys["detection"] = "none"

    def _tracks_of(self, signal: Signal) -> list[Section]:
        if signal.at not in self._drawing.group_signals or signal.type != "exit":
            return []
        network, side = self._network, signal.direction
        return [
            network.leaving(end, -side)[0].section
            for end in sorted(self._drawing.track_ends)
            if end[0] * side > 0
            if any(
                way[-1] is signal.before
                for way in network.ways(network.leaving(end, side)[0], side, as_train=True)
            )
        ]

    def _bare_joints(self) -> Iterator[Signal]:
        network = self._network
        for node in sorted(self._drawing.joints - self._drawing.diamonds):
            for side in (LEFT, RIGHT):
                (before,), (beyond,) = network.leaving(node, -side), network.leaving(node, side)
                if (node, side) not in self._drawing.signals and network.meet_once(
                    before.section, beyond.section
                ):
                    yield Signal(node, side, "place", before, beyond)

    def _place_chance(self, place: Signal) -> float:
        return 0.7 if place.at in self._drawing.track_ends and place.at[0] * place.direction > 0 else 0.04

    def _forbidden(self) -> list[tuple[Signal, Section]]:
        """An arrival that surely is a route."""
        network = self._network
        arrivals = [
            (signal, way[-1].section)
            for signal in network.signals
            for way in (
                network.ways(signal.beyond, signal.direction, as_train=True) if signal.type == "entry" else ()
            )
            if network.signal_after(way[-1], signal.direction) == "exit"
            if way[-1].end(signal.direction) not in self._drawing.group_signals
            if not any("goods" in self.section_keys[piece.section] for piece in way)
        ]
        return [self._chance.choice(arrivals)] if len(arrivals) > 1 and self._chance.random() < 0.3 else []
