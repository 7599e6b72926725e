import threading
from unittest.mock import patch

from labctl_schemas.errors import RigFault
from labctl_schemas.facts import Verdict
from labctl_schemas.record import Status
from labctl_simulators.rig import SimRig
from tests.console.desk import console, rig_file, rig_held_after, serials

PARTS = serials(12)


def last_run(store):
    return store.run(store.runs()[0].run)


def with_verdict(store, verdict):
    return [part.serial for part in last_run(store).parts_with(verdict)]


def bench(sockets=12, **faults):
    return rig_file(sockets=sockets, table={"defective_serials": [PARTS[1], PARTS[7]], **faults})


async def test_only_f5_starts_a_load_and_each_load_says_what_to_pull(store):
    async with console(store, bench(sockets=5), design="1x3") as desk:
        desk.scan(*PARTS)
        desk.press("f5")
        await desk.sees("Load 1 is done: pull 1 part", "FAIL", PARTS[1])
        desk.type("\r\r\t\r 2\r")
        desk.scan(PARTS[6])
        await desk.sees(f"{PARTS[6]}: socket 2 of load 2")
        assert not last_run(store).loads[1].stages
        await desk.click("Load 2 is in")
        await desk.sees("Load 2 is done", PARTS[7])
        desk.press("f5")
        await desk.sees("Nothing to pull from load 3", "Load 2, out already: 1 part")
        desk.press("f5", "enter")
        desk.scan(PARTS[1])
        await desk.sees("socket 2 of load 1, FAIL", "Result")
    assert with_verdict(store, Verdict.FAIL) == [PARTS[1], PARTS[7]]


async def test_no_verdict_shows_before_the_closing_controls(store):
    with rig_held_after(2 + 3) as gate:
        async with console(store, bench(), max_stages="1") as desk:
            desk.scan(*PARTS[:3])
            desk.press("f5")
            await desk.sees("A control", "2 cleared", "1 suspect")
            assert "FAIL" not in desk.text
            assert "PASS" not in desk.text
            gate.allow()
            await desk.sees("FAIL", PARTS[1])


async def test_pause_and_stop_switch_the_supply_off_and_the_run_goes_on(store):
    with rig_held_after(3) as gate:
        async with console(store, bench(), design="1x3") as desk:
            desk.scan(*PARTS)
            desk.press("f5")
            await desk.until(gate.holding.is_set)
            desk.press("f6")
            await desk.sees("Pausing")
            gate.allow(1)
            await desk.sees("Paused")
            assert not gate.fixture.supply
            desk.press("f6", "f1")
            await desk.until(gate.holding.is_set)
            await desk.sees("Help: Run")
            assert gate.fixture.supply
            desk.press("f8", "f8")
            await desk.sees("Stopped. The supply is off")
            desk.press("f8", "escape", "enter")
            await desk.settle()
            assert (gate.fixture.supply, gate.fixture.pool) == (False, frozenset())
            assert last_run(store).status is Status.STOPPED
            gate.allow()
            desk.press("f5")
            await desk.sees("Pull 2 parts: sockets 2, 8")
    assert len(store.runs()) == 1


async def test_a_fault_says_what_to_check_and_the_run_goes_on_once_it_is_mended(store):
    async with console(store, bench(sense_stuck="pass"), design="1x3") as desk:
        desk.scan(*PARTS)
        desk.press("f5")
        await desk.sees("The run has stopped", "the supply switch and the sense", "F5 Go on")
        assert desk.bells == 1
        bench()
        desk.press("f5")
        await desk.sees("Pull 2 parts: sockets 2, 8")


async def test_a_rig_that_cannot_be_made_safe_is_never_called_safe(store):
    with rig_held_after(3) as gate:
        async with console(store, bench(), design="1x3") as desk:
            desk.scan(*PARTS)
            desk.press("f5")
            await desk.until(gate.holding.is_set)
            with patch.object(SimRig, "set_supply", side_effect=RigFault("no answer")):
                desk.press("f8")
                await desk.sees("Switch the supply off by hand before", "may not be safe")
            assert "The supply is off" not in desk.text


