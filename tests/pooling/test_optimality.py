"""Our strategies against exact programmes and against the paper's families."""

from functools import cache

import numpy as np
import pytest

import labctl
from labctl.pooling.learning import hazard
from labctl.pooling.strategies.nested_table import nested_table
from labctl.pooling.strategies.splitting import table_for
from tests.pooling.fixtures import average_tests, exact_average


def sobel_groll(parts, p, max_pool, confirm):
    """The textbook programme over the parts left and the size of the failed set."""
    q = 1 - p

    @cache
    def unknown(n):
        sizes = range(1, min(n, max_pool) + 1)
        return n and min(
            1 + q**x * unknown(n - x) + (1 - q**x) * failed(x, n, False) for x in sizes
        )

    @cache
    def failed(m, n, inferred):
        if m == 1:
            return unknown(n - 1) + (confirm and inferred)
        return 1 + min(
            ((q**x - q**m) * failed(m - x, n - x, True) + (1 - q**x) * failed(x, n, False))
            / (1 - q**m)
            for x in range(1, m)
        )

    return unknown(parts)


def plan(parts, rate, **recipe):
    return labctl.plan(parts, labctl.Recipe(defect_rate=rate, learn=False, **recipe))


@pytest.mark.parametrize("confirm", [True, False])
@pytest.mark.parametrize("max_pool", [5, 50])
@pytest.mark.parametrize("rate", [0.003, 0.03, 0.11, 0.3, 0.45])
def test_the_nested_table_is_the_textbook_optimum(rate, max_pool, confirm):
    expected = nested_table(hazard(rate), max_pool, confirm).expected_tests(50)
    assert expected == pytest.approx(sobel_groll(50, rate, max_pool, confirm))


@pytest.mark.parametrize("confirm", [True, False])
@pytest.mark.parametrize("rate", [0.0007, 0.002, 0.006])
def test_the_shortcuts_for_large_pools_cost_under_a_thousandth(rate, confirm, monkeypatch):
    from labctl.pooling.strategies import nested_table as module

    largest = round(1.3 / rate)
    quick = module.NestedTable(hazard(rate), largest, confirm)
    monkeypatch.setattr(module, "_EXHAUSTIVE", largest)
    full = module.NestedTable(hazard(rate), largest, confirm)
    for parts in (largest // 2, largest, 2000):
        assert 1 - 1e-9 < quick.expected_tests(parts) / full.expected_tests(parts) < 1.001


@pytest.mark.parametrize("confirm", [True, False])
def test_screening_takes_what_the_programmes_say(confirm):
    nested = plan(9, 0.12, confirm_rejects=confirm)
    assert exact_average(nested, 0.12) == pytest.approx(sobel_groll(9, 0.12, 9, confirm))
    assert nested.expected_tests == pytest.approx(sobel_groll(9, 0.12, 9, confirm))
    # Parts that go back among the unknown ones are pooled together, which can only help.
    promised = table_for(0.12, 3, 9, confirm).fresh(9)[0]
    taken = exact_average(plan(9, 0.12, confirm_rejects=confirm, max_stages=3), 0.12)
    assert 0.98 * promised < taken < promised + 1e-9


@pytest.mark.parametrize("rate", [0.03, 0.16])
def test_no_single_pooling_design_beats_us_on_ten_parts(rate):
    ours = exact_average(plan(10, rate, max_stages=3), rate)
    for design in ("1x3", "1x4", "1x5", "1x10", "1x10,1x3", "1x10,1x4"):
        assert ours <= exact_average(plan(10, rate, design=design, layout="grid"), rate) + 1e-9


@pytest.mark.parametrize(
    ("parts", "rate", "stages", "family", "share"),
    [
        (150, 0.015, 2, "RP-Two", 0.95),
        (600, 0.008, 3, "DP-Three", 0.95),
        (600, 0.03, 4, "DP-Four", 0.92),
    ],
)
def test_we_take_fewer_tests_than_the_papers_family(parts, rate, stages, family, share):
    rates, batches = np.full(parts, rate), 24_000 // parts
    ours = average_tests(plan(parts, rate, max_stages=stages), rates, batches)
    assert ours < share * average_tests(plan(parts, rate, design=family), rates, batches)


@pytest.mark.parametrize(
    ("rate", "family", "share"), [(0.001, "RP-Two", 0.85), (0.15, "SP-Two", 1)]
)
def test_a_large_load_beats_the_best_family_at_both_ends_of_the_rates(rate, family, share):
    ours, theirs = plan(10_000, rate, max_stages=4), plan(10_000, rate, design=family)
    assert ours.expected_tests < share * theirs.expected_tests
