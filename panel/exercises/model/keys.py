"""How the model dispatcher gives a goods train's crew the key of a lock, and takes the consent back."""

from panel.exercises import reasons
from panel.exercises.model.advice import Advices, waiting
from panel.exercises.model.tracking import Tracking
from state_machines.elements import FLASHING, PULLED, PUSHED
from state_machines.texts import say
from state_machines.timers import SECOND

_TRY_AGAIN = 25 * SECOND  # the lock refuses while a route holds its points


def giving_keys(tracking: Tracking) -> Advices:
    desk = tracking.desk
    for lock in tracking.geography.layout.pointwork.locks:
        button, lamp = f"{lock}.offer", f"{lock}.offered"
        asking = [train for train in tracking.here if lock in train.keys]
        if not any(train.is_in_the_yard for train in asking):
            has_been_out = desk.moved_at(lamp, "on") >= desk.lit_at(lamp)
            if desk.values[lamp] == FLASHING and (asking or has_been_out):
                yield desk.tap(reasons.END_CONSENT, button, PULLED)
        elif not desk.is_lit(lamp):
            if desk.moved_at(button, PUSHED) < desk.now - _TRY_AGAIN:
                yield desk.tap(reasons.CONSENT, button, PUSHED)
            yield waiting(
                say("Wait until no route holds the points of {lock}.", lock=lock),
                reasons.CONSENT,
            )
