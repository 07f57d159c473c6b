"""Every text of the office, the grader and the printed pages that needs Czech."""

import ast
import re
from pathlib import Path

import panel.exercises

PACKAGE = Path(panel.exercises.__file__).parent


def source_texts():
    texts = []
    for path in sorted(PACKAGE.rglob("*.py")):
        calls = (node for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.Call))
        marks = (call.args[0] for call in calls if getattr(call.func, "id", "") in ("say", "marked"))
        texts += [mark.value for mark in sorted(marks, key=lambda mark: mark.lineno) if hasattr(mark, "kind")]
    for path in sorted((PACKAGE / "pages/templates").iterdir()):
        texts += re.findall(r'\bt\("([^"]+)"\)', path.read_text())
    return list(dict.fromkeys(texts))
