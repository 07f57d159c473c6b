"""Where a desk's white buttons stand along its routes: the shared ends, and those that choose a variant.

Only the z1 desk has either (Z1 table 38, 8.1.4.1).
"""

from collections.abc import Iterator, Sequence

from state_machines.interlocking.layout import Layout, Signal
from state_machines.interlocking.routes import Route
from state_machines.interlocking.track import Point


class RouteButtons:
    def __init__(self, layout: Layout, ways: Sequence[Route]) -> None:
        self._layout = layout
        self.destinations = frozenset(route.destination for route in ways)
        self.starts = {
            signal.button(kind): (signal, kind)
            for signal in layout.signals.values()
            for kind in signal.route_kinds
        }
        # The signal whose shunt start is also the route's end button.
        self.sharing = {route: signal for route in ways if layout.is_z1 and (signal := self._opposite(route))}
        self.shared = {signal.button("shunt"): signal for signal in self.sharing.values()}
        self.own_ends = frozenset(route.destination for route in ways if route not in self.sharing)
        self.variants: dict[str, tuple[Point, str]] = {}  # each stands on that leg of a point
        self.on_the_way: dict[Route, frozenset[str]] = {}
        if layout.is_z1:
            self._fit_variants([route for route in ways if not route.barred_as])

    def end_of(self, route: Route) -> str:
        """The button that the dispatcher's finger finds."""
        return self.sharing[route].button("shunt") if route in self.sharing else f"{route.destination}.end"

    def presses(self, route: Route) -> list[str]:
        """Its start, any white buttons that tell it from straighter ways, and its end."""
        through: list[str] = []
        for rival, names in self.on_the_way.items():
            if rival is route:
                break
            if (rival.button, rival.destination) == (route.button, route.destination) and names.issuperset(
                through
            ):
                through.append(min(self.on_the_way[route] - names))
        return [route.button, *through, self.end_of(route)]

    def shared_with(self, destination: str) -> tuple[str, ...]:
        """The signals whose shunt starts are its end buttons."""
        return tuple(signal.id for signal in self.shared.values() if signal.before.section == destination)

    def _opposite(self, route: Route) -> Signal | None:
        """It guards the way out of the destination, where the route comes in behind its last point."""
        pointwork = self._layout.pointwork
        if any(
            each.point.section == route.destination
            and not pointwork.is_by_hand(each.point)
            and not each.point.is_derailer
            for each in route.points
        ):
            return None
        first = next((piece for piece in route.pieces if piece.section == route.destination), None)
        signal = first and self._layout.signal_after(first, -route.signal.direction)
        return signal if signal and "shunt" in signal.route_kinds else None

    def _fit_variants(self, routes: Sequence[Route]) -> None:
        """A variant that no white button tells from an earlier one gets a button of its own [ours]."""
        between: dict[tuple[str, str], list[Route]] = {}
        ends: dict[str, set[str]] = {}
        for route in routes:
            between.setdefault((route.button, route.destination), []).append(route)
            ends.setdefault(route.button, set()).update((self.end_of(route), f"{route.destination}.end"))
        passed = {route: frozenset(self._passed_by(route)) - ends[route.button] for route in routes}
        over: dict[tuple[Point, str], list[Route]] = {}
        for route in routes:
            for setting in route.points:
                over.setdefault(setting[:2], []).append(route)
        for rivals in between.values():
            for index, route in enumerate(rivals):
                for earlier in rivals[:index]:
                    if passed[route] <= passed[earlier]:
                        other = {setting[:2] for setting in earlier.points}
                        legs = [
                            setting[:2]
                            for setting in route.points
                            if setting[:2] not in other and not setting.point.is_derailer
                        ]
                        point, position = min(legs, key=lambda leg: leg[1] != leg[0].diverging)
                        name = f"{point.id}.{position}_variant"
                        self.variants[name] = point, position
                        passed.update((each, passed[each] | {name}) for each in over[point, position])
        self.on_the_way = passed

    def _passed_by(self, route: Route) -> Iterator[str]:
        direction, layout = route.signal.direction, self._layout
        ahead = (layout.signal_after(piece, direction) for piece in route.pieces[:-1])
        opposing = (layout.signal_after(piece, -direction) for piece in route.pieces)
        yield from (
            each.button("shunt") for each in (*ahead, *opposing) if each and "shunt" in each.route_kinds
        )
        yield from (f"{name}.end" for name in route.sections if name in self.own_ends)
