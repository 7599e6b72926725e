"""The one way from the run loop to the store and the screen, in that order."""

from labctl.station.watcher import Watcher
from labctl.store import Store
from labctl_schemas.facts import Fact
from labctl_schemas.record import RunRecord


class Journal:
    def __init__(self, store: Store, record: RunRecord, watcher: Watcher) -> None:
        self.record = record
        self._store = store
        self._watcher = watcher
        self._deferred: list[Fact] = []

    def defer(self, fact: Fact) -> None:
        """Let this fact share the next commit, which must come before the next test."""
        self._deferred.append(fact)

    def commit(self, *facts: Fact) -> None:
        pending = [*self._deferred, *facts]
        if pending:
            self._store.append(self.record.run, pending)
            self._deferred.clear()
            for fact in pending:
                self.record.apply(fact)
            self._watcher.stored(self.record, pending)
