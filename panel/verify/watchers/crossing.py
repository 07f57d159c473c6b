"""The crossing's rules. Of its machines they ask only whether a track is annulled."""

from collections.abc import Sequence

from panel.verify.watchers.invariants import Breach, Check
from panel.verify.watchers.watcher import Watcher
from state_machines.crossing.unit import Crossing
from state_machines.events import Event, Record, Restart, Restore, Set
from state_machines.station import Station
from state_machines.texts import say
from state_machines.timers import milliseconds

HONEST_GREEN = Check(
    None, say("a crossing's green is never lit with its red or yellow, or with a major fault")
)
HONEST_WHITE = Check(None, say("the white road light never shows with a warning or an occupied section"))
TRAINS_WARN = Check(
    4, say("an occupied section gives a warning, except under annulation, DKNP, opening or switch-off")
)
PRE_RINGING = Check(None, say("booms never lower before pre-ringing has ended"))


class CrossingWatcher(Watcher):
    rules = (HONEST_GREEN, HONEST_WHITE, TRAINS_WARN, PRE_RINGING)

    def __init__(self, station: Station, crossing: Crossing) -> None:
        super().__init__(station)
        self._crossing = crossing
        self._id = crossing.options.id
        self._pre_ringing = milliseconds(crossing.options.pre_ringing) if crossing.options.barriers else 0

    def observe(self, event: Event | None, records: Sequence[Record]) -> Breach | None:
        if isinstance(event, Restore) or event == Set(f"{self._id}.switch_off", "pushed"):
            self.note("switched off", isinstance(event, Set))
        if self._has("ready") and (
            self._has("major") or self._has("fault.major") or self._has_fitted("minor")
        ):
            return Breach(HONEST_GREEN, f"expect {self._id}.ready off")
        occupied = [self._occupied_sections(number) for number in range(1, len(self._crossing.tracks) + 1)]
        if self._has_fitted("road.white") and (self._has("road.red") or any(occupied)):
            return Breach(HONEST_WHITE, f"expect {self._id}.road.white off")
        if not self._has("road.red") and self._needs_warning(occupied):
            return Breach(TRAINS_WARN, f"expect {self._id}.road.red flashing")
        return self._judge_booms(event) if self._pre_ringing else None

    def expired(self, watchdog: str) -> None:
        self.note("has rung", True)

    def _has(self, name: str) -> bool:
        return self.is_active(f"{self._id}.{name}")

    def _has_fitted(self, name: str) -> bool:
        return self.is_fitted_and_active(f"{self._id}.{name}")

    def _occupied_sections(self, track: int) -> set[str]:
        return {name for name in "abc" if self._has(f"{track}.{name}") or self._has(f"{track}.fault.{name}")}

    def _needs_warning(self, occupied: list[set[str]]) -> bool:
        if "switched off" in self.notes or self._has("open") or self._has_fitted("quiet"):
            return False
        for number, (track, sections) in enumerate(zip(self._crossing.tracks, occupied, strict=True), 1):
            # Annulation excuses the far section alone.
            excused = {"a", "c"} - {track.came_from} if track.is_annulled else set()
            if sections - excused and not self._has_fitted(f"{number}.quiet"):
                return True
        return False

    def _judge_booms(self, event: Event | None) -> Breach | None:
        booms = f"{self._id}.road.booms"
        before, position = self.notes.get("booms", "up"), self.station[booms]
        self.note("booms", position != "up" and position)
        if before in ("up", "raising") and position in ("lowering", "down") and "has rung" not in self.notes:
            return Breach(PRE_RINGING, f"expect {booms} {before}")
        if not self._has("road.bell") or isinstance(event, Restart):
            self.watchdogs.clear()
            self.note("has rung", False)
        if self._has("road.bell") and not self.watchdogs and "has rung" not in self.notes:
            self.watchdogs["pre-ringing"] = self.station.now + self._pre_ringing
        return None
