"""What each end of a block must show (Z1 13.1.4, 14.1.4)."""

from collections.abc import Iterator

from panel.verify.watchers.line.account import (
    ARRIVED,
    BOTH_GRANTED,
    IN,
    OTHER,
    PERHAPS,
    SURELY,
    US,
    Account,
)
from panel.verify.watchers.line.checks import AH83, AH88, BELLS, FAULT, LAMPS
from panel.verify.watchers.watcher import Required, lit

_LAMPS = ("free", "received", "given", "clear_back_lamp", "no_departure_lamp")


def required_lamps(account: Account, end: str) -> Iterator[Required]:
    """Of a lamp that is not fitted too."""
    prefix = account.prefixes[end]
    if not account.works:
        yield from ((FAULT, prefix + name, "off") for name in (*_LAMPS, "bell"))
        return
    for name, value in (_after_a_clash if account.shared.clash else _shown)(account, end):
        is_blown = end == US and account.has_fault(f"lamp.{name}")
        yield (FAULT, prefix + name, "off") if is_blown else (LAMPS, prefix + name, value)
    here, shared = account.ends[end], account.shared
    rings = here.bell_ends is not None or here.approach_bell == SURELY
    rings |= shared.is_asked and shared.holder == end
    if rings or here.approach_bell != PERHAPS:
        yield BELLS, prefix + "bell", lit(rings)


def _shown(account: Account, end: str) -> Iterator[tuple[str, str]]:
    shared, is_clear = account.shared, account.reads_clear
    holds, has_granted, sees_free = shared.holder == end, shared.holder == OTHER[end], account.sees_free(end)
    # The line darkens the AH-83's white lamp only at the end that granted (Z1 14.3.2.2).
    is_white = sees_free and (is_clear or (account.type != AH88 and not has_granted))
    yield "free", "flashing" if is_white and shared.is_asked and not holds else lit(is_white)
    yield "received", lit(holds and not (account.type == AH83 and sees_free and not is_clear))
    yield "given", "flashing" if shared.is_asked and holds else lit(has_granted)
    yield "clear_back_lamp", lit(shared.block == ARRIVED and has_granted)
    yield "no_departure_lamp", lit(account.value("no_departure", end) == "pushed")


def _after_a_clash(account: Account, end: str) -> Iterator[tuple[str, str]]:
    """The sources say little of the AH-83's lamps here."""
    if account.shared.clash == BOTH_GRANTED:
        yield from (("given", "on"), ("received", "off"))
    if account.type != AH83:
        yield from (("free", "off"), ("clear_back_lamp", lit(account.ends[end].arrival == IN)))
