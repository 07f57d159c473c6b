"""What the pages for users show and promise, tried on the product."""

import re
import textwrap

import pytest

from panel.office.line.steps import FORMS
from panel.scenario.script import parse_scenario, play
from panel.web import limits
from state_machines.block.types import BLOCKS
from tests.support.command import invoke
from tests.support.served import served
from tests.support.stations import powered, run
from tests.tools.manual.line import played
from tests.tools.manual.pages import ROOT, pages
from wiring.checks import check_wiring
from wiring.file import load_wiring


def text_of(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def example(page, language):
    return re.search(f"```{language}\n(.*?)```", text_of(page), re.DOTALL)[1]


def anchors_of(path):
    prose = re.sub("```.*?```", "", path.read_text(encoding="utf-8"), flags=re.DOTALL)
    headings = re.findall("^#+ (.+)", prose, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", pages(), ids=lambda page: page.name)
def test_a_link_to_a_heading_finds_it(page):
    links = re.findall(r"\]\(([\w./-]+\.md|)#([^)]+)\)", page.read_text(encoding="utf-8"))
    lost = [link for link in links if link[1] not in anchors_of(page.parent / (link[0] or page.name))]
    assert lost == []


@pytest.mark.parametrize("page", ["primer.md", "cs/uvod.md"])
def test_the_primer_numbers_its_steps_as_its_scenario_does(page):
    scenario = (ROOT / "tests/scenarios/lhota/primer.scenario").read_text(encoding="utf-8")
    walk = text_of(page).partition("\n### ")[2]
    assert re.findall(r"^(\d+)\. ", walk, re.MULTILINE) == re.findall(r"^# (\d+)\. ", scenario, re.MULTILINE)


@pytest.mark.parametrize("page", ["glossary.md", "cs/slovnicek.md"])
def test_the_glossary_defines_each_abbreviation_on_the_desks(page):
    legends = (
        each.legend for name in ("lhota", "odbocka", "brezina") for each in powered(name).catalogue.values()
    )
    abbreviations = {word for legend in legends for word in re.findall(r"\b[A-Z]{2,}t?\b", legend)}
    terms = " ".join(re.findall(r"^\|([^|]*\|[^|]*)\|[^|]+\|$", text_of(page), re.MULTILINE))
    assert {"VNPN", "PSt"} <= abbreviations
    assert abbreviations - set(re.findall(r"\w+", terms)) == set()


@pytest.mark.parametrize(("page", "station"), [("scenarios.md", "trainer"), ("office.md", "lhota")])
def test_an_example_scenario_passes(page, station, tmp_path):
    path = tmp_path / "example.scenario"
    path.write_text(example(page, "text"), encoding="utf-8")
    result = invoke("simulate", station, path)
    assert result.exit_code == 0, result.output


def scenarios_of(page):
    return re.findall("```text\n(.*?)```", text_of(page), re.DOTALL)


@pytest.mark.parametrize("steps", scenarios_of("full-desk.md"), ids=lambda steps: steps.split("\n")[0])
def test_an_example_of_the_full_desk_passes(steps):
    named = re.match(r"# (\S+)\n", steps)
    station = powered(ROOT / named[1] if named else "brezina")
    assert "expect " in steps
    play(parse_scenario(steps, station), station)


def test_the_examples_of_trains_pass_at_the_stations_that_they_name():
    named = re.findall(r"scenario\s+(?:is\s+)?for `(\w+)`", text_of("trains.md"))
    for name, steps in zip(named, scenarios_of("trains.md"), strict=True):
        play(parse_scenario(steps, station := powered(name)), station)


def test_the_czech_page_of_the_full_desk_has_the_same_examples():
    assert scenarios_of("cs/uplny-pult.md") == scenarios_of("full-desk.md") != []


@pytest.mark.parametrize("steps", scenarios_of("line.md"), ids=lambda steps: steps.split("\n")[1])
def test_an_example_of_the_line_passes(steps):
    assert "expect " in steps
    played(steps)


@pytest.mark.parametrize(
    ("czech", "english"), [("trat", "line"), ("kancelar", "office"), ("scenare", "scenarios")]
)
def test_a_czech_page_has_the_same_examples(czech, english):
    assert scenarios_of(f"cs/{czech}.md") == scenarios_of(f"{english}.md") != []


@pytest.mark.parametrize("page", ["line.md", "cs/trat.md"])
def test_the_page_of_the_line_names_every_step_and_element(page):
    keywords = {tuple(word for word in form.words if word.islower() and "[" not in word) for form in FORMS}
    steps = {
        tuple(filter(str.islower, each.split('"')[0].split())) for each in text_of(page).split("`")[1::2]
    }
    elements = {each.id for kind in BLOCKS.values() for each in kind.fitted([])} | {
        each.id for kind in BLOCKS.values() for fitting in kind.fittings.values() for each in fitting
    }
    assert keywords - steps == set()
    assert [name for name in elements if f"`T.{name}`" not in text_of(page)] == []


def test_the_example_station_file_is_valid(tmp_path):
    path = tmp_path / "horni-ves.toml"
    path.write_text(example("station-file.md", "toml"), encoding="utf-8")
    result = invoke("check", path)
    assert result.exit_code == 0, result.output


def test_restore_clears_a_miscount_only_in_an_empty_section():
    miscount = "fault 1K.fault.extra_axle; repair 1K.fault.extra_axle"
    run(powered("lhota"), f"{miscount}; expect 1K.red on; restore 1K; expect 1K.red off")
    run(powered("lhota"), f"{miscount}; occupy 1K; restore 1K; expect 1K.red on; clear 1K; expect 1K.red on")


def test_the_example_client_sets_its_route(capsys, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with served("lhota") as desk:
        exec(example("socket-protocol.md", "python").replace(":8000", f":{desk.port}"), {})
        assert desk.value("routes.train.L.1K") == "locked"
    assert capsys.readouterr().out == "Signal L has cleared.\n"


def test_the_protocol_states_the_limits_in_force():
    table = text_of("socket-protocol.md").partition("## Limits")[2]
    stated = re.findall(r"\d+", " ".join(re.findall(r"^\|([^|]*)", table, re.MULTILINE)))
    assert [int(figure) for figure in stated] == [
        limits.MESSAGE_BYTES,
        limits.MESSAGES_PER_SECOND,
        limits.MESSAGE_BURST,
        limits.SILENCE_SECONDS,
        limits.BROWSERS_PER_DESK,
        limits.STEPS_PER_MESSAGE,
        limits.TIMED_SEQUENCES,
        limits.JOURNAL_ROWS,
    ]


@pytest.mark.parametrize("page", ["sound.md", "cs/zvuk.md", "leds.md", "cs/led.md"])
def test_an_example_wiring_of_a_speaker_or_a_chain_needs_no_warning(page, tmp_path):
    path = tmp_path / "desk.toml"
    path.write_text(textwrap.dedent(example(page, "toml")), encoding="utf-8")
    assert check_wiring(load_wiring(path, powered("lhota").catalogue)) == []
