"""Screening known batches through the public API, for tests and benchmarks."""

import random
from statistics import fmean

import labctl


def exact(defective, log=None):
    """A `run_stage` that knows the truth. It adds each stage's (pool, passed) pairs to `log`."""

    def run_stage(pools):
        results = [defective.isdisjoint(pool) for pool in pools]
        if log is not None:
            log.append(list(zip(map(tuple, pools), results, strict=True)))
        return results

    return run_stage


def erring(defective, recipe, rng):
    passing = (1 - recipe.sensitivity, recipe.specificity)
    return lambda pools: [rng.random() < passing[defective.isdisjoint(pool)] for pool in pools]


def independent(rates, rng):
    return {part for part, rate in enumerate(rates) if rng.random() < rate}


def screen(parts, defective, log=None, seed=0, sockets=None, risks=None, **recipe):
    plan = labctl.plan(parts, labctl.Recipe(**recipe), sockets, risks)
    return plan.screen(range(parts), exact(set(defective), log), seed)


def average_tests(plan, rates, batches, seed=0):
    """On independent parts. The same seed gives the same batches to every plan."""
    rng = random.Random(seed)
    return fmean(
        plan.screen(range(plan.parts), exact(independent(rates, rng)), batch).tests
        for batch in range(batches)
    )


def every_pattern(parts):
    return ({part for part in range(parts) if bits >> part & 1} for bits in range(2**parts))


def exact_average(plan, rate):
    """Over every pattern of defects, by brute force."""
    return sum(
        rate ** len(bad)
        * (1 - rate) ** (plan.parts - len(bad))
        * plan.screen(range(plan.parts), exact(bad)).tests
        for bad in every_pattern(plan.parts)
    )
