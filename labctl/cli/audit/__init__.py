"""The auditor's and the supervisor's commands."""

import typer

from labctl.cli.audit import decisions, files, lookup, proof, sql, stats


def register(app: typer.Typer) -> None:
    panels = {
        "Audit": (lookup.runs, lookup.show, lookup.trace, stats.stats, sql.sql, proof.verify),
        "Supervising": (decisions.settle, decisions.void),
        "Copies": (files.report, files.export, files.backup, proof.sync),
    }
    for panel, commands in panels.items():
        for command in commands:
            app.command(rich_help_panel=panel)(command)
