"""The scenario verbs of trains."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from pydantic import ValidationError

from panel.trains.commands import AddTrain, GeneralStop, HoldLine, RemoveTrain, RunTimetable, Tell
from panel.trains.options import EVERY_TRAIN, HABITS, LATE_BY, NO_TRAIN, TrainOptions
from panel.trains.yard import check_work
from state_machines.interlocking.layout import Layout, Signal
from state_machines.interlocking.plan import Plan
from state_machines.interlocking.signals import PLACE
from state_machines.options import OptionError
from state_machines.texts import joined, say
from state_machines.unit import StepError, StepParser
from wiring.errors import quoted, suggest
from wiring.toml_complaints import explain_value

# Each order with the word that follows it.
_ORDERS = dict.fromkeys(("stop", "resume", "reverse", "pass", "shunt", *HABITS), "") | {
    "late": "[METRES]",
    "advance": "METRES",
    "behind": "SIGNAL",
    "caution": "CROSSING",
    "no_caution": "CROSSING",
}
_NO_SUCH = {
    "LINE": say("This station has no line {name}."),
    "SIGNAL": say("This station has no signal {name}."),
    "STOP": say("This station has no signal {name}."),
    "CROSSING": say("This station has no crossing {name}."),
}
# A file's remedies speak of quotes, which make no difference in a step.
_NUMBER_REMEDIES = {"int_type": say("Write a whole number."), "float_type": say("Write a number.")}


class TrainSteps:
    def __init__(self, plan: Plan, stops: Mapping[str, Signal], has_timetable: bool) -> None:
        self._stops = stops
        self._other_names = _other_names(plan.layout, stops)
        self._known: dict[str, Collection[str]] = {
            "LINE": plan.layout.lines,
            "SIGNAL": plan.layout.signals,
            "STOP": stops,
            "CROSSING": [crossing.id for crossing in plan.layout.options.crossing],
        }
        self._plan = plan
        self._has_timetable = has_timetable
        self.verbs: dict[str, StepParser] = {
            "train": self._train,
            "driver": self._driver,
            "general_stop": _general_stop,
            "remove": _remove,
            "line": self._line,
            "timetable": self._timetable,
        }

    def _one_of(self, kind: str, word: str) -> str:
        if kind == "LINE" and word not in self._known[kind]:
            lines = (f"{name} ({line.neighbour})" for name, line in self._plan.layout.lines.items())
            remedy = suggest(word, self._known[kind], say("Use one of: {names}.", names=", ".join(lines)))
            raise StepError(_NO_SUCH[kind].filled(name=quoted(word)), remedy)
        if word not in self._known[kind]:
            raise StepError(_NO_SUCH[kind].filled(name=quoted(word)), suggest(word, self._known[kind]))
        return word

    def _track(self, word: str, is_shunt: bool) -> str:
        routes = [route for route in self._plan.routes if is_shunt or route.kind == "train"]
        if not any(word in route.sections for route in routes):
            tracks = dict.fromkeys(route.sections[-1] if not route.line else "" for route in routes)
            names = [name for name in tracks if name] or dict.fromkeys(route.sections[-1] for route in routes)
            raise StepError(
                say("No route for this train leads onto {name}.", name=quoted(word)), suggest("", names)
            )
        return word

    def _train(self, words: Sequence[str]) -> list[AddTrain]:
        if len(words) > 3 and words[1].isdecimal() and words[2].lower() in ("from", "at"):
            raise StepError(say("A train's name is one word."), say("Write: {form}", form="".join(words[:2])))
        if len(words) < 3 or words[1].lower() not in ("from", "at"):
            raise _usage(say("train NAME from LINE, or train NAME at SIGNAL; then any key=value"))
        name, where = _name(words[0]), words[1].lower()
        if name.lower() in (EVERY_TRAIN, NO_TRAIN):
            raise StepError(say("A train cannot be called '{name}'.", name=name), say("Choose another name."))
        if where == "from":
            place = self._one_of("LINE", words[2])
        else:
            place = self._other_names.get(words[2]) or self._one_of("STOP", words[2])
        given = _keys_and_values(words[3:])
        track, line = given.pop("track", ""), given.pop("to", "")
        options = _options(given)
        is_shunt = where == "at" and (options.kind == "shunter" or not self._stops[place].is_main)
        track = track and self._track(track, is_shunt)
        if options.shunts:
            start = self._stops[place] if where == "at" else self._plan.layout.entry_of(place)
            try:
                check_work(self._plan, start, options.shunts, options.stock.length, track)
            except OptionError as error:
                raise StepError(error.cause, error.remedy) from None
        return [AddTrain(name, where, place, options, track, line and self._one_of("LINE", line))]

    def _driver(self, words: Sequence[str]) -> list[Tell]:
        if len(words) < 2:
            raise _usage(f"driver NAME {'|'.join(_ORDERS)}")
        name, order, rest = _name(words[0]), words[1].lower(), words[2:]
        if order not in _ORDERS:
            raise StepError(
                say("A driver knows no order {word}.", word=quoted(words[1])), suggest(order, _ORDERS)
            )
        follows = _ORDERS[order]
        if order == "late" and not rest:
            return [Tell(name, order, metres=LATE_BY)]
        if len(rest) != bool(follows):
            raise _usage(f"driver NAME {order} {follows}".rstrip())
        if "METRES" in follows:
            return [Tell(name, order, metres=_metres(rest[0]))]
        return [Tell(name, order, self._one_of(follows, rest[0]) if follows else "")]

    def _line(self, words: Sequence[str]) -> list[HoldLine]:
        if len(words) != 2 or words[1].lower() not in ("hold", "free"):
            raise _usage("line LINE hold|free")
        return [HoldLine(self._one_of("LINE", words[0]), words[1].lower() == "hold")]

    def _timetable(self, words: Sequence[str]) -> list[RunTimetable]:
        if [word.lower() for word in words] not in (["start"], ["stop"]):
            raise _usage("timetable start|stop")
        if not self._has_timetable:
            raise StepError(
                say("This station has no timetable."), say("Add [[timetable]] tables to its file.")
            )
        return [RunTimetable(words[0].lower() == "start")]


def _other_names(layout: Layout, stops: Mapping[str, Signal]) -> dict[str, str]:
    """The end of a track also goes by its start button, its detection place, and the track, if it has one."""
    ends = [each for each in stops.values() if each.is_track_end or each.type == PLACE]
    counts = Counter(end.before.section for end in ends)
    names = {end.before.section: end.id for end in ends if counts[end.before.section] == 1}
    for end in (each for each in ends if each.is_track_end):
        names[end.button("train")] = end.id
    for place in layout.places.values():
        if there := layout.signal_after(place.before, place.direction):
            names[place.id] = there.id
    return {name: end for name, end in names.items() if name not in stops}


def _general_stop(words: Sequence[str]) -> list[GeneralStop]:
    if words:
        raise _usage("general_stop")
    return [GeneralStop()]


def _remove(words: Sequence[str]) -> list[RemoveTrain]:
    if len(words) != 1:
        raise _usage("remove NAME|all")
    return [RemoveTrain(_name(words[0]))]


def _usage(form: str) -> StepError:
    return StepError(say("The words of this step do not fit."), say("Write: {form}", form=form))


def _name(word: str) -> str:
    if not re.fullmatch(r"\w[\w-]{0,31}", word):
        raise StepError(
            say("{word} cannot name a train.", word=quoted(word)),
            say("Use one word of up to 32 letters and digits."),
        )
    return EVERY_TRAIN if word.lower() == EVERY_TRAIN else word


def _metres(word: str) -> int:
    match = re.fullmatch(r"([1-9][0-9]{0,4})m?", word)
    if not match:
        raise StepError(
            say("{word} is not a distance.", word=quoted(word)), say("Write whole metres, from 1 to 99999.")
        )
    return int(match[1])


def _keys_and_values(words: Sequence[str]) -> dict[str, str]:
    given: dict[str, str] = {}
    for word in words:
        key, _, value = word.partition("=")
        if not value or key.lower() in given:
            raise StepError(
                say("{word} is no new key=value.", word=quoted(word)),
                say("Give each once, with no space: speed=60."),
            )
        given[key.lower()] = value
    return given


def _options(given: Mapping[str, str]) -> TrainOptions:
    try:
        return TrainOptions.model_validate(
            {key: each if key == "shunts" else _number_or_text(each.lower()) for key, each in given.items()}
        )
    except ValidationError as invalid:
        problem = invalid.errors()[0]
        path, cause, remedy = explain_value(TrainOptions, problem)
        raise StepError(
            joined([quoted(path[0]), cause], ": "), _NUMBER_REMEDIES.get(problem["type"], remedy)
        ) from None


def _number_or_text(word: str) -> str | float:
    if not re.fullmatch(r"-?[0-9]{1,9}([.,][0-9]+)?", word):
        return word
    return int(word) if word.lstrip("-").isdigit() else float(word.replace(",", "."))
