"""A station's file that holds every kind of fact, and a real PostgreSQL server on loopback."""

import os
import shutil
import socket
import subprocess
import tempfile
import time
from itertools import count
from pathlib import Path

import pytest

from labctl.store import Store
from labctl_schemas import migrations, tables
from tests.store.history import write_every_kind

PASSWORD = "s3cret-word"
_numbers = count()


@pytest.fixture(scope="session")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("originals")
    Store.open(folder / "empty.db").close()
    with Store.open(shutil.copy(folder / "empty.db", folder / "full.db")) as store:
        write_every_kind(store)
    return folder


@pytest.fixture
def db(originals, tmp_path):
    return Path(shutil.copy(originals / "full.db", tmp_path / "station.db"))


@pytest.fixture
def store(originals, tmp_path):
    """An empty one."""
    with Store.open(shutil.copy(originals / "empty.db", tmp_path / "empty.db")) as opened:
        yield opened


@pytest.fixture
def tokyo(monkeypatch):
    """This computer's clock is nine hours ahead of UTC."""
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "JST-9")
        time.tzset()
        yield
    time.tzset()


@pytest.fixture
def next_release(tmp_path_factory, monkeypatch):
    """Make this a later release, whose migration adds a column and then runs a statement."""

    def release(statement):
        folder = shutil.copytree(migrations.FOLDER, tmp_path_factory.mktemp("next") / "migrations")
        (folder / "versions" / "next.py").write_text(
            f"from alembic import op\nrevision, down_revision = 'next', {tables.REVISION!r}\n"
            "def upgrade():\n"
            "    op.execute('ALTER TABLE pool_read ADD COLUMN unit TEXT')\n"
            f"    op.execute({statement!r})\n"
        )
        monkeypatch.setattr(migrations, "FOLDER", folder)
        monkeypatch.setattr(tables, "REVISION", "next")

    return release


@pytest.fixture(scope="session")
def server():
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")) or [shutil.which("initdb")]
    if found[-1] is None:
        pytest.skip("PostgreSQL is not installed")
    tools = Path(found[-1]).parent
    user = "postgres" if os.geteuid() == 0 else None  # The server refuses to run as root.
    with tempfile.TemporaryDirectory() as folder, socket.socket() as probe:

        def run(tool, *arguments):
            command = [tools / tool, "-D", "data", *arguments]
            subprocess.run(command, user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL)

        if user:
            shutil.chown(folder, user)
        Path(folder, "password").write_text(PASSWORD)
        run("initdb", "-U", "plant", "--pwfile=password", "-A", "password", "-E", "UTF8", "-N")
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
        probe.close()
        options = f"-p {port} -h 127.0.0.1 -k '' -c fsync=off"
        run("pg_ctl", "start", "-w", "-l", "log", "-o", options)
        try:
            yield f"postgresql://plant:{PASSWORD}@127.0.0.1:{port}"
        finally:
            run("pg_ctl", "stop", "-m", "immediate")


@pytest.fixture
def plant(server):
    """The URL of an empty database."""
    import psycopg

    name = f"plant{next(_numbers)}"
    with psycopg.connect(f"{server}/postgres", autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name}")
    return f"{server}/{name}"
