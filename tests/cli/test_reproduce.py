import numpy as np
import pytest
from scipy.stats import sem

import nuclr
from nuclr.studies.reproduction import Reproduction
from nuclr.studies.trial import Trial

SETTING = "design measure n_taxa gamma method"
COLUMNS = {
    "errors.tsv": f"{SETTING} mean standard_error replicates",
    "printed.tsv": f"{SETTING} mean",
    "rates.tsv": "design measure total_reads mean standard_error replicates",
    "slopes.tsv": "design measure slope standard_error theorem",
    "scatter.tsv": "gamma true_clr zero_replacement plain_paper plain_cv weighted_cv",
}


@pytest.fixture(scope="module")
def outcome(run_into, tmp_path_factory):
    options = ("--quick", "--replicates", 2, "--seed", 7)
    outcome = run_into(tmp_path_factory.mktemp("study"), "reproduce", *options)
    assert outcome.status == 0, outcome.messages
    return outcome


@pytest.fixture(scope="module")
def study(outcome):
    return Reproduction.read(outcome.folder)


def test_it_writes_the_tables_and_the_page(outcome, study):
    files = outcome.files
    assert b"2 replicates (seed 7)" in files.pop("reproduction.html")
    headers = {
        name: " ".join(text.decode().splitlines()[0].split()) for name, text in files.items()
    }
    assert headers == COLUMNS
    # Designs, depths, and then five measures for six methods and one for the zero matrix.
    assert len(study.errors.dropna()) == 3 * 3 * (5 * 6 + 1)
    assert "Exact design, against zero replacement: plain with cv wins 3 of 3" in outcome.messages


def test_a_row_is_the_mean_of_its_seeded_replicates(study):
    draws = [Trial("exact", 50, 3, replicate, 7).draw() for replicate in range(2)]
    errors = [np.linalg.norm(nuclr.fit(counts).clr - truth) for counts, truth in draws]
    rows = study.errors.set_index(SETTING.split()).sort_index()
    row = rows.loc["exact", "frobenius", 50, 3, "weighted_cv"]
    assert row.tolist() == pytest.approx([np.mean(errors), sem(errors), 2], rel=1e-3)

    scattered = study.scatter[study.scatter["gamma"] == 3]
    distance = np.linalg.norm(scattered["weighted_cv"] - scattered["true_clr"])
    assert distance == pytest.approx(errors[0], rel=1e-4)


def test_the_errors_fall_at_the_theorems_rates(study):
    exact = study.slopes["design"] == "exact"
    assert study.slopes["slope"][exact].tolist() == pytest.approx([-1] * 3, abs=0.05)
    assert (study.slopes["slope"][~exact] <= -0.5).sum() == 6


@pytest.mark.parametrize(("flag", "value"), [("--replicates", 1), ("--seed", -1)])
def test_a_bad_option_leaves_no_folder(run_into, tmp_path, flag, value):
    refused = run_into(tmp_path / "new", "reproduce", flag, value)
    assert refused.status == 2 and flag in refused.messages
    assert not refused.folder.exists()
