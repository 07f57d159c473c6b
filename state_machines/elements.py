"""The catalogue: every lamp, sound, button and field input, declared once, as data.

The browser desk, the wiring checks, the faceplate, the scenario language and the journal all read it.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from enum import StrEnum
from operator import attrgetter

from state_machines.texts import NO_TEXT, Text

OFF, ON, FLASHING = "off", "on", "flashing"
CLEAR, OCCUPIED = "clear", "occupied"
RELEASED, PUSHED, PULLED = "released", "pushed", "pulled"
CENTRE, PLUS, MINUS = "centre", "plus", "minus"
LEFT, RIGHT = "left", "right"
INTACT, BROKEN = "intact", "broken"


class Kind(StrEnum):
    LAMP = "lamp"
    BELL = "bell"
    SOUNDER = "sounder"
    SIREN = "siren"
    STROBE = "strobe"
    CONTACT = "contact"  # an output to other equipment
    COUNTER = "counter"
    BUTTON = "button"
    INPUT = "input"  # a field contact
    SENSOR = "sensor"  # a wheel sensor's channel: a field contact that is never debounced
    SECTION = "section"
    FAULT = "fault"
    SEAL = "seal"
    STATE = "state"  # shown in words and never wired: booms, diagnosis
    LINK = "link"  # between two units; neither shown nor journalled


FIELD_INPUTS = frozenset({Kind.INPUT, Kind.SENSOR, Kind.SECTION, Kind.FAULT})
INPUTS = FIELD_INPUTS | {Kind.BUTTON}
OUTPUTS = frozenset({Kind.LAMP, Kind.BELL, Kind.SOUNDER, Kind.SIREN, Kind.STROBE, Kind.CONTACT, Kind.COUNTER})


class Site(StrEnum):
    DESK = "desk"  # what the dispatcher sees and hears in the office
    FIELD = "field"
    DIAGNOSIS = "diagnosis"  # for the instructor and the grader


class Colour(StrEnum):
    RED = "red"
    GREEN = "green"
    YELLOW = "yellow"
    WHITE = "white"
    BLUE = "blue"
    ORANGE = "orange"


class Action(StrEnum):
    LATCHING = "latching"  # stays in until pulled out
    PUSH = "push"  # momentary, like the next two
    PULL = "pull"
    PUSH_PULL = "push_pull"
    SWITCH = "switch"  # stays in any of three positions
    ROTARY = "rotary"  # a řadič: stays left or right

    @property
    def is_momentary(self) -> bool:
        return self not in (Action.LATCHING, Action.SWITCH, Action.ROTARY)


class Guard(StrEnum):
    """What must be opened before a button is used. It leaves no trace, so only a desk knows of it."""

    COVER = "cover"
    LOCK = "lock"


_POSITIONS = {
    Action.LATCHING: (RELEASED, PUSHED),
    Action.PUSH: (RELEASED, PUSHED),
    Action.PULL: (RELEASED, PULLED),
    Action.PUSH_PULL: (RELEASED, PUSHED, PULLED),
    Action.SWITCH: (CENTRE, PLUS, MINUS),
    Action.ROTARY: (LEFT, RIGHT),
}
_VALUES = {
    Kind.LAMP: (OFF, ON, FLASHING),
    Kind.SECTION: (CLEAR, OCCUPIED),
    Kind.SEAL: (INTACT, BROKEN),
    Kind.COUNTER: ("0",),
}


@dataclass(frozen=True, slots=True)
class Element:
    id: str
    kind: Kind
    legend: str = ""  # Czech, in both languages
    explanation: Text = NO_TEXT
    article: str = ""
    site: Site = Site.DESK
    colour: Colour | None = None
    action: Action | None = None
    sealed: bool = False
    counted: bool = False
    choices: tuple[str, ...] = ()  # the values of a STATE or LINK, the one at rest first
    free_text: bool = False  # a STATE or LINK whose choices cannot be listed
    flashes_per_minute: int = 60
    bulbs: int = 1  # two alternate, and are wired as ID.1 and ID.2
    role: str = ""  # the same in every station: "vnpn.throat.siren", "crossing.ready"
    part: str = ""  # the throat, place or track that it belongs to
    unit: str = ""  # filled in by the station, like `derived`
    derived: bool = False  # a field input that the station's own interlocking or trains feed
    guard: Guard | None = None
    is_in_antiphase: bool = False  # flashing, it is lit while other lamps are dark
    reassures: bool = False  # a lamp that says that all is well, or permits a movement. Every green one does
    permits_at: str = ""  # where a button may end or hold back a warning, or lift a lock or a check
    shown_by: tuple[str, ...] = ()  # it has no place of its own on the desk: these elements stand for it
    # What it can show or be set to, the value at rest first. A counter lists only its start.
    values: tuple[str, ...] = field(init=False, repr=False, compare=False)
    rest: str = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        values = _POSITIONS[self.action] if self.action else self.choices or _VALUES.get(self.kind, (OFF, ON))
        object.__setattr__(self, "values", values)
        object.__setattr__(self, "rest", values[0])
        if self.kind is Kind.LAMP and self.colour is Colour.GREEN:
            object.__setattr__(self, "reassures", True)

    def placed(self, **where: str | bool) -> "Element":
        """A copy with another `id`, `role`, `part`, `unit` or `derived`.

        A large station makes ten thousand, and `dataclasses.replace` takes several times as long.
        """
        copy = object.__new__(Element)
        for write, value in zip(_WRITERS, _read_all(self), strict=True):
            write(copy, value)
        for name, value in where.items():
            object.__setattr__(copy, name, value)
        return copy

    @property
    def is_input(self) -> bool:
        return self.kind in INPUTS

    @property
    def is_output(self) -> bool:
        return self.kind in OUTPUTS


_FIELDS = [each.name for each in fields(Element)]
_read_all, _WRITERS = attrgetter(*_FIELDS), [getattr(Element, name).__set__ for name in _FIELDS]


@dataclass(frozen=True)
class Group:
    """A unit as users meet it: the VNPN, one crossing's box, a signal."""

    id: str
    kind: str
    label: str
    restorable: bool = False
    part_labels: tuple[tuple[str, str], ...] = ()  # parts that the desk calls by another name than their id
    type_name: str = ""  # a crossing's, as railwaymen call it


class DuplicateElementError(ValueError):
    pass


class Catalogue(Mapping[str, Element]):
    def __init__(self, elements: Iterable[Element], groups: Iterable[Group] = ()) -> None:
        self.groups = {group.id: group for group in groups}
        self._elements: dict[str, Element] = {}
        for element in elements:
            if self._elements.setdefault(element.id, element) is not element:
                raise DuplicateElementError(element.id)

    def __getitem__(self, element_id: str) -> Element:
        return self._elements[element_id]

    def __contains__(self, element_id: object) -> bool:
        return element_id in self._elements

    def __iter__(self) -> Iterator[str]:
        return iter(self._elements)

    def __len__(self) -> int:
        return len(self._elements)

    def throat_label(self, throat: str) -> str:
        labels = self.groups["vnpn"].part_labels if "vnpn" in self.groups else ()
        return dict(labels).get(throat, throat)

    def of_kind(self, *kinds: Kind) -> list[Element]:
        return [element for element in self._elements.values() if element.kind in kinds]


def on_if(condition: bool, value: str = ON) -> str:
    return value if condition else OFF
