import numpy as np
import pytest
from scipy.stats import binom

import labctl
from labctl import InputError, Recipe
from labctl.pooling.sampling import defect_counts, draw_batches
from tests.pooling.fixtures import average_tests, exact


@pytest.mark.parametrize(
    ("sockets", "recipe"),
    [(None, {}), (None, {"max_stages": 3}), (31, {"max_stages": 2}), (50, {"design": "DP-Three"})],
    ids=str,
)
def test_the_forecast_is_what_batches_really_take(sockets, recipe):
    plan = labctl.plan(120, Recipe(defect_rate=0.04, **recipe), sockets)
    random, batches = np.random.default_rng(1), 300
    tests = [
        plan.screen(
            range(120), exact(set(random.choice(120, int(count), replace=False))), seed
        ).tests
        for seed, count in enumerate(binom.ppf((np.arange(batches) + 0.5) / batches, 120, 0.04))
    ]
    assert plan.expected_tests == pytest.approx(np.mean(tests), rel=0.03)
    assert plan.chosen.p95_tests == pytest.approx(np.quantile(tests, 0.95), rel=0.1)
    assert plan.chosen.standard_error < 0.01 * plan.expected_tests


@pytest.mark.parametrize(("parts", "rate"), [(10, 0.001), (100, 0.01), (5000, 0.2)])
def test_strata_stand_for_the_binomial(parts, rate):
    counts, weights = defect_counts(parts, rate, 200)
    assert weights.sum() == pytest.approx(1)
    assert weights @ counts == pytest.approx(parts * rate, rel=0.01)
    assert weights @ counts**2 == pytest.approx(binom.moment(2, parts, rate), rel=0.03)


def test_drawn_batches_keep_each_parts_risk():
    risks = np.repeat([0.005, 0.2, 0.9], [150, 40, 10])
    defective, weights = draw_batches(risks, 500, np.random.default_rng(1))
    for risk in set(risks):
        assert (weights @ defective)[risks == risk].mean() == pytest.approx(risk, rel=0.15)


def test_time_for_a_stage_makes_the_plan_use_fewer():
    stages = [
        labctl.plan(200, Recipe(defect_rate=0.02, stage_seconds=seconds)).max_stages
        for seconds in (0.01, 1.5, 60, 10_000)
    ]
    assert stages[0] is None
    assert stages[1] > 2
    assert stages[2:] == [2, 1]


@pytest.mark.parametrize(
    "recipe", [{"defect_rate": 0.4}, {"defect_rate": 0.32, "max_stages": 2}, {"max_pool": 1}]
)
def test_where_pooling_cannot_pay_parts_are_tested_one_by_one(recipe):
    plan = labctl.plan(90, Recipe(**recipe))
    outcome = plan.screen(range(90), exact({5}))
    assert (plan.pooling_pays, plan.expected_tests, outcome.tests, outcome.stages) == (
        False,
        90,
        90,
        1,
    )


def test_a_few_risky_loads_count_in_the_forecast():
    risks = [0.3] * 40 + [0.002] * 460
    plan = labctl.plan(500, Recipe(max_stages=3, learn=False), 20, risks)
    assert plan.expected_tests == pytest.approx(average_tests(plan, risks, 60), rel=0.05)


def test_a_guess_too_high_for_pooling_is_unlearned_from_load_to_load():
    plan = labctl.plan(1000, Recipe(defect_rate=0.45), sockets=50)
    assert not plan.pooling_pays
    assert plan.screen(range(1000), exact(set())).tests < 100


def test_parts_are_any_hashable_values_and_a_plan_takes_any_batch():
    plan = labctl.plan(4)
    outcome = plan.screen(["007", 7, (7,), None], exact({7}))
    assert (outcome.passed, outcome.failed) == (["007", (7,), None], [7])
    assert plan.screen("abcdef", exact({"e"})).failed == ["e"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: labctl.plan(0), "parts"),
        (lambda: labctl.plan(2.5), "parts"),
        (lambda: labctl.plan(5, sockets=0), "sockets"),
        (lambda: labctl.plan(2, risks=[0.1]), "risks"),
        (lambda: labctl.plan(2, risks=[0.1, 2]), "risks"),
        (lambda: labctl.plan(2, risks={0: 0.1, 1: 0.2}), "risks"),
        (lambda: labctl.plan(2).screen("ab", lambda pools: {1: False}), "not a dict"),
        (lambda: labctl.plan(2).screen("ab", lambda pools: None), "list of results"),
        (lambda: labctl.plan(2).screen("aa", exact(set())), "more than once"),
        (lambda: labctl.plan(2).screen("ab", lambda pools: []), "0 results for 1"),
        (lambda: labctl.plan(2).screen("ab", lambda pools: ["FAIL"]), "True or False"),
        (lambda: labctl.plan(2).screen("ab", lambda pools: [None]), "True or False"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
