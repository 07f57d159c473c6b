"""How the model dispatcher runs the trains of the list."""

from collections.abc import Mapping
from math import inf

from panel.exercises import line_reasons, reasons
from panel.exercises.model.advice import Advice, Advices, waiting
from panel.exercises.model.box import Box
from panel.exercises.model.calling_on import CallingOn
from panel.exercises.model.diagnosis import FAILURE, Diagnosis
from panel.exercises.model.lines import Lines
from panel.exercises.model.reach import is_free_to_reach
from panel.exercises.model.tracking import Tracked, Tracking
from panel.office.message import minutes_between
from panel.office.train_list import UNREADY
from state_machines.elements import FLASHING, PULLED, PUSHED
from state_machines.interlocking.layout import Signal
from state_machines.interlocking.routes import Route
from state_machines.interlocking.track import Piece
from state_machines.texts import say
from state_machines.timers import SECOND

_TRY_AGAIN = 25 * SECOND  # after the interlocking has refused a route
_STALE, _OVERDUE = 15 * SECOND, 100 * SECOND
_SECONDS_FOR_A_ROUTE = 5


class Traffic:
    def __init__(self, tracking: Tracking, diagnosis: Diagnosis, lines: Lines) -> None:
        self.tracking, self.diagnosis, self._lines = tracking, diagnosis, lines
        self.desk, self.geography = tracking.desk, tracking.geography
        self.calling_on = CallingOn(tracking, diagnosis)

    def running(self, wanted_in: Mapping[str, str]) -> Advices:
        """`wanted_in` has the section that the exercise itself wants a train in, whatever has failed."""
        desk, tracking = self.desk, self.tracking
        for train in sorted(tracking.here, key=lambda each: each.appeared_at):
            signal = tracking.next_signal(train)
            if train.is_in_the_yard:
                if train.is_stopped and desk.did("radio_stop", party=train.name) > -inf:
                    yield desk.speak(reasons.RUN, "radio_proceed", party=train.name)
                continue
            yield from self._ordering_to_shunt(train, signal)
            stop = signal.before.section if signal else tracking.pieces_ahead(train)[-1].section
            is_between_signals = stop != train.piece.section
            is_overdue = is_between_signals and desk.now - train.moved_at > _OVERDUE
            if is_overdue and desk.did("radio_report", party=train.name) < train.moved_at:
                yield desk.speak(reasons.FIND, "radio_report", party=train.name)
            if unwarned := list(self._warning_first(train, signal)):
                yield from unwarned
                continue
            if train.is_stopped and self._may_go_on(train, signal):
                yield desk.speak(reasons.RUN, "radio_proceed", party=train.name)
            if signal and train.listed.state != UNREADY and not tracking.lets_go(signal, train):
                yield from self._past(train, signal, wanted_in.get(train.name, ""))

    def releasing(self) -> Advices:
        """A route cannot free itself over a section that failed under its train."""
        desk, tracking = self.desk, self.tracking
        if not (self.diagnosis.seen or tracking.is_z1):
            return
        used = {piece.section for train in tracking.here for piece in self._pieces_to_signal(train)}
        used |= tracking.sections_of_routes()
        for name, left in tracking.left_at.items():
            is_stale = (
                desk.values.get(f"{name}.white") == "on"
                and desk.changed_at(f"{name}.white") < desk.now - _STALE
            )
            if is_stale and name not in used and desk.lit_at(f"{name}.release") < left:
                yield desk.tap(reasons.RELEASE, f"{name}.release", PUSHED)

    def _ordering_to_shunt(self, train: Tracked, signal: Signal | None) -> Advices:
        needs_order = self.tracking.is_z1 and train.is_shunting and not train.listed.is_shunter
        is_due = needs_order and signal and self.tracking.is_clear(signal)
        if is_due and self.desk.did("radio_shunt", party=train.name) < train.appeared_at:
            yield self.desk.speak(reasons.TELL_TO_SHUNT, "radio_shunt", party=train.name)

    def _may_go_on(self, train: Tracked, signal: Signal | None) -> bool:
        blocked = filter(self.diagnosis.is_blocked, self.diagnosis.boxes)
        if any(is_free_to_reach(self.tracking, train, name) for name in blocked):
            return False
        return not self._unprotected(train, self._crossings_to(train, signal))

    def _warning_first(self, train: Tracked, signal: Signal | None) -> Advices:
        """For a train that stands in a section which asks for no warning, and is to go over the road."""
        desk, listed = self.desk, train.listed
        if listed.state == UNREADY or not (signal and listed.to):
            return
        for road in self.tracking.roads_before_signal(train):
            box = self.diagnosis.boxes[road.crossing]
            is_ignored = box.has_exclusion and not box.is_annulled
            is_before_it = road.piece.section == train.piece.section and road.platform == -train.direction
            if not (is_before_it and listed.line) or box.is_dark or self.diagnosis.lasts(box.name):
                continue
            button = f"{road.number}.departure_warning"
            button = button if box.has(button) else "close"
            if is_ignored and not box.is_warning and box.has(button):
                yield desk.work(reasons.WARN_FIRST, f"{box.name}.{button}", PUSHED)
            elif box.is_closed_by_command and not box.is_closed and not self.tracking.is_clear(signal):
                yield waiting(say("Wait until {crossing} is closed.", crossing=box.name), reasons.WARN_FIRST)

    def _past(self, train: Tracked, signal: Signal, wanted_in: str) -> Advices:
        routes = self._routes_for(train, signal, wanted_in)
        if not routes:
            return
        line = routes[0].line
        if why := self._lines.holding(train, line) or self._early(train, signal):
            yield why
        elif line in self.diagnosis.lines_off_the_block:
            yield from self._without_the_block(train, signal, routes)
        else:
            yield from self._by_route(train, signal, routes, wanted_in)

    def _early(self, train: Tracked, signal: Signal) -> Advice | None:
        departs = train.listed.departs
        if signal.type == "exit" and departs is not None and minutes_between(self.desk.minute, departs) > 0:
            return waiting(say("Train {train} waits for its time.", train=train.name), line_reasons.ON_TIME)
        return None

    def _without_the_block(self, train: Tracked, signal: Signal, routes: list[Route]) -> Advices:
        desk, route = self.desk, routes[0]
        switches = (self.geography.switch_of(each.point) for each in route.settings)
        has_begun = any(map(desk.is_lit, switches)) or signal.id in self.tracking.routes
        is_free = has_begun or self._is_free(route, but=route.destination)
        if is_free and not self._unprotected(train, self._crossings_of(route)):
            yield from self.calling_on.with_no_route(train, route)
        else:
            yield waiting(say("Train {train} waits until its way is free.", train=train.name), reasons.WAIT)

    def _by_route(self, train: Tracked, signal: Signal, routes: list[Route], wanted_in: str) -> Advices:
        desk = self.desk
        equipment = self.geography.equipment_of(routes[0])
        safe = [route for route in routes if not self._unprotected(train, self._crossings_of(route))]
        if not safe:
            yield waiting(
                say("Hold train {train}: a crossing on its way may not warn.", train=train.name),
                reasons.MEASURES,
            )
        elif prepared := self.calling_on.securing.prepared_route(train, safe, wanted_in):
            yield from self.calling_on.with_no_route(train, prepared)
        elif signal.id in self.tracking.routes:
            yield from self._with_route_locked(train, signal, safe)
        elif desk.is_lit(f"{signal.button(train.kind)}_lamp") and desk.is_lit(
            self.tracking.first_strip(signal)
        ):
            yield waiting(say("Wait for signal {signal} to clear.", signal=signal.id), reasons.WAIT)
        elif free := [route for route in safe if self._is_free(route)]:
            if any(
                desk.changed_at(each) < desk.now - _TRY_AGAIN
                for each in self.geography.plan.buttons.presses(free[0])
            ):
                yield self._setting(train, free[0])
        elif not (failed := (self.diagnosis.failed() - desk.directory.crossings.keys()) & equipment):
            yield from self._cancelling_in_the_way(safe[0])
            yield waiting(say("Train {train} waits until its way is free.", train=train.name), reasons.WAIT)
        elif wanted_in and signal.is_main:
            self._lines.wanted_without_route.add(train.name)
            if self._lines.is_offered(train, safe[0].line):
                yield from self.calling_on.with_no_route(train, safe[0])
        else:
            name = desk.directory.name_of(min(failed))
            yield waiting(
                say("Hold train {train} until {subject} is repaired.", train=train.name, subject=name),
                reasons.HOLD,
            )

    def _cancelling_in_the_way(self, wanted: Route) -> Advices:
        """One that a student has set for no train. The last shift's may be for a train not yet listed."""
        desk, tracking, geography = self.desk, self.tracking, self.geography
        for name, since in tracking.routes.items():
            signal = geography.layout.signals[name]
            is_awaited = any(
                train.direction == signal.direction and signal.before in tracking.pieces_ahead(train)
                for train in tracking.trains.values()
            )
            sections = {way.piece.section for way in geography.beyond(signal, tracking.lie)}
            button = max(geography.buttons_of(signal), key=desk.changed_at)
            is_the_students = 0 <= desk.lit_at(button) <= since
            if is_the_students and not is_awaited and not sections.isdisjoint(wanted.must_be_clear):
                yield desk.tap(reasons.CANCEL, button, PULLED)

    def _with_route_locked(self, train: Tracked, signal: Signal, routes: list[Route]) -> Advices:
        desk, tracking, button = self.desk, self.tracking, signal.button(train.kind)
        pieces = {way.piece for way in self.geography.beyond(signal, tracking.lie, train.is_shunting)}
        route = next((each for each in routes if pieces.issuperset(each.pieces)), None)
        if route is None:
            if desk.changed_at(button) < desk.now - _TRY_AGAIN:
                yield desk.tap(reasons.RUN, button, PULLED)
            return
        worked = {tie.id for tie in route.crossings}
        is_red = any(self.diagnosis.holds_its_signals(name) for name in worked)
        others = (
            self.diagnosis.failed() & self.geography.equipment_of(route)
        ) - desk.directory.crossings.keys()
        is_free = not any(map(tracking.is_red, route.must_be_clear))
        if registering := tracking.awaits_registering(signal):
            yield desk.tap(reasons.REGISTER, registering, PULLED)
        elif signal.is_main and is_free and others <= {route.shown_by.id} and (is_red or others):
            yield from self.calling_on.with_route(train, route)
        elif others or desk.is_lit(f"{button}_lamp") or not is_free:
            yield waiting(say("Wait for signal {signal} to clear.", signal=signal.id), reasons.WAIT)
        elif desk.changed_at(button) < desk.now - _TRY_AGAIN:
            yield desk.tap(reasons.RUN, button, PUSHED)

    def _routes_for(self, train: Tracked, signal: Signal, wanted_in: str) -> list[Route]:
        """The best first; none for a train that has run."""
        listed, geography = train.listed, self.geography
        goals = [each for each in (listed.track, wanted_in) if each and each not in train.trail]
        track, line = next((each for each in goals if each not in self.desk.directory.lines), ""), listed.to
        line = line or (wanted_in if wanted_in in self.desk.directory.lines else "")
        is_arriving = signal.type == "entry" and bool(listed.line)
        is_at_its_track = not track or any(piece.section == track for piece in self._pieces_to_signal(train))
        if listed.shunts and not train.has_shunted and is_at_its_track and not is_arriving:
            return []
        if not (track or line or is_arriving):
            return []
        if any(piece.section == track for piece in self._pieces_to_signal(train)):
            track = ""
            if not line:
                return []
        routes = geography.routes_towards(signal, train.kind, track, line)
        if track and (not routes or self._is_taken_for_good(track, train)):
            routes = geography.routes_towards(signal, train.kind, "", line) if line or is_arriving else []
        booked = {each.listed.track for each in self.tracking.trains.values() if each is not train}
        is_for_the_yard = bool(listed.shunts) and not train.has_shunted
        return sorted(
            routes,
            key=lambda route: (
                is_for_the_yard and not route.locks,
                route.destination in booked,
                -route.speed(1000),
            ),
        )

    def _pieces_to_signal(self, train: Tracked) -> list[Piece]:
        ways = self.geography.to_next_signal(
            train.piece, train.direction, self.tracking.lie, train.is_shunting
        )[0]
        return [way.piece for way in ways]

    def _is_taken_for_good(self, track: str, train: Tracked) -> bool:
        """By a train that ends there, or that waits for the very line on which this one stands."""
        on_it = (each for each in self.tracking.here if each.piece.section == track)
        return any(
            each.listed.to == train.piece.section or (not each.listed.to and each.listed.track in ("", track))
            for each in on_it
        )

    def _is_free(self, route: Route, but: str = "") -> bool:
        desk, tracking = self.desk, self.tracking
        if any(desk.is_lit(f"{name}.white") for name in route.sections) or any(
            tracking.is_red(name) for name in route.must_be_clear if name != but
        ):
            return False
        has_key_out = any(desk.is_lit(f"{tie.id}.offered") for tie in route.locks)
        is_kept = any(each.is_in_the_yard and each.piece.section in route.sections for each in tracking.here)
        if has_key_out or is_kept or not tracking.given_away().isdisjoint(route.sections):
            return False
        for point, position, _ in route.settings:
            # On the z1 desk, he may not know how a derailer lies, and just tries.
            is_known = not (tracking.is_z1 and point.is_derailer)
            is_fixed = is_known and (desk.is_lit(f"{point.section}.white") or tracking.is_red(point.section))
            if desk.is_lit(f"{point.id}.lost") or (is_fixed and tracking.lie(point) != position):
                return False
        return True

    def _crossings_of(self, route: Route) -> set[str]:
        return self.geography.equipment_of(route) & self.desk.directory.crossings.keys()

    def _crossings_to(self, train: Tracked, signal: Signal | None) -> set[str]:
        pieces = self._pieces_to_signal(train)
        if signal and self.tracking.is_clear(signal):
            pieces += [way.piece for way in self.geography.beyond(signal, self.tracking.lie)]
        return set(self.geography.crossings_on(pieces))

    def _unprotected(self, train: Tracked, crossings: set[str]) -> bool:
        desk, diagnosis = self.desk, self.diagnosis
        for name in crossings:
            box = diagnosis.boxes[name]
            is_in_doubt = name in diagnosis.doubts and desk.heard("taken", name) < _warning_began(box)
            is_suspended = (
                box.is_held_open or box.is_quiet or (box.has_exclusion and not box.is_closed_by_hand)
            )
            if (
                is_in_doubt
                or diagnosis.is_blocked(name)
                or (is_suspended and not _is_ordered_past(train, box))
            ):
                return True
            if diagnosis.lasts(name) and not (
                name in train.orders or diagnosis.is_left_to_the_drivers_signal(name)
            ):
                is_excused = (
                    box.options.kind.closing_excuses_annulation and diagnosis.seen[FAILURE, name].sign == "d"
                )
                if not (is_excused and box.is_closed_by_hand and box.is_closed):
                    return True
        return False

    def _setting(self, train: Tracked, route: Route) -> Advice:
        steps = tuple(f"tap {button}" for button in self.geography.plan.buttons.presses(route))
        what = say(
            "Set the route from {signal} to {end} for train {train}.",
            signal=route.signal.name,
            end=route.destination,
            train=train.name,
        )
        has_order = any(self.diagnosis.lasts(name) for name in self._crossings_of(route))
        if has_order:
            why = say("Its way is free, and it is protected at the failed crossing.")
        else:
            why = say("Its way is free, and no crossing on it shows a failure.")
        return Advice(steps, what, why, "Z1 8, D2 art. 866", _SECONDS_FOR_A_ROUTE)


def _warning_began(box: Box) -> float:
    return max(box.desk.lit_at(f"{box.name}.closed"), box.desk.moved_at(f"{box.name}.neon", FLASHING))


def _is_ordered_past(train: Tracked, box: Box) -> bool:
    """An exclusion that cannot be ended is a failure like any other."""
    return box.keeps_an_exclusion and box.name in train.orders
