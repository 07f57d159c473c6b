"""The debrief of one attempt: the moment that mattered, each finding, the duties, the chart and the story."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from panel.exercises.attempt import Attempt
from panel.exercises.debrief import timeline
from panel.exercises.debrief.lead import Lead, choose_lead
from panel.exercises.debrief.moment import KeyMoment, key_moment
from panel.exercises.debrief.picture import PAGE_WIDTH
from panel.exercises.director import AskAdvice
from panel.exercises.reading.library import Exercise
from panel.exercises.replay import Replay
from panel.exercises.report import LABELS, asks, minutes_and_seconds, verdict
from panel.exercises.wording import description
from panel.i18n.language import translate
from panel.i18n.templates import Templates
from panel.i18n.text import Json
from panel.office.acts import OfficeAct, is_dispatchers
from panel.office.books_page import PRINTED_PAGES, entries, register_of
from panel.office.forms import FORMS
from panel.office.line.link_end import Deliver
from panel.office.line.steps import NOTE, LineAct
from state_machines.events import CutSeal, Event, Set
from state_machines.interlocking.reminders import Remind
from state_machines.texts import citation, say

_TEMPLATES = Templates(Path(__file__).with_name("templates"), PRINTED_PAGES)


class Moment(NamedTuple):
    at: int
    kind: str  # act, written, spoken, heard, field, staged, asked or closed
    who: str
    text: str


@dataclass(frozen=True)
class Debrief:
    """It shows `result` as it is given, and grades nothing."""

    result: Json
    student: str = ""
    version: str | None = None  # of the product that gave the mark
    notes: Sequence[str] = ()  # stand beside the mark
    chart: timeline.Timeline | None = None  # None where the attempt cannot be played
    unplayed: Sequence[tuple[int, str]] = ()  # recorded steps that the chart does not reach

    @cached_property
    def _lead(self) -> Lead | None:
        return choose_lead(self.result)

    @cached_property
    def _moment(self) -> KeyMoment | None:
        return key_moment(self.chart.replay, self._lead) if self.chart and self._lead else None

    def _why(self, language: str) -> str:
        """A result holds it only for a finding, and an older result not at all."""
        if self._lead and self._lead.finding:
            return str(self._lead.finding.get("why", {}).get(language, ""))
        if not (self._lead and self.chart):
            return ""
        duties = self.chart.replay.attempt.director.judge.duties
        return translate(
            next((each.why for each in duties if each.id == self._lead.entry["id"]), ""), language
        )

    def page(self, language: str) -> str:
        played = _played(self.chart, self.result, language) if self.chart else {"chart": None, "story": []}
        step = translate(say("Recorded step"), language)
        played["story"] += [Moment(at, "act", step, line) for at, line in self.unplayed]
        return _TEMPLATES.render(
            "debrief.html",
            language,
            student=self.student,
            version=self.version,
            notes=[translate(note, language) for note in self.notes],
            result=self.result,
            verdict=verdict(self.result, language),
            lead=self._lead,
            moment=self._moment,
            why=self._why(language),
            asks=asks(self.result, language),
            page_width=PAGE_WIDTH,
            words=lambda text: translate(text, language),
            labels=LABELS,
            cite=lambda article: translate(citation(article), language),
            clock=minutes_and_seconds,
            **played,
        )


def debrief_page(exercise: Exercise, recording: Json, language: str, student: str = "") -> str:
    """Of a recording that has no mark yet."""
    chart = timeline.Timeline(Replay(exercise, recording))
    return Debrief(chart.replay.result(), student, chart=chart).page(language)


def _played(chart: timeline.Timeline, result: Json, language: str) -> Json:
    attempt = chart.replay.attempt
    story = [*_story(attempt, chart.replay.recording, language), *_closing(chart.replay, result, language)]
    return {
        "station": attempt.exercise.station_file.name,
        "briefing": attempt.briefing(language),
        "chart": chart,
        "axis": timeline,
        "story": sorted(story, key=lambda moment: moment.at),
        **entries(attempt.office.books, language, register_of(attempt.station)),
    }


def _story(attempt: Attempt, recording: Json, language: str) -> Iterator[Moment]:
    office = attempt.office
    for call in (each for each in office.switchboard.calls if each.at >= 0):
        kind = "heard" if call.is_incoming else "spoken"
        yield Moment(call.at, kind, translate(call.party, language), translate(call.text, language))
    for outcome in (each for each in office.world.outcomes if each.at >= 0):
        yield Moment(
            outcome.at, "field", translate(say("On the track"), language), translate(outcome.text, language)
        )
    for at, line in recording["steps"]:
        for event in office.world.events_of(line):
            if isinstance(event, Deliver):
                continue  # what the next desk said is among the calls
            if not is_dispatchers(event, attempt.station.catalogue):
                yield Moment(at, "staged", translate(say("Instructor"), language), line)
            elif isinstance(event, AskAdvice):
                asked = say("You asked the model dispatcher for the next step.")
                yield Moment(at, "asked", translate(say("Your step"), language), translate(asked, language))
            elif _is_told(event, attempt):
                text = description(event, attempt.station.catalogue, office.directory)
                kind = "written" if isinstance(event, OfficeAct | LineAct) else "act"
                yield Moment(at, kind, translate(say("Your step"), language), translate(text, language))


def _closing(replay: Replay, result: Json, language: str) -> Iterator[Moment]:
    if replay.duration > result["duration"]:
        who = say("You finished") if result["ended"] == "finish" else say("The time ran out")
        text = say(
            "From here everything ran on without you, until {time}.",
            time=minutes_and_seconds(replay.duration),
        )
        yield Moment(result["duration"], "closed", translate(who, language), translate(text, language))


def _is_told(event: Event, attempt: Attempt) -> bool:
    """A call tells itself, and the chart shows how long a button was held."""
    if isinstance(event, LineAct):
        return event.message.kind == NOTE
    if isinstance(event, OfficeAct):
        return FORMS[event.form].group not in ("radio", "telephone")
    if isinstance(event, Set):
        button = attempt.station.catalogue[event.element]
        return event.value != button.rest or not (button.action and button.action.is_momentary)
    return isinstance(event, CutSeal | Remind)
