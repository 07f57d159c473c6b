"""Legends repeat. A name tells one element from all others, for the journal and for screen readers."""

from collections import Counter

from state_machines.elements import Catalogue, Element, Kind
from wiring.desk.box import part_label

_OWNERS = {"point": "výhybka {}", "signal": "návěstidlo {}"}
_OF_A_PAIR = ("point.switch", "point.emergency", "point.local")
# By how the element's role ends.
_DISTINCTIONS = {
    "warning_lamp": "indikace",
    "exclusion_lamp": "indikace",
    ".a_lamp": "",
    ".b_lamp": "",
    ".c_lamp": "",
    ".site.close": "místní obsluha",
    ".site.open": "místní obsluha",
    ".site.warning": "místní obsluha",
    "_lamp": "prosvětlení",
    ".offered": "indikace",
    "line.given": "indikace",
    "line.far.given": "indikace",
    ".strobe": "světelná",
    ".sounder": "zvuková",
    ".toe_white": "před hroty",
    ".plus_white": "+",
    ".plus_red": "+",
    ".minus_white": "−",
    ".minus_red": "−",
    "diamond.a_white": "a",
    "diamond.a_red": "a",
    "diamond.b_white": "b",
    "diamond.b_red": "b",
}


class Names:
    """They are Czech in both languages, like the legends."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._roles = Counter((element.unit, element.role) for element in catalogue.values())
        self._names = Counter(map(self._plain, catalogue.values()))

    def full(self, element: Element) -> str:
        name = self._plain(element)
        return name if self._names[name] == 1 else f"{name} [{element.id}]"

    def detail(self, element: Element) -> str:
        """Which throat, signal or track of a VNPN or a crossing."""
        if element.role.startswith("crossing.track."):
            return f"{element.part}. kolej" if self._roles[element.unit, element.role] > 1 else ""
        return part_label(element, self._catalogue) if element.role.startswith("vnpn.") else ""

    def _plain(self, element: Element) -> str:
        if element.kind in (Kind.COUNTER, Kind.SEAL):
            return f"{self._plain(self._catalogue[element.id.rpartition('.')[0]])}, {element.legend}"
        endings = (word for ending, word in _DISTINCTIONS.items() if element.role.endswith(ending))
        detail, distinction = self.detail(element), next(endings, "")
        if element.role.startswith("crossing."):
            detail = ", ".join(filter(None, (detail, distinction)))
        detail = detail or distinction
        return " ".join(
            filter(None, (_owner(element, self._catalogue), element.legend, detail and f"({detail})"))
        )


def _owner(element: Element, catalogue: Catalogue) -> str:
    family = element.role.partition(".")[0]
    if family in ("vnpn", "routes"):
        return ""
    if element.role.startswith("line.far."):
        return f"soused na trati {element.part}:"
    if family == "crossing":
        return element.unit
    if element.role.startswith("diamond."):
        return f"křižovatka {element.part}"
    group, label = catalogue.groups.get(element.part), part_label(element, catalogue)
    if group and group.kind == "track_end":
        return f"kolej {group.label} {'vpravo' if element.part.endswith('right') else 'vlevo'}"
    if family == "section" and label != element.part:
        return f"úsek {label}"  # a bare label, such as 1, may be a point's too
    if element.role in _OF_A_PAIR:
        label = "/".join([label, *_partners(element.part, catalogue)])
    if family == "point" and _is_derailer(element.part, catalogue):
        return f"výkolejka {label}"
    return _OWNERS.get(family, "{}").format(label)


def _partners(point: str, catalogue: Catalogue) -> list[str]:
    """The label of the point whose lamps this one's stand for, if it has the switch of a pair."""
    others = (group for group in catalogue.groups.values() if group.kind == "point")
    return [each.label for each in others if catalogue[f"{each.id}.plus"].shown_by == (f"{point}.plus",)]


def _is_derailer(point: str, catalogue: Catalogue) -> bool:
    return catalogue[f"{point}.position"].legend.endswith("výkolejky")
