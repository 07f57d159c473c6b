"""What may happen in each pass of a line's search."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, replace
from itertools import product

from panel.verify.routes.route_pass import name_of
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.routes import Route
from state_machines.texts import NO_TEXT, Text, joined, say

# fmt: off
ABSTRACTIONS = (
    say("A line is searched in passes, with one route to it and one from it, up to two trains and one fault. "
        "Each departure route also gets a short pass. After most moves, every timer runs out."),
    say("Of the dispatchers it is assumed that neither resets a block, clears back or has it restored while "
        "a train is on the line or on its way there. Those buttons are tried then too, but the search does "
        "not go on."),
    say("The far end is a route, an exit signal and an arrival, with no station behind them. The link "
        "between two panels is not searched."),
)
# fmt: on


@dataclass(frozen=True)
class LinePass:
    line: str
    departure: Route | None
    entry: Route | None
    title: Text = NO_TEXT
    most_trains: int = 1
    is_irregular: bool = False  # trains also pass signals at danger, turn back and leave wagons
    is_followed: bool = False  # a train may follow another past a signal at danger
    is_hasty: bool = False  # buttons are also pushed while a route is being set or cancelled
    has_emergency_route: bool = False
    has_entry_buttons: bool = False  # else the entry route is set only for a train, which uses it at once
    has_clash: bool = False  # both ends may grant at once
    outlasts_resets: bool = False  # the search goes on after a reset under a route that stands
    has_bells: bool = False  # else an approach bell is muted as soon as it rings
    is_short: bool = False  # only what bears on our departure
    faults: tuple[str, ...] = ()  # they come together at any moment, and go at any
    latching: tuple[str, ...] = ()  # buttons that stay pushed


def line_passes(plan: Plan, fitted: Set[str]) -> Iterator[LinePass]:
    """`fitted` has the ids of the station's elements."""
    for line in plan.layout.workings:
        departures = [route for route in plan.routes if route.kind == "train" and route.line == line]
        plain = LinePass(line, *_main_routes(plan, line, departures))
        passes = _of_a_block(plan, plain, fitted) if plan.layout.block_of(line) else ()
        for each in passes:
            yield replace(each, title=joined([f"{line},", each.title]))
        for route in departures:
            title = say("{line}, {route} and the working", line=line, route=name_of(route))
            yield replace(plain, title=title, departure=route, is_short=True)


def _main_routes(plan: Plan, line: str, departures: list[Route]) -> tuple[Route | None, Route | None]:
    """The shortest two of one track, so that no point need move between them."""
    signal = plan.layout.entry_of(line)
    entries = [route for route in plan.routes if route.signal is signal and route.kind == "train"]

    def cost(pair: tuple[Route | None, Route | None]) -> tuple[int, bool, int, int]:
        routes = list(filter(None, pair))
        lies = {(each.point.id, each.position) for route in routes for each in route.settings}
        moving = sum(position != "plus" for _, position in lies)
        blocks = sum(route.has_block for route in routes)
        return blocks, len(lies) > len(dict(lies)), moving, sum(len(route.sections) for route in routes)

    nothing: Sequence[Route | None] = [None]
    return min(product(departures or nothing, entries or nothing), key=cost)


def _of_a_block(plan: Plan, plain: LinePass, fitted: Set[str]) -> Iterator[LinePass]:
    line = plain.line
    throat, has_reset = plan.layout.entry_of(line).beyond.section, f"{line}.block_reset" in fitted
    yield replace(plain, title=say("trains both ways, by the signals"))
    if has_reset:
        yield replace(plain, title=say("routes that outlast a reset"), most_trains=0, outlasts_resets=True)
    if f"{line}.fault.clash" in fitted:
        yield replace(plain, title=say("both ends grant at once"), has_clash=True)
    yield replace(
        plain,
        title=say("buttons while a route is being set or cancelled"),
        is_hasty=True,
        most_trains=0 if has_reset else 1,
    )
    title = say("trains that pass a signal at danger, turn back or leave wagons")
    yield replace(plain, title=title, is_irregular=True, has_entry_buttons=True)
    yield replace(
        plain, title=say("a second train that follows on an order"), most_trains=2, is_followed=True
    )
    if plain.departure and "routes.emergency" in fitted:
        yield replace(plain, title=say("an emergency departure route"), has_emergency_route=True)
    if f"{line}.mute" in fitted:
        yield replace(plain, title=joined(["Vypnutí zvonku předhlášky"]), has_bells=True)
    if f"{line}.no_departure" in fitted:
        latching = (f"{line}.no_departure", f"{line}.far.no_departure")
        yield replace(plain, title=joined(["Zákaz odjezdu"]), latching=latching)
    faults = [f"{line}.fault.{name}" for name in ("block", "consent", "clearing")]
    for fault in filter(fitted.__contains__, (*faults, f"{line}.fault", f"{throat}.fault")):
        title = say("the fault {fault}", fault=fault)
        yield replace(plain, title=title, faults=(fault,))
        if fault == f"{throat}.fault" and plain.entry:
            title = say("the fault {fault} under an entry route", fault=fault)
            yield replace(plain, title=title, departure=None, faults=(fault,), has_entry_buttons=True)
    harmless = sorted(
        name for name in fitted if name.startswith((f"{line}.fault.lamp.", f"{line}.fault.phone"))
    )
    yield replace(plain, title=say("failed bulbs and a dead telephone"), faults=tuple(harmless))
