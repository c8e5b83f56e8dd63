from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import linregress
from sklearn.decomposition import PCA
from sklearn.linear_model import LinearRegression

import nuclr
from nuclr.report.depth import depth_check
from nuclr.report.replacement import replaced_spectrum


def check_with_first_axis(fitted, scores):
    ordination = fitted.ordination(n_axes=2)
    ordination = replace(ordination, scores=ordination.scores.assign(PC1=scores))
    return depth_check(fitted.table, ordination, replaced_spectrum(fitted.table.matrix))


def test_both_figures_agree_with_a_regression_on_the_dense_matrices(fitted):
    check = check_with_first_axis(fitted, fitted.ordination().scores["PC1"])
    counts = fitted.table.counts
    log_depth = np.log(counts.sum(axis=1))
    for found, clr, panel in (
        (check.ours, fitted.clr, "xaxis"),
        (check.replaced, nuclr.zero_replacement(counts), "xaxis2"),
    ):
        axes = PCA(2, svd_solver="full").fit_transform(clr)
        assert found == pytest.approx(
            LinearRegression().fit(axes, log_depth).score(axes, log_depth)
        )
        first = linregress(log_depth, axes[:, 0]).rvalue ** 2
        assert check.figure["layout"][panel]["title"]["text"] == f"PC1 (depth explains {first:.0%})"


def test_the_verdict_goes_against_nuclr_when_the_numbers_do(fitted):
    worse = check_with_first_axis(fitted, np.log(fitted.table.matrix.sum(axis=1)))
    assert "nuclr follows depth more closely" in worse.verdict
    assert worse.needs_care

    better = replace(worse, ours=0.02, replaced=0.5)
    assert "nuclr follows depth less closely" in better.verdict
    assert not better.needs_care
    assert "equally" in replace(worse, ours=0.52, replaced=0.5).verdict
    assert "Neither" in replace(worse, ours=0.02, replaced=0.03).verdict
