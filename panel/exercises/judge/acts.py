"""The acts that are mistakes in every exercise. Each is judged as things stand just before it."""

from collections.abc import Callable

from panel.exercises import reasons
from panel.exercises.judge.deed import Deed
from panel.exercises.judge.failure import DEFECT, FAILURE
from panel.exercises.judge.findings import Fault, Mistake
from panel.exercises.judge.roads import EXCLUSION_ROLES, QUIET_ROLES
from panel.exercises.judge.truth import Truth
from state_machines.elements import PULLED, PUSHED
from state_machines.events import Set
from state_machines.rules import Table
from state_machines.texts import Text, say


def _opens_without_making_sure(it: Deed) -> bool:
    if not it.ends_the_warning or (it.presses(*QUIET_ROLES) and it.road.is_under_works_order):
        return False
    return not it.road.is_made_sure


def _excludes_before_a_train(it: Deed) -> bool:
    """Only the exercise can say that a staged vehicle will not go over the road."""
    if not (it.presses(*EXCLUSION_ROLES) and isinstance(it.act, Set) and it.act.value != PULLED):
        return False
    road = it.road
    return road.has_vehicle_on_it or bool(road.trains_coming) or (road.is_approached and not it.is_asked_for)


def _cancels_early(it: Deed) -> bool:
    is_in_force = it.presses("crossing.cancel") and it.road.is_closed_by_hand
    return is_in_force and (it.road.has_vehicle_near or it.road.is_approached)


def _calls_yellow_a_defect(it: Deed) -> bool:
    is_2024 = it.truth.scene.directory.rules == 2024
    return is_2024 and it.spoken.matter == DEFECT and it.truth.has_had(DEFECT, it.subject)


def _resets_unsure(it: Deed) -> bool:
    if not (it.has_judges_duties and it.presses("section.reset")):
        return False
    scene = it.truth.scene
    return scene.is_active(f"{it.subject}.reading") and it.subject not in scene.office.telephone.found_clear


def _throws_under_a_vehicle(it: Deed) -> bool:
    if not (it.has_judges_duties and it.presses("point.emergency")):
        return False
    scene, layout = it.truth.scene, it.truth.scene.geography.layout
    return any(
        scene.is_active(each.section)
        for each in layout.pointwork.moving_with(layout.track.points[it.subject])
    )


def _takes_back_while_shunting(it: Deed) -> bool:
    scene = it.truth.scene
    if not (it.presses("local_box.take_back") and scene.is_active(f"{it.subject}.taken")):
        return False
    reach = next(area.reach for area in scene.geography.layout.local_areas if area.id == it.subject)
    return any(train.is_moving and train.section in reach for train in scene.world.trains.values())


def _works_by_hand(it: Deed) -> bool:
    is_by_hand = it.presses("crossing.close", "crossing.open", "crossing.switch_off")
    return is_by_hand and it.road.is_under_works_order and it.road.is_quiet


def _lifts_early(it: Deed) -> bool:
    failure = it.truth.failures.latest.get((FAILURE, it.subject)) if it.is_lifting else None
    return bool(failure and failure.written_off is None and not failure.was_too_brief)


def _changes_the_controls(it: Deed) -> bool:
    scene = it.truth.scene
    is_setting = (
        it.presses("signal.train", "signal.shunt") and isinstance(it.act, Set) and it.act.value == PUSHED
    )
    moves = is_setting or it.spoken.form in ("radio_proceed", "radio_shunt")
    return moves and any(scene.is_known(each.shown) for each in it.truth.overruns.all)


def _is_false(matter: str) -> Callable[[Deed], bool]:
    def is_false(it: Deed) -> bool:
        truth = it.truth
        if (
            it.spoken.matter != matter
            or it.spoken.form.startswith("radio")
            or truth.has_had(matter, it.subject)
        ):
            return False
        if matter == DEFECT and it.subject not in truth.roads:
            return not (truth.has_had(FAILURE, it.subject) and _is_miscount(truth, it.subject))
        # A defect is reported and entered as a failure is (2010 B), but a neighbour would act on the word.
        directory = truth.scene.directory
        is_for_neighbour = it.spoken.party in directory.neighbours and directory.rules == 2014
        is_lesser = truth.has_had(DEFECT, it.subject)
        return not (matter == FAILURE and not is_for_neighbour and is_lesser)

    return is_false


def _is_miscount(truth: Truth, name: str) -> bool:
    """Which a counter reset may free."""
    return f"{name}.reset" in truth.scene.values and not truth.scene.is_active(f"{name}.fault")


def _wrong_sign(it: Deed) -> str | None:
    letter = it.spoken.sign
    return f"{it.subject}:{letter}" if letter and not it.truth.has_had_sign(it.subject, letter) else None


def _false(matter: str, article: str, condition: Text, right: Text) -> Mistake[Deed]:
    why = say("People act on a report, and a false one sends them the wrong way.")
    name = f"false-{matter.replace('_', '-')}"
    return Mistake(name, article, condition, Fault.FALSE_REPORT, right, why, _is_false(matter))


_LIFTING = say(
    "Lift the measures only when the crossing works, the fault is written off in the book "
    "and every seal broken for it is renewed."
)

# fmt: off
OPENED_BEFORE_TRAIN = Mistake[Deed](
    "opened-before-train", reasons.OPENING,
    say("Ending a crossing's warning while a vehicle approaches: by opening it or consenting to that, by "
        "switching it off, by DKNP or by releasing its sections. Tx counts once it can act."), Fault.UNSAFE,
    say("End a crossing's warning only when no vehicle is approaching it."),
    say("Road users were let onto crossing {subject} in front of a vehicle."),
    lambda it: it.ends_the_warning and it.road.is_approached)

