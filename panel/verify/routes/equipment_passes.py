"""The passes for local boxes, locks, forbidden routes and the common buttons of the z1 desk."""

from collections.abc import Iterator, Set

from panel.verify.buttons import (
    CANCEL,
    Steps,
    lever_of,
    pulling,
    registering,
    releasing,
    setting,
    switch_of,
    turning,
)
from panel.verify.routes.route_pass import (
    RESTART,
    RoutePass,
    Stray,
    freeing,
    name_of,
    needs_of,
    point_probes,
    spoiling,
    working,
)
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.routes import FORBIDDEN, Route
from state_machines.texts import say

_CHECKING = ("push routes.check",)


def with_local_boxes(plan: Plan, route: Route, fitted: Set[str]) -> Iterator[RoutePass]:
    layout = plan.layout
    for area in layout.local_areas:
        if {*area.reach, *area.points}.isdisjoint(needs_of(route)):
            continue
        switch, offer = f"{area.id}.take_over", f"{area.id}.offer"
        near = [each.id for each in layout.options.crossing if f"{area.id}.{each.id}.close" in fitted]
        levers = dict.fromkeys(lever_of(layout, layout.track.points[name]) for name in area.points)
        probes: list[Steps] = [*point_probes(layout, (route,)), *map(turning, levers)]
        probes += (*((f"push {area.id}.{each}.close",) for each in near), *spoiling(near, fitted))
        if layout.is_z1:
            probes += (f"push {area.id}.take_back", f"pull {offer}"), (f"push {area.id}.horn",)
        yield RoutePass(
            "local box",
            say("{route} with local box {box}", route=name_of(route), box=area.id),
            (route,),
            (
                *working(plan, route),
                (f"tap {offer}",),
                pulling(offer),
                (f"set {switch} on",),
                (f"set {switch} off",),
            ),
            tuple(probes),
            (route,),
        )


def with_locks(plan: Plan, route: Route) -> Iterator[RoutePass]:
    layout = plan.layout
    for lock in layout.pointwork.locks.values():
        if {name for point in lock.points for name in (point.id, point.section)}.isdisjoint(needs_of(route)):
            continue
        key, offer = f"{lock.id}.key_out", f"{lock.id}.offer"
        levers = list(dict.fromkeys(lever_of(layout, point) for point in lock.points))
        buttons = ((f"tap {offer}",), pulling(offer), (f"set {key} on",), (f"set {key} off",), RESTART)
        yield RoutePass(
            "lock",
            say("{route} with lock {lock}", route=name_of(route), lock=lock.id),
            (route,),
            (*working(plan, route), *buttons),
            (*map(turning, levers), (f"pull {offer}",)),
            (route,),
            freeing(plan, [route]),
            by_hand=tuple(
                (f"turn {levers[-1]} {side}", f"turn {levers[-1]} centre") for side in ("plus", "minus")
            ),
        )


def with_the_z1_desk(plan: Plan, route: Route) -> RoutePass:
    layout = plan.layout
    pointwork, sealed = layout.pointwork, releasing(layout, route.sections)[:-1]
    probes: list[Steps] = [_CHECKING, ("push routes.mute_approach",)]
    probes += ((f"tap {route.button}", CANCEL), (*setting(plan, route), CANCEL))
    for point in (each.point for each in route.settings):
        probes += [] if point.is_derailer else [(f"fault {point.id}.fault.trailed",)]
    for point, position, _ in route.settings:
        if pointwork.leader(point) is point and not pointwork.is_by_hand(point):
            # Turned while its section shows red, a switch stands off centre and has moved nothing.
            fault = f"{point.section}.fault"
            turned = (f"fault {fault}", f"turn {point.id}.switch {position}", f"repair {fault}")
            probes += [(*turned, *setting(plan, route))] if layout.has_counter(point.section) else []
    return RoutePass(
        "z1",
        say("{route}: the common buttons of the desk", route=name_of(route)),
        (route,),
        (*working(plan, route), sealed, RESTART),
        tuple(probes),
        (route,),
        freeing(plan, [route]),
        ((CANCEL,),),
    )


def of_pairs_and_derailers(plan: Plan) -> Iterator[RoutePass]:
    layout = plan.layout
    for point in layout.track.points.values():
        pair, switch = layout.pointwork.moving_with(point), switch_of(layout, point)
        if switch and pair[0] is point and (pair[1:] or point.is_derailer):
            title = say("point {name}: a vehicle in its section or its partner's", name=point.id)
            strays = tuple(Stray(each.toe, None) for each in pair)
            faults = ((f"fault {each.id}.fault",) for each in pair)
            yield RoutePass("pair", title, (), (), (turning(switch), *faults), (), strays=strays)


def of_z1_points(plan: Plan) -> Iterator[RoutePass]:
    layout = plan.layout
    for point in layout.track.points.values() if layout.is_z1 else ():
        pair = layout.pointwork.moving_with(point)
        if pair[0] is not point or layout.pointwork.is_by_hand(point):
            continue
        buttons: list[Steps] = [(f"turn {point.id}.switch {side}",) for side in ("plus", "minus", "centre")]
        buttons += ((f"{verb} {point.id}.emergency",) for verb in ("push", "release"))
        buttons += ((f"{verb} {pair[-1].section}.fault",) for verb in ("fault", "repair"))
        probes: list[Steps] = [_CHECKING, *((f"fault {each.id}.fault", *_CHECKING) for each in pair)]
        for fault in (f"{each.id}.fault.trailed" for each in pair if not each.is_derailer):
            probes.append((f"fault {fault}", "push routes.mute_trailed", f"repair {fault}", *RESTART))
        title = say("point {name}: its lamps, the emergency throw and Rozřez", name=point.id)
        yield RoutePass("point", title, (), (*buttons, RESTART), (*probes, ("push routes.mute_trailed",)), ())


def of_forbidden_routes(plan: Plan) -> Iterator[RoutePass]:
    for route in (each for each in plan.barred if each.barred_as == FORBIDDEN):
        buttons = tuple(filter(None, (setting(plan, route), registering(plan, route), pulling(route.button))))
        title = say("{route}, which is forbidden", route=name_of(route))
        yield RoutePass("forbidden", title, (), buttons, (), (), forbidden=(route,))
