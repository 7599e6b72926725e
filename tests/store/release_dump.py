"""Write this release's database as SQL, for test_releases.py: python -m tests.store.release_dump

Run it once, for a release. The dump of a release that has shipped never changes.
"""

import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from labctl import __version__
from labctl.station import Job, sim_rig, start_run
from labctl.store import Store
from labctl_schemas.batch import Batch, Part
from labctl_schemas.facts import LoadJudged
from labctl_schemas.recipe import Recipe
from tests.store.history import Recorder, serials, write_every_kind

DUMPS = Path(__file__).parent / "releases"


def imperfect_run(scratch):
    """A run of the real loop, whose probabilities pin the verdict rule."""
    recipe = Recipe(defect_rate=0.1, learn=False, sensitivity=0.95, specificity=0.98)
    batch = Batch((Part("P0", risk=0.25), *map(Part, serials("P", 4))))
    recorder = Recorder()
    start_run(scratch, Job(batch, recipe, sim_rig(5, recipe, 1, {"P2"}), "day-shift", 1), recorder)
    for fact in recorder.facts:
        if isinstance(fact, LoadJudged):  # Not every SQLite reads 17 digits back exactly.
            short = (replace(j, probability=round(j.probability, 8)) for j in fact.judgements)
            fact = replace(fact, judgements=tuple(short), prior_rate=round(fact.prior_rate, 12))
        yield fact


def main():
    with TemporaryDirectory() as folder, patch("platform.node", return_value="line-2"):
        path = Path(folder, "release.db")
        with Store.open(path) as store, Store.open(Path(folder, "scratch.db")) as scratch:
            write_every_kind(store)
            store.append("NOISY", list(imperfect_run(scratch)))
            [head] = store.heads()
        with closing(sqlite3.connect(path)) as client:
            lines = [f"-- head {head.hash}", *client.iterdump(), ""]
    DUMPS.mkdir(exist_ok=True)
    (DUMPS / f"{__version__}.sql").write_bytes("\n".join(lines).encode())


if __name__ == "__main__":
    main()
