"""The serial transport of every driver: deadlines, bounded retries, and no stale replies."""

import errno
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

import serial
from serial.tools import list_ports

from labctl.rig import Attendant, Pool, RelayRig, Sensed
from labctl_schemas.errors import InputError, RigFault
from labctl_schemas.rig_file import RigFile

T = TypeVar("T")
MAX_REPLY = 4096


class BadReply(Exception):
    """One try failed. The text completes "the board …"."""

    def __init__(self, what: str = "gave a garbled reply", advice: str | None = None) -> None:
        super().__init__(what)
        self.advice = advice


class Link:
    """One port, with one request in flight. `exchange` retries the calls made inside it."""

    def __init__(self, file: RigFile, timeout_ms: float, advice: str) -> None:
        if not file.port:
            raise InputError(f'{file.where}: port: this driver needs one, as in port = "COM3".')
        self.file = file
        self.name = file.port
        self.timeout = (file.timeout_ms or timeout_ms) / 1000
        self.troubled = False  # A try has failed, so its reply may yet turn up.
        self._advice = advice
        self._port: serial.Serial | None = None
        self._deadline = 0.0
        self._misses: dict[str, int] = {}

    def open(self) -> None:
        bits, parity, stop_bits = tuple(self.file.framing)
        url = _find_usb(self.name[4:]) if self.name.startswith("usb:") else self.name
        try:
            self._port = serial.serial_for_url(
                url,
                baudrate=self.file.baud,
                bytesize=int(bits),
                parity=parity,
                stopbits=int(stop_bits),
                xonxoff=self.file.flow_control == "xonxoff",
                rtscts=self.file.flow_control == "rtscts",
                exclusive=True,
                # Only a polling interval: we keep the deadline, as pyserial's can run to double.
                timeout=min(self.timeout / 4, 0.05),
                write_timeout=None if url.lower().startswith("rfc2217:") else self.timeout,
            )
        except Exception as error:  # Also ValueError and termios.error.
            raise RigFault(f"cannot open port {self.name}: {_why_not(error)}") from error

    def close(self) -> None:
        port, self._port = self._port, None
        if port is not None:
            with suppress(Exception):
                port.close()

    def exchange(self, who: str, talk: Callable[[], T], tries: int | None = None) -> T:
        """The result of `talk`, which writes, reads, and raises `BadReply` to be tried again."""
        while True:
            try:
                result = talk()
            except BadReply as problem:
                self.troubled = True
                with suppress(BadReply):
                    self._drain()
                # Counted across exchanges, so that a dead board soon gets only one try for each.
                misses = self._misses[who] = self._misses.get(who, 0) + 1
                if misses >= (tries or self.file.tries):
                    count = f"{misses} tries" if misses > 1 else "1 try"
                    advice = problem.advice or self._advice
                    raise RigFault(
                        f"{who} {problem} on {self.name} ({count}). Check {advice}"
                    ) from None
            else:
                self._misses[who] = 0
                return result

    def ask(self, who: str, request: str, parse: Callable[[str], T], end: bytes = b"\r\n") -> T:
        """Exchange text. `parse` gets the reply, and raises `ValueError` to have it asked again."""

        def talk() -> T:
            self.write(request.encode("ascii"))
            reply = self.read_until(end)
            try:
                return parse(reply.decode("ascii"))
            except ValueError:
                raise BadReply from None

        return self.exchange(who, talk)

    def write(self, request: bytes) -> None:
        """Drop whatever came unasked, send the request, and start the clock for its reply."""
        if self._port is None and self.name.startswith(("usb:", "socket:", "rfc2217:")):
            # A port that comes back lets the run go on, or at least switch the supply off. A plain
            # device name is not tried: by now it may be another rig's.
            with suppress(RigFault):
                self.open()
        with self._connected() as port:
            give_up = time.monotonic() + self.timeout
            while (waiting := port.in_waiting) and time.monotonic() < give_up:
                port.read(waiting)
            port.write(request)
        self._deadline = time.monotonic() + self.timeout + self._wire_time(len(request))
        if self.file.echo and self.read(len(request)) != request:
            raise BadReply("gave no echo", "that the adapter needs echo = true")

    def read(self, size: int) -> bytes:
        """Exactly this many bytes of the reply."""
        self._deadline += self._wire_time(size)
        data = b""
        with self._connected() as port:
            while len(data) < size:
                overdue = time.monotonic() > self._deadline
                data += port.read(size - len(data))
                if overdue and len(data) < size:
                    raise BadReply("gave half a reply" if data else "did not answer")
        return data

    def read_until(self, end: bytes) -> bytes:
        """The reply up to any one byte of `end`, without blank space around it."""
        reply = bytearray()
        for _ in range(MAX_REPLY):
            byte = self.read(1)
            if byte not in end:
                reply += byte
            elif reply.strip():
                return bytes(reply.strip())
            if time.monotonic() > self._deadline + self.timeout:
                break
        raise BadReply("sent endless noise")

    def _drain(self) -> None:
        """Wait for the line to stay quiet, but not for ever: a request must still get out."""
        start = heard = time.monotonic()
        with self._connected() as port:
            if self.file.flow_control == "xonxoff":
                # A garbled byte may have read as XOFF, which no XON will ever lift. This does.
                port.xonxoff = False
                port.xonxoff = True
            while (now := time.monotonic()) < min(heard + self.timeout / 2, start + self.timeout):
                if port.read(port.in_waiting or 1):
                    heard = now

    def _wire_time(self, size: int) -> float:
        return size * 11 / self.file.baud

    @contextmanager
    def _connected(self) -> Iterator[serial.Serial]:
        unplugged = BadReply("was cut off", "that the port is still plugged in")
        if self._port is None:
            raise unplugged
        try:
            yield self._port
        except serial.SerialTimeoutException:
            raise BadReply("took no request", "the cable and flow_control") from None
        except OSError:
            self.close()
            raise unplugged from None


