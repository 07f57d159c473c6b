"""What a browser needs to put a message together: the forms, and the sentence that a step would speak."""

from panel.i18n.language import translate
from panel.i18n.text import Json
from panel.office import message as kinds
from panel.office.acts import OfficeAct
from panel.office.forms import FORMS as OFFICE_FORMS
from panel.office.forms import TEXT_LIMIT
from panel.office.line.steps import (
    ASK_COMPLETE,
    AUTO,
    FORMS,
    MANUAL,
    NOTE,
    OF_A_BLOCK,
    SEND,
    ForNeighbour,
    LineAct,
    LineForm,
)
from panel.office.line.unit import Lines
from panel.office.telephone import statement
from panel.office.unit import Office
from state_machines.events import Event
from state_machines.interlocking.layout import Layout
from state_machines.texts import Text, say

_WITH_OFFER, _HOLD = "arrived_offer", "hold"
_SENDING, _RECEIVING, _OTHER = "sending", "receiving", "other"
# In the order of the keys: the group, and the key's short label. A form that is not here goes last.
_KEYS: dict[str, tuple[str, Text]] = {
    kinds.OFFER: (_SENDING, say("Offer")),
    kinds.PREDICT: (_SENDING, say("Predicted departure")),
    kinds.DEPARTED: (_SENDING, say("Actual departure")),
    kinds.WITHDRAW: (_SENDING, say("Withdrawal")),
    kinds.ASK_ARRIVED: (_SENDING, say("Has it arrived?")),
    kinds.ACCEPT: (_RECEIVING, say("Yes, I accept")),
    kinds.REFUSE: (_RECEIVING, say("No, wait")),
    kinds.CONFIRM: (_RECEIVING, say("Confirm the prediction")),
    kinds.ARRIVED: (_RECEIVING, say("Odhláška")),
    _WITH_OFFER: (_RECEIVING, say("Odhláška with an offer")),
    kinds.INVITE: (_RECEIVING, say("Offer it now")),
    kinds.OCCUPIED: (_RECEIVING, say("Line occupied")),
    ASK_COMPLETE: (_RECEIVING, say("Is it complete?")),
    kinds.ASK_CONSENT: (_OTHER, say("Ask for the consent")),
    kinds.ASK_RESET: (_OTHER, say("Joint reset")),
    kinds.ASK_LAMPS: (_OTHER, say("Your lamps?")),
    kinds.LAMPS: (_OTHER, say("Our lamps")),
    kinds.ASK_LAST: (_OTHER, say("Last train?")),
    kinds.LAST: (_OTHER, say("The last train was")),
    kinds.TO_TELEPHONE: (_OTHER, say("To telephone working")),
    kinds.TO_BLOCK: (_OTHER, say("Back to the block")),
    kinds.ASK_TRAIN: (_OTHER, say("What is on the line?")),
    _HOLD: (_OTHER, say("Hold the trains!")),
    kinds.TELL: (_OTHER, say("In your own words")),
}


def describe_lines(layout: Layout, language: str) -> Json:
    """A group among the office's forms. It reads no running state."""
    forms = [_describe(form) for form in FORMS if form.kind != NOTE]
    words = ["call", {"name": "neighbour"}, "hold", {"name": "text", "optional": True}]
    forms.append(
        {"id": _HOLD, "title": OFFICE_FORMS["call_hold"].title, "words": words, "needs_block": False}
    )
    order = list(_KEYS)
    for form in forms:
        group, key = _KEYS.get(form["id"], (_OTHER, form["title"]))
        form |= {"group": group, "key": translate(key, language), "title": translate(form["title"], language)}
    return {
        "id": "lines",
        "title": translate(say("Line telephone"), language),
        "forms": [],
        "messages": sorted(
            forms, key=lambda form: order.index(form["id"]) if form["id"] in order else len(order)
        ),
        "max_length": TEXT_LIMIT,
        "lines": [
            {"id": name, "neighbour": layout.lines[name].neighbour, "name": _line_name(layout, name)}
            | {"block": working.block.name if working.block else None}
            for name, working in layout.workings.items()
        ],
    }


def _line_name(layout: Layout, line: str) -> str:
    """The neighbour's, and the track's too where two lead to him."""
    neighbour = layout.lines[line].neighbour
    is_double = sum(each.neighbour == neighbour for each in layout.lines.values()) > 1
    return f"{neighbour} {layout.label(line)}" if is_double else neighbour


def wording(event: Event, office: Office, lines: Lines) -> Text | None:
    """What would be said if this happened now. None, if it is no message."""
    match event:
        case LineAct(message=message) if message.kind == ASK_COMPLETE:
            return say("Is train {train} complete?", train=message.train)
        case LineAct(line=line, message=message) if line:
            return lines.worked[line].wording(message)
        case ForNeighbour(line=line, message=message) if message.kind not in (MANUAL, AUTO, SEND):
            return lines.worked[line].wording(message, is_ours=False)
        case OfficeAct(form="call_hold"):
            return statement(event, office.directory)
    return None


def _describe(form: LineForm) -> Json:
    words = [
        {"name": word.strip("[]").lower(), "optional": word.startswith("[")}
        if word.isupper() or word.startswith("[")
        else word
        for word in form.words
    ]
    name = _WITH_OFFER if "OFFERED" in form.words else form.kind
    return {"id": name, "title": form.title, "words": words, "needs_block": form.kind in OF_A_BLOCK}
