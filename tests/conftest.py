"""What every test shares: seeded Hypothesis, private user folders, and no skips in CI."""

import gc
import os
from functools import cache

import pytest
import typer.main
from hypothesis import settings

settings.register_profile("labctl", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("labctl")


@pytest.fixture(autouse=True, scope="session")
def less_overhead():
    """Build the command tree once, and collect garbage seldom: Textual makes it very fast."""
    gc.freeze()
    gc.set_threshold(200_000)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("typer.testing._get_command", cache(typer.main.get_command), raising=False)
        yield


@pytest.fixture(autouse=True)
def private_folders(tmp_path_factory, monkeypatch):
    """No test reads or writes the user's own database or settings."""
    home = tmp_path_factory.mktemp("home")
    for name in ("XDG_DATA_HOME", "XDG_CONFIG_HOME", "XDG_STATE_HOME"):
        monkeypatch.setenv(name, str(home / name.lower()))
    monkeypatch.setenv("LABCTL_DB", str(home / "labctl.db"))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"In CI a skipped test is a failure: {report.longrepr}"
    return report
