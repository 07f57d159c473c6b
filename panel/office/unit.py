"""The office as one unit of the station, so that the browser, scenarios and replay share it."""

from collections.abc import Mapping, Set
from dataclasses import replace
from datetime import datetime
from functools import partial

from panel.office import crews, entries
from panel.office.acts import (
    OFFICE,
    Danger,
    IncomingCall,
    OfficeAct,
    Repair,
    parse_act,
    parse_danger,
    parse_repair,
)
from panel.office.books import Books, Page
from panel.office.calendar import Calendar
from panel.office.directory import Directory
from panel.office.drivers import Drivers
from panel.office.forms import FORMS, VERBS
from panel.office.maintainer import REPAIR_TIME, Maintainer
from panel.office.measures import Measures
from panel.office.roadside import Roadside
from panel.office.switchboard import RADIO, TELEPHONE, Switchboard
from panel.office.telephone import Telephone
from panel.office.world import World
from state_machines.elements import Element, Group, Kind
from state_machines.events import Command
from state_machines.station import Station
from state_machines.texts import joined, say
from state_machines.unit import Port, Unit

REVISION = "office.revision"
_ON_DUTY = "office.on_duty"
_TRAIN_NEWS = ("field.trains", "field.waiting", "field.moving")
_ORDERS, _CREW_CALLS = "field.orders", "field.calls"


class Office(Unit):
    """Call `move_in` with its station before power-up."""

    needs_power = False

    def __init__(
        self, directory: Directory, calendar: Calendar, repair_time: int | None = REPAIR_TIME
    ) -> None:
        self.directory = directory
        self.group = Group(OFFICE, "office", "Dopravní kancelář")
        self.elements = (Element(REVISION, Kind.LINK, choices=("0",), free_text=True),)
        self.watches = (
            *(fault.id for faults in directory.faults.values() for fault in faults),
            *(button.id for button in directory.guarded.values() if button.sealed),
            *((*_TRAIN_NEWS, _ORDERS, "field.outcomes", _CREW_CALLS) if directory.plan else ()),
        )
        self.steps = {
            **{verb: partial(parse_act, directory, verb) for verb in VERBS},
            "maintainer": partial(parse_repair, directory),
            "danger": partial(parse_danger, directory),
        }
        self.revision = 0
        self._calendar = calendar
        self._repair_time = repair_time

    def move_in(self, station: Station) -> None:
        self.world = World(station, self.directory, self.time)

    def time(self) -> datetime:
        return self._calendar(self.port.now)

    def start(self, port: Port, memory: Mapping[str, str]) -> None:
        super().start(port, memory)
        world = self.world
        self.on_duty = memory.get(_ON_DUTY, "")
        self.books = Books(memory)
        self.switchboard = board = Switchboard(port, self.time)
        self.measures = Measures(world, memory, self.do)
        self.drivers = Drivers(world, board, self.do)
        self.maintainer = Maintainer(port, world, board, self.books, self.time, self._repair_time)
        self.telephone = Telephone(port, world, board, self.measures, self.maintainer, self.do)
        self.roadside = Roadside(port, world, board, self.measures, self.drivers, self.do)
        self._shown: tuple[object, ...] = (0, None)
        self._unsaved: dict[str, str] = {}

    def do(self, line: str) -> None:
        """Someone outside acts, once the station has settled."""
        for event in self.world.events_of(line):
            self.port.send(event)

    def handle(self, command: Command) -> None:
        if isinstance(command, Repair):
            self.maintainer.repair(command.equipment)
        elif isinstance(command, Danger):
            self.roadside.stage_danger(command.crossing, command.begins, command.lasts)
        elif isinstance(command, IncomingCall):
            channel = RADIO if command.caller in self.world.trains else TELEPHONE
            self.switchboard.hear(channel, command.caller, command.text)
        elif isinstance(command, OfficeAct):
            self._perform(command)
            self._unsaved = {**self.measures.memory(), _ON_DUTY: self.on_duty}
        self.revision += 1

    def react(self, changed: Set[str]) -> None:
        if not changed.isdisjoint(_TRAIN_NEWS):
            self.measures.follow_trains()
            self.drivers.follow_trains()
        if not changed.isdisjoint([_CREW_CALLS]):
            crews.put_through(self.world, self.switchboard)
        self.maintainer.follow()
        self.roadside.follow()
        shown = (self.switchboard.count, *self.world.trains, None, *self.world.waiting)
        if self._shown != shown or not changed.isdisjoint([_ORDERS]):
            self._shown = shown
            self.revision += 1
        if self.books.unsaved:
            self._unsaved, self.books.unsaved = self._unsaved | self.books.unsaved, {}

    def outputs(self) -> dict[str, str]:
        return {REVISION: str(self.revision)}

    def memory(self) -> dict[str, str]:
        """Only the latest entries: the older ones keep their stored values."""
        return self._unsaved

    def _perform(self, act: OfficeAct) -> None:
        if self.telephone.lines and not act.form.startswith("call_"):
            self.telephone.lines.overhear(act)
        match act.form.partition("_"):
            case ("radio", _, "all"):
                self.drivers.call_all()
            case ("radio", _, _):
                self.drivers.call(act)
            case ("call", _, _):
                self.telephone.call(act)
                if act.matter != "working":
                    self.books.note_told(act.subject, act.party)
            case ("ask", _, _):
                self.telephone.ask(act.subject)
            case ("consent", _, _):
                self.roadside.take_consent(act.subject)
            case ("measures", _, _):
                self._change_measures(act)
            case _:
                self._write(act)

    def _change_measures(self, act: OfficeAct) -> None:
        name, is_in_force = self.directory.name_of(act.subject), act.subject in self.measures.since
        if act.matter == "issue" and not is_in_force:
            self.measures.issue(act.subject, self.time())
            text = say("Traffic measures issued for {subject}: order Op for every train.", subject=name)
            self.books.enter_in_log(self._page(text, act))
        elif act.matter == "lift" and is_in_force:
            self.measures.lift(act.subject)
            self.books.enter_in_log(
                self._page(say("Traffic measures lifted for {subject}.", subject=name), act)
            )

    def _write(self, act: OfficeAct) -> None:
        told = self.books.told.get(act.subject, [])
        if FORMS[act.form].group == "fault_book":
            page = self._page(entries.fault_entry(act, self.world, told), act, act.text)
            # Z2-2024 1.5.1.2, 1.5.2: only a failure gets a number.
            if act.matter == "failure" or (act.matter == "defect" and self.directory.rules == 2014):
                self.maintainer.written_off.discard(act.subject)
                self.books.enter_fault(page)
            else:
                self.books.enter_fault(replace(page, is_numbered=False))
        elif act.form == "handover":
            text = entries.handover_entry(act.text, self.world, self.measures.since)
            self.books.enter_in_log(self._page(text, act))
            self.on_duty = act.text
        else:
            self.books.enter_in_log(self._page(entries.log_entry(act, self.world, told), act, act.text))

    def _page(self, text: str, act: OfficeAct, remark: str = "") -> Page:
        self.port.report(OFFICE, joined(filter(None, [text, remark])))
        name = self.on_duty if self.on_duty else say("Dispatcher on duty")
        return Page(self.time(), text, name, remark, act.subject)


def office_of(station: Station) -> Office:
    office = station.unit(OFFICE)
    assert isinstance(office, Office)
    return office
