"""The batch that is being scanned. Each change is written down at once, so a crash loses none."""

import hashlib
import json
import os
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from itertools import count
from pathlib import Path
from typing import Any

import platformdirs
from filelock import FileLock, Timeout

from labctl.station.job import seat
from labctl_schemas.batch import MAX_PARTS, Batch, Part, check_serial
from labctl_schemas.errors import InputError
from labctl_schemas.rig_file import RigFile

GARBLED = "\ufffd"  # In a scan, it stands for whatever arrived that was not text.


class Draft:
    """Its file holds one change a line, so the 10,000th scan costs no more than the first."""

    def __init__(self, parts: Iterable[Part] = (), lot: str | None = None) -> None:
        self.parts = list(parts)
        self.lot = lot
        self.positions = {part.serial: position for position, part in enumerate(self.parts)}
        self.problem: str | None = None  # Why it would not survive a crash.
        self._path: Path | None = None
        self._held = ExitStack()

    @classmethod
    def open(cls, database: str, rig: RigFile) -> "Draft":
        """What was left scanned for this rig. A second console gets a draft of its own."""
        place = database if "://" in database else os.path.realpath(database)
        key = json.dumps([place, rig.name, rig.is_simulated])
        name = hashlib.sha256(key.encode()).hexdigest()[:16]
        folder = platformdirs.user_state_path("labctl", appauthor=False) / "drafts"
        draft = cls()
        try:
            folder.mkdir(parents=True, exist_ok=True)
            for number in count(1):
                with suppress(Timeout):
                    draft._adopt(folder / f"{name}-{number}.jsonl")
                    break
        except OSError as error:
            draft._cannot_write(folder, error)
        return draft

    def close(self) -> None:
        self._held.close()

    @property
    def batch(self) -> Batch:
        return Batch(tuple(self.parts), self.lot)

    def add(self, parts: Iterable[Part], rig: RigFile | None, pattern: str | None) -> list[str]:
        """Add the parts that may be added, and give the reason for each that may not.

        `rig` is None where each part has a socket of its own.
        """
        refusals, changes = [], []
        for part in parts:
            try:
                self._check(part.serial, rig, pattern)
            except InputError as error:
                refusals.append(str(error))
            else:
                changes.append(["add", part.serial, part.risk])
                self._apply(changes[-1])
        self._write(changes)
        return refusals

    def undo(self) -> Part:
        last = self.parts[-1]
        self._change(["undo"])
        return last

    def name_lot(self, lot: str | None) -> None:
        self._change(["lot", lot])

    def clear(self) -> None:
        self.parts, self.positions, self.lot = [], {}, None
        self._write([], "w")

    def sync(self) -> None:
        """Make it survive a power cut too. This is slow, so it waits for a lull in the scans."""
        if self._path:
            with suppress(OSError), self._path.open("a") as file:
                os.fsync(file.fileno())

    def _check(self, serial: str, rig: RigFile | None, pattern: str | None) -> None:
        if GARBLED in serial:
            raise InputError(
                f"{serial} came garbled. Scan it again, or have the scanner set to plain UTF-8."
            )
        check_serial(serial, pattern)
        if (position := self.positions.get(serial)) is not None:
            load, socket = seat(position, rig.usable_sockets) if rig else (1, position + 1)
            where = f"socket {socket}" + (f" of load {load}" if load > 1 else "")
            raise InputError(f"{serial} is already in the batch, in {where}.")
        if len(self.parts) >= MAX_PARTS:
            raise InputError(f"{serial} does not fit: a batch has {MAX_PARTS:,} parts at most.")

    def _change(self, change: list[Any]) -> None:
        self._apply(change)
        self._write([change])

    def _apply(self, change: object) -> None:
        match change:
            case ["add", str(serial), float() | None as risk] if serial not in self.positions:
                self.positions[serial] = len(self.parts)
                self.parts.append(Part(serial, risk))
            case ["undo"] if self.parts:
                del self.positions[self.parts.pop().serial]
            case ["lot", str() | None as lot]:
                self.lot = lot

    def _adopt(self, path: Path) -> None:
        self._held.enter_context(FileLock(path.with_suffix(".lock"), blocking=False))
        self._path = path
        for line in path.read_bytes().splitlines() if path.exists() else ():
            with suppress(ValueError):  # A crash may have torn the last line.
                self._apply(json.loads(line))

    def _write(self, changes: list[list[Any]], mode: str = "a") -> None:
        if self._path:
            try:
                with self._path.open(mode, encoding="ascii") as file:
                    # A change starts its own line, whatever a crash left of the one before.
                    file.writelines(f"\n{json.dumps(change)}" for change in changes)
            except OSError as error:
                self._cannot_write(self._path, error)

    def _cannot_write(self, path: Path, error: OSError) -> None:
        self.problem = f"Scans would not survive a crash: cannot write {path}: {error.strerror}."
