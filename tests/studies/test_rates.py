import pandas as pd
import pytest

from nuclr.studies.rates import rate_errors, rate_trials, slopes


def test_power_laws_at_high_depth_give_their_exponents():
    def record(trial):
        decay = max(trial.gamma, 1_000) ** -(1 + trial.replicate / 5)
        errors = {"frobenius": decay, "kl": decay, "sin_theta_2": decay**3, "sin_theta_20": decay}
        return vars(trial) | errors

    records = pd.DataFrame(map(record, rate_trials(replicates=2, seed=0)))
    found = slopes(rate_errors(records)).set_index(["design", "measure"])
    assert found.loc["exact", "squared_error"].tolist() == pytest.approx([-2.2, 0.2, -1])
    assert found.loc["exact", "sin_theta"].tolist() == pytest.approx([-1.1, 0.1, -1])
    assert found.loc["approximate", "kl"].tolist() == pytest.approx([-1.1, 0.1, -0.5])
    assert found.loc["approximate", "sin_theta"].tolist() == pytest.approx([-3.3, 0.3, -0.5])
