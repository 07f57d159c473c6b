"""What one browser may ask of the server. docs/socket-protocol.md states these figures."""

import time
from collections.abc import Callable

MESSAGE_BYTES = 8192
MESSAGES_PER_SECOND = 50
MESSAGE_BURST = 200
STEPS_PER_MESSAGE = 50
TIMED_SEQUENCES = 32
BROWSERS_PER_DESK = 64
JOURNAL_ROWS = 200
BEAT_SECONDS = 1.0
SILENCE_SECONDS = 6.0


class RateLimit:
    """A token bucket."""

    def __init__(
        self,
        per_second: float = MESSAGES_PER_SECOND,
        burst: int = MESSAGE_BURST,
        monotonic: Callable[[], float] = time.monotonic,
    ) -> None:
        self._per_second = per_second
        self._burst = burst
        self._monotonic = monotonic
        self._left = float(burst)
        self._counted_at = monotonic()

    def allows(self) -> bool:
        now = self._monotonic()
        self._left = min(self._burst, self._left + (now - self._counted_at) * self._per_second)
        self._counted_at = now
        if self._left < 1:
            return False
        self._left -= 1
        return True