async def test_quitting_leaves_the_rig_safe_no_thread_and_a_run_to_resume(store):
    threads = set(threading.enumerate())
    with rig_held_after(4) as gate:
        async with console(store, bench(), design="1x3") as desk:
            desk.scan(*PARTS)
            desk.press("f5")
            await desk.until(gate.holding.is_set)
            desk.press("ctrl+q")
            await desk.until(lambda: desk.app.return_code == 0)
    assert (gate.fixture.supply, gate.fixture.pool) == (False, frozenset())
    assert not [each for each in set(threading.enumerate()) - threads if "labctl" in each.name]
    async with console(store, bench()) as desk:
        await desk.click("Resume the run")
        await desk.sees("Load the fixture", PARTS[0])
        desk.press("f5")
        await desk.sees("Pull 2 parts")
    assert last_run(store).tests == 4 + 6


async def test_a_resume_between_loads_still_says_what_to_pull(store):
    async with console(store, bench(sockets=6), design="1x3") as desk:
        desk.scan(*PARTS)
        desk.press("f5")
        await desk.sees("Load 1 is done")
    async with console(store, bench(sockets=6)) as desk:
        desk.press("f9")
        await desk.sees("Load 1 is done: pull 1 part", PARTS[1], "by serial")


async def test_f5_pressed_twice_after_a_stop_does_not_confirm_the_next_load(store, monkeypatch):
    monkeypatch.setattr("labctl.console.debounce.monotonic", lambda: now)
    now = 0
    async with console(store, bench(sockets=6), design="1x3") as desk:
        desk.scan(*PARTS)
        desk.press("f5")
        await desk.sees("Load 1 is done")
        desk.press("f8")
        await desk.sees("Stopped. The supply is off")
        desk.press("f5")
        await desk.sees("Load 1 is done")
        desk.press("f5")
        await desk.until(lambda: desk.bells)
        assert desk.app.live.loaded == 1
        now = 5
        desk.press("f5")
        await desk.sees("Pull 1 part from load 2")


async def test_one_key_makes_a_batch_of_the_parts_on_hold(store):
    async with console(store, bench(sockets=8), design="1x4") as desk:
        desk.scan(*PARTS)
        desk.press("f5")
        await desk.sees("Load 1 is done")
        desk.press("f8")
        await desk.click("Leave it for now")
        await desk.sees("The run is unfinished", "Retest HOLD")
        desk.press("f7")
        await desk.sees("4 parts in the batch", "was HOLD")
        desk.press("f5")
        await desk.sees("Nothing to pull")
    assert with_verdict(store, Verdict.PASS) == PARTS[8:]


async def test_a_stop_on_a_manual_rig_does_not_claim_to_have_switched_its_supply(store):
    async with console(store, rig_file("jar", driver="manual", sockets=4), design="1x2") as desk:
        desk.scan("A")
        desk.press("f5")
        await desk.sees("with no parts")
        desk.press("f8")
        await desk.sees("Leave the parts")
        assert "supply is off" not in desk.text


async def test_results_by_hand_go_in_any_order_and_can_be_corrected(store):
    async def enter(prompt, *keys):
        await desk.sees(prompt)
        desk.press(*keys, "f5")

    rig = rig_file("jar", driver="manual", sockets=4, reference_socket=5)
    async with console(store, rig, design="1x2", layout="grid") as desk:
        desk.scan(*PARTS[:4])
        desk.press("f5")
        await enter("with no parts", "f6")
        await enter("the reference in socket 5", "f7")
        await enter("Pool 1: test sockets 1, 2 together", "down", "f6")
        await desk.sees("1 test still to do", "1 of 2 tests done")
        assert [pool.passed for pool in last_run(store).pools] == [None, True]
        desk.scan(PARTS[3])
        await desk.sees("is NOT in this pool")
        desk.press("f6", "down", "f7", "f5")
        await enter("the part in socket 3, alone", "f6", "f7")
        await enter("with no parts", "f6")
        await enter("the reference in socket 5", "f7")
        await desk.sees("Pull 1 part: socket 4")
    assert [each.passed for each in last_run(store).pools[1].readings] == [True, False]
