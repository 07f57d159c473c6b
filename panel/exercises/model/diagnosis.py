"""Reads failures from the lamps. Where a train could explain a lamp, someone is asked first."""

from dataclasses import dataclass
from math import inf

from panel.exercises.model.box import Box
from panel.exercises.model.desk import Desk
from panel.exercises.model.tracking import Tracking
from panel.office.directory import VNPN
from panel.office.roadside import BROKEN_BOOM, DANGER, DANGER_OVER, SIGNAL_FAILED
from state_machines.elements import FLASHING, ON
from state_machines.interlocking.layout import Signal
from state_machines.timers import HOUR, MINUTE, SECOND, milliseconds

FAILURE, DEFECT = "failure", "defect"
_STANDBY = 3 * HOUR
# How long he gives each thing to end by itself [ours].
_A_PASSAGE, _A_TAIL, _A_SIGNAL, _A_MOMENT = 45 * SECOND, 45 * SECOND, 40 * SECOND, 3 * SECOND
_A_THROW = 10 * SECOND
ASK_AGAIN = MINUTE


@dataclass(eq=False)
class Seen:
    matter: str
    subject: str
    at: int
    since: float  # what he did before this was about an earlier failure
    sign: str = ""
    is_after_a_train: bool = False
    is_repeated: bool = False  # after his own reset
    is_of_a_section: bool = False


