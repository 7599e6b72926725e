"""`runs`, `show`, `trace`, `sql`, `settle` and `void`, against the history in history.py."""

import pytest

from labctl.station import Job, Watcher, sim_rig, start_run
from labctl.store import Store
from labctl_schemas import facts
from labctl_schemas.batch import Batch, Part
from labctl_schemas.facts import Verdict
from labctl_schemas.recipe import Recipe
from tests.store.history import BENCH, screening, serials
from tests.store.tools import answer, labctl

DECIDER = ("--name", "quality", "--reason", "cracked glass")


@pytest.fixture(autouse=True)
def this_station(db, monkeypatch):
    monkeypatch.setenv("LABCTL_DB", str(db))


def append(run, history):
    with Store.open() as store:
        store.append(run, history)


def test_runs_are_listed_newest_first_with_their_verdicts_as_they_stand():
    listed = [(r["run"], r["status"], r["passed"], r["failed"], r["held"]) for r in answer("runs")]
    assert listed == [
        ("VOID", "complete", 0, 0, 2),
        ("HELD", "complete", 1, 0, 2),
        ("GOOD", "complete", 5, 1, 0),
    ]
    assert "newest 2" in labctl("runs", "--limit", 2).stderr


@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        ("--since 2026-03-03", "VOID HELD"),
        ("--until 2026-03-03 --real", "HELD GOOD"),
        ("--since 2026-03-03T17:00 --until 2026-03-03T08:01Z", "HELD"),
        ("--since 2026-03-03T17:01", "VOID"),
        ("--product fuse", "CUT"),
        ("--lot L2", "HELD"),
        ("--lot '%;--", ""),
        ("--operator night-shift", "HELD"),
        ("--rig bench-2", "CUT"),
        ("--status running", "CUT"),
        ("--simulated", "CUT"),
    ],
)
def test_runs_can_be_filtered(tokyo, filters, expected):
    rig = BENCH.replace(name="bench-2", simulated=True)
    append("CUT", screening(["F"], product="fuse", rig=rig)[:3])
    assert [run["run"] for run in answer("runs", *filters.split())] == expected.split()


def test_a_date_that_is_none_is_refused():
    assert "--since: 'monday'" in labctl("runs", "--since", "monday", status=2).stderr


def test_show_gives_the_evidence_back_with_voided_pools_apart():
    shown = answer("show", "HELD")
    assert [(p["stage"], p["parts"], p["passed"]) for p in shown["pools"]] == [
        (2, ["B1", "B2", "B3"], False),
        *((3, [serial], True) for serial in serials("B", 3)),
    ]
    assert [pool["pool"] for pool in shown["voided_pools"]] == [1]
    assert (shown["operator"], shown["passed"], shown["held"]) == (
        "day-shift",
        ["B1"],
        ["B2", "B3"],
    )
    printed = labctl("show", "HELD", "--pools").stdout
    assert "stopped: bench-1: relay board 2 did not answer" in printed
    assert "B1 settled as PASS by quality" in printed


def test_pools_read_by_hand_are_in_test_order_with_their_corrections():
    history = screening(serials("M", 3), {"M1"})[:6]
    append("HAND", [*history, *map(facts.PoolRead, (4, 2, 2), (True, True, False))])
    pools = answer("show", "HAND")["pools"]
    assert [(p["pool"], p["passed"], p["corrections"]) for p in pools[1:]] == [
        (4, True, 0),
        (2, False, 1),
    ]
    assert answer("trace", "M1")[0]["pools"] == [pools[0], pools[2]]


def test_a_serial_tested_twice_keeps_both_stories():
    first, second = answer("trace", "A2")
    assert (first["run"], first["verdict"], first["socket"]) == ("GOOD", "FAIL", 2)
    assert [pool["parts"] for pool in first["pools"]] == [serials("A", 4), ["A2"]]
    assert first["decided_by"] == first["pools"][1]["pool"]
    assert (second["verdict"], second["judged"], second["voided"]) == ("HOLD", "PASS", True)
    assert answer("trace", "a2") == []


def test_trace_agrees_with_the_whole_run_for_every_part():
    wide = BENCH.replace(sockets=12, reference_socket=None)  # Position 1 is not 10 or 11.
    append("WIDE", screening(serials("W", 14), {"W11"}, rig=wide))
    with Store.open() as store:
        for run in ("GOOD", "HELD", "WIDE"):
            record = store.run(run)
            for part in record.parts:
                [story] = (each for each in store.trace(part.serial) if each.part.run == run)
                assert story.part.verdict is record.verdict(part.position)
                assert [(pool.pool, pool.passed, pool.voided) for pool in story.pools] == [
                    (pool.number, pool.passed, pool.voided)
                    for pool in record.pools
                    if part.position in pool.positions
                ]


def test_trace_shows_the_controls_on_both_sides_and_times_with_their_offset(tokyo):
    [story] = answer("trace", "A6")
    assert [control["load"] for control in story["controls"]] == [1, 1, 2, 2]
    assert story["judged_at"] == "2026-03-02T08:00:17+00:00"
    assert "2026-03-02 17:00:17+09:00: pool 6 held it and passed" in labctl("trace", "A6").stdout


def test_a_part_failed_by_inference_is_traced_to_the_pool_whose_other_parts_passed():
    history = screening(["X", "Y"], {"X"})
    del history[6]  # X is never tested alone.
    append("INFER", history)
    assert "pool 1 held it and failed, and its other parts passed" in labctl("trace", "X").stdout


