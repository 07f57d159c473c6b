"""The passes that verify a station, and the scenario of a breach."""

from collections.abc import Iterator

from panel.verify.units.explorer import Result
from panel.verify.units.passes import Pass, crossing_passes, vnpn_passes
from panel.verify.units.subject import Subject
from state_machines.crossing.unit import Crossing
from state_machines.options import Rules
from state_machines.station import Station
from state_machines.texts import Text, joined, say
from state_machines.vnpn.unit import Vnpn


def passes_of(station: Station, rules: Rules) -> Iterator[tuple[Subject, Pass]]:
    seen = []
    for unit in station.units:
        if isinstance(unit, Vnpn):
            subject = Subject(Vnpn(unit.options, rules))
            yield from ((subject, each) for each in vnpn_passes(unit.options))
        elif (
            isinstance(unit, Crossing) and (kind := unit.options.model_dump(exclude={"id", "km"})) not in seen
        ):
            seen.append(kind)
            subject = Subject(Crossing(unit.options, rules))
            yield from ((subject, each) for each in crossing_passes(unit.options))


def scenario_of(result: Result) -> Text:
    assert result.breach
    comment = joined(["#", say("Broken rule: {rule}.", rule=result.breach.rule)])
    return joined([comment, *result.steps, result.breach.expectation or "show", ""], "\n")
