import numpy as np
import pytest
from skbio.stats.composition import clr, multi_replace

from nuclr.studies.replacements import REPLACEMENTS

FILLED = {
    "zero_replacement": lambda counts: np.where(counts == 0, 0.5, counts),
    "pseudocount": lambda counts: counts + 1,
    "multiplicative": multi_replace,
}


@pytest.mark.parametrize("name", REPLACEMENTS)
def test_a_replacement_agrees_with_scikit_bio(name, draw_counts):
    counts = draw_counts(15, 20)
    assert (counts == 0).mean() > 0.2
    np.testing.assert_allclose(REPLACEMENTS[name](counts), clr(FILLED[name](counts)), atol=1e-12)
