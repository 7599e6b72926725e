"""How a design is written."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from labctl_schemas.design import Design, Pooling, parse_design
from labctl_schemas.errors import InputError


def test_a_design_is_read_however_it_is_spaced():
    design = parse_design(" 2 × 38 , 1X3")
    assert design == Design((Pooling(rounds=2, size=38), Pooling(rounds=1, size=3)))
    assert (str(design), design.stages) == ("2x38,1x3", 3)


def test_a_family_is_named_in_any_case():
    family = parse_design(" dp-three")
    assert (family.name, family.rounds, family.stages) == ("DP-Three", 2, 3)


@pytest.mark.parametrize("text", ["", "2x", "2x38,", "2.5x8", "-1x8", "DP-Five", "2x" + "9" * 5000])
def test_anything_else_is_told_what_would_do(text):
    with pytest.raises(InputError, match=r"DP-Three.*such as 2x38,1x3"):
        parse_design(text)


@pytest.mark.parametrize("text", ["0x8", "33x8", "1x0"])
def test_a_stage_needs_rounds_and_parts(text):
    with pytest.raises(InputError, match="1 to 32 rounds"):
        parse_design(text)


@given(st.text() | st.from_regex(r"(\d{1,7} ?[x×]\d{0,3},?){1,3}", fullmatch=True))
def test_any_text_gives_a_design_that_reads_back_or_our_own_error(text):
    try:
        design = parse_design(text)
    except InputError:
        return
    assert parse_design(str(design)) == design
