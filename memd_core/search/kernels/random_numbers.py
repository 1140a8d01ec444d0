"""Random numbers from a state that belongs to one colony, so that threads and workers cannot disturb it."""

import numpy as np

from memd_core.search.kernels.compiler import inlined
from memd_core.search.records import Workspace


@inlined
def uniform(work: Workspace) -> float:
    """A number in [0, 1), by SplitMix64."""
    work.random[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = work.random[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(bits >> np.uint64(11)) * 2.0**-53


@inlined
def below(work: Workspace, count: int) -> int:
    """A whole number from 0 to count − 1."""
    return int(uniform(work) * count)
