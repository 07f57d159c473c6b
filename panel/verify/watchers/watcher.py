"""A watcher judges a unit from outside: by its inputs, its outputs and its messages."""

from collections.abc import Hashable, Sequence

from panel.verify.watchers.invariants import Breach, Check
from state_machines.events import Event, Record
from state_machines.station import Station


class Watcher:
    """All that it remembers is in `notes` and `watchdogs`, so that the explorer can save and compare it."""

    rules: Sequence[Check] = ()

    def __init__(self, station: Station) -> None:
        self.station = station
        self.is_active = station.board.is_active
        self.notes: dict[str, Hashable] = {}
        self.watchdogs: dict[str, int] = {}  # when each is due

    def is_fitted_and_active(self, element_id: str) -> bool:
        return element_id in self.station.catalogue and self.is_active(element_id)

    def observe(self, event: Event | None, records: Sequence[Record]) -> Breach | None:
        """After an event, or after one of the unit's timers."""
        raise NotImplementedError

    def expired(self, watchdog: str) -> Breach | None:
        raise NotImplementedError

    def note(self, name: str, value: Hashable) -> None:
        """A false value is the same as none, so that equal states compare equal."""
        if value:
            self.notes[name] = value
        else:
            self.notes.pop(name, None)
