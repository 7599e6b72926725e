"""The auditor's and the supervisor's commands."""

from collections.abc import Callable

from labctl.cli.audit import decisions, files, lookup, proof, sql, stats

COMMANDS: tuple[Callable[..., None], ...] = (
    *(lookup.runs, lookup.show, lookup.trace, stats.stats, sql.sql, proof.verify),
    *(decisions.settle, decisions.void),
    *(files.report, files.export, files.backup, proof.sync),
)
