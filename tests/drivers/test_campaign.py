"""The quick part of the fault campaign."""

import pytest

from tests.benchmarks.campaign import FAULTS, HARMS, LOSSY, UNDETECTABLE, trial
from tests.drivers.bench import SERIAL_DRIVERS


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("driver", SERIAL_DRIVERS)
def test_a_fault_does_no_harm(labctl_store, driver, fault):
    seen = trial(labctl_store, driver, fault, seed=FAULTS.index(fault))
    assert [harm for harm in HARMS if seen[harm]] == []
    assert seen["finished"] or seen["stopped"]
    if fault == LOSSY:
        assert seen["all right"]


def test_the_campaign_sees_a_false_pass_where_there_is_one(labctl_store):
    trials = (trial(labctl_store, "numato", UNDETECTABLE, seed) for seed in range(20))
    assert any(seen["false PASS"] for seen in trials)
