"""`locking-table --against`. The tables here are written from the stations' drawings."""

import re
import tomllib
from functools import cache

import pytest

from panel.station.loading import BUNDLED, load_station
from panel.station.own_table.comparison import compare
from panel.station.own_table.report import report
from tests.support.command import invoke
from tests.tools.manual.pages import ROOT
from wiring.errors import BadInputError

EQUIPMENT = ROOT / "tests/scenarios/equipment/station.toml"
SLIP = ROOT / "tests/scenarios/equipment/crossings.toml"
VARIANTS = ROOT / "tests/scenarios/z1/station.toml"
LHOTA = """Route;Points
L-1K;1+
L-2K;1-, 2+
S1-TU1;1+
S2-TU1;2+, 1-
L1-TU2;4+
L2-TU2;4-
S-1K;4+
S-2K;4-
"""
MATRIX = """Závěrová tabulka;;;;;;;
Jízdní cesta;;Výhybky;;;;Odvratné výhybky;Poznámka
od;do;1;2;3;4;3;
L;1K;+;;;;;hlavní
;2K;-;+;;;+;
S1;TU1;+;;;;;
S2;TU1;-;+;;;+;
L1;TU2;;;;+;;
L2;TU2;;;;-;;
S;1K;;;;+;;
;2K;;;;-;;
Vypracoval: J. N.;;;;;;;
"""
BY_POSITION = """From,To,Points +,Points -
L,L1,1,
L,L2,2,1
S1,L,1,
S2,L,2,1
L1,S,4,
L2,S,,4
S,S1,4,
S,S2,,4
"""
plan_of = cache(lambda station: load_station(station).plan)


@pytest.fixture
def compared(tmp_path):
    def run(text, station="lhota", encoding="utf-8"):
        (path := tmp_path / "own.csv").write_bytes(text.encode(encoding))
        return compare(plan_of(station), path)

    return run


@pytest.fixture(scope="module")
def point_4_reversed(tmp_path_factory):
    path = tmp_path_factory.mktemp("station") / "reversed.toml"
    path.write_text((BUNDLED / "lhota.toml").read_text().replace('"26,1" }', '"26,1", plus = "diverging" }'))
    return path


def told(found, station="lhota"):
    return report(plan_of(station), found).splitlines()


@pytest.mark.parametrize("station", ["odbocka", EQUIPMENT, SLIP, VARIANTS])
def test_our_own_table_is_equal(station, compared):
    printed = invoke("locking-table", station, "--format", "csv").stdout_bytes.decode()
    found = compared(printed, station)
    assert (found.is_equal, len(found.same)) == (True, len(plan_of(station).routes))


