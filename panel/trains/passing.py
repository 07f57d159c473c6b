"""What comes of passing a signal, and how soon a train that is put before a clear one may pass it."""

from math import sqrt

from panel.trains import incidents, outcomes
from panel.trains.body import Leg
from panel.trains.driver import SHUNTING, Outlook, mode_after
from panel.trains.options import LATE, OBEY, RUN_ON
from panel.trains.vehicle import AnyVehicle, Overrun
from panel.trains.world import World
from state_machines.interlocking.elements import SHUNT, STOP
from state_machines.interlocking.roads import HALF_MIDDLE
from state_machines.interlocking.signals import PLACE, Signal
from state_machines.timers import SECOND


def pass_signal(world: World[AnyVehicle], train: AnyVehicle, signal: Signal, leg: Leg) -> None:
    driver, aspect = train.driver, train.driver.reads(signal, world.port.values)
    if aspect != STOP or driver.may_pass:
        driver.is_told_to_shunt &= driver.mode != SHUNTING or aspect in (SHUNT, STOP)
        driver.mode, train.overrun = mode_after(signal, aspect, driver.mode), None
        if aspect == SHUNT and not world.port.is_active(f"{signal.id}.local_clear"):
            world.aspects_used_by.setdefault(signal.id, train.name)
    else:
        site = outcomes.NO_SIGNAL if signal.is_track_end or signal.type == PLACE else ""
        incidents.report(world, train, outcomes.OVERRUN, signal.id, site=site)
        train.overrun = train.overrun or Overrun(signal.id, leg.end)
        if driver.habit == LATE:
            driver.habit, driver.goal = OBEY, leg.end + driver.late_by
        elif signal is not driver.mistakes and driver.habit != RUN_ON:
            driver.is_halted = driver.is_alarmed = True
    driver.may_pass, driver.mistakes = False, None


def delay_for_crossings(world: World[AnyVehicle], train: AnyVehicle, outlook: Outlook) -> int:
    stock, delay = train.body.stock, 0
    for road, position in outlook.roads if train.driver.habit == OBEY else ():
        needs: list[tuple[float, int]] = [(HALF_MIDDLE, world.time_to_close(road))]
        if signal := road.driver_signal_for(train.body.direction):
            needs.append((signal.metres, road.signal_delay - world.time_warned(road)))
        for before_road, needed in needs:
            if (metres := position - before_road - train.head) > 0:
                delay = max(delay, needed - int(sqrt(2 * metres / stock.acceleration) * SECOND) + 1)
    return delay
