"""The tables, which are the same on a station's SQLite file and in a plant's PostgreSQL.

Each fact is one row of `records`, one row of the table of its kind, and a row for each item of
its list, if it has one. All of them share the key (chain, seq). Cells are only text, integers
and doubles, which both databases give back exactly, so a record's hash holds in either: times
are ISO 8601 in UTC, flags are 0 or 1, and settings are JSON.

A change here needs a migration. A new column must be null in old rows, or their hashes break.
"""

from typing import Any

from sqlalchemy import BigInteger, Column, Double, Index, Integer, MetaData, Table, Text
from sqlalchemy.types import TypeEngine

REVISION = "0001"  # The newest migration.

metadata = MetaData()


def _table(
    name: str, key: str = "", /, wide: bool = False, **types: type[TypeEngine[Any]]
) -> Table:
    """Rows are kept in key order, unless they are `wide`, which would slow every search."""
    columns = {"chain": Text, "seq": BigInteger} | types
    keys = ("chain", "seq", *key.split())
    return Table(
        name,
        metadata,
        *(Column(column, kind, primary_key=column in keys) for column, kind in columns.items()),
        sqlite_with_rowid=wide,
    )


def _of_run(
    name: str, by: str = "", /, wide: bool = False, **types: type[TypeEngine[Any]]
) -> Table:
    """A kind of fact that belongs to a run, indexed by the run and the columns `by`."""
    table = _table(name, "", wide, run=Text, at=Text, **types)
    Index(f"{name}_by_run", *table.c["run", *by.split()])
    return table


records = _table("records", run=Text, kind=Text, hash=Text)
# Each chain's last record: the only row that changes. Without it, a finished run that had lost
# its last records would look like one that was killed.
heads = Table(
    "heads",
    metadata,
    Column("chain", Text, primary_key=True),
    Column("seq", BigInteger),
    Column("hash", Text),
    sqlite_with_rowid=False,
)

chain_started = _table("chain_started", at=Text, station=Text, parent=Text, former_head=Text)
run_started = _of_run(
    "run_started",
    wide=True,
    product=Text,
    lot=Text,
    operator=Text,
    rig_name=Text,
    simulated=Integer,
    part_count=Integer,
    seed=Text,  # It may have any number of digits.
    version=Text,
    rule=Integer,
    starting_rate=Double,
    recipe=Text,
    rig=Text,
)
placements = _table(
    "placements",
    "position",
    position=Integer,
    serial=Text,
    load=Integer,
    socket=Integer,
    risk=Double,
)
run_resumed = _of_run("run_resumed", wide=True, operator=Text, version=Text, rig=Text)
stage_planned = _of_run("stage_planned", "load", load=Integer, stage=Integer)
planned_pools = _table("planned_pools", "pool", wide=True, pool=Integer, positions=Text)
pool_read = _of_run("pool_read", "pool", pool=Integer, passed=Integer, value=Double)
control_read = _of_run(
    "control_read",
    "load",
    load=Integer,
    control=Text,
    closing=Integer,
    passed=Integer,
    value=Double,
)
load_voided = _of_run("load_voided", "load", load=Integer, reason=Text)
load_judged = _of_run(
    "load_judged",
    "load passed failed",
    load=Integer,
    prior_rate=Double,
    passed=Integer,
    failed=Integer,
)
judgements = _table("judgements", "position", position=Integer, verdict=Text, probability=Double)
run_stopped = _of_run("run_stopped", reason=Text)
run_completed = _of_run("run_completed")
hold_settled = _of_run(
    "hold_settled", "position", position=Integer, verdict=Text, name=Text, reason=Text
)
run_voided = _of_run("run_voided", name=Text, reason=Text)
rig_checked = _table(
    "rig_checked",
    wide=True,
    at=Text,
    rig_name=Text,
    simulated=Integer,
    operator=Text,
    problem=Text,
    rig=Text,
)
faulty_sockets = _table("faulty_sockets", "socket fault", socket=Integer, fault=Text)

Index("records_by_run", records.c.run, records.c.kind)
Index("run_started_by_time", run_started.c.at)
Index("run_started_by_product", run_started.c.product, run_started.c.simulated, run_started.c.at)
Index("run_started_by_lot", run_started.c.lot)
Index("placements_by_serial", placements.c.serial)
