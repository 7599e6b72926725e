"""Facts as rows and back, and the hash that ties each record to the one before."""

import hashlib
import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter
from typing import Any, TypeVar

from sqlalchemy import Double, Table, Text

from labctl.store.cells import Cell, readers_of, to_cell
from labctl_schemas import facts, tables
from labctl_schemas.facts import Fact, Verdict

Row = dict[str, Any]
T = TypeVar("T")


@dataclass(frozen=True)
class Items:
    """A fact's list, which has a table of its own."""

    field: str
    type: type
    table: Table


@dataclass(frozen=True)
class Kind:
    """How one type of fact is stored. A column holds the field of its name, or a `copy`."""

    type: type[Fact]
    table: Table
    items: Items | None = None
    copies: Mapping[str, Callable[[Any], object]] = field(default_factory=dict)  # For queries.

    @cached_property
    def tables(self) -> tuple[Table, ...]:
        return (self.table, self.items.table) if self.items else (self.table,)


def _count(verdict: Verdict) -> Callable[[facts.LoadJudged], int]:
    return lambda fact: sum(each.verdict == verdict for each in fact.judgements)


_RIG = {"rig_name": attrgetter("rig.name"), "simulated": attrgetter("rig.is_simulated")}
KINDS = {
    kind.table.name: kind
    for kind in (
        Kind(facts.ChainStarted, tables.chain_started),
        Kind(
            facts.RunStarted,
            tables.run_started,
            Items("parts", facts.Placement, tables.placements),
            {"product": attrgetter("recipe.product"), "part_count": lambda f: len(f.parts), **_RIG},
        ),
        Kind(facts.RunResumed, tables.run_resumed),
        Kind(
            facts.StagePlanned,
            tables.stage_planned,
            Items("pools", facts.PlannedPool, tables.planned_pools),
        ),
        Kind(facts.PoolRead, tables.pool_read),
        Kind(facts.ControlRead, tables.control_read),
        Kind(facts.LoadVoided, tables.load_voided),
        Kind(
            facts.LoadJudged,
            tables.load_judged,
            Items("judgements", facts.Judgement, tables.judgements),
            {"passed": _count(Verdict.PASS), "failed": _count(Verdict.FAIL)},
        ),
        Kind(facts.RunStopped, tables.run_stopped),
        Kind(facts.RunCompleted, tables.run_completed),
        Kind(facts.HoldSettled, tables.hold_settled),
        Kind(facts.RunVoided, tables.run_voided),
        Kind(
            facts.RigChecked,
            tables.rig_checked,
            Items("faults", facts.FaultySocket, tables.faulty_sockets),
            _RIG,
        ),
    )
}
_KIND_OF = {kind.type: kind for kind in KINDS.values()}
# A database converts a cell to its column's type. Doing so first makes the hash match.
_COLUMNS: dict[Table, dict[str, Callable[[Any], Cell]]] = {
    table: {
        column.name: {Text: str, Double: float}.get(type(column.type), int) for column in table.c
    }
    for table in tables.metadata.tables.values()
}
_canonical = json.JSONEncoder(sort_keys=True, separators=(",", ":"), default=list).encode


@dataclass(frozen=True, slots=True)
class Head:
    """The end of a chain. Its hash vouches for every record up to there."""

    chain: str
    seq: int
    hash: str


@dataclass(frozen=True, slots=True)
class Record:
    """One fact as it is stored, cell for cell."""

    chain: str
    seq: int
    run: str | None
    kind: str
    hash: str
    rows: Sequence[Row]  # The fact's own row, then one for each item, in the order of their keys.

    @property
    def head(self) -> Head:
        return Head(self.chain, self.seq, self.hash)

    def expected_hash(self, previous: str) -> str:
        return _digest([previous, self.chain, self.seq, self.run, self.kind], self.rows)

    def by_table(self) -> Iterator[tuple[Table, Sequence[Row]]]:
        """Every row that stores this record."""
        kind = KINDS[self.kind]
        yield tables.records, [{name: getattr(self, name) for name in _COLUMNS[tables.records]}]
        yield kind.table, self.rows[:1]
        if kind.items and len(self.rows) > 1:
            yield kind.items.table, self.rows[1:]

    def fact(self) -> Fact:
        kind = KINDS[self.kind]
        own, *items = self.rows
        if not kind.items:
            return from_row(kind.type, own)
        listed: tuple[object, ...] = tuple(from_row(kind.items.type, row) for row in items)
        return from_row(kind.type, own, **{kind.items.field: listed})


def to_record(fact: Fact, run: str | None, after: Head) -> Record:
    """The fact as the next record of a chain."""
    kind = _KIND_OF[type(fact)]
    key = {"chain": after.chain, "seq": after.seq + 1}
    copies = {name: copy(fact) for name, copy in kind.copies.items()}
    rows = [_to_row(kind.table, fact, {**key, "run": run, **copies})]
    if kind.items:
        items = getattr(fact, kind.items.field)
        if len(items) > 1:
            order = [column.name for column in kind.items.table.primary_key][len(key) :]
            items = sorted(items, key=attrgetter(*order))
        rows += [_to_row(kind.items.table, item, key) for item in items]
    envelope = after.chain, after.seq + 1, run, kind.table.name
    return Record(*envelope, _digest([after.hash, *envelope], rows), rows)


def from_row(kind: type[T], row: Mapping[Any, Any], **given: object) -> T:
    """A dataclass from the cells that are named like its fields."""
    readers = readers_of(kind)  # type: ignore[arg-type]
    return kind(**{n: read(row[n]) for n, read in readers.items() if n not in given}, **given)


def _to_row(table: Table, source: object, given: Mapping[str, object]) -> Row:
    row = {}
    for name, stored_as in _COLUMNS[table].items():
        value: Any = given[name] if name in given else getattr(source, name)
        # Most values are their own cells, and this runs for every cell of every test.
        kind = type(value)
        ready = kind is stored_as and (kind is int or (kind is str and value.isprintable()))
        if not ready and value is not None and (value := to_cell(value)) is not None:
            value = stored_as(value)
        row[name] = value
    return row


def _digest(envelope: list[Cell], rows: Sequence[Row]) -> str:
    """SHA-256 of the cells as JSON. Nulls are left out, so a later release can add columns."""
    filled = [{name: cell for name, cell in row.items() if cell is not None} for row in rows]
    return hashlib.sha256(_canonical([*envelope, filled]).encode()).hexdigest()
