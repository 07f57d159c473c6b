"""Whether a run is still one of drivers who obey, and of buttons with no seal or counter."""

from collections.abc import Mapping

from panel.trains.commands import AddTrain, Tell
from panel.trains.options import OBEY
from panel.trains.train import Train
from panel.verify.watchers.scene import Scene
from state_machines.elements import Catalogue
from state_machines.events import Event, Set
from state_machines.interlocking.track import Piece

_HARMLESS = ("vnpn.acknowledge",)


class Conduct:
    def __init__(self, scene: Scene, catalogue: Catalogue, trains: Mapping[str, Train]) -> None:
        self._scene, self._catalogue, self._trains = scene, catalogue, trains
        self.is_lawful = True

    def note(self, event: Event) -> None:
        """Called before the event takes effect."""
        self.is_lawful = self.is_lawful and self.allows(event)

    def allows(self, event: Event) -> bool:
        match event:
            case Set(name, value):
                element = self._catalogue[name]
                if element.role in ("point.local", "local_box.take_over"):
                    return not any(train.is_moving for train in self._trains.values())
                return value == element.rest or name in _HARMLESS or not (element.sealed or element.counted)
            case AddTrain(options=options):
                return options.driver == OBEY
            case Tell(name, "behind"):
                # It tells him where to halt, but would also start one who has been stopped.
                return name not in self._trains or not self._trains[name].driver.is_halted
            case Tell(name, "reverse") if name in self._trains:
                return self._may_reverse(self._trains[name])
            case Tell():
                return False
        return True

    def _may_reverse(self, train: Train) -> bool:
        if train.overrun or train.is_moving:
            return False
        covered = [piece for piece, _, _ in train.body.spans(train.head)]
        return bool(covered) and self._faces_a_signal(covered[0], -train.body.direction)

    def _faces_a_signal(self, piece: Piece, direction: int) -> bool:
        """Otherwise it would set off over track that is not locked for it, and so not by an aspect."""
        layout = self._scene.layout
        while not layout.signal_after(piece, direction):
            way = self._scene.step_from(piece, direction)
            if not way or way.point:
                return False
            piece = way.piece
        return piece.section not in layout.lines
