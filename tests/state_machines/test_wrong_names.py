"""A misspelt state, element, value or role in our own code must fail, and never read as false."""

import ast
import re
from functools import cache

import pytest

from panel.office.unit import office_of
from panel.station.loading import bundled_stations
from state_machines.crossing.elements import READY
from state_machines.elements import Element, Group, Kind
from state_machines.events import Set
from state_machines.names import UnknownNameError
from state_machines.rules import FirstOf, Rule, Shows, always
from state_machines.station import Station
from state_machines.texts import OURS, say
from state_machines.unit import Unit
from state_machines.vnpn.charts import SIREN
from tests.support.sources import ROOT, nodes_of, source_trees
from tests.support.stations import powered
from tests.tools.manual.diagrams import all_charts


class Careless(Unit):
    group = Group("u", "test", "")
    elements = (Element("u.in", Kind.INPUT), Element("u.lamp", Kind.LAMP), Element("u.link", Kind.LINK))
    drives = ("u.link",)

    def __init__(self, slip):
        self.slip, self.written = slip, {}

    def react(self, changed):
        if changed:
            self.slip(self, changed)

    def outputs(self):
        return self.written


SLIPS = {
    "an element that is read": lambda unit, changed: unit.port.is_active("u.inn"),
    "an element whose value is read": lambda unit, changed: unit.port.values["u.inn"],
    "an element that has changed": lambda unit, changed: "u.inn" in changed,
    "a change that is not watched": lambda unit, changed: "u.lamp" in changed,
    "an output": lambda unit, changed: unit.written.update({"u.lam": "on"}),
    "an output's value": lambda unit, changed: unit.written.update({"u.lamp": "flashng"}),
    "a link's value": lambda unit, changed: unit.written.update({"u.link": "of"}),
    "a state that is asked for": lambda unit, changed: unit.port.machine(SIREN).is_in("soundng"),
    "a state to start in": lambda unit, changed: unit.port.machine(SIREN).start_in("soundng"),
    "a timed state": lambda unit, changed: unit.port.machine(SIREN, {"soundng": 1}),
}


def wake(slip):
    station = Station("Test", [Careless(slip)])
    station.power_up()
    station.apply(Set("u.in", "on"), 0)
    return station


@pytest.mark.parametrize("slip", SLIPS)
def test_a_unit_that_misspells_raises(slip):
    with pytest.raises(KeyError, match=r"u\.inn|u\.lam|flashng|'of'|soundng"):
        wake(SLIPS[slip])


def test_the_right_names_and_a_question_about_what_is_fitted_do_not():
    def careful(unit, changed):
        assert (unit.port.is_fitted("u.inn"), unit.port.is_fitted("u.in")) == (False, True)
        assert "u.in" in changed and unit.port.machine(SIREN, {"sounding": 1}).is_in("silent")
        unit.written.update({"u.lamp": "flashing", "u.link": "on"})

    assert wake(careful)["u.lamp"] == "flashing"


def test_a_unit_that_drives_an_unknown_element_is_not_built():
    unit = Careless(None)
    unit.drives = ("u.lnik",)
    with pytest.raises(ValueError, match=r"drives u\.lnik"):
        Station("Test", [unit])


def test_equipment_and_the_office_raise_for_what_is_not_fitted():
    station = powered("lhota")
    for ask in (
        lambda: station.unit("P1").has("fault.majr"),
        lambda: station.unit("L").has("shunt_clear"),
        lambda: office_of(station).world.is_active("P1.measure"),
    ):
        with pytest.raises(UnknownNameError):
            ask()


def test_a_row_with_an_unknown_result_is_refused():
    with pytest.raises(UnknownNameError, match="flashng"):
        Shows(READY, "flashng", "green", OURS, say("Otherwise."), always)
    with pytest.raises(UnknownNameError, match="fred"):
        FirstOf(say("Title"), {"freed": say("freed")}, Rule("a", OURS, say("Otherwise."), always, "fred"))


