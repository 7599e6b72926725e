"""Copying a station's chains to the plant, and going on after a restore."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from sqlalchemy import Connection, and_, delete, func, insert, not_, or_, select

from labctl.store import chain
from labctl.store.codec import Head, Record
from labctl.store.database import Database
from labctl.store.sqlite import SqliteFile
from labctl.store.verify import Progress, check_chains, stepper
from labctl_schemas import tables
from labctl_schemas.errors import LabctlError
from labctl_schemas.tables import heads, records

BATCH_ROWS = 5_000  # In one transaction: the most that an interruption has to send again.
# Decisions about a run merge from any two histories. Two sets of tests do not.
_DECISIONS = (tables.hold_settled.name, tables.run_voided.name)


class Refused(LabctlError):
    """The station's history is not one that the plant can take."""


class Diverged(Refused):
    def __init__(self, message: str, head: Head) -> None:
        super().__init__(
            f"{message} If this station was restored from a backup or copied from another, "
            "run the same command with --new-chain. If not, its history was rewritten."
        )
        self.head = head  # Of the station's chain that cannot go on.


@dataclass(frozen=True, slots=True)
class NewChain:
    kept: Path  # The station's file as it was.
    recovered: int  # Records that the station had lost, and took back from the plant.
    renamed: dict[str, str]  # Runs that both histories had continued, and the id of the station's.


@dataclass(frozen=True, slots=True)
class Synced:
    records: int  # How many were new to the plant.
    heads: tuple[Head, ...]
    new_chain: NewChain | None = None


def sync(
    station: SqliteFile, plant: Database, new_chain: bool = False, progress: Progress | None = None
) -> Synced:
    """Send what the plant lacks. Each batch is whole, so this can be cut off at any moment.

    With `new_chain`, a history that has parted from the plant's goes on, on a new chain.
    """
    try:
        return _send(station, plant, progress)
    except Diverged as parted:
        if not new_chain:
            raise
        change = _start_anew(station, plant, parted.head)
    return replace(_send(station, plant, progress), new_chain=change)


def _send(station: Database, plant: Database, progress: Progress | None) -> Synced:
    with station.reading() as ours:
        lineage = chain.read_heads(ours)
        total = ours.execute(select(func.count()).select_from(records)).scalar_one()
        # A hash vouches for its cells only once they are hashed again.
        if problems := check_chains(ours, stepper(progress, total)):
            raise Refused(f"{station.name}: {problems[0]}. Nothing was sent. See: labctl verify")
        sent = sum(_push(station, ours, plant, head, progress) for head in lineage)
    return Synced(sent, tuple(lineage))


def _start_anew(station: SqliteFile, plant: Database, stuck: Head) -> NewChain:
    """Make the station agree with the plant, with nothing lost from either.

    The station takes back the plant's copy of its old chain. What it has recorded since the two
    parted moves to a new chain, which follows on from the old.
    """
    from labctl_schemas.migrations import without_triggers

    with station.writing() as ours, plant.reading() as theirs:
        kept = station.keep_copy("old-chain")
        former = chain.read_heads(ours)[-1]
        common = _last_common(ours, theirs, stuck)
        with without_triggers(ours):
            _cut(ours, stuck.chain, common)
        lineage = chain.read_heads(ours)
        recovered = _copy(theirs, ours, stuck.chain, common)
        if problems := check_chains(ours, lambda: None):
            raise Refused(f"{plant.name}: {problems[0]}. Nothing was changed.")
        parents = chain.read_heads(ours)
        chain.start_chain(ours, parents[-1] if parents else None, former.hash)
        with SqliteFile(kept, read_only=True) as old, old.reading() as before:
            renamed = _carry_over(before, ours, theirs, common, lineage)
    return NewChain(kept, recovered, renamed)


def copy_plant(plant: Database, target: Database) -> None:
    """Copy every chain as it is into an empty database."""
    with plant.reading() as source, target.writing() as copy:
        for head in chain.read_heads(source):
            _copy(source, copy, head.chain, 0)


def _copy(source: Connection, target: Connection, name: str, after: int) -> int:
    copied = 0
    with chain.read_records(source, records.c.chain == name, records.c.seq > after) as stored:
        for batch in _batches(stored):
            chain.write_records(target, batch)
            copied += len(batch)
    return copied


