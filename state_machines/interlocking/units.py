"""The units of one interlocking, in the order in which they must react."""

from collections.abc import Collection, Iterator

from state_machines.block import elements as block
from state_machines.block.unit import Block
from state_machines.elements import Group
from state_machines.interlocking.approach import Approach
from state_machines.interlocking.arrival import Arrival
from state_machines.interlocking.circuit import Circuit
from state_machines.interlocking.detection import CircuitSection, CounterSection, UndetectedSection
from state_machines.interlocking.elements import fitted
from state_machines.interlocking.elimination import Elimination
from state_machines.interlocking.flank_track import FlankTrack
from state_machines.interlocking.key_lock import KeyLock
from state_machines.interlocking.layout import Layout, Signal
from state_machines.interlocking.local_box import LocalBox
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.point import PointUnit
from state_machines.interlocking.recovery import Recovery
from state_machines.interlocking.route import RouteUnit
from state_machines.interlocking.selector import Selector
from state_machines.interlocking.signal import SignalUnit
from state_machines.interlocking.strip import Strip
from state_machines.interlocking.z1_desk import CommonLamps
from state_machines.unit import Unit


def interlocking_units(plan: Plan, linked: Collection[str] = ()) -> Iterator[Unit]:
    """Sections are read before anything acts on them, and at power-up routes lock before a point can move."""
    layout = plan.layout
    yield from (_section(layout, name) for name in layout.sections)
    yield from map(Circuit, layout.options.circuit)
    # A block must see the entry signal's aspect as it was when the train came.
    yield from map(_WorkedLine, layout.workings)
    yield from (Block(each, each.line in linked) for each in map(layout.block_of, layout.workings) if each)
    yield from map(_DiamondLinks, layout.track.diamonds)
    parts = dict.fromkeys(flank for route in plan.ways for flank in route.flank_sections if flank.part)
    yield from (FlankTrack(layout, flank) for flank in parts)
    local_roads = {signal: plan.roads_in(area) for area in layout.local_areas for signal in area.signals}
    for signal in layout.signals.values():
        yield Approach(layout, signal, plan.ways, local_roads.get(signal, ()))
    yield Selector(layout, plan.ways, plan.buttons)
    yield from (RouteUnit(route, plan) for route in plan.ways)
    yield Recovery(plan)
    destinations = plan.buttons.destinations
    yield from (
        Arrival(layout, name) for name in layout.sections if name in destinations - layout.lines.keys()
    )
    yield from (LocalBox(area, plan.roads_in(area), layout.is_z1) for area in layout.local_areas)
    # Of a pair, the one with the drive reacts first.
    points = sorted(
        layout.track.points.values(), key=lambda point: layout.pointwork.leader(point) is not point
    )
    for point in points:
        yield PointUnit(
            point, layout.area_of_point.get(point.id), layout.lasting_reading(point.section), layout
        )
    yield from map(KeyLock, layout.pointwork.locks.values())
    yield from (_signal(plan, signal) for signal in layout.signals.values())
    yield from (_strip(plan, name) for name in layout.sections)
    if layout.is_z1:
        yield CommonLamps(layout)
    guarded = (*layout.signals.values(), *layout.places.values())
    yield from (Elimination(layout, signal) for signal in guarded if signal.has_detection)


class _DiamondLinks(Unit):
    """Routes hold the diamond, and one of its two tracks."""

    def __init__(self, name: str) -> None:
        self.group = Group(name, "diamond", name)
        self.elements = fitted("diamond", name, (), ("claimed", "a", "b"))


class _WorkedLine(Unit):
    """What every worked line has, with a block or without."""

    def __init__(self, name: str) -> None:
        self.group = Group(f"{name}.line", "line", name)
        self.elements = fitted("line", name, [block.PHONE_FAULT], (*block.ROUTE_LINKS, block.IN_TRANSIT))


def _section(layout: Layout, name: str) -> Unit:
    if layout.has_counter(name):
        circuit = layout.circuit_over.get(name)
        return CounterSection(name, circuit.id if circuit else None, layout.label(name))
    return (CircuitSection if layout.is_detected(name) else UndetectedSection)(name, layout.label(name))


def _signal(plan: Plan, signal: Signal) -> Unit:
    layout = plan.layout
    ends = [
        end
        for end in (layout.signals.values() if signal.tracks else ())
        if end.is_track_end and end.name in signal.tracks and end.direction == signal.direction
    ]
    return SignalUnit(signal, layout.is_z1, signal.button("shunt") in plan.buttons.shared, ends)


def _strip(plan: Plan, name: str) -> Unit:
    buttons = plan.buttons
    shared = () if name in buttons.own_ends else buttons.shared_with(name)
    return Strip(plan.layout, name, name in buttons.destinations, shared)
