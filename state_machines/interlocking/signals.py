"""What stands at a joint and faces one way: a signal, the end of a track, or a detection place."""

from dataclasses import dataclass

from state_machines.interlocking.track import SIDE_NAMES, Piece

PLACE = "place"
_ROUTE_KINDS = {"entry": ("train",), "exit": ("train", "shunt"), "shunt": ("shunt",), PLACE: ()}


@dataclass(frozen=True, eq=False)
class Signal:
    """The end of a track under a group exit signal counts as an exit signal that has no mast."""

    id: str
    type: str
    direction: int
    before: Piece
    beyond: Piece
    throat: str  # for calling-on
    vnpn_throat: str | None  # that of its detection place
    label: str = ""
    tracks: tuple[str, ...] = ()  # those that a group exit signal serves
    is_track_end: bool = False
    starts_shunts: bool = True

    @property
    def has_detection(self) -> bool:
        return self.vnpn_throat is not None

    @property
    def is_main(self) -> bool:
        return self.type in ("entry", "exit")

    @property
    def route_kinds(self) -> tuple[str, ...]:
        """Of the routes that start at it."""
        kinds: tuple[str, ...] = _ROUTE_KINDS[self.type]
        if self.tracks:
            kinds = kinds[1:]
        return kinds if self.starts_shunts else tuple(kind for kind in kinds if kind != "shunt")

    @property
    def name(self) -> str:
        """As it stands in the names of routes."""
        return self.before.section if self.is_track_end else self.id

    def button(self, kind: str) -> str:
        """The start button of that kind of route. Its lamp's id ends in `_lamp`."""
        side = f"_{SIDE_NAMES[self.direction]}" if self.is_track_end else ""
        return f"{self.name}.{kind}{side}"
