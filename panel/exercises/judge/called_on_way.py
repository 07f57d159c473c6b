"""The way that calling-on lets a train onto, and what is wrong with its points."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from panel.exercises.judge.truth import Truth
from state_machines.elements import PLUS

if TYPE_CHECKING:
    from state_machines.interlocking.layout import Signal
    from state_machines.interlocking.track import Point, Way

_Need = tuple["Point", str]


@dataclass
class CalledOnWay:
    """Each question gives the point or route at fault."""

    truth: Truth
    signal: "Signal"
    ways: "list[Way]"

    def loose_point(self) -> str | None:
        return next((point.id for point, side in self._path() if not self._is_held(point, side)), None)

    def trailed_point(self) -> str | None:
        scene = self.truth.scene
        is_trailed = scene.world.is_fitted_and_active("routes.trailed")
        failed = (point for point, _ in self._path() if is_trailed and scene.is_active(f"{point.id}.lost"))
        run_through = {each.place for each in scene.world.outcomes if each.kind == "run_through"}
        return next(
            (
                each.id
                for each in failed
                if each.id in run_through or scene.world.is_fitted_and_active(f"{each.id}.fault.trailed")
            ),
            None,
        )

    def loose_flank_point(self) -> str | None:
        return next((point.id for point, side in self._flank() if not self._is_held(point, side)), None)

    def unturned_switch(self) -> str | None:
        scene = self.truth.scene
        for point, side in (*self._path(), *self._flank()) if scene.geography.layout.is_z1 else ():
            if (switch := scene.geography.switch_of(point)) and scene.values[switch] != side:
                return point.id
        return None

    def unset_shunt_route(self) -> str | None:
        scene, geography = self.truth.scene, self.truth.scene.geography
        pieces = {way.piece for way in self.ways}
        for route in geography.shunt_routes_along(self.signal, pieces) if geography.layout.is_z1 else ():
            obstacles = (
                *(f"{name}.claimed" for name in route.sections),
                *(f"{name}.reading" for name in route.must_be_clear),
                *(f"{each.point.id}.lost" for each in route.settings),
            )
            lies_right = all(scene.lie(point) == side for point, side, _ in route.settings)
            if lies_right and not any(map(scene.is_active, obstacles)):
                return route.name
        return None

    def _path(self) -> Iterator[_Need]:
        return ((way.point, way.position) for way in self.ways if way.point)

    def _flank(self) -> Iterator[_Need]:
        """Those of the train route that runs this way. One that cannot be moved is not asked for."""
        scene, geography = self.truth.scene, self.truth.scene.geography
        for route in (
            geography.routes_along(self.signal, self.ways, "train") if geography.layout.is_z1 else ()
        ):
            for point, side, _ in route.flank_points:
                pair = scene.geography.layout.pointwork.moving_with(point)
                is_stuck = any(
                    scene.is_active(f"{each.section}.reading") or scene.is_active(f"{each.id}.failed")
                    for each in pair
                )
                if scene.lie(point) == side or not is_stuck or not scene.geography.switch_of(point):
                    yield point, side

    def _is_held(self, point: "Point", side: str) -> bool:
        scene = self.truth.scene
        if scene.lie(point) != side:
            return False
        if lock := scene.geography.layout.pointwork.lock_of.get(point):
            return side == PLUS and not scene.is_active(f"{lock.id}.offered")
        if scene.values[scene.geography.switch_of(point)] == side:
            return True
        routes = (
            each
            for each in scene.geography.plan.routes
            if scene.values[each.id] not in ("idle", "cancelling")
        )
        is_wanted = any(setting[:2] == (point, side) for route in routes for setting in route.settings)
        return is_wanted and scene.is_active(f"{point.id}.want_{side}")
