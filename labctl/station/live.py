"""A run or a rig check on a thread of its own, for a front end that must never wait for the rig.

The thread sends no messages. The front end looks at these objects as often as it can draw, so a
thousand tests a second cost it no more than one.
"""

import threading
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from labctl.rig import UNSAFE, Pool, Reading, load_driver
from labctl.rig.interface import BY_OPERATOR
from labctl.station.check import CheckReport, check_rig
from labctl.station.job import Job
from labctl.station.session import resume_run, start_run
from labctl.station.setup import Setup
from labctl.station.summary import rate_alert
from labctl.station.watcher import Watcher
from labctl.store import Store
from labctl_schemas.errors import LabctlError
from labctl_schemas.facts import Fact
from labctl_schemas.record import LoadRecord, RunRecord
from labctl_schemas.rig_file import RigFile

_GLANCE_SECONDS = 0.02  # How often a waiting thread looks for its answer. A stop wakes it at once.


@dataclass(eq=False)
class Sheet:
    """A stage that a person is testing by hand."""

    pools: Sequence[Pool]
    serials: Mapping[int, str]
    results: dict[int, bool]  # By pool number, once they are stored.
    entries: deque[Reading | None] = field(default_factory=deque)  # None confirms the stage.


class Live(Watcher):
    def __init__(self, rig: RigFile, work: Callable[[], object]) -> None:
        super().__init__()
        self.rig = rig
        self.changes = 0  # Grows whenever there is something new to show.
        self.sheet: Sheet | None = None
        self.warnings: list[str] = []
        self.error: Exception | None = None
        self._thread = threading.Thread(target=self._attempt, args=[work], name="labctl-rig")

    def begin(self) -> None:
        self._thread.start()

    @property
    def busy(self) -> bool:
        """Once this is False the rig is closed, and as safe as it could be made."""
        return self._thread.is_alive()

    @property
    def by_hand(self) -> bool:
        """Then the supply is the operator's to switch, and there are no bypasses to check."""
        return load_driver(self.rig.driver).by_hand

    @property
    def unsafe(self) -> str | None:
        """The message, if the rig could not be made safe."""
        return next((words for words in self._said() if UNSAFE in words), None)

    def end(self) -> None:
        """Stop, and wait for the rig to be safe."""
        self.stop.set()
        self._thread.join()

    def warn(self, message: str) -> None:
        self.warnings.append(message)

    def enter_results(self, pools: Sequence[Pool], serials: Mapping[int, str]) -> Iterator[Reading]:
        stored = {pool.number: pool.entered for pool in pools if pool.entered is not None}
        sheet = self.sheet = Sheet(pools, serials, stored)
        while True:
            self._await(lambda: bool(sheet.entries))
            if reading := sheet.entries.popleft():
                yield reading
                sheet.results[reading.pool.number] = reading.passed
            elif len(sheet.results) == len(pools):
                return

    def _said(self) -> list[str]:
        return [*self.warnings, str(self.error)]

    def _await(self, answered: Callable[[], bool]) -> None:
        self.changes += 1
        while not answered():
            self.wait(_GLANCE_SECONDS)

    def _attempt(self, work: Callable[[], object]) -> None:
        try:
            work()
        except Exception as error:
            self.error = error

    @property
    def bug(self) -> Exception | None:
        return None if isinstance(self.error, LabctlError) else self.error


class LiveRun(Live):
    def __init__(self, rig: RigFile, work: Callable[["LiveRun"], RunRecord], loaded: int) -> None:
        super().__init__(rig, lambda: self._review(work(self)))
        self.record: RunRecord | None = None
        self.loaded = loaded  # The load that the operator last said is in the fixture, or 0.
        self.wanted: LoadRecord | None = None  # The load that the run is waiting for.
        self.pool: Pool | None = None  # Under test.
        self.alert: str | None = None  # About the defect rate, as of the last load.
        self.pause = False  # Asked for. It takes hold between two tests,
        self.paused = False  # and then this is True.
        self.on_stored: Callable[[], None] = lambda: None  # Called once, when the run is on record.

    @classmethod
    def start(cls, store: Store, job: Job) -> "LiveRun":
        """A new run, whose first load is in the fixture already."""
        return cls(job.rig, lambda live: start_run(store, job, live), loaded=1)

    @classmethod
    def resume(cls, store: Store, record: RunRecord, setup: Setup, loaded: int = 0) -> "LiveRun":
        def work(live: LiveRun) -> RunRecord:
            return resume_run(store, record.run, setup.operator, live, setup.rig_to_resume(record))

        live = cls(record.rig, work, loaded)
        live.record = record
        return live

    @property
    def stop_reason(self) -> str | None:
        if self.error:
            return str(self.error)
        return self.record.stop_reason if self.record else None

    @property
    def stopped_on_request(self) -> bool:
        """Nothing is wrong, and the rig is safe."""
        return self.stop_reason == BY_OPERATOR and not self.unsafe

    def confirm_load(self, record: RunRecord, load: LoadRecord) -> None:
        if self.loaded != load.number:
            self._review(record)
            self.pool, self.sheet, self.wanted = None, None, load
            self._await(lambda: self.loaded == load.number)
            self.wanted = None

    def testing(self, pool: Pool) -> None:
        if self.pause:
            self.pool, self.paused = None, True
            self._await(lambda: not self.pause)
        self.pool, self.paused = pool, False
        self.changes += 1

    def stored(self, record: RunRecord, stored: Sequence[Fact]) -> None:
        if self.record is None:
            self.on_stored()
        self.record = record
        self.changes += 1

    def _review(self, record: RunRecord) -> None:
        """On this thread, because the first alert has to load SciPy."""
        self.record, self.alert = record, rate_alert(record)


class LiveCheck(Live):
    def __init__(self, store: Store, rig: RigFile, operator: str) -> None:
        super().__init__(rig, lambda: self._check(store, operator))
        self.sockets: dict[int, bool] = {}  # Whether each is good, as far as the check has come.
        self.report: CheckReport | None = None

    def _check(self, store: Store, operator: str) -> None:
        self.report = check_rig(store, self.rig, operator, self, self._checked)

    def _said(self) -> list[str]:
        return [*super()._said(), str(self.report and self.report.check.problem)]

    def _checked(self, socket: int, good: bool) -> None:
        self.sockets[socket] = good
        self.changes += 1
