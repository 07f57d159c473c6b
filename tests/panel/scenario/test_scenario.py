import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from panel.scenario import script
from panel.scenario.script import parse_scenario
from panel.scenario.steps import Act, Expect, StepReader, Wait, as_step
from state_machines.events import Set
from tests.support.command import invoke
from tests.support.stations import powered
from wiring.errors import BadInputError

STATION = powered("trainer")
READER = StepReader(STATION)


def simulate(tmp_path, *texts):
    paths = [tmp_path / f"{number}.scenario" for number in range(1, len(texts) + 1)]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text)
    return invoke("simulate", "trainer", *paths)


@pytest.mark.parametrize(
    ("line", "step"),
    [
        ("wait 500ms", Wait(500)),
        ("wait 1.1s", Wait(1100)),
        ("Wait 2,5 s", Wait(2500)),
        ("WAIT .5 MIN", Wait(30_000)),
        ("\twait\xa03h  # lunch „break“", Wait(10_800_000)),
        ("Set  L.route\tON ", Act((Set("L.route", "on"),))),
        ("expect P1.failure A,B", Expect("P1.failure", "a,b")),
        ("expect P2.open.count 007", Expect("P2.open.count", "7")),
        ('push "P1.close" # it\'s "fine', Act((Set("P1.close", "pushed"),))),
        ("  # only a comment", None),
    ],
)
def test_steps_as_people_type_them(line, step):
    assert READER.parse(line) == step


@pytest.mark.parametrize(
    ("line", "cause", "remedy"),
    [
        ("puhs P1.close", "no step 'puhs'", "Did you mean 'push'?"),
        ("push P1.clos", "no element 'P1.clos'", "Did you mean 'P1.close'?"),
        ("push p1.close", "no element", "Did you mean 'P1.close'?"),
        ("tap P1.switch_off", "no element", ""),
        ("push vnpn.acknowledge", "'push' does not work", "momentary pull button"),
        ("pull P1.open", "'pull' does not work", "momentary push button"),
        ("release P1.close", "'release' does not work", "latches"),
        ("tap P1.close", "'tap' does not work", "latches"),
        ("turn P1.close plus", "'turn' does not work", "latches"),
        ("set P1.1.a on", "'set' does not work", "occupy or clear"),
        ("occupy L.route", "'occupy' does not work", "use set"),
        ("fault P1.ready", "'fault' does not work", "not an input"),
        ("together P1.ready=on", "does not work", "not an input"),
        ("set L.route maybe", "'maybe' is not a value", "off, on"),
        ("axle Q forward", "no detection place 'Q'", "L, S1, S2"),
        ("axle L sideways", "'sideways'", "forward, backward"),
        ("reseal P1.close", "has no seal", "P1.open"),
        ("restore P9", "no unit 'P9'", "vnpn, P1, P2"),
        ("expect vnpn.bell flashing", "'flashing' is not a value", "off, on"),
        ("expect P2.open.count -1", "not a counter reading", "whole number"),
        ("expect P1.failure b,a", "'b,a' is not a value", "none"),
        ("wait 5", "not a duration", "1.5s"),
        ("wait -1s", "not a duration", "1.5s"),
        ("wait 0.5ms", "finer than the clock", "whole milliseconds"),
        ("wait 99999h", "10 simulated years", "Wait less"),
        ("show all", "too many words", "Write: show"),
        ("set L.route", "too few words", "set INPUT on|off"),
        ("push „P1.close“", "curly quotes", "straight"),
        ('push "P1.close', "not closed", "straight"),
        ("x" * 5000, "limit of 4000", "Shorten"),
    ],
    ids=lambda text: text[:25],
)
def test_a_bad_step_is_reported_before_anything_runs(tmp_path, line, cause, remedy):
    result = simulate(tmp_path, "show", f"show\n\n{line}")
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.startswith(f"error: {tmp_path}/2.scenario:3: ")
    assert cause in result.stderr
    assert remedy in result.stderr


def test_a_failed_expectation_names_place_time_and_both_values_and_the_rest_still_run(tmp_path):
    result = simulate(
        tmp_path, "axle L forward\nwait 1.5s\nexpect vnpn.alarm off\nshow", "expect vnpn.alarm off"
    )
    assert result.exit_code == 1
    assert result.stderr == (
        f"FAILED {tmp_path}/1.scenario:3: at 1.5s: expected vnpn.alarm to be off, but it is on.\n"
    )
    assert result.stdout == f"ok {tmp_path}/2.scenario\n"


def test_show_prints_one_flat_object(tmp_path):
    shown = json.loads(simulate(tmp_path, "tap P2.open\nshow").stdout.splitlines()[0])
    assert shown.keys() == STATION.catalogue.keys()
    wanted = {"P2.open.count": "1", "P1.open.seal": "intact", "P2.road.booms": "up", "P1.failure": "none"}
    assert shown.items() >= wanted.items()


def test_the_promised_length_is_accepted_and_more_than_the_limit_refused():
    assert len(parse_scenario("wait 6min\n" * 100_000, STATION).steps) == 100_000
    with pytest.raises(BadInputError, match="limit of 1,000,000 lines"):
        parse_scenario("show\n" * (script.STEP_LIMIT + 1), STATION)


@pytest.mark.parametrize(
    "line",
    [
        "push P1.close",
        "pull P1.close",
        "pull vnpn.acknowledge",
        "release P1.open",
        "set L.route on",
        "occupy P1.1.a",
        "clear P1.1.a",
        "fault L.fault",
        "repair L.fault",
        "cut P1.open",
        "reseal P1.open",
        "restore P2",
        "restart",
        "lose pins",
        "regain journal",
        "together L.sensor_a=on P1.close=pushed",
    ],
)
def test_an_event_is_written_as_the_step_that_gives_it(line):
    (event,) = READER.parse(line).events
    assert as_step(event, STATION.catalogue) == line


def words_of(station):
    verbs = (
        "push pull tap release turn set occupy clear fault repair axle wait cut reseal restore restart lose"
    )
    others = 'on off forward plus 1s 1,5 min 1e999 nan -1 0 ١٢ = " # L P1 vnpn pins'
    return (
        st.sampled_from([*verbs.split(), "expect", "show", "together", *station.steps]),
        st.sampled_from(list(station.catalogue)) | st.sampled_from(others.split()) | st.text(max_size=8),
    )


@pytest.mark.parametrize("name", ["trainer", "lhota"])
@settings(max_examples=20)
@given(data=st.data())
def test_no_line_gives_anything_but_a_step_or_a_message(name, data):
    station = powered(name)
    verbs, words = words_of(station)
    lines = data.draw(st.lists(st.tuples(verbs, st.lists(words, max_size=4)), min_size=20, max_size=40))
    for verb, arguments in lines:
        with suppress(BadInputError, script.ExpectationError):
            script.play(parse_scenario(" ".join([verb, *arguments]), station), station, show=json.loads)
    assert station.snapshot().keys() == station.catalogue.keys()
