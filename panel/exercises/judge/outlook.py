"""Whether anything is still to come of itself. Until it has, an attempt is not over."""

from panel.exercises.judge.failures import STANDBY
from panel.exercises.judge.mains_duties import REPORT_AFTER
from panel.exercises.judge.truth import Truth
from panel.office.line.unit import lines_of
from state_machines.timers import MINUTE, milliseconds

_TIME_TO_CLEAR = 2 * MINUTE


def has_movement_to_come(truth: Truth) -> bool:
    """A train moves; or it waits only for its stop to end, or for a crossing to close."""
    scene, failed = truth.scene, truth.failures.showing()
    for train in scene.world.trains.values():
        will_start = train.driver.habit == "start" and train.driver.dwell and not train.driver.is_halted
        if train.is_moving or will_start or truth.journeys.is_at_work(train):
            return True
        signal = scene.to_next_signal(train)[1]
        if signal and not (train.driver.is_halted or train.is_wrecked or truth.overruns.passed):
            routes = scene.geography.routes_from(
                signal, "train" if scene.ignores_shunt_aspects(train) else ""
            )
            chosen = (
                route
                for route in routes
                if scene.values[route.id] in ("setting", "locked") and not scene.awaits_registering(route)
            )
            # A failure on the route may yet let the signal clear.
            is_soon = scene.acts_end <= scene.now and not scene.has_lasted(scene.acts_end, _TIME_TO_CLEAR)
            hopeful = (is_soon or failed.isdisjoint(scene.geography.equipment_of(each)) for each in chosen)
            if scene.lets_go(signal, train) or any(hopeful):
                return True
    return _has_word_to_come(truth)


def _has_word_to_come(truth: Truth) -> bool:
    """A simulated neighbour is about to answer, or to send a train that he may; or a crew is checking one."""
    lines = lines_of(truth.scene.world.station)
    if not lines or truth.overruns.passed:
        return False
    neighbours = lines.neighbours.values()
    return lines.movements.is_checking or any(each.is_busy or each.will_send for each in neighbours)


def has_trouble_to_come(truth: Truth, limit: int) -> bool:
    """A report is on its way, or a fault that lasts brings a new duty before the time limit."""
    scene, roads = truth.scene, truth.roads.values()
    stages = (STANDBY, REPORT_AFTER) if scene.directory.rules == 2024 else (STANDBY,)
    ends = [
        road.mains_off_since + each for road in roads if road.mains_off_since is not None for each in stages
    ]
    ends += [road.yellow_since + STANDBY for road in roads if road.yellow_since is not None]
    ends += [
        road.warning_since + milliseconds(road.options.switch_off_delay)
        for road in roads
        if road.warning_since is not None and not road.is_fitted("open") and truth.failures.lasting(road.name)
    ]
    return scene.office.roadside.has_news_to_come or any(scene.now <= end < limit for end in ends)
