"""The command line on rigs other than `--rig sim`."""

import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from labctl.cli.app import app
from labctl.rig import open_rig
from labctl.store import Store
from labctl_simulators.devices.modbus import ModbusDevice
from labctl_simulators.faults import Faults
from labctl_simulators.server import serve
from tests.drivers.bench import BENCH_1, ready, tap

SCRIPTS = Path(sys.executable).parent


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_parts(4)


def write_parts(count):
    Path("parts.csv").write_text("serial\n" + "".join(f"P{n}\n" for n in range(1, count + 1)))


def labctl(command, rig=None, typed=""):
    if rig:
        Path("rig.toml").write_text(rig.to_toml())
    return CliRunner().invoke(app, command.split() + ["--rig", "rig.toml"] * bool(rig), typed)


def test_three_loads_run_through_modbus_against_labctl_sim():
    write_parts(70)
    Path("bench-1.toml").write_text(BENCH_1.replace("settle_ms = 40", "settle_ms = 0"))
    command = [SCRIPTS / "labctl-sim", "bench-1.toml", "--defects", "3,17"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as simulator:
        try:
            copy = simulator.stdout.readline().strip()
            result = labctl(f"run parts.csv --json --rig {copy}", typed="1\n\n2\n3\n")
        finally:
            simulator.terminate()
    run = json.loads(result.stdout)
    assert (result.exit_code, run["simulated"], len(run["passed"])) == (0, True, 65)
    assert run["failed"] == ["P3", "P17", "P34", "P48", "P65"]
    assert "never checked" in result.stderr
    assert simulator.returncode == 0
    assert not Path(copy).exists()


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGINT"])
def test_a_signal_in_mid_test_leaves_the_rig_safe(monkeypatch, name):
    signals = [getattr(signal, name)]

    def signal_once_live(_, reply):
        if signals and served.fixture.supply and served.fixture.pool:
            signal.raise_signal(signals.pop())
        return reply

    tap(monkeypatch, ModbusDevice, signal_once_live)
    with serve(ready("modbus-waveshare", timeout_ms=60_000)) as served:
        result = labctl("run parts.csv --json", served.file, "1\n")
    assert (result.exit_code, json.loads(result.stdout)["status"]) == (3, "stopped")
    assert (served.fixture.supply, served.fixture.pool) == (False, frozenset())


@pytest.mark.parametrize("command", ["run parts.csv", "rig check"])
def test_a_missing_port_gives_one_message_and_no_verdict(tmp_path, command):
    result = labctl(command, ready("modbus-waveshare", port=str(tmp_path / "gone")), "1\n")
    [message] = result.stderr.splitlines()
    assert f"waveshare-31: cannot open port {tmp_path / 'gone'}: No such file" in message
    assert (result.exit_code, result.stdout) == (2, "")


def test_a_second_labctl_is_told_that_the_rig_is_in_use():
    with serve(ready("numato-32")) as served, open_rig(served.file):
        result = labctl("run parts.csv", served.file, "1\n")
    assert result.exit_code == 2
    assert "in use by another labctl" in result.stderr


def test_rig_list_shows_drivers_and_ready_files():
    drivers = {
        each["name"]: each for each in json.loads(labctl("rig list --json").stdout)["drivers"]
    }
    shown = labctl("rig list").stdout
    for name in ("modbus", "scpi", "numato", "arduino", "manual"):
        assert drivers[name]["rig_files"][0] in shown


def test_rig_check_waits_for_the_word_and_lists_what_passed_in_a_stuck_socket():
    with serve(ready("numato-32"), faults=Faults(stuck_closed=[2])) as served:
        assert labctl("run parts.csv", served.file, "1\n").exit_code == 0
        served.fixture.load([])
        assert labctl("rig check", served.file, "\nyes\n").exit_code == 3
        result = labctl("rig check", served.file, "empty\n")
        assert result.exit_code == 1
        assert "Socket 2: its bypass is stuck closed" in result.stdout
        assert [f"P{n}" in result.stdout for n in (1, 2, 3)] == [False, True, False]
        assert labctl("run parts.csv", served.file, "1\n").exit_code == 2

        served.fixture.inject(Faults())
        result = labctl("rig check --json", served.file, "empty\n")
    assert (result.exit_code, json.loads(result.stdout)["passed"]) == (0, True)


def test_manual_results_come_in_any_order_with_corrections_across_a_resume():
    controls = "pass\ndone\npass\nfail\ndone\n"
    command = "run parts.csv --design 1x2 --json"
    first = labctl(command, ready("manual-bell-jar"), f"1\n{controls}2 pass\n2 fial\n9 f\ndone\n")
    run = json.loads(first.stdout)["run"]
    assert first.exit_code == 3
    assert "'2 fial' is not a result" in first.stderr
    assert "Pool 1 has no result yet" in first.stderr

    stages = "1 PASS\n2 fail\ndone\nf\np\ndone\n"
    second = labctl(f"resume {run} --json", typed=f"1\n{controls}{stages}{controls}")
    assert "Pool 2 (pass): socket" in second.stderr
    with Store.open() as store:
        record = store.run(run)
    assert [reading.passed for reading in record.pools[1].readings] == [True, False]
    [failed] = record.pools[2].positions
    assert json.loads(second.stdout)["failed"] == [f"P{failed + 1}"]
    assert second.exit_code == 0
