"""How the model dispatcher secures a way that no train route locks, before he gives calling-on."""

from collections.abc import Iterator, Sequence

from panel.exercises import reasons
from panel.exercises.model.advice import Advice, Advices, waiting
from panel.exercises.model.diagnosis import Diagnosis
from panel.exercises.model.tracking import Tracked, Tracking
from state_machines.elements import PUSHED, RELEASED
from state_machines.interlocking.routes import Route
from state_machines.interlocking.track import Point
from state_machines.texts import say
from state_machines.timers import SECOND

_THROW = 8 * SECOND  # longer than any point takes


class Securing:
    def __init__(self, tracking: Tracking, diagnosis: Diagnosis) -> None:
        self.tracking, self.diagnosis, self.desk = tracking, diagnosis, tracking.desk
        self.geography = tracking.geography

    def prepared_route(self, train: Tracked, routes: Sequence[Route], wanted_in: str) -> Route | None:
        """On the z1 desk, the one whose way a shunt route from the train's own signal is locking."""
        tracking, signal = self.tracking, routes[0].signal
        if not (tracking.is_z1 and wanted_in and signal.id in tracking.routes) or train.is_shunting:
            return None
        if self.desk.lit_at(signal.button("shunt")) <= self.desk.lit_at(signal.button("train")):
            return None
        pieces = {way.piece for way in self.geography.beyond(signal, tracking.lie)}
        failed = self.diagnosis.failed()
        return next(
            (
                each
                for each in routes
                if pieces.issuperset(each.pieces) and failed & self.geography.equipment_of(each)
            ),
            None,
        )

    def letting_go(self) -> Advices:
        """Nouzové přestavení, once its point has arrived."""
        desk = self.desk
        for name in (each for each in desk.directory.of_kind("point") if desk.is_lit(f"{each}.emergency")):
            if desk.is_lit(f"{name}.lost") and desk.lit_for(f"{name}.emergency") < _THROW:
                yield waiting(
                    say("Hold the button until point {point} has arrived.", point=name), reasons.FORCE_POINT
                )._replace(seconds=1)
            yield desk.move(reasons.FORCE_POINT, f"{name}.emergency", RELEASED, seconds=1)

    def turning(self, route: Route) -> Advices:
        """On the z1 desk, the switches of the flank too."""
        desk, geography = self.desk, self.geography
        settings = route.settings if self.tracking.is_z1 else route.points
        needs = [
            (geography.layout.pointwork.leader(point), side)
            for point, side, _ in settings
            if geography.switch_of(point)
        ]
        for point, side in needs:
            if desk.values[f"{point.id}.switch"] != side:
                yield desk.move(reasons.CALL_ON, f"{point.id}.switch", side)
        for point, side in needs:
            is_thrown = desk.now - desk.changed_at(f"{point.id}.switch") >= _THROW
            if not (desk.is_lit(f"{point.id}.{side}") or (is_thrown and self.diagnosis.lasts(point.id))):
                yield from self._forcing(point) if is_thrown else ()
                yield waiting(say("Wait for point {point} to lie right.", point=point.id), reasons.CALL_ON)
        if desk.is_lit("routes.trailed") and any(self.diagnosis.lasts(point.id) for point, _ in needs):
            yield waiting(say("Wait until the trailed point is restored."), reasons.HOLD)
        for lock in (tie.id for tie in route.locks if desk.is_lit(f"{tie.id}.offered")):
            yield waiting(say("Wait until the key of {lock} is locked in.", lock=lock), reasons.CALL_ON)

    def locking(self, route: Route) -> Advices:
        """On the z1 desk, whatever shunt routes can lock of its way."""
        desk, tracking, geography = self.desk, self.tracking, self.geography
        for part in geography.shunt_routes_along(route.signal, route.pieces) if tracking.is_z1 else ():
            is_barred = (
                any(desk.is_lit(f"{name}.white") for name in part.sections)
                or any(map(tracking.is_red, part.must_be_clear))
                or any(desk.is_lit(f"{each.point.id}.lost") for each in part.settings)
            )
            has_tried = desk.lit_at(part.button) >= max(
                desk.changed_at(f"{route.signal.before.section}.red"), 0
            )
            if not (is_barred or has_tried):
                what = say(
                    "Set the shunt route from {signal} to {end}.",
                    signal=part.signal.name,
                    end=part.destination,
                )
                yield Advice(
                    tuple(f"tap {each}" for each in geography.plan.buttons.presses(part)),
                    what,
                    *reasons.LOCK_FIRST,
                    5,
                )

    def excluding(self, route: Route) -> Advices:
        desk = self.desk
        for place in self.places_on(route):
            button = f"vnpn.{desk.directory.throats[place]}.exclude"
            is_eliminated = self.tracking.is_z1 and self.geography.guarded[place].id in self.tracking.routes
            if not (desk.is_lit(button) or is_eliminated):
                yield desk.move(reasons.EXCLUDE, button, PUSHED)

    def places_on(self, route: Route) -> Iterator[str]:
        """The detection places at its start, and along it."""
        geography = self.geography
        passed = (tie.id for tie in route.passed_signals)
        names = dict.fromkeys((geography.place_of.get(route.signal.id, ""), *passed))
        return (name for name in names if name in geography.guarded)

    def _forcing(self, point: Point) -> Advices:
        """Only where every red section of the pair is known to have failed."""
        desk, pair = self.desk, self.geography.layout.pointwork.moving_with(point)
        red = [each.section for each in pair if self.tracking.is_red(each.section)]
        is_untried = desk.lit_at(f"{point.id}.emergency") < desk.changed_at(f"{point.id}.switch")
        if red and all(map(self.diagnosis.lasts, red)) and is_untried:
            yield desk.move(reasons.FORCE_POINT, f"{point.id}.emergency", PUSHED)
