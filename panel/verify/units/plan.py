"""The jobs that verify a station's VNPN and crossings."""

from collections.abc import Sequence
from dataclasses import dataclass

from panel.verify.job import Job, Result
from panel.verify.units.explorer import REST_REACHABLE, Explorer
from panel.verify.units.passes import ABSTRACTIONS, Pass, crossing_passes, vnpn_passes
from panel.verify.units.subject import Subject
from panel.verify.watchers.crossing import CrossingWatcher
from panel.verify.watchers.invariants import Check
from panel.verify.watchers.vnpn import VnpnWatcher
from state_machines.crossing.options import CrossingOptions
from state_machines.crossing.unit import Crossing
from state_machines.options import Rules
from state_machines.texts import Text, joined
from state_machines.vnpn.options import VnpnOptions
from state_machines.vnpn.unit import Vnpn

__all__ = ["ABSTRACTIONS", "unit_checks", "unit_jobs"]


@dataclass(frozen=True)
class UnitJob:
    options: VnpnOptions | CrossingOptions
    rules: Rules
    plan: Pass

    @property
    def title(self) -> Text:
        unit = "vnpn" if isinstance(self.options, VnpnOptions) else self.options.id
        return joined([f"{unit},", self.plan.title])

    def run(self) -> Result:
        options = self.options
        unit = (
            Vnpn(options, self.rules) if isinstance(options, VnpnOptions) else Crossing(options, self.rules)
        )
        return Explorer(Subject(unit), self.plan, lambda: None).run()


def unit_jobs(vnpn: VnpnOptions | None, crossings: Sequence[CrossingOptions], rules: Rules) -> list[Job]:
    jobs: list[Job] = [UnitJob(vnpn, rules, each) for each in vnpn_passes(vnpn)] if vnpn else []
    seen = []
    for options in crossings:
        if (kind := options.model_dump(exclude={"id", "km"})) not in seen:
            seen.append(kind)
            jobs += [UnitJob(options, rules, each) for each in crossing_passes(options)]
    return jobs


def unit_checks(vnpn: VnpnOptions | None, crossings: Sequence[CrossingOptions]) -> list[Check]:
    checks = [*(VnpnWatcher.rules if vnpn else ()), *(CrossingWatcher.rules if crossings else ())]
    return [*checks, REST_REACHABLE] if checks else []
