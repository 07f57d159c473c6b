"""Every act of the office, as one table. The step's parser, the browser's form and a duty's wording read it.

A word in capitals is a field. Only the choices count in grading: a remark is kept, and never read.
"""

from collections.abc import Callable
from typing import NamedTuple

from panel.i18n.language import marked
from panel.office.directory import CONTROL, MAINTAINER, Directory

TEXT_LIMIT = 500


class Field(NamedTuple):
    slot: str  # of the act that it fills: party, subject or text
    label: str
    type: str = "choice"
    choices: Callable[[Directory], list[str]] = lambda directory: []
    is_optional: bool = False


class Form(NamedTuple):
    id: str
    group: str
    usage: str
    title: str
    instruction: str  # how a duty or a finding names it

    @property
    def words(self) -> list[str]:
        return self.usage.split()


GROUPS = {
    "radio": marked("Radio"),
    "telephone": marked("Telephone"),
    "measures": marked("Traffic measures"),
    "fault_book": marked("Fault book"),
    "log": marked("Telephone log"),
    "handover": marked("Shift handover"),
}

# fmt: off
FIELDS = {
    "TRAIN": Field("party", marked("Train"), "train"),
    "PARTY": Field("party", marked("Whom to call"), choices=lambda at: [MAINTAINER, *at.neighbours, CONTROL]),
    "NEIGHBOUR": Field("party", marked("Whom to call"), choices=lambda at: at.neighbours),
    "EQUIPMENT": Field("subject", marked("Equipment"), choices=lambda at: list(at.kinds)),
    "CROSSING": Field("subject", marked("Level crossing"), choices=lambda at: list(at.crossings)),
    "SIGNAL": Field("subject", marked("Signal"), choices=lambda at: at.signals),
    "PLACE": Field("subject", marked("Place"), choices=lambda at: [*at.crossings, *at.of_kind("section")]),
    "SEALED": Field("subject", marked("Button"),
                    choices=lambda at: [each.id for each in at.guarded.values() if each.sealed]),
    "COUNTED": Field("subject", marked("Button"),
                     choices=lambda at: [each.id for each in at.guarded.values() if each.counted]),
    "NAME": Field("text", marked("Who takes over"), "text"),
    "TEXT": Field("text", marked("Entry"), "text"),
    "[REMARK]": Field("text", marked("Remark"), "text", is_optional=True),
}

_TABLE = (
    Form("radio_all", "radio", "radio stop", marked("General call: all trains stop"),
         marked("Give the general call that stops all trains.")),
    Form("radio_report", "radio", "radio TRAIN report", marked("Ask a driver whether the train stands"),
         marked("Ask the driver of {party} whether the train stands.")),
    Form("radio_stop", "radio", "radio TRAIN stop", marked("Order a train to stop"),
         marked("Order {party} to stop.")),
    Form("radio_proceed", "radio", "radio TRAIN proceed", marked("Let a stopped train go on"),
         marked("Let {party} go on.")),
    Form("radio_caution", "radio", "radio TRAIN caution CROSSING",
         marked("Dictate order Op to a train on its way"),
         marked("Dictate order Op for {subject} to the driver of {party}.")),
    Form("call_failure", "telephone", "call PARTY failure EQUIPMENT", marked("Report a failure (porucha)"),
         marked("Report the failure of {subject} {to_party}.")),
    Form("call_defect", "telephone", "call PARTY defect CROSSING", marked("Report a defect (závada)"),
         marked("Report the defect of {subject} {to_party}.")),
    Form("call_power", "telephone", "call PARTY power CROSSING", marked("Report that the mains is off"),
         marked("Report {to_party} that the mains is off at {subject}.")),
    Form("call_working", "telephone", "call NEIGHBOUR working CROSSING",
         marked("Report that a crossing is in order again"),
         marked("Report {to_party} that {subject} is in order again.")),
    Form("call_overrun", "telephone", "call PARTY overrun SIGNAL", marked("Report a signal passed at danger"),
         marked("Report {to_party} that {subject} was passed at danger.")),
    Form("call_seal", "telephone", "call PARTY seal SEALED", marked("Report a broken seal"),
         marked("Report the broken seal of {subject} {to_party}.")),
    Form("call_hold", "telephone", "call NEIGHBOUR hold", marked("Ask a neighbour to send no trains"),
         marked("Say {to_party} that no train may be sent.")),
    Form("call_resume", "telephone", "call NEIGHBOUR resume", marked("Let a neighbour send trains again"),
         marked("Say {to_party} that you accept trains again.")),
    Form("ask_clear", "telephone", "ask clear PLACE", marked("Ask whether the track is clear"),
         marked("Ask whether the track is clear: {subject}.")),
    Form("measures_issue", "measures", "measures issue CROSSING", marked("Issue: order Op for every train"),
         marked("Issue traffic measures for {subject}.")),
    Form("measures_lift", "measures", "measures lift CROSSING", marked("Lift the measures"),
         marked("Lift the traffic measures for {subject}.")),
    Form("book_failure", "fault_book", "book failure EQUIPMENT [REMARK]", marked("Enter a failure (porucha)"),
         marked("Enter the failure of {subject} in the fault book.")),
    Form("book_defect", "fault_book", "book defect CROSSING [REMARK]", marked("Enter a defect (závada)"),
         marked("Enter the defect of {subject} in the fault book.")),
    Form("log_overrun", "log", "log overrun SIGNAL [REMARK]", marked("Record a signal passed at danger"),
         marked("Record in the telephone log that {subject} was passed at danger.")),
    Form("log_counter", "log", "log counter COUNTED [REMARK]", marked("Record a counter's reading"),
         marked("Record the counter of {subject} in the telephone log.")),
    Form("log_seal", "log", "log seal SEALED [REMARK]", marked("Record a broken seal"),
         marked("Record the broken seal of {subject} in the telephone log.")),
    Form("log_power", "log", "log power CROSSING [REMARK]", marked("Record that the mains is off"),
         marked("Record in the telephone log that the mains is off at {subject}.")),
    Form("log_note", "log", "log note TEXT", marked("Write a note"),
         marked("Write a note in the telephone log.")),
    Form("handover", "handover", "handover NAME", marked("Hand over, with all counters and missing seals"),
         marked("Hand over the shift.")),
)
# fmt: on
FORMS = {form.id: form for form in _TABLE}
VERBS = tuple(dict.fromkeys(form.words[0] for form in _TABLE))
