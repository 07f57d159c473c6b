"""One detection place: is this axle an overrun? (TS 2.2)"""

from collections.abc import Set

from state_machines.rules import Rule
from state_machines.texts import say
from state_machines.unit import Port
from state_machines.vnpn.charts import PLACE, SAME_NPN, WHEEL_SENSOR
from state_machines.vnpn.health import Health
from state_machines.vnpn.rules import ELIMINATIONS, PlaceView

_READINGS = {(False, False): "neither", (True, False): "a", (True, True): "both", (False, True): "b"}


class Place:
    def __init__(self, port: Port, name: str, throat: str, latch_faults: bool) -> None:
        self.name = name
        self.throat = throat
        self.npn_message = say("Signal {name} passed at danger.", name=name)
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
        self._exclusion = f"vnpn.{throat}.exclude"
        self.works = True  # as last read
        self._journalled: tuple[Rule[PlaceView], int] | None = None
        if self._reading() != "neither":
            # Nobody saw which way this wheel came.
            self.sensor.start_in("dropped")

    @property
    def is_excluded(self) -> bool:
        return self._port.is_active(self._exclusion)

    def has(self, name: str) -> bool:
        return self._port.is_active(f"{self.name}.{name}")

    def follow(self, changed: Set[str], system_works: bool) -> bool:
        """Reads the place's inputs, and returns whether they make a new NPN."""
        works = self.works = system_works and not self.health.is_out_of_order
        axle = self._wheel_left_forward(changed, works)
        axle |= self._port.is_active(self._pulse) and self._pulse in changed
        if not (axle or self._journalled):
            return False
        rule = ELIMINATIONS.first(self)
        if self._journalled and self._journalled[0] is not rule:
            self._journalled = None
        if not axle:
            return False
        if rule:
            self._journal_passage(rule)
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

    def _journal_passage(self, rule: Rule[PlaceView]) -> None:
        """One row a movement: axles belong together while the reason lasts and they keep coming."""
        now = self._port.now
        if self._journalled is None or now - self._journalled[1] >= SAME_NPN:
            self._port.report(
                self.name,
                say(
                    "Signal {place} passed with the warning eliminated: {reason}.",
                    place=self.name,
                    reason=rule.why(),
                ),
            )
        self._journalled = (rule, now)
