import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.command import COMMAND, invoke


def test_a_misspelt_command_gets_the_nearest():
    result = invoke("chek", "trainer")
    assert (result.exit_code, "Did you mean 'check'?" in result.stderr) == (2, True)


@pytest.mark.parametrize("shows", [1, 100])
def test_output_to_a_full_disk_gets_one_message(tmp_path, shows):
    scenario = tmp_path / "show.scenario"
    scenario.write_text("show\n" * shows)
    with Path("/dev/full").open("w") as full:
        result = subprocess.run(
            [COMMAND, "simulate", "vnpn-box", scenario], stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert (result.returncode, result.stderr.count("\n")) == (3, 1)
    assert result.stderr.startswith("error: standard output: No space left")


def test_run_loads_no_heavy_library_before_the_lamps_are_lit():
    program = "import sys, panel.cli.commands.run, panel.live.pins.link; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    assert loaded.isdisjoint({"babel", "jinja2", "reportlab", "rich", "schemdraw", "starlette", "uvicorn"})
