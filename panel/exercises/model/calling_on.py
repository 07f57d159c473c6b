"""How the model dispatcher gets a train past a signal that a failure holds at danger."""

from collections.abc import Iterator
from itertools import chain

from panel.exercises import reasons
from panel.exercises.model.advice import Advice, Advices, waiting
from panel.exercises.model.diagnosis import Diagnosis
from panel.exercises.model.securing import Securing
from panel.exercises.model.tracking import Tracked, Tracking
from state_machines.elements import PUSHED
from state_machines.interlocking.layout import Signal
from state_machines.interlocking.routes import Route
from state_machines.interlocking.track import Way
from state_machines.texts import say
from state_machines.timers import MINUTE

_SURELY_THERE = 2 * MINUTE  # a train that does not answer, from when it entered the section


class CallingOn:
    def __init__(self, tracking: Tracking, diagnosis: Diagnosis) -> None:
        self.tracking, self.diagnosis, self.desk = tracking, diagnosis, tracking.desk
        self.securing = Securing(tracking, diagnosis)

    def with_route(self, train: Tracked, route: Route) -> Advices:
        turning = self.securing.turning(route) if self.tracking.is_z1 else iter(())
        yield next(chain(self._until_it_stands(train, route), turning, self._calling(train, route)))

    def with_no_route(self, train: Tracked, route: Route) -> Advices:
        securing = self.securing
        preparing = chain(securing.turning(route), securing.locking(route), securing.excluding(route))
        yield next(chain(self._until_it_stands(train, route), preparing, self._calling(train, route)))

    def ending(self) -> Advices:
        """Once the train's head is past."""
        desk, tracking = self.desk, self.tracking
        for signal in tracking.geography.layout.signals.values():
            is_shown = desk.values.get(f"{signal.id}.white") == "flashing"
            if is_shown and not any(self._is_before(train, signal) for train in tracking.here):
                what = say("The train is past signal {signal}: let go of calling-on.", signal=signal.id)
                held = _buttons(signal)
                if signal.tracks:
                    held = [held[0], *filter(desk.is_lit, tracking.geography.buttons_of(signal))]
                yield Advice(tuple(f"release {name}" for name in held), what, *reasons.CALL_ON, 2)

    def _is_before(self, train: Tracked, signal: Signal) -> bool:
        """Or at the end of the track that this group signal shows for."""
        ahead = self.tracking.next_signal(train)
        return ahead is signal or bool(
            ahead and ahead.is_track_end and ahead.name in signal.tracks and self.tracking.is_clear(ahead)
        )

    def is_using(self, names: set[str]) -> bool:
        """Whether a train has yet to clear any of these signals or points, on a way that a failure bars."""
        tracking, geography, failed = self.tracking, self.tracking.geography, self.diagnosis.failed()
        for train in tracking.here:
            under = tracking.sections_under(train)
            if train.called_on_at:
                signal = geography.layout.signals[train.called_on_at]
                ways = geography.beyond(signal, tracking.lie)
                sections = [signal.before.section, *(way.piece.section for way in ways)]
                if any(
                    name in names and not set(under).isdisjoint(sections[: sections.index(section) + 1])
                    for name, section in self._kept_for(signal, ways)
                ):
                    return True
            ahead = tracking.next_signal(train)
            for route in (
                geography.routes_from(ahead) if ahead and train.called_on_at in ("", ahead.id) else ()
            ):
                equipment = geography.equipment_of(route)
                if failed & equipment and not names.isdisjoint((*equipment, *self.securing.places_on(route))):
                    return True
        return False

    def _kept_for(self, signal: Signal, ways: list[Way]) -> Iterator[tuple[str, str]]:
        """Each place and point that is needed until the train has left that section."""
        geography = self.tracking.geography
        yield geography.place_of.get(signal.id, signal.id), signal.before.section
        for route in geography.routes_along(signal, ways, "train"):
            yield from (
                (name, geography.guarded[name].before.section) for name in self.securing.places_on(route)
            )
            yield from ((point.id, section) for point, _, section in route.settings)

    def _until_it_stands(self, train: Tracked, route: Route) -> Advices:
        desk = self.desk
        is_before_it = train.piece.section == route.signal.before.section
        if is_before_it and (
            train.is_standing or (train.is_silent and desk.now - train.moved_at >= _SURELY_THERE)
        ):
            return
        if is_before_it and desk.did("radio_report", party=train.name) < train.moved_at:
            yield desk.speak(reasons.CALL_ON, "radio_report", party=train.name)
        yield waiting(
            say(
                "Wait until train {train} stands at signal {signal}.",
                train=train.name,
                signal=route.signal.label,
            ),
            reasons.CALL_ON,
        )

    def _calling(self, train: Tracked, route: Route) -> Advices:
        desk, signal = self.desk, route.signal
        geography = self.tracking.geography
        for name in sorted(
            geography.crossings_worked_by(signal) & geography.equipment_of(route) - train.orders
        ):
            box = self.diagnosis.boxes[name]
            if self.diagnosis.lasts(name) and not train.is_silent:
                yield desk.speak(reasons.CALL_ON, "radio_caution", name, train.name)
            if not (box.is_warning or box.is_closed_by_hand):
                if box.has("close"):
                    yield desk.work(reasons.CALL_ON, f"{name}.close", PUSHED)
                yield desk.speak(reasons.CALL_ON, "radio_caution", name, train.name)
            if not box.is_closed:
                yield waiting(say("Wait until {crossing} is closed.", crossing=name), reasons.CALL_ON)
        first, *pulled = _buttons(signal)
        what = say(
            "Give train {train} calling-on at signal {signal}, and hold it.",
            train=train.name,
            signal=route.shown_by.label,
        )
        yield Advice((f"push {first}", *(f"pull {name}" for name in pulled)), what, *reasons.CALL_ON, 4)


def _buttons(signal: Signal) -> list[str]:
    if signal.type == "entry":
        return [f"{signal.id}.calling_on"]
    return [f"routes.{signal.throat}.calling_on", signal.button("train")]