def test_users_text_cannot_style_or_drive_the_terminal():
    nasty = "[/bold]\x1b[2J"
    append("NASTY", screening([nasty], {nasty}, lot=nasty, operator=nasty))
    for command in (["runs"], ["show", "NASTY"], ["trace", nasty], ["sql", "SELECT lot FROM runs"]):
        printed = labctl(*command).stdout
        assert r"[/bold]\x1b[2J" in printed
        assert "\x1b" not in printed


@pytest.mark.parametrize(
    "query",
    [
        "DROP VIEW runs",
        "INSERT INTO run_voided VALUES ('X', 1, 'GOOD', '', '', '')",
        "SELECT 1; SELECT 2",
        "ATTACH 'other.db' AS other",
        "VACUUM INTO 'other.db'",
        "PRAGMA journal_mode = DELETE",
        "CREATE TEMP TABLE mine (x)",
        "SELECT nonsense",
        "",
    ],
)
def test_sql_does_nothing_but_read(db, monkeypatch, query):
    monkeypatch.chdir(db.parent)
    before = db.read_bytes()
    assert "The query" in labctl("sql", query, status=2).stderr
    assert (db.read_bytes(), list(db.parent.iterdir())) == (before, [db])


def test_sql_prints_json_and_csv():
    query = "SELECT serial, socket, '=1' AS socket FROM verdicts WHERE verdict = 'FAIL'"
    assert answer("sql", query) == [{"serial": "A2", "socket": 2, "socket_2": "=1"}]
    printed = labctl("sql", "-", "--csv", stdin=query).stdout
    assert printed.splitlines() == ["serial,socket,socket", '"A2",2,"\'=1"']


def test_a_hold_is_settled_by_a_new_record_which_a_later_one_corrects():
    for serial in ("B1", "B2"):
        labctl("settle", "held", serial, "fail", *DECIDER)
    [story] = answer("trace", "B1")
    assert (story["judged"], story["verdict"]) == ("HOLD", "FAIL")
    assert (story["settled_by"], story["settled_because"]) == ("quality", "cracked glass")
    [run] = answer("runs", "--lot", "L2")
    assert (run["passed"], run["failed"], run["held"]) == (0, 2, 1)
    events = [event["event"] for event in answer("show", "HELD")["events"]]
    assert events[-3:] == ["B1 settled as PASS", "B1 settled as FAIL", "B2 settled as FAIL"]
    labctl("verify")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["settle", "GOOD", "A2", "PASS", *DECIDER], "only a HOLD"),
        (["settle", "GOOD", "Z9", "PASS", *DECIDER], "has no part Z9"),
        (["settle", "CUT", "F", "PASS", *DECIDER], "labctl resume CUT"),
        (["settle", "HELD", "B2", "HOLD", *DECIDER], "PASS or as FAIL"),
        (["void", "GOOD", "--name", "quality", "--reason", " "], "a name and a reason"),
        (["void", "VOID", *DECIDER], "was voided"),
    ],
)
def test_a_decision_that_is_not_the_supervisors_to_make_is_refused(arguments, message):
    append("CUT", screening(["F"])[:3])
    before = answer("runs")
    assert message in labctl(*arguments, status=2).stderr
    assert answer("runs") == before


def test_voiding_a_run_puts_its_parts_on_hold_and_keeps_the_evidence():
    pools = answer("show", "GOOD")["pools"]
    labctl("void", "GOOD", *DECIDER)
    shown = answer("show", "GOOD")
    assert (shown["held"], shown["voided"], shown["pools"]) == (serials("A", 6), True, pools)
    with Store.open() as store:
        assert store.trace("A1")[0].part.verdict is Verdict.HOLD


def test_a_typed_serial_is_cleaned_as_a_parts_lists_is():
    composed, decomposed = "\xdc-1", "U\u0308-1"
    append("TYPED", screening([composed], intermittent={composed}))
    assert [story["serial"] for story in answer("trace", f" {decomposed}\u200b")] == [composed]
    labctl("settle", "typed ", decomposed, "PASS", *DECIDER)
    assert answer("show", "TYPED")["passed"] == [composed]
    append("SCRIPTED", screening([decomposed]))
    assert [story["run"] for story in answer("trace", decomposed)] == ["SCRIPTED"]


def test_a_run_cannot_be_voided_under_a_station_that_would_still_show_pass():
    class Supervisor(Watcher):
        def stored(self, record, stored):
            if isinstance(stored[0], facts.RunStarted):
                refusals.append(labctl("void", record.run, *DECIDER, status=2).stderr)

    refusals, recipe = [], Recipe()
    job = Job(Batch((Part("V1"),)), recipe, sim_rig(1, recipe, 1, ()), "day-shift")
    with Store.open() as store:
        run = start_run(store, job, Supervisor()).run
    assert refusals == [f"{run} is still running in another labctl. Stop it there first.\n"]
    labctl("void", run, *DECIDER)


@pytest.mark.parametrize("command", ["verify", "show", "backup"])
def test_a_password_typed_in_the_wrong_place_is_not_printed(command):
    printed = labctl(command, "postgresql://line-2:s3cret@plant/labctl", status=2).output
    assert "line-2:***@" in printed
    assert "s3cret" not in printed
