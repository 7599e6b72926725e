"""Proving the record: its schema, its hash chains, and each verdict from the readings."""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from itertools import islice

from sqlalchemy import Connection, func, inspect, select

from labctl.store.cells import to_cell
from labctl.store.chain import hash_at, read_heads, read_records
from labctl.store.codec import KINDS, Head, Record
from labctl.store.database import Database
from labctl.store.replay import Judge, Unsound, replay
from labctl_schemas import tables
from labctl_schemas.errors import InputError, StoreError
from labctl_schemas.tables import records
from labctl_schemas.triggers import triggers

Progress = Callable[[int, int], object]  # Told how much is done, and of how much.

MAX_PROBLEMS = 20  # Of each sort, and in all.
_CHAIN_NAME = re.compile("[0-9A-Z]+")


@dataclass(frozen=True, slots=True)
class Problem:
    what: str
    chain: str | None = None
    seq: int | None = None
    run: str | None = None

    def __str__(self) -> str:
        if self.chain is None:
            return self.what
        record = "a record" if self.seq is None else f"record {self.seq}"
        run = f" (run {self.run})" if self.run else ""
        return f"{record} of chain {self.chain}{run}: {self.what}"


@dataclass(frozen=True, slots=True)
class Verification:
    problems: tuple[Problem, ...]  # The first record that is wrong comes first.
    heads: tuple[Head, ...] = ()
    records: int = 0
    runs: int = 0
    verdicts: int = 0
    missing_triggers: tuple[str, ...] = ()  # No proof of a change, but nothing stops one.

    @property
    def ok(self) -> bool:
        return not self.problems


def verify(
    database: Database, judge: Judge, known: Collection[str] = (), progress: Progress | None = None
) -> Verification:
    """Check everything. `known` are head hashes kept elsewhere, which the history must hold."""
    wanted = [_head_hash(text) for text in known]
    with database.reading() as connection:
        problems: list[Problem] = list(_check_tables(connection))
        if problems:
            return Verification(tuple(problems))
        count = connection.execute(select(func.count()).select_from(records)).scalar_one()
        step = stepper(progress, 2 * count)
        problems = check_chains(connection, step)
        runs = verdicts = 0
        if not problems:  # Else the facts mean nothing, and may not even be readable.
            problems, runs, verdicts = _check_runs(connection, judge, step)
        problems += map(Problem, database.check(connection))
        problems += _check_known(connection, wanted)
        missing = set(triggers(connection.dialect.name)) - database.triggers(connection)
        heads = () if problems else tuple(read_heads(connection))
    first = tuple(problems[:MAX_PROBLEMS])
    return Verification(first, heads, count, runs, verdicts, tuple(sorted(missing)))


def check_chains(connection: Connection, step: Callable[[], object]) -> list[Problem]:
    """Every row must belong to a record, and every record to an unbroken chain."""
    problems: list[Problem] = []
    sound = []
    for head in read_heads(connection):
        if _CHAIN_NAME.fullmatch(str(head.chain)):
            sound.append(head.chain)
            with read_records(connection, records.c.chain == head.chain) as stored:
                problems += islice(_check_chain(connection, head, stored, step), MAX_PROBLEMS)
        else:
            problems.append(_at(head.chain, head.seq, None, "labctl gives no chain such a name"))
    strays = select(records).where(records.c.chain.not_in(sound)).order_by("seq")
    for row in connection.execute(strays.limit(MAX_PROBLEMS)):
        problems.append(_at(row.chain, row.seq, row.run, "this chain has no row in table heads"))
    problems += _orphans(connection)
    return _in_order(problems)


def stepper(progress: Progress | None, total: int) -> Callable[[], None]:
    """A function to call after each of `total` steps."""
    done = 0

    def step() -> None:
        nonlocal done
        done += 1
        if progress:
            progress(done, total)

    return step


def _head_hash(text: str) -> str:
    digits = "".join(text.split()).lower()
    if not re.fullmatch("[0-9a-f]{16,64}", digits):
        raise InputError(f"{text!r} is not a head hash. Give its 64 hex digits, or the first 16.")
    return digits


