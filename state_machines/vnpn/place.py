"""One detection place: is this axle an overrun? (TS 2.2)"""

from collections.abc import Set

from state_machines.texts import Text, say
from state_machines.unit import Port
from state_machines.vnpn.charts import PLACE, SAME_NPN, WHEEL_SENSOR
from state_machines.vnpn.health import Health

_READINGS = {(False, False): "neither", (True, False): "a", (True, True): "both", (False, True): "b"}


_OUT_OF_ORDER = say("the VNPN is out of order")
_EXCLUDED = say("Výluka VNPN is pushed")
# A reason holds while all of its inputs are on (TS 2.2.1).
_ELIMINATIONS = {
    say("a route is set"): ("route",),
    say("track possession"): ("track_exclusion",),
    say("a local box has taken over"): ("local_control",),
    say("axle counter reset"): ("counter_reset",),
    say("reversing move"): (
        "reversal_route",
        "reversal_locked",
        "before_occupied",
        "beyond_occupied",
    ),
}


class Place:
    def __init__(self, port: Port, name: str, throat: str, latch_faults: bool) -> None:
        self.name = name
        self.throat = throat
        self.alarm = port.machine(PLACE, {"alarm.fresh": SAME_NPN})
        self.health = Health(
            port,
            name,
            f"{name}.fault",
            latch_faults,
            say("VNPN detector fault - {place}", place=name),
        )
        self.sensor = port.machine(WHEEL_SENSOR)
        self._port = port
        self._channels = (f"{name}.sensor_a", f"{name}.sensor_b")
        self._pulse = f"{name}.passed"
        self._eliminations = {
            reason: tuple(f"{name}.{suffix}" for suffix in suffixes)
            for reason, suffixes in _ELIMINATIONS.items()
        } | {_EXCLUDED: (f"vnpn.{throat}.exclude",)}
        self._journalled: tuple[Text, int] | None = None
        if self._reading() != "neither":
            # Nobody saw which way this wheel came.
            self.sensor.resume("dropped")

    def follow(self, changed: Set[str], system_works: bool) -> bool:
        """Reads the place's inputs, and returns whether they make a new NPN."""
        works = system_works and not self.health.is_out_of_order
        axle = self._wheel_left_forward(changed, works)
        axle |= self._pulse in changed and self._port.is_active(self._pulse)
        if self._journalled and self._journalled[0] != self._elimination(works):
            self._journalled = None
        if not axle:
            return False
        if reason := self._elimination(works):
            self._journal_passage(reason)
            return False
        return self.alarm.fire("overrun")

    def acknowledge(self, system_works: bool) -> None:
        # After TS 2.4.1.3; but a failed sensor must not hold the red lamp for ever.
        covered = self._reading() != "neither" and system_works and not self.health.is_out_of_order
        self.alarm.fire("acknowledge_covered" if covered else "acknowledge")

    def _reading(self) -> str:
        channel_a, channel_b = self._channels
        return _READINGS[self._port.is_active(channel_a), self._port.is_active(channel_b)]

    def _wheel_left_forward(self, changed: Set[str], works: bool) -> bool:
        was_leaving = self.sensor.is_in("forward.only_b")
        if not changed.isdisjoint(self._channels):
            self.sensor.fire(self._reading())
        if not works:
            self.sensor.fire("distrust")
        return was_leaving and self.sensor.is_in("free")

    def _elimination(self, works: bool) -> Text | None:
        for reason, inputs in self._eliminations.items():
            if all(map(self._port.is_active, inputs)):
                return reason
        return None if works else _OUT_OF_ORDER

    def _journal_passage(self, reason: Text) -> None:
        """One row a movement: axles belong together while the reason lasts and they keep coming."""
        now = self._port.now
        if self._journalled is None or now - self._journalled[1] >= SAME_NPN:
            self._port.report(
                self.name,
                say(
                    "Signal {place} passed with the warning eliminated: {reason}.",
                    place=self.name,
                    reason=reason,
                ),
            )
        self._journalled = (reason, now)
