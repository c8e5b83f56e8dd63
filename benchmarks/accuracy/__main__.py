"""Score nuclr and its peers on thinned tables, and rewrite the comparison in docs/accuracy.md.

python -m benchmarks.accuracy --peers PYTHON
"""

import argparse
import hashlib
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import nuclr
from benchmarks.accuracy import comparison, peer
from benchmarks.accuracy.thinned import SHALLOW, Thinned, read_thinned
from benchmarks.pages import DOCS, replace_section
from benchmarks.tables import data_folder
from nuclr.core.baselines import zero_replacement
from nuclr.figures import save_svg
from nuclr.studies.scores import SCORES, score

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def peer_estimate(name: str, table: Thinned, python: Path | None, estimates: Path) -> np.ndarray:
    """Return a peer's CLR matrix, running the peer unless it was saved for these very counts."""
    digest = hashlib.sha256(table.shallow.tobytes()).hexdigest()[:12]
    saved = estimates / f"{table.folder.name}-{digest}-{name}.npy"
    if not saved.exists():
        if python is None:
            raise SystemExit(f"{name} has not run on {table.folder.name}. Give --peers PYTHON.")
        print(f"Running {name} on {table.folder.name}", file=sys.stderr)
        command = [python, peer.__file__, name, table.folder / SHALLOW, "--output", saved]
        run = subprocess.run(command, env=os.environ | ONE_THREAD, capture_output=True, text=True)
        if run.returncode:
            raise SystemExit(f"{name} failed on {table.folder.name}:\n{run.stderr[-2000:]}")
    return np.load(saved)


def measure(tables: list[Thinned], python: Path | None, estimates: Path) -> pd.DataFrame:
    """Return the scores, with a row for each table and method."""
    rows = []
    for table in tables:
        found = {
            comparison.OURS: nuclr.fit(table.shallow).clr.to_numpy(),
            "zero_replacement": zero_replacement(table.shallow),
            **{name: peer_estimate(name, table, python, estimates) for name in peer.PEERS},
        }
        rows += [
            {"case": table.folder.name, "method": method, **score(clr, table.shallow, table.deep)}
            for method, clr in found.items()
        ]
    return pd.DataFrame(rows)


def with_recorded(scores: pd.DataFrame, path: Path) -> pd.DataFrame:
    """Add the recorded scores of zCompositions, which needs R, if the folder has them."""
    if not path.exists():
        return scores
    recorded = pd.read_csv(path, sep="\t")
    wanted = recorded["method"].str.startswith("zcompositions")
    recorded = recorded[wanted & recorded["case"].isin(scores["case"])]
    return pd.concat([scores, recorded[["case", "method", *SCORES]]], ignore_index=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", type=Path, metavar="PYTHON", help="the peers' interpreter")
    parser.add_argument(
        "--tables", type=Path, metavar="DIR", help="by default, thinned/ in NUCLR_TEST_DATA"
    )
    parser.add_argument(
        "--estimates", type=Path, metavar="DIR", help="save the peers' estimates, and reuse them"
    )
    arguments = parser.parse_args()

    folder = arguments.tables or data_folder() / "thinned"
    tables = read_thinned(folder)
    with tempfile.TemporaryDirectory() as scratch:
        estimates = arguments.estimates or Path(scratch)
        estimates.mkdir(parents=True, exist_ok=True)
        scores = measure(tables, arguments.peers, estimates)
    scores = with_recorded(scores, folder / "peers.tsv")

    save_svg(comparison.figure(scores), DOCS / "images" / "accuracy.svg")
    summary = comparison.summary(scores)
    replace_section(DOCS / "accuracy.md", "summary", summary)
    replace_section(DOCS / "accuracy.md", "scores", comparison.score_tables(scores))
    replace_section(DOCS / "accuracy.md", "tables", comparison.sizes(tables))
    print(summary)


if __name__ == "__main__":
    main()
