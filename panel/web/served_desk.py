"""One desk, as all the browsers that show it share it."""

from collections import deque
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING

from hw.patterns import Patterns
from panel.live.journal.database import Row
from panel.live.journal.writer import rows_of
from panel.live.runtime import Runtime, Update
from panel.scenario.steps import StepReader
from panel.station.file import StationFile
from panel.web import limits
from panel.web.browser_input import BrowserInput
from panel.web.description import Json, describe
from panel.web.outbox import Outbox
from panel.web.refusals import Refusals, z1_selector_of
from panel.web.viewer import Viewer
from state_machines.elements import Kind

if TYPE_CHECKING:
    from state_machines.interlocking.explanation import Explainer


class ServedDesk:
    """Build it before the runtime runs, or inside a `runtime.call`: it subscribes."""

    def __init__(
        self,
        runtime: Runtime,
        station_file: StationFile,
        recent: Iterable[Row] = (),
        patterns: Patterns | None = None,
    ) -> None:
        self.runtime = runtime
        self.catalogue = runtime.station.catalogue
        self.reader = StepReader(runtime.station)
        self.browser_input = BrowserInput(runtime)
        self.station_file = station_file
        self.refusals = Refusals(self.catalogue, z1_selector_of(runtime.station))
        self.browsers = 0  # counted on the web thread
        self._patterns = patterns or Patterns()
        self._journal = deque(recent, maxlen=limits.JOURNAL_ROWS)
        self._sensors = {element.id for element in self.catalogue.of_kind(Kind.SENSOR)}
        self._outboxes: set[Outbox] = set()
        self._descriptions: dict[tuple[Viewer, str], Json] = {}
        runtime.subscribe(self._take)

    @cached_property
    def explainer(self) -> "Explainer":
        """Imported at the first question: a station with no layout starts without the interlocking."""
        from state_machines.interlocking.explanation import Explainer

        return Explainer(self.runtime.station)

    def description(self, viewer: Viewer, language: str) -> Json:
        if (viewer, language) not in self._descriptions:
            self._descriptions[viewer, language] = describe(
                self.runtime, self.station_file, self._patterns, viewer, language
            )
        return self._descriptions[viewer, language]

    def attach(self, outbox: Outbox) -> None:
        """On the core's thread, like `detach`. The outbox starts with the whole state."""
        self._outboxes.add(outbox)
        outbox.put(self.runtime.station.snapshot(), self._journal)

    def detach(self, outbox: Outbox) -> None:
        self._outboxes.discard(outbox)

    def rows_of(self, update: Update) -> list[Row]:
        return rows_of(update, self.runtime.station.name)

    def _take(self, update: Update) -> None:
        rows = self.rows_of(update)
        self._journal.extend(rows)
        self.refusals.follow(update.records)
        if self._outboxes:
            values = {row.element: row.value for row in rows if row.element in self.catalogue}
            # A passing train gives hundreds of sensor edges. They go with the next picture of it.
            can_wait = bool(rows) and not update.events and all(row.element in self._sensors for row in rows)
            for outbox in self._outboxes:
                outbox.put(values, rows, can_wait)
