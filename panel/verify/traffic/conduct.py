"""Whether a run is still one of drivers who obey, and of buttons with no seal or counter."""

from collections.abc import Iterable, Mapping

from panel.trains.commands import AddTrain, Tell
from panel.trains.options import OBEY
from panel.trains.train import Train
from panel.verify.watchers.scene import STOP, Scene
from state_machines.elements import Catalogue
from state_machines.events import Event, Set
from state_machines.interlocking.layout import Signal
from state_machines.interlocking.track import LEFT, RIGHT, Piece, Point

_SHORT_TRACK = 100  # metres
_HARMLESS = ("vnpn.acknowledge", "section.departure")  # an id, and a role


class Conduct:
    def __init__(self, scene: Scene, catalogue: Catalogue, trains: Mapping[str, Train]) -> None:
        self._scene, self._catalogue, self._trains = scene, catalogue, trains
        self._undetected = {name for name in scene.layout.sections if not scene.layout.is_detected(name)}
        self._unprotected = self._undetected | scene.dark_lines
        self.is_lawful = True
        self._have_moved: set[str] = set()
        self.told_to_shunt: set[str] = set()

    def note(self, event: Event) -> None:
        """Called before the event takes effect."""
        self.is_lawful = self.is_lawful and self.allows(event)
        if isinstance(event, Tell) and event.order in ("shunt", "pass"):
            self.told_to_shunt.add(event.name)

    def note_places(self) -> None:
        """The dispatcher answers for a track whose vehicles hold no signal, and has sent two onto one."""
        trains = self._trains.values()
        self._have_moved.update(train.name for train in trains if train.is_moving)
        if len(trains) > 1 and self._unprotected:
            on = [{leg.piece.section for leg in each.body.legs} & self._unprotected for each in trains]
            self.is_lawful &= sum(map(len, on)) == len(set().union(*on))

    def may_throw(self, points: Iterable[Point]) -> bool:
        """By hand: nothing moves, and nothing stands in their sections."""
        sections = {piece.section for point in points for piece in (point.toe, *point.legs.values())}
        return not any(
            train.is_moving or any(leg.piece.section in sections for leg in train.body.legs)
            for train in self._trains.values()
        )

    def may_be_told_to_shunt(self, name: str) -> bool:
        return name not in self._trains or not self._trains[name].driver.is_halted

    def allows(self, event: Event) -> bool:
        match event:
            case Set(name, value):
                element = self._catalogue[name]
                if element.role == "section.fault" and value == "on":
                    return not self._may_pass_for_a_train(element.part)
                point = self._scene.layout.track.points.get(element.part)
                if point and element.role == "point.local" and self._scene.key_lamp(point) == "on":
                    return self.may_throw(self._scene.layout.pointwork.moving_with(point))
                if element.role in ("point.local", "local_box.take_over"):
                    return not any(train.is_moving for train in self._trains.values())
                is_harmless = name in _HARMLESS or element.role in _HARMLESS
                return value == element.rest or is_harmless or not (element.sealed or element.counted)
            case AddTrain(options=options):
                return options.driver == OBEY
            case Tell(name, "behind"):
                # It tells him where to halt, but would also start one who has been stopped.
                return name not in self._trains or not self._trains[name].driver.is_halted
            case Tell(name, "shunt"):
                return self.may_be_told_to_shunt(name)
            case Tell(name, "reverse") if name in self._trains:
                return self._may_reverse(self._trains[name])
            case Tell():
                return False
        return True

    def _may_pass_for_a_train(self, section: str) -> bool:
        """Beside track with no detection, a passing fault may free a route as a movement would."""
        track = self._scene.layout.track
        ways = (
            way
            for piece in track.pieces_of[section]
            for side in (LEFT, RIGHT)
            for way in track.onward(piece, side)
        )
        return any(way.piece.section in self._undetected for way in ways) and not self._scene.is_idle(section)

    def _may_reverse(self, train: Train) -> bool:
        if train.overrun or train.is_moving:
            return False
        covered = [piece for piece, _, _ in train.body.spans(train.head)]
        signal = self._signal_faced(covered[0], -train.body.direction) if covered else None
        if not signal:
            return False
        # One that was just put there has had no approach, and would outrun the warning that it starts.
        is_clear = self._scene.values[f"{signal.id}.aspect"] != STOP
        return train.name in self._have_moved or not is_clear or signal.before.length > _SHORT_TRACK

    def _signal_faced(self, piece: Piece, direction: int) -> Signal | None:
        """With none it would set off over track that is not locked for it, and so not by an aspect."""
        layout = self._scene.layout
        while not (signal := layout.signal_after(piece, direction)):
            way = self._scene.step_from(piece, direction)
            if not way or way.point or way.diamond:
                return None
            piece = way.piece
        return None if piece.section in layout.lines else signal