ACTS = Table[Mistake[Deed]](
    say("These acts are mistakes. One act gives one finding, the first that fits:"),
    OPENED_BEFORE_TRAIN,
    Mistake("not-made-sure", reasons.OPENING,
            say("The same without making sure that nothing approaches: by `ask clear` or by holding the "
                "neighbour beyond, with no train allowed since. For DKNP a `works_order` serves."),
            Fault.UNSAFE, say("First ask whether the track is clear, or have the neighbour hold his trains."),
            reasons.MAKE_SURE.why, _opens_without_making_sure),
    Mistake("excluded-before-train", reasons.END_EXCLUSION.article,
            say("Setting an exclusion while a vehicle approaches. With no layout, any vehicle in an outer "
                "section does, unless the exercise asks for the exclusion or allows it."),
            Fault.UNSAFE, say("Set an exclusion only for a vehicle that will not go over the road."),
            say("Road users were let onto crossing {subject} in front of a "
                "vehicle."), _excludes_before_a_train),
    Mistake("reset-occupied", "2021 3.1", say("Resetting an axle counter under a vehicle."), Fault.UNSAFE,
            say("Reset an axle counter only when you know that no vehicle is in the section."),
            say("Section {subject} would have shown clear with a vehicle in it."),
            lambda it: it.presses("section.reset") and it.truth.scene.is_active(it.subject)),
    Mistake("reset-unsure", "2021 3.1",
            say("Under the judge's duties: resetting one that `ask clear` has not found "
                "clear."), Fault.UNSAFE,
            say("Have the section looked at, and wait for the answer."), reasons.RESET.why, _resets_unsure),
    Mistake("thrown-under-vehicle", "Z1 table 48",
            say("Pushing Nouzové přestavení with a vehicle in the section of that point."), Fault.UNSAFE,
            say("Use Nouzové přestavení only when you know that no vehicle is on the point."),
            say("Point {subject} could have moved under a vehicle."), _throws_under_a_vehicle),
    Mistake("taken-back-while-shunting", "Z1 table 49",
            say("Pushing Nouzové převzetí PSt while a vehicle moves within the reach of that "
                "box."), Fault.UNSAFE,
            say("Take a local box back only once its shunting has stopped."),
            say("The shunter at {subject} still counted on his signals and "
                "points."), _takes_back_while_shunting),
    Mistake("lifted-while-failed", "2010 A",
            say("Lifting measures, or telling the neighbour so, while they are needed."), Fault.UNSAFE,
            _LIFTING, say("Crossing {subject} might still not warn, and the next driver would not know."),
            lambda it: it.is_lifting and it.truth.failures.needs_measures(it.subject)),
    Mistake("lifted-early", "2010 A", say("The same before the fault is written off."), Fault.FORBIDDEN,
            _LIFTING, say("A green lamp does not prove that the maintainer has finished."), _lifts_early),
    Mistake("worked-by-hand", "2010 C", say("Working a crossing by hand while it is under DKNP for works."),
            Fault.FORBIDDEN, say("While the works go on, leave the crossing's buttons alone."),
            say("The people at work count on the crossing staying as it is."), _works_by_hand),
    Mistake("cancelled-early", "Z2-2024 3.1.2.3",
            say("Pushing Tlo while a vehicle approaches the crossing, or is still on its sections."),
            Fault.FORBIDDEN,
            say("Push Tlo only once the movement has left all the sections, or will not run."),
            say("Crossing {subject} was closed by hand because this movement may not work "
                "it."), _cancels_early),
    Mistake("controls-changed", reasons.NPN, say("Setting a route, or letting a train go, after an overrun."),
            Fault.FORBIDDEN, say("Once the signals are back at danger, leave the controls as they are."),
            reasons.REPORT_OVERRUN.why,
            lambda it: _changes_the_controls(it) and "overrun", points=10),
    _false(FAILURE, f"{reasons.FAILURES}, 2010 D",
           say("Reporting or entering a failure that there has not been. A defect may be called one, "
               "except to a neighbour. Long shunting is none."),
           say("Report a failure only when the lamps show one.")),
    Mistake("false-sign", reasons.FAILURES, say("Naming a sign that has not held."), Fault.FALSE_REPORT,
            say("Read the sign from the crossing's lamps."), reasons.SIGN.why, _wrong_sign),
    Mistake("yellow-as-defect", reasons.YELLOW.article,
            say("Under the rules of 2024: calling the yellow lamp a defect."), Fault.FALSE_REPORT,
            say("Report and enter the yellow lamp as a failure."),
            say("A defect is only what you put right yourself."), _calls_yellow_a_defect, points=5),
    _false(DEFECT, "2010 B", say("Reporting or entering a defect that there has not been."),
           say("Call something a defect only when it is one: the yellow lamp under the rules of 2014, or a "
               "section that a counter reset frees.")),
    _false("power", "Z2-2024 1.5.2", say("The same of the mains."),
           say("Report the mains only when the power lamp shows that it is off.")),
    _false("power_back", "Z2-2024 1.5.2", say("The same of its return."),
           say("Enter the return of the mains only when the power lamp has gone out.")),
    _false("overrun", reasons.NPN, say("The same of an overrun, or naming another signal."),
           say("Report the signal that was really passed. The driver can tell you.")),
    _false("seal", "2010 D", say("The same of a seal."), say("Report only a seal that is broken.")),
)
# fmt: on
