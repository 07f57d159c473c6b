"""What stands beside the mark of an attempt that has no stored review, and so is played by today's rules."""

from panel.classroom.records import Json
from panel.exercises.report import minutes_and_seconds
from state_machines.texts import Text, say

REDRAWN = say(
    "The mark and the findings are those given at the time. The course of this attempt was not stored, "
    "so it is drawn again from its steps, by today's rules."
)
OTHER_STATION = say("This version cannot read the station as it was then, and uses today's in its place.")


def unplayable(reason: str) -> Text:
    return say(
        "This version cannot play this attempt, so it shows only what is stored: the mark, the findings "
        "and the steps. It cannot tell how today's rules would judge it. The reason: {reason}",
        reason=reason,
    )


def stops_at(moment: int, reason: str) -> Text:
    return say(
        "This version can play this attempt only as far as {time}; the debrief lists the later steps. "
        "It cannot tell how today's rules would judge it. The reason: {reason}",
        time=minutes_and_seconds(moment),
        reason=reason,
    )


def judged_otherwise(given: Json, today: Json) -> Text | None:
    """Other words or other reaction times are not another judgement."""
    if any(given[key] != today[key] for key in ("score", "passed", "unsafe")):
        if today["passed"]:
            return say(
                "Today's rules would judge this attempt otherwise: passed, with {score}/100. "
                "The mark stands as it was given.",
                score=today["score"],
            )
        return say(
            "Today's rules would judge this attempt otherwise: not passed, with {score}/100. "
            "The mark stands as it was given.",
            score=today["score"],
        )
    if _findings(given) != _findings(today):
        return say(
            "Today's rules would judge this attempt otherwise: the same score, but other findings or costs. "
            "The mark stands as it was given."
        )
    return None


def _findings(result: Json) -> set[tuple[str, str, int]]:
    return {(each["id"], each["kind"], each["cost"]) for each in result["findings"]}
