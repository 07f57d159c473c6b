"""Runs the command lines that come on standard input, one JSON list a line, in the tree that it starts in.

One process serves many commands, because starting Python costs more than most of them. This file is run
by its path and uses nothing but the command's entry point, so that it works with any revision.
"""

import io
import json
import sys
import traceback
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

CRASHED = "traceback"


def outcome(main, arguments):
    out, err = (io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True) for _ in range(2))
    sys.argv, status = ["relay-panel", *arguments], 0
    with redirect_stdout(out), redirect_stderr(err):
        try:
            main()
        except SystemExit as leaving:
            status = leaving.code or 0
        except Exception:
            status = CRASHED
            traceback.print_exc()
    return {"status": status, "out": out.buffer.getvalue().decode(), "err": err.buffer.getvalue().decode()}


def serve():
    tree = Path.cwd()
    sys.path[0] = str(tree)
    import hw
    import panel
    import state_machines
    import wiring
    from panel.cli.main import main

    for package in (hw, panel, state_machines, wiring):
        assert Path(package.__file__).parents[1] == tree, f"{package.__file__} is not in {tree}"
    for line in sys.stdin:
        print(json.dumps(outcome(main, json.loads(line))), flush=True)


if __name__ == "__main__":
    serve()
