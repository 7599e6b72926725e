"""The device's end of a port: a pseudo-terminal, or a loopback TCP port where there is none."""

import os
import select
import socket
import sys
from contextlib import suppress
from typing import Protocol


class Port(Protocol):
    url: str  # What the host opens.

    def read(self, timeout: float) -> bytes:
        """What the host has sent, or nothing once the time is up."""

    def write(self, data: bytes) -> None:
        """Send without waiting. As on a wire, what nobody takes is lost."""

    def unplug(self) -> None:
        """Cut the host off, but keep the port's name from anything else until `close`."""

    def close(self) -> None:
        """Give the name up, after `unplug`."""


def open_port(tcp: bool = False) -> Port:
    if not tcp:
        with suppress(ImportError, OSError):
            return PtyPort()
    return TcpPort()


class PtyPort:
    def __init__(self) -> None:
        if sys.platform == "win32":
            raise OSError("Windows has no pseudo-terminals")
        import tty

        # We keep the host's end open too, or ours would fail whenever no host is there.
        self._own, self._hosts = os.openpty()
        tty.setraw(self._hosts)
        os.set_blocking(self._own, False)
        self.url = os.ttyname(self._hosts)

    def read(self, timeout: float) -> bytes:
        with suppress(BlockingIOError):
            if select.select([self._own], [], [], timeout)[0]:
                return os.read(self._own, 4096)
        return b""

    def write(self, data: bytes) -> None:
        with suppress(BlockingIOError):
            os.write(self._own, data)

    def unplug(self) -> None:
        os.close(self._own)

    def close(self) -> None:
        os.close(self._hosts)


class TcpPort:
    """Serves one host at a time. The next one waits its turn."""

    def __init__(self) -> None:
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._host: socket.socket | None = None
        self.url = f"socket://127.0.0.1:{self._listener.getsockname()[1]}"

    def read(self, timeout: float) -> bytes:
        if not select.select([self._host or self._listener], [], [], timeout)[0]:
            return b""
        with suppress(OSError):
            if self._host is None:
                self._host, _ = self._listener.accept()
                self._host.setblocking(False)
                self._host.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                return b""
            if data := self._host.recv(4096):
                return data
        self.unplug()
        return b""

    def write(self, data: bytes) -> None:
        if self._host:
            with suppress(OSError):
                self._host.send(data)

    def unplug(self) -> None:
        if self._host:
            self._host.close()
        self._host = None

    def close(self) -> None:
        self._listener.close()
