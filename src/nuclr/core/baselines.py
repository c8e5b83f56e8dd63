"""The estimators that the paper compares with."""

import numpy as np

from nuclr.core.arrays import Floats, Numbers

FLOOR = 0.5


def zero_replacement(counts: Numbers) -> Floats:
    """Return the CLR of the counts floored at one half."""
    logs = np.log(np.maximum(counts, FLOOR, dtype=np.float64))
    clr: Floats = logs - logs.mean(axis=1, keepdims=True)
    return clr


def svt_of_counts(counts: Numbers, rank: int) -> Floats:
    """Return the zero-replacement CLR of the counts truncated at this rank."""
    return zero_replacement(_truncate(counts.astype(np.float64), rank))


def svt_of_clr(counts: Numbers, rank: int) -> Floats:
    """Return the zero-replacement CLR truncated at this rank."""
    return _truncate(zero_replacement(counts), rank)


def _truncate(matrix: Floats, rank: int) -> Floats:
    left, values, right = np.linalg.svd(matrix, full_matrices=False)
    truncated: Floats = (left[:, :rank] * values[:rank]) @ right[:rank]
    return truncated
