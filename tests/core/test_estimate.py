"""The optimum that the solvers reach, and what any optimum must satisfy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import nuclr

MODELS = pytest.mark.parametrize("model", ["plain", "weighted"])
METHODS = pytest.mark.parametrize(
    ("model", "solver"), [("plain", "admm"), ("weighted", "admm"), ("plain", "apg")]
)
SHAPES = pytest.mark.parametrize("shape", [(12, 7), (6, 13)], ids=["tall", "wide"])


@METHODS
@SHAPES
@pytest.mark.parametrize("share", [0.03, 0.3])
def test_every_entry_matches_cvxpy(solved_by_cvxpy, model, solver, shape, share):
    problem, penalty, expected = solved_by_cvxpy(model, shape, share)
    fit = nuclr.fit(problem.counts, model=model, solver=solver, penalty=penalty, tol=1e-7)
    assert fit.converged
    assert_allclose(fit.clr, expected, atol=1e-3, rtol=0)
    assert fit.objective == pytest.approx(problem.objective(expected, penalty), rel=1e-6)


@METHODS
@SHAPES
@pytest.mark.filterwarnings("ignore::nuclr.ConvergenceWarning")
def test_the_gap_bounds_the_distance_to_cvxpy(solved_by_cvxpy, model, solver, shape):
    problem, penalty, expected = solved_by_cvxpy(model, shape, 0.03)
    optimum, excesses = problem.objective(expected, penalty), []
    for max_iter in (1, 2, 3, 5, 8, 13, 21, 34):
        fit = nuclr.fit(
            problem.counts, model=model, solver=solver, penalty=penalty, tol=1e-9, max_iter=max_iter
        )
        reached = problem.objective(fit.clr.to_numpy(), penalty)
        assert reached <= fit.objective + 1e-8
        assert fit.objective - optimum <= fit.gap * (fit.objective - problem.saturated_loss) + 1e-6
        excesses.append(reached - optimum)
    assert max(excesses) > 0.1  # so the bound was tried far from the optimum too


@MODELS
@pytest.mark.parametrize("shape", [(1600, 200), (200, 1600)], ids=["tall", "wide"])
def test_the_gap_holds_in_single_precision_over_several_blocks(
    draw_counts, reference, model, shape
):
    problem = reference(draw_counts(*shape, depth=600), model)
    loose, tight = (
        nuclr.fit(problem.counts, model=model, penalty=35, tol=tol) for tol in (1e-2, 1e-6)
    )
    excess = problem.objective(loose.clr.to_numpy(), 35) - problem.objective(tight.clr.values, 35)
    assert 0 < excess <= loose.gap * (loose.objective - problem.saturated_loss)
    # At the optimum the gradient's spectral norm is the penalty.
    means = tight.composition.to_numpy() * problem.counts.sum(axis=1, keepdims=True)
    norm = np.linalg.norm((problem.counts - means) / problem.weights, 2)
    assert norm == pytest.approx(35, rel=1e-3)


@pytest.mark.parametrize("perturbation", [0, 1])
def test_apg_and_admm_agree(perturbation):
    counts = nuclr.simulate(n_samples=40, n_taxa=25, rank=4, signal=2).counts
    options = {"model": "plain", "penalty": 12, "tol": 1e-6}
    admm = nuclr.fit(counts, **options)
    apg = nuclr.fit(counts, solver="apg", perturbation=perturbation, **options)
    assert admm.rank == apg.rank > 1
    assert_allclose(apg.clr, admm.clr, atol=1e-3, rtol=0)


@pytest.mark.filterwarnings("ignore::nuclr.ConvergenceWarning")
def test_the_perturbation_moves_the_start_and_follows_the_seed(draw_counts):
    options = {"model": "plain", "solver": "apg", "penalty": 2, "max_iter": 1, "perturbation": 1}
    first, again, other = (nuclr.fit(draw_counts(9, 6), seed=s, **options).clr for s in (1, 1, 2))
    assert first.equals(again)
    assert np.abs(first - other).max(axis=None) > 0.1


@given(
    n_samples=st.integers(2, 14),
    n_taxa=st.integers(2, 14),
    depth=st.sampled_from([5, 100, 100_000]),
    model=st.sampled_from(["plain", "weighted"]),
    seed=st.integers(0, 1000),
)
def test_rows_sum_to_zero_and_shuffling_only_shuffles(
    draw_counts, reference, n_samples, n_taxa, depth, model, seed
):
    counts = draw_counts(n_samples, n_taxa, depth=depth, seed=seed)
    penalty = max(0.1 * reference(counts, model).penalty_max, 0.01)
    rng = np.random.default_rng(seed)
    order = np.ix_(rng.permutation(n_samples), rng.permutation(n_taxa))
    clr, shuffled = (
        nuclr.fit(table, model=model, penalty=penalty, tol=1e-7).clr.to_numpy()
        for table in (counts, counts[order])
    )
    assert_allclose(clr.sum(axis=1), 0, atol=1e-10)
    assert_allclose(shuffled, clr[order], atol=1e-6)


@METHODS
@SHAPES
def test_the_fit_is_null_from_penalty_max_and_not_below(
    draw_counts, reference, model, solver, shape
):
    problem = reference(draw_counts(*shape), model)
    at, below = (
        nuclr.fit(problem.counts, model=model, solver=solver, penalty=share * problem.penalty_max)
        for share in (1, 0.99)
    )
    assert at.penalty_max == pytest.approx(problem.penalty_max, rel=1e-9)
    assert (at.rank, below.rank) == (0, 1)
    assert_allclose(at.clr - problem.null_clr, 0, atol=1e-12)
    assert np.abs(below.clr - problem.null_clr).max(axis=None) > 1e-3


@pytest.mark.parametrize("model", ["plain", "weighted"])
@pytest.mark.parametrize(
    "counts",
    [
        [[3, 0], [1, 9]],
        [[1, 0], [0, 1]],
        np.tile([50, 20, 1, 3], (6, 1)),
        np.eye(12, dtype=int),
        [[10**9, 1, 0], [0, 10**9, 5], [1, 0, 0]],
        np.random.default_rng(0).poisson(2, (60, 40)),
    ],
    ids=["2x2", "two reads", "identical rows", "singletons", "billions", "noise"],
)
def test_awkward_tables_converge_to_finite_values(counts, model):
    fit = nuclr.fit(counts, model=model)
    assert fit.converged
    assert np.isfinite(fit.clr).all(axis=None)
    assert_allclose(fit.composition.sum(axis=1), 1)
