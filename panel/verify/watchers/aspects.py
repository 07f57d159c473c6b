"""Invariant 1: what must be true of the way beyond a signal that allows a movement."""

from collections.abc import Iterable, Sequence

from panel.verify.watchers.flanks import flanks_of, guards_of
from panel.verify.watchers.invariants import Breach, Check
from panel.verify.watchers.scene import PERMISSIVE, PROCEED, SHUNT, STOP, Moment, Scene
from state_machines.interlocking.layout import Signal
from state_machines.interlocking.track import LEFT, RIGHT, Piece, Point, Way
from state_machines.texts import Text, say

DETECTED = Check(1, say("a signal allows a movement only over points that lie right and are detected"))
LOCKED = Check(1, say("a signal allows a movement only over sections that are locked for it"))
CLEAR = Check(1, say("a signal shows proceed only over clear sections"))
FLANK = Check(1, say("a signal shows proceed only while its flanks are closed and empty"))
CHECKS = (DETECTED, LOCKED, CLEAR, FLANK)
_Fault = tuple[Check, Text]


class AspectWatcher:
    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._signals = {f"{name}.aspect": signal for name, signal in scene.layout.signals.items()}

    def observe(self, moment: Moment) -> Breach | None:
        """A shunt aspect may stay over a vehicle that has passed it, but must not appear over one."""
        for element in self._signals.keys() & moment.changed.keys():
            signal, scene = self._signals[element], self._scene
            was_covered = scene.notes.pop(("called on", signal.id), False)
            if moment.changed[element] == "calling_on":
                scene.notes["called on", signal.id] = True
            # Within one millisecond, it may have cleared first.
            is_tie = moment.event is None and scene.first_seen(signal) in moment.changed
            is_new = moment.changed[element] == SHUNT and not (was_covered or is_tie)
            if is_new and self._is_entered(signal) and not scene.is_under_local_box(signal):
                return _breach(signal, (LOCKED, _occupied(scene.first_seen(signal))))
        return None

    def inspect(self) -> Breach | None:
        scene = self._scene
        leads_over: dict[str, Signal] = {}
        for element, signal in self._signals.items():
            aspect = scene.values[element]
            if aspect not in PERMISSIVE:
                continue
            ways = scene.way_from(signal, as_train=aspect == PROCEED)
            if signal.tracks and aspect == PROCEED and self._is_judged_from_a_track(signal):
                continue
            if aspect == SHUNT and scene.is_under_local_box(signal):
                fault = self._locked_for_another(ways)
            elif aspect == SHUNT and self._is_entered(signal):
                continue
            else:
                fault = self._points(ways) or self._locks(signal, ways, leads_over) or self._diamonds(ways)
                if aspect == PROCEED:
                    fault = fault or self._track(ways) or self._flanks(ways)
                if takes_flank_points(scene, signal, aspect):
                    fault = fault or self._guards(ways)
            if fault:
                return _breach(signal, fault)
        return None

    def _is_entered(self, signal: Signal) -> bool:
        return self._scene.is_entered(signal)

    def _is_judged_from_a_track(self, group: Signal) -> bool:
        scene = self._scene
        return any(
            any(way.piece is group.beyond for way in scene.way_from(end, as_train=True))
            for element, end in self._signals.items()
            if end.is_track_end and scene.values[element] == PROCEED
        )

    def _points(self, ways: Sequence[Way]) -> _Fault | None:
        for _, point, position, _ in ways:
            if point and (reason := self._unsure(point, position)):
                return DETECTED, reason
        return None

    def _guards(self, ways: Sequence[Way]) -> _Fault | None:
        for point, position, _ in guards_of(self._scene.layout, tuple(ways)):
            if reason := self._unsure(point, position):
                return FLANK, reason
        return None

    def _unsure(self, point: Point, position: str) -> Text | None:
        if not self._scene.is_detected(point, position):
            return say("point {name} is not detected in the right position", name=point.id)
        if self._scene.key_lamp(point) != "off":
            return say("the key of {name} is released", name=point.id)
        return None

    def _diamonds(self, ways: Sequence[Way]) -> _Fault | None:
        """Nothing tells where a vehicle is in a section of the crossing track."""
        crossing = [leg.section for way in ways if way.diamond for leg in way.diamond.across(way.piece)]
        return self._first_occupied(crossing)

    def _locks(self, signal: Signal, ways: Sequence[Way], leads_over: dict[str, Signal]) -> _Fault | None:
        """The white strip shows the lock. An occupied section hides it."""
        scene = self._scene
        for name in (way.piece.section for way in ways):
            if leads_over.setdefault(name, signal) is not signal:
                return LOCKED, _taken(name)
            is_locked = scene.white(name) == "on" or scene.is_red(name)
            if not is_locked and name not in scene.layout.lines and scene.layout.is_detected(name):
                return LOCKED, say("section {name} is not locked", name=name)
        for name in (way.diamond.id for way in ways if way.diamond):
            if leads_over.setdefault(name, signal) is not signal:
                return LOCKED, say("another route crosses {name}", name=name)
        return None

    def _locked_for_another(self, ways: Sequence[Way]) -> _Fault | None:
        locked = (way.piece.section for way in ways if self._scene.white(way.piece.section) != "off")
        return next(((LOCKED, _taken(name)) for name in locked), None)

    def _track(self, ways: Sequence[Way]) -> _Fault | None:
        return self._first_occupied(way.piece.section for way in ways)

    def _first_occupied(self, sections: Iterable[str]) -> _Fault | None:
        values = self._scene.values
        for name in filter(self._scene.holds_signals, sections):
            if (values[name] == "occupied" and not self._is_unseen(name)) or values[f"{name}.fault"] == "on":
                return CLEAR, _occupied(name)
        return None

    def _is_unseen(self, section: str) -> bool:
        """No equipment can see a vehicle that fails to short the rails."""
        scene = self._scene
        return scene.values.get(f"{section}.fault.shunt") == "on" or not scene.layout.is_detected(section)

    def _is_left_to_the_shunter(self, piece: Piece, flank: set[Piece]) -> bool:
        """Hand points part it from the rest of its section, where wagons may stand and hide it."""
        layout, name = self._scene.layout, piece.section
        points = layout.track.points_in(name)
        edges = (
            way
            for each in flank.intersection(layout.track.pieces_of[name])
            for side in (LEFT, RIGHT)
            for way in layout.track.onward(each, side)
        )
        has_rest = any(way.piece.section == name and way.piece not in flank for way in edges)
        return has_rest and all(map(layout.pointwork.is_by_hand, points)) and bool(points)

    def _flanks(self, ways: Sequence[Way]) -> _Fault | None:
        scene = self._scene
        flanks = flanks_of(scene, ways)
        for signal in flanks.signals:
            if scene.values[f"{signal.id}.aspect"] != STOP:
                return FLANK, say("signal {name} in its flank is not at danger", name=signal.id)
        for piece in (span.piece for vehicle in scene.vehicles for span in vehicle.covers):
            is_seen = piece in flanks.pieces and not self._is_unseen(piece.section)
            if is_seen and not self._is_left_to_the_shunter(piece, flanks.pieces):
                return FLANK, say("a vehicle stands in its flank, in section {name}", name=piece.section)
        return None


def takes_flank_points(scene: Scene, signal: Signal, aspect: str) -> bool:
    """A group signal shows a train only the last part of its route."""
    return not signal.tracks if aspect == PROCEED else scene.layout.options.shunt_flank


def _occupied(section: str) -> Text:
    return say("section {name} is occupied", name=section)


def _taken(section: str) -> Text:
    return say("section {name} is locked for another movement", name=section)


def _breach(signal: Signal, fault: _Fault) -> Breach:
    check, reason = fault
    detail = say("Signal {signal} allows a movement, though {reason}.", signal=signal.id, reason=reason)
    return Breach(check, f"expect {signal.id}.aspect stop", detail)
