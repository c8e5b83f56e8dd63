from functools import cache

import cvxpy as cp
import numpy as np
import pytest
from scipy.special import logsumexp
from scipy.stats import gmean


class Reference:
    """The estimator as docs/method.md states it, sharing no code with the solvers."""

    def __init__(self, counts, model):
        self.counts, self.model = counts, model
        self.by_sample, self.by_taxon = np.ones(counts.shape[0]), np.ones(counts.shape[1])
        if model == "weighted":
            sizes = counts.sum(axis=1), (counts > 0).sum(axis=0)
            self.by_sample, self.by_taxon = (size**0.25 / gmean(size**0.25) for size in sizes)
        self.weights = np.outer(self.by_sample, self.by_taxon)
        depths = counts.sum(axis=1)
        shares = counts / depths[:, None]
        self.saturated_loss = -np.sum(counts * np.log(np.where(counts > 0, shares, 1)))
        pooled = counts.sum(axis=0) if model == "weighted" else np.ones(counts.shape[1])
        self.null_clr = np.log(pooled) - np.log(pooled).mean()
        residuals = counts - np.outer(depths, pooled / pooled.sum())
        self.penalty_max = np.linalg.norm(residuals / self.weights, 2)

    def objective(self, clr, penalty):
        loss = self.counts.sum(axis=1) @ logsumexp(clr, axis=1) - np.sum(self.counts * clr)
        penalised = clr * self.weights
        if self.model == "weighted":  # the best offsets project the weights out
            left, right = (w / np.linalg.norm(w) for w in (self.by_sample, self.by_taxon))
            penalised -= np.outer(left, left @ penalised)
            penalised -= np.outer(penalised @ right, right)
        return loss + penalty * np.linalg.norm(penalised, "nuc")

    def solve(self, penalty):
        """Return cvxpy's CLR matrix."""
        n_samples, n_taxa = self.counts.shape
        logs = interactions = cp.Variable((n_samples, n_taxa))
        if self.model == "weighted":
            logs = interactions + np.ones((n_samples, 1)) @ cp.Variable((1, n_taxa))
        loss = self.counts.sum(axis=1) @ cp.log_sum_exp(logs, axis=1)
        loss -= cp.sum(cp.multiply(self.counts, logs))
        norm = cp.normNuc(cp.multiply(self.weights, interactions))
        cp.Problem(cp.Minimize(loss + penalty * norm)).solve(cp.SCS, eps=1e-9, max_iters=200_000)
        return logs.value - logs.value.mean(axis=1, keepdims=True)


@pytest.fixture(scope="session")
def reference():
    return Reference


@pytest.fixture(scope="session")
def solved_by_cvxpy(draw_counts):
    """Return a small problem, a penalty at this share of `penalty_max`, and cvxpy's answer."""

    @cache
    def solve(model, shape, share):
        problem = Reference(draw_counts(*shape), model)
        penalty = share * problem.penalty_max
        clr = problem.solve(penalty)
        assert np.abs(clr - problem.null_clr).max() > 0.5
        return problem, penalty, clr

    return solve
