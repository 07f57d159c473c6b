"""The bells, the buttons that must go back, the counters and the seals."""

from collections.abc import Collection
from math import inf

from panel.exercises import reasons
from panel.exercises.model.advice import Advices
from panel.exercises.model.box import Box
from panel.exercises.model.diagnosis import ASK_AGAIN, Diagnosis
from panel.exercises.model.reach import may_meet
from panel.exercises.model.traffic import Traffic
from panel.office.directory import MAINTAINER, VNPN, equipment_of
from state_machines.buttons import count_id, seal_id
from state_machines.elements import CENTRE, PULLED, PUSHED, RELEASED, Element, Kind

_MUTE_APPROACH = "routes.mute_approach"


class Tidying:
    def __init__(self, diagnosis: Diagnosis, traffic: Traffic | None, works_order: Collection[str]) -> None:
        self.diagnosis, self.traffic, self.desk = diagnosis, traffic, diagnosis.desk
        self._works_order = works_order
        buttons = [each for each in self.desk.catalogue.of_kind(Kind.BUTTON) if each.id in self.desk.values]
        self._buttons = {each.id: each for each in buttons}
        self._bells = {
            each.id: f"{equipment_of(each)}.{'_'.join([*name.split('_')[1:], 'bell'])}"
            for each in buttons
            if (name := each.id.rpartition(".")[2]).startswith("mute") and each.role != "line.mute"
        }

    def bells(self) -> Advices:
        desk = self.desk
        for button in (each for each, bell in self._bells.items() if desk.is_lit(bell)):
            if button == _MUTE_APPROACH:
                continue
            if desk.is_lit(button):
                yield desk.move(reasons.UNMUTE, button, RELEASED)
            elif not self._is_own_red(button):
                box = self.diagnosis.boxes.get(button.partition(".")[0])
                is_shunting = button.endswith("major") and box and box.is_long_warning
                yield desk.move(reasons.LONG_WARNING if is_shunting else reasons.MUTE, button, PUSHED)

    def z1_desk(self) -> Advices:
        """What only that desk asks for, once nothing presses."""
        desk = self.desk
        chosen = (desk.lit_at(each.id) for each in self._touched() if each.role == "section.release")
        if desk.is_lit("routes.release_lamp") and max(chosen, default=-inf) > desk.lit_at("routes.cancel"):
            yield desk.tap(reasons.START_RELEASE, "routes.cancel", PUSHED)
        if desk.is_lit("routes.approach_bell"):
            yield desk.tap(reasons.APPROACH, _MUTE_APPROACH, PUSHED)._replace(seconds=1)

    def _is_own_red(self, button: str) -> bool:
        box = self.diagnosis.boxes.get(equipment_of(self._buttons[button]))
        return bool(box and (box.is_held_open or (box.has_exclusion and button.endswith("major"))))

    def exclusions(self) -> Advices:
        desk = self.desk
        for name, box in self.diagnosis.boxes.items():
            if not box.has_exclusion:
                continue
            if self._is_shunting_near(box):
                # With no track diagram, he has to ask whether the vehicles have left.
                if not self.diagnosis.tracking and desk.did("ask_clear", name) < desk.now - ASK_AGAIN:
                    yield desk.speak(reasons.END_EXCLUSION, "ask_clear", name)
                continue
            if box.is_lit("shunt_exclusion"):
                button = f"{name}.shunt_exclusion"
                yield desk.move(reasons.END_EXCLUSION, button, desk.catalogue[button].rest)
            if box.is_closed_by_command or not self._has_train_at_platform(box):
                yield from self._pulling(box, "departure_exclusion", reasons.END_EXCLUSION)

    def _has_train_at_platform(self, box: Box) -> bool:
        """On a track with Výluka při odjezdu, which is then there for it."""
        if not (tracking := self.diagnosis.tracking):
            return False
        roads = (road for road in tracking.geography.plan.roads if road.crossing == box.name)
        excluded = [road for road in roads if box.is_lit(f"{road.number}.departure_exclusion_lamp")]
        return all(tracking.is_red(road.piece.section) for road in excluded)

    def _is_shunting_near(self, box: Box) -> bool:
        if tracking := self.diagnosis.tracking:
            near, trains = tracking.geography.near[box.name], tracking.trains.values()
            if any(may_meet(tracking, each, box.name) for each in trains if not each.listed.is_shunter):
                return False
            return any(each.listed.is_shunter and each.piece.section in near for each in tracking.here)
        return self.desk.heard("clear", box.name) < self.desk.lit_at(f"{box.name}.shunt_exclusion")

    def _pulling(self, box: Box, part: str, reason: reasons.Reason) -> Advices:
        """Once each: a command that stays has failed."""
        for button in (f"{box.name}.{each}" for each in box.of_tracks(part)):
            if self.desk.is_lit(f"{button}_lamp") and self.desk.moved_at(button, PULLED) < self.desk.lit_at(
                f"{button}_lamp"
            ):
                yield self.desk.tap(reason, button, PULLED)

    def _reopening(self, box: Box) -> Advices:
        desk, name = self.desk, box.name
        if not box.is_closed_by_command or self._has_train_for(name):
            return
        if box.is_closed_by_hand:
            button = f"{name}.close"
            if box.has("cancel"):
                yield desk.tap(reasons.REOPEN, f"{name}.cancel", PUSHED)
            elif PULLED in desk.catalogue[button].values:
                yield desk.tap(reasons.REOPEN, button, PULLED)
            else:
                yield desk.move(reasons.REOPEN, button, RELEASED)
        if box.is_lit("shunt_warning"):
            yield desk.move(
                reasons.REOPEN, f"{name}.shunt_warning", desk.catalogue[f"{name}.shunt_warning"].rest
            )
        yield from self._pulling(box, "departure_warning", reasons.REOPEN)

    def putting_back(self) -> Advices:
        desk = self.desk
        for box in self.diagnosis.boxes.values():
            yield from self._reopening(box)
        for button in (each for each in self._touched() if desk.is_lit(each.id)):
            name = equipment_of(button)
            if button.role == "vnpn.throat.exclude":
                places = {place for place, throat in desk.directory.throats.items() if throat == button.part}
                if not (self.diagnosis.lasts(VNPN) or self._is_in_use(places)):
                    yield desk.move(reasons.WATCH_AGAIN, button.id, RELEASED)
            elif button.role.endswith(".quiet"):
                if not (self.diagnosis.lasts(name) or self._has_works(name)):
                    yield desk.move(reasons.END_QUIET, button.id, RELEASED)
            elif button.role == "point.switch" and not self._is_in_use(set(desk.directory.parts_of(name))):
                yield desk.move(reasons.FREE_POINT, button.id, CENTRE)
            elif button.role == "section.possession" and not self._works_order:
                yield desk.move(reasons.RUN, button.id, RELEASED)

    def recording(self) -> Advices:
        desk = self.desk
        for button in self._touched():
            name, equipment = button.id, equipment_of(button)
            is_held = desk.is_lit(name) and bool(button.action and button.action.is_momentary)
            was_used = (
                button.counted
                and button.role != "section.departure"
                and not is_held
                and desk.lit_at(name) >= 0
            )
            if was_used and desk.recorded.get(name, "0") != desk.values[count_id(name)]:
                yield desk.speak(reasons.COUNTER, "log_counter", name)
            has_fault = any(subject == equipment for _, subject in self.diagnosis.seen)
            if button.role == "crossing.mute_power" and desk.is_lit(seal_id(name)):
                calls = [desk.did(f"call_{each}", equipment, MAINTAINER) for each in ("power", "failure")]
                if max(*calls, desk.did("call_seal", name, MAINTAINER)) == -inf:
                    yield desk.speak(reasons.SEAL, "call_seal", name, MAINTAINER)
            if button.sealed and desk.is_lit(seal_id(name)) and not has_fault:
                if desk.did("call_seal", name, MAINTAINER) == -inf:
                    yield desk.speak(reasons.SEAL, "call_seal", name, MAINTAINER)
                if name in self._bells and desk.did("log_seal", name) == -inf:
                    yield desk.speak(reasons.SEAL, "log_seal", name)

    def _touched(self) -> list[Element]:
        """Those that are in use, or whose seal or counter shows that they were."""
        names = {name.removesuffix(".seal").removesuffix(".count") for name in self.desk.lit}
        return [self._buttons[name] for name in sorted(names & self._buttons.keys())]

    def _is_in_use(self, names: set[str]) -> bool:
        return bool(self.traffic and self.traffic.calling_on.is_using(names))

    def _has_works(self, crossing: str) -> bool:
        """Until the works' vehicle has gone. With none in the list, only the exercise says when they end."""
        if crossing not in self._works_order:
            return False
        tracking = self.diagnosis.tracking
        return not (tracking and tracking.has_had_shunter) or any(
            each.listed.is_shunter for each in tracking.here
        )

    def _has_train_for(self, crossing: str) -> bool:
        if not (tracking := self.diagnosis.tracking):
            return False
        if tracking.has_vehicle_near(crossing):
            return True
        return any(may_meet(tracking, train, crossing) for train in tracking.trains.values())
