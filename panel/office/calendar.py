"""The date and time on the office wall, at a time of the core."""

from collections.abc import Callable
from datetime import datetime, timedelta

Calendar = Callable[[int], datetime]
# Simulated time needs some date for the books, and the same one every time.
SIMULATED_START = datetime(2026, 3, 2, 6, 0)


def simulated_calendar(now: int, start: datetime = SIMULATED_START) -> datetime:
    return start + timedelta(milliseconds=now)


def real_calendar(now: int) -> datetime:
    """This computer's, whatever the speed of the core's clock."""
    return datetime.now()
