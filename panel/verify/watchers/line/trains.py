"""What departures and arrivals must do to a block (Z1 13.2, 14.2)."""

from panel.verify.watchers.line.account import (
    ARRIVED,
    BLOCKED,
    BLOCKING,
    ENTERING,
    FREE,
    IN,
    NEW,
    NOBODY,
    OTHER,
    PERHAPS,
    SURELY,
    TAIL_SEEN,
    THEM,
    US,
    Account,
)
from panel.verify.watchers.line.buttons import ring
from panel.verify.watchers.line.checks import AH83, AH88, RPB
from panel.verify.watchers.scene import PROCEED, STOP, Moment
from state_machines.events import Set

_STANDING = ("locked", "in_use", "cancelling")


def follow_routes(account: Account, moment: Moment) -> None:
    scene, ours, theirs = account.scene, account.ends[US], account.ends[THEM]
    states = [scene.values[name] for name in account.facts.departures]
    stands = any(each in _STANDING for each in states)
    has_come = moment.changed.get(account.line) == "occupied"
    ours.route = ours.route or (NEW if stands else "")
    ours.is_entered |= bool(ours.route) and "in_use" in states
    theirs.is_entered |= bool(theirs.route) and has_come
    for end, is_standing in ((ours, stands), (theirs, account.value("departure", THEM) == "on")):
        account.shared.is_used |= end.route == BLOCKING and end.is_entered
        if not is_standing:
            end.route, end.is_entered = "", False


def follow_arrivals(account: Account, moment: Moment) -> None:
    values, ours, theirs = account.scene.values, account.ends[US], account.ends[THEM]
    if _awaits(account, US) and moment.changed.get(account.entry.beyond.section) == "occupied":
        _enter(account)
    is_far_arrival = moment.event == Set(f"{account.line}.far.arrival", "pushed")
    if _awaits(account, THEM) and is_far_arrival and theirs.arrival != IN:
        theirs.arrival, theirs.is_arrival_sure = ENTERING if "tail" in account.fittings else IN, True
    if ours.arrival == ENTERING and moment.event == Set(f"{account.line}.tail", "pushed"):
        ours.arrival = TAIL_SEEN
    if theirs.arrival and moment.event == Set(f"{account.line}.far.tail", "pushed"):
        theirs.arrival = IN
    if ours.arrival in (ENTERING, TAIL_SEEN):
        _come_in(account)
    is_missed = account.type != RPB and (account.has_fault("clearing") or account.shared.has_reset != NOBODY)
    for end in account.ends.values():
        end.is_arrival_sure &= not (end.arrival and (is_missed or not account.works))
    # Over a failed section a route never lets go behind its train.
    locking = ("locked", "in_use") if _has_throat_failed(account) else ("locked",)
    is_locked = any(values[name] in locking for name in account.facts.entries)
    has_aspect = values[f"{account.entry.id}.aspect"] != STOP
    account.shared.entry_was = SURELY if has_aspect else PERHAPS if is_locked and account.type == RPB else ""


def follow_approach(account: Account, moment: Moment) -> None:
    """Vypnutí zvonku předhlášky. It is sure only of a train that has left by its route."""
    scene, line = account.scene, account.line
    if "mute" not in account.fittings or moment.changed.get(f"{line}.red") != "on":
        return
    edge = scene.layout.lines[line]
    headings = {each.direction for each in scene.vehicles if edge.piece in each.pieces}
    sender = THEM if headings == {edge.inward} else US
    sending, receiving = account.ends[sender], account.ends[OTHER[sender]]
    is_throat_empty = sender == US or scene.is_idle(account.entry.beyond.section)
    if headings and sending.route and not receiving.route and is_throat_empty:
        receiving.approach_bell = SURELY
        return
    for name, end in account.ends.items():
        if account.value("bell", name) == "on" or not account.works:
            end.approach_bell = end.approach_bell or PERHAPS


def run_by_itself(account: Account) -> None:
    """What needs no button. A block that has just been freed may at once be blocked again."""
    for end in OTHER:
        _arrive(account, end)
    shared, theirs = account.shared, account.ends[THEM]
    is_unused = account.type == AH88 and shared.block == BLOCKED and not shared.is_used
    if is_unused and account.works and account.ends[shared.holder].route != BLOCKING:
        account.turn_to(FREE)
    if not theirs.route and account.value("departure", THEM) == "on" and account.may_send(THEM):
        theirs.route = NEW
    for end in OTHER:
        _depart(account, end)


def _awaits(account: Account, end: str) -> bool:
    shared = account.shared
    return (shared.block == BLOCKED and shared.holder == OTHER[end]) or bool(
        shared.clash and account.type == RPB
    )


def _has_throat_failed(account: Account) -> bool:
    return account.scene.values.get(f"{account.entry.beyond.section}.fault") == "on"


def _enter(account: Account) -> None:
    """On the RPB, a locked route whose signal is at danger may or may not count."""
    ours, allowed = account.ends[US], account.shared.entry_was
    if not allowed or ours.arrival in (TAIL_SEEN, IN):
        return
    if account.type == RPB or not _has_throat_failed(account):
        ours.is_arrival_sure = allowed == SURELY or (ours.arrival == ENTERING and ours.is_arrival_sure)
        ours.arrival = ENTERING


def _come_in(account: Account) -> None:
    values, ours = account.scene.values, account.ends[US]
    has_passed, has_failed = values[account.entry.beyond.section] == "clear", _has_throat_failed(account)
    if account.type == RPB:
        is_in = has_passed and (ours.arrival == TAIL_SEEN or "tail" not in account.fittings)
    else:
        is_in = account.reads_clear and values[f"{account.entry.id}.aspect"] == STOP and not has_failed
        # With the line still occupied, the train may have left wagons, or have backed out.
        ours.is_arrival_sure &= not has_failed and (account.reads_clear or not has_passed)
    if is_in:
        ours.arrival = IN


def _arrive(account: Account, end: str) -> None:
    here = account.ends[end]
    if here.arrival != IN or not account.works:
        return
    if account.type == RPB:
        is_shown = account.value("block") == ARRIVED or account.value("clear_back_lamp", end) == "on"
    elif account.reads_clear and not account.has_fault("clearing"):
        is_shown = account.value("block") == FREE or _is_blocked_afresh(account, OTHER[end])
    else:
        return
    if not (here.is_arrival_sure or is_shown):
        here.forget_arrival()
    elif account.shared.clash:
        here.is_arrival_sure = True
    else:
        account.turn_to(ARRIVED if account.type == RPB else FREE)


def _is_blocked_afresh(account: Account, end: str) -> bool:
    """The far end's next route may have been waiting."""
    return end == THEM and not account.ends[THEM].route and account.value("exit", THEM) == "on"


def _depart(account: Account, end: str) -> None:
    here, shared = account.ends[end], account.shared
    if here.route != NEW or not account.may_block(end):
        return
    if account.type == RPB and end == US and not (here.is_entered or clear_exit(account)):
        return
    if account.type != AH83:
        ring(account, OTHER[end], SURELY if account.is_free else PERHAPS)
    account.turn_to(BLOCKED)
    here.route, shared.is_used, shared.is_asked = BLOCKING, here.is_entered, False


def clear_exit(account: Account) -> str | None:
    """The aspect element of one of our signals that shows proceed towards the line."""
    values = account.scene.values
    return next((name for name in account.facts.exits if values[name] == PROCEED), None)
