import numpy as np
import pytest

from labctl import InputError, estimate_rate


# From propCI of the R package binGroup2 1.3.1: the estimate, then its exact and score intervals.
@pytest.mark.parametrize(
    ("failed", "pools", "size", "rate", "exact", "score"),
    [
        (0, 24, 7, 0, (0, 0.021718302), (0, 0.020986986)),
        (3, 24, 7, 0.018895119, (0.003838099, 0.054324083), (0.006324949, 0.051636236)),
        (24, 24, 7, 1, (0.242984254, 1), (0.246445123, 1)),
        (400, 1000, 50, 0.010164501, (0.009181449, 0.011218369), (0.009200497, 0.011203393)),
    ],
)
def test_equal_pools_agree_with_bingroup2(failed, pools, size, rate, exact, score):
    passed = [index >= failed for index in range(pools)]
    for interval, published in ((None, exact), ("score", score)):
        found = estimate_rate([size] * pools, passed, interval=interval)
        assert (found.rate, found.low, found.high) == pytest.approx((rate, *published), abs=1e-9)


@pytest.mark.parametrize("sizes", [[10] * 150, [1, 5, 20, 60, 150] * 30], ids=["equal", "unequal"])
def test_with_errors_the_estimate_is_the_likeliest_rate_and_the_interval_covers(sizes):
    random, sizes, covered = np.random.default_rng(1), np.array(sizes), 0

    def passing(rate):
        return 0.1 + 0.85 * (1 - rate) ** sizes

    grid = np.linspace(0, 0.15, 1501)[:, None]
    for _ in range(100):
        passed = random.random(len(sizes)) < passing(0.03)
        found = estimate_rate(sizes, passed, sensitivity=0.9, specificity=0.95)
        likelihood = np.log(np.where(passed, passing(grid), 1 - passing(grid))).sum(1)
        assert found.rate == pytest.approx(grid[likelihood.argmax(), 0], abs=1e-4)
        covered += found.low <= 0.03 <= found.high
    assert covered >= 90


def test_results_that_errors_alone_explain_give_the_ends_of_the_scale():
    errors = {"sensitivity": 0.9, "specificity": 0.9}
    none = estimate_rate([2, 9] * 10, [True] * 20, **errors)
    every = estimate_rate([2, 9] * 10, [False] * 20, **errors)
    assert (none.rate, none.low, every.rate, every.high) == (0, 0, 1, 1)
    assert 0 < none.high < every.low < 1
    assert estimate_rate([5] * 200, [True] * 200, **errors).high > 0.005


@pytest.mark.parametrize(
    ("sizes", "passed", "options"),
    [
        ([], [], {}),
        ([3], [], {}),
        ([0], [True], {}),
        (["5"], [True], {}),
        ([5], ["FAIL"], {}),
        ([2, 3], [True] * 2, {"interval": "exact"}),
    ],
)
def test_bad_arguments_are_refused(sizes, passed, options):
    with pytest.raises(InputError):
        estimate_rate(sizes, passed, **options)
