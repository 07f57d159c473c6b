"""`make bench ARGS="--beside REV"` must measure each tree's own code, by turns."""

from tests.tools.bench.beside import lines_beside, measured_by_turns
from tests.tools.bench.trees import installed

OLD_TREE = {
    "pyproject.toml": '[project.scripts]\nrelay-panel = "panel:main"\n[tool.hatch.build.targets.wheel]\n',
    "panel/__init__.py": "def main():\n    print(42)\n",
    "tests/__init__.py": "",
    "tests/bench/answer.py": """
import pathlib, subprocess, sys
def measure():
    return {"answer": int(subprocess.check_output(pathlib.Path(sys.executable).with_name("relay-panel")))}
""",
}


def test_a_revision_runs_its_own_benchmark_against_its_own_command(tmp_path):
    for name, text in OLD_TREE.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert installed(tmp_path).measure("answer") == {"answer": 42}


def test_the_trees_take_turns_at_going_first():
    turns = iter(range(1, 7))

    class Counting:
        def measure(self, name):
            return {name: next(turns)}

    first, second = measured_by_turns((Counting(), Counting()), "turn", 3)
    assert (first, second) == ({"turn": [1, 4, 5]}, {"turn": [2, 3, 6]})


def test_the_ratio_is_of_the_working_trees_median_to_the_revisions():
    _, both, new = lines_beside({"s": [1.0, 2.0, 9.0]}, {"s": [3.0, 3.0, 4.0], "new": [1]})
    assert " ".join(both.split()) == "s 2 (1 to 9) 3 (3 to 4) 1.50"
    assert " ".join(new.split()) == "new - 1 (1 to 1) -"
