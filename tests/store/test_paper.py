"""Reports and exports, read back by parsers that are not ours."""

import csv
import json
import resource
import subprocess
import sys
from html.parser import HTMLParser
from importlib.resources import files
from xml.etree import ElementTree

import jsonschema
import openpyxl
import pytest

from labctl.files import export
from labctl.store import Store
from labctl_schemas.rig_file import RigFile
from tests.store.history import MONDAY, screening, serials
from tests.store.tools import answer, labctl

NASTY = ["=1+1", "@SUM(A1)", "#N/A", "<script>alert(1)</script>", "007", "é\0\udc80"]
SHOWN = [*NASTY[:-1], r"é\x00\udc80"]
VERDICTS = [
    *(("GOOD", serial, "FAIL" if serial == "A2" else "PASS") for serial in serials("A", 6)),
    *(("HELD", "B1", "PASS"), ("HELD", "B2", "HOLD"), ("HELD", "B3", "HOLD")),
    *(("VOID", "A2", "HOLD"), ("VOID", "C1", "HOLD")),
]


@pytest.fixture(autouse=True)
def this_station(db, monkeypatch):
    monkeypatch.setenv("LABCTL_DB", str(db))
    monkeypatch.chdir(db.parent)


@pytest.fixture
def nasty():
    with Store.open() as store:
        text = {"lot": NASTY[3], "operator": NASTY[0], "product": '"><img src=x>'}
        store.append("NASTY", screening(NASTY, NASTY[3:], at=MONDAY.replace(year=2027), **text))


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.elements, self.texts = [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.texts.append(data)

    @property
    def text(self):
        return " ".join(" ".join(self.texts).split())


def test_csv_has_a_row_for_each_part_and_no_formula(nasty, tmp_path):
    labctl("export", "-o", "all.csv")
    with (tmp_path / "all.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [(row["run"], row["serial"], row["verdict"]) for row in rows[:11]] == VERDICTS
    assert [row["serial"] for row in rows[11:]] == ["'=1+1", "'@SUM(A1)", *SHOWN[2:]]
    assert rows[-1]["operator"] == "'=1+1"


def test_an_export_and_a_report_name_who_finished_a_resumed_load(tmp_path):
    rows = csv.DictReader(labctl("export", "HELD").stdout.splitlines())
    assert [row["operator"] for row in rows] == ["night-shift"] * 3
    labctl("report", "HELD")
    assert "Operator day-shift, night-shift" in Page(tmp_path / "HELD.html").text


def test_an_export_takes_run_ids_and_filters():
    def runs(*arguments):
        return {row["run"] for row in csv.DictReader(labctl(*arguments).stdout.splitlines())}

    assert runs("export", "good", "VOID") == {"GOOD", "VOID"}
    assert runs("export", "--lot", "L2") == {"HELD"}


def test_xlsx_keeps_text_as_text_and_goes_on_to_another_sheet(nasty, tmp_path, monkeypatch):
    monkeypatch.setattr(export, "SHEET_ROWS", 12)
    labctl("export", "-o", "all.xlsx")
    book = openpyxl.load_workbook(tmp_path / "all.xlsx")
    assert [row[:3] for row in book["Parts"].iter_rows(2, values_only=True)] == VERDICTS
    cells = book["Parts 2"]["B"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(text, "s") for text in SHOWN]
    labctl("verify", "--head", book["Heads"]["C2"].value)


def test_junit_has_a_failure_for_each_fail_and_an_error_for_each_hold(nasty):
    root = ElementTree.fromstring(labctl("export", "--format", "junit").stdout_bytes)
    meaning = {None: "PASS", "failure": "FAIL", "error": "HOLD"}
    cases = [
        (case.get("classname"), case.get("name"), meaning[case[0].tag if len(case) else None])
        for case in root.iter("testcase")
    ]
    assert cases[:11] == VERDICTS
    assert [name for _, name, _ in cases[11:]] == SHOWN
    assert [root[0].get(key) for key in ("tests", "failures", "errors")] == ["6", "1", "0"]


def test_json_follows_the_published_schema_which_names_every_key(nasty):
    def closed(schema):
        return schema | {"additionalProperties": False} if "required" in schema else schema

    text = files("labctl_schemas").joinpath("export.schema.json").read_text()
    document = json.loads(labctl("export", "--format", "json").stdout)
    jsonschema.validate(document, json.loads(text, object_hook=closed))
    parts = [(r["run"], p["serial"], p["verdict"]) for r in document["runs"] for p in r["parts"]]
    assert parts[:11] == VERDICTS
    assert [serial for _, serial, _ in parts[11:]] == NASTY
    assert document["heads"] == answer("verify")["heads"]


@pytest.mark.parametrize(
    "arguments",
    [
        ["export", "--format", "csv", "-o", "station.db"],
        ["export", "-o", "all.pdf"],
        ["export", "-o", "nowhere/all.csv"],
        ["export", "NONE", "-o", "all.csv"],
        ["export", "--format", "xlsx"],
        ["report", "GOOD", "-o", "station.db"],
    ],
)
def test_a_refused_file_leaves_the_folder_as_it_was(db, arguments):
    before = db.read_bytes()
    labctl(*arguments, status=2)
    assert (db.read_bytes(), list(db.parent.iterdir())) == (before, [db])


def test_an_export_that_fills_the_disk_leaves_one_message_and_no_file(db):
    with Store.open() as store:
        store.append("BIG", screening(serials("S", 400)))

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))

    command = [sys.executable, "-B", "-m", "labctl", "export", "-o", "all.xlsx"]
    done = subprocess.run(command, preexec_fn=small_disk, capture_output=True, text=True)
    assert done.stderr == "all.xlsx: cannot write this file: File too large.\n"
    assert (done.returncode, list(db.parent.iterdir())) == (2, [db])


def test_a_report_is_one_page_with_the_verdicts_and_a_head_that_verifies(tmp_path):
    labctl("report", "good")
    page = Page(tmp_path / "GOOD.html")
    assert "bulb, lot L1" in page.text
    assert "5 PASS 1 FAIL 0 HOLD" in page.text
    assert "FAIL 1 2 A2 failed among 4 (pool 1), failed alone (pool 3)" in page.text
    assert "Worksheet" not in page.text
    assert answer("verify")["heads"][0]["hash"] in page.text
    links = [value for _, given in page.elements for key, value in given.items() if key == "src"]
    assert len(links) == 3
    assert all(link.startswith("data:image/svg+xml") for link in links)


def test_users_text_is_no_markup_in_a_report(nasty, tmp_path):
    labctl("report", "NASTY")
    page = Page(tmp_path / "NASTY.html")
    assert all(text in page.texts for text in SHOWN)
    assert not [tag for tag, given in page.elements if tag == "script" or given.get("src") == "x"]


def test_a_manual_rigs_report_ends_with_the_next_stage_by_pool_and_by_part(tmp_path):
    jar = RigFile(name="jar", driver="manual", sockets=3, simulated=True)
    with Store.open() as store:
        store.append("JAR", screening(serials("V", 3), {"V2"}, rig=jar)[:7])
    labctl("report", "JAR")
    report, worksheet = Page(tmp_path / "JAR.html").text.split("Worksheet (SIMULATED)")
    assert "UNFINISHED" in report
    assert "Load 1, stage 2" in worksheet
    assert "2 1 1 V1 ✓ 3 1 2 V2 4 1 3 V3 By part" in worksheet
    assert "1 V1 2 2 V2 3 3 V3 4" in worksheet
