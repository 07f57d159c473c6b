"""Each failure and defect: when it truly began, when the desk showed it, and when it ended."""

from collections.abc import Mapping
from math import inf

from panel.exercises.judge.failure import DEFECT, FAILURE, LIKE_A_TRAIN, Failure, has_grave_fault
from panel.exercises.judge.lines import Line
from panel.exercises.judge.roads import Road
from panel.exercises.judge.scene import TIME_TO_NOTICE, Scene
from panel.office.directory import VNPN
from panel.office.roadside import BROKEN_BOOM, SIGNAL_FAILED
from state_machines.timers import HOUR, MINUTE

OPENING_TIME = 2 * MINUTE  # Z2/4 art. 12, Z2/5 art. 13
STANDBY = 3 * HOUR  # Z2/4 art. 11e, Z2/5 art. 12e
_BY_THE_RED_LAMP = frozenset("ab")


class Failures:
    def __init__(self, scene: Scene, roads: dict[str, Road], lines: Mapping[str, Line]) -> None:
        self.all: list[Failure] = []
        self.latest: dict[tuple[str, str], Failure] = {}  # by matter and equipment
        self._scene = scene
        self._roads, self._lines = roads, lines
        self._written_off: dict[str, int] = {}
        self._were_written_off: set[str] = set()
        # Anything that can have failed has one of these away from rest.
        kinds = scene.directory.kinds
        self._telltales = {name: [each.id for each in scene.directory.faults[name]] for name in kinds}
        for name, kind in kinds.items():
            telltale = {"section": "reading", "line": "reading", "point": "lost", "crossing": "failure"}.get(
                kind
            )
            self._telltales[name] += [f"{name}.{telltale}"] if telltale else []

    def follow(self) -> None:
        scene = self._scene
        written_off = scene.office.maintainer.written_off
        for name in written_off - self._were_written_off:
            self._written_off[name] = scene.now
        self._were_written_off = set(written_off)
        for failure in self.latest.values():
            if failure.written_off is None and not failure.lasts and failure.subject in written_off:
                failure.written_off = scene.now
        for name, telltales in self._telltales.items():
            if (FAILURE, name) in self.latest or any(map(scene.is_active, telltales)):
                if name in self._roads:
                    self._follow_crossing(self._roads[name])
                else:
                    self._count_false_readings(self._note(FAILURE, name, *self._state_of(name)))
            elif (DEFECT, name) in self.latest:
                self._note(DEFECT, name, False, False)

    def lasting(self, equipment: str) -> Failure | None:
        failure = self.latest.get((FAILURE, equipment))
        return failure if failure and failure.lasts else None

    def showing(self) -> set[str]:
        """The equipment whose failure lasts, and has shown."""
        lasting = (each for each in self.latest.values() if each.lasts and each.matter == FAILURE)
        return {each.subject for each in lasting if each.shown is not None}

    def needs_measures(self, crossing: str) -> bool:
        """A failure counts even while a train, DKNP or the opening hides its letter."""
        road, failure = self._roads[crossing], self.lasting(crossing)
        if failure.is_left_to_the_drivers_signal if failure else road.has_sound_driver_signal:
            return False
        if failure and not (failure.is_stuck_annulation_alone and road.is_closed_by_hand):
            return True
        return road.is_held_open or ((road.is_quiet or road.has_exclusion) and not road.is_closed_by_hand)

    def need_shown(self, crossing: str) -> float | None:
        """Since when the dispatcher could know that it needs measures. His own buttons need no time."""
        road, failure = self._roads[crossing], self.lasting(crossing)
        if not self.needs_measures(crossing):
            return None
        pressed, since = self._scene.deeds.pressed, failure.shown if failure else None
        is_switched_off = failure and pressed.get(f"{crossing}.switch_off", -inf) >= max(failure.since, 0)
        suspended = max(road.quiet_since or 0, road.excluded_since or 0)
        if road.is_held_open or is_switched_off or suspended > 0:
            return -inf
        return 0 if road.is_quiet or road.has_exclusion else since

    def _follow_crossing(self, road: Road) -> None:
        scene, name = self._scene, road.name
        failure, letters = self.lasting(name), set(scene.values[f"{name}.failure"].split(",")) - {"none"}
        # The red lamp that the dispatcher's own button lights is no failure.
        is_own_red = road.is_fitted("major") and (road.is_held_open or road.is_quiet or road.has_exclusion)
        if is_own_red and not (road.has("fault.major") or road.has("fault.indication")):
            was_red = bool(failure and failure.letters & _BY_THE_RED_LAMP)
            letters -= set() if was_red else _BY_THE_RED_LAMP
        if scene.has_lasted(road.yellow_since, STANDBY + 1):  # Z2-2024 3.3.3.3
            letters.add("e")
        is_stuck = any(scene.is_active(f"{track}.fault.annulation") for track in road.tracks)
        holds = (
            bool(letters)
            or has_grave_fault(scene, name)
            or bool(failure and is_stuck and "d" in failure.letters)
        )
        reported = scene.office.roadside.reported
        shown = letters - self._unseen(road)
        is_plain = (
            bool(shown - LIKE_A_TRAIN) or (SIGNAL_FAILED, name) in reported or _shows_stuck_exclusion(road)
        )
        shows = is_plain or (bool(shown) and not self._has_train_about(name))
        if failure := self._note(FAILURE, name, holds, shows):
            failure.has_stuck_exclusion |= _shows_stuck_exclusion(road)
            failure.is_signal_reported |= (SIGNAL_FAILED, name) in reported
            if road.has_fitted("switch_off") and not failure.first_letter:
                failure.first_letter = max(failure.letters, default="")
            is_fleeting = failure.shown is not None and scene.now - failure.shown < TIME_TO_NOTICE
            failure.letters |= letters
            if (
                is_fleeting
                and not is_plain
                and failure.letters <= LIKE_A_TRAIN
                and self._has_train_about(name)
            ):
                failure.shown = None
            failure.was_closed_by_hand |= road.is_closed_by_hand and failure.is_stuck_annulation_alone
            self._follow_opening(failure, road, is_held_up="c" in letters and shows)
        has_defect = road.has("fault.minor") or road.has("fault.mains")
        # Under the rules of 2024 an outage that has its own lamp has its own duties.
        is_outage = scene.directory.rules == 2024 and road.has_power_lamp and not road.has("fault.minor")
        self._note(DEFECT, name, has_defect and not is_outage, road.has_fitted("minor"))

    def _count_false_readings(self, failure: Failure | None) -> None:
        scene = self._scene
        if failure and scene.directory.kinds[failure.subject] in ("section", "line"):
            is_false = _reads_falsely(scene, failure.subject)
            failure.false_readings += is_false and not failure.reads_falsely
            failure.reads_falsely = is_false

    def _follow_opening(self, failure: Failure, road: Road, is_held_up: bool) -> None:
        scene = self._scene
        if failure.looked_at:
            failure.warned_for_nobody += scene.now - failure.looked_at
        failure.looked_at = max(scene.now, 1) if is_held_up and scene.now < scene.acts_end else 0
        failure.was_opened |= scene.has_lasted(failure.opened_since, OPENING_TIME)
        has_failed_section = any(
            scene.is_active(f"{track}.fault.{each}") for track in road.tracks for each in "abc"
        )
        if not (has_failed_section or "c" in failure.letters) or not (
            road.is_held_open or road.is_quiet or not road.has("road.red")
        ):
            failure.opened_since = None
        elif failure.opened_since is None:
            failure.opened_since = scene.now
            scene.has_lasted(scene.now, OPENING_TIME)

    def _unseen(self, road: Road) -> set[str]:
        """The signs that nobody at the desk could know of yet. A lamp that flashes a little long is none."""
        scene = self._scene
        is_seen = {
            "e": self._can_tell_the_mains(road),
            "g": scene.has_lasted(road.overdue_since, TIME_TO_NOTICE),
            "k": (BROKEN_BOOM, road.name) in scene.office.roadside.reported,
        }
        return {letter for letter, holds in is_seen.items() if not holds}

    def _can_tell_the_mains(self, road: Road) -> bool:
        is_noted = self._scene.deeds.last("log_power", "book_power", subject=road.name) > -inf
        return road.has_power_lamp or road.yellow_since is not None or is_noted

    def _has_train_about(self, crossing: str) -> bool:
        """One that could explain its lamps."""
        scene = self._scene
        trains = scene.world.trains.values()
        road = self._roads[crossing]
        if trains and (road.approached_since is not None or road.has("route_demand")):
            return True
        return any(
            not scene.geography.near[crossing].isdisjoint(scene.sections_under(each)) for each in trains
        )

    def _state_of(self, name: str) -> tuple[bool, bool]:
        """Whether it has failed, and whether the desk shows that."""
        scene = self._scene
        kind, has_fault = scene.directory.kinds[name], bool(scene.world.faults_of(name))
        if name == VNPN:
            is_out_of_order = has_fault or (bool(self.lasting(name)) and self._is_vnpn_still_out())
            return is_out_of_order, is_out_of_order
        if name in self._lines:
            return self._lines[name].failure()
        if kind == "section":
            is_false = _reads_falsely(scene, name)
            return has_fault or is_false, is_false
        if kind == "point":
            is_lost = scene.is_active(f"{name}.lost") and scene.values[f"{name}.position"] != "moving"
            return has_fault or is_lost, has_fault  # one that was run through belongs to the overrun
        if kind == "signal":
            routes = scene.geography.routes_shown_by(scene.geography.layout.signals[name])
            due = (each for each in routes if scene.values[each.id] == "locked")
            return has_fault, has_fault and not all(map(scene.awaits_registering, due))
        return has_fault, scene.world.is_fitted_and_active(f"{name}.disagreement")

    def _is_vnpn_still_out(self) -> bool:
        """With latched faults it stays so after the repair, until it is restored."""
        return self._scene.is_active("vnpn.bell") != self._scene.is_active("vnpn.mute")

    def _note(self, matter: str, name: str, holds: bool, shows: bool) -> Failure | None:
        now, failure = self._scene.now, self.latest.get((matter, name))
        if not holds:
            if failure and failure.lasts:
                failure.ended, failure.reads_falsely = now, False
            return None
        if not failure or failure.written_off is not None or failure.was_too_brief:
            number = failure.number + 1 if failure else 1
            since = self._written_off.get(name, -inf)
            failure = Failure(self._scene, matter, name, self._roads.get(name), since, number)
            self.latest[matter, name] = failure
            self.all.append(failure)
        failure.ended = None
        if shows and failure.shown is None:
            failure.shown = max(now, 0)
        return failure


def _reads_falsely(scene: Scene, section: str) -> bool:
    return scene.is_active(f"{section}.reading") and not scene.is_active(section)


def _shows_stuck_exclusion(road: Road) -> bool:
    return road.has_fitted("shunt_exclusion_lamp") and not road.has("shunt_exclusion")
