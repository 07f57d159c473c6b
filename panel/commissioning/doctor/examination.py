"""Which checks apply to a wiring, and their order."""

from panel.commissioning.doctor.board import backend_findings, board_findings, uses_own_header
from panel.commissioning.doctor.computer import Computer
from panel.commissioning.doctor.findings import Finding
from panel.commissioning.doctor.header import rival_findings, tone_findings
from panel.commissioning.doctor.i2c import i2c_findings
from wiring.model import Wiring


def examine(computer: Computer, wiring: Wiring | None = None) -> list[Finding]:
    backend = wiring.backend if wiring else "auto"
    findings = [*board_findings(computer, backend), *backend_findings(computer, backend)]
    # Advice on a Pi's settings would mislead on any other computer.
    if computer.is_pi and uses_own_header(computer, backend):
        findings += tone_findings(computer, wiring)
        findings += rival_findings(computer, wiring) if wiring else ()
    if backend != "mock":
        findings += i2c_findings(computer, wiring)
    return findings
