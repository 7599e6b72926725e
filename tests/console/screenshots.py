"""Make the pictures in docs/images again: python -m tests.console.screenshots"""

import asyncio
from pathlib import Path

from labctl.console.app import ConsoleApp
from labctl.station.demo import demo_job
from tests.console.desk import rig_held_after, sitting_at
from tests.console.picture import picture
from tests.console.tour import staged, tour

IMAGES = Path(__file__).resolve().parents[2] / "docs" / "images"
FROM_THE_TOUR = {"batch", "load", "history", "plan"}


def save(name, desk):
    path = IMAGES / f"{name}.svg"
    path.write_text(picture(desk.lines(), f"The labctl console: {name}"), encoding="utf-8")
    print(path)


async def demo():
    with staged(seconds_a_test=0.7) as store, rig_held_after(2 + 8) as gate:
        async with sitting_at(ConsoleApp.demo(store, demo_job(paced=False)), (122, 42)) as desk:
            desk.press("f5")
            await desk.until(gate.holding.is_set)
            await desk.sees("left")
            await desk.settle()
            save("run", desk)
            gate.allow()
            await desk.sees("Sockets to pull")
            await desk.pilot.resize_terminal(122, 36)
            await desk.settle()
            save("result", desk)


def main():
    IMAGES.mkdir(exist_ok=True)
    asyncio.run(demo())
    asyncio.run(tour((122, 36), "dark", lambda n, desk: n in FROM_THE_TOUR and save(n, desk)))


if __name__ == "__main__":
    main()
