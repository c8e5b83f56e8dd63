import numpy as np
import pytest

import nuclr


def test_the_files_hold_what_the_function_returns_and_can_be_fitted(run_into, tmp_path):
    flags = "--n-samples 20 --n-taxa 8 --depth 900 --rank 2 --signal 3 --seed 5"
    outcome = run_into(tmp_path / "simulated", "simulate", *flags.split())
    expected = nuclr.simulate(n_samples=20, n_taxa=8, depth=900, rank=2, signal=3, seed=5)
    assert outcome.status == 0
    assert set(outcome.files) == {"counts.tsv", "true_clr.tsv"}
    assert outcome.table("counts.tsv").equals(expected.counts)
    truth = outcome.table("true_clr.tsv")
    np.testing.assert_allclose(truth, expected.clr, rtol=1e-8)

    fitted = run_into(tmp_path / "results", "fit", outcome.folder / "counts.tsv").table("clr.tsv")
    assert np.linalg.norm(fitted - truth) < 0.3 * np.linalg.norm(truth)


@pytest.mark.parametrize("design", ["exact", "approximate"])
def test_the_defaults_are_the_functions(run_into, tmp_path, design):
    outcome = run_into(tmp_path, "simulate", "--design", design)
    assert outcome.table("counts.tsv").equals(nuclr.simulate(design=design).counts)


def test_an_earlier_simulation_is_replaced_but_a_users_counts_are_not(run_into, tmp_path):
    first = run_into(tmp_path, "simulate").files
    second = run_into(tmp_path, "simulate", "--seed", 1).files
    assert second["counts.tsv"] != first["counts.tsv"]

    (tmp_path / "true_clr.tsv").unlink()
    refused = run_into(tmp_path, "simulate")
    assert refused.status == 2 and "not from an earlier simulation" in refused.messages
    assert refused.files == {"counts.tsv": second["counts.tsv"]}


def test_a_bad_option_leaves_no_folder(run_into, tmp_path):
    outcome = run_into(tmp_path / "new", "simulate", "--depth", 0)
    assert outcome.status == 2 and "--depth" in outcome.messages
    assert not outcome.folder.exists()
