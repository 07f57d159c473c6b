"""The wrong words and buttons of working a line. Each is judged as things stand just before it."""

from math import inf

from panel.exercises import line_reasons as reasons
from panel.exercises.judge.deed import Deed
from panel.exercises.judge.failure import FAILURE
from panel.exercises.judge.findings import Fault, Mistake
from panel.exercises.judge.lines import Line, Trip
from panel.office import message as kinds
from panel.office.line.dealings import AGREED, NAMED, RUNNING
from panel.office.message import minutes_between
from state_machines.rules import Table
from state_machines.texts import say

_LEAST_NOTICE, _MOST_NOTICE, _JOINED_WITHIN = 1, 10, 5  # minutes


def _line(it: Deed) -> Line:
    return it.truth.lines[it.subject]


def _says(it: Deed, *names: str) -> bool:
    return it.said.kind in names


def _offered(it: Deed) -> str:
    return it.said.train if _says(it, kinds.OFFER) else it.said.offered


def _is_taken(it: Deed, train: str) -> bool:
    """For any train but this one, and the one that the same message reports."""
    line = _line(it)
    reported = it.said.train if it.said.offered else ""
    others = (run for run in line.dealings.at(AGREED, RUNNING) if run.train not in (train, reported))
    if any(run.stage == RUNNING or run.is_offer for run in filter(line.is_known, others)):
        return True
    return line.has("possessed") or any(each.name != train for each in line.scene.world.trains_on(line.name))


def _accepts_onto_a_taken_line(it: Deed) -> bool:
    if not _says(it, kinds.ACCEPT):
        return False
    line = _line(it)
    scene, routes = line.scene, (each for each in line.scene.geography.plan.routes if each.line == line.name)
    is_offered = line.dealings.find(it.said.train, False, NAMED) is not None
    return is_offered and (
        _is_taken(it, it.said.train) or any(scene.values[each.id] == "locked" for each in routes)
    )


def _reported_trip(it: Deed) -> Trip | None:
    """The train that this act would say is in."""
    if _says(it, kinds.ARRIVED):
        line = _line(it)
        run = line.dealings.find(it.said.train, False, RUNNING, AGREED)
        arriving = line.arriving
        return (
            line.trips.get(run)
            if run
            else arriving
            if arriving and arriving.run.train == it.said.train
            else None
        )
    is_prompted = it.presses("line.clear_back") and _line(it).has("clear_back_lamp")
    return _line(it).arriving if is_prompted or it.presses("line.tail") else None


def _reports_early(it: Deed) -> bool:
    if it.presses("line.tail") or not (trip := _reported_trip(it)):
        return False
    if trip.visit:
        return not trip.visit.is_in
    line = _line(it)
    return line.has_vehicle or trip.run.stage == AGREED or (line.is_linked and trip.run.stage == RUNNING)


def _reports_without_tail(it: Deed) -> bool:
    trip = _reported_trip(it)
    return bool(trip and trip.lacks_tail)


def _names_no_such_train(it: Deed) -> bool:
    kind, train = it.said.kind, it.said.train
    if kind not in (kinds.ACCEPT, kinds.CONFIRM, kinds.REFUSE, kinds.WITHDRAW, kinds.ARRIVED, kinds.DEPARTED):
        return False
    line = _line(it)
    is_ours = kind in (kinds.WITHDRAW, kinds.DEPARTED)
    runs = (run for run in line.trips if (run.train, run.is_ours) == (train, is_ours))
    if kind in (kinds.ARRIVED, kinds.DEPARTED):
        return not any(run.left is not None for run in runs)
    return not any(runs)


def _uses_other_words(it: Deed) -> bool:
    if _says(it, kinds.PREDICT):
        return _line(it).dealings.needs_offer(True)
    run = (
        _line(it).dealings.find(it.said.train, False, NAMED)
        if _says(it, kinds.ACCEPT, kinds.CONFIRM)
        else None
    )
    return run is not None and run.is_offer != _says(it, kinds.ACCEPT)


