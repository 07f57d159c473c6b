"""The current budget of a plan, with every load on at once and every contact closed."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from state_machines.texts import joined, say
from wiring.budget import current_budget
from wiring.pack import stages
from wiring.pack.plan import Plan

# Raspberry Pi publishes no figure for the header's 3.3 V. This is the customary safe one.
_HEADER_SUPPLY_LIMIT_MA = 500
_EXPANDER_MA = 1
_SUPPLY_SIZES_A = (1, 2, 3, 5, 6, 8, 10)
_SUPPLY_RESERVE = 1.25
_BRANCH_MA = 2500  # what one 3.15 A fuse may carry for good


class Draw(NamedTuple):
    what: str
    milliamps: float
    limit: float | None = None
    remedy: str = ""

    @property
    def is_over(self) -> bool:
        return self.limit is not None and self.milliamps > self.limit


def supply_draws(plan: Plan) -> list[Draw]:
    """From the 12 V supply, stage by stage."""
    draws = []
    for stage in plan.stages:
        if stage.is_output:
            using = plan.using(stage)
            loads = sum(connection.loads for connection in using)
            each = stage.load_ma + stage.gate_ma
            what = joined([stage.title, f"{loads} × {each} mA"], ": ")
            draws.append(Draw(what, sum(c.supply_ma for c in using)))
    return draws


def supply_total_ma(plan: Plan) -> int:
    return sum(connection.supply_ma for connection in plan.connections.values())


def supply_amps(plan: Plan) -> int:
    needed = supply_total_ma(plan) * _SUPPLY_RESERVE / 1000
    return next((size for size in _SUPPLY_SIZES_A if size >= needed), 5 * math.ceil(needed / 5))


def fused_branches(plan: Plan) -> int:
    return math.ceil(supply_total_ma(plan) / _BRANCH_MA)


def limited_draws(plan: Plan) -> list[Draw]:
    """Each against the limit of what carries it."""
    pins = list(_pin_draws(plan))
    logic_ma = (
        sum(draw.milliamps for draw in pins)
        + len(plan.wiring.inputs) * stages.INPUT_PIN_MA
        + len(plan.wiring.expanders) * _EXPANDER_MA
    )
    remedy = say("Feed the expanders from a 3.3 V regulator of their own, on the Pi's 5 V.")
    return [
        *pins,
        Draw(say("3.3 V from the Pi, in all"), logic_ma, _HEADER_SUPPLY_LIMIT_MA, remedy),
        *_load_draws(plan),
    ]


def _pin_draws(plan: Plan) -> Iterator[Draw]:
    wires = tuple(
        replace(wire, current_ma=stages.OUTPUT_PIN_MA)
        if wire.current_ma is None and plan.connections[wire.pin].channel
        else wire
        for wire in plan.wiring.wires
    )
    for budget in current_budget(replace(plan.wiring, wires=wires)):
        pins = len(budget.draws_ma)
        what = (
            say("Output pins of {chip}: {pins}", chip=budget.device, pins=pins)
            if budget.device
            else say("Output pins of the header: {pins}", pins=pins)
        )
        yield Draw(
            what,
            budget.total_ma,
            budget.total_limit_ma,
            say("Put drivers between these pins and their loads."),
        )


def _load_draws(plan: Plan) -> Iterator[Draw]:
    for number, channels in plan.drivers.items():
        yield Draw(
            say("Driver {number}", number=number),
            sum(c.channel_ma for c in channels.values()),
            stages.DRIVER_LIMIT_MA,
            say("Use fewer LEDs."),
        )
    for connection in plan.connections.values():
        if connection.channel_ma > stages.CHANNEL_LIMIT_MA:
            remedy = say("Put its LEDs in series in pairs, with one resistor to a pair.")
            yield Draw(
                say("Driver output for {names}", names=connection.names),
                connection.channel_ma,
                stages.CHANNEL_LIMIT_MA,
                remedy,
            )
    if guarded_ma := sum(each.supply_ma for each in plan.connections.values() if each.is_guarded):
        remedy = say("Let its contact work a larger relay.")
        yield Draw(say("The heartbeat's relay contact"), guarded_ma, stages.RELAY_CONTACT_LIMIT_MA, remedy)
