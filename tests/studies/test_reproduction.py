"""The paper's printed figures, and what we say of them. The study runs in the command's tests."""

import re

import numpy as np
import pytest
from scipy.linalg import subspace_angles

from nuclr.studies.reproduction import printed
from nuclr.studies.trial import RANKS, Trial, run


@pytest.fixture(scope="module")
def figures():
    return (
        printed().set_index(["design", "measure", "method", "n_taxa", "gamma"]).sort_index()["mean"]
    )


def test_every_printed_figure_is_the_papers(figures, test_data):
    source = (test_data / "paper.tex").read_text(encoding="utf-8")
    rows = re.findall(r"^\s*[1-5]((?:&[\d.]+){9})", source, re.MULTILINE)
    # Blocks, gamma, p, methods.
    blocks = np.array([row.split("&")[1:] for row in rows], dtype=float).reshape(10, 5, 3, 3)
    designs = ("exact", "approximate")
    names = [(design, "frobenius", 1) for design in designs]
    names += [(d, f"sin_theta_{k}", 0.1 if k == 20 else 0.01) for d in designs for k in RANKS]
    for (design, measure, unit), block in zip(names, blocks, strict=True):
        for column, method in enumerate(["printed_nuc", "printed_zr", "printed_svt"]):
            expected = unit * block[:, :, column].T.ravel()
            np.testing.assert_allclose(figures[design, measure, method], expected)


@pytest.mark.parametrize("n_taxa", [50, 100, 150])
def test_printed_zero_replacement_errors_are_those_of_a_truth_near_zero(figures, n_taxa):
    trials = [Trial("approximate", n_taxa, g, 0, 0, ("zero_replacement",)) for g in range(1, 6)]
    ours = [run(trial)[0]["frobenius"] for trial in trials]
    np.testing.assert_allclose(figures["exact", "frobenius", "printed_zr", n_taxa], ours, rtol=0.06)


@pytest.mark.parametrize("rank", RANKS)
def test_printed_baselines_have_the_distances_of_unrelated_subspaces(figures, rank):
    for n_taxa in (50, 100, 150):
        pairs = np.random.default_rng(0).normal(size=(40, 2, n_taxa, rank))
        unrelated = np.mean([2 * np.sum(1 - np.cos(subspace_angles(*pair))) for pair in pairs])
        theirs = figures.loc[:, f"sin_theta_{rank}", ["printed_zr", "printed_svt"], n_taxa]
        np.testing.assert_allclose(theirs, unrelated, rtol=0.09)