SPELLINGS = {
    "plain": LHOTA,
    "titles": f"ŽST Lhota;\nPlatí od 1. 1., výhybky a cesty;\n;\n{LHOTA}Celkem;8\n",
    "czech": LHOTA.replace("Route;Points", "Vlaková cesta;Poloha výměn"),
    "tabs": LHOTA.replace(";", "\t"),
    "commas": re.sub(";(.*)", r',"\1"', LHOTA),
    "dashes": re.sub(r"(\d)-(?=,|\n)", r"\1−", LHOTA).replace("-", " — "),
    "arrows": re.sub(r"(?m)^(\w+)-", r"\1 -> ", LHOTA),
    "words": re.sub(r"(?m)^(\w+)-(\w+)", r"od \1 na \2", LHOTA),
    "sign first": re.sub(r"(\d)([+-])(?=,|\n)", r"\2\1", LHOTA).replace(",", "").replace(";", ";'"),
    "spelt signs": re.sub(r"(\d)-(?=,|\n)", r"výh. č. \1 minus", LHOTA).replace("+", " plus"),
    "no commas": LHOTA.replace(", ", ""),
    "small letters": LHOTA.lower(),
    "track numbers": LHOTA.replace("-1K", "-kolej 1").replace("-2K", "-2. SK"),
    "neighbours": LHOTA.replace("TU1", "Dolany").replace("TU2", "Horky").replace("L-", "Dolany-"),
    "flank among the points": LHOTA.replace("1-, 2+", "1-, 2+, 3+"),
    "flank in brackets": LHOTA.replace("1-, 2+", "1-, 2+ (3+)").replace("2+, 1-", "2+, 1-, (3+)"),
    "headings again": LHOTA.replace("L1-", "Route;Points\nL1-"),
    "a column a point": MATRIX,
    "columns of sections too": MATRIX.replace(";3;\n", ";3;V1\n").replace("hlavní", "x"),
    "a column a position": BY_POSITION,
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_a_table_may_be_written_in_many_ways_and_a_wrong_point_is_still_found(
    name, compared, point_4_reversed
):
    found = compared(SPELLINGS[name])
    assert (found.is_equal, len(found.same)) == (True, 8), told(found)
    wrong = compared(SPELLINGS[name], point_4_reversed)
    assert [pair.route.name for pair in wrong.different] == ["L1–TU2", "L2–TU2", "S–1K", "S–2K"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1250", "utf-16", "utf-16-le", "utf-16-be"])
def test_any_usual_encoding_is_read(encoding, compared):
    text = (
        LHOTA.replace("Route;Points", "Číslo;Jízdní cesta;Výhybky")
        .replace("\nL", "\n1;L")
        .replace("\nS", "\n2;S")
    )
    assert compared(text.replace("\n", "\r\n"), encoding=encoding).is_equal


def test_the_command_lists_what_is_missing_extra_and_different(tmp_path):
    path = tmp_path / "own.csv"
    path.write_text(LHOTA.replace("S-2K;4-", "S-9K;4-\nL-4K;1-, 2-, 3-").replace("1-, 2+", "1+, 4+, 7-"))
    result = invoke("locking-table", "lhota", "--against", path)
    assert result.exit_code == 1
    assert result.stdout.splitlines() == [
        "Missing (in the table, but not derived from the layout):",
        "  line 9: S-9K (4−). The station has no signal or track '9K'.",
        "  line 10: L-4K (1−, 2−, 3−). No such route leads there. Check the track, the signals on the way, "
        "and the keys goods and lock.",
        "",
        "Extra (derived from the layout, but not in the table):",
        "  VC S–2K (4−)",
        "If the station has no such route, write this in [layout]:",
        '  forbid = ["S–2K"]',
        "",
        "Different (the points do not agree):",
        "  line 3: VC L–2K",
        "    The table has 1+, but the derived route needs 1−.",
        "    The table has 4+, which the derived route does not lock.",
        "    The table has 7−, but the station has no such point.",
        "    The derived route runs over 2+, which the table lacks.",
        "",
        "The table lists no shunt route, so those were not compared.",
        "The table has no column of flank points, so it was not asked to list them.",
        "6 routes agree; missing: 2, extra: 1, different: 1.",
    ]
    path.write_text(LHOTA)
    assert invoke("locking-table", "lhota", "--against", path).exit_code == 0


def test_a_column_of_flank_points_must_be_complete(compared):
    found = compared(MATRIX.replace(";2K;-;+;;;+;", ";2K;-;+;;;;"))
    assert "    The derived route needs the flank point 3+, which the table lacks." in told(found)


def test_one_shunt_route_brings_in_all_the_others(compared):
    found = compared(f"{LHOTA}Se1-1K;1+\n")
    assert (len(found.same), [route.kind for route in found.extra]) == (9, ["shunt"] * 10)


def test_a_train_route_does_not_pass_for_a_shunt_route(compared):
    assert [row.name for row, _ in compared(f"{LHOTA}L1-SK;4+\n").missing] == ["L1-SK"]


def test_a_repeated_row_is_mentioned(compared):
    found = compared(f"{LHOTA}L-1K;1+\n")
    assert (found.is_equal, "Lines that repeat a route: 10." in told(found)) == (True, True)


def test_variants_are_matched_by_their_points_and_the_forbid_line_works(compared, tmp_path):
    table = "Cesta;Výhybky\nL-2K;1/2-, 3/4+\nS-1K var. 1;7/8-, 5+\nS-1K var. 2;8+, 5/6-\n"
    found = compared(table, VARIANTS)
    assert [pair.route.name for pair in found.same] == ["L–2K/2", "S–1K/2", "S–1K"]
    line = next(line for line in told(found, VARIANTS) if "forbid" in line)
    assert "L–2K" in tomllib.loads(line)["forbid"]
    (mended := tmp_path / "mended.toml").write_text(f"{VARIANTS.read_text()}{line}\n")
    assert compared(table, mended).is_equal
    assert "The station file forbids it." in told(compared(f"{table}L-1K;1+, 3+\n", mended), mended)[1]


def test_forbid_spares_a_shunt_route_of_the_same_name_and_keeps_what_was_forbidden(compared, tmp_path):
    station = tmp_path / "station.toml"
    exit_signal = '{ id = "Lc", type = "exit", from = "AK", to = "V1" }'
    text = re.sub('{ id = "Se1".*}', exit_signal, VARIANTS.read_text())
    station.write_text(re.sub('.*"Se[34]".*\n', "", text) + 'forbid = "S-1K/2"\n')
    lines = told(compared("Route;Points\nL-AK;\n", station), station)
    forbidden = tomllib.loads(next(line for line in lines if "forbid" in line))["forbid"]
    assert (forbidden[0], "VC Lc–1K" in forbidden, "Lc–1K" in forbidden) == ("S-1K/2", True, False)


def test_labels_group_signals_locks_and_slips_are_understood(compared):
    table = "Od;Do;Výhybky\nL;L1-2;1/2+, EZ 1\nL;2;1/2-\nL1-2;Východ;4-\nL12;S;+4\nS;1;4+ 3+\n"
    found = compared(table, EQUIPMENT)
    assert [pair.route.name for pair in found.same] == ["L–1K", "L–2K", "2K–TE", "1K–TE", "S–1K"]
    found = compared("Route;Points\nL2-TE;11+\nL1-TE;11a-, 11b+\nS-2K;11a/b+\n", SLIP)
    assert len(found.same) == 3


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", r"csv: No row of headings"),
        ("a;b\n1;2\n", r"csv: No row of headings"),
        ("Route;Remarks\nL-1K;1+\n", r"csv:1: No column holds the points"),
        ("Route;Points\n", r"csv:1: The table lists no route"),
        ("Route;Points\nL-1K;1\n", r"csv:2: 'Points': '1' is no point with its position.*as text"),
        ("Route;Points\nL-1K;1?\n", r"csv:2: .*Windows-1250 has no minus"),
        ("Route;Points\nL-1K;+1+\n", r"csv:2: .* is no point with its position"),
        ("Route;1;2\nL-1K;+;\nL-2K;left;+\n", r"csv:3: '1': 'left' is no position of point 1"),
        ("Route;Points\n;1+\n", r"csv:2: '' is no name of a route"),
        ("Route;Kind;Points\nL-1K;fast;1+\n", r"csv:2: 'fast' is no kind"),
        ("Route,Points\nL-2K,1-,2+\n", r"csv:2: This row has more cells"),
        ('Route;Points\nL-1K;"1+\nL-2K;1-, 2+\nS-1K;4+\n', r"csv:2: A cell runs on"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_line(text, complaint, compared):
    with pytest.raises(BadInputError, match=complaint):
        compared(text)


def test_bad_input_exits_with_2(tmp_path):
    for name, words in (("gone.csv", "no such file"), ("table.xlsx", "choose CSV")):
        result = invoke("locking-table", "lhota", "--against", tmp_path / name)
        assert (result.exit_code, words in result.stderr) == (2, True)
