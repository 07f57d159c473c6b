"""What one browser has not been told yet. It is bounded: a stalled browser costs no memory."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping

from panel.live.journal.database import Row
from panel.web import limits


class Outbox:
    """Filled and emptied on the core's thread. `wake` is called once for each filling."""

    def __init__(self, wake: Callable[[], None]) -> None:
        self._wake = wake
        self._values: dict[str, str] = {}
        self._rows: deque[Row] = deque(maxlen=limits.JOURNAL_ROWS)
        self._has_woken = False

    def put(self, values: Mapping[str, str], rows: Iterable[Row], can_wait: bool = False) -> None:
        self._values.update(values)
        self._rows.extend(rows)
        if not (self._has_woken or can_wait):
            self._has_woken = True
            self._wake()

    def take(self) -> tuple[dict[str, str], list[Row]]:
        taken = self._values, list(self._rows)
        self._values = {}
        self._rows.clear()
        self._has_woken = False
        return taken
