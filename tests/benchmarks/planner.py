"""The planner's speed and memory. Each case has a process of its own, so nothing is cached.

The baseline is the paper's DP-Three design, through the same calls.
"""

import json
import random
import resource
import subprocess
import sys
import tempfile
import time

import labctl
from tests.benchmarks.sampling import table
from tests.pooling.fixtures import erring, independent

METHODS = {
    "DP-Three (baseline)": {"design": "DP-Three"},
    "No stage limit": {},
    "2 stages": {"max_stages": 2},
    "4 stages": {"max_stages": 4},
    "30 s a stage": {"stage_seconds": 30},
    "Tests that err": {"sensitivity": 0.95, "specificity": 0.98},
}
RATES = (0.001, 0.01, 0.1)


def planning(parts, recipe):
    make = labctl.plan  # Imports are not timed.
    start = time.perf_counter()
    plan = make(parts, recipe)
    assert plan.expected_tests > 0
    planned = time.perf_counter()
    assert plan.alternatives
    return planned - start, time.perf_counter() - start


def screening(parts, recipe):
    """Seconds for a batch, milliseconds for a test, and the peak megabytes."""
    plan, rng, count = labctl.plan(parts, recipe), random.Random(1), max(1, 10_000 // parts)
    batches = [independent([recipe.defect_rate] * parts, rng) for _ in range(count)]
    start = time.perf_counter()
    tests = sum(plan.screen(range(parts), erring(bad, recipe, rng)).tests for bad in batches)
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return seconds / count, 1000 * seconds / tests, peak


def apart(job, parts, rate, recipe):
    case = json.dumps([job.__name__, parts, {"defect_rate": rate, **recipe}])
    return json.loads(subprocess.check_output([sys.executable, "-m", __spec__.name, case]))


def planning_row(name):
    times = [apart(planning, n, p, METHODS[name]) for n in (100, 1000, 10_000) for p in RATES]
    return name, *(f"{max(column):.2f} s" for column in zip(*times, strict=True))


def screening_row(name):
    sizes = (100, 1000, 10_000, 100_000)
    runs = [[apart(screening, n, p, METHODS[name]) for n in sizes] for p in RATES]
    return (
        name,
        f"{max(run[1] for by_size in runs for run in by_size):.2f} ms",
        f"{max(by_size[-1][0] for by_size in runs):.1f} s",
        f"{max(by_size[-1][2] for by_size in runs):.0f} MB",
        f"{sum(by_size[-1][0] for by_size in runs) / sum(by_size[-2][0] for by_size in runs):.1f}",
    )


def main() -> None:
    table(["Method", "`plan()` and `expected_tests`", "Whole table"], map(planning_row, METHODS))
    header = ["Method", "A test", "100,000 parts", "Memory", "Time against 10,000 parts"]
    table(header, map(screening_row, METHODS))
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        command = [sys.executable, "-m", "labctl", "study", "--out", folder]
        subprocess.run(command, check=True, capture_output=True)
    print(f"The whole study, plots included, took {time.perf_counter() - start:.0f} s.")


if __name__ == "__main__":
    if len(sys.argv) == 1:
        main()
    else:
        name, size, fields = json.loads(sys.argv[1])
        print(json.dumps(globals()[name](size, labctl.Recipe(**fields))))
