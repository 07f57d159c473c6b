"""Words the dispatcher's entries, with the seals and counters as they stand."""

from collections.abc import Iterable, Sequence

from panel.office.acts import OfficeAct
from panel.office.directory import Directory, party_name
from panel.office.world import World
from state_machines.buttons import count_id
from state_machines.elements import Element
from state_machines.texts import Text, joined, say

_HEADINGS = {
    "failure": say("Failure: {subject}."),
    "defect": say("Defect: {subject}."),
    "power": say("The mains is off: {subject}."),
    "power_back": say("The mains is back: {subject}."),
    "overrun": say("Passed at danger: {subject}."),
    "seal": say("Seal broken: {subject}."),
}


def fault_entry(act: OfficeAct, world: World, told: Sequence[str]) -> Text:
    """The left page names any seal broken or counter used, and who was told (T100 annex J)."""
    used = [
        each
        for each in world.directory.guarded_of(act.subject)
        if each.counted and world.is_active(count_id(each.id))
    ]
    seals = (
        _HEADINGS["seal"].filled(subject=world.directory.legend_of(each))
        for each in world.broken_seals(act.subject)
    )
    return joined([_heading(act, world.directory), *seals, *_readings(used, world), *_who_was_told(told)])


def log_entry(act: OfficeAct, world: World, told: Sequence[str]) -> str:
    if act.matter == "note":
        return ""
    if act.matter == "counter":
        return joined(_readings([world.directory.guarded[act.subject]], world))
    return joined([_heading(act, world.directory), *_who_was_told(told)])


def handover_entry(relief: str, world: World, measures: Iterable[str]) -> Text:
    buttons = world.directory.guarded.values()
    missing = [world.directory.legend_of(button) for button in buttons if world.is_seal_broken(button)]
    seals = say("Seals missing: {buttons}.", buttons=joined(missing, ", ")) if missing else None
    return joined(
        [
            say("Shift handed over to: {name}.", name=relief),
            *_readings([button for button in buttons if button.counted], world),
            seals or say("No seal is missing."),
            *(say("Traffic measures in force: {crossing}.", crossing=each) for each in measures),
        ]
    )


def _heading(act: OfficeAct, directory: Directory) -> Text:
    heading = _HEADINGS[act.matter].filled(subject=directory.name_of(act.subject))
    if not act.sign:
        return heading
    words = directory.sign_in_words(act.subject, act.sign)
    return joined([heading, say("Sign {letter}: {words}.", letter=act.sign, words=words)])


def _readings(buttons: Sequence[Element], world: World) -> list[Text]:
    name_of = world.directory.legend_of
    readings = "; ".join(f"{name_of(each)}: {world.station[count_id(each.id)]}" for each in buttons)
    return [say("Counters read {readings}.", readings=readings)] if buttons else []


def _who_was_told(parties: Sequence[str]) -> list[Text]:
    return [say("Told: {parties}.", parties=joined(map(party_name, parties), ", "))] if parties else []
