"""The installed `relay-panel` command, as a user runs it."""

import os
import queue
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from pathlib import Path

from click.testing import CliRunner

from panel.cli.main import cli

COMMAND = str(Path(sys.executable).with_name("relay-panel"))
PATIENCE = 60


def invoke(*arguments, **options):
    """In this process, which is quicker. A traceback fails the test."""
    return CliRunner().invoke(cli, [str(each) for each in arguments], catch_exceptions=False, **options)


def eventually(condition, what="the condition"):
    """Waits for another thread or process. The limit is generous: it only keeps a failure from hanging."""
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.005)
    return result


@contextmanager
def running(*arguments, env=None, **options):
    """Yields the process once it has printed its `ready` line, which is in `process.ready_line`."""
    process = subprocess.Popen(
        [COMMAND, *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env=os.environ | (env or {}),
        **options,
    )
    try:
        ready = queue.SimpleQueue()
        lines = (line for line in process.stdout if " is ready" in line or "(ready)" in line)
        threading.Thread(target=lambda: ready.put(next(lines, None)), daemon=True).start()
        process.ready_line = ready.get(timeout=PATIENCE)
        assert process.ready_line, process.stderr.read()
        yield process
    finally:
        process.terminate()
        try:
            process.wait(PATIENCE)
        finally:
            process.kill()
            process.stdout.close()
            process.stderr.close()