class Diagnosis:
    def __init__(self, desk: Desk, tracking: Tracking | None) -> None:
        self.desk, self.tracking = desk, tracking
        self.boxes = {name: Box(desk, name) for name in desk.directory.crossings}
        self.seen: dict[tuple[str, str], Seen] = {}
        self.doubts: dict[str, float] = {}  # places whose lamps no train explains, and when to ask about them
        self.lines_off_the_block: set[str] = set()  # where a train of ours leaves on a word alone
        self.crossings_with_a_train_due: set[str] = set()  # on a line over which one is agreed
        self._explained_at: dict[str, float] = {}
        self._signs: dict[str, str] = {}  # the latest of each crossing that a train could explain

    def is_written_off(self, seen: Seen) -> bool:
        return self.desk.heard("written_off", seen.subject) >= seen.at

    def lasts(self, name: str) -> bool:
        desk, seen = self.desk, self.seen.get((FAILURE, name))
        if not seen or desk.heard("repaired", name) >= seen.at or self.is_written_off(seen):
            return False
        if name in self.boxes:
            return self._lasts_at_crossing(seen)
        kind = desk.directory.kinds[name]
        if kind == "line" and not seen.is_of_a_section:
            return True
        lamp = {"section": "red", "line": "red", "point": "lost", "circuit": "disagreement"}.get(kind)
        if lamp:
            return desk.is_lit(f"{name}.{lamp}") and desk.lit_at(f"{name}.{lamp}") <= seen.at
        if kind == "signal":
            return desk.lit_at(f"{name}.green") < seen.at
        return self._is_vnpn_out()

    def _lasts_at_crossing(self, seen: Seen) -> bool:
        """What shows only now and then lasts until the maintainer says otherwise."""
        name = seen.subject
        if seen.sign in ("c", "d"):
            is_hidden = (
                self.boxes[name].is_interfered_with or self.desk.lit_at(f"{name}.switch_off") >= seen.at
            )
            return is_hidden or bool(self._sign_like_a_train(name))
        return seen.sign not in ("b", "e", "f") or bool(self._plain_sign(name))

    def is_left_to_the_drivers_signal(self, name: str) -> bool:
        desk, seen = self.desk, self.seen.get((FAILURE, name))
        is_blind = seen is not None and (
            seen.sign in ("g", "k") or desk.heard(SIGNAL_FAILED, name) > seen.since
        )
        return self.boxes[name].options.driver_signal and not is_blind

    def holds_its_signals(self, name: str) -> bool:
        """By a failure, so that only calling-on gets a train past them."""
        box = self.boxes[name]
        is_unsafe = box.is_lit("major") or box.shows("lights", ON) or (box.has("mains") and box.is_dark)
        return self.lasts(name) and (is_unsafe or box.never_closes)

    def is_blocked(self, name: str) -> bool:
        return self.desk.heard(DANGER, name) > self.desk.heard(DANGER_OVER, name)

    def failed(self) -> set[str]:
        """A line's failure counts only through what it does to its block."""
        failed = {name for matter, name in self.seen if matter == FAILURE and self.lasts(name)}
        return {
            name for name in failed if self.desk.directory.kinds[name] != "line"
        } | self.lines_off_the_block

    def mains_off_since(self, name: str) -> float:
        """With no power lamp, only the books or the yellow lamp say so. Infinity while the mains is on."""
        desk, box = self.desk, self.boxes[name]
        if box.has_power_lamp:
            return box.mains_off_since
        if desk.directory.rules == 2024 and box.is_lit("minor"):  # Z2-2024 3.3.3.3
            return desk.lit_at(f"{name}.minor")
        logged = max(desk.did("log_power", name), desk.did("book_power", name))
        is_over = f"{name}.minor" in desk.values and not desk.is_lit(f"{name}.minor")
        return inf if is_over or logged == -inf else logged

    def follow(self) -> None:
        desk = self.desk
        self.doubts = {}
        for name, box in self.boxes.items():
            box.follow()
            self._follow_crossing(name)
        if desk.directory.vnpn and self._is_vnpn_out():
            self._see(FAILURE, VNPN)
        if self.tracking:
            self._follow_layout(self.tracking)

    def _follow_layout(self, tracking: Tracking) -> None:
        desk, layout = self.desk, tracking.geography.layout
        under = {name: train for train in tracking.here for name in tracking.sections_under(train)}
        for name in (
            each for each in layout.sections if tracking.is_red(each) and each not in tracking.shunted
        ):
            train = under.get(name)
            is_its_tail = train and (
                train.overran or train.is_stopped or desk.heard("taken", name) > train.moved_at + ASK_AGAIN
            )
            if not train or not (name == train.piece.section or is_its_tail):
                since = max(desk.lit_at(f"{name}.red"), train.moved_at + _A_TAIL if train else -inf)
                if self._is_found_clear(name, since + _A_MOMENT):
                    self._see_section(name, tracking.left_at.get(name, -inf) >= desk.lit_at(f"{name}.red"))
        for name in filter(self._has_lost_detection, desk.directory.of_kind("point")):
            self._see(FAILURE, name)
        for name in (each.id for each in layout.options.circuit if desk.is_lit(f"{each.id}.disagreement")):
            if not any(self.lasts(section) or section in self.doubts for section in layout.circuit_over):
                self._see(FAILURE, name)
        for name in tracking.routes:
            self._follow_signal(tracking, layout.signals[name])

    def _has_lost_detection(self, point: str) -> bool:
        """A derailer has no legs to flash, so only time tells that from a throw."""
        legs = self.desk.values.get(f"{point}.plus_red")
        return legs == FLASHING if legs else self.desk.lit_for(f"{point}.lost") >= _A_THROW

    def _see_section(self, name: str, is_after_a_train: bool) -> None:
        desk, seen = self.desk, self._see(FAILURE, name)
        if desk.directory.rules == 2024 and seen.at < desk.lit_at(f"{name}.red"):
            seen.at, seen.is_repeated = desk.now, True
        seen.is_after_a_train |= is_after_a_train
        seen.is_of_a_section = True

    def see_line(self, name: str) -> None:
        self._see(FAILURE, name)

    def is_held_by_something(self, tracking: Tracking, signal: Signal) -> bool:
        """Whether any lamp explains why its route does not clear it."""
        desk, geography = self.desk, tracking.geography
        routes = geography.routes_along(signal, geography.beyond(signal, tracking.lie, not signal.is_main))
        names = {name for route in routes for name in geography.equipment_of(route)} - {signal.id}
        names |= {name for route in routes for name in route.code_off}
        is_closing = any(box.is_warning and not box.is_closed for box in self.boxes.values())
        lamps = (f"{name}.{lamp}" for name in names for lamp in ("red", "lost", "major", "lights"))
        worked = geography.crossings_worked_by(signal)
        return (
            is_closing
            or bool(tracking.awaits_registering(signal))
            or any(each.has_block and self._may_be_the_block(each.destination) for each in routes)
            or any(map(desk.is_lit, lamps))
            or any(self.boxes[name].is_dark or self.boxes[name].is_held_open for name in worked)
        )

    def _may_be_the_block(self, line: str) -> bool:
        return (
            not self.desk.is_lit(f"{line}.received") or self.lasts(line) or line in self.lines_off_the_block
        )

    def _follow_signal(self, tracking: Tracking, signal: Signal) -> None:
        desk, name = self.desk, signal.id
        if not tracking.is_choosing(signal) or self.is_held_by_something(tracking, signal):
            self._explained_at[name] = inf
        elif self._unexplained_since(name) + _A_SIGNAL <= desk.now:
            routes = tracking.geography.routes_along(signal, tracking.geography.beyond(signal, tracking.lie))
            lamps = next((each.group_signal for each in routes if each.group_signal), signal)
            if not lamps.is_track_end:
                self._see(FAILURE, lamps.id)

    def _unexplained_since(self, name: str) -> float:
        self._explained_at[name] = min(self._explained_at.get(name, inf), self.desk.now)
        return self._explained_at[name]

    def _follow_crossing(self, name: str) -> None:
        desk = self.desk
        if desk.is_lit(f"{name}.minor"):
            self._see(DEFECT, name)
        if sign := self._plain_sign(name):
            self._see(FAILURE, name, sign)
        elif self.boxes[name].keeps_an_exclusion:
            self._see(FAILURE, name)
        for report, letter in ((BROKEN_BOOM, "k"), (SIGNAL_FAILED, "")):
            if desk.heard(report, name) > desk.heard("written_off", name):
                self._see(FAILURE, name, letter)
        sign = self._sign_like_a_train(name)
        if not sign or self._has_train_about(name):
            self._explained_at[name] = inf
            return
        if self._signs.get(name) != sign:
            self._signs[name], self._explained_at[name] = sign, inf
        options = desk.directory.crossings[name]
        rising = milliseconds(options.raising * options.booms / 2) if options.barriers and sign == "c" else 0
        patience = rising + _A_MOMENT if self.tracking else _A_PASSAGE
        if self._is_found_clear(name, self._unexplained_since(name) + patience):
            self._see(FAILURE, name, sign)

    def _is_found_clear(self, place: str, due: float) -> bool:
        """Otherwise it becomes a doubt, to be asked about once that is `due`."""
        desk = self.desk
        if desk.heard("clear", place) >= due:
            return True
        if not self.lasts(place):
            taken = desk.heard("taken", place)
            moved = max((train.moved_at for train in self.tracking.here), default=0) if self.tracking else 0
            self.doubts[place] = max(due, min(taken + ASK_AGAIN, moved if moved > taken else inf))
        return False

    def _plain_sign(self, name: str) -> str:
        box = self.boxes[name]
        if box.is_dark:
            return "b" if box.has("mains") else "f"
        signs = {
            "b": box.shows_a_fault,
            "g": box.never_closes,
            "h": box.ignores_a_command,
            "i": box.keeps_an_exclusion and box.has("mains"),
            "e": self.desk.now - self.mains_off_since(name) > _STANDBY,
        }
        return next((letter for letter, holds in signs.items() if holds), "")

    def _sign_like_a_train(self, name: str) -> str:
        box = self.boxes[name]
        if box.is_dark:
            return ""
        if box.is_annulled:
            return "d"
        return "c" if box.is_warning and not box.is_closed_by_command else ""

    def _has_train_about(self, name: str) -> bool:
        """On the crossing's sections, or before a signal whose route starts the warning."""
        if not (tracking := self.tracking):
            return False
        geography = tracking.geography
        if tracking.has_vehicle_near(name):
            return True
        # A route that stands unused asks for no warning until its train comes. Any other may.
        is_stopped = any(train.is_stopped for train in tracking.here)
        unused = set() if is_stopped else tracking.sections_of_routes()
        if any(self.desk.is_lit(f"{section}.white") for section in geography.near[name] - unused):
            return True
        if any(self.desk.is_lit(f"{area.id}.taken") for area in geography.layout.local_areas):
            return True
        signals = filter(None, map(tracking.next_signal, tracking.here))
        return any(
            each.id in tracking.routes and name in geography.crossings_worked_by(each) for each in signals
        )

    def _is_vnpn_out(self) -> bool:
        return self.desk.is_lit("vnpn.bell") != self.desk.is_lit("vnpn.mute")

    def _see(self, matter: str, name: str, sign: str = "") -> Seen:
        seen = self.seen.get((matter, name))
        if not seen or (self.is_written_off(seen) and self.desk.now > self.desk.heard("written_off", name)):
            since = self.desk.heard("written_off", name)
            seen = self.seen[matter, name] = Seen(matter, name, self.desk.now, since, sign)
        return seen
