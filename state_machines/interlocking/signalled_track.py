"""The track with its signals, track ends and detection places, and the ways from one to the next."""

from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches

from state_machines.interlocking.options import (
    LayoutOptions,
    PlaceOptions,
    SignalOptions,
)
from state_machines.interlocking.signals import PLACE, Signal
from state_machines.interlocking.track import LEFT, RIGHT, SIDE_NAMES, Piece, Track, Way, spelt
from state_machines.options import OptionError
from state_machines.texts import say

_MOST_PATHS = 200


class SignalledTrack:
    def __init__(self, options: LayoutOptions, throats: Mapping[str, str]) -> None:
        self.options = options
        self.sections = {section.id: section for section in options.section}
        self.track = Track(options)
        self.signals: dict[str, Signal] = {}  # the ends of tracks under group exit signals too
        self._track_ends: dict[tuple[Piece, int], Signal] = {}
        self._signal_after: dict[tuple[Piece, int], Signal] = {}
        for index, signal in enumerate(options.signal):
            self._add_signal(signal, index, throats)
        for index, signal in enumerate(options.signal):
            for name in dict.fromkeys(signal.tracks or ()):
                self._add_track_end(name, self.signals[signal.id], ("signal", index, "tracks"))
        self.places: dict[str, Signal] = {}  # detection places with no signal
        self._place_after: dict[tuple[Piece, int], Signal] = {}
        for index, place in enumerate(options.place):
            self._add_place(place, throats, ("place", index))

    def label(self, section: str) -> str:
        return self.sections[section].label or section

    def signal_after(self, piece: Piece, direction: int) -> Signal | None:
        """The signal that a movement meets as it leaves `piece`; or else the end of a track there."""
        return self._signal_after.get((piece, direction)) or self._track_ends.get((piece, direction))

    def binding_signal(self, piece: Piece, direction: int, *, as_train: bool) -> Signal | None:
        """A train passes shunt signals, and waits at the end of a track even where one stands."""
        signal = self.signal_after(piece, direction)
        if as_train and signal and not signal.is_main:
            return self._track_ends.get((piece, direction))
        return signal

    def all_after(self, piece: Piece, direction: int) -> list[Signal]:
        """The signal, the end of a track and the detection place that a movement meets as it leaves."""
        tables = (self._signal_after, self._track_ends, self._place_after)
        return [table[piece, direction] for table in tables if (piece, direction) in table]

    def way_past(self, signal: Signal) -> Way:
        """It has a point where a derailer stands on the signal's joint."""
        return self.track.onward(signal.before, signal.direction)[0]

    def paths(self, start: Piece | Way, direction: int, *, as_train: bool) -> Iterator[tuple[Way, ...]]:
        """Every way from `start` to the next signal that binds the movement, a line, or a buffer stop."""
        first = start if isinstance(start, Way) else Way(start)
        waiting: list[tuple[Way, ...]] = [(first,)]
        found = 0
        while waiting:
            path = waiting.pop()
            ways = self.track.onward(path[-1].piece, direction)
            is_bound = self.binding_signal(path[-1].piece, direction, as_train=as_train)
            if ways and not is_bound and not self.line_after(path, direction):
                waiting += [(*path, way) for way in reversed(ways)]
                continue
            found += 1
            if found > _MOST_PATHS:
                cause = say(
                    "More than {limit} ways lead on from section {section}.",
                    limit=_MOST_PATHS,
                    section=first.piece.section,
                )
                raise OptionError(cause, say("Divide them with signals."), "signal")
            yield path

    def line_after(self, path: Sequence[Way], direction: int) -> str | None:
        ways = self.track.onward(path[-1].piece, direction)
        return ways[0].piece.section if ways and self.sections[ways[0].piece.section].line else None

    def _known(self, section: str, *key: str | int) -> str:
        if section not in self.sections:
            nearest = get_close_matches(section.upper(), self.sections, n=1)
            remedy = (
                say("Did you mean '{name}'?", name=nearest[0])
                if nearest
                else say("Name one from the list of sections.")
            )
            raise OptionError(say("There is no section '{section}'.", section=section), remedy, *key)
        return section

    def _joint(self, options: SignalOptions | PlaceOptions, *key: str | int) -> tuple[Piece, int, Piece]:
        before, beyond = self._known(options.before, *key, "from"), self._known(options.beyond, *key, "to")
        joints = [
            (piece, direction, way)
            for piece in self.track.pieces_of[before]
            for direction in (LEFT, RIGHT)
            for way in self.track.onward(piece, direction)
            if way.piece.section == beyond != before
        ]
        if len(joints) != 1:
            cause = (
                say("Sections {before} and {beyond} meet more than once.")
                if joints
                else say("Sections {before} and {beyond} do not meet.")
            )
            raise OptionError(
                cause.filled(before=before, beyond=beyond),
                say("A signal stands at the one joint of two sections: check both names and their drawings."),
                *key,
            )
        piece, direction, way = joints[0]
        if way.diamond:
            raise OptionError(
                say("{id} would stand on the diamond at {node}.", id=options.id, node=spelt(way.diamond.at)),
                say("Move its joint at least a column away from the diamond."),
                *key,
            )
        return piece, direction, way.piece

    def _add_signal(self, options: SignalOptions, index: int, throats: Mapping[str, str]) -> None:
        key = ("signal", index)
        before, beyond = options.before, options.beyond
        piece, direction, next_piece = self._joint(options, *key)
        if other := self.signal_after(piece, direction):
            raise OptionError(
                say("Signal {other} stands there already.", other=other.id),
                say("Remove one of the two."),
                *key,
            )
        if (options.type == "entry") != bool(self.sections[before].line) or self.sections[beyond].line:
            raise OptionError(
                say("Signal {id} is of the wrong type for its place.", id=options.id),
                say(
                    'Only an entry signal stands at a section with line = "...", '
                    "and it leads from that section."
                ),
                *key,
            )
        if options.tracks and options.type != "exit":
            remedy = say('Remove this key, or make it type = "exit".')
            raise OptionError(say("Only an exit signal serves a group of tracks."), remedy, *key, "tracks")
        if not options.shunt and options.type == "shunt":
            remedy = say("Remove this key, or the signal.")
            raise OptionError(say("A shunt signal must start shunt routes."), remedy, *key, "shunt")
        is_west = (direction == RIGHT) == (options.type == "entry")
        vnpn_throat = throats.get(options.id)
        throat = options.throat or vnpn_throat or ("west" if is_west else "east")
        signal = Signal(
            options.id,
            options.type,
            direction,
            piece,
            next_piece,
            throat,
            vnpn_throat,
            label=options.label or options.id,
            tracks=tuple(options.tracks or ()),
            starts_shunts=options.shunt,
        )
        self.signals[signal.id] = self._signal_after[piece, direction] = signal

    def _add_track_end(self, name: str, group: Signal, key: tuple[str | int, ...]) -> None:
        direction = group.direction
        exits = [
            (piece, way)
            for piece in self.track.pieces_of[self._known(name, *key)]
            for way in self.track.onward(piece, direction)
            if way.piece.section != name
            and not way.diamond
            and any(path[-1].piece is group.before for path in self.paths(way, direction, as_train=True))
        ]
        if len(exits) != 1 or self.sections[name].line:
            raise OptionError(
                say(
                    "Section {section} is no track with one end from which trains run up to {signal}.",
                    section=name,
                    signal=group.id,
                ),
                say(
                    "List the tracks that lie behind the points before the signal, with no main signal "
                    "between."
                ),
                *key,
            )
        ((piece, way),) = exits
        there = self._signal_after.get((piece, direction))
        if there and there.is_main:
            cause = say("Track {section} has its own exit signal, {signal}.", section=name, signal=there.id)
            raise OptionError(cause, say("Leave it out of this list, or make that a shunt signal."), *key)
        end = Signal(
            f"{name}-{SIDE_NAMES[direction]}",
            "exit",
            direction,
            piece,
            way.piece,
            group.throat,
            None,
            label=self.label(name),
            is_track_end=True,
            starts_shunts=group.starts_shunts and there is None,
        )
        if self._track_ends.setdefault((piece, direction), end) is not end:
            return  # it lies before two group signals
        others = (
            each.id
            for table in ("place", "lock", "circuit", "local_box")
            for each in getattr(self.options, table)
        )
        if end.id in (*self.signals, *self.sections, *self.track.points, *others):
            cause = say("The id '{id}' is needed for this end of track {section}.", id=end.id, section=name)
            raise OptionError(cause, say("Give the other part another id."), *key)
        self.signals[end.id] = end

    def _add_place(
        self, options: PlaceOptions, throats: Mapping[str, str], key: tuple[str | int, ...]
    ) -> None:
        piece, direction, beyond = self._joint(options, *key)
        if other := self._signal_after.get((piece, direction)) or self._place_after.get((piece, direction)):
            raise OptionError(
                say("{other} stands there already.", other=other.id),
                say("Remove this place, and list {other} among the places of its throat.", other=other.id),
                *key,
            )
        if options.id not in throats:
            raise OptionError(
                say("The detection place {id} belongs to no throat.", id=options.id),
                say("Add it to the places of a [[vnpn.throat]]."),
                *key,
            )
        throat = throats[options.id]
        place = Signal(
            options.id, PLACE, direction, piece, beyond, throat, throat, options.label or options.id
        )
        try:
            list(self.paths(self.way_past(place), direction, as_train=False))  # the VNPN follows each
        except OptionError as error:
            raise OptionError(error.cause, error.remedy, *key) from None
        self.places[place.id] = self._place_after[piece, direction] = place
