import argparse
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.tools import compare
from tests.tools.compare.cases import PARTS, Cases
from tests.tools.compare.report import Report
from tests.tools.compare.trees import Tree
from tests.tools.revisions import RELEASED, ROOT, checked_out

RESULTS = ROOT / "build" / "compare"


def parsed(arguments):
    parser = argparse.ArgumentParser(prog="make compare", description=compare.__doc__)
    parser.add_argument("revision", nargs="?", default=RELEASED, help="by default the release 1.0.0")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--only", default="", metavar="TEXT", help="only commands whose name holds this")
    parser.add_argument("--steps", type=int, default=2000, metavar="N", help="random steps a station (2000)")
    parser.add_argument("--seeds", type=int, default=3, metavar="N", help="seeds an exercise (3)")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="another draw of both (0)")
    return parser.parse_args(arguments)


def compared(revision_folder, working_folder, options, results):
    """Returns the exit status."""
    report = Report(results)
    with Tree(revision_folder) as revision, Tree(working_folder) as working, TemporaryDirectory() as scratch:
        cases = Cases(revision, Path(scratch), options)
        for part in dict.fromkeys(options.parts):
            earlier = report.cases
            for case in getattr(cases, part)():
                if options.only in case.name:
                    revision.start(case.arguments)
                    working.start(case.arguments)
                    report.add(f"{part}/{case.name}", case, revision.outcome(), working.outcome())
            report.end_part(part, report.cases - earlier)
    if not report.cases:
        return "Nothing was compared. Check --only, --parts and --steps."
    report.finish()
    return 1 if report.failures else 0


if __name__ == "__main__":
    options = parsed(sys.argv[1:])
    with checked_out(options.revision) as folder:
        shutil.rmtree(RESULTS, ignore_errors=True)
        RESULTS.mkdir(parents=True)
        sys.exit(compared(folder, ROOT, options, RESULTS))
