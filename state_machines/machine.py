"""One running instance of a chart."""

from collections.abc import Callable, Mapping

from state_machines.chart import TIMEOUT, Chart
from state_machines.timers import Timer


class Machine:
    """Entering a state named in `durations` starts the timer, and leaving it stops it.

    When the time is up the machine fires `timeout` on itself. Timed states must not nest.
    """

    def __init__(
        self, chart: Chart, durations: Mapping[str, int], make_timer: Callable[[Callable[[], object]], Timer]
    ) -> None:
        for state in durations:
            chart.check(state)
        self.chart = chart
        self.durations = durations
        self.state = chart.initial
        self.timer = make_timer(lambda: self.fire(TIMEOUT))

    def is_in(self, state: str) -> bool:
        """A state that the chart does not declare raises."""
        return self.state in self.chart.members[state]

    def fire(self, trigger: str) -> bool:
        """Returns whether the present state took the trigger."""
        move = self.chart.move(self.state, trigger)
        if move is None:
            return False
        self.state = move.target
        if not self.durations:
            return True
        if not self.durations.keys().isdisjoint(move.exited):
            self.timer.cancel()
        for name in move.entered:
            if name in self.durations:
                self.timer.start(self.durations[name])
        return True

    def resume(self, state: str | None, elapsed: int = 0) -> None:
        """Takes up a stored state at power-up. One that the chart does not know is ignored."""
        if state and state in self.chart.lineage:
            self.start_in(state, elapsed)

    def start_in(self, state: str, elapsed: int = 0) -> None:
        """As `resume`, for a state that our own code names."""
        lineage = self.chart.lineage[state]
        self.state = state
        self.timer.cancel()
        for name in lineage:
            if name in self.durations:
                self.timer.start(max(0, self.durations[name] - elapsed))
