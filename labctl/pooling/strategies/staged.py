"""With a stage limit: each stage planned anew from every suspect's probability."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from labctl.pooling.evidence import Floats, Ints, Pool, Test
from labctl.pooling.posterior import Posterior
from labctl.pooling.strategies.lookahead import entropy, first_stage, outlook
from labctl.pooling.strategies.packing import pack_by_risk, pack_evenly
from labctl.pooling.strategies.strategy import Strategy

_NEARLY_SURE = 0.9
# While stages are to spare, plan as if suspects were this much riskier. A test of a likely one
# alone is informative and may be its confirmation too, which the look-ahead does not see.
_BOLDNESS = 1.25


class Staged(Strategy):
    def observe(self, stage: Sequence[Test]) -> None:
        if self.recipe.learn and not self.evidence.stages:
            self.belief = self.belief.after_pools(stage, self.problem.weights, self.recipe)
        super().observe(stage)

    def choose(self) -> list[Pool]:
        unknown, left = self.evidence.unknown(), self.stages_left
        if left <= 1 or len(unknown) <= 1:
            return [(part,) for part in unknown.tolist()]
        if not self.evidence.stages and self.problem.identical:
            return self._opening(left)
        failed = tightest(self.evidence.unexplained)
        posterior = Posterior(self.problem.size, self.recipe)
        posterior.add(failed, [False] * len(failed))
        risk = posterior.weigh(self.problem.priors(self.belief)).chances
        pools = self._by_risk(unknown, risk[unknown], left)
        pools = _informative(pools, failed, risk, left)
        if left >= 4:  # Spread the tests over the stages: each one profits from those before it.
            pools = pools[: math.ceil(2 * entropy(risk[unknown]).sum() / min(left - 1, 24))]
        return pools

    def _opening(self, stages: int) -> list[Pool]:
        parts, rate = self.problem.size, float(self.problem.priors(self.belief)[0])
        _, rounds, pools = first_stage(
            parts, rate, stages, self.problem.max_pool, self.recipe.confirm_rejects
        )
        # One round keeps neighbours together, which is kinder to people and to bursts of defects.
        order = self.random().permutation(parts) if rounds > 1 else np.arange(parts)
        return [tuple(sorted(order[pool].tolist())) for pool in pack_evenly(parts, rounds, pools)]

    def _by_risk(self, parts: Ints, risk: Floats, stages: int) -> list[Pool]:
        """Likely parts alone, and unlikely ones in several large pools."""
        ahead = outlook(stages, self.problem.max_pool, self.recipe.confirm_rejects)
        order = np.argsort(-risk, kind="stable")
        parts, risk = parts[order], risk[order]
        rounds, size = ahead.advice(np.minimum(risk * (_BOLDNESS if stages > 2 else 1), 1))
        pooled = size > 1
        count = max(1, round(float((rounds / size) @ pooled)))
        # A part in more than half of the pools is hardly told apart from the others.
        rounds = np.minimum(rounds, max(1, count // 2))
        packed = pack_by_risk(
            parts[pooled], rounds[pooled], risk[pooled], count, self.problem.max_pool
        )
        return [*((part,) for part in parts[~pooled].tolist()), *packed]


def tightest(failed: Sequence[list[int]]) -> list[list[int]]:
    """The failed pools that hold no other. The rest say nothing more, and would count twice."""
    kept: list[list[int]] = []
    by_first: dict[int, list[list[int]]] = {}
    for suspects in sorted(failed, key=len):
        whole = set(suspects)
        if not any(whole.issuperset(other) for p in suspects for other in by_first.get(p, ())):
            kept.append(suspects)
            by_first.setdefault(suspects[0], []).append(suspects)
    return kept


def _informative(
    pools: Sequence[Pool], failed: Sequence[list[int]], risk: Floats, stages: int
) -> list[Pool]:
    """Halve the pools that are sure to fail, and put off tests that this stage may well answer.

    From three stages left, only one of a failed pool's rival suspects is tested alone. From four,
    no failed pool is covered whole: if the rest of it passes, its last share is sure to fail.
    """
    homes = defaultdict(list)
    for index, suspects in enumerate(failed):
        for part in suspects if len(suspects) > 1 else ():
            homes[part].append(index)
    untested = [set(suspects) for suspects in failed]
    contested: set[int] = set()
    kept: dict[Pool, None] = {}
    waiting = list(reversed(pools))
    while waiting:
        pool = waiting.pop()
        members = set(pool)
        touched = {index for part in pool for index in homes.get(part, ())}
        if any(members.issuperset(failed[index]) for index in touched):
            waiting += [pool[1::2], pool[::2]]
            continue
        rival = stages >= 3 and len(pool) == 1 and risk[pool[0]] < _NEARLY_SURE
        if rival and not contested.isdisjoint(touched):
            continue
        if stages >= 4 and any(untested[index] <= members for index in touched):
            continue
        for index in touched:
            untested[index] -= members
        contested.update(touched if rival else ())
        kept[pool] = None
    return list(kept)