def _check_known(connection: Connection, wanted: Collection[str]) -> Iterator[Problem]:
    for digits in wanted:
        query = select(records.c.seq).where(records.c.hash.startswith(digits)).limit(1)
        if connection.execute(query).first() is None:
            yield Problem(
                f"no record has the hash {digits}. Since it was taken, the history was rewritten "
                "or cut short, unless it is another station's"
            )


def _check_tables(connection: Connection) -> Iterator[Problem]:
    present = inspect(connection).get_table_names()
    for name, table in tables.metadata.tables.items():
        if name not in present:
            yield Problem(f"table {name} is missing")
            continue
        with connection.exec_driver_sql(f"SELECT * FROM {name} LIMIT 0") as nothing:
            if set(nothing.keys()) != set(table.c.keys()):
                yield Problem(f"the columns of table {name} were changed")


def _check_chain(
    connection: Connection, head: Head, stored: Iterator[Record], step: Callable[[], object]
) -> Iterator[Problem]:
    last = None
    for record in stored:
        step()
        if not isinstance(record.seq, int):
            yield _wrong(record, "its number was changed")
            continue
        before = last or _origin(connection, record)
        if record.seq > before.seq + 1:
            yield Problem("it is missing", head.chain, before.seq + 1)
        elif record.hash != record.expected_hash(before.hash):
            yield _wrong(record, f"this {record.kind} record is not as it was written")
        last = record.head
    end = last.seq if last else 0
    if isinstance(head.seq, int) and head.seq > end:
        yield Problem("it is missing, and the chain's head lies beyond", head.chain, end + 1)
    elif last != head:
        yield Problem("it ends the chain, but is not the one in table heads", head.chain, end)


def _origin(connection: Connection, first: Record) -> Head:
    """What a chain's first record follows: nothing, or a record of its parent."""
    parent = first.rows[0].get("parent") if first.rows else None
    if parent is None:
        return Head(first.chain, 0, "")
    found = hash_at(connection, str(to_cell(str(parent))), first.seq - 1)
    return Head(first.chain, first.seq - 1, found or "")


def _orphans(connection: Connection) -> Iterator[Problem]:
    for name, kind in KINDS.items():
        for table in kind.tables:
            query = f"""
                SELECT DISTINCT chain, seq FROM {table.name} t WHERE NOT EXISTS (
                  SELECT 1 FROM records r WHERE r.chain = t.chain AND r.seq = t.seq
                    AND r.kind = '{name}')
                ORDER BY seq LIMIT {MAX_PROBLEMS}
            """
            for chain, seq in connection.exec_driver_sql(query):
                yield _at(chain, seq, None, f"table {table.name} has a row that is not its own")


def _check_runs(
    connection: Connection, judge: Judge, step: Callable[[], object]
) -> tuple[list[Problem], int, int]:
    problems: list[Problem] = []
    runs = verdicts = 0
    names = select(records.c.run).where(records.c.run.is_not(None)).distinct()
    with connection.execute(names, execution_options={"yield_per": 500}) as found:
        for name in found.scalars():
            with read_records(connection, records.c.run == name) as stored:
                outcome = _check_run(stored, judge, step)
            runs += 1
            if isinstance(outcome, Problem):
                problems = _in_order([*problems, outcome])
            else:
                verdicts += outcome
    return problems, runs, verdicts


def _check_run(stored: Iterator[Record], judge: Judge, step: Callable[[], object]) -> Problem | int:
    """The first record that does not follow from those before, or else how many verdicts do."""
    run = None
    for record in stored:
        step()
        try:
            run = replay(run, record, judge)
        except Unsound as error:
            return _wrong(record, str(error))
        except StoreError:
            raise
        except Exception as error:  # A forger can hash anything, and it may break any code.
            return _wrong(record, f"it makes no sense: {error}")
    return len(run.judgements) if run else 0


def _wrong(record: Record, what: str) -> Problem:
    return _at(record.chain, record.seq, record.run, what)


def _at(chain: object, seq: object, run: object, what: str) -> Problem:
    """Any of these cells may have been overwritten with a value of another type."""
    number = seq if isinstance(seq, int) else None
    return Problem(what, str(chain), number, None if run is None else str(run))


def _in_order(problems: list[Problem]) -> list[Problem]:
    return sorted(problems, key=lambda each: (each.seq is None, each.seq or 0))[:MAX_PROBLEMS]
