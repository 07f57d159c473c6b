"""Trains must run. The points are [ours]."""

from panel.exercises import reasons
from panel.exercises.judge.findings import Fault, Mistake
from panel.exercises.judge.journeys import Journey
from panel.exercises.judge.ledger import DutyRow, duty
from panel.exercises.judge.scene import TIME_TO_ACT
from state_machines.elements import PUSHED
from state_machines.events import Set
from state_machines.rules import Table
from state_machines.texts import OURS, Text, say
from state_machines.timers import MINUTE

_TIME_TO_AGREE = 4 * MINUTE  # a late train's stop, and its offer


def _text(it: Journey) -> Text:
    request = it.train.request
    if not request.to:
        if request.track:
            return say("Receive train {train} on track {track}.", train=it.subject, track=request.track)
        return say("Receive train {train}.", train=it.subject)
    neighbour = it.scene.directory.lines[request.to].neighbour
    if request.track:
        text = say("Send train {train} over track {track} to line {line} ({neighbour}).")
    else:
        text = say("Send train {train} to line {line} ({neighbour}).")
    return text.filled(train=it.subject, track=request.track, line=request.to, neighbour=neighbour)


def _is_excused(it: Journey) -> bool:
    """At the time limit, a train or a repair of the last minute has left no time to act."""
    scene = it.scene
    if it.is_gone:
        return False
    if scene.world.linked_lines:
        return _is_excused_on_a_line(it)
    since = scene.acts_end - TIME_TO_ACT
    return it.has_reason or (scene.was_cut_off and (it.reason_went > since or it.listed_at > since > 0))


def _is_excused_on_a_line(it: Journey) -> bool:
    """Another desk may bring a train at any moment, or never. But handing in early excuses nothing."""
    scene, train = it.scene, it.train
    if scene.was_cut_off:
        return it.has_reason or it.time_kept < _TIME_TO_AGREE
    planned = train.options.arrives if train.options.departs is None else train.options.departs
    return it.has_reason and train.added_at + (planned or 0) <= scene.acts_end


# fmt: off
JOURNEY = Table[DutyRow[Journey]](
    say("For each train:"),
    duty("run", reasons.RUN,
         say("Bring it onto its `to` line, or else its `track`; with neither, receive it. It may be left "
             "standing after an overrun, behind a vehicle that need not move, or before a failure, "
             "unless it has order Op for that."),
         arises=lambda it: not it.has_run, is_done=lambda it: it.has_run, text=_text,
         lapses=lambda it: it.is_gone and not it.is_on_its_way_out, is_excused=_is_excused,
         is_ready=lambda it: not it.has_reason, is_essential=True, points=20),
    duty("consent", reasons.CONSENT,
         say("If its crew asks for the key of a lock, release it, and let them shunt."),
         arises=lambda it: it.has_asked, is_done=lambda it: it.has_shunted,
         is_excused=lambda it: it.has_reason,
         acts=lambda it: [Set(f"{lock}.offer", PUSHED) for lock in it.keys_wanted],
         text=lambda it: say("Release the key that the crew of train {train} asks for.", train=it.subject),
         within=5 * MINUTE, is_essential=True, points=15),
)

WRONG_TRACK = Mistake[Journey](
    "wrong-track", OURS, say("A train runs onto another track than its own, though that could be had."),
    Fault.FORBIDDEN, say("Set the route to the track in the train list. Pull the start button to cancel "
                         "a wrong one."),
    say("Other trains, and whoever waits for this one, count on its own track."),
    lambda it: bool(it.wrong_track) and not it.is_track_excused, points=10)

TRACKS = Table[Mistake[Journey]](say("Under the judge's duties this is a mistake as well:"), WRONG_TRACK)
# fmt: on
