"""Whether one part of the VNPN is out of order (TS 2.4.1.4)."""

from state_machines.texts import Text
from state_machines.unit import Port
from state_machines.vnpn.charts import HEALTH

_OUT_OF_ORDER = HEALTH.members["out_of_order"]


class Health:
    def __init__(self, port: Port, subject: str, fault: str, latches: bool, message: Text) -> None:
        self.fault = fault
        self.machine = port.machine(HEALTH)
        self._port = port
        self._subject = subject
        self._latches = latches
        self._message = message

    @property
    def is_out_of_order(self) -> bool:
        return self.machine.state in _OUT_OF_ORDER

    def power_up(self, was_out_of_order: bool) -> None:
        if was_out_of_order and self._latches:
            self.machine.start_in("out_of_order.latched")
        self.read()

    def read(self) -> None:
        if not self._port.is_active(self.fault):
            self.machine.fire("repair_and_latch" if self._latches else "repair")
        elif self.machine.fire("fail"):
            self._port.report(self._subject, self._message)
