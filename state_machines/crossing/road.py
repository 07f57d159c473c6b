"""The road side: turns demand into a warning, with or without booms."""

from state_machines.crossing.charts import BOOMS, CLOSING_TIME, CYCLE
from state_machines.crossing.common_options import CommonOptions
from state_machines.timers import milliseconds
from state_machines.unit import Port


class Road:
    def __init__(self, port: Port, options: CommonOptions, booms_were_down: bool) -> None:
        self._has_barriers = options.barriers
        self.cycle = port.machine(
            CYCLE, {"demand.pre_ringing": milliseconds(options.pre_ringing)} if options.barriers else {}
        )
        self.booms = port.machine(
            BOOMS,
            {"closing.lowering": milliseconds(options.lowering), "raising": milliseconds(options.raising)},
        )
        self._closing_time = milliseconds(options.closing_time or 0)
        self.closing = port.machine(CLOSING_TIME, {"warning.too_short": self._closing_time})
        if booms_were_down and options.barriers:
            self.cycle.start_in("demand.closing")
            self.booms.start_in("closing.down")
            if self._closing_time:
                self.closing.start_in("warning.long_enough")

    @property
    def boom_position(self) -> str:
        return self.booms.state.rpartition(".")[2]

    @property
    def is_warning(self) -> bool:
        return self.cycle.is_in("demand") or not self.booms.is_in("up")

    @property
    def is_ringing(self) -> bool:
        return self.cycle.is_in("demand") and not self.booms.is_in("closing.down")

    @property
    def is_closed(self) -> bool:
        if self.closing.is_in("warning.too_short"):
            return False
        return self.booms.is_in("closing.down") if self._has_barriers else self.is_warning

    def follow(self, demand: bool) -> None:
        self.cycle.fire("demand" if demand else "release")
        self.booms.fire("lower" if self.cycle.is_in("demand.closing") else "raise")
        if self._closing_time:
            self.closing.fire("warning" if self.is_warning else "no_warning")
