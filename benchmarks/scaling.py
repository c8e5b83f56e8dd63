"""Fit one tall table in process and on Dask, and rewrite the table of docs/scaling.md."""

import argparse
import logging
import time
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import psutil
from distributed import Client, LocalCluster

import nuclr
from benchmarks import tables
from benchmarks.measuring import in_fresh_process, machine, peak_memory
from benchmarks.pages import DOCS, markdown_table, replace_section

N_TAXA, N_WORKERS = 500, 2
STATE_BYTES_PER_CELL = 18  # four arrays in single precision, the counts and the held-out counts


def run(path: Path, limit: int | None) -> dict[str, Any]:
    """Fit on workers with this memory limit each (0 for none), or in this process if it is None."""
    counts, client, ticks = tables.load(path), None, []
    with ExitStack() as stack:
        if limit is not None:
            cluster = LocalCluster(
                n_workers=N_WORKERS,
                threads_per_worker=1,
                memory_limit=limit,
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",
                silence_logs=logging.ERROR,
            )
            client = stack.enter_context(Client(stack.enter_context(cluster)))

        def note(_: object) -> None:
            ticks.append((time.perf_counter(), psutil.net_io_counters(True)["lo"].bytes_sent))

        start = time.perf_counter()
        fit = nuclr.fit(counts, client=client, progress=note)
        seconds = time.perf_counter() - start
        workers = list(client.run(_worker_figures).values()) if client else [(0, 0)]
    assert fit.converged
    iteration_seconds, iteration_bytes = np.median(np.diff(ticks, axis=0), axis=0)
    return {
        "seconds": seconds,
        "iteration_seconds": iteration_seconds,
        "iteration_bytes": iteration_bytes,
        "client": peak_memory(),
        "worker": max(peak for peak, _ in workers),
        "spilled": sum(spilled for _, spilled in workers),
        "answer": f"penalty {fit.penalty:g}, gap {fit.gap:.1e}",
        "n_iter": len(ticks) - 3,
        "first_rows": next(fit.clr_blocks()).to_numpy(),
    }


def _worker_figures(dask_worker: Any) -> tuple[int, float]:
    metrics = getattr(dask_worker.data, "cumulative_metrics", {})
    return peak_memory(), metrics.get(("disk-write", "bytes"), 0)


def describe(limit: int | None, found: dict[str, Any], local: dict[str, Any]) -> dict[str, object]:
    row = {
        "where": "one process",
        "fit": f"{found['seconds']:.0f} s",
        "times one process": f"{found['seconds'] / local['seconds']:.2f}",
        "an iteration": f"{found['iteration_seconds']:.1f} s",
        "client's peak": f"{found['client'] / 1e9:.2f} GB",
        "certificate": found["answer"],
    }
    on_workers = {
        "a worker's peak": f"{found['worker'] / 1e9:.2f} GB",
        "sent an iteration": f"{found['iteration_bytes'] / 1e6:.1f} MB",
        "written to disk": f"{found['spilled'] / 1e9:.0f} GB",
        "largest difference": f"{np.abs(found['first_rows'] - local['first_rows']).max():.0e}",
    }
    if limit is None:
        return row | dict.fromkeys(on_workers, "")
    each = f"{limit / 1e9:.2g} GB each" if limit else "no limit"
    return row | on_workers | {"where": f"{N_WORKERS} workers, {each}"}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.scaling", description=__doc__)
    parser.add_argument("--n-samples", type=int, default=200_000)
    n_samples = parser.parse_args().n_samples
    state = STATE_BYTES_PER_CELL * n_samples * N_TAXA
    runs, columns = [], []
    with TemporaryDirectory() as scratch:
        path = in_fresh_process(tables.simulated, Path(scratch), n_samples, N_TAXA, 200)
        for limit in (None, 0, int(0.95 * state), int(0.45 * state)):
            runs.append(in_fresh_process(run, path, limit))
            columns.append(describe(limit, runs[-1], runs[0]))
            print(columns[-1], flush=True)
    rows = [{"": key} | {c["where"]: c[key] for c in columns} for key in list(columns[0])[1:]]
    heading = (
        f"{n_samples:,} x {N_TAXA} simulated counts, whose solver state is {state / 1e9:.1f} GB. "
        f"The default fit took {runs[0]['n_iter']} iterations, tuning included, on {machine()}."
    )
    replace_section(DOCS / "scaling.md", "measured", f"{heading}\n\n{markdown_table(rows)}")


if __name__ == "__main__":
    main()
