"""A plant's database: one PostgreSQL server, which only `sync` writes to."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import URL, Connection, create_engine, event, func, inspect, make_url, select
from sqlalchemy.exc import ArgumentError

from labctl.store.database import Damaged, Database
from labctl_schemas import tables
from labctl_schemas.errors import InputError, StoreError
from labctl_schemas.views import views

_SESSION = """
SET extra_float_digits = 3; -- Doubles come back exactly, or their hashes would not match.
SET synchronous_commit = on;
SET lock_timeout = '120s'
"""


class Postgres(Database):
    """Opened to write, it is made or migrated first."""

    def __init__(self, address: str, read_only: bool) -> None:
        url = _parse(address)
        self.name = str(
            URL.create("postgresql", url.username, None, url.host, url.port, url.database)
        )
        defaults = {"connect_timeout": "10", "client_encoding": "utf8"}
        try:
            self.engine = create_engine(
                url.set(drivername="postgresql+psycopg", query={**defaults, **url.query}),
                isolation_level="REPEATABLE READ",
                execution_options={"postgresql_readonly": True},
            )
        except ImportError:
            raise InputError(
                f"{self.name}: PostgreSQL needs a driver. Install labctl with its extra "
                "'postgres', or the package psycopg[binary]."
            ) from None
        event.listen(self.engine, "connect", _start_session)
        try:
            self._prepare(read_only)
        except BaseException:
            self.close()
            raise

    @contextmanager
    def writing(self, turn: str = "") -> Iterator[Connection]:
        with self.explained(), self.engine.connect() as connection:
            connection.execution_options(
                isolation_level="READ COMMITTED", postgresql_readonly=False
            )
            with connection.begin():
                # A station that drops off the network must not keep its turn for ever.
                connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = '100s'")
                key = func.hashtext(f"labctl {turn}")
                connection.execute(select(func.pg_advisory_xact_lock(key)))
                yield connection

    @contextmanager
    def untrusted(self, query: str) -> Iterator[Any]:
        # The transaction is read-only and never committed, and a cursor takes just one SELECT.
        with self.engine.connect() as connection:
            driver: Any = connection.connection.driver_connection
            with driver.cursor(name="query") as cursor:
                yield cursor.execute(query)

    def explain(self, error: BaseException) -> StoreError:
        reason = " ".join(str(error).partition("\n")[0].split())
        if getattr(error, "sqlstate", None) in ("42P01", "42703"):  # No such table or column.
            return Damaged(f"{self.name}: the database is damaged: {reason}.")
        return StoreError(
            f"{self.name}: cannot use the database: {reason}. Check the address, the server and "
            "the user's rights, and try again."
        )

    def check(self, connection: Connection) -> Iterator[str]:
        """The server rewrites a view's text, so we compare how it would run it."""

        def plan(source: str) -> list[str]:
            query = f"EXPLAIN (VERBOSE, COSTS OFF) SELECT * FROM {source}"
            return list(connection.exec_driver_sql(query).scalars())

        for name, query in views("postgresql").items():
            if plan(name) != plan(f"({query}) {name}"):
                yield f"view {name} was changed"

    def triggers(self, connection: Connection) -> set[str]:
        query = """
            SELECT tgname FROM pg_trigger WHERE tgenabled <> 'D' AND pg_table_is_visible(tgrelid)
        """
        return set(connection.exec_driver_sql(query).scalars())

    def _prepare(self, read_only: bool) -> None:
        with self.reading() as connection:
            found = self.revision(connection)
        if found == tables.REVISION:
            return
        if read_only:
            state = "is from an earlier release" if found else "is empty"
            raise InputError(f"{self.name} {state}. On a station, first run: labctl sync URL")
        from labctl_schemas.migrations import upgrade

        with self.writing() as connection:
            found = self.revision(connection)  # Another station may have been first.
            if found not in (None, tables.REVISION):
                _keep_copy(connection, f"labctl_backup_{found}")
            if found != tables.REVISION:
                upgrade(connection)


def _keep_copy(connection: Connection, schema: str) -> None:
    """Back every table up into a schema of its own, before a migration."""
    connection.exec_driver_sql(f"CREATE SCHEMA {schema}")
    for name in inspect(connection).get_table_names():
        connection.exec_driver_sql(f'CREATE TABLE {schema}."{name}" AS TABLE "{name}"')


def _parse(address: str) -> URL:
    """No message quotes the address: a password in it may be anywhere if it is malformed."""
    try:
        url = make_url(re.sub(r"^[\w+]+:[/\\]{1,2}", "postgresql://", address))
    except (ArgumentError, ValueError):
        url = None
    if url is None or address.count("@") > 1:
        raise InputError(
            "The database's URL is malformed. Write postgresql://USER@HOST:PORT/DATABASE, with "
            "the password in PGPASSWORD, or after USER: with each @ written as %40."
        )
    return url


def _start_session(driver: Any, _: object) -> None:
    driver.execute(_SESSION)
    driver.commit()