def _names_a_wrong_time(it: Deed) -> bool:
    if it.said.time is None:
        return False
    notice = minutes_between(_line(it).worked.minute, it.said.time)
    return not _LEAST_NOTICE <= notice <= (_JOINED_WITHIN if it.said.offered else _MOST_NOTICE)


def _names_a_pass_of_a_starting_train(it: Deed) -> bool:
    train = it.truth.scene.world.trains.get(it.said.offered or it.said.train)
    return bool(it.said.passes and train and train.request.where == "at")


def _offers_before_the_last_report(it: Deed) -> bool:
    if not (_offered(it) and _line(it).has_gone_over):
        return False
    last = _line(it).dealings.last
    return bool(last and not last.is_reported and not (it.said.offered and last.train == it.said.train))


def _resets_unsure(it: Deed) -> bool:
    if not (it.has_judges_duties and it.presses("line.block_reset")):
        return False
    line, scene = _line(it), it.truth.scene
    asked = (
        scene.deeds.last("ask_clear", subject=line.name)
        if line.name in scene.office.telephone.found_clear
        else -inf
    )
    made_sure = max(asked, line.said(kinds.ARRIVED), line.heard(kinds.ARRIVED))
    return line.blocked_since is not None and made_sure < line.blocked_since


def _resets_under_a_train(it: Deed) -> bool:
    if not it.presses("line.block_reset") or _line(it).blocked_since is None:
        return False
    line = _line(it)
    trips = (line.trips[run] for run in line.dealings.at(RUNNING))
    return line.has_vehicle or any(trip.run.is_ours or trip.in_at == inf for trip in trips)


def _goes_over_for_nothing(it: Deed) -> bool:
    if not (_says(it, kinds.TO_TELEPHONE) and _line(it).working.block) or _line(it).has_gone_over:
        return False
    line = _line(it)
    faults = (each for each in line.scene.world.faults_of(line.name) if ".lamp." not in each.id)
    is_asked = line.heard(kinds.BLOCK_FAILED) > -inf
    return not (
        any(faults)
        or line.stuck_since is not None
        or (line.has("reading") and not line.has_vehicle)
        or is_asked
    )


def _goes_back_early(it: Deed) -> bool:
    if not (_says(it, kinds.TO_BLOCK) and _line(it).has_gone_over):
        return False
    line = _line(it)
    failure = it.truth.failures.latest.get((FAILURE, line.name))
    is_unmended = bool(failure and failure.shown is not None and failure.written_off is None)
    return is_unmended or line.stuck_since is not None


_WHOLE_TRAIN = say("Give the odhláška only when the whole train is past the entry signal, and is complete.")
_SET_WORDS = say("Offer and accept under telephone working. Predict and confirm under the block.")
_MAKE_SURE = say("First have the last train reported by telephone, or ask whether the line is clear.")

