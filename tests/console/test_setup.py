from pathlib import Path

from textual.widgets import OptionList

from labctl.console.app import ConsoleApp
from labctl.files.choices import remembered
from labctl.station.demo import demo_job
from labctl.station.setup import Setup
from labctl_schemas.recipe import Recipe
from tests.console.desk import console, rig_file, rig_held_after, serials, sitting_at


def plain_console(store):
    return sitting_at(ConsoleApp(store, Setup(sim_defects=frozenset())))


async def test_it_asks_once_and_then_remembers(store):
    Path("e14.toml").write_text('product = "E14"')
    Path("e27.toml").write_text('product = "E27"')
    Path("broken.toml").write_text("defect_rat = 0.1\nproduct = 'x'")
    for name in ("jar-1", "jar-2"):
        rig_file(name, driver="manual", sockets=8)
    async with plain_console(store) as desk:
        await desk.sees("broken.toml cannot be used")
        desk.press("f5")
        await desk.sees("Type your name first")
        desk.type("line-2")
        await desk.click("E27")
        desk.press("f5")
        await desk.sees("Choose a rig")
        await desk.click("jar-2")
        desk.press("f5", "ctrl+t")
        await desk.sees("E27 · jar-2 · line-2")
        await desk.until(lambda: desk.app.theme == "light")
        assert "SIMULATED" not in desk.text
    async with plain_console(store) as desk:
        desk.press("f5")
        await desk.sees("E27 · jar-2 · line-2")
        assert desk.app.theme == "light"


async def test_the_simulated_rig_is_never_preselected_and_its_run_is_offered_again(store):
    with rig_held_after(1) as gate:
        async with plain_console(store) as desk:
            await desk.sees("Simulated rig")
            assert desk.app.screen.query_one("#rig", OptionList).highlighted is None
            await desk.settle()
            assert "✓ Simulated" not in desk.text
            desk.type("line-2")
            await desk.click("Simulated rig")
            desk.press("f5")
            desk.scan(*serials(6))
            desk.press("f5")
            await desk.until(gate.holding.is_set)
            await desk.sees("SIMULATED")
    async with plain_console(store) as desk:
        await desk.sees("is unfinished", "6 parts on sim (SIMULATED)")
        assert desk.app.screen.query_one("#rig", OptionList).highlighted is None
        desk.press("f9")
        await desk.sees("Nothing to pull", "SIMULATED")
        desk.press("f9")
        await desk.sees("Welcome")


async def test_scans_follow_a_change_of_rig(store):
    rig_file("jar", driver="manual", sockets=2)
    async with console(store) as desk:
        desk.scan("A", "B", "C")
        desk.press("f12", "f5")
        await desk.sees("jar · line-2", "3 parts in the batch", "Load 1 of 2")


async def test_the_demo_reads_and_remembers_nothing(store, tmp_path_factory, monkeypatch):
    home = tmp_path_factory.mktemp("untouched")
    for kind in ("DATA", "CONFIG", "STATE"):
        monkeypatch.setenv(f"XDG_{kind}_HOME", str(home))
    async with sitting_at(ConsoleApp.demo(store, demo_job(paced=False))) as desk:
        await desk.sees("Press F5 to start the demo")
        desk.press("ctrl+t", "f12", "f5")
        await desk.sees("Pull 3 parts: sockets 17, 58, 83")
    assert not list(home.iterdir())


async def test_an_engineer_compares_designs_and_saves_a_recipe(store):
    async with console(store, product="E27", max_stages="2", learn=False) as desk:
        desk.scan(*serials(20))
        desk.press("f2")
        await desk.sees("One by one", "20.0")
        await desk.click("1%")
        desk.app.focused.value = "150%"
        await desk.sees("defect_rate: ")
        desk.app.focused.value = "5%"
        await desk.click("SP-Two")
        await desk.pilot.press("enter")
        desk.press("f6")
        await desk.sees("e27.toml")
        desk.press("enter")
        await desk.sees("Saved")
        saved = Recipe.read("e27.toml")
        assert (saved.defect_rate, saved.design, saved.max_stages) == (0.05, "SP-Two", 2)
        assert desk.app.setup.recipe == saved
        assert remembered().recipe == str(Path("e27.toml").resolve())
        desk.press("f6")
        await desk.sees("Name the file")
        desk.press("enter")
        await desk.sees("e27.toml exists")
