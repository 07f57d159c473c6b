"""Every act of the office, as one table. The step's parser, the browser's form and a duty's wording read it.

A word in capitals is a field. Only the choices count in grading: a remark is kept, and never read.
"""

from collections.abc import Callable
from typing import NamedTuple

from panel.office.directory import CONTROL, MAINTAINER, Directory
from state_machines.options import Rules
from state_machines.texts import Phrase, Text, say

TEXT_LIMIT = 500
SIGN_KEY = "sign="


class Field(NamedTuple):
    slot: str  # of the act that it fills: party, subject, sign or text
    label: Text
    type: str = "choice"
    choices: Callable[[Directory], list[str]] = lambda directory: []
    is_optional: bool = False


class Form(NamedTuple):
    id: str
    group: str
    usage: str
    title: Text
    instruction: Phrase  # how a duty or a finding names it
    since: Rules = 2014  # the first rules under which the browser offers it

    @property
    def words(self) -> list[str]:
        return self.usage.split()


GROUPS = {
    "radio": say("Radio"),
    "telephone": say("Telephone"),
    "measures": say("Traffic measures"),
    "fault_book": say("Fault book"),
    "log": say("Telephone log"),
    "handover": say("Shift handover"),
}

# fmt: off
FIELDS = {
    "TRAIN": Field("party", say("Train"), "train"),
    "PARTY": Field("party", say("Whom to call"), choices=lambda at: [MAINTAINER, *at.neighbours, CONTROL]),
    "NEIGHBOUR": Field("party", say("Whom to call"), choices=lambda at: at.neighbours),
    "EQUIPMENT": Field("subject", say("Equipment"), choices=lambda at: list(at.kinds)),
    "CROSSING": Field("subject", say("Level crossing"), choices=lambda at: list(at.crossings)),
    "SIGNALLED": Field("subject", say("Level crossing"),
                       choices=lambda at: [name for name, it in at.crossings.items() if it.driver_signal]),
    "WITH_BOX": Field("subject", say("Level crossing"),
                      choices=lambda at: [name for name, each in at.crossings.items() if each.site_box]),
    "SIGNAL": Field("subject", say("Signal"), choices=lambda at: at.signals),
    "PLACE": Field("subject", say("Place"), choices=lambda at: [*at.crossings, *at.sections]),
    "SEALED": Field("subject", say("Button"),
                    choices=lambda at: [each.id for each in at.guarded.values() if each.sealed]),
    "COUNTED": Field("subject", say("Button"),
                     choices=lambda at: [each.id for each in at.guarded.values() if each.counted]),
    "NAME": Field("text", say("Who takes over"), "text"),
    "TEXT": Field("text", say("Entry"), "text"),
    "[SIGN]": Field("sign", say("Sign of the failure"), choices=lambda at: list(at.signs), is_optional=True),
    "[REMARK]": Field("text", say("Remark"), "text", is_optional=True),
    "[REASON]": Field("text", say("Reason"), "text", is_optional=True),
}

