"""Invariant 16, from the vehicles: which of them a proceed aspect has let onto a line with a block."""

from collections.abc import Sequence

from panel.verify.watchers.invariants import Breach, wrong_value
from panel.verify.watchers.line.checks import ONE_HOLDER, TWO_TRAINS, WITH_CONSENT
from panel.verify.watchers.scene import PROCEED, STOP, Moment, Scene, Vehicle
from state_machines.events import Restore, Set
from state_machines.texts import say

# The line that a signal's aspect leads to; that a vehicle was let onto; whose far exit signal is clear.
_LEADS_TO, _LET_ONTO, _FAR_CLEAR = "leads to", "let onto", "far clear"


class AdmissionWatcher:
    def __init__(self, scene: Scene, lines: Sequence[str]) -> None:
        self._scene, self._lines = scene, lines
        signals = scene.layout.signals
        # At a junction an entry signal leads straight onto the next line.
        self._signals = {f"{name}.aspect": each for name, each in signals.items()}

    def observe(self, moment: Moment) -> Breach | None:
        self._forget_trains(moment)
        breach = self._follow_trains(moment) or self._follow_aspects(moment)
        return breach or next(filter(None, map(self._judge_consent, self._lines)), None)

    def _noted(self, kind: str) -> list[tuple[str, str]]:
        return [(name, str(note)) for (each, name), note in self._scene.notes.items() if each == kind]

    def _forget_trains(self, moment: Moment) -> None:
        scene = self._scene
        for name, line in self._noted(_LET_ONTO):
            vehicle = next((each for each in scene.vehicles if each.name == name), None)
            if not vehicle or self._has_left(vehicle, line) or self._is_vouched_for(vehicle, line, moment):
                del scene.notes[_LET_ONTO, name]

    def _has_left(self, vehicle: Vehicle, line: str) -> bool:
        edge = self._scene.layout.lines[line]
        is_off = edge.piece not in vehicle.pieces or self._scene.values[line] == "clear"
        return is_off and vehicle.direction == edge.inward

    def _is_vouched_for(self, vehicle: Vehicle, line: str, moment: Moment) -> bool:
        if moment.event == Set(f"{line}.far.arrival", "pushed"):
            return self._scene.layout.lines[line].piece not in vehicle.pieces
        return self._is_freed_by_hand(line, moment)

    def _is_freed_by_hand(self, line: str, moment: Moment) -> bool:
        """Whoever does that answers for the line being empty. No block can know better."""
        scene, event = self._scene, moment.event
        ends = (line, f"{line}.far")
        is_by_hand = event == Restore(f"{line}.block") or any(
            scene.values.get(f"{end}.{button}", "released") != "released"
            for end in ends
            for button in ("clear_back", "block_reset")
        )
        signs = (f"{line}.block", f"{line}.far.exit", *(f"{end}.free" for end in ends))
        return is_by_hand and any(name in moment.changed for name in signs)

    def _follow_trains(self, moment: Moment) -> Breach | None:
        """By the aspects as they were before this moment, since a train puts its signal back."""
        scene, entering = self._scene, list[tuple[Vehicle, str]]()
        for name, line in self._noted(_LEADS_TO):
            signal = scene.layout.signals[name]
            heading = [each for each in scene.vehicles if each.direction == signal.direction]
            entering += ((each, line) for each in heading if each.pieces[-1:] == [signal.beyond])
            # A train that can no longer stop still goes by what it saw.
            is_counted_on = any(signal.beyond in each.ahead for each in heading)
            is_counted_on = is_counted_on and not self._is_freed_by_hand(line, moment)
            if scene.values[f"{name}.aspect"] != PROCEED and not is_counted_on:
                del scene.notes[_LEADS_TO, name]
        for line, _ in self._noted(_FAR_CLEAR):
            edge = scene.layout.lines[line]
            there = (each for each in scene.vehicles if edge.piece in each.pieces)
            if moment.changed.get(line) == "occupied":
                entering += ((each, line) for each in there if each.direction == edge.inward)
            if scene.values[f"{line}.far.exit"] == "off":
                del scene.notes[_FAR_CLEAR, line]
        for vehicle, line in entering:
            if other := self._train_on(line, but=vehicle.name):
                detail = say(
                    "{train} and {other} have both been let onto line {line}.",
                    train=vehicle.name,
                    other=other,
                    line=line,
                )
                return Breach(TWO_TRAINS, "", detail)
            scene.notes[_LET_ONTO, vehicle.name] = line
        return None

    def _train_on(self, line: str, but: str = "") -> str | None:
        return next((name for name, each in self._noted(_LET_ONTO) if each == line and name != but), None)

    def _follow_aspects(self, moment: Moment) -> Breach | None:
        scene, cleared = self._scene, list[tuple[str, str, str]]()
        for element, value in moment.changed.items():
            if value == PROCEED and (signal := self._signals.get(element)):
                line = scene.way_from(signal, as_train=True)[-1].piece.section
                if line in self._lines:
                    scene.notes[_LEADS_TO, signal.id] = line
                    cleared.append((line, element, STOP))
        for line in (each for each in self._lines if moment.changed.get(f"{each}.far.exit") == "on"):
            scene.notes[_FAR_CLEAR, line] = True
            cleared.append((line, f"{line}.far.exit", "off"))
        for line, element, at_danger in cleared:
            if train := self._train_on(line):
                detail = say(
                    "{element} lets a train onto line {line}, though {train} was let onto it and is not in.",
                    element=element,
                    line=line,
                    train=train,
                )
                return Breach(TWO_TRAINS, f"expect {element} {at_danger}", detail)
        return None

    def _judge_consent(self, line: str) -> Breach | None:
        values = self._scene.values
        ours = (f"{name}.aspect" for name, each in self._noted(_LEADS_TO) if each == line)
        clear = next((name for name in ours if values[name] == PROCEED), None)
        far_exit, holder = f"{line}.far.exit", values[f"{line}.holder"]
        if clear and values[far_exit] == "on":
            detail = say("The exit signals at both ends of line {line} show proceed.", line=line)
            return Breach(TWO_TRAINS, f"expect {far_exit} off", detail)
        if values[f"{line}.received"] == "on" == values[f"{line}.far.received"]:
            wrong = f"{line}.far.received" if holder == "us" else f"{line}.received"
            return wrong_value(ONE_HOLDER, wrong, "on", "off")
        if clear and holder != "us":
            return wrong_value(WITH_CONSENT, clear, PROCEED, STOP)
        if values[far_exit] == "on" and holder != "them":
            return wrong_value(WITH_CONSENT, far_exit, "on", "off")
        return None
