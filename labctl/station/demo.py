"""The sample batch: light bulbs on the paper's DP-Three design, on the simulated rig."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from labctl.station.job import Job, sim_rig
from labctl.store import Store
from labctl_schemas.batch import Batch, Part
from labctl_schemas.recipe import Recipe

_BULBS, _DEFECTIVE, _SEED = 100, (17, 58, 83), 1
_TEST_SECONDS = 0.7  # Slow enough to follow each pool.


def demo_job(paced: bool) -> Job:
    serials = [f"LB-{number:04}" for number in range(1, _BULBS + 1)]
    recipe = Recipe(
        product="E27 light bulb", defect_rate=0.03, design="DP-Three", test_seconds=_TEST_SECONDS
    )
    rig = sim_rig(_BULBS, recipe, _SEED, [serials[number - 1] for number in _DEFECTIVE])
    rig = rig.replace(columns=10, settle_ms=paced * _TEST_SECONDS * 1000 / 2)
    return Job(Batch(tuple(map(Part, serials)), lot="demo"), recipe, rig, "demo", _SEED)


@contextmanager
def demo_store() -> Iterator[Store]:
    """A database that goes with the demo, so that the real one is never touched."""
    with (
        tempfile.TemporaryDirectory(prefix="labctl-demo-") as folder,
        Store.open(Path(folder) / "demo.db") as store,
    ):
        yield store
