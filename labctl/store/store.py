"""The Store: what the station, the commands and the console ask of a database."""

import logging
import os
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any, Self

import platformdirs
from sqlalchemy import Connection

from labctl.store import chain, queries
from labctl.store.cells import text_of
from labctl.store.codec import Head
from labctl.store.database import Damaged, Database
from labctl.store.postgres import Postgres
from labctl.store.queries import PartVerdict, RunFilter, RunSummary
from labctl.store.shares import on_network_share
from labctl.store.sqlite import SqliteFile, new_file
from labctl.store.stats import By, Group, stats
from labctl.store.sync import copy_plant
from labctl.store.trace import PartTrace, trace
from labctl_schemas.errors import InputError
from labctl_schemas.facts import Fact, RigChecked
from labctl_schemas.record import RunRecord
from labctl_schemas.text import clean, visible


def locate(db: Path | str | None) -> Path | str:
    """The file, or the plant's URL, that is meant: this, else LABCTL_DB, else the user's own."""
    text = str(db or os.environ.get("LABCTL_DB") or "")
    if not text:
        return platformdirs.user_data_path("labctl", appauthor=False) / "labctl.db"
    if re.match(r"postgres(ql)?(\+\w+)?:[/\\]", text, re.IGNORECASE):
        return text
    text = text.removeprefix("sqlite:///")
    if re.search(r"^[\w+]{2,}:/|\bpassword\s*=", text):  # Not quoted: it may hold a password.
        raise InputError("A database is a file's path, or postgresql://USER@HOST:PORT/DATABASE.")
    return Path(os.path.expanduser(text))  # noqa: PTH111 - Path's raises on an unknown ~user


class Store:
    """An open database. Any thread may use it."""

    def __init__(self, database: Database, warning: str | None = None) -> None:
        self.database = database
        self.name = database.name
        self.warning = warning  # Also logged, which prints it on a command line.

    @classmethod
    def open(cls, db: Path | str | None = None, *, read_only: bool = False) -> Self:
        """Open a station's file, made and migrated as needed. Reading alone changes no file."""
        place = locate(db)
        if isinstance(place, str):
            if not read_only:
                raise InputError(
                    "A plant's database only holds copies. Do this on the station's own file, "
                    "then send it there with: labctl sync URL"
                )
            return cls(Postgres(place, read_only))
        warning = None
        if on_network_share(place):
            warning = (
                f"{place} is on a network share, where SQLite can lose or damage records. "
                "Keep it on a local disk, and share it with labctl sync or labctl backup."
            )
            logging.getLogger("labctl").warning("Warning: %s", visible(warning))
        return cls(SqliteFile(place, read_only), warning)

    def close(self) -> None:
        self.database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def new_run_id(self) -> str:
        return chain.new_run_id()

    def append(self, run: str | None, facts: Sequence[Fact]) -> None:
        """Commit the facts durably, all or none. `run` is None for a fact of no run."""
        with self.database.writing() as connection:
            chain.append_facts(connection, run, facts)

    def run(self, run: str) -> RunRecord:
        """The whole run. Its id may be typed in lower case."""
        with self._reading() as connection:
            typed = clean(run).upper()
            record = queries.load_run(connection, run) or queries.load_run(connection, typed)
        if record is None:
            raise InputError(f"{self.name} has no run {run}. To list its runs: labctl runs")
        return record

    def runs(self, chosen: RunFilter | None = None, limit: int | None = None) -> list[RunSummary]:
        """Newest first."""
        with self._reading() as connection:
            return queries.list_runs(connection, chosen or RunFilter(), limit)

    def run_ids(self, chosen: RunFilter) -> list[str]:
        """Oldest first. Far lighter than `runs`, for going through a whole history."""
        with self._reading() as connection:
            return queries.run_ids(connection, chosen)

    def trace(self, serial: str) -> list[PartTrace]:
        """The part's story in each run that held it, oldest first.

        A typed serial is cleaned as a parts list's is, unless a script stored it just as it is.
        """
        with self._reading() as connection:
            return trace(connection, serial) or trace(connection, clean(serial))

    def stats(self, by: By, chosen: RunFilter | None = None) -> list[Group]:
        """Of real runs, unless simulated ones are chosen."""
        return self.stats_by([by], chosen)[by]

    def stats_by(self, wanted: Sequence[By], chosen: RunFilter | None) -> dict[By, list[Group]]:
        """Several groupings, from one pass over the parts."""
        with self._reading() as connection:
            return stats(connection, wanted, chosen or RunFilter())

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

    def heads(self, run: str | None = None) -> list[Head]:
        """The head of every chain, or of those that hold this run. A station's own is last."""
        with self._reading() as connection:
            return chain.read_heads(connection, run)

    @contextmanager
    def query(self, sql: str) -> Iterator[tuple[list[str], Iterator[list[Any]]]]:
        """The column names and the rows of one SELECT."""
        try:
            with self.database.untrusted(sql) as cursor:
                if cursor.description is None:
                    raise InputError("The query is empty.")
                rows = ([text_of(c) if isinstance(c, str) else c for c in row] for row in cursor)
                yield [column[0] for column in cursor.description], rows
        except (self.database.engine.dialect.loaded_dbapi.Error, UnicodeEncodeError) as error:
            reason = str(error).partition("\n")[0].rstrip(".")
            raise InputError(
                f"The query failed: {reason}. It must be one SELECT, which only reads."
            ) from None

    def backup(self, target: Path) -> None:
        """Write a consistent copy as one new SQLite file, even during a run."""
        if isinstance(self.database, SqliteFile):
            self.database.copy_to(target)
            return
        with new_file(target) as partial, SqliteFile(partial, read_only=False) as copy:
            copy_plant(self.database, copy)

    @contextmanager
    def _reading(self) -> Iterator[Connection]:
        try:
            with self.database.reading() as connection:
                yield connection
        except (ValueError, TypeError, LookupError, AssertionError, ArithmeticError) as error:
            raise Damaged(
                f"{self.name}: a record cannot be read, so it was changed or damaged. "
                "To find it: labctl verify"
            ) from error
