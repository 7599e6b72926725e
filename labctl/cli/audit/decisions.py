"""`labctl settle` and `labctl void`."""

from typing import Annotated

from typer import Argument, Option

from labctl.cli import options
from labctl.cli.audit import shared
from labctl.cli.output import show
from labctl_schemas.errors import InputError
from labctl_schemas.facts import Verdict

Name = Annotated[str, Option("--name", metavar="NAME", help="The supervisor who decides.")]
Reason = Annotated[str, Option("--reason", metavar="TEXT", help="Why. It is kept for good.")]


def settle(
    run: shared.Run,
    serial: Annotated[str, Argument(help="The part that is on HOLD.")],
    verdict: Annotated[str, Argument(help="PASS or FAIL.")],
    name: Name,
    reason: Reason,
    db: options.Db = None,
) -> None:
    """Pass or fail a part on HOLD, by a new record."""
    from labctl.store import Store, supervise

    if verdict.upper() not in (Verdict.PASS, Verdict.FAIL):
        raise InputError(f"A HOLD is settled as PASS or as FAIL, not as {verdict}.")
    with Store.open(shared.existing(db)) as store:
        record = supervise.settle(store, run, serial, Verdict(verdict.upper()), name, reason)
    show(f"{serial} is now {verdict.upper()} in run {record.run}, settled by {name}.")


def void(run: shared.Run, name: Name, reason: Reason, db: options.Db = None) -> None:
    """Withdraw every verdict of a run, by a new record. This cannot be undone."""
    from labctl.store import Store, supervise

    with Store.open(shared.existing(db)) as store:
        record = supervise.void(store, run, name, reason)
    show(f"Run {record.run} is voided by {name}. Its {len(record.parts):,} parts are on HOLD.")
