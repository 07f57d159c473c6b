"""The moment that a debrief leads with, found by playing the attempt again."""

import re
from typing import NamedTuple

from panel.exercises.attempt import Attempt
from panel.exercises.debrief.lead import Lead
from panel.exercises.debrief.picture import Picture, picture_of
from panel.exercises.debrief.pointers import pointers_at
from panel.exercises.debrief.takeover import Cut, ModelStep, played_to, take_over
from panel.exercises.judge.scene import TIME_TO_NOTICE
from panel.exercises.reading.script import without_text
from panel.exercises.replay import Replay
from panel.exercises.wording import description
from panel.office.acts import is_dispatchers
from panel.office.directory import equipment_of
from panel.office.switchboard import Call
from state_machines.elements import Element
from state_machines.events import CutSeal, Event, Set, SetTogether
from state_machines.timers import MINUTE, SECOND

_GLANCE = 3 * SECOND  # after something has shown, so that its lamps have settled
_RECENT = 20 * SECOND
_START_BUTTONS = ("signal.train", "signal.shunt")


class KeyMoment(NamedTuple):
    at: int
    is_before_act: bool  # the picture is of the desk just before the student's act
    picture: Picture
    heard: list[Call]
    taken_over: Cut
    steps: list[ModelStep]


class _Act(NamedTuple):
    cut: Cut  # just before it
    event: Event
    button: Element | None  # that it presses, or whose seal it cuts


def key_moment(played: Replay, lead: Lead) -> KeyMoment | None:
    """None if the attempt cannot be played that far. `played` is left where it is."""
    if lead.at > played.duration:
        return None
    acts, names = _acts(played), _names(lead, played.attempt)
    act = None if lead.is_omission else _act_found(lead, acts, played.attempt)
    if lead.is_omission:
        shown = _when_it_was_due(played, lead, acts)
    else:
        shown = act.cut if act else _after(played, lead.at)
    replay = played_to(played, shown)
    attempt, cut = replay.attempt, shown
    if not (act or lead.is_omission):
        act = _cause(attempt, [each for each in acts if each.cut.at <= lead.at], names)
        trouble = _trouble_shown(attempt, names)
        if trouble is not None and not (act and act.cut.at >= trouble + TIME_TO_NOTICE):
            act, cut = None, _after(played, min(trouble + _GLANCE, lead.at))
        elif act:
            cut = act.cut
    if (train := attempt.office.world.trains.get(lead.train_to_run)) and train.next_signal:
        names = [train.name, train.next_signal.id]
    picture = picture_of(attempt, pointers_at(attempt, names, act.button if act else None))
    calls = attempt.office.switchboard.calls
    heard = [each for each in calls if each.is_incoming and each.at >= max(0, shown.at - _RECENT)]
    duty_id = lead.duty["id"] if lead.duty else None
    steps = take_over(replay if cut == shown else played_to(played, cut), duty_id)
    return KeyMoment(shown.at, shown.is_before_act, picture, heard[-2:], cut, steps)


def _acts(played: Replay) -> list[_Act]:
    catalogue, world = played.attempt.station.catalogue, played.attempt.office.world
    acts = []
    for number, (at, line) in enumerate(played.recording["steps"]):
        for whole in world.events_of(line) if line not in ("finish", "advice") else ():
            for event in whole.changes if isinstance(whole, SetTogether) else [whole]:
                button = catalogue[event.button] if isinstance(event, CutSeal) else None
                if isinstance(event, Set) and event.value != catalogue[event.element].rest:
                    button = catalogue[event.element]
                if is_dispatchers(event, catalogue):
                    acts.append(_Act(Cut(at, number, is_before_act=True), event, button))
    return acts


