import re
import shutil
import subprocess

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labctl_simulators.devices import build_device
from labctl_simulators.fixture import Fixture
from labctl_simulators.server import serve
from tests.drivers.bench import ONE_OF_EACH, ready


def mbpoll(served, options, *values):
    if not shutil.which("mbpoll"):
        pytest.skip("needs mbpoll")
    command = ["mbpoll", *f"-m rtu -b 9600 -P none -0 -1 -o 10 {options}".split()]
    done = subprocess.run([*command, served.file.port, *values], capture_output=True, text=True)
    return re.findall(r"^\[\d+\]:\s+(\d+)", done.stdout, re.MULTILINE) or done.stderr.strip()


def test_mbpoll_tests_a_pool_by_coils():
    with serve(ready("modbus-waveshare"), [18]) as served:
        mbpoll(served, "-a 2 -t 0 -r 0", "1", "0", "1")
        mbpoll(served, "-a 3 -t 0 -r 0", "1")
        assert (served.fixture.pool, served.fixture.supply) == ({17, 19}, True)
        assert mbpoll(served, "-a 2 -t 0 -r 0 -c 4") == ["1", "0", "1", "0"]
        assert mbpoll(served, "-a 3 -t 1 -r 0") == ["1"]
        mbpoll(served, "-a 2 -t 0 -r 1", "1")
        assert mbpoll(served, "-a 3 -t 1 -r 0") == ["0"]
        assert "Illegal data address" in mbpoll(served, "-a 1 -t 0 -r 16")
        assert "Illegal function" in mbpoll(served, "-a 1 -t 4 -r 0", "1", "2")


def test_mbpoll_tests_a_pool_by_registers():
    with serve(ready("modbus-r4d3b16")) as served:
        mbpoll(served, "-a 1 -t 4 -r 2", "256")
        mbpoll(served, "-a 2 -t 4 -r 16", "256")
        assert mbpoll(served, "-a 1 -t 4 -r 1 -c 3") == ["0", "1", "0"]
        assert mbpoll(served, "-a 3 -t 3 -r 0") == ["2500"]


def test_modbus_frames_may_arrive_a_byte_at_a_time():
    """Captured between mbpoll and pymodbus."""
    device = build_device(ready("modbus-waveshare"), Fixture())
    for request, reply in [
        ("01 0F 00 00 00 08 01 05 3E 96", "01 0F 00 00 00 08 54 0D"),
        ("01 01 00 00 00 08 3D CC", "01 01 01 05 91 8B"),
        ("01 01 00 00 00 08 3D CD", ""),
    ]:
        frames = [f for byte in bytes.fromhex(request) for f in device.requests(bytes([byte]))]
        assert b"".join(map(device.answer, frames)) == bytes.fromhex(reply)


WORDS = "relay|on|read|writeall|gpio|adc|-1|ROUT:CLOS|ROUT:CLOS?|(@101:099)|(@999)|0001 SET|\r|\n| "


@pytest.mark.parametrize("name", ONE_OF_EACH)
@settings(max_examples=40)
@given(st.lists(st.binary(max_size=8) | st.sampled_from(WORDS.encode().split(b"|"))))
def test_a_device_survives_any_bytes(name, pieces):
    fixture = Fixture()
    device = build_device(ready(name), fixture)
    for request in device.requests(b"".join(pieces) + b"\r"):
        device.answer(request)
    assert not fixture.supply
