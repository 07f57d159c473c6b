"""The maintainer: comes when called, repairs, renews the seals and then writes the fault off (2010 A)."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial

from panel.i18n.text import capitalised
from panel.office.books import Books, Page
from panel.office.directory import MAINTAINER, party_name
from panel.office.switchboard import TELEPHONE, Gist, Switchboard
from panel.office.world import World
from state_machines.buttons import seal_id
from state_machines.elements import Element
from state_machines.events import Reseal, Restore, Set
from state_machines.texts import Text, joined, say
from state_machines.timers import MINUTE, SECOND, Timer
from state_machines.unit import Port

REPAIR_TIME = 5 * MINUTE
_TESTING = 2 * SECOND
_WALK_TO_THE_OFFICE = 40 * SECOND
_BEYOND_REPAIR = "crossing.fault.mains"  # the supplier's


@dataclass
class _Job:
    timer: Timer
    stage: str = "coming"  # then testing, blocked (by a fault that stays), walking, writing
    causes: list[Element] = field(default_factory=list)
    last_request: Text | None = None


class Maintainer:
    """With no `repair_time` the work ends only at the step `maintainer`."""

    def __init__(
        self,
        port: Port,
        world: World,
        switchboard: Switchboard,
        books: Books,
        calendar: Callable[[], datetime],
        repair_time: int | None,
    ) -> None:
        self.written_off: set[str] = set()  # and neither failed, reported nor entered since
        self._port = port
        self._world = world
        self._switchboard = switchboard
        self._books = books
        self._calendar = calendar
        self._repair_time = repair_time
        self._jobs: dict[str, _Job] = {}
        self._reported_seals: list[str] = []

    @property
    def is_at_work(self) -> bool:
        """Something more will come of it with no act of the dispatcher."""
        return any(job.timer.due is not None for job in self._jobs.values())

    def take_report(self, matter: str, subject: str) -> Text:
        if matter == "overrun":
            return say("Understood. Leave everything as it is, for the investigation.")
        if matter == "power":
            return say("I will ask the supplier. Note the time, and call me if it lasts.")
        if matter == "seal":
            if subject not in self._reported_seals:
                self._reported_seals.append(subject)
            return say("Understood. I will renew the seal on my next visit.")
        if subject in self._jobs and self._jobs[subject].stage == "coming":
            return say("I know of it, and I am on my way.")
        job = self._job(subject)
        job.stage = "coming"
        job.timer.cancel()
        if self._repair_time is not None:
            job.timer.start(self._repair_time)
        return say("Understood, I am setting out. Enter it in the fault book.")

    def repair(self, equipment: str) -> None:
        job = self._job(equipment)
        found = self._world.faults_of(equipment)
        job.causes += [fault for fault in found if fault not in job.causes]
        for fault in found:
            if fault.role != _BEYOND_REPAIR:
                self._port.send(Set(fault.id, fault.rest))
        for part in self._world.directory.parts_of(equipment):
            if self._world.station.catalogue.groups[part].restorable:
                self._port.send(Restore(part))
        job.stage = "testing"
        job.timer.start(_TESTING)

    def follow(self) -> None:
        """Goes on with whatever was waiting for the dispatcher, or for a fault to end."""
        self.written_off = {name for name in self.written_off if not self._world.faults_of(name)}
        for equipment, job in list(self._jobs.items()):
            if job.stage == "blocked" and not self._world.faults_of(equipment):
                self.repair(equipment)
            elif job.stage == "writing":
                self._write_off(equipment, job)

    def _job(self, equipment: str) -> _Job:
        self.written_off.discard(equipment)
        if equipment not in self._jobs:
            job = self._jobs[equipment] = _Job(self._port.timer(partial(self._go_on, equipment)))
            job.causes = self._world.faults_of(equipment)
        return self._jobs[equipment]

    def _go_on(self, equipment: str) -> None:
        job, name = self._jobs[equipment], self._world.directory.name_of(equipment)
        if job.stage == "coming":
            self.repair(equipment)
        elif job.stage == "walking":
            job.stage = "writing"
        elif self._world.faults_of(equipment):
            job.stage = "blocked"
            self._say(say("I cannot put {subject} right from here. The fault lasts.", subject=name))
        else:
            job.stage = "walking"
            job.timer.start(_WALK_TO_THE_OFFICE)
            self._say(
                say("I have tested {subject}, and it works. I am coming to the office.", subject=name),
                Gist("repaired", equipment),
            )

    def _write_off(self, equipment: str, job: _Job) -> None:
        if self._world.faults_of(equipment):
            self.repair(equipment)
        elif request := self._obstacle(equipment):
            if request != job.last_request:
                self._say(request)
            job.last_request = request
        else:
            del self._jobs[equipment]
            self.written_off.add(equipment)
            text = joined([_cause(job.causes), say("Tested, and in order."), *self._renew_seals(equipment)])
            signature = capitalised(party_name(MAINTAINER))
            self._books.write_off(Page(self._calendar(), text, signature, subject=equipment))
            name = self._world.directory.name_of(equipment)
            self._say(
                say("I have written the fault of {subject} off in the book.", subject=name),
                Gist("written_off", equipment),
            )

    def _obstacle(self, equipment: str) -> Text | None:
        if not self._books.is_open(equipment):
            name = self._world.directory.name_of(equipment)
            return say(
                "The fault book has no entry for {subject}. I have nothing to write off.", subject=name
            )
        for button in self._world.broken_seals(equipment):
            if self._port.is_active(button.id):
                return say(
                    "I cannot seal {button} while it is pushed.",
                    button=self._world.directory.legend_of(button),
                )
        return None

    def _renew_seals(self, equipment: str) -> list[Text]:
        is_active = self._port.is_active
        due = dict.fromkeys(
            [*(each.id for each in self._world.broken_seals(equipment)), *self._reported_seals]
        )
        renewed = [name for name in due if is_active(seal_id(name)) and not is_active(name)]
        self._reported_seals = [name for name in self._reported_seals if is_active(name)]
        for name in renewed:
            self._port.send(Reseal(name))
        return [
            say("Seal renewed: {button}.", button=self._world.directory.name_of(name)) for name in renewed
        ]

    def _say(self, text: Text, gist: Gist | None = None) -> None:
        self._switchboard.hear(TELEPHONE, party_name(MAINTAINER), text, gist)


def _cause(faults: list[Element]) -> Text:
    if not faults:
        return say("No lasting fault was found.")
    return say("Cause: {faults}.", faults=", ".join(map(_fault_name, faults)))


def _fault_name(fault: Element) -> str:
    """The entry names the equipment, but not which of the VNPN's detectors it was."""
    return f"{fault.legend} ({fault.part})" if fault.role == "vnpn.place.fault" else fault.legend
