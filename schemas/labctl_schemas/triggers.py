"""The triggers that keep history from changing. Each migration ends by making them anew."""

from labctl_schemas.tables import heads, metadata

_REFUSAL = "labctl history only grows: a correction is a new record"
_FORWARD = "NEW.chain = OLD.chain AND NEW.seq > OLD.seq"  # The one way that a head may move.

POSTGRESQL_FUNCTION = f"""
CREATE OR REPLACE FUNCTION labctl_refuse() RETURNS trigger LANGUAGE plpgsql
AS $$ BEGIN RAISE EXCEPTION '{_REFUSAL}'; END $$
"""


def triggers(dialect: str) -> dict[str, tuple[str, str]]:
    """Each trigger's name, with its table and the statement that makes it."""
    sqlite = dialect == "sqlite"
    action = (
        f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
        if sqlite
        else "EXECUTE FUNCTION labctl_refuse()"
    )
    found = {}
    for table in (*metadata.tables, "alembic_version"):
        when = {"UPDATE": "FOR EACH ROW", "DELETE": "FOR EACH ROW"}
        if table == heads.name:
            when["UPDATE"] += f" WHEN (({_FORWARD}) IS NOT TRUE)"
        if not sqlite:
            when["TRUNCATE"] = "FOR EACH STATEMENT"
        elif table in metadata.tables:
            # SQLite's INSERT OR REPLACE deletes a row without firing the trigger for deletes.
            keys = metadata.tables[table].primary_key
            same = " AND ".join(f"{key.name} = NEW.{key.name}" for key in keys)
            when["INSERT"] = f"FOR EACH ROW WHEN EXISTS (SELECT 1 FROM {table} WHERE {same})"
        for event, condition in when.items():
            name = f"{table}_refuse_{event.lower()}"
            statement = f"CREATE TRIGGER {name} BEFORE {event} ON {table} {condition} {action}"
            found[name] = table, statement
    return found
