"""The real program, on a pseudo-terminal."""

import os
import select
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
from typer.testing import CliRunner

from labctl.cli.app import app
from labctl.rig import ready_files
from labctl_schemas.facts import Verdict
from labctl_schemas.record import Status
from labctl_schemas.rig_file import RigFile
from labctl_simulators.server import serve
from tests.console.desk import PATIENCE, serials

pty = pytest.importorskip("pty")
F5, QUIT = "\x1b[15~", "\x11"


class Terminal:
    def __init__(self, process, fd):
        self.process, self.fd, self.seen = process, fd, b""

    def send(self, text):
        data = text.encode(errors="surrogateescape")
        while data:
            self._read(0)
            with suppress(BlockingIOError):
                data = data[os.write(self.fd, data) :]

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline, self.seen[-2000:]
            self._read(0.02)

    def sees(self, words):
        self.until(lambda: words.encode() in self.seen)

    def exit_status(self):
        self.until(lambda: self.process.poll() is not None)
        return self.process.returncode

    def close(self):
        if self.fd is not None:
            os.close(self.fd)
            self.fd = None

    def _read(self, seconds):
        if select.select([] if self.fd is None else [self.fd], [], [], seconds)[0]:
            with suppress(OSError):
                self.seen += os.read(self.fd, 65536)


@contextmanager
def labctl(*arguments):
    ours, theirs = pty.openpty()
    os.set_blocking(ours, False)
    process = subprocess.Popen(
        [sys.executable, "-m", "labctl", "--db", "station.db", *arguments],
        stdin=theirs,
        stdout=theirs,
        stderr=theirs,
        env=os.environ | {"TERM": "xterm-256color", "COLUMNS": "80", "LINES": "24"},
        start_new_session=True,
    )
    os.close(theirs)
    terminal = Terminal(process, ours)
    try:
        terminal.sees("Scan or type a serial")
        yield terminal
    finally:
        process.kill()
        process.wait()
        terminal.close()


def test_a_scanner_burst_arrives_whole_and_in_order_and_garbled_scans_are_refused(store):
    burst = serials(500)
    Path("bad.txt").write_text("LB-0007\nLB-0400\n")
    with labctl("--rig", "sim", "--sim-defects", "bad.txt", "--design", "1x20") as terminal:
        # Latin-1, an arrow key, and three sequences that are no key at all. Each is refused.
        garbled = ["A\udce9B", "C\x1b[AD", "E\x1b[31mF", "G\x1b]" + "H" * 40, "I\x1b]J"]
        terminal.send("".join(f"{serial}\r" for serial in garbled))
        terminal.sees("5 refused")
        terminal.send("".join(f"{serial}\r" for serial in burst) + F5)
        terminal.sees("Sockets to pull")
        terminal.send(QUIT)
        assert terminal.exit_status() == 0
    record = store.run(store.runs()[0].run)
    assert [part.serial for part in record.parts] == burst
    assert [part.socket for part in record.parts_with(Verdict.FAIL)] == [7, 400]


@pytest.mark.parametrize("ending", ["SIGTERM", "SIGHUP", "closed terminal"])
def test_every_ending_leaves_the_rig_safe_and_the_run_resumable(store, ending):
    board = RigFile.read(next(path for path in ready_files("modbus") if "waveshare" in path.name))
    with serve(board) as served:
        # Slow enough to be caught with the supply on.
        Path("rig.toml").write_text(served.file.replace(settle_ms=400, timeout_ms=2000).to_toml())
        with labctl("--rig", "rig.toml", "--max-stages", "1") as terminal:
            terminal.send("".join(f"{serial}\r" for serial in serials(20)) + F5)
            terminal.until(lambda: served.fixture.supply)
            if ending == "closed terminal":
                terminal.close()
            else:
                terminal.process.send_signal(getattr(signal, ending))
            assert terminal.exit_status() == 3  # The process cannot end while a thread lives.
            assert b"Traceback" not in terminal.seen
        assert (served.fixture.supply, served.fixture.pool) == (False, frozenset())
    assert store.runs()[0].status is Status.STOPPED


def test_without_a_terminal_it_says_so():
    result = CliRunner().invoke(app, ["--rig", "sim"])
    assert result.exit_code == 2
    assert "needs a terminal" in result.stderr


def test_an_option_before_a_command_is_refused_and_not_ignored():
    result = CliRunner().invoke(app, ["--db", "other.db", "runs"])
    assert result.exit_code == 2
    assert "after the command" in result.stderr
