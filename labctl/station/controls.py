"""Tests whose answers are known, which show that the rig can be believed."""

from collections.abc import Sequence
from itertools import count

from labctl.rig import Pool
from labctl_schemas.facts import Control
from labctl_schemas.recipe import Recipe
from labctl_schemas.rig_file import RigFile

# If tests err, a control is read again until the odds of a sound rig reach one of these (Wald's
# sequential test). So a sound rig is stopped by one control in 100,000 at most.
_TRUSTED, _BROKEN = 100.0, 1e-5
_MOST_READINGS = 200

ADVICE = {
    Control.EMPTY_POOL: "the empty pool failed. Check the supply, the wiring and the sense, "
    "and look for a bypass that does not close",
    Control.REFERENCE_SOCKET: "the reference socket passed. Make sure that it is empty, "
    "or on a manual rig holds its known reject. Then check any bypass, and the sense",
    Control.SUPPLY_OFF: "the string passed with the supply off. "
    "Check the supply switch and the sense",
}


def controls_of(rig: RigFile) -> dict[Control, Pool]:
    if rig.reference_socket is None:
        return {Control.EMPTY_POOL: Pool(0, ()), Control.SUPPLY_OFF: Pool(0, (), supply=False)}
    return {
        Control.EMPTY_POOL: Pool(0, ()),
        Control.REFERENCE_SOCKET: Pool(0, (rig.reference_socket,)),
    }


def is_right(control: Control, readings: Sequence[bool], recipe: Recipe) -> bool | None:
    """Whether the control came out right, or None if it needs another reading.

    A broken rig reads a control as the opposite kind of pool. With exact tests one reading decides.
    """
    passes, fails = sum(readings), len(readings) - sum(readings)
    if_good = recipe.specificity**passes * (1 - recipe.specificity) ** fails
    if_defective = (1 - recipe.sensitivity) ** passes * recipe.sensitivity**fails
    sound, broken = (if_good, if_defective) if control.must_pass else (if_defective, if_good)
    if sound <= _BROKEN * broken:
        return False
    if sound >= _TRUSTED * broken:
        return True
    return False if len(readings) >= _MOST_READINGS else None


def control_tests(recipe: Recipe, loads: int) -> int:
    """The controls of an unbroken run, if none of them misreads."""
    readings = sum(
        next(n for n in count(1) if is_right(control, [control.must_pass] * n, recipe) is not None)
        for control in (Control.EMPTY_POOL, Control.SUPPLY_OFF)
    )
    return readings * (loads + 1)
