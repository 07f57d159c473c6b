"""The verdicts, kept between runs, and their summary."""

import json
from collections import Counter

from tests.tools.mutation.mutants import DECLARATIONS, PARTS
from tests.tools.mutation.trial import BROKEN, KILLED, SURVIVED, TIMEOUT, UNTESTED

NOT_RUN = "not run"
_VERDICTS = (KILLED, TIMEOUT, SURVIVED, UNTESTED, BROKEN, NOT_RUN)


class Results:
    def __init__(self, folder):
        folder.mkdir(parents=True, exist_ok=True)
        self._file = folder / "results.json"
        self.listing = folder / "survivors.txt"
        self._known = json.loads(self._file.read_text()) if self._file.exists() else {}

    def verdict(self, mutant):
        return self._known.get(mutant.key, (NOT_RUN, ""))[0]

    def killer(self, mutant):
        return self._known.get(mutant.key, (NOT_RUN, ""))[1]

    def note(self, mutant, verdict, test):
        self._known[mutant.key] = (verdict, test)

    def save(self, mutants):
        self._file.write_text(json.dumps(self._known))
        alive = [mutant for mutant in mutants if self.verdict(mutant) not in (KILLED, NOT_RUN)]
        lines = [f"{each.path}:{each.line} {self.verdict(each)}: {each.change}\n" for each in alive]
        self.listing.write_text("".join(lines), encoding="utf-8")

    def table(self, mutants):
        groups = {part: [each for each in mutants if each.part == part] for part in PARTS}
        groups["all but declarations"] = [each for each in mutants if each.part != DECLARATIONS]
        groups["all"] = mutants
        yield _row("", ["mutants", *_VERDICTS, "% killed"])
        for name, members in groups.items():
            counts = Counter(map(self.verdict, members))
            tried = len(members) - counts[NOT_RUN]
            share = f"{100 * counts[KILLED] / tried:.1f}" if tried else "-"
            yield _row(name, [len(members), *(counts[verdict] for verdict in _VERDICTS), share])


def _row(name, cells):
    return f"{name:<21}" + "".join(f"{cell:>9}" for cell in cells)
