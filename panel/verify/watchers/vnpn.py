"""The VNPN's rules, stated again without its machines."""

from collections.abc import Sequence

from panel.verify.watchers.invariants import Breach, Check
from panel.verify.watchers.watcher import Watcher
from state_machines.events import Event, Record, Resource, Restart, Restore, Set
from state_machines.station import Station
from state_machines.texts import say
from state_machines.vnpn.options import VnpnOptions

NO_FALSE_NPN = Check(6, say("no NPN without an uneliminated forward axle"))
NONE_MISSED = Check(5, say("no uneliminated forward axle is missed"))
HONEST_GREEN = Check(None, say("vnpn.ready is dark with any VNPN fault or Výluka VNPN"))
SHORT_RADIO = Check(None, say("the radio stop never lasts over 5 s"))
SHORT_SIREN = Check(None, say("one NPN's siren never lasts over 60 s"))

_RADIO = "vnpn.radio_stop"
_BLINDING = ("vnpn.fault", Resource.PINS.link)
_ANY_ONE = ("route", "track_exclusion", "local_control", "counter_reset")
_ALL_FOUR = ("reversal_route", "reversal_locked", "before_occupied", "beyond_occupied")


class VnpnWatcher(Watcher):
    rules = (NO_FALSE_NPN, NONE_MISSED, HONEST_GREEN, SHORT_RADIO, SHORT_SIREN)

    def __init__(self, station: Station, options: VnpnOptions) -> None:
        super().__init__(station)
        self._latches = options.latch_faults
        self._throat_of = {place: throat.id for throat in options.throat for place in throat.places}
        self._faults = frozenset({*_BLINDING, Resource.JOURNAL.link, *(f"{x}.fault" for x in options.places)})
        self._exclusions = frozenset(f"vnpn.{throat.id}.exclude" for throat in options.throat)

    def observe(self, event: Event | None, records: Sequence[Record]) -> Breach | None:
        failed = self._out_of_order(event)
        passed = self._forward_axle(event, failed)
        overrun = passed if passed and not self._is_eliminated(passed, failed) else None
        raised = [
            record.element.removesuffix(".message")
            for record in records
            if record.english and record.english.endswith("passed at danger.")
        ]
        breach = self._judge_npn(overrun, raised, records)
        self._keep_watchdogs(event, raised, records)
        if self.is_active("vnpn.ready") and (failed or self._exclusions & self.station.board.active):
            return Breach(HONEST_GREEN, "expect vnpn.ready off")
        return breach

    def expired(self, watchdog: str) -> Breach | None:
        if watchdog in self._throat_of:
            return None
        # A sound radio may be in its next transmission by now, so no one value can be expected of it.
        return Breach(SHORT_RADIO) if watchdog == _RADIO else Breach(SHORT_SIREN, f"expect {watchdog} off")

    def _out_of_order(self, event: Event | None) -> frozenset[str]:
        present = self._faults & self.station.board.active
        earlier = self.notes.get("failed")
        if self._latches and isinstance(earlier, frozenset) and (present or not isinstance(event, Restore)):
            present |= earlier
        self.note("failed", present)
        return present

    def _forward_axle(self, event: Event | None, failed: frozenset[str]) -> str | None:
        """A place is noted while a wheel that came in at channel a is on its sound sensor."""
        for place in [name for name in self.notes if name in self._throat_of]:
            if isinstance(event, Restart) or _is_blind(place, failed):
                del self.notes[place]
        if not isinstance(event, Set):
            return None
        place, _, contact = event.element.partition(".")
        if contact == "passed" and event.value == "on":
            return place
        if contact in ("sensor_a", "sensor_b"):
            channels = (self.is_active(f"{place}.sensor_a"), self.is_active(f"{place}.sensor_b"))
            if channels == (True, False) and contact == "sensor_a":
                self.note(place, not _is_blind(place, failed))
            elif channels == (False, False) and self.notes.pop(place, None) and contact == "sensor_b":
                return place
        return None

    def _is_eliminated(self, place: str, failed: frozenset[str]) -> bool:
        return (
            _is_blind(place, failed)
            or self.is_active(f"vnpn.{self._throat_of[place]}.exclude")
            or any(self.is_active(f"{place}.{name}") for name in _ANY_ONE)
            or all(self.is_active(f"{place}.{name}") for name in _ALL_FOUR)
        )

    def _judge_npn(self, overrun: str | None, raised: list[str], records: Sequence[Record]) -> Breach | None:
        lit = any(record[1:3] == ("vnpn.alarm", "on") for record in records)
        if (lit and not overrun) or any(place != overrun for place in raised):
            return Breach(NO_FALSE_NPN, "expect vnpn.alarm off")
        if not overrun:
            return None
        throat = f"vnpn.{self._throat_of[overrun]}"
        due = ["vnpn.alarm", f"{throat}.alarm", "vnpn.strobe"]
        is_new = overrun not in self.watchdogs
        if is_new:
            due += [name for name in ("vnpn.sounder", f"{throat}.siren") if name in self.station.catalogue]
        if dark := [name for name in due if not self.is_active(name)]:
            return Breach(NONE_MISSED, f"expect {dark[0]} on")
        return Breach(NONE_MISSED) if is_new and not raised else None

    def _keep_watchdogs(self, event: Event | None, raised: list[str], records: Sequence[Record]) -> None:
        """Each is due one millisecond past its limit. A place's own runs while its NPN may last."""
        now = self.station.now
        if isinstance(event, Restart) or event == Set("vnpn.acknowledge", "pulled"):
            self.watchdogs = {
                name: due for name, due in self.watchdogs.items() if name not in self._throat_of
            }
        for place in raised:
            self.watchdogs[place] = now + 60_001
            if self.is_fitted_and_active(siren := f"vnpn.{self._throat_of[place]}.siren"):
                self.watchdogs[siren] = now + 60_001
        for record in records:
            if record.element == _RADIO or record.element.endswith(".siren"):
                if record.value == "off":
                    self.watchdogs.pop(record.element, None)
                else:
                    self.watchdogs[record.element] = now + (5_001 if record.element == _RADIO else 60_001)


def _is_blind(place: str, failed: frozenset[str]) -> bool:
    return f"{place}.fault" in failed or not failed.isdisjoint(_BLINDING)
