"""The run loop. Start reading at `Run.screen`."""

from collections.abc import Sequence

from labctl.pooling.evidence import Pool as Indices
from labctl.pooling.evidence import Test
from labctl.pooling.loads import Screening
from labctl.pooling.strategies.strategy import Strategy
from labctl.rig import Pool, Rig, driver_faults
from labctl.station import controls
from labctl.station.journal import Journal
from labctl.station.verdicts import as_test, judge_load, tests_of
from labctl.station.watcher import Watcher
from labctl_schemas import facts
from labctl_schemas.errors import RigFault
from labctl_schemas.record import LoadRecord, PoolRecord


class Run:
    """A run on an open rig. A new run is only a resumed one with nothing done yet."""

    def __init__(self, journal: Journal, rig: Rig, watcher: Watcher) -> None:
        self._journal = journal
        self._record = journal.record
        self._rig = rig
        self._watcher = watcher

    def screen(self, screening: Screening) -> None:
        """Take each load from the operator to its verdicts."""
        rig_trusted = False
        for index, load in enumerate(self._record.loads):
            if load.judged is None:
                self._receive(load)
                if not rig_trusted:
                    self._run_controls(load, closing=False)
                    rig_trusted = True
                strategy = screening.strategy(index)
                self._catch_up(load, strategy)
                while pools := strategy.next_stage():
                    strategy.observe(self._test(load, self._store_stage(load, pools)))
                self._run_controls(load, closing=True)
                with driver_faults(self._rig.file):
                    self._rig.make_safe()
                self._release_verdicts(load, strategy.belief.rate)
            judgements = self._record.judgements
            screening.learn(index, (judgements[part.position].verdict for part in load.parts))

    def _receive(self, load: LoadRecord) -> None:
        if not self._rig.loads_itself:
            self._watcher.confirm_load(self._record, load)
        with driver_faults(self._rig.file):
            self._rig.load({part.socket: part.serial for part in load.parts})

    def _run_controls(self, load: LoadRecord, closing: bool) -> None:
        recipe = self._record.start.recipe
        for control, pool in controls.controls_of(self._rig.file).items():
            seen: list[bool] = []
            while (right := controls.is_right(control, seen, recipe)) is None:
                self._journal.commit()
                self._announce(pool)
                readings = list(self._rig.readings([pool]))
                if not readings:
                    raise RigFault("the driver gave no reading for a control")
                passed, value = readings[-1].passed, readings[-1].value
                # Deferred, so that a wrong control is never stored without the voiding it causes.
                self._journal.defer(facts.ControlRead(load.number, control, closing, passed, value))
                seen.append(passed)
            if not right:
                raise RigFault(f"a control went wrong: {controls.ADVICE[control]}")
        self._journal.commit()

    def _catch_up(self, load: LoadRecord, strategy: Strategy) -> None:
        """Tell the strategy the stored stages, and finish the one that was interrupted."""
        for stage in load.stages[:-1]:
            strategy.observe(tests_of(load, stage))
        if load.stages:
            strategy.observe(self._test(load, load.stages[-1]))

    def _store_stage(self, load: LoadRecord, pools: Sequence[Indices]) -> list[PoolRecord]:
        first = load.parts[0].position
        planned = tuple(
            facts.PlannedPool(number, tuple(first + index for index in pool))
            for number, pool in enumerate(pools, len(self._record.pools) + 1)
        )
        self._journal.commit(facts.StagePlanned(load.number, self._record.stages + 1, planned))
        return load.stages[-1]

    def _test(self, load: LoadRecord, stage: Sequence[PoolRecord]) -> list[Test]:
        """Read the stage's pools, storing each reading before the next test."""
        by_hand = self._rig.by_hand
        results = {pool.number: pool.passed for pool in stage if pool.passed is not None}
        # A person gets the whole stage back after an interruption, since they never confirmed it.
        asked = {p.number: self._on_rig(p) for p in stage if by_hand or p.number not in results}
        unread = {number: pool for number, pool in asked.items() if number not in results}
        upcoming = (pool for number, pool in asked.items() if number in unread)
        self._announce(next(upcoming, None))
        for reading in self._rig.readings(list(asked.values())):
            number = reading.pool.number
            if number not in (asked if by_hand else unread):
                raise RigFault(f"the driver gave a reading of pool {number}, which was not due")
            unread.pop(number, None)
            results[number] = reading.passed
            self._journal.defer(facts.PoolRead(number, reading.passed, reading.value))
            if unread or by_hand:  # The last reading shares a commit with whatever comes next.
                self._journal.commit()
                self._announce(next(upcoming, None))
        if unread:
            raise RigFault(f"the driver gave no reading of pool {min(unread)}")
        return [as_test(load, pool, results[pool.number]) for pool in stage]

    def _on_rig(self, pool: PoolRecord) -> Pool:
        parts = self._record.parts
        return Pool(
            pool.number, tuple(parts[p].socket for p in pool.positions), entered=pool.passed
        )

    def _announce(self, pool: Pool | None) -> None:
        self._watcher.wait()
        if pool is not None:
            self._watcher.testing(pool)

    def _release_verdicts(self, load: LoadRecord, prior_rate: float) -> None:
        judged = facts.LoadJudged(
            load.number, prior_rate, judge_load(self._record, load, prior_rate)
        )
        last = load is self._record.loads[-1]
        self._journal.commit(judged, *([facts.RunCompleted()] if last else []))
