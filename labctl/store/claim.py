"""Keeping a run to one process at a time."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from labctl_schemas.errors import InputError


@contextmanager
def claim(run: str) -> Iterator[None]:
    """Only one process carries a run on, or voids it. A killed process loses its claim."""
    path = Path(tempfile.gettempdir()) / f"labctl-{run}.lock"
    lock = FileLock(path, blocking=False, mode=0o666)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(
            f"{run} is still running in another labctl. Stop it there first."
        ) from None
    try:
        yield
    finally:
        lock.release()
        with suppress(OSError):
            path.unlink()
