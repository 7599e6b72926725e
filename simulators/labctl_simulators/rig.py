"""The simulated fixture in this process, with no port in between."""

import random
from collections.abc import Mapping

from pydantic import PositiveInt

from labctl.rig import Attendant, RelayRig, Sensed
from labctl_schemas.errors import RigFault
from labctl_schemas.rig_file import RigFile
from labctl_schemas.settings import Rate
from labctl_simulators.faults import Faults
from labctl_simulators.fixture import Fixture


class SimSettings(Faults):
    """The `[sim]` table: the faults, and which parts are defective."""

    loads_itself: bool = False
    defect_rate: Rate = 0
    defective_serials: tuple[str, ...] | None = None  # None: draw each serial at `defect_rate`.
    defects: tuple[PositiveInt, ...] = ()  # Sockets whose part is defective in every load.


class SimRig(RelayRig):
    def __init__(self, file: RigFile, attendant: Attendant) -> None:
        super().__init__(file, attendant)
        self.settings = file.driver_settings(SimSettings)
        self.settings.check_sockets(file, self.settings.defects)
        self.loads_itself = self.settings.loads_itself
        self.fixture = Fixture(self.settings)
        self._listed = frozenset(self.settings.defective_serials or ())

    def is_defective(self, serial: str) -> bool:
        """The truth about a part. It depends on the seed and the serial alone."""
        if self.settings.defective_serials is not None:
            return serial in self._listed
        draw = random.Random(f"{self.settings.seed}:{serial}".encode(errors="replace"))
        return draw.random() < self.settings.defect_rate

    def load(self, serials: Mapping[int, str]) -> None:
        defective = [socket for socket, serial in serials.items() if self.is_defective(serial)]
        self.fixture.load(serials, [*defective, *self.settings.defects])

    def set_relays(self, sockets: frozenset[int]) -> None:
        self._exchange()
        self.fixture.set_pool(sockets)

    def read_relays(self) -> frozenset[int]:
        self._exchange()
        return self.fixture.pool

    def set_supply(self, on: bool) -> None:
        self._exchange()
        self.fixture.set_supply(on)

    def read_supply(self) -> bool:
        self._exchange()
        return self.fixture.supply

    def sense(self, parts: int) -> Sensed:
        self._exchange()
        return Sensed(self.fixture.sense())

    def _exchange(self) -> None:
        """With no bytes to spoil, a fault of the line costs one try, as it does on a real port."""
        for _ in range(self.file.tries):
            if (mishap := self.fixture.request()) is None:
                return
        raise RigFault(
            f"the simulated line failed ({self.file.tries} tries). Check `{mishap}` in the rig file"
        )