def _push(
    station: Database, ours: Connection, plant: Database, head: Head, progress: Progress | None
) -> int:
    lineage, sent = chain.read_heads(ours), 0
    while True:
        with plant.writing(head.chain) as theirs:
            held = theirs.execute(select(heads.c.seq).where(heads.c.chain == head.chain)).scalar()
            if held and not _agree(ours, theirs, head.chain, min(held, head.seq)):
                first = _last_common(ours, theirs, head) + 1
                where = f"From record {first} on, chain {head.chain}"
                raise Diverged(f"{where} differs from the copy in {plant.name}.", head)
            if held and held > head.seq and head == lineage[-1]:
                with station.reading() as now:  # A later sync of ours may have overtaken this one.
                    if _agree(now, theirs, head.chain, held):
                        return sent
                more = f"{held - head.seq} records of chain {head.chain}"
                raise Diverged(f"{plant.name} holds {more} that this station lacks.", head)
            batch = _batch_after(ours, head.chain, held or _before_first(ours, head.chain))
            if not batch:
                return sent
            if runs := _contested(theirs, batch, lineage):
                raise Diverged(f"Another station has also continued run {min(runs)}.", head)
            chain.write_records(theirs, batch)
        sent += len(batch)
        if progress:
            progress(batch[-1].seq, lineage[-1].seq)


def _batch_after(ours: Connection, name: str, seq: int) -> list[Record]:
    within = records.c.seq.between(seq + 1, seq + BATCH_ROWS)
    with chain.read_records(ours, records.c.chain == name, within) as stored:
        return next(_batches(stored), [])


def _before_first(ours: Connection, name: str) -> int:
    first = select(func.min(records.c.seq)).where(records.c.chain == name)
    return int(ours.execute(first).scalar_one()) - 1


def _batches(stored: Iterable[Record]) -> Iterator[list[Record]]:
    batch, rows = [], 0
    for record in stored:
        batch.append(record)
        rows += len(record.rows)
        if rows >= BATCH_ROWS:
            yield batch
            batch, rows = [], 0
    if batch:
        yield batch


def _agree(ours: Connection, theirs: Connection, name: str, seq: int) -> bool:
    return chain.hash_at(ours, name, seq) == chain.hash_at(theirs, name, seq)


def _last_common(ours: Connection, theirs: Connection, head: Head) -> int:
    """Bisection: two chains that agree on a hash agree on everything before it."""
    same, different = _before_first(ours, head.chain), head.seq + 1
    while different - same > 1:
        middle = (same + different) // 2
        if _agree(ours, theirs, head.chain, middle):
            same = middle
        else:
            different = middle
    return same


def _contested(theirs: Connection, batch: Sequence[Record], lineage: list[Head]) -> set[str]:
    """The runs that these records test on, and that the plant has from another history too."""
    runs = {record.run for record in batch if record.run and record.kind not in _DECISIONS}
    known = (and_(records.c.chain == head.chain, records.c.seq <= head.seq) for head in lineage)
    query = select(records.c.run).where(
        records.c.run.in_(runs), records.c.kind.not_in(_DECISIONS), not_(or_(False, *known))
    )
    return set(theirs.execute(query.distinct()).scalars())


def _cut(ours: Connection, name: str, last: int) -> None:
    for table in tables.metadata.tables.values():
        ours.execute(delete(table).where(table.c.seq > last))
    digest = chain.hash_at(ours, name, last)
    if digest is not None:
        ours.execute(delete(heads).where(heads.c.chain == name))
        ours.execute(insert(heads).values(chain=name, seq=last, hash=digest))


def _carry_over(
    before: Connection, ours: Connection, theirs: Connection, common: int, lineage: list[Head]
) -> dict[str, str]:
    """Append the facts that followed `common`. A contested run comes whole, under a new id."""

    later = records.c.seq > common, records.c.kind != tables.chain_started.name
    with chain.read_records(before, *later) as stored:
        contested = {run for some in _batches(stored) for run in _contested(theirs, some, lineage)}
    renamed = {run: chain.new_run_id() for run in sorted(contested)}
    for run, new_id in renamed.items():
        start = chain.read_facts(before, records.c.run == run, records.c.seq <= common)
        chain.append_facts(ours, new_id, start)
    with chain.read_records(before, *later) as stored:
        for record in stored:
            run_id = record.run and renamed.get(record.run, record.run)
            chain.append_facts(ours, run_id, [record.fact()])
    return renamed
