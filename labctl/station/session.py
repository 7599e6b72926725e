"""Starting and resuming a run, and every way in which one ends."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from labctl import __version__
from labctl.pooling.plan import Plan
from labctl.rig import UNSAFE, Rig, open_rig
from labctl.station.check import admit, spoiled_load
from labctl.station.job import Job, describe, plan_run
from labctl.station.journal import Journal
from labctl.station.loop import Run
from labctl.station.watcher import Watcher
from labctl.store import Store
from labctl.store.claim import claim
from labctl_schemas import facts
from labctl_schemas.errors import InputError, RigFault, Stopped, StoreError
from labctl_schemas.record import RunRecord, Status
from labctl_schemas.rig_file import RigFile


def start_run(store: Store, job: Job, watcher: Watcher | None = None) -> RunRecord:
    """Screen a batch.

    What goes wrong before the run is stored is raised. After that the record comes back stopped,
    with its `stop_reason`.
    """
    watcher = watcher or Watcher()
    start = describe(store, job)
    plan = plan_run(start)
    record = RunRecord(store.new_run_id(), start)
    with claim(record.run), _connect(store, job.rig, watcher) as rig:
        store.append(record.run, [start])
        watcher.stored(record, [start])
        _see_through(Journal(store, record, watcher), plan, rig, watcher)
    return record


def resume_run(
    store: Store,
    run: str,
    operator: str,
    watcher: Watcher | None = None,
    rig: RigFile | None = None,
) -> RunRecord:
    """Go on with a run, on its stored rig or on the same rig as `rig` now describes it."""
    watcher = watcher or Watcher()
    run = store.run(run).run
    with claim(run):
        record = store.run(run)  # Again, now that nobody can add to it.
        if record.status is Status.COMPLETE:
            return record
        rig = rig or record.rig
        _check_resumable(record, rig)
        plan = plan_run(record.start)
        with _connect(store, rig, watcher) as connected:
            journal = Journal(store, record, watcher)
            resumed = facts.RunResumed(rig, operator, __version__)
            journal.commit(resumed, *spoiled_load(store, record))
            _see_through(journal, plan, connected, watcher)
    return record


def _see_through(journal: Journal, plan: Plan, rig: Rig, watcher: Watcher) -> None:
    record = journal.record
    try:
        Run(journal, rig, watcher).screen(plan.begin(record.start.seed))
    except (RigFault, Stopped, StoreError, KeyboardInterrupt) as cause:
        with suppress(Exception):  # Safe first; closing the rig tries again, and reports a failure.
            rig.make_safe()
        reason = _named(cause, rig.file) if isinstance(cause, RigFault) else str(cause)
        ending: list[facts.Fact] = [facts.RunStopped(reason or "interrupted")]
        if isinstance(cause, RigFault) and (load := record.open_load):
            ending.insert(0, facts.LoadVoided(load.number, reason))
        try:
            journal.commit(*ending)
        except StoreError:
            record.apply(ending[-1])  # Known to this process only, which has to say why it stopped.


@contextmanager
def _connect(store: Store, file: RigFile, watcher: Watcher) -> Iterator[Rig]:
    """The open rig. Verdicts that are released stand, so a fault in closing is only a warning."""
    warning = admit(store, file, watcher.how_to_check)
    with ExitStack() as stack:
        rig = stack.enter_context(open_rig(file, watcher))
        if warning:
            watcher.warn(warning)
        yield rig
        try:
            stack.close()
        except RigFault:
            watcher.warn(f"{file.name}: {UNSAFE}.")


def _named(fault: RigFault, file: RigFile) -> str:
    return f"{file.name}: {str(fault).removeprefix(f'{file.name}: ')}"


def _check_resumable(record: RunRecord, rig: RigFile) -> None:
    if record.voided:
        raise InputError(f"{record.run} was voided. Start a new run of its parts.")
    first = record.start.rig
    if (rig.name, rig.is_simulated) != (first.name, first.is_simulated):
        kind = "simulated" if first.is_simulated else "real"
        raise InputError(f"{record.run} can only go on on the {kind} rig {first.name}.")
    needed = {part.socket for load in record.loads if not load.judged for part in load.parts}
    if missing := needed.difference(rig.usable_sockets):
        raise InputError(
            f"{record.run} has parts in socket {min(missing)}, which {rig.name} no longer uses. "
            "Start a new run of the parts on HOLD."
        )
