"""What stands in for an interlocking beside a crossing that is verified alone."""

from panel.verify.watchers.crossing import ROUTE_ASKS, SIGNAL_SEES_CLOSED, SIGNAL_SEES_UNSAFE
from state_machines.elements import Element, Group, Kind
from state_machines.unit import Unit


class StandIn(Unit):
    """It works the crossing's links as a route does, and gives each an element that a watcher may read."""

    group = Group("stand_in", "stand_in", "")
    elements = (
        Element(ROUTE_ASKS, Kind.INPUT),
        Element(SIGNAL_SEES_CLOSED, Kind.STATE),
        Element(SIGNAL_SEES_UNSAFE, Kind.STATE),
    )

    def __init__(self, crossing: str) -> None:
        demand, closed, unsafe = (f"{crossing}.{name}" for name in ("route_demand", "is_closed", "is_unsafe"))
        self.drives, self.watches = (demand,), (closed, unsafe)
        self._copies = {demand: ROUTE_ASKS, SIGNAL_SEES_CLOSED: closed, SIGNAL_SEES_UNSAFE: unsafe}

    def outputs(self) -> dict[str, str]:
        return {target: self.port.values[source] for target, source in self._copies.items()}
