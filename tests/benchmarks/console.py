"""Whether the console stays fluid with 1,000 sockets and a batch of 10,000 parts."""

import asyncio
import os
import time
from contextlib import asynccontextmanager, chdir
from statistics import quantiles
from tempfile import TemporaryDirectory
from unittest.mock import patch

from labctl.store import Store
from tests.console.desk import console, rig_file, serials

SCREEN, BURST = (200, 60), 500
SIZES = ((100, 10, 1_000), (1_000, 40, 10_000))  # Sockets, columns, parts. The first: a baseline.


@asynccontextmanager
async def timed(app, rows, name):
    """How long a message waits for the screen's thread, as a key would, while the block runs."""
    waits = []

    async def probe():
        while True:
            due, answered = time.perf_counter() + 0.01, asyncio.Event()
            await asyncio.sleep(0.01)
            app.call_later(answered.set)
            await answered.wait()
            waits.append((time.perf_counter() - due) * 1000)

    task = asyncio.create_task(probe())
    await asyncio.sleep(0)  # So that a probe is under way when the work begins.
    began = time.perf_counter()
    yield
    took, probes = time.perf_counter() - began, len(waits)
    while len(waits) < probes + 2:
        await asyncio.sleep(0.01)
    task.cancel()
    cuts = quantiles(waits, n=100, method="inclusive")
    figures = [f"{took:.1f} s"]
    rows.append([name, *figures, *(f"{wait:.0f} ms" for wait in (cuts[49], cuts[94], max(waits)))])


async def measure(sockets, columns, parts):
    rows, batch = [], serials(parts)
    table = {"loads_itself": True, "defect_rate": 0.01, "seed": 1}
    rig = rig_file(sockets=sockets, columns=columns, table=table)
    with Store.open(f"{sockets}.db") as store:
        async with console(store, rig, size=SCREEN) as desk:
            app = desk.app

            async def planned(count):
                await desk.until(lambda: len(app.draft.parts) == count and not app.screen.stale)
                await desk.until(lambda: all(worker.is_finished for worker in app.workers))

            await desk.settle()
            async with timed(app, rows, f"Paste {parts - BURST:,} serials, and plan"):
                desk.paste("\n".join(batch[:-BURST]))
                await planned(parts - BURST)
            async with timed(app, rows, f"Scan {BURST} more at once, and plan"):
                desk.scan(*batch[-BURST:])
                await planned(parts)
            async with timed(app, rows, "Run, at the simulator's full speed"):
                desk.press("f5")
                await desk.until(lambda: app.screen.HEADING == "Result")
                await desk.settle()
    return [[f"{sockets:,}", f"{parts:,}", *row] for row in rows]


def main() -> None:
    print("| Sockets | Parts | Step | Took | A key waits: median | 95% | longest |")
    print("| ---: | ---: | --- | ---: | ---: | ---: | ---: |")
    with (
        TemporaryDirectory() as folder,
        chdir(folder),
        patch.dict(os.environ, XDG_STATE_HOME=folder),
    ):
        for size in SIZES:
            for row in asyncio.run(measure(*size)):
                print(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    main()
