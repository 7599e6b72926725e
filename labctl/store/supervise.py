"""A supervisor's decisions. Each is a new record, with a name and a reason."""

from labctl.store.claim import claim
from labctl.store.store import Store
from labctl_schemas.errors import InputError
from labctl_schemas.facts import Fact, HoldSettled, RunVoided, Verdict
from labctl_schemas.record import RunRecord
from labctl_schemas.text import clean


def settle(
    store: Store, run: str, serial: str, verdict: Verdict, name: str, reason: str
) -> RunRecord:
    """Pass or fail a part that the evidence left on HOLD. A later settlement corrects this one."""
    record = _to_decide(store, run, name, reason)
    positions = {part.serial: part.position for part in record.parts}
    position = positions.get(serial, positions.get(clean(serial)))
    if position is None:
        raise InputError(f"Run {record.run} has no part {serial}.")
    judged = record.judgements.get(position)
    if judged is None:
        raise InputError(
            f"{serial} is on HOLD because its load was never finished, so there is no evidence to "
            f"weigh. Test it: labctl resume {record.run}"
        )
    if judged.verdict is not Verdict.HOLD:
        raise InputError(
            f"The evidence of run {record.run} makes {serial} {judged.verdict}, and only a HOLD "
            "can be settled. Test the part again, or void the run."
        )
    return _add(store, record, HoldSettled(position, verdict, name, reason))


def void(store: Store, run: str, name: str, reason: str) -> RunRecord:
    """Withdraw every verdict of a run, for good."""
    record = _to_decide(store, run, name, reason)
    with claim(record.run):  # A station that is still testing would go on to show PASS.
        return _add(store, record, RunVoided(name, reason))


def _add(store: Store, record: RunRecord, fact: Fact) -> RunRecord:
    store.append(record.run, [fact])
    record.apply(fact)
    return record


def _to_decide(store: Store, run: str, name: str, reason: str) -> RunRecord:
    if not name.strip() or not reason.strip():
        raise InputError("A supervisor's decision needs a name and a reason. Neither may be blank.")
    record = store.run(run)
    if record.voided:
        raise InputError(
            f"Run {record.run} was voided by {record.voided.name}. Test its parts in a new run."
        )
    return record
