"""A result in words, for the terminal and the debrief."""

from collections.abc import Iterator

from panel.i18n.language import citation, marked, translate
from panel.i18n.text import Json, say
from state_machines.timers import SECOND

LABELS = {
    "done": marked("Done"),
    "late": marked("Late"),
    "early": marked("Too soon"),
    "missed": marked("Missed"),
    "not_reached": marked("Not reached"),
    "unsafe": marked("Unsafe"),
    "forbidden": marked("Forbidden"),
    "false_report": marked("False report"),
    "needless": marked("Needless"),
}


def minutes_and_seconds(milliseconds: int) -> str:
    minutes, seconds = divmod(milliseconds // SECOND, 60)
    return f"{minutes}:{seconds:02}"


def verdict(result: Json, language: str) -> tuple[str, str]:
    """Whether it is passed, and why."""
    if result["unsafe"]:
        reason = say("An unsafe act fails the exercise, whatever the score.")
    elif result["score"] < result["pass_mark"]:
        reason = say("The score is below the pass mark of {mark}.", mark=result["pass_mark"])
    elif not result["passed"]:
        reason = say("An essential duty was missed, or done at the wrong moment.")
    else:
        reason = say("The pass mark is {mark}.", mark=result["pass_mark"])
    return (say("Passed") if result["passed"] else say("Not passed")).to(language), reason.to(language)


def result_lines(result: Json, language: str) -> Iterator[str]:
    heading, reason = verdict(result, language)
    yield f"{result['title'][language]} ({result['exercise']}, seed {result['seed']})"
    for duty in result["duties"]:
        label = translate(LABELS[duty["verdict"]], language)
        reaction = "" if duty["reaction"] is None else minutes_and_seconds(duty["reaction"])
        yield f"  {label:<14}{reaction:>6}  {duty['text'][language]}"
    for finding in result["findings"]:
        label, time = translate(LABELS[finding["kind"]], language), minutes_and_seconds(finding["at"])
        yield f"\n{time}  {label} ({finding['id']}): {finding['what'][language]}"
        yield f"      {finding['right'][language]} ({citation(finding['article'], language)})"
    yield f"\n{heading}: {result['score']}/100. {reason}"
