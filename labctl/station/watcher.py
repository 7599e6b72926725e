"""A front end, as the run loop sees it."""

from collections.abc import Sequence

from labctl.rig import Attendant, Pool
from labctl_schemas.facts import Fact
from labctl_schemas.record import LoadRecord, RunRecord


class Watcher(Attendant):
    """Called on the run's own thread. As it stands it confirms each load and shows nothing.

    Set `stop` from any thread to stop the run.
    """

    how_to_check = "labctl rig check"  # For the messages that ask for a check of the rig.

    def confirm_load(self, record: RunRecord, load: LoadRecord) -> None:
        """Return once these parts are in the fixture, or raise `Stopped`. The rig is safe."""

    def testing(self, pool: Pool) -> None:
        """This pool or control is next. The supply is off, so blocking here pauses the run."""

    def stored(self, record: RunRecord, stored: Sequence[Fact]) -> None:
        """These facts are now in the store and in the record, so they may be shown."""

    def warn(self, message: str) -> None:
        """The run goes on, but somebody should know this."""
