"""Calls to the maintainer, the neighbours and traffic control, and what each does about them."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, Protocol

from panel.office.acts import OfficeAct
from panel.office.directory import CONTROL, MAINTAINER, Directory, party_name
from panel.office.maintainer import Maintainer
from panel.office.measures import Measures
from panel.office.switchboard import TELEPHONE, Gist, Switchboard
from panel.office.world import World
from state_machines.texts import Phrase, Text, joined, say
from state_machines.timers import SECOND, Timer
from state_machines.unit import Port

_REPORTS = {
    "failure": say("I am reporting a failure of {subject}."),
    "defect": say("I am reporting a defect of {subject}."),
    "power": say("I am reporting that the mains is off at {subject}."),
    "working": say("I am reporting that {subject} is in order again. Orders Op are no longer needed."),
    "overrun": say("I am reporting that {subject} was passed at danger."),
    "seal": say("I am reporting that the seal of the button {subject} is broken."),
    "resume": say("I accept trains again, and you may send them."),
}
_HOLD = say("Hold the trains!")  # a set phrase, and nothing goes before it (D1 315(4))


class _Enquiry(NamedTuple):
    question: Phrase
    clear: Phrase
    taken: Phrase


# By the kind of the place, because in Czech "clear" agrees with its gender.
_ENQUIRIES = {
    "track": _Enquiry(
        say("Is track {name} clear?"),
        say("Track {name} is clear. There is no vehicle on it."),
        say("Track {name} is not clear. There is a vehicle on it."),
    ),
    "section": _Enquiry(
        say("Is section {name} clear?"),
        say("Section {name} is clear. There is no vehicle in it."),
        say("Section {name} is not clear. There is a vehicle in it."),
    ),
    "open_line": _Enquiry(
        say("Is line {name} clear?"),
        say("Line {name} is clear. There is no vehicle on it."),
        say("Line {name} is not clear. A vehicle is on it, or on its way."),
    ),
    "crossing": _Enquiry(
        say("Is the track at crossing {name} clear?"),
        say("The track at crossing {name} is clear. No vehicle is there, and none is on its way."),
        say("The track at crossing {name} is not clear. A vehicle is there, or on its way."),
    ),
}
_LOOKING = 20 * SECOND


def statement(act: OfficeAct, directory: Directory) -> Text:
    """What the dispatcher says in a call."""
    if act.matter == "hold":
        return joined(filter(None, [_HOLD, act.text]))
    subject = directory.name_of(act.subject) if act.subject else ""
    parts = [say("This is {station}.", station=directory.station_name)]
    parts.append(_REPORTS[act.matter].filled(subject=subject))
    if act.sign:
        words = directory.sign_in_words(act.subject, act.sign)
        parts.append(say("It shows by sign {letter}: {words}.", letter=act.sign, words=words))
    return joined(parts)


class WorkedLines(Protocol):
    def is_cut_off(self, neighbour: str) -> bool: ...

    def overhear(self, act: OfficeAct) -> bool: ...


class Telephone:
    lines: WorkedLines | None = None

    def __init__(
        self,
        port: Port,
        world: World,
        switchboard: Switchboard,
        measures: Measures,
        maintainer: Maintainer,
        do: Callable[[str], None],
    ) -> None:
        self.found_clear: set[str] = set()  # by the last answer for that place
        self._port = port
        self._world = world
        self._switchboard = switchboard
        self._measures = measures
        self._maintainer = maintainer
        self._do = do
        self._lookouts: dict[str, Timer] = {}

    def call(self, act: OfficeAct) -> None:
        party = party_name(act.party)
        self._switchboard.speak(TELEPHONE, party, statement(act, self._world.directory))
        if self._gets_through(act.party):
            answer = self._answer(act)
            if not (self.lines and self.lines.overhear(act)):
                self._switchboard.hear(TELEPHONE, party, answer)

    def _gets_through(self, party: str) -> bool:
        if is_cut_off := bool(self.lines and self.lines.is_cut_off(party)):
            self._switchboard.hear(TELEPHONE, party, say("(No answer.)"), Gist("unreachable", party))
        return not is_cut_off

    def ask(self, place: str) -> None:
        """A neighbour knows at once what is on the line. In the station someone has to go and look."""
        directory = self._world.directory
        self.found_clear.discard(place)
        self._switchboard.speak(TELEPHONE, self._witness(place), self._enquiry(place).question)
        if place in directory.crossings or place in directory.lines:
            if self._gets_through(self._witness(place)):
                self._tell_whether_clear(place)
            return
        self._switchboard.hear(TELEPHONE, self._witness(place), say("I will go and look."))
        if place not in self._lookouts:
            self._lookouts[place] = self._port.timer(partial(self._tell_whether_clear, place))
        if self._lookouts[place].due is None:
            self._lookouts[place].start(_LOOKING)

    def _answer(self, act: OfficeAct) -> Text:
        if act.party == MAINTAINER:
            return self._maintainer.take_report(act.matter, act.subject)
        if act.party == CONTROL:
            if act.matter == "overrun":
                return say("Understood. Keep traffic stopped and change nothing. I am sending the inspector.")
            return say("Understood, I have noted it.")
        return self._neighbours_answer(act)

    def _neighbours_answer(self, act: OfficeAct) -> Text:
        directory = self._world.directory
        if act.matter in ("hold", "overrun", "resume"):
            for name, line in directory.lines.items():
                if line.neighbour == act.party:
                    self._do(f"line {name} {'free' if act.matter == 'resume' else 'hold'}")
            if act.matter == "resume":
                return say("Understood, I will send trains again.")
            return say("Understood, I am holding all trains.")
        if act.matter in ("failure", "working") and act.subject in directory.crossings:
            if directory.neighbour_beyond(act.subject) != act.party:
                return say("That crossing is not on the line to me.")
            if act.matter == "working":
                self._measures.recall(act.subject)
                return say("Understood, I will give no more orders Op.")
            self._measures.tell(act.subject)
            if directory.crossings[act.subject].driver_signal:
                return say(
                    "Understood. I will tell my drivers that it is known. They get order Op only while you "
                    "have traffic measures in force."
                )
            return say("Understood. Every train that I send from now on gets order Op.")
        return say("Understood, I have noted it.")

    def _witness(self, place: str) -> str:
        directory = self._world.directory
        if place in directory.crossings:
            return party_name(directory.neighbour_beyond(place))
        return (
            party_name(directory.lines[place].neighbour) if place in directory.lines else say("the pointsman")
        )

    def _enquiry(self, place: str) -> _Enquiry:
        kind, name = self._world.directory.spoken_of(place)
        return _Enquiry(*(words.filled(name=name) for words in _ENQUIRIES[kind]))

    def _tell_whether_clear(self, place: str) -> None:
        is_clear, enquiry = self._world.is_clear(place), self._enquiry(place)
        (self.found_clear.add if is_clear else self.found_clear.discard)(place)
        answer = enquiry.clear if is_clear else enquiry.taken
        self._switchboard.hear(
            TELEPHONE, self._witness(place), answer, Gist("clear" if is_clear else "taken", place)
        )
