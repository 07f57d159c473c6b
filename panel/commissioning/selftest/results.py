"""What the walk found of each wire, and the report that says what to do about it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

from wiring.model import Wire
from wiring.pack.plan import physical_pin


class Verdict(StrEnum):
    GOOD = "good"
    SWAPPED = "swapped"
    BRIDGED = "bridged"  # it works, but so does another along with it
    STUCK = "stuck"
    DEAD = "dead"
    CHATTERING = "chattering"
    UNTESTED = "not tested"  # skipped, or the walk ended before it
    LEFT_OUT = "left out"  # not asked for


_NO_FAULT = (Verdict.GOOD, Verdict.UNTESTED, Verdict.LEFT_OUT)


@dataclass(frozen=True)
class Result:
    wire: Wire
    verdict: Verdict
    other: Wire | None = None  # what answered in its place, or along with it
    note: str = ""

    @property
    def is_fault(self) -> bool:
        return self.verdict not in _NO_FAULT


def where(wire: Wire) -> str:
    return f"{wire.pin} (pin {physical_pin(wire.pin)})"


def has_passed(results: Sequence[Result]) -> bool:
    """A wire that should have been tried and was not is no pass."""
    return all(result.verdict in (Verdict.GOOD, Verdict.LEFT_OUT) for result in results)


def report(results: Sequence[Result]) -> Iterator[str]:
    pairs = {
        (each.wire.pin, each.other.pin) for each in results if each.other and each.verdict is Verdict.SWAPPED
    }
    for result in results:
        if result.is_fault:
            is_mutual = result.other is not None and (result.other.pin, result.wire.pin) in pairs
            advice = result.note or _advice(result, is_mutual)
            yield f"{result.verdict.upper():10} {result.wire.name} on {where(result.wire)}: {advice}"
    unfinished: dict[tuple[Verdict, str], list[str]] = {}
    for result in results:
        if result.verdict in (Verdict.UNTESTED, Verdict.LEFT_OUT):
            unfinished.setdefault((result.verdict, result.note), []).append(result.wire.name)
    for (verdict, note), names in unfinished.items():
        yield f"{verdict.upper():10} {', '.join(names)}{f': {note}' if note else ''}"
    counts = Counter(result.verdict for result in results)
    summary = ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict])
    yield f"{'Passed' if has_passed(results) else 'Not passed'}: {summary or 'nothing is wired'}."


def _advice(result: Result, is_mutual: bool) -> str:
    wire, other = result.wire, result.other
    if other and result.verdict is Verdict.BRIDGED:
        return f"{other.name} answers along with it. Look for a short to {where(other)}."
    if other and is_mutual:
        return f"swapped with {other.name} on {where(other)}. Exchange the wires, or their pins in the file."
    if other and wire.is_input:
        return f"its contact arrives on {where(other)}, which belongs to {other.name}. Move that wire here."
    if other:
        return f"this pin works {other.name}. Move that wire to {where(other)}."
    return _input_advice(result) if wire.is_input else _output_advice(result)


def _input_advice(result: Result) -> str:
    if result.verdict is Verdict.CHATTERING:
        return "it changes far too fast. Look for a loose joint, a missing pull-up, or a bell's noise."
    # A pin that reads high has no way to 0 V, and one that reads low has a way that it should not.
    reads_high = result.wire.active_level == (result.verdict is Verdict.STUCK)
    symptom = "it does not come to rest" if result.verdict is Verdict.STUCK else "nothing arrived"
    suspects = "a broken wire, a contact with no 0 V" if reads_high else "a short to 0 V"
    return f"{symptom}. Look for {suspects}, or the wrong pair of the contact's terminals."


def _output_advice(result: Result) -> str:
    if result.verdict is Verdict.STUCK:
        return (
            "it is on while its pin is off. Look for a short to 0 V after its driver, or a needless invert."
        )
    return "nothing happened. Check its 12 V, its polarity, its driver and the wires between them."
