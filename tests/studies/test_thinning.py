import numpy as np
from scipy.sparse import csr_array
from scipy.stats import kstest, pearsonr

from nuclr.studies.thinning import common_taxa, thin


def test_common_taxa_are_the_most_abundant_of_those_in_a_tenth_of_the_samples():
    counts = np.zeros((20, 5), dtype=int)
    counts[:, 0], counts[:1, 1], counts[:2, 2], counts[:, 4] = 1, 9_000, 50, 9
    assert common_taxa(csr_array(counts)).tolist() == [0, 2, 4]
    assert common_taxa(csr_array(counts), 2).tolist() == [2, 4]


def test_thinning_splits_the_reads_at_depths_unrelated_to_the_samples_own():
    rng, shares = np.random.default_rng(0), [0.7, 0.2, 0.1, 0]
    counts = rng.multinomial(rng.integers(10**5, 10**7, 1_000), shares)
    shallow, deep = thin(counts, 30_000, rng)
    assert (shallow + deep == counts).all() and shallow.min() == deep.min() == 0
    np.testing.assert_allclose(shallow.sum(axis=0) / shallow.sum(), shares, atol=1e-3)
    assert kstest(np.log10(shallow.sum(axis=1) / 3_000), "uniform").pvalue > 0.001
    assert abs(pearsonr(shallow.sum(axis=1), counts.sum(axis=1))[0]) < 0.1
