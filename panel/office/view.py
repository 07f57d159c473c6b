"""The office as a browser shows it, ready for JSON. It holds nothing that a dispatcher could not know."""

from datetime import datetime
from typing import TYPE_CHECKING

from panel.i18n.language import translate
from panel.i18n.text import Json, capitalised
from panel.office.books import Fault, Page
from panel.office.directory import Directory, party_name
from panel.office.forms import FIELDS, FORMS, GROUPS, SIGN_KEY, TEXT_LIMIT, Field, Form
from panel.office.switchboard import Call
from panel.office.train_list import train_list
from panel.office.unit import Office, office_of
from state_machines.station import Station

if TYPE_CHECKING:
    from panel.office.line.unit import Lines

_CALLS_SHOWN, _ENTRIES_SHOWN = 100, 50


def worked_lines(station: Station) -> "Lines | None":
    """Their modules are imported only for a station that works a line."""
    plan = office_of(station).directory.plan
    if not (plan and plan.layout.workings):
        return None
    from panel.office.line.unit import lines_of

    return lines_of(station)


def describe_forms(station: Station, language: str) -> list[Json]:
    """Leaves out what this station has nothing to choose for. Any thread may call it."""
    office = office_of(station)
    groups = []
    for group, title in GROUPS.items():
        forms = [
            form for form in FORMS.values() if form.group == group and _is_usable(form, office.directory)
        ]
        described = [_describe_form(form, office.directory, language) for form in forms]
        if described:
            groups.append({"id": group, "title": translate(title, language), "forms": described})
    if office.directory.plan and worked_lines(station):
        from panel.office.line import composing, register_view

        groups.append(composing.describe_lines(office.directory.plan.layout, language))
        groups.append(register_view.describe_register(language))
    return groups


def office_view(station: Station, language: str) -> Json:
    office = office_of(station)
    shown = _view_without_lines(office, language)
    if lines := worked_lines(station):
        from panel.office.line import register_view, view

        for call, said in zip(reversed(office.switchboard.calls), reversed(shown["calls"]), strict=False):
            said |= view.about_a_line(call, lines)
        shown |= view.trains_view(office, lines, language)
        shown["lines"] = view.lines_view(lines)
        shown["register"] = register_view.rows(lines.register.entries[-_ENTRIES_SHOWN:], language)
    return shown


def _view_without_lines(office: Office, language: str) -> Json:
    log = office.books.log[-_ENTRIES_SHOWN:]
    return {
        "clock": f"{office.time():%H:%M:%S}",
        "trains": list(office.world.trains),
        "expected": [
            {"name": train.name, "text": translate(train.in_words(office.directory), language)}
            for train in train_list(office.world, office.drivers)
        ],
        "calls": [call_view(call, language) for call in list(office.switchboard.calls)[-_CALLS_SHOWN:]],
        "measures": [
            {"crossing": name, "label": office.directory.crossings[name].label, "since": f"{time:%H:%M}"}
            for name, time in office.measures.since.items()
        ],
        "fault_book": [fault_view(fault, language) for fault in office.books.faults[-_ENTRIES_SHOWN:]],
        "log": [
            {"number": number, **page_view(page, language)}
            for number, page in enumerate(log, len(office.books.log) - len(log) + 1)
        ],
    }


def call_view(call: Call, language: str) -> Json:
    return {
        "number": call.number,
        "at": call.at,
        "time": f"{call.time:%H:%M:%S}",
        "channel": call.channel,
        "incoming": call.is_incoming,
        "party": translate(call.party, language),
        "text": translate(call.text, language),
    }


def fault_view(fault: Fault, language: str) -> Json:
    right = fault.right and page_view(fault.right, language)
    return {"number": fault.number, "left": page_view(fault.left, language), "right": right}


def page_view(page: Page, language: str) -> Json:
    time = page.time
    return {
        "date": f"{time.day}. {time.month}. {time.year}" if time > datetime.min else "",
        "time": f"{time:%H:%M}" if time > datetime.min else "",
        "text": translate(page.text, language),
        "remark": page.remark,
        "name": translate(page.name, language),
    }


def _is_usable(form: Form, directory: Directory) -> bool:
    if form.id == "radio_shunt" and not (directory.plan and directory.plan.layout.is_z1):
        return False  # on the basic desk a driver needs no such order
    fields = [FIELDS[word] for word in form.words if word in FIELDS]
    has_trains = directory.plan is not None or all(field.type != "train" for field in fields)
    needed = (field for field in fields if field.type == "choice" and not field.is_optional)
    return has_trains and form.since <= directory.rules and all(field.choices(directory) for field in needed)


def _describe_form(form: Form, directory: Directory, language: str) -> Json:
    names = [name for name in form.words if name != "[SIGN]" or directory.crossings]
    words = [_describe_field(FIELDS[name], directory, language) if name in FIELDS else name for name in names]
    return {"id": form.id, "title": translate(form.title, language), "words": words}


def _describe_field(field: Field, directory: Directory, language: str) -> Json:
    name_of = party_name if field.slot == "party" else directory.name_of
    if field.slot == "sign":
        own: Json = {"only_for": list(directory.crossings), "choices": _signs(directory, language)}
    else:
        own = {"choices": [_choice(each, name_of(each), language) for each in field.choices(directory)]}
    return own | {
        "name": field.slot,
        "label": translate(field.label, language),
        "type": field.type,
        "optional": field.is_optional,
        "max_length": TEXT_LIMIT,
    }


def _choice(value: str, label: str, language: str) -> Json:
    return {"value": value, "label": translate(capitalised(label), language)}


def _signs(directory: Directory, language: str) -> list[Json]:
    """One letter reads differently on different types, so each wording names its crossings."""
    crossings: dict[tuple[str, str], list[str]] = {}
    for name in directory.crossings:
        for sign in directory.signs_of(name).items():
            crossings.setdefault(sign, []).append(name)
    return [
        _choice(SIGN_KEY + letter, words, language) | {"only_for": names}
        for (letter, words), names in sorted(crossings.items())
    ]
