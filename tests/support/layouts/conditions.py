"""What each feature means, in terms of the layout that the product loads. The generator never uses this."""

from collections import Counter

from state_machines.interlocking.track import LEFT, RIGHT


class Loaded:
    """Relies on the generator's ids only to tell a station track (1K) from a siding (M1K) or a throat."""

    def __init__(self, file):
        self.file, self.plan, self.options = file, file.plan, file.layout
        self.layout, self.track = file.plan.layout, file.plan.layout.track
        self.signals = list(self.layout.signals.values())
        self.roads = self.plan.roads
        self.road_sections = {road.piece.section for road in self.roads}
        self.counters = set(map(self.layout.has_counter, self.layout.sections))
        self.neighbours = Counter(line.neighbour for line in self.layout.lines.values())
        self.has_branch = any(name.startswith("Březina") for name in self.neighbours)
        self.has_exits = any(signal.type == "exit" for signal in self.signals)
        self.track_rows = {piece.nodes[0][1] for piece in self.pieces(is_track)}
        self.short = {each.id for each in self.options.section if each.length <= 60 and not each.line}

    def pieces(self, has_name):
        return [piece for piece in self.track.pieces if has_name(piece.section)]

    def beside(self, piece, side):
        return next((way.piece for way in self.track.onward(piece, side)), None)

    def has_points(self, piece):
        return bool(piece and self.track.points_in(piece.section))

    def signal_type(self, piece, side):
        signal = self.layout.signal_after(piece, side)
        return signal.type if signal else "none"

    def track_ends(self):
        """What stands at the ends of each station track, buffer stops left out."""
        for row in self.track_rows:
            parts = [each for each in self.pieces(is_track) if each.nodes[0][1] == row]
            parts.sort(key=lambda piece: piece.nodes)
            ends = (parts[0], LEFT), (parts[-1], RIGHT)
            yield sorted(self.signal_type(*end) for end in ends if self.beside(*end))

    def divisions(self):
        for piece in self.pieces(is_track):
            after = self.beside(piece, RIGHT)
            if after and is_track(after.section):
                yield {self.signal_type(piece, RIGHT), self.signal_type(after, LEFT)} - {"none"}

    def is_stub(self, piece, side):
        return self.has_points(piece) and not self.beside(piece, side)

    def sidings_trapped(self):
        for piece in self.pieces(lambda name: name.startswith("M")):
            sides = [side for side in (LEFT, RIGHT) if self.beside(piece, side)]
            if len(sides) == 1:
                ways = self.track.onward(piece, *sides)
                while ways and not ways[0].point:
                    ways = self.track.onward(ways[0].piece, *sides)
                yield len(ways) == 2 and any(self.is_stub(way.piece, *sides) for way in ways)

    def has_crossover(self):
        for point in self.track.points.values():
            ways = self.track.onward(point.legs[point.diverging], point.facing)
            while ways and not ways[0].point:
                ways = self.track.onward(ways[0].piece, point.facing)
            if len(ways) == 1 and ways[0].point.at[1] != point.at[1]:
                return True
        return False

    def metres_from_signals_to_roads(self):
        for road in self.roads:
            for signal in (each for each in self.signals if each.beyond is road.piece):
                yield road.offset if signal.direction == RIGHT else road.piece.length - road.offset

    def approach_seconds_to_spare(self):
        for crossing, road in zip(self.file.crossing, self.options.crossing, strict=True):
            needed = crossing.pre_ringing + crossing.lowering * crossing.barriers + crossing.exit_delay
            yield road.approach / self.options.speed * 3.6 - needed

    def has_points_between_tracks(self):
        entries = {
            (each.beyond.section, each.direction)
            for each in self.signals
            if each.before.section.endswith("K")
        }
        return any(
            {(point.section, LEFT), (point.section, RIGHT)} <= entries for point in self.track.points.values()
        )


def enters_twice(track):
    waiting = [(piece, piece.section, frozenset()) for piece in track.pieces if not track.onward(piece, LEFT)]
    while waiting:
        piece, last, left = waiting.pop()
        if piece.section in left:
            return True
        left |= {last} - {piece.section}
        waiting += [(way.piece, piece.section, left) for way in track.onward(piece, RIGHT)]
    return False


def is_track(name):
    return name[0].isdigit()


def is_throat(name):
    return name[0] in "UV"


