"""Reading and writing records. Runs, verification, exports and sync all come through here."""

import platform
import secrets
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cache
from itertools import groupby
from operator import itemgetter
from typing import Any

from sqlalchemy import ColumnElement, Connection, Select, Table, select

from labctl.store.codec import KINDS, Head, Record, Row, to_record
from labctl_schemas.facts import ChainStarted, Fact
from labctl_schemas.tables import chain_started, heads, records

_SYMBOLS = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"  # Crockford's base 32: no I, L, O or U to misread.
_KEY = itemgetter("chain", "seq")


def new_run_id() -> str:
    """Random, so that stations need not agree on it, even one restored from a backup."""
    name = _random_name(10)
    return f"{name[:5]}-{name[5:]}"


def hash_at(connection: Connection, chain: str, seq: int) -> str | None:
    query = select(records.c.hash).where(records.c.chain == chain, records.c.seq == seq)
    return connection.execute(query).scalar()


def read_heads(connection: Connection, run: str | None = None) -> list[Head]:
    """The head of each chain, or of each that holds the run. A station writes to the last."""
    query = select(heads).order_by("seq", "chain")
    if run is not None:
        query = query.where(heads.c.chain.in_(select(records.c.chain).where(records.c.run == run)))
    return [Head(*row) for row in connection.execute(query)]


@contextmanager
def read_records(connection: Connection, *where: ColumnElement[bool]) -> Iterator[Iterator[Record]]:
    """The chosen records, oldest first, with one at a time in memory.

    `seq` counts on from a chain to its successor, so it orders any one run or station.
    """
    order = records.c.seq, records.c.chain
    with ExitStack() as cursors:

        def stream(query: Select[Any]) -> Iterator[Row]:
            result = connection.execute(query.where(*where), execution_options={"yield_per": 500})
            names = tuple(cursors.enter_context(result).keys())
            return (dict(zip(names, row, strict=True)) for row in result)

        @cache
        def groups(table: Table, kind: str) -> _Groups:
            # The + 0 makes SQLite walk the records in order. From the other table, it would sort.
            joined = (table.c.chain == records.c.chain) & (table.c.seq == records.c.seq + 0)
            query = select(table).join_from(records, table, joined).where(records.c.kind == kind)
            return _Groups(stream(query.order_by(*order, *list(table.primary_key)[2:])))

        def record(entry: Row) -> Record:
            kind = entry["kind"]
            tables = KINDS[kind].tables if kind in KINDS else ()
            rows = [row for table in tables for row in groups(table, kind).take(_KEY(entry))]
            return Record(**entry, rows=rows)

        yield map(record, stream(select(records).order_by(*order)))


def read_facts(connection: Connection, *where: ColumnElement[bool]) -> list[Fact]:
    with read_records(connection, *where) as stored:
        return [record.fact() for record in stored]


def write_records(connection: Connection, new: Sequence[Record]) -> None:
    """Add records that follow one another on one chain, and move its head to the last."""
    by_table: dict[Table, list[Row]] = defaultdict(list)
    for record in new:
        for table, rows in record.by_table():
            by_table[table] += rows
    mark = "?" if connection.dialect.name == "sqlite" else "%s"
    # The driver's own cursor: this runs for every test, and SQLAlchemy's would double its cost.
    cursor = connection.connection.cursor()
    for table, rows in by_table.items():
        statement, cells = _insert(table, mark)
        cursor.executemany(statement, list(map(cells, rows)))
    if new[0].kind == chain_started.name:
        statement = f"INSERT INTO heads (seq, hash, chain) VALUES ({mark}, {mark}, {mark})"
    else:
        statement = f"UPDATE heads SET seq = {mark}, hash = {mark} WHERE chain = {mark}"
    cursor.execute(statement, (new[-1].seq, new[-1].hash, new[-1].chain))
    cursor.close()


def append_facts(connection: Connection, run: str | None, facts: Iterable[Fact]) -> None:
    """Add facts to the station's chain, which starts with its first fact."""
    cursor = connection.connection.cursor()
    cursor.execute("SELECT chain, seq, hash FROM heads ORDER BY seq DESC LIMIT 1")
    found = cursor.fetchall()
    head = Head(*found[0]) if found else start_chain(connection)
    new = []
    for fact in facts:
        new.append(to_record(fact, run, head))
        head = new[-1].head
    if new:
        write_records(connection, new)


def start_chain(
    connection: Connection, parent: Head | None = None, former_head: str | None = None
) -> Head:
    """Start a chain: a station's first, or one that goes on from the end of `parent`."""
    fact = ChainStarted(platform.node(), parent.chain if parent else None, former_head)
    seq, previous = (parent.seq, parent.hash) if parent else (0, "")
    record = to_record(fact, None, Head(_random_name(8), seq, previous))
    write_records(connection, [record])
    return record.head


class _Groups:
    """One table's rows, handed out record by record."""

    def __init__(self, rows: Iterator[Row]) -> None:
        self._groups = groupby(rows, _KEY)
        self._next = next(self._groups, None)

    def take(self, key: object) -> list[Row]:
        if self._next is None or self._next[0] != key:
            return []
        rows = list(self._next[1])
        self._next = next(self._groups, None)
        return rows


def _random_name(length: int) -> str:
    """It starts with a letter, so that no spreadsheet takes it for a number."""
    rest = (secrets.choice(_SYMBOLS) for _ in range(length - 1))
    return secrets.choice(_SYMBOLS[10:]) + "".join(rest)


@cache
def _insert(table: Table, mark: str) -> tuple[str, Callable[[Row], Any]]:
    """The statement that adds a row, and the function that puts a row's cells in its order."""
    names = table.c.keys()
    marks = ", ".join([mark] * len(names))
    return f"INSERT INTO {table.name} ({', '.join(names)}) VALUES ({marks})", itemgetter(*names)
