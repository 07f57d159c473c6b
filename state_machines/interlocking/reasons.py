"""The rows that fail now, in words. It decides nothing: each row says for itself whether it holds."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from state_machines.block import rules as block_rules
from state_machines.block.state import View
from state_machines.block.unit import Block, block_id
from state_machines.elements import MINUS, PLUS
from state_machines.interlocking import elements as el
from state_machines.interlocking import key_lock, local_box, point
from state_machines.interlocking.route_state import Need, RouteState
from state_machines.interlocking.routes import Route
from state_machines.interlocking.selector import Selector
from state_machines.rules import Row, Rule
from state_machines.station import Station
from state_machines.texts import Phrase, Text, say

_POSITIONS: dict[str, Text] = {PLUS: say("plus"), MINUS: say("minus")}
# A reading is all that the interlocking knows. It cannot tell a vehicle from a fault.
_READINGS = {
    "section-clear": say("section {name} reads occupied"),
    "point-clear": say("point {name} must move, and its section reads occupied"),
}
_NOT_MOVING = {
    "section-clear": say("point {name} cannot move while its section reads occupied"),
    "not-run-through": say("point {name} cannot move until the maintainer has repaired it"),
}


class Reason(NamedTuple):
    text: Text
    rule: str
    article: str


class Statement(NamedTuple):
    text: Text
    article: str = ""
    reasons: Sequence[Reason] = ()


def _reason(row: Row, phrase: Phrase | None, **blanks: object) -> Reason:
    return Reason(phrase.filled(**blanks) if phrase else row.condition, row.name, row.article)


def worded(need: Need, name: str) -> Reason:
    return _reason(need, need.reason, name=name)


def _owner(element_id: str) -> str:
    return element_id.partition(".")[0]


def against_setting(selector: Selector, route: Route, is_emergency: bool) -> list[Reason]:
    return [
        _reason(rule, _READINGS.get(rule.name, rule.reason), name=name)
        for rule, name in selector.obstacles(route, is_emergency)
    ]


def unmet(station: Station, unit: RouteState, needs: Iterable[Need]) -> list[Reason]:
    """Each once, though several tables share a row."""
    found = (
        reason
        for need in needs
        for element_id in need.unmet(unit)
        for reason in _reasons_of(station, unit, need, element_id)
    )
    return list(dict.fromkeys(found))


def _reasons_of(station: Station, unit: RouteState, need: Need, element_id: str) -> Iterator[Reason]:
    name, _, link = element_id.partition(".")
    if need.name == "route-whole":
        freed = (each for each in unit.route.sections if each not in unit.passage.held)
        yield from (worded(need, each) for each in freed)
    elif need.name == "points-detected":
        yield from _undetected(station, need, name, link.removeprefix("detected_"))
    elif need.name == "line-given":
        block = station.unit(block_id(name))
        assert isinstance(block, Block)
        yield from _not_given(block, need)
    else:
        yield worded(need, name)


def against_the_block(block: Block, rows: Iterable[Rule[View]]) -> list[Reason]:
    """A dark block tells nothing more. Its faults all read alike, as they do at the desk."""
    view, works = block.view(), block_rules.WORKS
    failing = [works if row.reason is works.reason else row for row in rows if not row.holds(view)]
    return [
        _reason(row, row.reason, name=block.line) for row in dict.fromkeys(failing if view.works else [works])
    ]


def _not_given(block: Block, need: Need) -> list[Reason]:
    view, kind = block.view(), block.kind
    if block_rules.ITS_ROUTE.holds(view) or not view.works:
        return against_the_block(block, kind.clearing.rows)
    if view.is_own_departure:
        phrase = say(
            "the block of line {name} has been freed or reset since: cancel the route, and set it again"
        )
        return [_reason(block_rules.ITS_ROUTE, phrase, name=block.line)]
    found = against_the_block(block, kind.sending.rows)
    # A block that waits for the signal's other conditions is not itself in the way.
    return found if found or view.own.stage == "locked" else [worded(need, block.line)]


def _undetected(station: Station, need: Need, name: str, position: str) -> Iterator[Reason]:
    lies, own = station[f"{name}.position"], station.unit(name)
    assert isinstance(own, point.PointUnit)
    unit = station.unit(own.leader)
    assert isinstance(unit, point.PointUnit)
    if lies == el.MOVING:
        is_stalled = unit.blades.is_in("stalled")
        phrase = (
            say("point {name} has stopped halfway") if is_stalled else say("point {name} is still moving")
        )
        yield _reason(need, phrase, name=name)
        return
    yield _reason(need, need.reason, name=name, position=_POSITIONS[position])
    if lies != position:
        failing = (rule for rule in point.MOVING.rows if not rule.holds(unit))
        yield from (_reason(rule, _NOT_MOVING.get(rule.name), name=name) for rule in failing)


def against_offering(box: local_box.LocalBox) -> list[Reason]:
    points = [link for link in box.locks if ".want_" in link]
    concerned = {
        "area-unlocked": [
            *_each(say("section {name} is locked"), (link for link in box.locks if link not in points)),
            *_each(say("point {name} is locked"), points),
        ],
        "area-sound": _each(
            say("section {name} reads occupied in a way that bars the offer"), box.failed_sections
        ),
        "arrival-stopped": _each(
            say("the train that has arrived in section {name} may still be moving"), box.running_trains
        ),
    }
    return _failing((rule for rule in local_box.OFFERING.rows if not rule.holds(box)), concerned)


def against_consenting(lock: key_lock.KeyLock) -> list[Reason]:
    failing = (rule for rule in key_lock.CONSENTING.rows if not rule.holds(lock))
    return [_reason(rule, rule.reason, name=name) for rule in failing for name in lock.concerned(rule)]


def against_local_shunting(box: local_box.LocalBox) -> list[Reason]:
    def crossings(link: str, value: bool) -> Iterator[str]:
        pairs = zip(box.crossings, box.at_crossings(link), strict=True)
        return (name for name, is_active in pairs if is_active == value)

    concerned = {
        "crossings-sound": _each(say("crossing {name} may fail to warn"), crossings("is_unsafe", True)),
        "crossings-closed": _each(say("crossing {name} is not closed yet"), crossings("is_closed", False)),
    }
    return _failing((rule for rule in local_box.CLEARING.rows if not rule.holds(box)), concerned)


def _each(phrase: Phrase, element_ids: Iterable[str]) -> list[Text]:
    return [phrase.filled(name=name) for name in dict.fromkeys(map(_owner, element_ids))]


def _failing(rows: Iterable[Row], concerned: dict[str, list[Text]]) -> list[Reason]:
    return [
        Reason(text, row.name, row.article)
        for row in rows
        for text in concerned.get(row.name) or [row.condition]
    ]
