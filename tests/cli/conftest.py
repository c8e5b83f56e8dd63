import io
import json
import os
import shutil
from contextlib import redirect_stderr
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from nuclr.cli.app import app


@dataclass
class Outcome:
    status: int
    messages: str
    folder: Path

    @property
    def files(self):
        return {path.name: path.read_bytes() for path in self.folder.iterdir()}

    @property
    def summary(self):
        return json.loads((self.folder / "summary.json").read_bytes(), parse_constant=pytest.fail)

    def table(self, name):
        path = self.folder / name
        frame = pd.read_csv(path, sep="\t", converters={0: str}, keep_default_na=False)
        return frame.set_index(frame.columns[0])


@pytest.fixture(scope="session")
def run_into():
    """Run `nuclr ARGUMENTS -o FOLDER` in this process."""

    def run(folder, *arguments):
        with redirect_stderr(io.StringIO()) as messages, pytest.raises(SystemExit) as stop:
            app([*map(str, arguments), "-o", str(folder)], prog_name="nuclr")
        return Outcome(stop.value.code, messages.getvalue(), folder)

    return run


@pytest.fixture
def fit_frame(run_into, tmp_path):
    """Save counts to a file, and run `nuclr fit` on it, always into the same folder."""

    def fit(counts, *options):
        counts.to_csv(tmp_path / "counts.tsv", sep="\t", index_label="sample")
        return run_into(tmp_path / "results", "fit", tmp_path / "counts.tsv", *options)

    return fit


@pytest.fixture
def two_groups():
    """12 samples by 8 taxa, in which the first six samples differ plainly from the rest."""
    rng, shares = np.random.default_rng(0), np.arange(1, 9) ** 2 / 204
    rows = [rng.multinomial(300, shares if row < 6 else shares[::-1]) for row in range(12)]
    return pd.DataFrame(rows, [f"s{i}" for i in range(12)], [f"t{j}" for j in range(8)])


@pytest.fixture(scope="session")
def repository():
    return Path(__file__).parents[2]


@pytest.fixture(scope="session")
def oaks(repository):
    return repository / "examples" / "oaks"


@pytest.fixture(scope="session")
def oaks_results(run_into, oaks, tmp_path_factory):
    options = ("--metadata", oaks / "metadata.tsv", "--qza")
    outcome = run_into(tmp_path_factory.mktemp("oaks"), "fit", oaks / "counts.tsv", *options)
    assert outcome.status == 0, outcome.messages
    return outcome


@pytest.fixture(scope="session")
def qiime():
    """The path of QIIME 2's command. CI must have one, so there its absence is a failure."""
    path = shutil.which("qiime")
    if path is None:
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop("qiime is not on PATH (on Debian: apt-get install qiime q2-types q2cli)")
    return path
