"""Prints the start of each difference, and keeps the whole of it in a folder."""

import re
import shutil
from collections import Counter
from pathlib import Path

from tests.tools.compare.differences import changed_words, differences

_LINES_SHOWN = 6
_CASES_SHOWN = 20
_REWORDINGS_SHOWN = 40
# Shows that the scenarios did real work, which two equal but empty traces would not.
_SIGNS_OF_WORK = {
    "changes and messages": r"\ds  ",
    "routes locked": r"  routes\.\S+  locked\n",
    "signals cleared": r"\.aspect  (?!stop)",
    "VNPN alarms": r"  vnpn\.alarm  on\n",
    "crossing warnings": r"\.road\.red  flashing\n",
}


class Report:
    def __init__(self, folder):
        self.folder = folder
        self.cases = self.failures = 0
        self._rewordings = {}
        self._work = Counter()

    def add(self, name, case, before, after):
        self.cases += 1
        if case.arguments[0] == "simulate":
            self._work.update(
                {sign: len(re.findall(form, before["out"])) for sign, form in _SIGNS_OF_WORK.items()}
            )
        found = differences(case.arguments, before, after)
        for pair in found.wording:
            self._rewordings.setdefault(changed_words(*pair), Counter())[pair] += 1
        if found.behaviour:
            title = "differs only in the order within one moment" if found.is_only_order else "differs"
            self._fail(name, case, title, found.behaviour, before, after)
        elif before["status"] not in case.statuses:
            self._fail(name, case, "fails in both trees", before["err"].splitlines(), before, after)

    def end_part(self, part, cases):
        work = "".join(f", {count:,} {sign}" for sign, count in self._work.items())
        print(f"{part}: {cases} commands{work}", flush=True)
        self._work.clear()

    def finish(self):
        everything = []
        for number, pairs in enumerate(self._rewordings.values()):
            entries = [f"{count} ×\n  - {old}\n  + {new}" for (old, new), count in pairs.most_common()]
            everything += entries
            if number < _REWORDINGS_SHOWN:
                print(
                    "reworded", entries[0] + (f"\n  and {len(pairs) - 1} like it" if len(pairs) > 1 else "")
                )
        if everything:
            (self.folder / "wording.txt").write_text("\n".join(everything) + "\n", encoding="utf-8")
        print(f"\nBehaviour: {self.failures} of {self.cases} commands differ or fail.")
        print(f"Wording: {len(everything)} messages differ, in {len(self._rewordings)} ways.")
        if self.failures or everything:
            print(f"All of it is in {self.folder}. '-' is the revision, and '+' the working tree.")

    def _fail(self, name, case, title, lines, before, after):
        self.failures += 1
        if self.failures <= _CASES_SHOWN:
            print(f"{name} {title}:", *lines[:_LINES_SHOWN], sep="\n  ", flush=True)
        folder = self.folder / name
        folder.mkdir(parents=True)
        words = [
            Path(shutil.copy(each, folder)).name if isinstance(each, Path) else each
            for each in case.arguments
        ]
        files = {
            "command.txt": f"relay-panel {' '.join(map(str, words))}\n",
            "differences.txt": "\n".join([title, *lines, ""]),
            "revision.txt": before["out"] + before["err"],
            "working-tree.txt": after["out"] + after["err"],
        }
        for file, text in files.items():
            (folder / file).write_text(text, encoding="utf-8")
