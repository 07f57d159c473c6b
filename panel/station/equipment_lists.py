"""The equipment of a layout beyond plain points and signals, as `check` and the locking table list it."""

from typing import TYPE_CHECKING

from state_machines.texts import Text, say

if TYPE_CHECKING:
    from state_machines.interlocking.plan import Plan


def equipment_lists(plan: "Plan") -> list[tuple[Text, list[str]]]:
    """Each kind that the station has, with the names."""
    layout, options, pointwork = plan.layout, plan.layout.options, plan.layout.pointwork
    pairs = dict.fromkeys(map(pointwork.moving_with, layout.track.points.values()))
    locks = {name: ", ".join(point.id for point in lock.points) for name, lock in pointwork.locks.items()}
    lists = (
        (say("Coupled pairs"), ["/".join(point.id for point in pair) for pair in pairs if len(pair) > 1]),
        (say("Double slips"), [slip.id for slip in options.slip]),
        (say("Diamonds"), [f"{each.id or ''} ({each.at})".lstrip() for each in options.diamond]),
        (say("Derailers"), [derailer.id for derailer in options.derailer]),
        (say("Locks, with what their keys free"), [f"{name} ({points})" for name, points in locks.items()]),
        (say("Goods tracks"), [section.id for section in options.section if section.goods]),
        (say("Tracks with no detection"), [name for name in layout.sections if not layout.is_detected(name)]),
        (say("Speed limits"), [f"{each.id} {each.speed:g} km/h" for each in options.section if each.speed]),
        (
            say("Group signals"),
            [f"{each.id} ({', '.join(each.tracks)})" for each in options.signal if each.tracks],
        ),
        (say("Detection places with no signal"), list(layout.places)),
        (say("Forbidden routes"), options.forbid),
    )
    return [(title, names) for title, names in lists if names]