# A layout has each of these features exactly when its condition holds.
EXACT = {
    **{f"tracks-{n}": lambda it, n=n: len(it.track_rows) == n for n in range(1, 6)},
    **{
        name: lambda it, name=name: any(each.name == name for each in it.layout.workings.values())
        for name in ("telephone", "rpb", "ah83", "ah88")
    },
    "terminus": lambda it: len({line.inward for line in it.layout.lines.values()}) == 1,
    "no-exit-signals": lambda it: not it.has_exits,
    "double-track": lambda it: 2 in it.neighbours.values(),
    "branch-with-exit-signals": lambda it: it.has_branch and it.has_exits,
    "branch-without-exit-signals": lambda it: it.has_branch and not it.has_exits,
    "terminal-track": lambda it: ["exit"] in it.track_ends(),
    "goods-loop": lambda it: ["shunt", "shunt"] in it.track_ends(),
    "exit-signal-at-one-end": lambda it: any(
        ends in (["exit", "none"], ["exit", "shunt"]) for ends in it.track_ends()
    ),
    "divided-track": lambda it: list(it.divisions()),
    "divided-without-signal": lambda it: set() in it.divisions(),
    "divided-by-shunt-signal": lambda it: {"shunt"} in it.divisions(),
    "divided-by-exit-signal": lambda it: {"exit"} in it.divisions(),
    "siding": lambda it: list(it.sidings_trapped()),
    "siding-with-trap": lambda it: True in it.sidings_trapped(),
    "siding-without-trap": lambda it: False in it.sidings_trapped(),
    "trap-point": lambda it: any(
        it.is_stub(point.legs[point.diverging], point.facing) for point in it.track.points.values()
    ),
    "several-points-in-section": lambda it: any(len(it.track.points_in(n)) > 1 for n in it.layout.sections),
    "plain-between-points": lambda it: any(
        all(it.has_points(it.beside(piece, side)) for side in (LEFT, RIGHT))
        for piece in it.pieces(lambda name: name.startswith("U"))
    ),
    "plain-between-signal-and-point": lambda it: any(
        each.beyond.section.startswith("U") and it.has_points(it.beside(each.beyond, each.direction))
        for each in it.signals
        if each.type != "entry"
    ),
    "shunt-signal-in-throat": lambda it: any(
        is_throat(each.before.section) for each in it.signals if not each.is_main
    ),
    "short-section": lambda it: it.short,
    "short-before-signal": lambda it: any(each.before.section in it.short for each in it.signals),
    "short-line": lambda it: any(line.piece.length <= 400 for line in it.layout.lines.values()),
    "slow-line": lambda it: 40 <= it.options.speed <= 60,
    "fast-line": lambda it: 120 <= it.options.speed <= 160,
    "plus-diverging": lambda it: any(point.diverging == "plus" for point in it.track.points.values()),
    "point-speed": lambda it: any(point.speed != 40 for point in it.track.points.values()),
    "counters-alone": lambda it: it.counters == {True} and not it.options.circuit,
    "circuits-alone": lambda it: it.counters == {False},
    "mixed-detection": lambda it: it.counters == {True, False},
    "coded-circuit": lambda it: any(each.code != "none" for each in it.options.circuit),
    "uncoded-circuit": lambda it: any(each.code == "none" for each in it.options.circuit),
    "local-box": lambda it: it.layout.local_areas,
    "signal-without-place": lambda it: not all(each.has_detection for each in it.signals),
    "rules-2014": lambda it: it.file.rules == 2014,
    "rules-2024": lambda it: it.file.rules == 2024,
    "mirrored": lambda it: it.layout.signals["1L"].direction == LEFT,
    "road": lambda it: it.roads,
    **{
        f"road-{name}": lambda it, name=name: any(each.type == name for each in it.file.crossing)
        for name in ("azd71", "new", "sssr", "vud")
    },
    **{
        f"road-{name}": lambda it, name=name: any(name in each.commands for each in it.file.crossing)
        for name in (
            "departure_warning",
            "departure_exclusion",
            "shunt_warning",
            "shunt_exclusion",
            "release",
        )
    },
    "road-site_box": lambda it: any(each.site_box for each in it.file.crossing),
    "road-driver_signal": lambda it: any(each.driver_signal for each in it.file.crossing),
    "road-booms": lambda it: any(each.booms == 4 for each in it.file.crossing),
    "road-with-barriers": lambda it: any(each.barriers for each in it.file.crossing),
    "road-without-barriers": lambda it: any(not each.barriers for each in it.file.crossing),
    "road-on-two-tracks": lambda it: any(road.number == 2 for road in it.roads),
    "road-on-line": lambda it: it.road_sections & set(it.layout.lines),
    "road-on-track": lambda it: any(map(is_track, it.road_sections)),
    "road-on-siding": lambda it: any(name.startswith("M") for name in it.road_sections),
    "road-in-throat": lambda it: any(map(is_throat, it.road_sections)),
    "road-in-point-section": lambda it: any(map(it.track.points_in, it.road_sections)),
    "road-close-behind-signal": lambda it: any(each < 50 for each in it.metres_from_signals_to_roads()),
    "road-in-local-area": lambda it: any(it.road_sections & set(b.sections) for b in it.options.local_box),
    "closing-time": lambda it: any("closing_time" in each.model_fields_set for each in it.file.crossing),
    "short-approach": lambda it: any(seconds < 0 for seconds in it.approach_seconds_to_spare()),
    "entered-twice": lambda it: enters_twice(it.track),
}
# These name how a part was drawn. Their conditions must hold, but other parts can meet them too.
IMPLIED = {
    "crossover": Loaded.has_crossover,
    "headshunt": lambda it: any(
        not it.beside(piece, line.inward)
        for piece in it.pieces(lambda name: name.startswith("M"))
        for line in it.layout.lines.values()
        if EXACT["terminus"](it)
    ),
    "points-between-tracks": Loaded.has_points_between_tracks,
}
