"""Time and memory of reading a table, at a usual size and at ten times as many samples.

    python benchmarks/reading.py

Each reading runs in a fresh process, twice: for the time, and for the peak of the memory that
Python and numpy allocate, since tracing it slows the reading. Needs biom-format, to write BIOM.
The figures are written into docs/input.md.
"""

import gzip
import multiprocessing
import os
import tempfile
import tracemalloc
from pathlib import Path

import biom
import h5py
import numpy as np
from pages import DOCS, markdown_table, replace_section
from scipy import sparse

from nuclr import read_table

N_SAMPLES, N_TAXA, DENSITY = 500, 5_000, 0.05


def write_files(folder: Path, n_samples: int) -> dict[str, Path]:
    rng = np.random.default_rng(0)
    shape = n_samples, N_TAXA
    counts = rng.geometric(0.02, shape) * (rng.random(shape) < DENSITY)
    samples, taxa = [f"S{i}" for i in range(n_samples)], [f"OTU{j}" for j in range(N_TAXA)]
    table = biom.Table(sparse.csr_matrix(counts.T), taxa, samples)
    with gzip.open(folder / "rows.tsv.gz", "wt", compresslevel=1) as file:
        print("sample", *taxa, sep="\t", file=file)
        for sample, row in zip(samples, counts, strict=True):
            file.write("\t".join([sample, *map(str, row.tolist())]) + "\n")
    (folder / "classic.tsv").write_text(table.to_tsv())
    (folder / "json.biom").write_text(table.to_json("benchmark"))
    with h5py.File(folder / "hdf5.biom", "w") as file:
        table.to_hdf5(file, "benchmark")
    return {
        "Text, samples in rows, gzip": folder / "rows.tsv.gz",
        "Classic OTU table (`12.0`)": folder / "classic.tsv",
        "BIOM 1.0": folder / "json.biom",
        "BIOM 2.1": folder / "hdf5.biom",
    }


def measure(path: Path) -> str:
    # With the time of child processes, in one of which an HDF5 file is tried first.
    start = sum(os.times()[:4])
    read_table(path)
    seconds = sum(os.times()[:4]) - start
    tracemalloc.start()
    read_table(path)
    return f"{seconds:.2f} s, {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB"


def main() -> None:
    rows: dict[str, dict[str, object]] = {}
    for n_samples in (N_SAMPLES, 10 * N_SAMPLES):
        with tempfile.TemporaryDirectory() as folder:
            for name, path in write_files(Path(folder), n_samples).items():
                with multiprocessing.get_context("spawn").Pool(1) as pool:
                    row = rows.setdefault(name, {"Format": name})
                    row[f"{n_samples:,} samples"] = pool.apply(measure, [path])
    table = markdown_table(list(rows.values()))
    replace_section(DOCS / "input.md", "reading", table)
    print(table)


if __name__ == "__main__":
    main()
