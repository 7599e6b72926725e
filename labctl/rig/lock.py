"""One labctl at a time on a rig."""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import platformdirs

from labctl_schemas.errors import RigFault
from labctl_schemas.rig_file import RigFile


@contextmanager
def exclusive(file: RigFile) -> Iterator[None]:
    """Hold a lock that the system frees if we are killed. A URL has no lock of its own."""
    import filelock  # It loads asyncio.

    if file.port is None:
        folder, key = platformdirs.user_state_path("labctl"), file.name
    else:
        folder = Path(tempfile.gettempdir())  # Every user of this computer shares its ports.
        key = os.path.realpath(file.port) if file.port.startswith("/") else file.port.lower()
        key = key.partition("?")[0].replace("//localhost:", "//127.0.0.1:")
    digest = hashlib.sha256(key.encode(errors="replace")).hexdigest()[:16]
    lock = filelock.FileLock(folder / f"labctl-rig-{digest}.lock", mode=0o666)
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        raise RigFault("the rig is in use by another labctl. Let it finish, or stop it") from None
    except OSError as error:
        raise RigFault(f"cannot lock the rig: {error.strerror}. Check {lock.lock_file}") from None
    try:
        yield
    finally:
        lock.release()
