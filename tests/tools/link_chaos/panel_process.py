"""The real `run` command in a process of its own. A pipe brings it steps, and takes away what it shows."""

import os
import sys
import threading
import time
from contextlib import suppress

from panel.cli.main import main
from panel.live.runtime import Runtime
from panel.scenario.steps import StepReader


def run_panel(arguments, pipe, log):
    with open(log, "a") as file:  # noqa: PTH123
        for stream in (1, 2):
            os.dup2(file.fileno(), stream)
    run = Runtime.run

    def tell(update):
        if changes := [(each.element, each.value) for each in update.records if not each.is_message]:
            pipe.send((time.monotonic(), changes))

    def obey(runtime):
        reader = StepReader(runtime.station)
        with suppress(EOFError, OSError):
            while True:
                runtime.operate(
                    [event for step in pipe.recv().split(";") for event in reader.parse(step).events]
                )
        runtime.stop()

    def run_with_a_pipe(runtime):
        pipe.send((time.monotonic(), list(runtime.station.snapshot().items())))
        runtime.subscribe(tell)
        threading.Thread(target=obey, args=[runtime], daemon=True).start()
        run(runtime)

    Runtime.run = run_with_a_pipe
    sys.argv = ["relay-panel", "run", *map(str, arguments)]
    main()
