"""The real and simulated tables that the benchmarks run on, as files."""

import os
from pathlib import Path

import numpy as np
from scipy import sparse

import nuclr


def real(name: str) -> Path:
    """Return the file of a real table."""
    return data_folder() / "data" / name / "counts.tsv.gz"


def thinned() -> dict[str, Path]:
    """Return the shallow part of each thinned table, by name."""
    return {path.parent.name: path for path in sorted(data_folder().glob("thinned/*/shallow*"))}


def simulated(folder: Path, n_samples: int, n_taxa: int, depth: float) -> Path:
    """Write a table of the exact design. Each empty taxon gets a read, so that none is dropped."""
    design = {"n_samples": n_samples, "n_taxa": n_taxa, "depth": depth, "signal": 2}
    counts = nuclr.simulate(**design).counts.to_numpy(copy=True)
    empty = np.flatnonzero(~counts.any(axis=0))
    counts[empty % n_samples, empty] = 1
    path = folder / f"{n_samples}x{n_taxa}.npz"
    sparse.save_npz(path, sparse.csr_array(counts), compressed=False)
    return path


def load(path: Path) -> nuclr.Table | sparse.csr_array:
    """Read any of these files."""
    return sparse.load_npz(path) if path.suffix == ".npz" else nuclr.read_table(path)


def data_folder() -> Path:
    """Return the folder that holds data/ and thinned/."""
    if not os.environ.get("NUCLR_TEST_DATA"):
        raise SystemExit("Set NUCLR_TEST_DATA to the folder of real tables: see docs/accuracy.md.")
    return Path(os.environ["NUCLR_TEST_DATA"])