# fmt: off
LINE_ACTS = Table[Mistake[Deed]](
    say("On a worked line these acts are mistakes. One act gives one finding, the first that fits:"),
    Mistake("reported-early", reasons.REPORT.article,
            say("An odhláška of either kind for a train that is not wholly past the entry signal."),
            Fault.UNSAFE, _WHOLE_TRAIN, say("The neighbour could have sent another train onto line "
                                            "{subject}."),
            _reports_early),
    Mistake("reported-without-tail", reasons.COMPLETE.article,
            say("The same, or Konec vlaku, for a train with no tail signal that has not been found "
                "complete."),
            Fault.UNSAFE, _WHOLE_TRAIN, reasons.COMPLETE.why, _reports_without_tail),
    Mistake("accepted-onto-taken-line", "D1 312(6), (7)",
            say("Accepting a train while another is on the line, unreported or accepted, while a departure "
                "route is locked, or during a possession."),
            Fault.UNSAFE, say("Accept a train only when the last one, of either direction, has been "
                              "reported."),
            say("Two trains could have met on line {subject}."), _accepts_onto_a_taken_line),
    Mistake("block-reset-occupied", reasons.RESET.article,
            say("Pushing Rušení blokové podmínky while a train is on the line, or ours is not yet reported."),
            Fault.UNSAFE, _MAKE_SURE, reasons.RESET.why, _resets_under_a_train),
    Mistake("block-reset-unsure", reasons.RESET.article,
            say("Under the judge's duties: pushing it with no telephone odhláška and no answer that the line "
                "is clear."),
            Fault.UNSAFE, _MAKE_SURE, reasons.RESET.why, _resets_unsure),
    Mistake("offered-onto-taken-line", "D1 312(6), (7), 314(1)",
            say("Offering a train while another is on the line, unreported or accepted, or during a "
                "possession."),
            Fault.FORBIDDEN, say("Offer a train only when the last one has been reported, or withdrawn."),
            say("A neighbour who errs too would accept it onto line {subject}."),
            lambda it: bool(_offered(it)) and _is_taken(it, _offered(it))),
    Mistake("went-back-early", reasons.GO_BACK.article,
            say("Going back to the block before its fault is written off, or while it stays blocked."),
            Fault.FORBIDDEN, say("Go back to the block only on the maintainer's word."),
            say("Lamps that burn again do not prove that the block is sound."), _goes_back_early),
    Mistake("no-such-train", "D1 312(29)",
            say("Answering or withdrawing a train that was never named, or reporting one that has not left."),
            Fault.FALSE_REPORT, say("Name the train that the message is about, once it is so."),
            say("People act on a report, and a false one sends them the wrong way."), _names_no_such_train),
    Mistake("reported-under-calling-on", "D1 316(4)", say("An odhláška while calling-on is still held."),
            Fault.FORBIDDEN, say("First let the entry signal and its button go back to normal."),
            say("The next train would find the signal permitting."),
            lambda it: _reported_trip(it) is not None and _line(it).is_entry_in_use, points=10),
    Mistake("offered-before-last-report", reasons.LAST_TRAIN.article,
            say("After going over, offering before the last train has its telephone odhláška."),
            Fault.FORBIDDEN, say("First have the last train reported by telephone."), reasons.LAST_TRAIN.why,
            _offers_before_the_last_report, points=10),
    Mistake("went-over-for-nothing", "D1 320(2)",
            say("Introducing telephone working while the block works. A failed bulb is no cause."),
            Fault.NEEDLESS, say("Keep to the block while it works."), reasons.GO_BACK.why,
            _goes_over_for_nothing),
    Mistake("announced-without-priority", "D1 12(10), art. 320",
            say("Announcing a change of working at the station without `priority`."),
            Fault.FORBIDDEN, say("Tell the neighbour, and leave the announcement to him."),
            say("Only one of the two stations announces, so that both never do at once."),
            lambda it: _says(it, kinds.TO_TELEPHONE, kinds.TO_BLOCK) and not _line(it).working.has_priority,
            points=10),
    Mistake("other-words", "D1 312(29)",
            say("Predicting where an offer is needed, confirming an offer, or accepting a prediction."),
            Fault.FORBIDDEN, _SET_WORDS, say("An offer or an acceptance in other words is void."),
            _uses_other_words, points=5),
    Mistake("wrong-time", "D1 297(1), 312(9), (16)",
            say("Naming a time that is not 1 to 10 minutes ahead; together with an odhláška, 1 to 5."),
            Fault.FORBIDDEN, say("Name a train 1 to 10 minutes before it leaves."), reasons.PREDICT.why,
            _names_a_wrong_time, points=5),
    Mistake("wrong-pass", "D1 297(8), 312(11), (12)", say("Saying that a train will pass, though it starts "
                                                          "here."),
            Fault.FORBIDDEN, say("Name the departure of a train that starts or stops here."),
            say("A passing train reaches the neighbour sooner than one that starts."),
            _names_a_pass_of_a_starting_train, points=5),
)
# fmt: on
