"""The present value of every element, and who holds each input."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set

from state_machines.buttons import evidence_elements
from state_machines.elements import Catalogue, Element, Kind
from state_machines.events import Record, Resource
from state_machines.names import Named, UnknownNameError
from state_machines.unit import Unit

_NO_ELEMENT = "The station has no element"
_LINK = Kind.LINK  # looking a member up costs more than the rest of a write


class Board:
    def __init__(self, units: Sequence[Unit]) -> None:
        everything = list(_declared(units))
        self._elements = dict(Catalogue(everything))  # a plain dictionary is read faster
        self.elements = Named(_NO_ELEMENT, self._elements)
        self.catalogue = Catalogue(
            (element for element in everything if element.kind is not Kind.LINK),
            (unit.group for unit in units),
        )
        self.values = {element.id: element.rest for element in everything}
        self.active: set[str] = set()
        self._is_active = Named(_NO_ELEMENT, dict.fromkeys(self.values, False))
        # Whether an element is away from rest: on, lit, occupied, pushed. An unknown id raises.
        self.is_active: Callable[[str], bool] = self._is_active.__getitem__
        self.holders: dict[str, set[int]] = {}
        self._before: dict[str, str] = {}

    def write(self, element_id: str, value: str) -> bool:
        """Returns whether that was a change."""
        old = self.values[element_id]
        if value == old:
            return False
        element = self._elements[element_id]
        if value not in element.values and not (element.free_text or element.kind is Kind.COUNTER):
            raise UnknownNameError(f"{element_id} cannot be {value!r}.")
        if element.kind is not _LINK and element_id not in self._before:
            self._before[element_id] = old
        self.values[element_id] = value
        is_active = self._is_active[element_id] = value != element.rest
        if is_active:
            self.active.add(element_id)
        else:
            self.active.discard(element_id)
        return True

    def go_back_to(self, values: Mapping[str, str], active: Set[str]) -> None:
        """For a search that returns to an earlier moment. Nobody holds any input afterwards."""
        self.values.update(values)
        moved = self.active ^ active
        for element_id in moved:
            self._is_active[element_id] = element_id in active
        self.active ^= moved
        self.holders.clear()

    def hold(self, element_id: str, value: str, source: int) -> bool:
        """Contacts in parallel: a two-valued element is active while any source holds it so."""
        rest, active = self._elements[element_id].values
        holders = self.holders.get(element_id)
        if holders is None:
            holders = self.holders[element_id] = set()
        if value == rest:
            holders.discard(source)
        elif value == active:
            holders.add(source)
        else:
            raise UnknownNameError(f"{element_id} cannot be {value!r}.")
        return self.write(element_id, active if holders else rest)

    def take_changes(self, now: int) -> list[Record]:
        """The values that differ from those at the last call, in the order they first moved. No links."""
        records = []
        for element_id, old in self._before.items():
            if (value := self.values[element_id]) != old:
                records.append(Record(now, element_id, value))
        self._before.clear()
        return records


def _declared(units: Sequence[Unit]) -> Iterator[Element]:
    driven = {element_id for unit in units for element_id in unit.drives}
    yield from (Element(resource.link, Kind.LINK) for resource in Resource)
    for unit in units:
        for element in _with_evidence(unit.elements):
            # Nobody asks whose a link is, and a large station has thousands.
            is_link = element.kind is _LINK
            yield element if is_link else element.placed(unit=unit.group.id, derived=element.id in driven)


def _with_evidence(elements: Iterable[Element]) -> Iterator[Element]:
    for element in elements:
        yield element
        yield from evidence_elements(element)
