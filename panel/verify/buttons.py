"""The scenario steps by which a dispatcher works either desk."""

from collections.abc import Iterable

from state_machines.interlocking.layout import Layout
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.routes import Route
from state_machines.interlocking.track import Point

Steps = tuple[str, ...]  # scenario lines that are played as one move

CANCEL = "tap routes.cancel"


def choosing(plan: Plan, route: Route) -> Steps:
    """The start and the end alone."""
    return f"tap {route.button}", f"tap {plan.buttons.end_of(route)}"


def setting(plan: Plan, route: Route) -> Steps:
    """A variant is picked by white buttons on the z1 desk, and by switches on the basic one."""
    start, end = choosing(plan, route)
    if route.variant == 1:
        return start, end
    if plan.layout.is_z1:
        return start, *(f"tap {name}" for name in sorted(plan.buttons.on_the_way.get(route, ()))), end
    picked = {
        name: position for point, position, _ in route.points if (name := switch_of(plan.layout, point))
    }
    return (
        *(f"turn {name} {position}" for name, position in picked.items()),
        start,
        end,
        *(f"turn {name} centre" for name in picked),
    )


def registering(plan: Plan, route: Route) -> Steps:
    """Evidence odjezdu, which counts only once the route has locked."""
    return pulling(f"{route.line}.departure") if plan.layout.needs_registering(route.line) else ()


def granting(layout: Layout, line: str, *, to_us: bool) -> Steps:
    """The other end grants the consent, whichever end has it now."""
    fitting = layout.block_of(line)
    assert fitting
    taker, giver = (line, f"{line}.far") if to_us else (f"{line}.far", line)
    if any(each.id == "consent" for each in fitting.elements):
        return *pulling(f"{taker}.consent"), f"tap {giver}.consent"
    # It takes the consent back on one type, and asks for it on the other.
    return f"tap {taker}.request", f"tap {giver}.grant"


def taking_over(lines: Iterable[str]) -> Steps:
    """Begins a scenario that works the far end, so that the simulated neighbour keeps his hands off."""
    return tuple(f"neighbour {name} manual" for name in lines)


def pulling(button: str) -> Steps:
    return f"pull {button}", f"release {button}"


def releasing(layout: Layout, sections: Iterable[str]) -> Steps:
    sealed = tuple(f"tap {name}.release" for name in dict.fromkeys(sections))
    return (*sealed, CANCEL) if sealed and layout.is_z1 else sealed


def switch_of(layout: Layout, point: Point) -> str | None:
    """A coupled pair shares one, and a hand point has none."""
    pointwork = layout.pointwork
    return None if pointwork.is_by_hand(point) else f"{pointwork.leader(point).id}.switch"


def lever_of(layout: Layout, point: Point) -> str:
    """That of a hand point, or the switch at a local box."""
    return f"{layout.pointwork.leader(point).id}.local"


def turning(switch: str) -> Steps:
    return f"turn {switch} plus", f"turn {switch} minus", f"turn {switch} centre"
