"""The sizes that suit each of the paper's families."""

from itertools import product

from labctl.pooling.theory import tests_per_part
from labctl_schemas.design import Design, Family, Pooling


def best_design(family: Family, rate: float, largest: int) -> Design:
    rounds = [family.rounds] if family.rounds else range(1, 6)
    later = product(range(2, 9), repeat=family.stages - 2)
    designs = (
        Design((Pooling(r, s), *(Pooling(1, min(each, largest)) for each in sizes)))
        for sizes, r, s in product(later, rounds, range(1, min(largest, 80) + 1))
    )
    return min(designs, key=lambda design: tests_per_part(design, rate))
