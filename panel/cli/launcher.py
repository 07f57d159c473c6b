"""Starts the command, after looking for the unrelated PyPI package `panel` (HoloViz).

Both packages install into a folder named `panel`, and the later one replaces the other's `__init__.py`. So
the wheel holds this file outside that folder, as `relay_panel_launcher`. Nothing may import it by the
name that it has here. It runs at every start, for which `importlib.metadata` would be too slow.
"""

import gettext
import os
import sys
from contextlib import suppress
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path

_OUR_LINE = b'DISTRIBUTION = "relay-panel"'
_UNAVAILABLE = 3


def main() -> None:
    is_intact, other_version = _is_ours_intact(), _other_version()
    if other_version or not is_intact:
        print(_complaint(is_intact, other_version), file=sys.stderr)
    if not is_intact:
        sys.exit(_UNAVAILABLE)
    from panel.cli.main import main as run_command

    run_command()


def _is_ours_intact() -> bool:
    spec = find_spec("panel")
    return bool(spec and spec.origin and _OUR_LINE in Path(spec.origin).read_bytes())


def _other_version() -> str | None:
    for folder in sys.path:
        with suppress(OSError):
            for name in os.listdir(folder or "."):  # noqa: PTH208 (a Path for each entry costs time)
                if name.startswith("panel-") and name.endswith((".dist-info", ".egg-info")):
                    version = name.rpartition(".")[0].split("-")[1]
                    if version[:1].isdigit():
                        return version
    return None


def _complaint(is_intact: bool, other_version: str | None) -> str:
    from state_machines import texts
    from state_machines.texts import Translator, joined, say

    pip = f"{sys.executable} -m pip"
    if other_version:
        cause = say(
            "The unrelated package 'panel' {version} (HoloViz) is installed beside relay-panel. "
            "Both use the import name 'panel', so only one of them can work.",
            version=other_version,
        )
        remedy = say(
            "Install relay-panel with pipx, or in a venv of its own. Then remove it here, and repair "
            "the other package:\n  {pip} uninstall relay-panel\n"
            "  {pip} install --force-reinstall --no-deps panel=={version}",
            pip=pip,
            version=other_version,
        )
    else:
        cause = say(
            "The package 'panel' of relay-panel is incomplete, or another of that name hides it. "
            "Uninstalling the unrelated package 'panel' (HoloViz) leaves it incomplete."
        )
        remedy = say("Install relay-panel again, with pipx or in a venv of its own.")
    text = joined([cause, remedy])
    # `panel.i18n` may not be importable, but the catalogues still lie beside our other packages.
    locale = Path(texts.__file__).parents[1] / "panel" / "i18n" / "locale"
    language = _language(sys.argv[1:])
    translator = Translator(language, gettext.translation("commands", locale, [language], fallback=True))
    return translator(say("warning: {text}", text=text) if is_intact else say("error: {text}", text=text))


def _language(arguments: list[str]) -> str:
    words = [word for argument in arguments for word in argument.lower().split("=", 1)]
    return "cs" if ("--language", "cs") in pairwise(words) else "en"
