"""The Store: what the station, the commands and the console ask of a database."""

import os
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Self

import platformdirs
from sqlalchemy import Connection

from labctl.store import chain, queries
from labctl.store.codec import Head
from labctl.store.database import Database
from labctl.store.queries import PartVerdict, RunFilter, RunSummary
from labctl.store.sqlite import SqliteFile
from labctl_schemas.errors import InputError
from labctl_schemas.facts import Fact, RigChecked
from labctl_schemas.record import RunRecord


def locate(db: Path | str | None) -> str:
    """The database that is meant: this one, or else LABCTL_DB, or else the user's own."""
    own = platformdirs.user_data_path("labctl", appauthor=False) / "labctl.db"
    return str(db or os.environ.get("LABCTL_DB") or own)


class Store:
    """An open database. Any thread may use it."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self.name = database.name

    @classmethod
    def open(cls, db: Path | str | None = None, *, read_only: bool = False) -> Self:
        """Open a station's file, made and migrated as needed, or a plant's URL to read."""
        return cls(SqliteFile(Path(locate(db)).expanduser(), read_only))

    def close(self) -> None:
        self.database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def new_run_id(self) -> str:
        """Random, so that stations need not agree on it, even one restored from a backup."""
        name = chain.random_name(10)
        return f"{name[:5]}-{name[5:]}"

    def append(self, run: str | None, facts: Sequence[Fact]) -> None:
        """Commit the facts durably, all or none. `run` is None for a fact of no run."""
        with self.database.writing() as connection:
            chain.append_facts(connection, run, facts)

    def run(self, run: str) -> RunRecord:
        """The whole run. Its id may be typed in lower case."""
        with self._reading() as connection:
            record = queries.load_run(connection, run) or queries.load_run(connection, run.upper())
        if record is None:
            raise InputError(f"{self.name} has no run {run}. To list its runs: labctl runs")
        return record

    def runs(self, chosen: RunFilter | None = None, limit: int | None = None) -> list[RunSummary]:
        """Newest first."""
        with self._reading() as connection:
            return queries.list_runs(connection, chosen or RunFilter(), limit)

    def last_verdict(self, serial: str, simulated: bool = False) -> PartVerdict | None:
        """From the latest unvoided run that held the part, among real runs or simulated ones."""
        with self._reading() as connection:
            found = queries.verdicts_of(connection, serial)
        return next((v for v in reversed(found) if v.simulated == simulated and not v.voided), None)

    def recent_counts(self, product: str | None) -> tuple[int, int]:
        """How many parts failed, of how many decided, in the product's latest real runs."""
        with self._reading() as connection:
            return queries.recent_counts(connection, product)

    def rig_checks(self, rig_name: str, simulated: bool) -> list[RigChecked]:
        """Newest first."""
        with self._reading() as connection:
            return queries.rig_checks(connection, rig_name, simulated)

    def passed_in_sockets(
        self, rig_name: str, simulated: bool, sockets: Collection[int], since: datetime | None
    ) -> list[PartVerdict]:
        """The parts that passed in these sockets since then, or ever, oldest first."""
        with self._reading() as connection:
            return queries.passed_in_sockets(connection, rig_name, simulated, sockets, since)

    def heads(self) -> list[Head]:
        with self._reading() as connection:
            return chain.read_heads(connection)

    @contextmanager
    def _reading(self) -> Iterator[Connection]:
        with self.database.reading() as connection:
            yield connection
