"""The units of one interlocking, in the order in which they must react."""

from collections.abc import Iterator

from state_machines.interlocking.approach import Approach
from state_machines.interlocking.arrival import Arrival
from state_machines.interlocking.circuit import Circuit
from state_machines.interlocking.detection import CircuitSection, CounterSection
from state_machines.interlocking.elimination import Elimination
from state_machines.interlocking.flank_track import FlankTrack
from state_machines.interlocking.local_box import LocalBox
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.point import PointUnit
from state_machines.interlocking.recovery import Recovery
from state_machines.interlocking.route import RouteUnit
from state_machines.interlocking.selector import Selector
from state_machines.interlocking.signal import SignalUnit
from state_machines.interlocking.strip import Strip
from state_machines.unit import Unit


def interlocking_units(plan: Plan) -> Iterator[Unit]:
    """Sections are read before anything acts on them, and at power-up routes lock before a point can move."""
    layout = plan.layout
    for name in layout.sections:
        circuit = layout.circuit_over.get(name)
        yield (
            CounterSection(name, circuit.id if circuit else None)
            if layout.has_counter(name)
            else CircuitSection(name)
        )
    yield from map(Circuit, layout.options.circuit)
    parts = dict.fromkeys(flank for route in plan.ways for flank in route.flank_sections if flank.part)
    yield from (FlankTrack(layout, flank) for flank in parts)
    local_roads = {signal: plan.roads_in(area) for area in layout.local_areas for signal in area.signals}
    for signal in layout.signals.values():
        yield Approach(layout, signal, plan.ways, local_roads.get(signal, ()))
    yield Selector(layout, plan.ways)
    yield from (RouteUnit(route, plan) for route in plan.ways)
    yield Recovery(plan)
    destinations = {route.destination for route in plan.ways}
    yield from (
        Arrival(layout, name) for name in layout.sections if name in destinations - layout.lines.keys()
    )
    yield from (LocalBox(area, plan.roads_in(area)) for area in layout.local_areas)
    yield from (
        PointUnit(point, layout.area_of_point.get(name), layout.lasting_reading(point.section))
        for name, point in layout.track.points.items()
    )
    yield from map(SignalUnit, layout.signals.values())
    yield from (Strip(layout, name, name in destinations) for name in layout.sections)
    yield from (Elimination(layout, signal) for signal in layout.signals.values() if signal.has_detection)
