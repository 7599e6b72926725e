"""Every serial driver against every fault that a run can detect, beginning at seeded moments."""

import random
import tempfile
import threading
import traceback
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

from labctl.station import Job, Watcher, start_run
from labctl.store import Store
from labctl_schemas.batch import Batch, Part
from labctl_schemas.errors import RigFault
from labctl_schemas.facts import Verdict
from labctl_schemas.recipe import Recipe
from labctl_schemas.record import Status
from labctl_simulators.faults import Faults
from labctl_simulators.server import serve
from tests.drivers.bench import SERIAL_DRIVERS, SERIAL_RIGS, ready

SOCKETS, PARTS, SEEDS, HANG_SECONDS = 6, 12, 20, 120
BATCH = Batch(tuple(Part(f"P{position}") for position in range(PARTS)))
RECIPE = Recipe(defect_rate=0.2)

LOSSY = "2% lost and 2% garbled"
UNDETECTABLE = "stuck_closed"
RATES = ("dropped", "late", "garbled", "echoed", "board_resets", "supply_resets")
FAULTS = (
    *RATES,
    *("noise", "unplugged", "stuck_open", "intermittent", "sense_stuck=pass", "sense_stuck=fail"),
    LOSSY,
)
HARMS = ("false PASS", "false FAIL", "hang", "traceback", "supply left on", "switched live")


def trial(store, driver, fault, seed):
    """One run of two loads. It counts as `finished` or `stopped`, and under each harm it did."""
    draw = random.Random(f"{driver} {fault} {seed}")
    names = [name for name in SERIAL_RIGS if name.startswith(driver)]
    name = names[seed % len(names)]
    defective = set(draw.sample(range(PARTS), draw.randint(1, 3)))
    socket = min(defective) % SOCKETS + 1 if fault == UNDETECTABLE else draw.randint(1, SOCKETS)
    if fault == LOSSY:
        faults = Faults(dropped=0.02, garbled=0.02, seed=seed)
    else:
        if fault in RATES:
            value = f"={draw.choice([0.1, 0.3, 1])}"
        else:
            value = f"={socket}" if fault.startswith(("stuck", "intermittent")) else ""
        after = draw.randrange(_requests_in_a_run(name))
        faults = Faults.from_options([fault + value, f"{after=}", f"{seed=}"])

    seen = Counter(runs=1)
    # A slow computer must not turn a loss that is survivable into several.
    timeout_ms = 100 if fault == LOSSY else 15
    run = partial(_run, store, name, faults, defective, seen, timeout_ms)
    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    thread.join(HANG_SECONDS)
    seen["hang"] = thread.is_alive()
    return seen


def _run(store, name, faults, defective, seen, timeout_ms):
    """Screen the batch, count what came of it in `seen`, and return the requests that it took."""
    reference = SOCKETS + 1 if faults.seed // 2 % 2 else None
    file = ready(name, sockets=SOCKETS, reference_socket=reference, timeout_ms=timeout_ms)

    class Loader(Watcher):
        def confirm_load(self, record, load):
            bad = [part.socket for part in load.parts if part.position in defective]
            served.fixture.load([part.socket for part in load.parts], bad)

    record = None
    with serve(file, faults=faults) as served:
        try:
            with suppress(RigFault):  # It struck before the run was stored.
                job = Job(BATCH, RECIPE, served.file, "campaign", faults.seed)
                record = start_run(store, job, Loader())
        except Exception:
            traceback.print_exc()
            seen["traceback"] = 1
    seen["finished" if record and record.status is Status.COMPLETE else "stopped"] = 1
    seen["supply left on"] = served.fixture.supply and not faults.unplugged
    seen["switched live"] = served.fixture.hot_switches > 0
    if record:
        passed = {part.position for part in record.parts_with(Verdict.PASS)}
        failed = record.parts_with(Verdict.FAIL)
        wrongly = {part.position for part in failed if part.socket not in faults.intermittent}
        seen["false PASS"] = bool(passed & defective)
        seen["false FAIL"] = bool(wrongly - defective)
        seen["all right"] = len(passed) + len(failed) == PARTS and len(failed) == len(defective)
    return served.fixture.requests


@cache
def _requests_in_a_run(name):
    with tempfile.TemporaryDirectory() as folder, Store.open(Path(folder, "clean.db")) as store:
        return _run(store, name, Faults(), {1, 8}, Counter(), 1000)


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        Store.open(Path(folder, "campaign.db")) as store,
        ThreadPoolExecutor(3) as workers,  # A run mostly waits.
    ):

        def tally(fault):
            cases = [(driver, seed) for driver in SERIAL_DRIVERS for seed in range(SEEDS)]
            trials = workers.map(lambda case: trial(store, case[0], fault, case[1]), cases)
            return sum(trials, Counter())

        rows = {fault: tally(fault) for fault in FAULTS}
        rows["**All**"] = sum(rows.values(), Counter())
        rows[f"Baseline: {UNDETECTABLE}, which only `rig check` finds"] = tally(UNDETECTABLE)
    columns = ("runs", "finished", "stopped", *HARMS)
    print(f"| Fault | {' | '.join(name[0].upper() + name[1:] for name in columns)} |")
    print(f"| --- |{' ---: |' * len(columns)}")
    for fault, seen in rows.items():
        print(f"| {fault} | {' | '.join(f'{seen[name]:,}' for name in columns)} |")


if __name__ == "__main__":
    main()
