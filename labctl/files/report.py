"""One run as a self-contained HTML page, with the next worksheet if the rig is worked by hand."""

import base64
import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from labctl.files import documents
from labctl.files.charts import run_charts
from labctl.files.documents import PartRow
from labctl.files.saving import saving
from labctl.rig import build_rig
from labctl.store import ReadPool, Store
from labctl.store.trace import read_pools
from labctl_schemas.errors import InputError
from labctl_schemas.facts import Placement
from labctl_schemas.record import PoolRecord, RunRecord
from labctl_schemas.rig_file import RigFile
from labctl_schemas.settings import percent
from labctl_schemas.text import visible

MAX_COLUMNS = 32  # Of a fixture map that has no `columns` of its own, so that it fits the page.


@dataclass(frozen=True, slots=True)
class Worksheet:
    """The stage that is waiting for its results."""

    pools: list[PoolRecord]
    parts: list[tuple[Placement, list[int]]]  # Each part, and the pools that it goes into.


def write_report(store: Store, run: str, path: Path) -> None:
    record = store.run(run)
    pools = read_pools(record)
    parts = list(documents.part_rows(record))
    by_hand = _by_hand(record.start.rig)
    page = (
        _templates()
        .get_template("report.html")
        .stream(
            record=record,
            start=record.start,
            parts=parts,
            counts=Counter(str(part.verdict) for part in parts),
            evidence=_pools_by_serial(pools),
            maps=_maps(record, parts),
            columns=_columns(record),
            stages=list(documents.stage_rows(pools)),
            controls=documents.controls_of(record),
            events=documents.events(record),
            charts=run_charts(record, pools),
            by_hand=by_hand,
            worksheet=_worksheet(record) if by_hand else None,
            heads=store.heads(record.run),  # Read after the run, so that they vouch for all of it.
            now=datetime.now(UTC),
        )
    )
    with saving(path) as file:
        page.dump(file, encoding="utf-8")


def _templates() -> Environment:
    def as_text(value: object) -> object:
        return visible(value) if isinstance(value, str) and not isinstance(value, Markup) else value

    environment = Environment(
        loader=PackageLoader("labctl.files"),
        autoescape=True,
        finalize=as_text,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        time=documents.local_time,
        number="{:,}".format,
        percent=percent,
        base64=lambda data: base64.b64encode(data).decode(),
    )
    return environment


def _by_hand(rig: RigFile) -> bool:
    try:
        return build_rig(rig).by_hand
    except InputError:  # An auditor's computer need not have the station's driver.
        return False


def _pools_by_serial(pools: list[ReadPool]) -> dict[str, list[ReadPool]]:
    found = defaultdict(list)
    for pool in pools:
        if not pool.voided:
            for serial in pool.parts:
                found[serial].append(pool)
    return found


def _maps(record: RunRecord, parts: list[PartRow]) -> dict[int, dict[int, PartRow]]:
    """For each load, the part in each socket."""
    maps: dict[int, dict[int, PartRow]] = {load.number: {} for load in record.loads}
    for part in parts:
        maps[part.load][part.socket] = part
    return maps


def _columns(record: RunRecord) -> int:
    rig = record.start.rig
    return rig.columns or min(8 * math.ceil(math.sqrt(rig.sockets) / 6), MAX_COLUMNS)


def _worksheet(record: RunRecord) -> Worksheet | None:
    load = record.open_load
    if load is None or not load.stages or record.voided:
        return None
    pools_of = defaultdict(list)
    for pool in load.stages[-1]:
        for position in pool.positions:
            pools_of[position].append(pool.number)
    parts = [(record.parts[position], pools_of[position]) for position in sorted(pools_of)]
    return Worksheet(load.stages[-1], parts)