def holds_text(node):
    return any(isinstance(each, ast.Constant) and isinstance(each.value, str) for each in ast.walk(node))


def unchecked_states(tree):
    """A comparison with `.state`, and `resume`, take any string. `is_in` and `start_in` check theirs."""
    for node in nodes_of(tree):
        if isinstance(node, ast.Compare) and getattr(node.left, "attr", "") == "state":
            yield from (
                node.lineno
                for each in node.comparators
                if holds_text(each) and not isinstance(each, ast.Subscript)
            )
        elif isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "resume":
            yield from (node.lineno for each in node.args[:1] if isinstance(each, ast.Constant))


def test_no_state_is_named_where_nothing_would_check_it():
    assert list(unchecked_states(ast.parse('m.state == "idel"\nm.resume("idel")\nm.is_in("idle")'))) == [1, 2]
    assert {name: lines for name, tree in source_trees() if (lines := list(unchecked_states(tree)))} == {}


def literal_arguments(tree, *methods):
    calls = (node for node in nodes_of(tree) if isinstance(node, ast.Call) and node.args)
    last = (call.args[-1] for call in calls if getattr(call.func, "attr", "") in methods)
    return {each.value for each in last if isinstance(each, ast.Constant)}


@cache
def endings_and_prefixes(known):
    cuts = [(name, dot.end()) for name in known for dot in re.finditer(r"\.", name)]
    return {name[at:] for name, at in cuts}, {name[:at] for name, at in cuts}


def unknown_in_conditions(tree, known):
    """A name behind `and` or `or` raises only once it is reached, so these are looked up beforehand."""
    states = {name for chart in all_charts().values() for name in chart.names}
    endings = endings_and_prefixes(known)[0]
    methods = ("has", "has_fitted", "is_worked", "section_has", "shows", "is_fitted")
    asked = {str(name).removeprefix("N.") for name in literal_arguments(tree, *methods)}  # the drill's track
    return sorted((literal_arguments(tree, "is_in", "start_in") - states) | (asked - endings - known))


def test_every_name_in_a_condition_exists(known_names):
    planted = ast.parse('a.has("open") and a.has("fault.majr") or m.is_in("switched_of") or m.is_in("idle")')
    assert unknown_in_conditions(planted, known_names) == ["fault.majr", "switched_of"]
    found = {
        name: each for name, tree in source_trees() if (each := unknown_in_conditions(tree, known_names))
    }
    assert found == {}


@pytest.fixture(scope="module")
def known_names():
    stations = [*bundled_stations(), *(ROOT / "tests/scenarios").rglob("station.toml")]
    boards = [powered(name).board for name in stations]
    roles = frozenset(element.role for board in boards for element in board.elements.values())
    return roles.union(*(board.elements for board in boards), *(board.catalogue.groups for board in boards))


def unknown_roles(tree, known):
    """Strings that look like a role or a fixed id, or the beginning of one. A stored key is neither."""
    prefixes = endings_and_prefixes(known)[1]
    pieces = {each for node in nodes_of(tree) if isinstance(node, ast.JoinedStr) for each in node.values}
    texts = (node.value for node in nodes_of(tree) if isinstance(node, ast.Constant) and node not in pieces)
    family = "vnpn|crossing|section|point|signal|circuit|local_box|route|routes|throat|field|line"
    named = {text for text in texts if isinstance(text, str) and re.fullmatch(rf"({family})\.[a-z_.]*", text)}
    return sorted(text for text in named - known - prefixes if ".stored" not in text)


def test_every_role_in_the_source_exists(known_names):
    planted = ast.parse('a.role in ("vnpn.redy", "vnpn.ready") or a.role.startswith("crossing.trak.")')
    assert unknown_roles(planted, known_names) == ["crossing.trak.", "vnpn.redy"]
    found = {name: roles for name, tree in source_trees() if (roles := unknown_roles(tree, known_names))}
    assert found == {}
