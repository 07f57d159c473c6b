import compileall
import os
import platform
import sys
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module

BENCHMARKS = ("latency", "footprint", "simulation", "long_run", "classroom")

unknown = set(sys.argv[1:]) - set(BENCHMARKS)
if unknown:
    sys.exit(f"There is no benchmark {', '.join(unknown)}. Choose from: {', '.join(BENCHMARKS)}.")
print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
print(f"load before starting: {os.getloadavg()[0]:.1f}")
# As pip does on installing; an editable checkout may have no bytecode yet.
for package in ("panel", "hw", "state_machines", "wiring"):
    compileall.compile_dir(package, quiet=1)
for name in sys.argv[1:] or BENCHMARKS:
    print(f"\n{name}", flush=True)
    # In a process of its own, so that one benchmark's memory is not the next one's.
    with ProcessPoolExecutor(1) as process:
        figures = process.submit(import_module(f"tests.tools.bench.{name}").measure).result()
    for measure, value in figures.items():
        print(f"  {measure:<64} {value:.3g}" if isinstance(value, float) else f"  {measure:<64} {value}")
