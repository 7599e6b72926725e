"""What a run is asked to do, and the plan that follows from it."""

import secrets
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from labctl import __version__
from labctl.pooling.plan import Plan, plan
from labctl.pooling.verdicts import RULE
from labctl.store import Store
from labctl_schemas.batch import Batch, check_serial
from labctl_schemas.facts import Placement, RunStarted
from labctl_schemas.recipe import Recipe
from labctl_schemas.rig_file import SIM, RigFile

_GUESS_WEIGHT = 100  # Against a product's history, the recipe's rate counts as this many parts.


def new_seed() -> int:
    return secrets.randbelow(2**31)


@dataclass(frozen=True)
class Job:
    batch: Batch
    recipe: Recipe
    rig: RigFile
    operator: str
    seed: int = field(default_factory=new_seed)


def sim_rig(
    parts: int, recipe: Recipe, seed: int, defective: Collection[str] | None = None
) -> RigFile:
    """The rig of `--rig sim`: a socket for every part, and tests that err as the recipe says.

    Unless it is told the defective serials, it draws them at the recipe's rate.
    """
    table = recipe.model_dump(include={"defect_rate", "sensitivity", "specificity"})
    table |= {"loads_itself": True, "seed": seed}
    if defective is not None:
        table["defective_serials"] = sorted(defective)
    return RigFile(name=SIM, driver=SIM, sockets=parts, settle_ms=0, table=table)


def starting_rate(store: Store, recipe: Recipe) -> float:
    """The first guess at the defect rate: the recipe's, moved by the product's recent real runs."""
    if not recipe.learns or recipe.product is None:
        return recipe.defect_rate
    failed, judged = store.recent_counts(recipe.product)
    if not judged:
        return recipe.defect_rate
    return (failed + _GUESS_WEIGHT * recipe.defect_rate) / (judged + _GUESS_WEIGHT)


def plan_job(store: Store, job: Job) -> Plan:
    """The plan that `start_run` would follow."""
    return plan_run(describe(store, job))


def plan_run(start: RunStarted) -> Plan:
    recipe = start.recipe.replace(defect_rate=start.starting_rate)
    sockets = len(start.rig.usable_sockets)
    return plan(len(start.parts), recipe, sockets, [part.risk for part in start.parts])


def describe(store: Store, job: Job) -> RunStarted:
    """The first fact of the job's run."""
    for part in job.batch.parts:
        check_serial(part.serial, job.recipe.serial_pattern)
    return RunStarted(
        recipe=job.recipe,
        rig=job.rig,
        operator=job.operator,
        lot=job.batch.lot,
        seed=job.seed,
        version=__version__,
        rule=RULE,
        starting_rate=starting_rate(store, job.recipe),
        parts=tuple(
            Placement(position, part.serial, *seat(position, job.rig.usable_sockets), part.risk)
            for position, part in enumerate(job.batch.parts)
        ),
    )


def seat(position: int, sockets: Sequence[int]) -> tuple[int, int]:
    """The load and the socket of the part at this position in the batch."""
    load, index = divmod(position, len(sockets))
    return load + 1, sockets[index]
