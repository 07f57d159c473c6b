"""Makes reviews in a process of low priority. In a thread they would hold Python's lock against the desks.

Each request and each answer is one line of JSON. The process ends with its input, and so with the server.
"""

import json
import os
import subprocess
import sys
from base64 import b64decode, b64encode
from contextlib import suppress

from panel.classroom.class_file import PackedReview
from panel.classroom.records import Sitting, Source

_NICENESS = 10


class ReviewProcess:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            # With our own import path and not the working folder, so that it runs the same code.
            [sys.executable, "-P", "-m", __name__],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            process_group=0,  # Ctrl+C is for the server
        )
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, self._process.pid, _NICENESS)
            if sys.platform == "linux":
                # Niceness alone still makes a desk that wakes wait for its turn.
                os.sched_setscheduler(self._process.pid, os.SCHED_IDLE, os.sched_param(0))

    def make(self, sitting: Sitting, source: Source, student: str) -> PackedReview | None:
        """Raises `OSError` if the process has died."""
        requests, answers = self._process.stdin, self._process.stdout
        assert requests and answers
        requests.write(json.dumps([sitting.model_dump(), source.model_dump(), student]).encode() + b"\n")
        requests.flush()
        if not (line := answers.readline()).endswith(b"\n"):
            raise BrokenPipeError
        parts = json.loads(line)
        return PackedReview(*map(b64decode, parts)) if parts else None

    def stop(self) -> None:
        """From any thread. It writes no file, so nothing is left half done."""
        self._process.kill()

    def close(self) -> None:
        self.stop()
        with suppress(OSError), self._process:
            pass


def _serve() -> None:
    from panel.classroom.reviews.making import make_review

    for line in sys.stdin.buffer:
        sitting, source, student = json.loads(line)
        review = make_review(Sitting(**sitting), Source(**source), student)
        print(json.dumps([b64encode(part).decode() for part in review or ()]), flush=True)


if __name__ == "__main__":
    with suppress(BrokenPipeError, ValueError):  # the server died in mid-sentence
        _serve()
    os._exit(0)  # with no second try at flushing to it
