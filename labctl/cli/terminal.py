"""A run on the command line: prompts, progress, and signals."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress

from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from labctl.cli.entry import enter_results
from labctl.cli.output import err, say, table
from labctl.cli.results import pull_rows
from labctl.rig import Pool, Reading
from labctl.station import Watcher
from labctl.station.signals import on_stop_signals
from labctl.station.summary import rate_alert
from labctl_schemas import facts
from labctl_schemas.errors import Stopped
from labctl_schemas.record import LoadRecord, RunRecord


class Terminal(Watcher):
    def __init__(self) -> None:
        super().__init__()
        self._asking = False
        self._alerted = False
        self._cleared: set[int] = set()
        self._progress = Progress(
            TextColumn("{task.description}"),
            BarColumn(),
            TimeElapsedColumn(),
            console=err,
            transient=True,
            redirect_stdout=False,
            disable=not err.is_terminal,
        )
        self._task = self._progress.add_task("")

    @contextmanager
    def attending(self) -> Iterator[None]:
        """While this lasts, Ctrl-C, SIGTERM and SIGHUP stop the run in good order."""
        with on_stop_signals(self._signalled):
            try:
                yield
            finally:
                self._hide_progress()

    def ask(self, prompt: str) -> str:
        """One line from standard input. Its end, or a signal, stops the run."""
        self._hide_progress()
        say(prompt, style="bold")
        self._asking = True
        try:
            self.wait()
            line = sys.stdin.readline() if sys.stdin else ""
        except UnicodeDecodeError:
            line = "?"
        except OSError:
            line = ""
        finally:
            self._asking = False
        if not line:
            raise Stopped("the input ended")
        return line.strip()

    def confirm_load(self, record: RunRecord, load: LoadRecord) -> None:
        self._hide_progress()
        if load.number > 1:
            last = record.loads[load.number - 2]
            pulls = pull_rows(record, last)
            say(f"Load {last.number} is done: {len(pulls) or 'nothing'} to pull.", style="bold")
            if pulls:
                self._print(["Pull", ">Load", ">Socket", "Serial"], pulls)
            if not self._alerted and (alert := rate_alert(record)):
                self._alerted = True
                self.warn(alert)
        say(f"Load {load.number} of {len(record.loads)}:", style="bold")
        self._print([">Socket", "Serial"], [[part.socket, part.serial] for part in load.parts])
        # A number, because a scanner's stray Enter must not start a load.
        prompt = f"When these parts are in the fixture, type {load.number} and press Enter."
        while self.ask(prompt) != str(load.number):
            pass

    def enter_results(self, pools: Sequence[Pool], serials: Mapping[int, str]) -> Iterator[Reading]:
        return enter_results(self.ask, pools, serials)

    def stored(self, record: RunRecord, stored: Sequence[facts.Fact]) -> None:
        for fact in stored:
            match fact:
                case facts.RunStarted() | facts.RunResumed():
                    mark = " (SIMULATED)" if record.simulated else ""
                    say(
                        f"Run {record.run}{mark}: {len(record.parts):,} parts on {record.rig.name}."
                    )
                    self._cleared.update(record.judgements)
                case facts.PoolRead(passed=True):
                    self._cleared.update(record.pools[fact.pool - 1].positions)
                case facts.StagePlanned() if not self._progress.live.is_started:
                    with suppress(OSError):
                        self._progress.start()
        if record.pools:
            pool = record.pools[-1]
            self._progress.update(
                self._task,
                description=f"Load {pool.load} of {len(record.loads)}, "
                f"stage {len(record.loads[pool.load - 1].stages)}, {record.tests:,} tests",
                total=len(record.parts),
                completed=len(self._cleared),
            )

    def warn(self, message: str) -> None:
        say(message, style="bold yellow")

    def _signalled(self) -> None:
        self.stop.set()
        if self._asking:  # Anywhere else the loop notices soon, at a moment when it is safe to.
            self.wait()

    def _hide_progress(self) -> None:
        if self._progress.live.is_started:
            with suppress(OSError):
                self._progress.stop()

    @staticmethod
    def _print(headers: list[str], rows: list[list[object]]) -> None:
        with suppress(OSError):
            err.print(table(headers, rows))
