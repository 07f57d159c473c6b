"""A crossing's rules, stated again without its machines."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from panel.verify.watchers.crossing_box import BOX_BELLS, DIAGNOSIS, STATE_LAMPS, Facts, box_shows
from panel.verify.watchers.invariants import Check
from panel.verify.watchers.passage import Passage
from panel.verify.watchers.watcher import Required, Watcher, lit
from state_machines.events import Event, Record, Resource, Restart, Restore, Trouble
from state_machines.texts import say

# fmt: off
TRAINS_WARN = Check(
    4, say("an occupied section gives a warning, except under annulation, DKNP, opening or switch-off"))
CLOSING_WARNS = Check(4, say("closing by hand and a route's demand give a warning, under DKNP too"))
NO_EARLY_ANNULATION = Check(4, say("annulation begins only when a regular passage has left the road"))
ANNULATION_ENDS = Check(4, say("annulation ends at its limit, and the warning returns"))
HONEST_CLOSED = Check(
    4, say("the white lamp and the signals take a crossing as closed only after its booms and closing time"))
SIGNALS_TOLD = Check(4, say("a crossing that may fail to warn says so to the signals that work it"))
BOOMS_DOWN = Check(7, say("unbroken demand brings the booms down in pre_ringing + lowering, and they stay"))
WARNING_ENDS = Check(8, say("with all sections clear and no demand, the booms rise and the warning ends"))
PRE_RINGING = Check(None, say("booms never lower before pre-ringing has ended, and take their whole time"))
ROAD_SIGNALS = Check(None, say("the red road lights and the road bell work just as long as they are needed"))
HONEST_WHITE = Check(None, say("the white road light shows just when no vehicle is near and all is in order"))
WARNING_SHOWN = Check(None, say("a crossing's box shows each warning and each annulation"))
# fmt: on

# The elements of what stands in for an interlocking: its route asks, and its signal reads the crossing.
ROUTE_ASKS, SIGNAL_SEES_CLOSED, SIGNAL_SEES_UNSAFE = "stand_in.route", "stand_in.closed", "stand_in.unsafe"
_MORE_THAN_3_HOURS = 3 * 3_600_000 + 1
_DEPTH = {"up": 0, "raising": 1, "lowering": 2, "down": 3}
_EMPTY = Passage()


class CrossingSettings(NamedTuple):
    """Times are in milliseconds."""

    id: str
    tracks: int
    has_barriers: bool
    pre_ringing: int
    lowering: int
    raising: int
    closing_time: int
    annulation_limit: int
    long_warning_limit: int | None
    has_flashing_annulation: bool

    @property
    def checks(self) -> list[Check]:
        return [
            *(TRAINS_WARN, CLOSING_WARNS, NO_EARLY_ANNULATION, ANNULATION_ENDS, HONEST_CLOSED, SIGNALS_TOLD),
            *((BOOMS_DOWN, PRE_RINGING) if self.has_barriers else ()),
            *(WARNING_ENDS, ROAD_SIGNALS, HONEST_WHITE, WARNING_SHOWN, STATE_LAMPS, BOX_BELLS, DIAGNOSIS),
        ]


class CrossingWatcher(Watcher):
    """The note `demand` says who demands: `closing` or `tracks`. A track's number notes its passage."""

    def __init__(self, values: Mapping[str, str], settings: CrossingSettings) -> None:
        super().__init__(values)
        self._settings = settings
        self._prefix = f"{settings.id}."
        self._tracks = [str(number) for number in range(1, settings.tracks + 1)]
        # A type that a builder has added, with no bell for its red lamp, has its own meanings for its lamps.
        self._has_usual_box = self._is_fitted("major_bell")

    def follow(self, event: Event | None, records: Sequence[Record]) -> None:
        if event is None:
            return
        if isinstance(event, Restart):
            self._restart()
        elif isinstance(event, Trouble) and event.resource is Resource.PINS:
            self.note("pins lost", event.lost)
        elif event == Restore(self._settings.id):
            self.note("switched off", False)
        elif any(record[1:3] == (f"{self._prefix}switch_off", "pushed") for record in records):
            self.note("switched off", True)
        for track in self._tracks:
            self._follow_track(track)
        self._follow_demand()
        self._follow_mains()

    def expire(self, deadline: str) -> None:
        if deadline in self._tracks:
            self.note(deadline, self._passage(deadline).at_the_limit())
        elif deadline == "pre-ringing":
            self._move_booms("lowering", self._settings.lowering)
        elif deadline == "booms":
            self.note("booms", self.notes["booms"] == "lowering" and "down")
        elif deadline == "long warning":
            self.note("long warning", True)
        self._follow_demand()

    def required(self, records: Sequence[Record]) -> Iterator[Required]:
        prefix, is_unsafe = self._prefix, self._is_unsafe()
        for check, name, value in (*self._road_shows(), *self._box_shows(is_unsafe)):
            yield check, prefix + name, value
        yield (
            WARNING_SHOWN if self._is_closed() else HONEST_CLOSED,
            SIGNAL_SEES_CLOSED,
            lit(self._is_closed()),
        )
        if is_unsafe:
            yield SIGNALS_TOLD, SIGNAL_SEES_UNSAFE, "on"

    def _has(self, name: str) -> bool:
        return self.is_active(self._prefix + name)

    def _is_fitted(self, name: str) -> bool:
        return self._prefix + name in self.values

    def _passage(self, track: str) -> Passage:
        passage: Passage = self.notes.get(track, _EMPTY)
        return passage

    def _is_quiet(self, track: str) -> bool:
        return (self._has("quiet") or self._has(f"{track}.quiet")) and "pins lost" not in self.notes

    def _has_vehicle(self) -> bool:
        return any(self._has(f"{track}.{name}") for track in self._tracks for name in "abc")

    def _asking(self) -> list[str]:
        return [track for track in self._tracks if self._passage(track).asks and not self._is_quiet(track)]

    def _is_barred(self) -> bool:
        return "switched off" in self.notes or self._has("open")

    def _is_unsafe(self) -> bool:
        has_hidden_dknp = not self._is_fitted("1.no_exclusion") and any(map(self._is_quiet, self._tracks))
        return self._has("fault.major") or (self._has_usual_box and (self._is_barred() or has_hidden_dknp))

    def _is_closed(self) -> bool:
        are_booms_down = not self._settings.has_barriers or self.notes.get("booms") == "down"
        return "warning" in self.notes and are_booms_down and "closing time" not in self.deadlines

    def _restart(self) -> None:
        kept = ["switched off", "pins lost", "mains lost"]
        kept += ["booms", "demand", "warning"] if self.notes.get("booms") == "down" else []
        self.notes = {name: self.notes[name] for name in kept if name in self.notes}
        self.deadlines.clear()
        if "mains lost" in self.notes:
            (since,) = self.notes["mains lost"]
            self.start("mains", max(0, since + _MORE_THAN_3_HOURS - self.now))

    def _follow_track(self, track: str) -> None:
        has = self._has
        reading = "".join(["01"[has(f"{track}.{name}") or has(f"{track}.fault.{name}")] for name in "abc"])
        passage = self._passage(track).after(reading, sticks=has(f"{track}.fault.annulation"))
        self.note(track, passage != _EMPTY and passage)
        if passage.is_stuck or not passage.is_annulled:
            self.stop(track)
        elif track not in self.deadlines:
            self.start(track, self._settings.annulation_limit)

    def _follow_demand(self) -> None:
        settings, notes = self._settings, self.notes
        if self._is_barred():
            demand = ""
        elif self._has("close") or self.is_active(ROUTE_ASKS):
            demand = "closing"
        else:
            demand = "tracks" if self._asking() else ""
        if not demand:
            self.stop("pre-ringing")
            if notes.get("booms") in ("lowering", "down"):
                self._move_booms("raising", settings.raising)
        elif "demand" not in notes and settings.has_barriers:
            self.start("pre-ringing", settings.pre_ringing)
        self.note("demand", demand)
        is_warning = bool(demand) or "booms" in notes
        if not is_warning:
            self.stop("closing time")
        elif "warning" not in notes and settings.closing_time:
            self.start("closing time", settings.closing_time)
        self.note("warning", is_warning)
        if settings.long_warning_limit is not None:
            self._follow_long_warning(demand == "tracks", settings.long_warning_limit)

    def _move_booms(self, movement: str, duration: int) -> None:
        self.note("booms", movement)
        self.start("booms", duration)

    def _follow_long_warning(self, tracks_demand: bool, limit: int) -> None:
        self.note("long warning", tracks_demand and "long warning" in self.notes)
        if not (tracks_demand and self._has_vehicle()):
            self.stop("long warning")
        elif "long warning" not in self.notes and "long warning" not in self.deadlines:
            self.start("long warning", limit)

    def _follow_mains(self) -> None:
        if not self._has("fault.mains"):
            self.note("mains lost", None)
            self.stop("mains")
        elif "mains lost" not in self.notes:
            self.note("mains lost", (self.now,))
            self.start("mains", _MORE_THAN_3_HOURS)

    def _road_shows(self) -> Iterator[Required]:
        notes = self.notes
        booms, is_warning = notes.get("booms", "up"), "warning" in notes
        is_empty = not any(track in notes for track in self._tracks)
        ending = WARNING_ENDS if is_empty else ROAD_SIGNALS
        if not is_warning:
            yield ending, "road.red", "off"
        elif self.values[f"{self._prefix}road.red"] != "flashing":
            yield self._why_it_must_warn(), "road.red", "flashing"
        if self._settings.has_barriers:
            is_late = _DEPTH[self.values[f"{self._prefix}road.booms"]] < _DEPTH[booms]
            if "demand" in notes:
                yield BOOMS_DOWN if is_late and booms != "raising" else PRE_RINGING, "road.booms", booms
            else:
                yield PRE_RINGING if is_late else ending, "road.booms", booms
        yield ROAD_SIGNALS, "road.bell", lit("demand" in notes and booms != "down")
        is_clear = is_empty and not (
            is_warning
            or self._is_barred()
            or self._has("fault.major")
            or any(map(self._is_quiet, self._tracks))
        )
        yield HONEST_WHITE, "road.white", "flashing" if is_clear else "off"

    def _why_it_must_warn(self) -> Check:
        if self.notes.get("demand") != "tracks":
            return CLOSING_WARNS if "demand" in self.notes else ROAD_SIGNALS
        track = self._asking()[0]
        passage = self._passage(track)
        if passage.has_overstayed:
            return ANNULATION_ENDS
        # The box only helps to name the breach; that there is one is already known.
        shows_annulation = self._has(f"{track}.annulation") or (
            self._is_fitted(f"{track}.no_annulation") and not self._has(f"{track}.no_annulation")
        )
        is_early = shows_annulation and not passage.is_annulled and not self._has("fault.indication")
        return NO_EARLY_ANNULATION if is_early else TRAINS_WARN

    def _box_shows(self, is_unsafe: bool) -> Iterator[Required]:
        notes, works = self.notes, not self._has("fault.indication")
        if not self._is_closed() and self.values.get(f"{self._prefix}closed") == "on":
            yield HONEST_CLOSED, "closed", "flashing" if works and "warning" in notes else "off"
        if not self._has_usual_box:
            if is_unsafe or self._has("major"):
                yield STATE_LAMPS, "ready", "off"
            return
        warning = "on" if self._is_closed() else "flashing"
        yield WARNING_SHOWN, "closed", warning if works and "warning" in notes else "off"
        for track in self._tracks:
            yield from self._track_lamps(track, works)
        passages = {track: self._passage(track) for track in self._tracks}
        facts = Facts(
            is_unsafe=is_unsafe,
            is_quiet=any(map(self._is_quiet, self._tracks)),
            has_warned_too_long="long warning" in notes,
            warns_for_nobody=notes.get("demand") == "tracks" and not self._has_vehicle(),
            is_annulled_for_nobody=any(
                each.is_annulled and not self._has(f"{track}.{each.far}") for track, each in passages.items()
            ),
            has_lost_mains_too_long="mains lost" in notes and "mains" not in self.deadlines,
        )
        yield from box_shows(facts, self._has, self._is_fitted)

    def _track_lamps(self, track: str, works: bool) -> Iterator[Required]:
        passage, flashes = self._passage(track), self._settings.has_flashing_annulation
        if passage.is_annulled:
            check, shown = WARNING_SHOWN, "flashing" if flashes else "on"
        elif passage.has_overstayed:
            check, shown = ANNULATION_ENDS, lit(flashes)
        else:
            check, shown = NO_EARLY_ANNULATION, "off"
        yield check if works else STATE_LAMPS, f"{track}.annulation", shown if works else "off"
        yield (
            check if works else STATE_LAMPS,
            f"{track}.no_annulation",
            lit(works and not passage.is_annulled),
        )
        yield STATE_LAMPS, f"{track}.no_exclusion", lit(works and not self._is_quiet(track))
