"""All of a station's worked and linked lines, as one unit that follows the office."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence, Set
from dataclasses import replace
from functools import partial

from panel.office import message as kinds
from panel.office.acts import OfficeAct
from panel.office.line import dealings
from panel.office.line.clerk import Clerk
from panel.office.line.inheriting import Inherit, parse_inherit
from panel.office.line.link_end import Deliver, LinkEnd, OpenMail, parse_link, postbag_key
from panel.office.line.movements import Movements, Visit
from panel.office.line.neighbour import Neighbour
from panel.office.line.register import Register
from panel.office.line.steps import (
    ASK_COMPLETE,
    AUTO,
    LINES,
    MANUAL,
    NOTE,
    SEND,
    VERBS,
    ForNeighbour,
    LineAct,
    LineSteps,
)
from panel.office.line.worked_line import WorkedLine
from panel.office.message import Message
from panel.office.telephone import statement
from panel.office.unit import REVISION, Office
from state_machines.block import elements as block
from state_machines.elements import Element, Group, Kind, Site, on_if
from state_machines.events import Command, Event
from state_machines.station import Station
from state_machines.texts import OURS, say
from state_machines.timers import HOUR
from state_machines.unit import Port, Unit

BY_BLOCK, BY_TELEPHONE = "block", "telephone"
_FIELD_NEWS = ("field.trains", "field.waiting", "field.moving", "field.orders")
_KIND = re.compile(r"^\D+")  # of a train, before its number
_STORED, _VISITS = "office.line.{}.{}", "office.lines.visits"

# fmt: off
_AGREED = Element(
    "agreed", Kind.STATE, "sjednaná jízda", say("What the two dispatchers have said about the line."),
    "D1 art. 311 to 316", Site.DIAGNOSIS,
    choices=(dealings.FREE, dealings.OFFERED, dealings.ACCEPTED, dealings.RUNNING))
_WORKING = Element(
    "working", Kind.STATE, "způsob zabezpečení jízdy", say("Whether trains run by the block or by "
                                                           "telephone."),
    "D1 art. 320, 321", Site.DIAGNOSIS, choices=(BY_BLOCK, BY_TELEPHONE))
_LINK = Element(
    "link", Kind.STATE, "spojení se sousedem", say("Whether the neighbour is another panel, and can be "
                                                   "reached."),
    OURS, Site.DIAGNOSIS, choices=("none", "down", "up"))
# fmt: on


class Lines(Unit):
    """Others may read `worked`, `neighbours`, `links`, `movements` and `register` on the core's thread."""

    needs_power = False
    group = Group(LINES, "lines", "Trať")

    def __init__(self, office: Office, units: Sequence[Unit], linked: Collection[str] = ()) -> None:
        assert office.directory.plan
        self._office, self._layout = office, office.directory.plan.layout
        workings = self._layout.workings
        self.linked = sorted(linked)
        self.elements = [
            *(each for name in workings for each in block.at_our_end(name, (_AGREED, _WORKING))),
            *(
                each
                for name in dict.fromkeys([*workings, *self.linked])
                for each in block.at_our_end(name, [_LINK])
            ),
        ]
        of_lines = (each for unit in units for each in unit.elements if each.role.startswith("line."))
        self.watches = (
            *_FIELD_NEWS,
            REVISION,
            *(each.id for each in of_lines),
            *self._layout.lines,
            *(f"{name}.{link}" for name in workings for link in ("outbound", "possessed", "reading")),
        )
        with_block = [name for name, working in workings.items() if working.block]
        self._reader = reader = LineSteps(list(workings), with_block, self.linked)
        self.steps = {
            **({verb: partial(reader.act, verb) for verb in VERBS} if workings else {}),
            **({"ask": self._parse_ask, "neighbour": reader.for_neighbour} if workings else {}),
            **({"inherit": partial(parse_inherit, workings)} if workings else {}),
            **({"link": partial(parse_link, self.linked)} if linked else {}),
        }

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        office, layout = self._office, self._layout
        self.register = Register(memory)
        self._clerk = clerk = Clerk(self.register, office.world, office.time)
        self.worked = {
            name: WorkedLine(name, office, clerk, memory.get(self._key(name))) for name in layout.workings
        }
        self.links = {
            name: LinkEnd(name, self.worked.get(name), office, port, memory) for name in self.linked
        }
        self.neighbours = {
            name: Neighbour(line, port, self.running_time(name))
            for name, line in self.worked.items()
            if name not in self.links
        }
        for name, line in self.worked.items():
            line.far = self.links.get(name) or self.neighbours[name]
        self.movements = Movements(
            port, office, self.worked, clerk if self.worked else None, self._tell_of_departure, self._see_off
        )
        self.movements.resume(memory.get(_VISITS, ""))
        office.telephone.lines = self
        office.world.may_be_occupied_beyond = lambda name: (
            name in self.links and self.links[name].may_be_occupied
        )
        office.world.has_agreed_train = self._has_agreed_train
        self._shown: object = None
        self._unsaved: dict[str, str] = {}

    def running_time(self, line: str) -> int:
        section = self._layout.sections[line]
        return round(section.length / 1000 / (section.speed or self._layout.options.speed) * HOUR)

    def as_meant(self, act: LineAct) -> LineAct:
        """Dispatchers say a train's number alone, so 6322 and os6322 are Os6322 if only that one fits."""
        world, message = self._office.world, act.message
        runs = (
            run for line in self.worked.values() for run in (*line.dealings.runs, line.dealings.last) if run
        )
        known = {*world.trains, *world.waiting, *(run.train for run in runs)}

        def meant(said: str) -> str:
            alike = [name for name in known if said.casefold() in (name.casefold(), _KIND.sub("", name))]
            return alike[0] if said and said not in known and len(alike) == 1 else said

        return replace(
            act, message=replace(message, train=meant(message.train), offered=meant(message.offered))
        )

    def handle(self, command: Command) -> None:
        match self.as_meant(command) if isinstance(command, LineAct) else command:
            case LineAct(message=Message(kind=kind, train=train, text=text)) if kind == NOTE:
                self._clerk.note(train, text, with_counters=True)
                self.port.report(LINES, say("Note on train {train}: {text}", train=train, text=text))
            case LineAct(message=Message(kind=kind, train=train)) if kind == ASK_COMPLETE:
                self.movements.ask_complete(train)
            case LineAct(line=line, message=message):
                self.worked[line].say(message)
            case ForNeighbour(line=line, message=message):
                self._act_for(self.neighbours[line], message)
            case Inherit(line=line, dealings=stored):
                self.worked[line].dealings.take_over(stored)
            case Deliver(line=line, letter=letter):
                self.links[line].deliver(letter)
            case OpenMail(line=line, letter=letter):
                self.links[line].open_mail(letter)

    def react(self, changed: Set[str]) -> None:
        office = self._office
        for line in self.worked.values():
            line.follow_block()
        self.movements.follow()
        for neighbour in self.neighbours.values():
            neighbour.follow()
        written = self.register.take_unsaved()
        self._unsaved = written | dict(self._stored())
        if self.links:
            self._unsaved[_VISITS] = self.movements.stored()
        moods = [(each.is_manual, each.is_busy) for each in self.neighbours.values()]
        shown = (office.switchboard.count, moods, dict(self._stored()), dict(self._states()))
        if written or shown != self._shown:
            self._shown = shown
            office.revision += 1

    def outputs(self) -> dict[str, str]:
        return {REVISION: str(self._office.revision), **dict(self._states())}

    def memory(self) -> dict[str, str]:
        return self._unsaved

    # What the telephone asks, of a call that is no set phrase.

    def is_cut_off(self, neighbour: str) -> bool:
        names = [name for name, line in self._layout.lines.items() if line.neighbour == neighbour]
        return bool(names) and all(
            name in self.worked and not self.worked[name].has_telephone for name in names
        )

    def overhear(self, act: OfficeAct) -> bool:
        """Returns whether a person at another panel has heard it, and will answer for himself."""
        if act.form == "radio_caution" and self.worked and act.party in self._office.world.trains:
            self._clerk.note(act.party, say("Order Op for {crossing}.", crossing=act.subject))
        for neighbour in self.neighbours.values():
            neighbour.overhear(act)
        called = (
            name for name in self.links if name in self.worked and self.worked[name].neighbour == act.party
        )
        if act.form.startswith("call_") and (name := next(called, None)):
            self.links[name].hear(Message(kinds.TELL, text=statement(act, self._office.directory)))
            return True
        return False

    def _has_agreed_train(self, name: str) -> bool:
        """A neighbour who is told to hold his trains sends none."""
        line, held = self.worked.get(name), self._office.world.held_lines
        return bool(line and name not in held and line.dealings.at(dealings.AGREED, is_ours=False))

    def _key(self, line: str) -> str:
        return _STORED.format(line, "linked_dealings" if line in self.linked else "dealings")

    def _stored(self) -> Iterator[tuple[str, str]]:
        yield from ((self._key(name), line.dealings.stored()) for name, line in self.worked.items())
        yield from ((postbag_key(name), link.stored()) for name, link in self.links.items())

    def _states(self) -> Iterator[tuple[str, str]]:
        for name, line in self.worked.items():
            yield f"{name}.agreed", line.dealings.agreed
            yield f"{name}.working", BY_TELEPHONE if line.dealings.is_by_telephone else BY_BLOCK
        for name, link in self.links.items():
            yield f"{name}.link", "up" if link.is_reachable else "down"
            if name in self.worked:
                yield f"{name}.{block.IN_TRANSIT}", on_if(link.has_train_in_transit)

    def _act_for(self, neighbour: Neighbour, message: Message) -> None:
        if message.kind in (MANUAL, AUTO):
            neighbour.is_manual = message.kind == MANUAL
        elif message.kind != SEND:
            neighbour.line.say_for_neighbour(message)
        elif (
            train := self._office.world.waiting.get(message.train)
        ) and train.section == neighbour.line.name:
            neighbour.send(message.train)
        else:
            text = say("No train {name} waits at the neighbour on line {line}.")
            self.port.report(LINES, text.filled(name=message.train, line=neighbour.line.name))

    def _tell_of_departure(self, line: str, train: str) -> None:
        if line in self.links:
            self.links[line].tell_of_departure(train)

    def _see_off(self, line: str, train: str, visit: Visit | None) -> None:
        if line in self.neighbours:
            self.neighbours[line].receive(train, not visit or visit.has_tail)
        elif line in self.links and visit and visit.train.body.is_leaving:
            self.links[line].hand_over(visit.train, visit.has_tail)

    def _parse_ask(self, words: Sequence[str]) -> Sequence[Event]:
        if words[:1] and words[0].lower() == "clear":
            return self._office.steps["ask"](words)
        return self._reader.act("ask", words)


def lines_of(station: Station) -> Lines | None:
    unit = station.unit(LINES) if LINES in station.catalogue.groups else None
    return unit if isinstance(unit, Lines) else None
