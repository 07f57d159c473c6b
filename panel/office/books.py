"""The fault book and the telephone log. Entries are added, and never changed or removed.

Each page is stored under a key of its own, as JSON, with its wording in both languages.
"""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime

from panel.i18n.text import Bilingual, in_both
from state_machines.texts import say

_LEFT, _RIGHT, _LOG = "office.fault.left.", "office.fault.right.", "office.log."


@dataclass(frozen=True)
class Page:
    time: datetime
    text: str
    name: str
    remark: str = ""
    subject: str = ""
    is_numbered: bool = True  # in the fault book; one that is not awaits no write-off

    def stored(self) -> str:
        text, name = ([*in_both(each).values()] for each in (self.text, self.name))
        fields = {"time": self.time.isoformat(timespec="seconds"), "text": text, "name": name}
        fields |= {"remark": self.remark, "subject": self.subject}
        return json.dumps(fields | ({} if self.is_numbered else {"numbered": False}))

    @classmethod
    def read(cls, stored: str) -> "Page":
        """A damaged entry keeps its place, so that no later one changes its number."""
        try:
            fields = json.loads(stored)
            text, name = (Bilingual.of(*map(str, fields[key])) for key in ("text", "name"))
            time = datetime.fromisoformat(fields["time"])
            return cls(
                time,
                text,
                name,
                str(fields["remark"]),
                str(fields["subject"]),
                fields.get("numbered") is not False,
            )
        except (ValueError, LookupError, TypeError):
            return cls(datetime.min, say("This entry is damaged, and cannot be read."), "")


@dataclass
class Fault:
    number: str
    left: Page  # by the dispatcher
    right: Page | None = None  # by the maintainer


class Books:
    def __init__(self, memory: Mapping[str, str]) -> None:
        self.faults: list[Fault] = []
        self.log: list[Page] = [Page.read(memory.get(f"{_LOG}{n}", "")) for n in stored_numbers(memory, _LOG)]
        self.unsaved: dict[str, str] = {}
        self.told: dict[str, list[str]] = {}  # who has heard of each subject since it was last written off
        self._faults_in_year: dict[int, int] = {}
        self._open: dict[str, list[int]] = {}  # the places of each subject's faults not yet written off
        for place in stored_numbers(memory, _LEFT):
            right = memory.get(f"{_RIGHT}{place}")
            self._add(Page.read(memory.get(f"{_LEFT}{place}", "")), Page.read(right) if right else None)

    def enter_fault(self, page: Page) -> None:
        self._add(page, None)
        self.unsaved[f"{_LEFT}{len(self.faults)}"] = page.stored()

    def write_off(self, page: Page) -> None:
        self.told.pop(page.subject, None)
        for place in self._open.pop(page.subject, []):
            self.faults[place - 1].right = page
            self.unsaved[f"{_RIGHT}{place}"] = page.stored()

    def enter_in_log(self, page: Page) -> None:
        self.log.append(page)
        self.unsaved[f"{_LOG}{len(self.log)}"] = page.stored()

    def note_told(self, subject: str, party: str) -> None:
        if party not in self.told.setdefault(subject, []):
            self.told[subject].append(party)

    def is_open(self, subject: str) -> bool:
        return subject in self._open

    def _add(self, left: Page, right: Page | None) -> None:
        if not left.is_numbered:
            self.faults.append(Fault("", left))
            return
        year = left.time.year  # fault numbers start again each year (T100 annex J)
        self._faults_in_year[year] = self._faults_in_year.get(year, 0) + 1
        self.faults.append(Fault(f"{self._faults_in_year[year]}/{year}", left, right))
        if right is None:
            self._open.setdefault(left.subject, []).append(len(self.faults))


def stored_numbers(memory: Mapping[str, str], prefix: str) -> Iterator[int]:
    """Up to the highest that is stored: a new entry must never take the key of an old one."""
    endings = (key.removeprefix(prefix) for key in memory if key.startswith(prefix))
    highest = max((int(each) for each in endings if each.isdecimal() and len(each) < 8), default=0)
    return iter(range(1, highest + 1))
