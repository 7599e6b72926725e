from pathlib import Path

from openpyxl import Workbook
from textual.events import Key

from labctl.console.widgets.scan import ScanField
from labctl_schemas.facts import Verdict
from tests.console.desk import console, rig_file, serials


def scanned(desk):
    return [part.serial for part in desk.app.draft.parts]


async def test_a_burst_followed_at_once_by_f5_runs_every_serial_in_order(store):
    burst = serials(500)
    async with console(store, defects=[burst[41]], design="1x20") as desk:
        assert isinstance(desk.app.focused, ScanField)
        endings = ["\r", "\t", "\r\n", "\n"]
        desk.type("".join(serial + endings[n % 4] for n, serial in enumerate(burst)))
        desk.press("f5")
        await desk.sees("Pull 1 part: socket 42")
    record = store.run(store.runs()[0].run)
    assert [part.serial for part in record.parts] == burst
    assert [part.serial for part in record.parts_with(Verdict.FAIL)] == [burst[41]]


async def test_each_scan_shows_its_socket_and_a_bad_one_is_refused_aloud(store):
    rig = rig_file(sockets=4, disabled_sockets=[2])
    async with console(store, rig, serial_pattern=r"LB-\d+") as desk:
        desk.press("f5")
        await desk.sees("Nothing to test yet")
        desk.scan("LB-1", "LB-2")
        await desk.sees("Socket 3")
        desk.scan("LB-2")
        await desk.sees("Refused", "LB-2 is already in the batch, in socket 3")
        desk.scan("q", "LB-3", "LB-4")
        await desk.sees("Socket 1 of load 2", "2 refused", "q does not match")
        assert desk.bells == 3
        desk.press("f7")
        await desk.sees("Take LB-4 out")
        desk.type("LB-55")
        desk.press("backspace", "enter")
        await desk.click("Clear")
        await desk.sees("Batch cleared", "0 parts")
        await desk.click("Undo")
        await desk.sees("4 parts")
        assert scanned(desk) == ["LB-1", "LB-2", "LB-3", "LB-5"]
    assert not store.runs()


async def test_serials_can_be_pasted_and_imported_and_the_lot_named(store):
    Path("parts.csv").write_text("serial,risk\nC-1,20%\nC-2,\n")
    async with console(store) as desk:
        desk.paste("A-1\r\nA-2\r\n")
        desk.paste("B-1")
        desk.press("enter", "f6")
        await desk.sees("Import serials")
        desk.scan("missing.csv")
        await desk.sees("missing.csv: ")
        await desk.click("parts.csv")
        await desk.sees("5 parts")
        await desk.click("Lot")
        await desk.sees("this batch's lot")
        desk.scan("L-7")
        await desk.sees("Lot L-7")
        desk.press("f5")
        await desk.sees("Nothing to pull")
    record = store.run(store.runs()[0].run)
    assert [part.serial for part in record.parts] == ["A-1", "A-2", "B-1", "C-1", "C-2"]
    assert (record.parts[3].risk, record.start.lot) == (0.2, "L-7")


async def test_a_file_that_can_be_read_in_two_ways_asks_for_its_sheet_and_column(store):
    book = Workbook()
    for sheet in (book.create_sheet("Mon"), book.create_sheet("Tue")):
        sheet.append(["left", "right"])
        sheet.append([f"{sheet.title}-1", f"{sheet.title}-2"])
    book.save("week.xlsx")
    async with console(store) as desk:
        desk.press("f6")
        await desk.sees("week.xlsx")
        assert "--sheet" not in desk.text
        desk.scan("week.xlsx")
        await desk.sees("Sheet (--sheet)")
        desk.scan("Tue")
        await desk.sees("Column (--serial-column)")
        desk.scan("right")
        await desk.sees("Socket 1")
        assert scanned(desk) == ["Tue-2"]


async def test_a_key_inside_a_scan_never_acts_and_never_changes_the_serial(store):
    def burst(*keys):
        for key, character in keys:
            event = Key(key, character)
            event.time = 1.0
            desk.app.post_message(event)

    a, b, enter = ("A", "A"), ("B", "B"), ("enter", "\r")
    async with console(store) as desk:
        burst(("ctrl+b", "\x02"), a, ("ctrl+c", "\x03"), enter)
        burst(a, ("left_shift", None), b, enter)
        for intruder in ("ctrl+x", "escape", "f5"):
            burst(b, (intruder, None), b, enter)
        await desk.sees("3 refused", "garbled")
        assert (scanned(desk), desk.app.leaving) == (["A", "AB"], False)


async def test_scans_outlast_the_console_and_a_tested_part_shows_its_last_verdict(store):
    async with console(store) as desk:
        desk.scan("A", "B")
        await desk.sees("2 parts")
    async with console(store, defects=["B"]) as desk:
        await desk.sees("2 parts in the batch")
        desk.press("f5")
        await desk.sees("Pull 1 part")
        desk.press("f9")
        await desk.sees("Scan the first part")
        desk.scan("B")
        await desk.sees("Last FAIL")
        assert scanned(desk) == ["B"]


async def test_markup_and_escape_codes_are_shown_as_text(store):
    nasty = ["[/bold]", "[red]x", "A\x1b[31mB"]
    async with console(store, defects=nasty, product="[/]") as desk:
        for serial in nasty:
            desk.paste(serial)
            desk.press("enter")
        await desk.sees("[/bold]", "[red]x", r"A\x1b[31mB", "[/] · sim")
        desk.press("f5")
        await desk.sees("Pull 3 parts", "[/bold]", r"A\x1b[31mB")
        desk.press("f3")
        desk.scan("[/bold]")
        await desk.sees("FAIL  [/bold]", r"A\x1b[31mB")
        desk.scan("[/nope]")
        await desk.sees("[/nope] is not in this run")
        assert "\x1b" not in desk.text


async def test_a_plan_that_cannot_meet_its_limits_is_shown_and_no_run_starts(store):
    async with console(store, design="1x5", sensitivity="80%", specificity="90%") as desk:
        desk.scan(*serials(10))
        await desk.sees("design: 1x5")
        desk.press("f5")
        await desk.sees("could not start", "max_escape_rate")
        desk.press("f9")
        await desk.sees("10 parts in the batch")
    assert not store.runs()
