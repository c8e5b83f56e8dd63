import numpy as np
import pytest
from scipy.linalg import subspace_angles
from scipy.spatial.distance import pdist
from scipy.special import softmax
from scipy.stats import entropy, pearsonr
from sklearn.decomposition import PCA
from sklearn.linear_model import LinearRegression

from nuclr.studies.scores import (
    distance_r,
    kl_by_sample,
    right_singular_vectors,
    score,
    sin_theta,
)


def centred(rows):
    return rows - rows.mean(axis=1, keepdims=True)


def test_the_four_scores_agree_with_scipy_and_scikit_learn(draw_counts):
    shallow, deep = draw_counts(30, 12), draw_counts(30, 12, depth=400)
    estimate, reference = centred(np.log(shallow + 1)), centred(np.log(np.maximum(deep, 0.5)))
    axes, depths = PCA(5).fit_transform(estimate), np.log(shallow.sum(axis=1))
    assert (deep == 0).any()
    assert score(estimate, shallow, deep) == pytest.approx(
        {
            "kl": entropy(deep, softmax(estimate, axis=1), axis=1).mean(),
            "rmse": np.linalg.norm(estimate - reference) / np.sqrt(30 * 12),
            "distance_r": pearsonr(pdist(estimate), pdist(reference))[0],
            "depth_r2": LinearRegression().fit(axes, depths).score(axes, depths),
        }
    )


def test_kl_is_finite_where_a_share_would_underflow():
    divergence = kl_by_sample(np.array([[0.5, 0.5, 0]]), np.array([[1000.0, -1000.0, 0]]))
    assert divergence == pytest.approx([1000 - np.log(2)])


def test_rounding_in_identical_rows_is_not_scored_as_structure(draw_counts):
    counts = draw_counts(20, 6)
    noise = np.random.default_rng(0).normal(0, 1e-13, counts.shape)
    flat = np.arange(6) - 2.5 + noise
    scores = score(flat, counts, counts)
    assert np.isnan(scores["distance_r"])
    assert scores["depth_r2"] == 0
    assert np.isnan(distance_r(centred(np.log(counts + 1)), flat))


@pytest.mark.parametrize("rank", [1, 2, 5])
def test_sin_theta_agrees_with_scipys_angles(rank):
    truth, noise = np.random.default_rng(0).normal(size=(2, 20, 12))
    found, true = right_singular_vectors(truth + noise), right_singular_vectors(truth)
    spans = (np.linalg.eigh(m.T @ m)[1][:, -rank:] for m in (truth + noise, truth))
    expected = np.sum(np.sin(subspace_angles(*spans)) ** 2)
    assert expected > 0.1
    assert sin_theta(found, true, rank) == pytest.approx(expected)


@pytest.mark.parametrize(("values", "missed"), [([3, 2, 1], 0), ([3, 0, 0], 2), ([0, 0, 0], 3)])
def test_a_direction_that_the_estimate_lacks_is_wholly_missed(values, missed):
    found = right_singular_vectors(np.diag(values).astype(float))
    assert sin_theta(found, np.eye(3), 3) == pytest.approx(missed)
