"""Proving the record: its schema, its hash chains, and each verdict from the readings."""

import math
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from sqlalchemy import Connection, func, inspect, select

from labctl.store.cells import to_cell
from labctl.store.chain import hash_at, read_heads, read_records
from labctl.store.codec import KINDS, Head, Record
from labctl.store.database import Database
from labctl_schemas import facts, tables
from labctl_schemas.errors import InputError, StoreError
from labctl_schemas.facts import Judgement, Verdict
from labctl_schemas.record import LoadRecord, RunRecord
from labctl_schemas.tables import records
from labctl_schemas.triggers import triggers

Judge = Callable[[RunRecord, LoadRecord, float], Sequence[Judgement]]
Progress = Callable[[int, int], object]  # Told how much is done, and of how much.

MAX_PROBLEMS = 20  # Of each sort, and in all.
TOLERANCE = 1e-6  # Probabilities come from an iteration, whose last digits vary between machines.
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
    problems = []
    sound = []
    for head in read_heads(connection):
        if _CHAIN_NAME.fullmatch(str(head.chain)):
            sound.append(head.chain)
            problems += islice(_check_chain(connection, head, step), MAX_PROBLEMS)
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
    inspector = inspect(connection)
    present = inspector.get_table_names()
    for name, table in tables.metadata.tables.items():
        if name not in present:
            yield Problem(f"table {name} is missing")
        elif {column["name"] for column in inspector.get_columns(name)} != set(table.c.keys()):
            yield Problem(f"the columns of table {name} were changed")


def _check_chain(
    connection: Connection, head: Head, step: Callable[[], object]
) -> Iterator[Problem]:
    last = None
    for record in read_records(connection, records.c.chain == head.chain):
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
            owner = select(records.c.seq).where(
                records.c.chain == table.c.chain, records.c.seq == table.c.seq
            )
            owned = owner.where(records.c.kind == name).exists()
            query = select(table.c.chain, table.c.seq).where(~owned).distinct().order_by("seq")
            for chain, seq in connection.execute(query.limit(MAX_PROBLEMS)):
                yield _at(chain, seq, None, f"table {table.name} has a row that is not its own")


def _check_runs(
    connection: Connection, judge: Judge, step: Callable[[], object]
) -> tuple[list[Problem], int, int]:
    problems: list[Problem] = []
    runs = verdicts = 0
    names = select(records.c.run).where(records.c.run.is_not(None)).distinct()
    for name in connection.execute(names, execution_options={"yield_per": 500}).scalars():
        run = None
        for record in read_records(connection, records.c.run == name):
            step()
            try:
                run = _replay(run, record, judge)
            except _Unsound as error:
                problems = _in_order([*problems, _wrong(record, str(error))])
                break
            except StoreError:
                raise
            except Exception as error:  # A forger can hash anything, and it may break any code.
                problems = _in_order([*problems, _wrong(record, f"it makes no sense: {error}")])
                break
        runs += 1
        verdicts += len(run.judgements) if run else 0
    return problems, runs, verdicts


class _Unsound(Exception):
    """A record does not follow from those before it."""


def _replay(run: RunRecord | None, record: Record, judge: Judge) -> RunRecord:
    fact = record.fact()
    for column, copy in KINDS[record.kind].copies.items():
        if record.rows[0][column] != to_cell(copy(fact)):
            raise _Unsound(f"its column {column} disagrees with the rest of it")
    if run is None and isinstance(fact, facts.RunStarted):
        return RunRecord(str(record.run), fact)
    if run is None or isinstance(fact, facts.RunStarted):
        raise _Unsound("a run starts once, with its first record")
    if isinstance(fact, facts.LoadJudged):
        _check_verdicts(run, fact, judge)
    if isinstance(fact, facts.HoldSettled):
        judged = run.judgements.get(fact.position)
        if judged is None or judged.verdict is not Verdict.HOLD:
            raise _Unsound("it settles a part that the evidence did not leave on HOLD")
    if isinstance(fact, facts.PoolRead) and run.loads[run.pools[fact.pool - 1].load - 1].judged:
        raise _Unsound("it is a reading from after its load was judged")
    run.apply(fact)
    return run


def _check_verdicts(run: RunRecord, fact: facts.LoadJudged, judge: Judge) -> None:
    load = run.loads[fact.load - 1]
    # If tests err, a control is read several times, and one that is right ends on a right reading.
    latest = {each.control: each for each in load.controls}.values()
    right = {each.passed for each in latest if each.closing and each.correct}
    if right != {True, False}:
        raise _Unsound(f"load {load.number} was judged without its two closing controls right")
    derived = sorted(judge(run, load, fact.prior_rate), key=lambda each: each.position)
    if [each.position for each in derived] != [each.position for each in fact.judgements]:
        raise _Unsound(f"its verdicts are not those of the parts in load {load.number}")
    for stored, again in zip(fact.judgements, derived, strict=True):
        close = math.isclose(stored.probability or 0, again.probability or 0, abs_tol=TOLERANCE)
        if stored.verdict is not again.verdict or not close:
            serial = run.parts[stored.position].serial
            raise _Unsound(
                f"{serial} is stored as {_spell(stored)}, but the readings give {_spell(again)}"
            )


def _spell(judgement: Judgement) -> str:
    chance = "" if judgement.probability is None else f" (p = {judgement.probability:.6f})"
    return f"{judgement.verdict}{chance}"


def _wrong(record: Record, what: str) -> Problem:
    return _at(record.chain, record.seq, record.run, what)


def _at(chain: object, seq: object, run: object, what: str) -> Problem:
    """Any of these cells may have been overwritten with a value of another type."""
    number = seq if isinstance(seq, int) else None
    return Problem(what, str(chain), number, None if run is None else str(run))


def _in_order(problems: list[Problem]) -> list[Problem]:
    return sorted(problems, key=lambda each: (each.seq is None, each.seq or 0))[:MAX_PROBLEMS]
