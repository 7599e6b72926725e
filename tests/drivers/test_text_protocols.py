"""The exact bytes of the SCPI and Numato drivers, and replies that our simulators never give."""

import pytest

from labctl.rig import open_rig
from labctl_schemas.errors import RigFault
from labctl_simulators.devices.numato import NumatoDevice
from labctl_simulators.devices.scpi import ScpiDevice
from labctl_simulators.server import serve
from tests.drivers.bench import read, ready, tap


@pytest.mark.parametrize(
    ("name", "device", "expected"),
    [
        (
            "scpi-keysight-34970a",
            ScpiDevice,
            [b"ROUT:CLOS (@101,103:105,201)\n", b"ROUT:CLOS? (@101:120,201:219)\n"],
        ),
        (
            "scpi-keithley-2700",
            ScpiDevice,
            [b"ROUT:MULT:OPEN (@101,103:105,121)\r", b"ROUT:MULT:CLOS:STAT? (@140)\r", b"READ?\r"],
        ),
        (
            "numato-32",
            NumatoDevice,
            [b"relay writeall 0010001d\r", b"relay on V\r", b"gpio read 0\r", b"relay off V\r"],
        ),
    ],
)
def test_commands_are_spelled_as_in_the_manuals(monkeypatch, name, device, expected):
    requests = tap(monkeypatch, device)
    with serve(ready(name)) as served, open_rig(served.file) as rig:
        read(rig, 1, 3, 4, 5, 21)
    assert set(expected) <= set(requests)


@pytest.mark.parametrize(
    ("limits", "reply", "passed", "value"),
    [
        ({"max": 20, "max_per_part": 15}, b"+4.99000000E+01\n", True, 49.9),
        ({"max": 20, "max_per_part": 15}, b"+5.01000000E+01\r\n", False, 50.1),
        ({"min": 0, "min_per_part": 10}, b"+1.9E+01OHM4W\r", False, 19),
        ({"min": 0.001}, b"+1.23456789E-03VDC, +11.664SECS, +236RDNG\r", True, 1.23456789e-3),
        ({"min": 1}, b"+9.90000000E+37\n", False, 9.9e37),
        ({"max": 1}, b"-9.9E37\n", False, -9.9e37),
    ],
)
def test_a_measured_value_meets_the_limits_for_two_parts(monkeypatch, limits, reply, passed, value):
    tap(monkeypatch, ScpiDevice, lambda request, usual: reply if b"MEAS" in request else usual)
    file = ready("scpi-keysight-34970a", {"limits": limits})
    with serve(file) as served, open_rig(served.file) as rig:
        reading = read(rig, 1, 2)
    assert (reading.passed, reading.value) == (passed, value)


SPOILED = [b"+1.0", b"nan\n", b"1.0E999\n", b"+1.0E\n", b"+9,90000000E+37\n"]
OTHER_REPLIES = [b"1\n", b"1,0,0\n", b'+0,"No error"\n']


@pytest.mark.parametrize("reply", SPOILED + OTHER_REPLIES)
def test_half_a_number_or_another_query_s_reply_is_no_reading(monkeypatch, reply):
    tap(monkeypatch, ScpiDevice, lambda request, usual: reply if b"MEAS" in request else usual)
    file = ready("scpi-keysight-34970a", timeout_ms=200, tries=1)
    with (
        serve(file) as served,
        open_rig(served.file) as rig,
        pytest.raises(RigFault, match=r"MEAS|answer"),
    ):
        read(rig, 1)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"profile": "keithley-2700"}, r"answered \*IDN\? with 'HEWLETT"),
        ({"power": 420}, r"refused ROUT:OPEN \(@420\) with \+112"),
    ],
)
def test_the_wrong_instrument_or_card_is_named(table, message):
    with serve(ready("scpi-keysight-34970a", timeout_ms=100)) as served:
        wrong = served.file.replace(table=served.file.table | table)
        with pytest.raises(RigFault, match=message), open_rig(wrong):
            pass


@pytest.mark.parametrize("line_end", [b"\r\n", b"\n", b"\r"])
def test_any_numato_line_end_will_do(monkeypatch, line_end):
    tap(monkeypatch, NumatoDevice, lambda _, reply: reply.replace(b"\n\r", line_end))
    with serve(ready("numato-32"), [2]) as served, open_rig(served.file) as rig:
        assert [read(rig, 1).passed, read(rig, 2).passed] == [True, False]


def test_one_wrong_digit_does_not_pass_a_bad_part(monkeypatch):
    wrong = [b"gpio read 0\n\r1\n\r>"]
    tap(monkeypatch, NumatoDevice, lambda ask, ok: wrong.pop() if wrong and b"gpio" in ask else ok)
    with serve(ready("numato-32"), [2]) as served, open_rig(served.file) as rig:
        assert not read(rig, 2).passed
    assert not wrong


def test_a_garbled_error_code_does_not_stop_the_rig_from_opening(monkeypatch):
    wrong = [b'+4,"No error"\n']
    tap(monkeypatch, ScpiDevice, lambda ask, ok: wrong.pop() if wrong and b"ERR?" in ask else ok)
    with serve(ready("scpi-keysight-34970a")) as served, open_rig(served.file) as rig:
        assert read(rig, 1).passed
    assert not wrong


def test_a_digit_garbled_into_xoff_does_not_block_the_port_with_the_supply_on(monkeypatch):
    wrong = [b"+9.90000000E+\x137\n"]
    tap(monkeypatch, ScpiDevice, lambda ask, ok: wrong.pop() if wrong and b"MEAS" in ask else ok)
    file = ready("scpi-keysight-34970a", timeout_ms=200)
    with serve(file, [2]) as served, open_rig(served.file) as rig:
        assert not read(rig, 2).passed
    assert not wrong
    assert not served.fixture.supply
