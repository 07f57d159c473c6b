"""Whether a signal that lets a train onto a worked line, or in from one, had the word for it."""

from math import inf
from typing import TYPE_CHECKING

from panel.office.line.dealings import AGREED, NAMED, RUNNING

if TYPE_CHECKING:
    from panel.exercises.judge.lines import Line
    from panel.trains.train import Train


def is_agreed(line: "Line", train: "Train | None", is_called_on: bool) -> bool:
    """By the block, or else by word. With no train yet, for any."""
    dealings, name = line.dealings, train.name if train else None
    if train and train.options.kind == "shunter" and line.has("possessed"):
        return True
    if not dealings.is_by_telephone and (not is_called_on or _is_given_by_the_block(line)):
        return True
    if any(run.train != name and line.is_known(run) for run in dealings.at(RUNNING)):
        return False
    is_one_way = dealings.is_by_telephone and not dealings.needs_offer(True)
    ours = dealings.at(AGREED, RUNNING, is_ours=True)
    return is_one_way or any(run.is_offer and run.was_agreed and name in (None, run.train) for run in ours)


def _is_given_by_the_block(line: "Line") -> bool:
    """The route has locked with the consent, though its signal does not clear (D1 326(8))."""
    is_free_for_it = line.shows("block") == "free" or not line.dealings.at(RUNNING)
    is_locked = line.has_departure_route and line.stuck_since is None and not line.has("fault.block")
    return line.shows("holder") == "us" and is_locked and is_free_for_it


def is_unnamed(line: "Line", train: "Train") -> bool:
    """It is about to leave, and the neighbour has not heard of it."""
    run = line.dealings.find(train.name, True, NAMED, AGREED, RUNNING)
    return (run is None or run.time is None) and not (
        train.options.kind == "shunter" and line.has("possessed")
    )


def unknown_since(line: "Line", train: "Train") -> float | None:
    """Of a train that comes unannounced, while the neighbour could be asked."""
    run = line.dealings.find(train.name, False, RUNNING)
    if not run or run.time is not None or run.is_departure_told or not line.worked.has_telephone:
        return None
    trip = line.trips.get(run)
    is_asked = trip is not None and line.said("ask_train") >= trip.left_at
    is_works = train.options.kind == "shunter" and line.has("possessed")
    return None if not trip or is_asked or is_works or trip.left_at == inf else trip.left_at
