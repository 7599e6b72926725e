"""Yield, savings, and a p-chart that flags a real change and not chance."""

import math
from datetime import timedelta

import pytest

from labctl.store import By
from tests.store.history import BENCH, MONDAY, screening, serials
from tests.store.tools import answer, labctl

WIDE = BENCH.replace(sockets=100, reference_socket=None)


def screen_days(store, rejects, first=0, **how):
    """A run of 100 new parts each day, with so many defective."""
    for day, count in enumerate(rejects, first):
        names = serials(f"D{day}-", 100)
        at = MONDAY + timedelta(day)
        store.append(f"R{day}", screening(names, names[:count], rig=WIDE, at=at, **how))


def flags(store, by):
    return {group.label: group.flag for group in store.stats(by) if group.flag}


def test_a_retest_is_no_first_pass_and_simulated_and_voided_runs_stay_out(db, store):
    store.append("SIM", screening(["A1"], {"A1"}, rig=BENCH.replace(simulated=True)))
    store.append("FIRST", screening(serials("A", 8), {"A2"}, at=MONDAY + timedelta(1)))
    store.append("AGAIN", screening(["A2"], at=MONDAY + timedelta(2), operator="night-shift"))
    found = answer("stats", "--db", store.name)
    [product] = found["product"]
    assert (product["parts"], product["first_tested"], product["first_pass_yield"]) == (9, 8, 7 / 8)
    saved = [store.run(run).tests_saved for run in ("FIRST", "AGAIN")]
    assert [group["tests_saved"] for group in found["operator"]] == pytest.approx(saved)
    assert [group["first_pass_yield"] for group in found["socket"]] == [1, 0.5, 1, 1]
    assert [group["first_pass_yield"] for group in found["day"]] == [7 / 8, None]
    [simulated] = answer("stats", "--simulated", "--by", "rig", "--db", store.name)["rig"]
    assert (simulated["parts"], simulated["first_pass_yield"]) == (1, 0)
    assert answer("stats", "--lot", "L3", "--db", db)["product"] == []


def test_a_day_is_a_local_day(store, tokyo):
    store.append("LATE", screening(["A"], at=MONDAY.replace(hour=16)))
    assert [day.name for day in store.stats(By.DAY)] == ["2026-03-03"]


def test_a_bad_day_is_flagged_by_the_binomial_limit(store, tmp_path):
    screen_days(store, [5, 4, 6, 20, 5])
    assert flags(store, By.DAY) == {"2026-03-05": "high"}

    def beyond(limit):
        return sum(math.comb(100, k) * 0.08**k * 0.92 ** (100 - k) for k in range(limit + 1, 101))

    upper = round(store.stats(By.DAY)[0].upper * 100)
    assert beyond(upper) <= 0.00135 < beyond(upper - 1)
    printed = labctl("stats", "--by", "day", "--chart", tmp_path / "p.svg", "--db", store.name)
    assert [line[:10] for line in printed.stdout.splitlines() if "o  HIGH" in line] == [
        "2026-03-05"
    ]
    assert "Flagged" in (tmp_path / "p.svg").read_text()


def test_a_slow_drift_is_flagged_though_no_day_is_beyond_the_limits(store):
    screen_days(store, [3] * 8 + [7] * 8)
    assert flags(store, By.DAY) == {"2026-03-17": "drift"}


def test_a_change_of_product_is_no_drift(store):
    screen_days(store, [1, 1])
    screen_days(store, [30, 30], first=2, product="fuse")
    assert flags(store, By.DAY) == {}


def test_a_socket_that_always_or_never_fails_is_flagged(store):
    names = serials("S", 240)
    loads = [names[first : first + 4] for first in range(0, 240, 4)]
    defective = {load[0] for load in loads} | {load[1 + n % 2] for n, load in enumerate(loads)}
    store.append("R", screening(names, defective))
    assert flags(store, By.SOCKET) == {"bench-1 socket 1": "high", "bench-1 socket 4": "low"}
