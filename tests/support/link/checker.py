"""Judges a run from what the desks showed and what their journals kept. It asks no machine and no link."""

import re
from collections import Counter
from itertools import groupby

from tests.support.link.dispatcher import trains_in
from tests.support.link.halt import ENDS, OTHER, TRACK

KILLED = "killed"  # in place of an element: that desk shows nothing any more
_NEVER_BOTH = (
    ("both hold the consent", "{line}.holder", "us"),
    ("both hold the consent", "{line}.received", "on"),
    ("both exit signals are clear", "{exit}.aspect", "proceed"),
)


def findings(shown, journals, sent, has_block):
    """`shown` is (time, station, element, value); a journal is (element, value, english) as on its disk."""
    found = [*_at_any_moment(shown, has_block), *_trains(shown, journals, sent), *_calls(journals)]
    return list(dict.fromkeys(found))


def _at_any_moment(shown, has_block):
    desks = {side: {} for side in ENDS}
    for _, changes in groupby(sorted(shown, key=lambda each: each[0]), key=lambda each: each[:2]):
        for _, side, element, value in changes:
            desks[side][element] = value
            if element == KILLED:
                desks[side].clear()
            if (element, value) in (("vnpn.alarm", "on"), ("field.outcome", "collision")):
                yield f"false alarm or collision: {element} at {side}"
        for finding, element, value in _NEVER_BOTH if has_block else ():
            if all(desks[side].get(element.format(**end._asdict())) == value for side, end in ENDS.items()):
                yield finding
        here, there = (trains_in(desk.get("field.trains", "none")) for desk in desks.values())
        yield from (f"doubled: {name} is at both stations" for name in here.keys() & there.keys())
    for side, desk in desks.items():
        if desk.get(f"{ENDS[side].line}.link") != "up":
            yield f"the link did not return at {side}"
        is_empty = desk.get("field.trains", "none") == "none"
        if is_empty and any(name.endswith(".reading") and value != "clear" for name, value in desk.items()):
            yield f"false occupancy at {side}"


def _trains(shown, journals, sent):
    entries, last_seen = Counter(), {}
    for side, journal in journals.items():
        before = {}
        for trains in (trains_in(value) for element, value, _ in journal if element == "field.trains"):
            entries.update((name, side) for name in trains.keys() - before.keys())
            last_seen |= {(name, side): section for name, section in trains.items()}
            before = trains
    ever_shown = {
        (name, side)
        for _, side, element, value in shown
        if element == "field.trains"
        for name in trains_in(value)
    }
    for name, side in ever_shown | entries.keys():
        if name not in sent or entries[name, side] > 1:
            yield f"doubled: {name} came twice to {side}"
    for name, side in sent.items():
        # One that a kill took before its own step was stored never was.
        is_real = entries[name, side] or (name, OTHER[side]) in ever_shown
        if is_real and last_seen.get((name, OTHER[side])) != TRACK:
            yield f"lost: {name} never came in at {OTHER[side]}"


def _calls(journals):
    """Only the speaker's journal can have "(No answer.)" next."""
    words = {side: Counter() for side in journals}
    for journal, counts in zip(journals.values(), words.values(), strict=True):
        messages = [english for _, _, english in journal if english]
        for message, following in zip(messages, [*messages[1:], ""], strict=True):
            if (word := re.search(r"word-\d+-", message)) and "(No answer.)" not in following:
                counts[word[0]] += 1
    for word in words["A"] | words["B"]:
        if (times := (words["A"][word], words["B"][word])) != (1, 1):
            yield f"call: {word} stands {times} times in the two journals"
