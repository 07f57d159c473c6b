"""What the crew of a pick-up goods train tells the dispatcher."""

from panel.office.switchboard import RADIO, TELEPHONE, Gist, Switchboard
from panel.office.world import World
from state_machines.texts import say

# By the kind of the call, which is its gist's too.
_WORDS = {
    "key_wanted": say(
        "We are in section {section}, and have work on track {track}. Release the key of {lock}, please."
    ),
    "shunted": say(
        "We have finished shunting. The points are restored, the key is back in {lock}, and we are ready to "
        "leave from {section}."
    ),
    "cannot_shunt": say("We cannot get to track {track} from {section}. We will go on without shunting."),
    "not_shunting": say("We are leaving out the work on track {track}, and need no key."),
}


def put_through(world: World, switchboard: Switchboard) -> None:
    """A crew with no radio uses the telephone at the track."""
    while call := world.take_crew_call():
        text = _WORDS[call.kind].filled(section=call.section, track=call.track, lock=call.lock)
        gist = Gist(call.kind, call.train, call.section, lock=call.lock)
        switchboard.hear(RADIO if call.has_radio else TELEPHONE, call.train, text, gist)