class SerialRig(RelayRig):
    """A relay rig behind the rig file's `port`, which it reaches through `self.link`."""

    timeout_ms = 300.0  # For one reply, unless the rig file says otherwise.
    advice = "its power and its cable"
    checksummed = False  # Whether the protocol itself exposes a garbled reply.

    def __init__(self, file: RigFile, attendant: Attendant) -> None:
        super().__init__(file, attendant)
        self.link = Link(file, self.timeout_ms, self.advice)

    def open(self) -> None:
        self.link.open()

    def close(self) -> None:
        self.link.close()

    def _observe(self, pool: Pool) -> Sensed:
        """A wrong digit or a late reply does not come twice in a row.

        The read-backs are repeated too: a late one, from before a board reset, would hide that.
        """
        first = super()._observe(pool)
        if self.checksummed and not self.link.troubled:
            return first
        for _ in range(self.file.tries):
            second = super()._observe(pool)
            if first.passed == second.passed:
                return second
            first = second
        raise RigFault("the sense gives no steady reading. Check its wiring, limits and settle_ms")


def _find_usb(serial_number: str) -> str:
    found = [port.device for port in list_ports.comports() if port.serial_number == serial_number]
    if len(found) != 1:
        raise RigFault(
            f"{len(found) or 'no'} USB ports have the serial number {serial_number}. "
            "Check the cable and `port`: labctl rig list shows the ports"
        )
    return found[0]


def _why_not(error: Exception) -> str:
    cause = error.__context__ if isinstance(error.__context__, OSError) else error
    if getattr(cause, "errno", None) in (errno.EAGAIN, errno.EBUSY):
        return "it is in use by another labctl or another program. Close that first"
    reason = str(getattr(cause, "strerror", None) or cause).rstrip(".")
    return f"{reason}. Check the cable and `port`: labctl rig list shows the ports"
