"""The ordinary trains of an exam: where each comes from, its track, and where it goes."""

from collections.abc import Iterator
from typing import NamedTuple

from panel.exercises.generation.chance import Chance
from panel.exercises.generation.draft import Happening
from panel.exercises.generation.incidents import UNANNOUNCED
from panel.exercises.geography import Geography
from panel.trains.yard import serves
from state_machines.interlocking.layout import Signal
from state_machines.interlocking.routes import Route
from state_machines.interlocking.signals import PLACE
from state_machines.texts import say

# The prefix of its number, the range of that, its length in metres and its keys.
_PICK_UP = ("Mn", (80000, 89999), 100, "kind=freight length=100 axles=10")
_KINDS = (
    ("Os", (4000, 9999), 70, ""),
    ("Os", (14000, 19999), 28, "kind=railcar"),
    ("Sp", (1600, 1999), 70, ""),
    _PICK_UP,
)
_SPARE_METRES = 30


class Path(NamedTuple):
    line: str  # that it comes from; or else
    signal: Signal  # its first
    track: str
    to: str
    routes: frozenset[Route]


class Train(NamedTuple):
    name: str
    path: Path
    keys: str
    second: int = 0

    @property
    def step(self) -> str:
        path = self.path
        origin = f"from {path.line}" if path.line else f"at {path.signal.id}"
        bound = (f"{key}={value}" for key, value in (("track", path.track), ("to", path.to)) if value)
        return " ".join(filter(None, ["train", self.name, origin, self.keys, *bound]))


class Trains:
    def __init__(self, geography: Geography) -> None:
        self.geography = geography
        self.arrivals = list(self._arrivals())
        self.departures = list(self._departures())
        self.yards = dict(self._yards())
        # No train waits at a group exit signal, or at a place where nothing tells it to stop.
        self.overrun_places = [
            name for name, it in geography.guarded.items() if it.type != PLACE and not it.tracks
        ]

    def drawn(self, path: Path, chance: Chance, second: int = 0, keys: str = "") -> Train:
        """Of a kind that fits its track. Numbers are odd to the right, and even to the left."""
        sections, section = self.geography.layout.sections, path.track or path.signal.before.section
        fitting = [kind for kind in _KINDS if kind[2] + _SPARE_METRES <= sections[section].length]
        prefix, numbers, _, own_keys = chance.one_of(fitting or _KINDS[1:2])
        number = chance.between(*numbers) // 2 * 2 + (path.signal.direction > 0)
        stops = prefix == "Os" and path.track and path.to and chance.one_in(2)
        all_keys = (own_keys, keys, "dwell=20s" if stops else "")
        return Train(f"{prefix}{number}", path, " ".join(filter(None, all_keys)), second)

    def pick_up(self, path: Path, chance: Chance, second: int) -> Train:
        """One that shunts the goods track beside its own."""
        _, numbers, _, keys = _PICK_UP
        number = chance.between(*numbers) // 2 * 2 + (path.signal.direction > 0)
        return Train(f"Mn{number}", path, f"{keys} shunts={self.yards[path]} dwell=20s", second)

    def announced(self, train: Train) -> list[Happening]:
        if not train.path.line:
            says = say("Train {train} is ready to leave.", train=train.name)
            return [Happening(train.second, (f"driver {train.name} resume",), train.name, says)]
        if train.path.line in self.geography.layout.workings:
            return [Happening(train.second, (train.step,), needs_notice=UNANNOUNCED not in train.keys)]
        neighbour = self.geography.layout.lines[train.path.line].neighbour
        says = say("Train {train} is next for you.", train=train.name)
        return [Happening(train.second, (train.step,), neighbour, says)]

    def has_room(self, track: str) -> bool:
        shortest = min(length for _, _, length, _ in _KINDS)
        return not track or self.geography.layout.sections[track].length >= shortest + _SPARE_METRES

    def _arrivals(self) -> Iterator[Path]:
        geography = self.geography
        for line in geography.layout.lines:
            entry = geography.layout.entry_of(line)
            tracks = dict.fromkeys(
                "" if route.line else route.destination for route in geography.routes_from(entry)
            )
            for track, to in ((track, to) for track in tracks for to in ("", *geography.layout.lines)):
                routes = geography.all_routes_towards(entry, "train", track, to) if track or to else set()
                if (
                    routes
                    and self.has_room(track)
                    and (track or any(route.signal is entry and route.line for route in routes))
                ):
                    yield Path(line, entry, track, to, frozenset(routes))

    def _yards(self) -> Iterator[tuple[Path, str]]:
        layout = self.geography.layout
        goods = [
            name for name, section in layout.sections.items() if section.goods and layout.pointwork.locks
        ]
        for path in (each for each in self.arrivals if goods and each.track and each.to):
            ends = {route.end_signal for route in path.routes if route.destination == path.track}
            for name, signal in ((name, signal) for name in goods for signal in ends if signal):
                if serves(layout, signal, name, _PICK_UP[2]):
                    yield path, name

    def _departures(self) -> Iterator[Path]:
        geography = self.geography
        for signal in (each for each in geography.layout.signals.values() if each.type == "exit"):
            for to in geography.layout.lines:
                routes = geography.all_routes_towards(signal, "train", "", to)
                if routes and self.has_room(signal.before.section):
                    yield Path("", signal, "", to, frozenset(routes))
