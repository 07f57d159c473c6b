"""Runs jobs on several cores, and gives their results in order."""

import gc
import os
import signal
from collections.abc import Generator, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import active_children

from panel.verify.job import Job, Result

_jobs: list[Job] = []  # in a worker


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def results_of(jobs: Sequence[Job], workers: int) -> Generator[Result, None, None]:
    """Closing the iterator ends the workers."""
    if min(workers, len(jobs)) < 2:
        yield from (job.run() for job in jobs)
        return
    others = active_children()
    with ProcessPoolExecutor(min(workers, len(jobs)), initializer=_take, initargs=(jobs,)) as pool:
        try:
            for future in [pool.submit(_run, number) for number in range(len(jobs))]:
                yield future.result()
        except (GeneratorExit, KeyboardInterrupt):
            for worker in set(active_children()) - set(others):
                worker.terminate()
            raise


def _take(jobs: Sequence[Job]) -> None:
    # Ctrl-C is for the command, which then ends its workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # A search keeps nearly all that it makes until it ends, so collecting sooner is wasted.
    gc.disable()
    _jobs[:] = jobs


def _run(number: int) -> Result:
    gc.collect()
    gc.freeze()
    return _jobs[number].run()
