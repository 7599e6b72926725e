from pathlib import Path

from labctl.station import Job, sim_rig, start_run
from labctl_schemas.batch import Batch, Part
from labctl_schemas.recipe import Recipe
from tests.console.desk import console, rig_file, serials

RECIPE = Recipe(design="1x4", layout="grid")


def screened(store, parts, lot, defective=()):
    batch, rig = Batch(tuple(map(Part, parts)), lot), sim_rig(len(parts), RECIPE, 1, defective)
    return start_run(store, Job(batch, RECIPE, rig, "day-shift")).run


async def test_a_lot_a_run_or_a_serial_leads_to_the_pools_behind_a_verdict(store):
    first = screened(store, serials(8), "spring", ["LB-0006"])
    second = screened(store, serials(4, "X-"), "autumn")
    async with console(store) as desk:
        desk.press("f3")
        await desk.sees("2 runs", first, second, "yield of real runs will show")
        desk.scan("SPRI")
        await desk.sees("1 run with SPRI")
        await desk.click(first)
        await desk.sees("FAIL  LB-0006", "Sockets 5–8", "1 part  X failed ← the proof")
        desk.press("down")
        await desk.sees("PASS  LB-0001", "4 parts  ✓ passed ← the proof")
        desk.press("escape")
        desk.scan("X-0003")
        await desk.sees(f"Run {second}", "PASS  X-0003")
        desk.press("escape")
        desk.scan("nothing")
        await desk.sees("0 runs with nothing")
        desk.scan(first.lower())
        await desk.sees(f"Run {first} · complete")
        desk.press("f2")
        await desk.sees(f"{first}.html")
        desk.press("enter")
        await desk.sees("Saved")
    assert "LB-0006" in Path(f"{first}.html").read_text(encoding="utf-8")


async def test_the_check_marks_a_stuck_socket_and_runs_are_refused(store):
    async with console(store, rig_file(sockets=8, table={"stuck_closed": [3]})) as desk:
        await desk.sees("never checked", "press F4")
        desk.scan(*serials(4))
        desk.press("f5")
        await desk.sees("Nothing to pull")
        desk.press("f9", "f4", "enter")
        await desk.sees("Take every part out", "Never checked")
        desk.press("f5")
        await desk.sees("FAILED its check", "3 X", "Test again: 1 part", "LB-0003")
        desk.press("escape")
        desk.scan("A")
        desk.press("f5")
        await desk.sees("could not start", "stuck closed", "F4 on the batch")
    assert len(store.runs()) == 1


async def test_help_refuses_a_scan_aloud_and_lists_keys_that_a_click_presses(store):
    async with console(store) as desk:
        await desk.click("Help")
        await desk.sees("Scan each part")
        desk.scan("LB-1")
        await desk.sees("takes no scans")
        assert (desk.bells, desk.app.draft.parts) == (1, [])
        desk.app.clear_notifications()
        await desk.click("Change between dark and light")
        await desk.until(lambda: desk.app.theme == "light")
