"""Joins the list of requirements with the references that the tests themselves carry."""

import ast
import re
import tomllib
from collections import defaultdict
from pathlib import Path

TESTS = Path(__file__).parents[2]


def requirements():
    return tomllib.loads(Path(__file__).with_name("requirements.toml").read_text())


def references():
    """From an article to the Markdown links of the tests that name it."""
    found = defaultdict(list)
    for path in sorted(TESTS.rglob("*.scenario")):
        for line in re.findall(r"^# covers: (.+)$", path.read_text(), re.MULTILINE):
            for article in line.split(","):
                found[article.strip()].append(_link(f"{path.parent.name}/{path.stem}", path))
    for path in sorted(TESTS.rglob("test_*.py")):
        for node in ast.walk(ast.parse(path.read_text())):
            for mark in getattr(node, "decorator_list", ()):
                if isinstance(mark, ast.Call) and ast.unparse(mark.func) == "pytest.mark.covers":
                    for article in map(ast.literal_eval, mark.args):
                        found[article].append(_link(node.name.removeprefix("test_").replace("_", " "), path))
    return found


def conformance_tables():
    tests = references()
    lines = []
    for source, articles in requirements().items():
        lines += [
            f"## {source}",
            "",
            "| Article | Subject | Tests, and what does not apply |",
            "|---|---|---|",
        ]
        for article, (subject, *exception) in articles.items():
            evidence = [*tests.get(article, ()), *(f"*{each}*" for each in exception)]
            lines.append(f"| {article} | {subject} | {'<br>'.join(evidence)} |")
        lines.append("")
    return "\n".join(lines)


def _link(label, path):
    return f"[{label}](../tests/{path.relative_to(TESTS)})"
