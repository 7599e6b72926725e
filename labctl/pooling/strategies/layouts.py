"""How a stage of a fixed design arranges its parts: one order for each round, cut into pools."""

import numpy as np

from labctl.pooling.evidence import Ints
from labctl_schemas.design import Pooling
from labctl_schemas.recipe import Layout


def orders(layout: Layout, parts: int, pooling: Pooling, random: np.random.Generator) -> list[Ints]:
    """For each round, the parts in the order in which they fill its pools."""
    rounds, size = pooling
    if layout == "random":
        return [random.permutation(parts) for _ in range(rounds)]
    index = np.arange(parts)
    if layout == "grid":
        # Squares of size x size: rows, then columns, then diagonals of growing slope.
        block, row, column = index // size**2, index // size % size, index % size
        lines = [row, *((column + slope * row) % size for slope in range(rounds - 1))]
    else:
        # Cubes with one axis for each round. A pool is a slice, of side ** (rounds - 1) parts.
        side = max(2, round(size ** (1 / max(rounds - 1, 1)))) if rounds > 1 else 1
        block = index // min(side**rounds, parts)
        lines = [index // min(side**axis, parts) % side for axis in reversed(range(rounds))]
    return [np.lexsort((line, block)) for line in lines]
