"""What every driver must do, as tests. They need no simulator, so they run on a real rig too.

Subclass `Conformance` or `RelayConformance` and override the fixture `labctl_rig_file`, or run
`pytest --pyargs labctl_simulators.conformance --labctl-rig FILE --labctl-defects 3,17`.
"""

import random
from collections.abc import Iterable

import pytest

from labctl.rig import Attendant, Pool, RelayRig, Rig, build_rig, open_rig
from labctl_schemas.errors import InputError, Stopped
from labctl_schemas.rig_file import RigFile


def _results(rig: Rig, *sockets: Iterable[int]) -> list[bool]:
    """Whether each pool passed, tested as one stage."""
    pools = [Pool(number, tuple(each)) for number, each in enumerate(sockets, 1)]
    readings = list(rig.readings(pools))
    assert rig.by_hand or len(readings) == len(pools), "a pool was read twice, or not at all"
    passed = {reading.pool: reading.passed for reading in readings}
    assert set(passed) == set(pools)
    return [passed[pool] for pool in pools]


def _is_safe(rig: RelayRig) -> bool:
    return not rig.read_supply() and not rig.read_relays()


class Conformance:
    """For any driver."""

    def test_the_empty_pool_passes(self, labctl_rig: Rig) -> None:
        assert _results(labctl_rig, []) == [True]

    def test_the_control_that_must_fail_does(self, labctl_rig: Rig) -> None:
        reference = labctl_rig.file.reference_socket
        pool = Pool(0, (reference,)) if reference else Pool(0, (), supply=False)
        assert not list(labctl_rig.readings([pool]))[-1].passed

    def test_each_socket_alone_gives_its_own_result(
        self, labctl_rig: Rig, labctl_defects: frozenset[int]
    ) -> None:
        sockets = labctl_rig.file.usable_sockets
        results = _results(labctl_rig, *([socket] for socket in sockets))
        assert {s for s, passed in zip(sockets, results, strict=True) if not passed} == set(
            labctl_defects
        )

    def test_one_bad_socket_fails_a_pool_and_leaves_no_trace(
        self, labctl_rig: Rig, labctl_defects: frozenset[int]
    ) -> None:
        file, draw = labctl_rig.file, random.Random(0)
        good = [socket for socket in file.usable_sockets if socket not in labctl_defects]
        bad = sorted(labctl_defects) + ([file.reference_socket] if file.reference_socket else [])
        assert bad, "this needs --labctl-defects, or a reference socket"
        for socket in bad:
            pool = draw.sample(good, min(len(good), 4))  # Few, since the supply may limit a pool.
            assert _results(labctl_rig, pool, [*pool, socket], pool) == [True, False, True]

    def test_an_unknown_setting_is_refused_by_name(self, labctl_rig_file: RigFile) -> None:
        with pytest.raises(InputError, match="no_such_key"):
            build_rig(labctl_rig_file.replace(table=labctl_rig_file.table | {"no_such_key": 1}))

    def test_it_opens_again_after_closing(
        self, labctl_rig_file: RigFile, labctl_attendant: Attendant
    ) -> None:
        for _ in range(2):
            with open_rig(labctl_rig_file, labctl_attendant) as rig:
                assert _results(rig, []) == [True]


class RelayConformance(Conformance):
    """For a driver that subclasses `RelayRig`."""

    @pytest.fixture
    def relays(self, labctl_rig: Rig) -> RelayRig:
        if not isinstance(labctl_rig, RelayRig):
            pytest.skip("this driver has no relays")
        return labctl_rig

    def test_the_supply_reads_back_and_is_sensed(self, relays: RelayRig) -> None:
        for on in (True, False):
            relays.set_supply(on)
            relays.attendant.wait(relays.file.settle_ms / 1000)
            assert relays.read_supply() == on
            assert relays.sense(0).passed == on

    def test_the_supply_is_off_between_tests(self, relays: RelayRig) -> None:
        for _ in relays.readings([Pool(1, relays.file.usable_sockets[:1]), Pool(2, ())]):
            assert not relays.read_supply()

    def test_it_is_made_safe_from_mid_test(self, relays: RelayRig) -> None:
        sockets = frozenset(relays.file.usable_sockets[:2])
        relays.set_relays(sockets)
        relays.set_supply(True)
        assert relays.read_relays() == sockets
        relays.make_safe()
        assert _is_safe(relays)

    def test_a_stop_gives_no_reading_but_lets_it_be_made_safe(self, relays: RelayRig) -> None:
        relays.attendant.stop.set()
        with pytest.raises(Stopped):
            _results(relays, relays.file.usable_sockets[:1])
        relays.make_safe()
        assert _is_safe(relays)


class TestRig(RelayConformance):
    """The rig of `--labctl-rig`."""
