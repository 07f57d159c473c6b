"""What each button of a block must do, at either end (Z1 13.2, 14.2)."""

from panel.verify.watchers.line.account import (
    ARRIVED,
    BLOCKED,
    BOTH_GRANTED,
    FREE,
    IN,
    NOBODY,
    OTHER,
    PERHAPS,
    SURELY,
    TAKEN_BACK,
    THEM,
    US,
    Account,
)
from panel.verify.watchers.line.checks import AH83, AH88
from state_machines.events import Event, Restore, Set

BELL_TIME, RESET_HOLD, TOGETHER = 3000, 5000, 2000  # milliseconds


def follow_button(account: Account, event: Event | None) -> None:
    if event == Restore(f"{account.line}.block"):
        _restore(account)
    if not (isinstance(event, Set) and event.element.startswith(account.prefixes[US])):
        return
    end = THEM if event.element.startswith(account.prefixes[THEM]) else US
    match event.element.removeprefix(account.prefixes[end]), event.value, account.type == AH88:
        case "consent" | "grant", "pushed", False:
            _grant(account, end)
        case ("consent", "pulled", _) | ("request", "pushed", False):
            _take_back(account, end)
        case "grant", "pushed", True:
            _hand_over(account, end)
        case "request", "pushed" | "pulled", True:
            _ask(account, end, is_asking=event.value == "pushed")
        case "clear_back", "pulled", _:
            _clear_back(account, end)
        case "block_reset", value, _:
            account.ends[end].reset_acts = account.scene.now + RESET_HOLD if value == "pushed" else None
        case "mute", "pushed", _:
            account.ends[end].approach_bell = ""


def ring(account: Account, end: str, certainty: str = SURELY) -> None:
    if certainty == SURELY or account.value("bell", end) == "on":
        account.ends[end].bell_ends = account.scene.now + BELL_TIME


def reset(account: Account, end: str) -> None:
    """Rušení blokové podmínky has been held for its time."""
    shared = account.shared
    if not (account.works and account.reads_clear):
        return
    is_first = shared.clash == TAKEN_BACK or (shared.block == BLOCKED and shared.holder == end)
    if shared.has_reset == OTHER[end]:
        _start_afresh(account)
    elif is_first and shared.has_reset == NOBODY:
        clash = shared.clash
        account.turn_to(FREE if account.type == AH88 else shared.block)
        if account.type == AH83:
            shared.has_reset, shared.clash = end, clash


def _start_afresh(account: Account) -> None:
    account.turn_to(FREE)
    if account.type != AH88:
        account.shared.holder = NOBODY


def _consent_may_move(account: Account) -> bool:
    return account.works and account.reads_clear and not account.has_fault("consent")


def _grant(account: Account, end: str) -> None:
    shared = account.shared
    if not (account.is_free and shared.holder == NOBODY and _consent_may_move(account)):
        return
    if shared.will_clash == SURELY or (shared.will_clash == PERHAPS and account.value("holder") == NOBODY):
        shared.clash, shared.will_clash = BOTH_GRANTED, ""
        for each in OTHER:
            ring(account, each, PERHAPS)
    else:
        shared.holder = OTHER[end]
        ring(account, OTHER[end])


def _take_back(account: Account, end: str) -> None:
    shared = account.shared
    if not _consent_may_move(account):
        return
    if account.is_free and shared.holder == OTHER[end]:
        shared.holder = NOBODY
    elif shared.clash == BOTH_GRANTED and account.type == AH83:
        shared.clash = TAKEN_BACK


def _hand_over(account: Account, end: str) -> None:
    shared = account.shared
    if shared.is_asked and shared.holder == end and _consent_may_move(account) and not account.is_barred(end):
        shared.holder, shared.is_asked = OTHER[end], False


def _ask(account: Account, end: str, *, is_asking: bool) -> None:
    may_ask = account.is_free and account.reads_clear
    if account.works and account.shared.holder != end and (may_ask or not is_asking):
        account.shared.is_asked = is_asking


def _clear_back(account: Account, end: str) -> None:
    shared, ends = account.shared, account.ends
    ends[end].pull_ends = account.scene.now + TOGETHER
    if not account.works or account.has_fault("clearing"):
        return
    if shared.block == ARRIVED and shared.holder == OTHER[end]:
        account.turn_to(FREE)
    elif shared.clash and all(each.arrival == IN and each.pull_ends is not None for each in ends.values()):
        _start_afresh(account)


def _restore(account: Account) -> None:
    """The maintainer need not free it. If he does, he has found the line empty and no route standing."""
    stands = any(each.route for each in account.ends.values())
    is_clash = account.value("given") == "on" == account.value("given", THEM)
    may_be = account.works and not (account.is_free or account.is_occupied or stands)
    if may_be and account.value("block") == FREE and not is_clash:
        _start_afresh(account)
