"""The usual ways to take a CLR of counts with zeros."""

from collections.abc import Callable

import numpy as np

from nuclr.core.arrays import Floats, Numbers
from nuclr.core.baselines import zero_replacement


def pseudocount(counts: Numbers) -> Floats:
    """Return the CLR of the counts plus one."""
    return zero_replacement(counts + 1)


def multiplicative(counts: Numbers) -> Floats:
    """Return the CLR after each zero takes a share of 1 / taxa² from the rest of its sample."""
    share, zero = 1 / counts.shape[1] ** 2, counts == 0
    rest = (1 - share * zero.sum(axis=1)) / counts.sum(axis=1)
    logs = np.log(np.where(zero, share, counts * rest[:, None]))
    clr: Floats = logs - logs.mean(axis=1, keepdims=True)
    return clr


REPLACEMENTS: dict[str, Callable[[Numbers], Floats]] = {
    "zero_replacement": zero_replacement,
    "pseudocount": pseudocount,
    "multiplicative": multiplicative,
}
