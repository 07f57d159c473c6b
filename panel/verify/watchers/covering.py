"""Invariant 15: no signal leads onto a crossing that may fail to warn."""

from collections.abc import Iterator

from panel.verify.watchers.invariants import Breach, Check
from panel.verify.watchers.scene import PERMISSIVE, PROCEED, SHUNT, Moment, Scene
from state_machines.events import Restore
from state_machines.interlocking.layout import Signal
from state_machines.interlocking.options import nodes_in
from state_machines.interlocking.track import RIGHT, Piece
from state_machines.texts import say

# fmt: off
COVERS = Check(
    15, say("a signal within a crossing's approach is at danger while that is faulty, opened or switched "
            "off"))
# fmt: on
SWITCH_OFF_TRIED = "switch-off tried"


class CoveringWatcher:
    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        placed = scene.layout.options.crossing
        pieces = {node: piece for piece in scene.layout.track.pieces for node in piece.nodes[1:-1]}
        self._approach = {each.id: each.approach for each in placed}
        self._offsets: dict[str, dict[Piece, float]] = {
            each.id: {pieces[node]: pieces[node].offset_of(node) for (node,) in map(nodes_in, each.at)}
            for each in placed
        }
        self._causes = [
            (name, element)
            for name in self._approach
            for element in (f"{name}.fault.major", f"{name}.open", f"{name}.site.open")
            if element in scene.values
        ]

    def observe(self, moment: Moment) -> Breach | None:
        scene = self._scene
        if isinstance(moment.event, Restore):
            scene.notes.pop((SWITCH_OFF_TRIED, moment.event.unit), None)
        for name in self._approach:
            if scene.values.get(f"{name}.switch_off") == "pushed":
                scene.notes[SWITCH_OFF_TRIED, name] = True
        return None

    def inspect(self) -> Breach | None:
        scene = self._scene
        for name in self._unsafe():
            for signal in scene.layout.signals.values():
                if self._leads_onto(signal, name):
                    detail = say(
                        "Signal {signal} allows a movement, though crossing {crossing} may fail to warn.",
                        signal=signal.id,
                        crossing=name,
                    )
                    return Breach(COVERS, f"expect {signal.id}.aspect stop", detail)
        return None

    def _has_acted(self, name: str) -> bool:
        """Tx, beside a neon lamp, may have been too early. If it was not, its box is dark."""
        values = self._scene.values
        if f"{name}.neon" not in values:
            return True
        is_dark = values[f"{name}.mains"] == values[f"{name}.standby"] == "off"
        return is_dark and values[f"{name}.fault.indication"] == values[f"{name}.fault.major"] == "off"

    def _unsafe(self) -> Iterator[str]:
        values, notes = self._scene.values, self._scene.notes
        for name, element in self._causes:
            is_locked = element.endswith(".site.open") and values.get(f"{name}.hand_over") == "released"
            if values[element] in ("on", "pushed") and not is_locked:
                yield name
        tried = (name for name in self._approach if (SWITCH_OFF_TRIED, name) in notes)
        yield from filter(self._has_acted, tried)

    def _leads_onto(self, signal: Signal, crossing: str) -> bool:
        """Further off, the crossing is worked by its own sections, and no signal depends on it."""
        scene = self._scene
        aspect = scene.values[f"{signal.id}.aspect"]
        if aspect not in PERMISSIVE or (aspect == SHUNT and scene.is_entered(signal)):
            return False
        metres = 0.0
        for piece, *_ in scene.way_from(signal, as_train=aspect == PROCEED):
            if (offset := self._offsets[crossing].get(piece)) is not None:
                metres += offset if signal.direction == RIGHT else piece.length - offset
                return metres < self._approach[crossing] - 1
            metres += piece.length
        return False
