"""Every fault and alarm that can be staged at a station with no train's help."""

from collections.abc import Iterator
from typing import NamedTuple

from panel.i18n.text import capitalised
from panel.office.directory import VNPN, Directory, equipment_of
from state_machines.elements import Element
from state_machines.texts import Phrase, Text, joined, say

CROSSING, TRAFFIC, LINE = "crossing", "traffic", "line"

# By the role of the fault.
_WORDS = {
    "crossing.fault.major": say("a failure, with the red lamp"),
    "crossing.fault.indication": say("the box goes dark"),
    "crossing.fault.minor": say("a defect, with the yellow lamp"),
    "crossing.fault.mains": say("the mains fails"),
    "crossing.track.fault.a": say("a permanent warning, from section a"),
    "crossing.track.fault.b": say("a permanent warning, from section b"),
    "crossing.track.fault.c": say("a permanent warning, from section c"),
    "crossing.track.fault.annulation": say("the annulation sticks behind the next train"),
    "crossing.fault.lowering": say("the booms never get down"),
    "crossing.fault.raising": say("the booms stay down behind the next train"),
    "crossing.fault.boom": say("a boom is broken, and the police report it"),
    "crossing.fault.command": say("closing commands do nothing"),
    "crossing.fault.exclusion": say("an exclusion cannot be ended"),
    "crossing.fault.driver_signal": say("the driver's signal fails"),
    "vnpn.fault": say("the whole system fails"),
    "vnpn.place.fault": say("the detector at signal {part} fails"),
    "section.fault": say("it shows occupied with no train"),
    "section.fault.missed_axle": say("it miscounts the next train"),
    "section.fault.extra_axle": say("it counts an axle that is not there"),
    "point.fault": say("it loses its detection"),
    "point.fault.trailed": say("it is run through"),
    "signal.fault.lamp": say("it cannot show proceed"),
    "circuit.fault": say("it shows occupied with no train"),
    "line.fault.block": say("the block goes dark"),
    "line.fault.consent": say("the consent will not change"),
    "line.fault.clearing": say("the block is not freed behind the next train"),
    "line.fault.clash": say("both ends grant the consent at once"),
    "line.fault.lamp.free": say("the bulb of Volnost tratě fails"),
    "line.fault.phone": say("the telephone goes dead"),
}
# Where the box has no red and yellow lamp, or yellow is no defect.
_PLAIN_WORDS = {
    "crossing.fault.major": say("a major fault, such as both reds of a post"),
    "crossing.fault.minor": say("a minor fault, such as one red bulb"),
}
NO_TAIL, UNANNOUNCED, LATE = "tail=missing", "announced=no", "late=4min"
_WITH_A_TRAIN = {
    NO_TAIL: say("A train has no tail signal"),
    UNANNOUNCED: say("A train comes unannounced"),
    LATE: say("A train is late"),
}
DANGER, LEFT_ON = "danger", "exclusion_left_on"


class Incident(NamedTuple):
    id: str
    topic: str
    label: Text
    steps: tuple[str, ...]
    role: str
    equipment: str


def incidents_of(directory: Directory) -> list[Incident]:
    return [*_faults(directory), *_at_the_road(directory), *_alarms(directory)]


def _faults(directory: Directory) -> Iterator[Incident]:
    for equipment, faults in directory.faults.items():
        kind = directory.kinds[equipment]
        is_shown = not directory.plan or directory.plan.layout.is_shown(equipment)
        for fault in (
            each for each in faults if each.role in _WORDS and (is_shown or each.role.startswith(LINE))
        ):
            words = [_words_for(fault, directory).filled(part=fault.part)]
            if ".track." in fault.role and directory.crossings[equipment].tracks > 1:
                words.append(say("(track {number})", number=fault.id.split(".")[1]))
            label = capitalised(joined([directory.name_of(equipment), joined(words)], ": "))
            topic = kind if kind in (CROSSING, VNPN, LINE) else TRAFFIC
            yield Incident(fault.id, topic, label, (f"fault {fault.id}",), fault.role, equipment)


def of_trains(directory: Directory) -> Iterator[Incident]:
    """What a train brings with it over a worked line. Its role is that train's key."""
    for name in directory.of_kind(LINE):
        for role, words in _WITH_A_TRAIN.items():
            yield Incident(f"{name}.{role.partition('=')[0]}", LINE, words, (), role, name)


def _words_for(fault: Element, directory: Directory) -> Phrase:
    if fault.role in _PLAIN_WORDS:
        has_lamps = directory.crossings[equipment_of(fault)].kind.lamps.lights("major")
        if not has_lamps or (directory.rules == 2024 and fault.role.endswith("minor")):
            return _PLAIN_WORDS[fault.role]
    return _WORDS[fault.role]


def _at_the_road(directory: Directory) -> Iterator[Incident]:
    for name in directory.crossings:
        happenings = {DANGER: (say("a lorry is stuck on the road for 3 minutes"), f"danger {name} 3min")}
        if step := directory.step_to_work(f"{name}.shunt_exclusion"):
            happenings[LEFT_ON] = say("Výluka při posunu is left on"), step
        for role, (words, step) in happenings.items():
            label = capitalised(joined([directory.name_of(name), words], ": "))
            yield Incident(f"{name}.{role}", CROSSING, label, (step,), role, name)


def _alarms(directory: Directory) -> Iterator[Incident]:
    """With a layout, it takes a train to overrun."""
    for place in () if directory.plan else directory.throats:
        label = say("VNPN: a train passes signal {signal} at danger", signal=place)
        yield Incident(f"{place}.overrun", VNPN, label, (f"axle {place} forward",), "overrun", place)
