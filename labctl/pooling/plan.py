"""A plan: how a batch will be screened, and what that is expected to take."""

import operator
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

from labctl.pooling.evidence import Test, checked_results
from labctl.pooling.forecasts.alternative import Alternative, describe
from labctl.pooling.forecasts.choice import choose, pooling_pays
from labctl.pooling.forecasts.comparison import Curve, compare, wrong_guess
from labctl.pooling.loads import Loads, Screening
from labctl.pooling.verdicts import Decision, judge
from labctl_schemas.batch import MAX_PARTS
from labctl_schemas.errors import InputError
from labctl_schemas.facts import Verdict
from labctl_schemas.recipe import Recipe
from labctl_schemas.settings import parse_rate

P = TypeVar("P", bound=Hashable)


@dataclass(frozen=True)
class Outcome(Generic[P]):
    """The parts by verdict, in batch order, and the work that it took."""

    passed: list[P]
    failed: list[P]
    held: list[P]
    tests: int
    stages: int
    probabilities: dict[P, float]  # That each part is defective. Empty with exact tests.


class Plan:
    """Made by `labctl.plan`. Its figures are for the whole batch, and leave out controls."""

    def __init__(self, recipe: Recipe, loads: Loads) -> None:
        self.recipe = recipe
        self.parts = loads.parts
        self._loads = loads
        self._method = choose(recipe, loads)

    @cached_property
    def chosen(self) -> Alternative:
        """The way that this plan screens, with its figures."""
        effort = 0.7 if self.recipe.exact else 1.1  # Errors add noise that strata cannot remove.
        if self.recipe.stage_seconds:
            effort /= 2  # The choice has had the other half of a second.
        return describe(self._method, self._loads, effort, chosen=True)

    @cached_property
    def alternatives(self) -> list[Alternative]:
        """One by one, each family and each strategy that the recipe's limits allow."""
        return compare(self.recipe, self._loads, self.chosen)

    @property
    def expected_tests(self) -> float:
        return self.chosen.expected_tests

    @property
    def max_stages(self) -> int | None:
        """The most stages that a load will take. None if each test follows from the last."""
        fixed = self._method.fixed
        return fixed.stages if fixed else self._method.max_stages

    @property
    def loads(self) -> int:
        return len(self._loads.ranges)

    @property
    def counting_bound(self) -> float:
        """No procedure can average fewer tests, if parts are independent and tests exact."""
        return self._loads.counting_bound

    @property
    def pooling_pays(self) -> bool:
        """False if, at the planned rate, the plan tests every part alone."""
        return pooling_pays(self._method, self._loads)

    def wrong_guess(self) -> list[Curve]:
        """Tests per part against the real defect rate, for this plan and its best rivals."""
        return wrong_guess(self._loads, self.alternatives)

    def begin(self, seed: int) -> Screening:
        """For the station, which tests and stores one stage at a time."""
        return Screening(self._method, self._loads, seed)

    def screen(
        self,
        parts: Iterable[P],
        run_stage: Callable[[list[list[P]]], Iterable[bool]],
        seed: int = 0,
    ) -> Outcome[P]:
        """Screen a batch. `run_stage` takes a stage's pools, and says of each whether it passed."""
        batch = list(parts)
        if len(set(batch)) < len(batch):
            repeated = next(part for part, n in Counter(batch).items() if n > 1)
            raise InputError(f"parts: {repeated!r} is in the batch more than once.")
        if len(batch) != self.parts:
            resized = plan(len(batch), self.recipe, self._loads.sockets, self._loads.risks)
            return resized.screen(batch, run_stage, seed)
        screening = self.begin(seed)
        decisions: list[Decision] = []
        tests = stages = 0
        for index, positions in enumerate(self._loads.ranges):
            load = batch[positions.start : positions.stop]
            strategy = screening.strategy(index)
            while pools := strategy.next_stage():
                answers = run_stage([[load[i] for i in pool] for pool in pools])
                results = checked_results("run_stage", answers, len(pools))
                strategy.observe(list(map(Test, pools, results)))
                tests, stages = tests + len(pools), stages + 1
            judged = judge(strategy.evidence.tests, strategy.rule_priors(), self.recipe)
            screening.learn(index, (decision.verdict for decision in judged))
            decisions += judged
        decided = list(zip(batch, decisions, strict=True))
        passed, failed, held = (
            [part for part, decision in decided if decision.verdict is verdict]
            for verdict in (Verdict.PASS, Verdict.FAIL, Verdict.HOLD)
        )
        probabilities = {part: chance for part, (_, chance) in decided if chance is not None}
        return Outcome(passed, failed, held, tests, stages, probabilities)


def plan(
    parts: int,
    recipe: Recipe | None = None,
    sockets: int | None = None,
    risks: Sequence[float | None] | None = None,
) -> Plan:
    """Plan a batch of that many parts, in loads of at most `sockets`.

    `risks` gives each part its own chance of being defective; None stands for the recipe's rate.
    """
    recipe = recipe or Recipe()
    parts = _count("parts", parts)
    sockets = None if sockets is None else _count("sockets", sockets)
    if risks is not None:
        if isinstance(risks, Mapping | Set):
            raise InputError("risks: give a list, in the order of the parts.")
        if len(risks) != parts:
            raise InputError(f"risks: there are {len(risks)} of them for {parts} parts.")
        try:
            risks = [None if risk is None else parse_rate(risk) for risk in risks]
        except InputError as error:
            raise InputError(f"risks: {error}.") from None
    return Plan(recipe, Loads(parts, recipe.defect_rate, sockets, risks))


def _count(name: str, value: int) -> int:
    if not hasattr(value, "__index__") or not 1 <= value <= MAX_PARTS:
        raise InputError(
            f"{name}: should be a whole number from 1 to {MAX_PARTS:,}, not {value!r}."
        )
    return operator.index(value)
