"""What storing costs, and what a million stored parts do to queries, runs and memory."""

import shutil
import sqlite3
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from datetime import timedelta
from itertools import count
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from labctl.station import Job, sim_rig, start_run
from labctl.store import RunFilter, Store
from labctl_schemas import facts
from labctl_schemas.batch import Batch, Part
from labctl_schemas.recipe import Recipe
from tests.store.history import Recorder

RUN_PARTS, RUNS = 1_000, 1_000
RECIPE = Recipe(product="bulb", defect_rate=0.01)
# Run in a child, which reports its own peak: the system's figure includes the parent's memory.
PEAK = """
import re, sys
from labctl.cli.app import app
assert not app(sys.argv[1:], standalone_mode=False)
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def job(parts: int, sockets: int, recipe: Recipe = RECIPE) -> Job:
    batch = Batch(tuple(Part(f"NEW-{number:06}") for number in range(parts)))
    return Job(batch, recipe, sim_rig(sockets, recipe, seed=1), "day-shift", seed=1)


def milliseconds(*actions: Callable[[], object], times: int) -> list[float]:
    """The median time of each. They take turns, so that each meets the same machine."""
    taken: list[list[float]] = [[] for _ in actions]
    for _ in range(times):
        for action, samples in zip(actions, taken, strict=True):
            start = time.perf_counter()
            action()
            samples.append((time.perf_counter() - start) * 1000)
    return [median(samples) for samples in taken]


def one_test(folder: Path) -> Iterator[tuple[str, str, str]]:
    with (
        Store.open(folder / "tests.db") as store,
        closing(sqlite3.connect(folder / "bare.db", isolation_level=None)) as bare,
    ):
        bare.executescript(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE t (reading)"
        )
        numbers = count(1)

        def append() -> None:
            n = next(numbers)
            pool = facts.PlannedPool(n + 1, tuple(range(50)))
            store.append("R", [facts.PoolRead(n, True, 0.25), facts.StagePlanned(1, n, (pool,))])

        def commit() -> None:
            bare.execute("INSERT INTO t VALUES (1)")

        ours, theirs = milliseconds(append, commit, times=2_000)
        yield "Store a test durably", f"{ours:.2f} ms", f"{theirs:.2f} ms, a bare SQLite commit"
        records = []
        whole = job(10_000, 1_000, Recipe(defect_rate=0.02))
        [taken] = milliseconds(lambda: records.append(start_run(store, whole)), times=5)
        each = taken / (records[0].tests + records[0].control_tests)
        openhtf = "0.9 to 3.7 ms, an OpenHTF phase (from an earlier trial, not measured here)"
        yield "A whole test: choose, simulate, store", f"{each:.2f} ms", openhtf


def fill(store: Store, history: list[facts.Fact], numbers: range) -> None:
    """Store one run many times, under new serials and as a real one."""
    start, *rest = history
    rig = start.rig.replace(driver="modbus", table={})
    for number in numbers:
        parts = tuple(replace(p, serial=f"{number:04}-{p.position:04}") for p in start.parts)
        at = start.at - timedelta(hours=RUNS - number)
        first = replace(start, rig=rig, parts=parts, lot=f"L{number}", at=at)
        store.append(store.new_run_id(), [first, *rest])


def cost(db: Path, *command: str) -> str:
    start = time.perf_counter()
    arguments = [sys.executable, "-c", PEAK, *command, "--db", str(db)]
    printed = subprocess.run(arguments, capture_output=True, text=True, check=True).stdout
    return f"{int(printed.split()[-1]) / 1024:.0f} MB, {time.perf_counter() - start:.1f} s"


def a_million_parts(folder: Path) -> Iterator[tuple[str, str, str]]:
    small, large, recorder = folder / "small.db", folder / "large.db", Recorder()
    with Store.open(folder / "model.db") as store:
        start_run(store, job(RUN_PARTS, 100), recorder)
    with Store.open(small) as store:
        fill(store, recorder.facts, range(RUNS // 100))
    with Store.open(shutil.copy(small, large)) as store:
        fill(store, recorder.facts, range(RUNS // 100, RUNS))
    fewer = f"with {RUN_PARTS * RUNS // 100:,} parts"
    yield "The file, with 1,000,000 parts", f"{large.stat().st_size / 1e6:.0f} MB", ""
    for command in (("verify",), ("export", "-o", str(folder / "all.csv"))):
        yield f"`{command[0]}`", cost(large, *command), f"{cost(small, *command)} {fewer}"
    with Store.open(large) as full, Store.open(small) as few:
        queries: dict[str, Callable[[Store], object]] = {
            "`trace`": lambda store: store.trace("0005-0500"),
            "`runs`, the newest 50": lambda store: store.runs(limit=50),
            "`runs --lot`": lambda store: store.runs(RunFilter(lot="L5")),
            "`runs --json`, all 1,000": lambda store: store.runs(),
        }
        for name, query in queries.items():
            assert query(full)
            ours, theirs = milliseconds(lambda q=query: q(full), lambda q=query: q(few), times=15)
            yield name, f"{ours:.1f} ms", f"{theirs:.1f} ms {fewer}"
        # Without learning, both make the same tests.
        new = job(RUN_PARTS, 100, RECIPE.replace(learn=False))
        with Store.open(folder / "empty.db") as empty:
            runs = (lambda: start_run(full, new)), (lambda: start_run(empty, new))
            ours, theirs = milliseconds(*runs, times=15)
        yield "A new run of 1,000 parts", f"{ours:.0f} ms", f"{theirs:.0f} ms on a new file"
        start_run(full, job(100_000, 100_000, Recipe(design="DP-Three")))
        [taken] = milliseconds(lambda: full.trace("NEW-050000"), times=15)
        yield "`trace`, also in one load of 100,000", f"{taken:.1f} ms", ""


def main() -> None:
    print("| What | labctl | Baseline |\n| --- | --- | --- |")
    with TemporaryDirectory() as folder:
        for measure in (one_test, a_million_parts):
            for row in measure(Path(folder)):
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