def _names(lead: Lead, attempt: Attempt) -> list[str]:
    """The equipment and trains that it speaks of. A result keeps them only in its id and its words."""
    entry, catalogue = lead.entry, attempt.station.catalogue
    worded = " ".join(entry[key]["en"] for key in ("what", "why", "right", "text") if key in entry)
    trains = [*attempt.office.world.trains, *(each.train for each in attempt.office.world.outcomes)]
    # A point's number could be any figure in the text.
    known = (name for name in (*catalogue.groups, *trains) if name and not name.isdecimal())
    spoken = [name for name in known if re.search(rf"(?<!\w){re.escape(name)}(?!\w)", worded)]
    subjects = [name for name in entry["id"].split(":")[1:3] if name]
    if lead.duty and len(subjects) > 1 and subjects[1].isdecimal():  # which failure of that equipment
        subjects.pop()
    return list(dict.fromkeys([*subjects, *spoken, *re.findall(r"\b[Tt]rain (\w+)", worded)]))


def _act_found(lead: Lead, acts: list[_Act], attempt: Attempt) -> _Act | None:
    """The act that is itself the mistake."""
    wording = attempt.station.catalogue, attempt.office.directory
    then = [each for each in acts if each.cut.at == lead.at]
    if lead.duty:
        instruction = lead.duty["text"]["en"]
        pressed = (each for each in then if each.button and each.button.legend in instruction)
        return next(pressed, then[0] if then else None)
    what = lead.entry["what"]["en"]
    return next((each for each in then if description(without_text(each.event), *wording) == what), None)


def _after(played: Replay, at: int) -> Cut:
    return Cut(at, sum(when <= at for when, _ in played.recording["steps"]))


def _when_it_was_due(played: Replay, lead: Lead, acts: list[_Act]) -> Cut:
    assert lead.duty
    at, done = min(lead.at + _GLANCE, played.duration), lead.duty["done"]
    if done is not None and lead.at < done <= at:
        return _after(played, done - 1)
    if not (lead.train_to_run and done is None):
        return _after(played, at)
    # A train may wait for a good reason at first. It was forgotten when it stood and the student did no more.
    latest = max(at, min(played.duration, played.attempt.exercise.file.limit - MINUTE))
    idle = min(latest, max([at, *(each.cut.at + _GLANCE for each in acts)]))
    replay, name = played_to(played, _after(played, idle)), lead.train_to_run
    world = replay.attempt.office.world
    while idle < latest and name in world.trains and world.trains[name].is_moving:
        idle = replay.seek(min(latest, idle + _GLANCE)).now
    has_gone_astray = name not in world.trains and name not in world.waiting
    return _after(played, at if has_gone_astray else idle)


def _cause(attempt: Attempt, acts: list[_Act], names: list[str]) -> _Act | None:
    """The press that led to it: a signal clears some seconds after its route is chosen."""
    presses = [(each, each.button) for each in acts if each.button and isinstance(each.event, Set)]
    signals = [name for name in names if f"{name}.aspect" in attempt.station.catalogue]
    geography = attempt.director.judge.scene.geography if signals else None
    own = {
        name for each in signals if geography for name in geography.buttons_of(geography.layout.signals[each])
    }
    for number, (act, button) in reversed(list(enumerate(presses))):
        if button.id in own:
            return act
        if button.role == "throat.calling_on" and signals and _is_pushed(attempt, button):
            return act
        if equipment_of(button) in (signals or names) and ".mute" not in button.id:
            starts = [each for each, its in presses[:number] if its.role in _START_BUTTONS]
            return starts[-1] if button.role == "section.end" and starts else act
    return None


def _is_pushed(attempt: Attempt, button: Element) -> bool:
    return attempt.station[button.id] != button.rest


def _trouble_shown(attempt: Attempt, names: list[str]) -> int | None:
    """When the desk or a call last showed an overrun, or the failure of a crossing that is named."""
    truth, crossings = attempt.director.judge.truth, attempt.office.directory.crossings
    times = [truth.failures.need_shown(name) for name in names if name in crossings]
    times += [each.shown for each in truth.overruns.all]
    return max((int(at) for at in times if at is not None and 0 <= at <= attempt.station.now), default=None)
