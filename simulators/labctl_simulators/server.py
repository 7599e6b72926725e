"""Serving a simulated device on a port, through a line that misbehaves."""

import heapq
import random
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from labctl_schemas.rig_file import RigFile
from labctl_simulators.devices import build_device
from labctl_simulators.devices.device import Device
from labctl_simulators.faults import Faults, Mishap
from labctl_simulators.fixture import Fixture
from labctl_simulators.ports import Port, open_port

TICK = 0.005  # Seconds between looks at the clock, and between bursts of noise.


@dataclass(frozen=True, slots=True)
class Served:
    file: RigFile  # A copy that reaches the simulator, and is marked as simulated.
    fixture: Fixture


@contextmanager
def serve(
    file: RigFile,
    defects: Iterable[int] = (),
    faults: Faults | None = None,
    *,
    empty: bool = False,
    tcp: bool = False,
) -> Iterator[Served]:
    """Play the rig in a thread. Each usable socket holds a part, unless the fixture is `empty`."""
    faults, defective = faults or Faults(), frozenset(defects)
    faults.check_sockets(file, defective)
    fixture = Fixture(faults)
    fixture.load(() if empty else file.usable_sockets, defective)
    device = build_device(file, fixture)
    port = open_port(tcp)
    line = _Line(port, device, file, faults.seed)
    thread = threading.Thread(target=line.run, name="labctl-sim", daemon=True)
    thread.start()
    try:
        # A pseudo-terminal refuses parity.
        yield Served(file.replace(port=port.url, simulated=True, framing="8N1"), fixture)
    finally:
        line.plugged_in = False
        thread.join()
        port.close()


class _Line:
    """Carries requests to the device and replies to the host, with the fixture's mishaps."""

    def __init__(self, port: Port, device: Device, file: RigFile, seed: int) -> None:
        self.plugged_in = True
        self._port, self._device, self._echoes = port, device, file.echo
        self._timeout = (file.timeout_ms or device.patience_ms) / 1000
        self._random = random.Random(seed)
        self._late: list[tuple[float, bytes]] = []  # A heap, by the time that each is due.

    def run(self) -> None:
        heard = time.monotonic()
        try:
            while self.plugged_in:
                if data := self._port.read(TICK):
                    heard = time.monotonic()
                    for request in self._device.requests(data):
                        self._carry(request)
                else:
                    self._device.idle(time.monotonic() - heard)
                while self._late and self._late[0][0] <= time.monotonic():
                    self._port.write(heapq.heappop(self._late)[1])
                if self._device.fixture.faults.noise:
                    self._port.write(self._random.randbytes(16))
        finally:
            self._port.unplug()

    def _carry(self, request: bytes) -> None:
        mishap = self._device.fixture.request() if request.strip() else None
        if mishap is Mishap.UNPLUGGED:
            self.plugged_in = False
            return
        if self._echoes or mishap is Mishap.ECHOED:
            self._port.write(request)
        reply = bytearray(self._device.answer(request))
        if not reply or mishap in (Mishap.DROPPED, Mishap.NOISE):
            return
        if mishap is Mishap.GARBLED:
            reply[self._random.randrange(len(reply))] ^= 1 << self._random.randrange(8)
        if mishap is Mishap.LATE:
            # Later replies overtake it, so it can land in the middle of any exchange.
            due = time.monotonic() + self._timeout * self._random.uniform(1, 3)
            heapq.heappush(self._late, (due, bytes(reply)))
        else:
            self._port.write(bytes(reply))
