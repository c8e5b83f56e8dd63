import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import nuclr
from nuclr.api.validation import as_table


@pytest.fixture
def load(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2])
    return lambda name: import_module(f"benchmarks.accuracy.{name}")


def test_the_summary_names_the_best_peer_where_it_wins(load):
    methods = ["nuclr", "pln", "zero_replacement"]
    scores = pd.DataFrame({"case": ["a"] * 3 + ["b"] * 3, "method": methods * 2})
    values = dict.fromkeys(["kl", "rmse", "distance_r", "depth_r2"], (1, 8, 9, 2, 1, 4))
    _, _, kl, _, distance_r, depth_r2 = (
        load("comparison").summary(scores.assign(**values)).split("\n")
    )
    assert kl.endswith("0.500 times the best peer's | 1 of 2 | b (Pln) |")
    assert "0.236 times the best peer's | 0 of 2 | a (zero replacement), b (zero" in distance_r
    assert "mean 1.500 (zero replacement 6.500)" in depth_r2


def test_a_thinned_table_splits_the_deep_samples_reads(load):
    counts = nuclr.simulate(n_samples=60, n_taxa=8, depth=30_000).counts
    shallow, deep = load("thin").split(as_table(counts), most_samples=60, most_taxa=8, seed=0)
    assert (shallow + deep).equals(counts[counts.sum(axis=1) >= 20_000])
    assert shallow.sum(axis=1).between(250, 3_200).all()


def test_a_peers_estimate_is_reused_only_for_the_same_counts(load, tmp_path, draw_counts):
    counts, estimate = draw_counts(10, 6), load("__main__").peer_estimate
    pd.DataFrame(counts).to_csv(tmp_path / "shallow.tsv.gz", sep="\t")
    table, peer = load("thinned").Thinned(tmp_path, counts, counts), "skbio_multi_replace"
    first = estimate(peer, table, Path(sys.executable), tmp_path)
    assert first.shape == counts.shape and first.any()
    assert np.array_equal(estimate(peer, table, None, tmp_path), first)
    with pytest.raises(SystemExit, match="Give --peers"):
        estimate(peer, table._replace(shallow=counts + 1), None, tmp_path)
