"""A run's result, as JSON and for people. `run`, `resume`, `demo` and `show` all print this."""

from dataclasses import asdict
from typing import Any

from labctl.cli.output import plain, show, table
from labctl_schemas.facts import Verdict
from labctl_schemas.record import LoadRecord, RunRecord
from labctl_schemas.settings import percent

_STYLES = {Verdict.FAIL: "bold red", Verdict.HOLD: "bold yellow"}


def run_json(record: RunRecord) -> dict[str, Any]:
    from labctl.station import summary

    rate = summary.observed_rate(record)
    return {
        "run": record.run,
        "status": record.status,
        "stop_reason": record.stop_reason,
        "simulated": record.simulated,
        "parts": len(record.parts),
        "tests": record.tests,
        "control_tests": record.control_tests,
        "tests_saved": record.tests_saved,
        "stages": record.stages,
        "passed": [part.serial for part in record.parts_with(Verdict.PASS)],
        "failed": [part.serial for part in record.parts_with(Verdict.FAIL)],
        "held": [part.serial for part in record.parts_with(Verdict.HOLD)],
        "seed": record.start.seed,
        "starting_rate": record.start.starting_rate,
        "defect_rate": rate and asdict(rate),
        "alert": summary.rate_alert(record),
    }


def show_run(record: RunRecord) -> None:
    from labctl.station import summary

    counts = ", ".join(f"{len(record.parts_with(each)):,} {each}" for each in Verdict)
    mark = " (SIMULATED)" if record.simulated else ""
    show(f"Run {record.run}{mark}, {record.status}: {counts}", style="bold")
    pulls = [row for load in record.loads if load.judged for row in pull_rows(record, load)]
    if pulls and not record.voided:
        show("")
        show(table(["Pull", ">Load", ">Socket", "Serial"], pulls))
        show("")
    if load := record.open_load:
        show(f"Every part from load {load.number} on is on HOLD until the run is resumed.")
    elif not pulls:
        show("Nothing to pull.")
    show(summary.savings(record))
    if seen := summary.observed_rate(record):
        rate, low, high = map(percent, (seen.rate, seen.low, seen.high))
        show(f"Defect rate {rate} (95% interval: {low} to {high}).")


def pull_rows(record: RunRecord, load: LoadRecord) -> list[list[object]]:
    """A row for each part of the load that did not pass."""
    from labctl.station.progress import to_pull

    pulls = ((record.verdict(part.position), part) for part in to_pull(record, load))
    return [
        [plain(verdict, _STYLES[verdict]), load.number, part.socket, part.serial]
        for verdict, part in pulls
    ]
