"""What the crew of a pick-up goods train tells the dispatcher."""

from panel.office import names
from panel.office.switchboard import RADIO, TELEPHONE, Gist, Switchboard
from panel.office.world import World
from state_machines.texts import say

# By the kind of the call, which is its gist's too.
_WORDS = {
    "key_wanted": say(
        "We are standing {place}, and have work to do {goods_track}. Please release the key of lock {lock}."
    ),
    "shunted": say(
        "We have finished shunting. The points are restored, and the key is back in lock {lock}. We are "
        "standing {place}, ready to leave."
    ),
    "cannot_shunt": say(
        "We are standing {place}, and cannot get to {track} from here. We will go on without shunting."
    ),
    "not_shunting": say("We are leaving out the work {goods_track}, and need no key."),
}


def put_through(world: World, switchboard: Switchboard) -> None:
    """A crew with no radio uses the telephone at the track."""
    directory = world.directory
    while call := world.take_crew_call():
        text = _WORDS[call.kind].filled(
            place=directory.place_of(call.section, by_point=True),
            track=names.noun(*directory.spoken_of(call.track)),
            goods_track=directory.place_of(call.track),
            lock=call.lock,
        )
        gist = Gist(call.kind, call.train, call.section, lock=call.lock)
        switchboard.hear(RADIO if call.has_radio else TELEPHONE, call.train, text, gist)
