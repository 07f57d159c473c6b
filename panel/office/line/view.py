"""The worked lines as a browser shows them. It holds only what our dispatcher has been told or has seen."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from panel.i18n.language import translate
from panel.i18n.text import Json, capitalised
from panel.office import message as kinds
from panel.office.line.dealings import AGREED, NAMED, RUNNING, Run
from panel.office.line.movements import COMPLETE, NO_TAIL, PARTED
from panel.office.line.unit import Lines
from panel.office.line.worked_line import WorkedLine
from panel.office.message import clock
from panel.office.switchboard import Call
from panel.office.train_list import RUNNING as UNDER_WAY
from panel.office.train_list import WAITING, train_list
from panel.office.unit import Office

if TYPE_CHECKING:
    from panel.trains.train import Train

# After these the other dispatcher waits for a word.
_ASKING = (
    *(kinds.OFFER, kinds.PREDICT, kinds.INVITE, kinds.BLOCK_FAILED, kinds.CONSENT_STUCK, kinds.NO_TAIL),
    *(
        kinds.ASK_ARRIVED,
        kinds.ASK_LAMPS,
        kinds.ASK_LAST,
        kinds.ASK_TRAIN,
        kinds.ASK_CONSENT,
        kinds.ASK_RESET,
    ),
)
_ECHOES = (kinds.ACCEPT, kinds.CONFIRM, kinds.REFUSE, kinds.INVITE, kinds.UNDERSTOOD, kinds.NOTED)


def lines_view(lines: Lines) -> list[Json]:
    return [_line_view(line, lines) for line in lines.worked.values()]


def about_a_line(call: Call, lines: Lines) -> Json:
    """What a call adds to its words. One to a neighbour that names no line goes with all of his."""
    gist = call.gist
    subject = gist.subject if gist else ""
    if gist and gist.kind in (COMPLETE, NO_TAIL, PARTED) and subject in lines.movements.latest:
        subject = lines.movements.latest[subject].came_by
    his = [name for name, line in lines.worked.items() if capitalised(line.neighbour) == call.party]
    facts: Json = {"lines": [subject] if subject in lines.worked else his}
    if gist and (message := gist.message):
        is_asking = call.is_incoming and (message.kind in _ASKING or bool(message.offered))
        facts |= {"kind": message.kind, "train": message.offered or message.train, "asks": is_asking}
    return facts


def trains_view(office: Office, lines: Lines, language: str) -> Json:
    """The radio's keys and the train list. Neither may show that a train has left the neighbour."""
    world = office.world
    by_age = sorted(
        [*world.trains.values(), *world.waiting.values()], key=lambda each: (each.added_at, each.name)
    )
    known = {train.name: train for train in by_age if not _is_unknown(train, office, lines)}
    named = {run.train for line in lines.worked.values() for run in line.dealings.runs}
    listed = {
        each.name: each._replace(state=UNDER_WAY)
        if each.state == WAITING and each.line in lines.worked
        else each
        for each in train_list(world, office.drivers)
    }
    return {
        "trains": [name for name in known if name in world.trains or name in named],
        "expected": [
            {
                "name": name,
                "text": translate(listed[name].in_words(office.directory), language),
                "from": listed[name].line,
                "to": listed[name].to,
                "departs": _clock(listed[name].departs),
                "passes": _passes(train, lines),
            }
            for name, train in known.items()
            if name in listed
        ],
    }


def _line_view(line: WorkedLine, lines: Lines) -> Json:
    dealings = line.dealings
    runs = [view for run in dealings.runs if (view := _run_view(run, lines))]
    return {
        "id": line.name,
        "is_by_telephone": dealings.is_by_telephone,
        # The order of the runs themselves changes when a train leaves.
        "runs": sorted(runs, key=lambda run: (run["stage"] != RUNNING, run["time"] or "", run["train"])),
        "last": {"train": dealings.last.train, "is_ours": dealings.last.is_ours} if dealings.last else None,
    }


def _run_view(run: Run, lines: Lines) -> Json | None:
    stage = run.stage
    if stage == RUNNING and not (run.is_ours or run.is_departure_told or _is_in(run.train, lines)):
        if run.time is None:
            return None
        stage = AGREED if run.was_agreed else NAMED
    return {
        "train": run.train,
        "is_ours": run.is_ours,
        "is_offer": run.is_offer,
        "time": _clock(run.time),
        "stage": stage,
    }


def _is_in(train: str, lines: Lines) -> bool:
    visit = lines.movements.latest.get(train)
    return bool(visit and visit.is_in)


def _is_unknown(train: "Train", office: Office, lines: Lines) -> bool:
    """It is out on a worked line, no timetable has it, and nobody has spoken of it."""
    request = train.request
    if request.where != "from" or request.place not in lines.worked:
        return False
    is_a_stranger = request.place in lines.links and not (request.track or request.to)
    if train.options.announced and not (is_a_stranger and train.name in office.world.trains):
        return False
    visit = lines.movements.visits.get(train)
    return not (visit and visit.is_in) and not _is_spoken_of(train.name, office.switchboard.calls)


def _is_spoken_of(name: str, calls: Iterable[Call]) -> bool:
    """By someone else: the name that a dispatcher guesses confirms nothing."""
    for call in (each for each in calls if each.is_incoming):
        message = call.gist and call.gist.message
        if message and message.kind not in _ECHOES and name in (message.train, message.offered):
            return True
        if call.party == capitalised(name) and not (call.gist and call.gist.kind == "silent"):
            return True
    return False


def _passes(train: "Train", lines: Lines) -> bool:
    """By the timetable, unless it has had to stop here."""
    visit, options = lines.movements.visits.get(train), train.options
    has_a_stop = options.dwell or options.shunts or (visit and visit.has_stopped)
    return train.request.where == "from" and not has_a_stop


def _clock(minute: int | None) -> str | None:
    return None if minute is None else clock(minute)
