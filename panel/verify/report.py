"""What `verify` says: the checks that held and how far they were tried, or a finding and its scenario."""

from collections.abc import Iterator, Sequence

from panel.verify.job import Result
from panel.verify.plan import Part
from panel.verify.watchers.invariants import INVARIANTS, Breach
from state_machines.texts import Text, joined, say, say_counted


def size_of(part: Part, results: Sequence[Result]) -> Text:
    if part.is_exhaustive:
        states = say_counted("{count} state", "{count} states", sum(result.states for result in results))
        is_one_cut = len(results) == 1 and results[0].is_cut
        return say("{states}, cut short", states=states) if is_one_cut else states
    return say_counted("{count} step", "{count} steps", sum(result.moves for result in results))


def summary(done: Sequence[tuple[Part, Sequence[Result]]]) -> Text:
    parts = [part for part, _ in done]
    whole = [part for part, results in done if _is_whole(part, results)]
    sections = [joined([say("Holds:"), *_holding(parts, whole)], "\n  ")]
    for heading, is_exhaustive in ((say("Exhaustive:"), True), (say("Sampled:"), False)):
        lines = [
            _extent(part, results) for part, results in done if _is_whole(part, results) == is_exhaustive
        ]
        sections += [joined([heading, *lines], "\n  ")] if lines else []
    if any(part.is_exhaustive and not _is_whole(part, results) for part, results in done):
        sections.append(
            say(
                "The search of routes is bounded at this size. Another --seed takes other passes, and "
                "--whole takes them all, however long that is."
            )
        )
    sections.append(
        joined([say("Abstracted:"), *(each for part in parts for each in part.abstractions)], "\n  ")
    )
    results = [result for _, each in done for result in each]
    states, moves = sum(each.states for each in results), sum(each.moves for each in results)
    verdict = say("No violation in {states} states and {moves} moves.", states=states, moves=moves)
    sections.append(verdict if states else say("No violation in the steps that were sampled."))
    return joined(sections, "\n\n")


def _is_whole(part: Part, results: Sequence[Result]) -> bool:
    return part.is_exhaustive and not part.left_out and not any(result.is_cut for result in results)


def _extent(part: Part, results: Sequence[Result]) -> Text:
    line = joined([part.title, size_of(part, results)], ": ")
    if not part.is_exhaustive or _is_whole(part, results):
        return line
    cut = sum(result.is_cut for result in results)
    return say(
        "{line} (passes searched to the end: {whole}; cut short: {cut}; left out: {left_out})",
        line=line,
        whole=len(results) - cut,
        cut=cut,
        left_out=part.left_out,
    )


def _holding(parts: Sequence[Part], whole: Sequence[Part]) -> Iterator[Text]:
    bounded = {check for part in parts if part.is_exhaustive and part not in whole for check in part.checks}
    searched = {check for part in whole for check in part.checks} - bounded
    checks = list(dict.fromkeys(check for part in parts for check in part.checks))
    for number in (*INVARIANTS, None):
        own = [check for check in checks if check.invariant == number]
        if number and not own:
            yield say("{number}. Not checked here: {invariant}", number=number, invariant=INVARIANTS[number])
        elif own:
            yield (joined([f"{number}.", INVARIANTS[number]]) if number else say("Beside the invariants:"))
        for check in own:
            text = check.text if check in searched else say("{check} (sampled only)", check=check.text)
            yield joined(["   -", text])


def scenario_of(breach: Breach, steps: Sequence[str]) -> Text:
    number = breach.check.invariant
    comments = [
        say("Broken rule: {rule}.", rule=breach.check.text),
        *(
            [say("Invariant {number}: {invariant}", number=number, invariant=INVARIANTS[number])]
            if number
            else []
        ),
        *filter(None, [breach.detail]),
    ]
    return joined(
        [*(joined(["#", each]) for each in comments), *steps, breach.expectation or "show", ""], "\n"
    )