_TABLE = (
    Form("radio_all", "radio", "radio stop", say("General call: all trains stop"),
         say("Give the general call that stops all trains.")),
    Form("radio_report", "radio", "radio TRAIN report", say("Ask a driver whether the train stands"),
         say("Ask the driver of {party} whether the train stands.")),
    Form("radio_stop", "radio", "radio TRAIN stop", say("Order a train to stop"),
         say("Order {party} to stop.")),
    Form("radio_proceed", "radio", "radio TRAIN proceed", say("Let a stopped train go on"),
         say("Let {party} go on.")),
    Form("radio_shunt", "radio", "radio TRAIN shunt", say("Order a train to shunt"),
         say("Order {party} to shunt.")),
    Form("radio_caution", "radio", "radio TRAIN caution CROSSING",
         say("Dictate order Op to a train on its way"),
         say("Dictate order Op for {subject} to the driver of {party}.")),
    Form("radio_known", "radio", "radio TRAIN known SIGNALLED",
         say("Tell a driver that a crossing's failure is known"),
         say("Tell the driver of {party} that the failure of {subject} is known.")),
    Form("call_failure", "telephone", "call PARTY failure EQUIPMENT [SIGN]",
         say("Report a failure (porucha)"),
         say("Report the failure of {subject} {to_party}.")),
    Form("call_defect", "telephone", "call PARTY defect CROSSING", say("Report a defect (závada)"),
         say("Report the defect of {subject} {to_party}.")),
    Form("call_power", "telephone", "call PARTY power CROSSING", say("Report that the mains is off"),
         say("Report {to_party} that the mains is off at {subject}.")),
    Form("call_working", "telephone", "call NEIGHBOUR working CROSSING",
         say("Report that a crossing is in order again"),
         say("Report {to_party} that {subject} is in order again.")),
    Form("call_overrun", "telephone", "call PARTY overrun SIGNAL", say("Report a signal passed at danger"),
         say("Report {to_party} that {subject} was passed at danger.")),
    Form("call_seal", "telephone", "call PARTY seal SEALED", say("Report a broken seal"),
         say("Report the broken seal of {subject} {to_party}.")),
    Form("call_hold", "telephone", "call NEIGHBOUR hold [REASON]", say("Ask a neighbour to send no trains"),
         say("Say {to_party} that no train may be sent.")),
    Form("call_resume", "telephone", "call NEIGHBOUR resume", say("Let a neighbour send trains again"),
         say("Say {to_party} that you accept trains again.")),
    Form("ask_clear", "telephone", "ask clear PLACE", say("Ask whether the track is clear"),
         say("Ask whether the track is clear {place}.")),
    Form("consent_open", "telephone", "consent open WITH_BOX",
         say("Consent to opening from the box at the road"),
         say("Give your consent to open {subject} from the box at the road.")),
    Form("measures_issue", "measures", "measures issue CROSSING", say("Issue: order Op for every train"),
         say("Issue traffic measures for {subject}.")),
    Form("measures_lift", "measures", "measures lift CROSSING", say("Lift the measures"),
         say("Lift the traffic measures for {subject}.")),
    Form("book_failure", "fault_book", "book failure EQUIPMENT [SIGN] [REMARK]",
         say("Enter a failure (porucha)"),
         say("Enter the failure of {subject} in the fault book.")),
    Form("book_defect", "fault_book", "book defect EQUIPMENT [REMARK]", say("Enter a defect (závada)"),
         say("Enter the defect of {subject} in the fault book.")),
    Form("book_power", "fault_book", "book power CROSSING [REMARK]", say("Enter that the mains is off"),
         say("Enter in the fault book that the mains is off at {subject}."), 2024),
    Form("book_power_back", "fault_book", "book power_back CROSSING [REMARK]",
         say("Enter that the mains is back"),
         say("Enter in the fault book that the mains is back at {subject}."), 2024),
    Form("log_overrun", "log", "log overrun SIGNAL [REMARK]", say("Record a signal passed at danger"),
         say("Record in the telephone log that {subject} was passed at danger.")),
    Form("log_counter", "log", "log counter COUNTED [REMARK]", say("Record a counter's reading"),
         say("Record the counter of {subject} in the telephone log.")),
    Form("log_seal", "log", "log seal SEALED [REMARK]", say("Record a broken seal"),
         say("Record the broken seal of {subject} in the telephone log.")),
    Form("log_power", "log", "log power CROSSING [REMARK]", say("Record that the mains is off"),
         say("Record in the telephone log that the mains is off at {subject}.")),
    Form("log_note", "log", "log note TEXT", say("Write a note"),
         say("Write a note in the telephone log.")),
    Form("handover", "handover", "handover NAME", say("Hand over, with all counters and missing seals"),
         say("Hand over the shift.")),
)
# fmt: on
FORMS = {form.id: form for form in _TABLE}
VERBS = tuple(dict.fromkeys(form.words[0] for form in _TABLE))
