"""`verify` on a station of 60 signals. It takes minutes, so it runs only when it is named."""

import time

from tests.tools.bench.large import BUKOVA, command_processor_seconds


def measure():
    start = time.perf_counter()
    processor = command_processor_seconds("verify", BUKOVA)
    return {"verify bukova, s": time.perf_counter() - start, "verify bukova, processor s": processor}
