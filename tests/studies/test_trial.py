from itertools import product

import numpy as np
import pytest

import nuclr
from nuclr.studies import trial
from nuclr.studies.trial import Trial, run


def errors(*setting, methods):
    return {record["method"]: record for record in run(Trial(*setting, 0, 0, methods))}


@pytest.mark.parametrize(("n_taxa", "gamma"), list(product((50, 100, 150), range(1, 6))))
def test_plain_with_cv_beats_zero_replacement_on_the_exact_design(n_taxa, gamma):
    found = errors("exact", n_taxa, gamma, methods=("plain_cv", "zero_replacement"))
    assert found["plain_cv"]["converged"]
    assert found["plain_cv"]["frobenius"] < found["zero_replacement"]["frobenius"]


def test_a_replicate_has_one_truth_and_gamma_reads_for_each_cell():
    counts, truth = Trial("exact", 50, 3, 0, 0).draw()
    assert counts.sum() == pytest.approx(3 * 100 * 50, abs=50)
    assert np.array_equal(truth, Trial("exact", 50, 1, 0, 0).draw()[1])
    assert not np.allclose(truth, Trial("exact", 50, 3, 1, 0).draw()[1])
    assert not np.allclose(truth, Trial("exact", 50, 3, 0, 1).draw()[1])


@pytest.mark.parametrize(
    ("design", "norm"),
    # The sum of 1 / k⁴ is π⁴ / 90.
    [("approximate", np.pi**2 / 90**0.5), ("approximate_scaled", 100 * np.pi**2 / 90**0.5)],
)
def test_the_zero_matrix_has_the_truths_norm_and_no_subspace(design, norm):
    record = errors(design, 100, 1, methods=("zero_matrix",))["zero_matrix"]
    assert record["frobenius"] == pytest.approx(norm, rel=0.02)
    assert "sin_theta_1" not in record


@pytest.mark.parametrize(
    ("method", "model", "penalty"),
    [
        ("plain_paper", "plain", "paper"),
        ("plain_cv", "plain", "cv"),
        ("weighted_cv", "weighted", "cv"),
    ],
)
def test_a_method_is_the_fit_that_it_is_named_for(method, model, penalty, draw_counts):
    counts = draw_counts(20, 10)
    expected = nuclr.fit(counts, model=model, penalty=penalty).clr
    np.testing.assert_allclose(trial.estimate(method, counts)[0], expected)


def test_a_fit_that_stops_early_is_flagged(monkeypatch, draw_counts):
    monkeypatch.setitem(trial._FITS, "plain_cv", {"penalty": 1, "max_iter": 1})
    assert trial.estimate("plain_cv", draw_counts(20, 10))[1] is False
