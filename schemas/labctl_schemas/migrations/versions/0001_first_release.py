"""The tables of release 1.0. Like every migration, this file never changes."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "records",
        sa.Column("chain", sa.Text, primary_key=True),
        sa.Column("seq", sa.BigInteger, primary_key=True),
        sa.Column("run", sa.Text),
        sa.Column("kind", sa.Text),
        sa.Column("hash", sa.Text),
        sqlite_with_rowid=False,
    )
    op.create_index("records_by_run", "records", ["run", "kind"])
    op.create_table(
        "heads",
        sa.Column("chain", sa.Text, primary_key=True),
        sa.Column("seq", sa.BigInteger),
        sa.Column("hash", sa.Text),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "chain_started",
        sa.Column("chain", sa.Text, primary_key=True),
        sa.Column("seq", sa.BigInteger, primary_key=True),
        sa.Column("at", sa.Text),
        sa.Column("station", sa.Text),
        sa.Column("parent", sa.Text),
        sa.Column("former_head", sa.Text),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "run_started",
        sa.Column("chain", sa.Text, primary_key=True),
        sa.Column("seq", sa.BigInteger, primary_key=True),
        sa.Column("run", sa.Text),
        sa.Column("at", sa.Text),
        sa.Column("product", sa.Text),
        sa.Column("lot", sa.Text),
        sa.Column("operator", sa.Text),
        sa.Column("rig_name", sa.Text),
        sa.Column("simulated", sa.Integer),
        sa.Column("part_count", sa.Integer),
        sa.Column("seed", sa.Text),
        sa.Column("version", sa.Text),
        sa.Column("rule", sa.Integer),
        sa.Column("starting_rate", sa.Double),
        sa.Column("recipe", sa.Text),
        sa.Column("rig", sa.Text),
    )
    op.create_index("run_started_by_lot", "run_started", ["lot"])
    op.create_index("run_started_by_product", "run_started", ["product", "simulated", "at"])
    op.create_index("run_started_by_run", "run_started", ["run"])
    op.create_index("run_started_by_time", "run_started", ["at"])
    op.create_table(
        "placements",
        sa.Column("chain", sa.Text, primary_key=True),
        sa.Column("seq", sa.BigInteger, primary_key=True),
        sa.Column("position", sa.Integer, primary_key=True),
        sa.Column("serial", sa.Text),
        sa.Column("load", sa.Integer),
        sa.Column("socket", sa.Integer),
        sa.Column("risk", sa.Double),
        sqlite_with_rowid=False,
    )
    op.create_index("placements_by_serial", "placements", ["serial"])
    op.create_table(
        "run_resumed",
        sa.Column("chain", sa.Text, primary_key=True),
        sa.Column("seq", sa.BigInteger, primary_key=True),
        sa.Column("run", sa.Text),
        sa.Column("at", sa.Text),
        sa.Column("operator", sa.Text),
        sa.Column("version", sa.Text),
        sa.Column("rig", sa.Text),
    )
    op.create_index("run_resumed_by_run", "run_resumed", ["run"])
    op.create_table(
        "stage_planned",
        sa.Column("chain", sa.Text, primary_key=True),
        sa.Column("seq", sa.BigInteger, primary_key=True),
        sa.Column("run", sa.Text),
        sa.Column("at", sa.Text),
        sa.Column("load", sa.Integer),
        sa.Column("stage", sa.Integer),
        sqlite_with_rowid=False,
    )
    op.create_index("stage_planned_by_run", "stage_planned", ["run", "load"])
    op.create_table(
        "planned_pools",
        sa.Column("chain", sa.Text, primary_key=True),
        sa.Column("seq", sa.BigInteger, primary_key=True),
        sa.Column("pool", sa.Integer, primary_key=True),
        sa.Column("positions", sa.Text),
    )
    op.create_table(
        "pool_read",
        sa.Column("chain", sa.Text, primary_key=True),
        sa.Column("seq", sa.BigInteger, primary_key=True),
        sa.Column("run", sa.Text),
        sa.Column("at", sa.Text),
        sa.Column("pool", sa.Integer),
        sa.Column("passed", sa.Integer),
        sa.Column("value", sa.Double),
        sqlite_with_rowid=False,
    )
    op.create_index("pool_read_by_run", "pool_read", ["run", "pool"])
    op.create_table(
        "control_read",
        sa.Column("chain", sa.Text, primary_key=True),
        sa.Column("seq", sa.BigInteger, primary_key=True),
        sa.Column("run", sa.Text),
        sa.Column("at", sa.Text),
        sa.Column("load", sa.Integer),
        sa.Column("control", sa.Text),
        sa.Column("closing", sa.Integer),
        sa.Column("passed", sa.Integer),
        sa.Column("value", sa.Double),
        sqlite_with_rowid=False,
    )
    op.create_index("control_read_by_run", "control_read", ["run", "load"])
    op.create_table(
        "load_voided",
        sa.Column("chain", sa.Text, primary_key=True),
        sa.Column("seq", sa.BigInteger, primary_key=True),
        sa.Column("run", sa.Text),
        sa.Column("at", sa.Text),
        sa.Column("load", sa.Integer),
        sa.Column("reason", sa.Text),
        sqlite_with_rowid=False,
    )
    op.create_index("load_voided_by_run", "load_voided", ["run", "load"])
    op.create_table(
        "load_judged",
        sa.Column("chain", sa.Text, primary_key=True),
        sa.Column("seq", sa.BigInteger, primary_key=True),
        sa.Column("run", sa.Text),
        sa.Column("at", sa.Text),
        sa.Column("load", sa.Integer),
        sa.Column("prior_rate", sa.Double),
        sa.Column("passed", sa.Integer),
        sa.Column("failed", sa.Integer),
        sqlite_with_rowid=False,
    )
    op.create_index("load_judged_by_run", "load_judged", ["run", "load", "passed", "failed"])
    op.create_table(
        "judgements",
        sa.Column("chain", sa.Text, primary_key=True),
        sa.Column("seq", sa.BigInteger, primary_key=True),
        sa.Column("position", sa.Integer, primary_key=True),
        sa.Column("verdict", sa.Text),
        sa.Column("probability", sa.Double),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "run_stopped",
        sa.Column("chain", sa.Text, primary_key=True),
        sa.Column("seq", sa.BigInteger, primary_key=True),
        sa.Column("run", sa.Text),
        sa.Column("at", sa.Text),
        sa.Column("reason", sa.Text),
        sqlite_with_rowid=False,
    )
    op.create_index("run_stopped_by_run", "run_stopped", ["run"])
    op.create_table(
        "run_completed",
        sa.Column("chain", sa.Text, primary_key=True),
        sa.Column("seq", sa.BigInteger, primary_key=True),
        sa.Column("run", sa.Text),
        sa.Column("at", sa.Text),
        sqlite_with_rowid=False,
    )
    op.create_index("run_completed_by_run", "run_completed", ["run"])
    op.create_table(
        "hold_settled",
        sa.Column("chain", sa.Text, primary_key=True),
        sa.Column("seq", sa.BigInteger, primary_key=True),
        sa.Column("run", sa.Text),
        sa.Column("at", sa.Text),
        sa.Column("position", sa.Integer),
        sa.Column("verdict", sa.Text),
        sa.Column("name", sa.Text),
        sa.Column("reason", sa.Text),
        sqlite_with_rowid=False,
    )
    op.create_index("hold_settled_by_run", "hold_settled", ["run", "position"])
    op.create_table(
        "run_voided",
        sa.Column("chain", sa.Text, primary_key=True),
        sa.Column("seq", sa.BigInteger, primary_key=True),
        sa.Column("run", sa.Text),
        sa.Column("at", sa.Text),
        sa.Column("name", sa.Text),
        sa.Column("reason", sa.Text),
        sqlite_with_rowid=False,
    )
    op.create_index("run_voided_by_run", "run_voided", ["run"])
    op.create_table(
        "rig_checked",
        sa.Column("chain", sa.Text, primary_key=True),
        sa.Column("seq", sa.BigInteger, primary_key=True),
        sa.Column("at", sa.Text),
        sa.Column("rig_name", sa.Text),
        sa.Column("simulated", sa.Integer),
        sa.Column("operator", sa.Text),
        sa.Column("problem", sa.Text),
        sa.Column("rig", sa.Text),
    )
    op.create_table(
        "faulty_sockets",
        sa.Column("chain", sa.Text, primary_key=True),
        sa.Column("seq", sa.BigInteger, primary_key=True),
        sa.Column("socket", sa.Integer, primary_key=True),
        sa.Column("fault", sa.Text, primary_key=True),
        sqlite_with_rowid=False,
    )
