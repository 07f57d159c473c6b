"""The VNPN's rules, stated again without its machines and with figures of their own."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from panel.verify.watchers.invariants import Breach, Check
from panel.verify.watchers.watcher import Required, Watcher, lit
from state_machines.events import Event, Record, Resource, Restart, Restore, Trouble
from state_machines.texts import say

# fmt: off
NONE_MISSED = Check(5, say("no uneliminated forward axle is missed"))
SAME_NPN = Check(5, say("further axles belong to an NPN for 60 s, or until it is acknowledged"))
NO_FALSE_NPN = Check(6, say("no NPN without an uneliminated forward axle"))
RED_STAYS = Check(7, say("an NPN lights the red lamps until it is acknowledged, across a restart too"))
RADIO_SENT = Check(7, say("each NPN sends the radio stop for 3 s, at once or 1 s after the running one"))
ALARM_ENDS = Check(8, say("an acknowledgement ends the red lamp of each place whose sensor is free"))
GREEN_RETURNS = Check(8, say("vnpn.ready is lit again once every fault and Výluka VNPN has ended"))
SHORT_RADIO = Check(None, say("the radio stop is sent at no other time"))
OFFICE_WARNED = Check(None, say("the strobe and the sounder work from an NPN until their buttons end them"))
OWN_SIREN = Check(None, say("a siren sounds for 60 s from its own throat's NPN, or until acknowledgement"))
HONEST_GREEN = Check(None, say("vnpn.ready is dark with any VNPN fault or Výluka VNPN"))
FAULT_BELL = Check(None, say("the VNPN's fault bell rings while its button and the fault disagree"))
# fmt: on

ANY_ONE = ("route", "track_exclusion", "local_control", "counter_reset")
ALL_FOUR = ("reversal_route", "reversal_locked", "before_occupied", "beyond_occupied")
_ONE_NPN, _SIREN, _TRANSMISSION, _PAUSE = 60_000, 60_000, 3_000, 1_000
_NOTHING: frozenset[str] = frozenset()


class VnpnSettings(NamedTuple):
    throat_of: Mapping[str, str]  # by detection place
    has_sirens: bool
    has_radio: bool
    latches_faults: bool

    @property
    def checks(self) -> list[Check]:
        return [
            *(NONE_MISSED, SAME_NPN, NO_FALSE_NPN, RED_STAYS, ALARM_ENDS, GREEN_RETURNS),
            *((RADIO_SENT, SHORT_RADIO) if self.has_radio else ()),
            *((OWN_SIREN,) if self.has_sirens else ()),
            *(OFFICE_WARNED, HONEST_GREEN, FAULT_BELL),
        ]


class VnpnWatcher(Watcher):
    """A place's deadline runs while its NPN takes in further axles, and a siren's while it must sound."""

    def __init__(self, values: Mapping[str, str], settings: VnpnSettings) -> None:
        super().__init__(values)
        self._settings = settings
        self._throat_of = settings.throat_of
        self._throats = [
            (throat, f"vnpn.{throat}.alarm", f"vnpn.{throat}.siren")
            for throat in dict.fromkeys(settings.throat_of.values())
        ]
        self._exclusions = [f"vnpn.{throat}.exclude" for throat, _, _ in self._throats]
        self._faults = frozenset({"vnpn.fault", *(f"{place}.fault" for place in settings.throat_of)})

    def follow(self, event: Event | None, records: Sequence[Record]) -> Breach | None:
        # A record of an input is a change of it, so an input that is only set again makes no edge.
        changed = {record.element: record.value for record in records}
        self._follow_health(event, changed)
        if isinstance(event, Restart):
            self.deadlines.clear()
            self.note("waiting", False)
            self.note("wheels", _NOTHING)
        # The buttons come first: a pull at the same moment must not hide an axle.
        if changed.get("vnpn.acknowledge") == "pulled":
            self._acknowledge()
        if changed.get("vnpn.silence") == "pushed":
            self.note("sounder", False)
        overruns = [place for place in self._forward_axles(changed) if not self._is_eliminated(place)]
        new = [place for place in overruns if place not in self.deadlines]
        for place in new:
            self._raise(place)
        return self._judge_messages(overruns, new, records)

    def expire(self, deadline: str) -> None:
        if deadline == "radio.sending":
            self.start("radio.pause", _PAUSE)
        elif deadline == "radio.pause" and self.notes.pop("waiting", False):
            self.start("radio.sending", _TRANSMISSION)

    def required(self, records: Sequence[Record]) -> Iterator[Required]:
        notes, deadlines = self.notes, self.deadlines
        red = {self._throat_of[place] for place in self._noted("red")}
        is_pull = any(record[1:3] == ("vnpn.acknowledge", "pulled") for record in records)
        dark = ALARM_ENDS if is_pull else NO_FALSE_NPN
        yield RED_STAYS if red else dark, "vnpn.alarm", lit(red)
        for throat, lamp, _ in self._throats:
            yield (RED_STAYS, lamp, "on") if throat in red else (dark, lamp, "off")
        is_sending = "radio.sending" in deadlines
        yield RADIO_SENT if is_sending else SHORT_RADIO, "vnpn.radio_stop", lit(is_sending)
        yield OFFICE_WARNED, "vnpn.strobe", lit("strobe" in notes)
        yield OFFICE_WARNED, "vnpn.sounder", lit("sounder" in notes)
        for _, _, siren in self._throats:
            yield OWN_SIREN, siren, lit(siren in deadlines)
        has_failed = "out of order" in notes
        is_ready = not has_failed and not any(map(self.is_active, self._exclusions))
        yield GREEN_RETURNS if is_ready else HONEST_GREEN, "vnpn.ready", lit(is_ready)
        yield FAULT_BELL, "vnpn.bell", lit(has_failed != self.is_active("vnpn.mute"))

    def _noted(self, name: str) -> frozenset[str]:
        noted: frozenset[str] = self.notes.get(name, _NOTHING)
        return noted

    def _follow_health(self, event: Event | None, changed: Mapping[str, str]) -> None:
        moves = {name: value == "on" for name, value in changed.items() if name in self._faults}
        if isinstance(event, Trouble):
            moves[event.resource] = event.lost
        present = self._noted("faults").difference(moves).union(name for name in moves if moves[name])
        self.note("faults", present)
        is_written_off = event == Restore("vnpn") and not present
        is_latched = self._settings.latches_faults and not is_written_off
        self.note("out of order", present | self._noted("out of order") if is_latched else present)

    def _is_blind(self, place: str) -> bool:
        return not self._noted("out of order").isdisjoint((f"{place}.fault", "vnpn.fault", Resource.PINS))

    def _forward_axles(self, changed: Mapping[str, str]) -> list[str]:
        """`wheels` are the places with a wheel that came in at channel a, and has skipped no step since."""
        wheels = {place for place in self._noted("wheels") if not self._is_blind(place)}
        axles = []
        for place in sorted(self._throat_of.keys() & {name.partition(".")[0] for name in changed}):
            a, b = f"{place}.sensor_a", f"{place}.sensor_b"
            has_left = False
            if a in changed and b in changed:
                wheels.discard(place)
            elif a in changed and not self.is_active(b):
                wheels.discard(place)
                if self.is_active(a) and not self._is_blind(place):
                    wheels.add(place)
            elif changed.get(b) == "off" and not self.is_active(a):
                has_left = place in wheels
                wheels.discard(place)
            if has_left or changed.get(f"{place}.passed") == "on":
                axles.append(place)
        self.note("wheels", frozenset(wheels))
        return axles

    def _is_eliminated(self, place: str) -> bool:
        return (
            self._is_blind(place)
            or self.is_active(f"vnpn.{self._throat_of[place]}.exclude")
            or any(self.is_active(f"{place}.{name}") for name in ANY_ONE)
            or all(self.is_active(f"{place}.{name}") for name in ALL_FOUR)
        )

    def _raise(self, place: str) -> None:
        self.note("red", self._noted("red") | {place})
        self.note("strobe", True)
        self.note("sounder", True)
        self.start(place, _ONE_NPN)
        if (siren := f"vnpn.{self._throat_of[place]}.siren") in self.values:
            self.start(siren, _SIREN)
        if "radio.sending" in self.deadlines or "radio.pause" in self.deadlines:
            self.note("waiting", True)
        elif self._settings.has_radio:
            self.start("radio.sending", _TRANSMISSION)

    def _acknowledge(self) -> None:
        self.stop(*self._noted("red"), *(siren for _, _, siren in self._throats))
        self.note("red", frozenset(filter(self._is_covered, self._noted("red"))))
        self.note("strobe", False)
        self.note("sounder", False)

    def _is_covered(self, place: str) -> bool:
        has_wheel = self.is_active(f"{place}.sensor_a") or self.is_active(f"{place}.sensor_b")
        return has_wheel and not self._is_blind(place)

    def _judge_messages(
        self, overruns: list[str], new: list[str], records: Sequence[Record]
    ) -> Breach | None:
        """The journal says which place has raised an NPN, and so tells a missed one from a dark lamp."""
        reported = {
            record.english.removeprefix("Signal ").removesuffix(" passed at danger.")
            for record in records
            if record.english.endswith(" passed at danger.")
        }
        if missed := [place for place in new if place not in reported]:
            check, detail = NONE_MISSED, say("The journal has no NPN at {place}.", place=missed[0])
        elif extra := sorted(reported.difference(new)):
            check = SAME_NPN if extra[0] in overruns else NO_FALSE_NPN
            detail = say("The journal has a new NPN at {place}.", place=extra[0])
        else:
            return None
        shown = self.first_wrong(self.required(records))
        return Breach(check, shown.expectation if shown else "", detail)
