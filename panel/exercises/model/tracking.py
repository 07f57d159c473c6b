"""Follows each train of the list by the strips, as a dispatcher does. The desk shows no train's name."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import inf

from panel.exercises.geography import Geography
from panel.exercises.model.desk import Desk
from panel.exercises.model.mosaic import Mosaic
from panel.office.acts import OfficeAct
from panel.office.switchboard import Gist
from panel.office.train_list import WAITING, Listed
from state_machines.elements import FLASHING, ON
from state_machines.interlocking.layout import Signal
from state_machines.interlocking.roads import Road
from state_machines.interlocking.track import Piece
from state_machines.timers import SECOND

_JUST_NOW = 2 * SECOND


@dataclass(eq=False)
class Tracked:
    listed: Listed
    piece: Piece  # in the section that its head is in
    direction: int
    is_shunting: bool
    trail: list[str] = field(default_factory=list)  # the sections that it has been in
    appeared_at: float = inf
    moved_at: float = -inf
    orders: set[str] = field(default_factory=set)
    knows: set[str] = field(default_factory=set)  # the crossings whose failure its driver was told of
    is_stopped: bool = False  # by radio
    stands_at: float = -inf  # when its driver last said so
    is_silent: bool = False
    called_on_at: str = ""
    had_no_route: bool = False  # there
    doubt: tuple[Signal, int] | None = None  # the strip beyond this signal lit while it was at danger
    overran: str = ""
    keys: set[str] = field(default_factory=set)  # the locks that its crew has asked for
    has_shunted: bool = False  # or its crew has given that up
    rivals: "list[tuple[Tracked, Signal]]" = field(default_factory=list)  # that may have overrun instead

    @property
    def name(self) -> str:
        return self.listed.name

    @property
    def is_here(self) -> bool:
        return self.listed.state != WAITING

    @property
    def is_standing(self) -> bool:
        return self.stands_at >= self.moved_at and self.stands_at > -inf

    @property
    def is_in_the_yard(self) -> bool:
        """Or about to go there. Its crew leads it to and fro, and brings it back to where it stood."""
        return bool(self.keys) and not self.has_shunted

    @property
    def kind(self) -> str:
        return "shunt" if self.is_shunting else "train"


class Tracking(Mosaic):
    def __init__(self, desk: Desk, geography: Geography) -> None:
        super().__init__(desk, geography)
        self.trains: dict[str, Tracked] = {}
        self.left_at: dict[str, int] = {}  # when a train was last taken to be in each section
        self.routes: dict[str, int] = {}  # the signals whose route stands unused, and since when
        self.has_had_shunter = False
        self._gone: set[str] = set()  # the names that have left the list
        self.shunted: set[str] = set()  # red since a local box's vehicles, which he cannot follow, were there

    @property
    def here(self) -> list[Tracked]:
        return [train for train in self.trains.values() if train.is_here]

    def lets_go(self, signal: Signal, train: Tracked) -> bool:
        """On the z1 desk a train waits at a shunt aspect."""
        is_for_a_shunt = self.is_z1 and not train.is_shunting and self.shows(signal, "white") == ON
        return self.is_clear(signal) and not is_for_a_shunt

    def awaits_registering(self, signal: Signal) -> str:
        """The button Evidence odjezdu that its locked departure still needs, if any."""
        if not (
            self.is_z1 and signal.id in self.routes and self.desk.is_lit(f"{signal.button('train')}_lamp")
        ):
            return ""
        last = self.geography.beyond(signal, self.lie)[-1].piece.section
        is_due = (
            self.geography.layout.needs_registering(last)
            and self.desk.lit_at(f"{last}.departure") < self.routes[signal.id]
        )
        return f"{last}.departure" if is_due else ""

    def has_vehicle_near(self, crossing: str) -> bool:
        """On a line that lights no strip, he goes by where his trains should be."""
        near, is_shown = self.geography.near[crossing], self.geography.layout.is_shown
        unseen = {name for name in near if not is_shown(name)}
        heads = (train.piece.section for train in self.here)
        leaving = (self.pieces_ahead(train)[-1].section for train in self.here if not self.next_signal(train))
        return any(map(self.is_red, near)) or bool(unseen and not unseen.isdisjoint((*heads, *leaving)))

    def _is_watched(self, section: str) -> bool:
        return self.geography.layout.is_detected(section) and self.geography.layout.is_shown(section)

    def next_signal(self, train: Tracked) -> Signal | None:
        return self.geography.to_next_signal(train.piece, train.direction, self.lie, train.is_shunting)[1]

    def pieces_ahead(self, train: Tracked) -> list[Piece]:
        return [
            train.piece,
            *(way.piece for way in self.geography.onward(train.piece, train.direction, self.lie)),
        ]

    def roads_before_signal(self, train: Tracked) -> list[Road]:
        ways = self.geography.to_next_signal(train.piece, train.direction, self.lie, train.is_shunting)[0]
        pieces = dict.fromkeys((train.piece, *(way.piece for way in ways)))
        return [road for piece in pieces for road in self.geography.roads_on.get(piece, ())]

    def sections_under(self, train: Tracked) -> list[str]:
        """From its head, back along the strips that are still red."""
        under = train.trail[-1:]
        for section in reversed(train.trail[:-1]):
            if not self.is_red(section):
                break
            under.append(section)
        return under

    def sections_of_routes(self) -> set[str]:
        signals = map(self.geography.layout.signals.__getitem__, self.routes)
        return {way.piece.section for signal in signals for way in self.geography.beyond(signal, self.lie)}

    def is_on_its_way_out(self, train: Tracked) -> bool:
        line = self.desk.directory.lines.get(train.piece.section)
        return bool(line and line.inward != train.direction)

    def is_from_beyond(self, train: Tracked, crossing: str) -> bool:
        line = self.desk.directory.line_beyond(crossing)
        return bool(line and line.inward == train.direction and not train.listed.is_shunter)

    def read_list(self, listed: Sequence[Listed]) -> None:
        known = self.trains
        for name in (each.name for each in listed if each.name in self._gone):
            self.desk.forget(name)
        self._gone = (self._gone | known.keys()) - {each.name for each in listed}
        self.trains = {each.name: known.get(each.name) or self._new(each) for each in listed}
        for each in listed:
            train = self.trains[each.name]
            train.listed = each
            self.has_had_shunter |= each.is_shunter
            if train.is_here and not train.trail:
                train.trail = self._first_sections(train)
                train.appeared_at = train.moved_at = self.desk.now
                train.knows |= {name for name in self.desk.told if self.is_from_beyond(train, name)}
                train.orders |= set(filter(self.desk.is_ordered_by_neighbour, train.knows))
        self._give_orders()

    def note(self, act: OfficeAct) -> None:
        if act.form == "radio_all":
            self.stop_all()
        elif train := self.trains.get(act.party):
            train.orders |= {act.subject} if act.form == "radio_caution" else set()
            train.knows |= {act.subject} if act.form == "radio_known" else set()
            train.is_stopped = {"radio_stop": True, "radio_proceed": False}.get(act.form, train.is_stopped)
        elif act.form == "measures_lift":
            for train in self.trains.values():
                train.orders -= set() if self.is_from_beyond(train, act.subject) else {act.subject}
        self._give_orders()

    def stop_all(self) -> None:
        for train in self.here:
            train.is_stopped = not train.is_silent

    def hear(self, gist: Gist) -> None:
        if not (train := self.trains.get(gist.subject)) or not train.is_here:
            return
        if gist.kind == "key_wanted":
            train.keys.add(gist.lock)
        elif gist.kind in ("shunted", "cannot_shunt", "not_shunting"):
            train.has_shunted, train.moved_at = True, self.desk.now
        if not train.is_in_the_yard:
            self._hear_driver(train, gist)

    def _hear_driver(self, train: Tracked, gist: Gist) -> None:
        if gist.kind == "silent":
            train.is_silent, train.is_stopped = True, False
            train.orders -= {
                name
                for name in train.orders
                if self.desk.did("radio_caution", name, train.name) == self.desk.now
            }
        if gist.section and train.doubt:
            signal, train.doubt = train.doubt[0], None
            if gist.section != signal.before.section:
                self.confirm_overrun(train, signal)
        if gist.kind == "standing":
            self._believe(train, gist.signal)
        if gist.section in train.trail[:-1]:  # a failed section had been taken for its head
            del train.trail[train.trail.index(gist.section) + 1 :]
            behind = (way.piece for way in self.geography.onward(train.piece, -train.direction, self.lie))
            train.piece = next((piece for piece in behind if piece.section == gist.section), train.piece)
            if ahead := self.next_signal(train):
                self.routes.setdefault(ahead.id, self.desk.now)
        if gist.kind == "standing":
            train.stands_at = self.desk.now

    def confirm_overrun(self, train: Tracked, signal: Signal) -> None:
        """Two trains may stand before the same strip. Until a driver says which, one is taken for it."""
        train.overran, train.doubt = train.overran or signal.id, None
        for other in self.here:
            if other.doubt and other.doubt[0].beyond.section == signal.beyond.section:
                train.rivals.append((other, other.doubt[0]))
                other.doubt = None
        self._move(train, signal.beyond)

    def _believe(self, train: Tracked, signal: str) -> None:
        """What its driver says of a signal passed at danger."""
        signals = self.geography.stops
        if train.overran and not signal and train.rivals:
            (other, passed), *train.rivals = train.rivals
            train.overran = ""
            self.confirm_overrun(other, passed)
        elif signal and not train.overran:
            for other in (each for each in self.here if any(rival is train for rival, _ in each.rivals)):
                other.overran, other.rivals = "", []
            train.overran = signal
            if signals[signal].beyond.section not in train.trail:
                self._move(train, signals[signal].beyond)
        elif signal:
            train.rivals = []

    def follow(self) -> None:
        for point in self.geography.layout.track.points.values():
            self.lie(point)
        given_away = self.given_away()
        self.shunted = set(filter(self.is_red, self.shunted | given_away))
        for train in self.here:
            if train.is_in_the_yard:
                self.shunted.update(filter(self.is_red, self._yard_of(train)))
                continue
            while self._advance(train):
                pass
            if train.listed.is_shunter and train.piece.section in given_away:
                self._find_shunter(train, given_away)
            self.left_at |= dict.fromkeys(self.sections_under(train), self.desk.now)
        for name, signal in self.geography.layout.signals.items():
            strip = self.first_strip(signal)
            is_locked = self.desk.values.get(strip) == ON
            if is_locked and (
                self.is_choosing(signal) or ON in (self.shows(signal, "green"), self.shows(signal, "white"))
            ):
                self.routes.setdefault(name, self.desk.now)
            elif not (is_locked or self.is_red(strip.removesuffix(".white"))):
                self.routes.pop(name, None)

    def _yard_of(self, train: Tracked) -> set[str]:
        locks = (self.geography.layout.pointwork.locks[name] for name in train.keys)
        pieces = (
            piece for lock in locks for point in lock.points for piece in (point.toe, *point.legs.values())
        )
        return {train.piece.section, train.listed.shunts, *(piece.section for piece in pieces)}

    def _find_shunter(self, train: Tracked, reach: set[str]) -> None:
        """Under a local box it goes to and fro. It is taken to be on the strip that lit last."""
        train.doubt = None
        others = {name for each in self.here if each is not train for name in self.sections_under(each)}
        if not self.is_red(train.piece.section) and (red := sorted(filter(self.is_red, reach - others))):
            section = max(red, key=lambda name: self.desk.lit_at(f"{name}.red"))
            self._move(train, self.geography.layout.track.pieces_of[section][0])

    def _advance(self, train: Tracked) -> bool:
        desk, before = self.desk, train.piece
        for piece in self.pieces_ahead(train):
            if piece.section != train.piece.section:
                break
            before = piece
        has_just_lit = desk.lit_at(f"{piece.section}.red") == desk.now
        is_detected = self._is_watched
        may_be_behind = self.is_red(before.section) or not is_detected(before.section)
        if piece is before or (may_be_behind and not has_just_lit):
            return False
        if is_detected(piece.section) and not self.is_red(piece.section):
            return False
        others = (each for each in self.here if each is not train and each.moved_at == desk.now)
        if any(each.piece.section == piece.section for each in others):
            return False
        signal = self.geography.binding_signal(before, train.direction, train.is_shunting)
        if signal and not (train.overran or self._let_it_past(train, signal)):
            if has_just_lit and not self._is_anothers(train, piece.section):
                train.doubt = signal, desk.now
            if may_be_behind:
                return False
        self.routes.pop(signal.id if signal else "", None)
        self._move(train, piece)
        return True

    def _is_anothers(self, train: Tracked, section: str) -> bool:
        """The section was locked for another train, which is next to it."""
        for other in (each for each in self.here if each is not train and each.direction != train.direction):
            ahead = (
                piece.section for piece in self.pieces_ahead(other) if piece.section != other.piece.section
            )
            if next(ahead, "") == section:
                return True
        return False

    def _let_it_past(self, train: Tracked, signal: Signal) -> bool:
        desk = self.desk
        if self.shows(signal, "white") == FLASHING and not (signal.tracks and train.called_on_at):
            train.called_on_at, train.had_no_route = signal.id, signal.id not in self.routes
        if signal.is_track_end:
            return self.is_clear(signal) or signal.id in self.routes
        lamps = (f"{signal.id}.green", f"{signal.id}.white")
        return any(desk.is_lit(lamp) or desk.changed_at(lamp) >= desk.now - _JUST_NOW for lamp in lamps)

    def _move(self, train: Tracked, piece: Piece) -> None:
        train.piece, train.moved_at, train.doubt = piece, self.desk.now, None
        if piece.section != train.trail[-1]:
            train.trail.append(piece.section)

    def _give_orders(self) -> None:
        for train in self.trains.values():
            if not self.is_on_its_way_out(train):
                train.orders |= {name for name in self.desk.measures if not self.is_from_beyond(train, name)}

    def _new(self, listed: Listed) -> Tracked:
        layout = self.geography.layout
        if listed.line:
            return Tracked(listed, layout.lines[listed.line].piece, layout.lines[listed.line].inward, False)
        signal = self.geography.stops[listed.signal]
        is_shunting = not signal.is_main or (listed.is_shunter and signal.type == "exit")
        return Tracked(listed, signal.before, signal.direction, is_shunting)

    def _first_sections(self, train: Tracked) -> list[str]:
        """A train that is put on the track may cover more than one."""
        trail = [train.piece.section]
        for way in self.geography.onward(train.piece, -train.direction, self.lie):
            if self.desk.lit_at(f"{way.piece.section}.red") != self.desk.now:
                break
            if way.piece.section not in trail:
                trail.insert(0, way.piece.section)
        return trail
