import csv
import io
from contextlib import closing
from datetime import datetime

import pytest

from panel.live.journal import database
from panel.live.journal.folder import DATABASE_NAME, default_folder
from tests.support.command import invoke
from tests.support.live import journal, live

ROWS = [
    ("2026-03-01 08:00:00.250", "P1.closed", "on"),
    ("2026-03-02 08:00:00", "P10.closed", "on"),
    ("2026-03-02 09:00:00", "P1.open.count", "1"),
    ("2026-03-03 08:00:00", "office.message", '=SUM(A1);"čtyři"\n\x1b[2J'),
]


@pytest.fixture
def data(tmp_path):
    rows = [
        database.Row(round(datetime.fromisoformat(moment).timestamp() * 1000), 0, "@Lhota", element, value)
        for moment, element, value in ROWS
    ]
    with closing(database.open_for_writing(tmp_path / DATABASE_NAME)) as connection:
        database.append(connection, rows, {"P1.open.count": "1"})
    return tmp_path


@pytest.mark.parametrize(
    ("options", "rows"),
    [
        ([], [0, 1, 2, 3]),
        (["--since", "2026-03-02"], [1, 2, 3]),
        (["--since", "2. 3. 2026 8:00", "--until", "2026-03-02T09:00"], [1]),
        (["--element", "P1"], [0, 2]),
        (["--element", "*.closed", "--element", "office"], [0, 1, 3]),
        (["--element", "' OR 1=1 --"], []),
    ],
)
def test_filters(data, options, rows):
    assert [row["element"] for row in journal(data, *options)] == [ROWS[number][1] for number in rows]


def test_csv_opens_in_czech_excel_with_no_formula(data):
    raw = invoke("journal", "--data", data, "--format", "csv").stdout_bytes
    assert raw.startswith(b"\xef\xbb\xbftime;ms;station;element;value;english\r\n")
    table = list(csv.reader(io.StringIO(raw.decode("utf-8-sig"), newline=""), delimiter=";"))
    assert table[1] == ["2026-03-01 08:00:00", "250", "'@Lhota", "P1.closed", "on", ""]
    assert table[4][4] == f"'{ROWS[3][2]}"


def test_text_is_one_line_a_row_and_cannot_steer_the_terminal(data):
    lines = invoke("journal", "--data", data).stdout.splitlines()
    assert lines[0].split() == ["2026-03-01", "08:00:00.250", "@Lhota", "P1.closed", "on"]
    assert len(lines) == 4
    assert "\x1b" not in lines[3]


def test_pruning_deletes_older_rows_says_so_and_keeps_the_counters(data):
    assert "Deleted 3 rows" in invoke("journal", "--data", data, "--prune-before", "3.3.2026").stdout
    assert [row["element"] for row in journal(data)] == ["office.message", "panel.message"]
    assert database.load(data / DATABASE_NAME).memory == {"P1.open.count": "1"}


@pytest.mark.parametrize(
    "options",
    [["--since", "yesterday"], ["--prune-before", "2030-01-01", "--element", "P1"], ["--format", "xml"]],
)
def test_bad_options_change_nothing(data, options):
    assert invoke("journal", "--data", data, *options).exit_code == 2
    assert len(journal(data)) == 4


def test_a_folder_with_no_journal_is_reported_and_not_created(tmp_path):
    result = invoke("journal", "--data", tmp_path / "none")
    assert (result.exit_code, "no journal" in result.stderr, (tmp_path / "none").exists()) == (2, True, False)


def test_without_options_it_reads_the_station_that_ran_last(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    with live(default_folder("Cvičná")):
        pass
    assert "Cvičná" in invoke("journal").stdout
    assert "Cvičná" in invoke("journal", "--station", "trainer").stdout
    assert invoke("journal", "--prune-before", "2030-01-01").exit_code == 2
