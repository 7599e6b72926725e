"""Making the tables, and bringing those of an earlier release up to date. It imports Alembic."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, inspect

from labctl_schemas.triggers import POSTGRESQL_FUNCTION, triggers
from labctl_schemas.views import views

FOLDER = Path(__file__).parent
_one_at_a_time = threading.Lock()  # Alembic keeps its connection in a global.


def revisions() -> set[str]:
    """Every schema version that this release can open."""
    return {script.revision for script in ScriptDirectory(str(FOLDER)).walk_revisions()}


def upgrade(connection: Connection) -> None:
    """Migrate within the caller's transaction, so that a failure changes nothing."""
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(FOLDER).replace("%", "%%"))
    queries = views(connection.dialect.name)
    with _one_at_a_time, without_triggers(connection):
        for name in queries:
            connection.exec_driver_sql(f"DROP VIEW IF EXISTS {name}")
        command.upgrade(config, "head")
        for name, query in queries.items():
            connection.exec_driver_sql(f"CREATE VIEW {name} AS {query}")


@contextmanager
def without_triggers(connection: Connection) -> Iterator[None]:
    """Lift the triggers for a part of the caller's transaction."""
    sqlite = connection.dialect.name == "sqlite"
    wanted = triggers(connection.dialect.name)
    tables = inspect(connection).get_table_names()
    for name, (table, _) in wanted.items():
        if table in tables:
            where = "" if sqlite else f" ON {table}"
            connection.exec_driver_sql(f"DROP TRIGGER IF EXISTS {name}{where}")
    yield
    if not sqlite:
        connection.exec_driver_sql(POSTGRESQL_FUNCTION)
    for _, statement in wanted.values():
        connection.exec_driver_sql(statement)
