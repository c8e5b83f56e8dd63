"""Measure speed and memory, and rewrite the tables of docs/performance.md."""

import argparse
import os
import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean, median
from tempfile import TemporaryDirectory

from benchmarks import tables
from benchmarks.measuring import CORES, in_fresh_process, machine, thread_limits, timed
from benchmarks.pages import DOCS, markdown_table, replace_section
from benchmarks.performance import jobs

Rows = list[dict[str, object]]


def peer(scratch: Path, peers: str) -> Rows:
    def pln(path: Path, threads: int) -> float:
        command = [peers, Path(__file__).parents[1] / "accuracy" / "peer.py", "pln", path]
        environment = os.environ | thread_limits(threads)
        return float(subprocess.check_output(command, env=environment, stderr=subprocess.DEVNULL))

    seconds = {
        name: [
            *in_fresh_process(jobs.seconds_by_threads, path, 7),
            *(pln(path, n) for n in (1, CORES)),
        ]
        for name, path in tables.thinned().items()
    }
    seconds["**geometric mean**"] = list(map(geometric_mean, zip(*seconds.values(), strict=True)))
    return [
        {
            "thinned table": name,
            "nuclr, 1 core": f"{ours_on_one:.3f} s",
            f"nuclr, {CORES} cores": f"{ours:.3f} s",
            "Pln, 1 core": f"{theirs_on_one:.2f} s",
            f"Pln, {CORES} cores": f"{theirs:.2f} s",
            "times faster": f"{min(theirs, theirs_on_one) / ours:.1f}",
        }
        for name, (ours_on_one, ours, theirs_on_one, theirs) in seconds.items()
    ]


def solvers(scratch: Path, peers: str) -> Rows:
    paths = {f"thinned {name}": tables.thinned()[name] for name in ("amgut_genus", "sleep_apnea")}
    rows: Rows = []
    for name, path in {"combo": tables.real("combo"), **paths}.items():
        race = in_fresh_process(jobs.solver_race, path, threads=1)
        cells = {solver: f"{s:.3f} s, {n:,} iterations" for solver, (n, s) in race.items()}
        ratio = race["apg"][1] / race["admm"][1]
        rows.append({"table": name, **cells, "times faster": f"{ratio:.1f}"})
    return rows


def cvxpy(scratch: Path, peers: str) -> Rows:
    ours, theirs, difference = in_fresh_process(jobs.against_cvxpy, 60, 40, 10)
    row = {"table": "simulated, 60 x 40", "nuclr": f"{ours:.3f} s", "cvxpy": f"{theirs:.1f} s"}
    return [row | {"largest difference in an entry": f"{difference:.3f}"}]


def cores(scratch: Path, peers: str) -> Rows:
    rows: Rows = []
    for name, repeats in (("combo", 15), ("soils88", 7), ("gevers_crohn", 1)):
        path = tables.real(name)
        one, every = in_fresh_process(jobs.seconds_by_threads, path, repeats)
        one_pass = in_fresh_process(jobs.pass_seconds, tables.load(path).shape)
        rows.append(
            {
                "table": name,
                "1 core": f"{one:.3g} s",
                f"{CORES} cores": f"{every:.3g} s",
                "times faster": f"{one / every:.2f}",
                "one pass": f"{one_pass:.2g} s",
                "fit, in passes": f"{every / one_pass:.0f}",
            }
        )
    return rows


def growth(scratch: Path, peers: str) -> Rows:
    rows: Rows = []
    for shapes in (((2_000, 200), (20_000, 200)), ((200, 2_000), (200, 20_000))):
        paths = [tables.simulated(scratch, n, p, depth=p) for n, p in shapes]
        seconds = [in_fresh_process(jobs.fit_seconds, path, 3) for path in paths]
        memory = [in_fresh_process(jobs.whole_run, path, False)["memory"] / 1e6 for path in paths]
        rows.append(
            {
                "samples x taxa": " to ".join(f"{n:,} x {p:,}" for n, p in shapes),
                "time": f"{seconds[0]:.2f} to {seconds[1]:.2f} s",
                "times as long": f"{seconds[1] / seconds[0]:.1f}",
                "memory": f"{memory[0]:.0f} to {memory[1]:.0f} MB",
                "times as much": f"{memory[1] / memory[0]:.1f}",
            }
        )
    return rows


def large(scratch: Path, peers: str) -> Rows:
    paths = {
        "tara": tables.real("tara"),
        "gevers_crohn": tables.real("gevers_crohn"),
        "simulated, wide": tables.simulated(scratch, 300, 100_000, depth=1_500),
        "simulated, tall": tables.simulated(scratch, 100_000, 500, depth=500),
    }
    return [_whole_run(name, path) for name, path in paths.items()]


def largest(scratch: Path, peers: str) -> Rows:
    return [_whole_run("hmp_v35", tables.real("hmp_v35"))]


def _whole_run(name: str, path: Path) -> dict[str, object]:
    run = in_fresh_process(jobs.whole_run, path)
    n_samples, n_taxa = run["shape"]
    return {
        "table": name,
        "samples x taxa": f"{n_samples:,} x {n_taxa:,}",
        "zeros": f"{run['zeros']:.0%}",
        "rank": f"{run['rank']:,}",
        "fit": f"{run['seconds']:,.1f} s",
        "forecast": f"{run['forecast']:,.0f} s",
        "outputs": f"{run['writing']:.1f} s",
        "memory": f"{run['memory'] / 1e9:.2f} GB",
        "bytes a cell": f"{run['memory'] / (n_samples * n_taxa):.0f}",
        "estimate": f"{run['estimate'] / 1e9:.2f} GB",
    }


def command(scratch: Path, peers: str) -> Rows:
    nuclr, combo = Path(sys.executable).with_name("nuclr"), tables.real("combo")
    metadata = ["--metadata", combo.with_name("metadata.tsv")]
    commands = {
        '`python -c "import pandas"`': [sys.executable, "-c", "import pandas"],
        "`nuclr --help`": [nuclr, "--help"],
        "`nuclr fit` on combo, with the report": [nuclr, "fit", combo, *metadata, "-o", scratch],
    }

    def run(words: list[object]) -> float:
        environment = os.environ | thread_limits(CORES)
        return timed(
            lambda: subprocess.run(words, check=True, capture_output=True, env=environment)
        )[0]

    rounds = [[run(words) for words in commands.values()] for _ in range(9)]
    seconds = list(map(median, zip(*rounds, strict=True)))
    return [
        {"command": name, "time": f"{value:.2f} s", "times the first": f"{value / seconds[0]:.1f}"}
        for name, value in zip(commands, seconds, strict=True)
    ]


SECTIONS = {
    section.__name__: section
    for section in (peer, command, solvers, cvxpy, growth, cores, large, largest)
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.performance", description=__doc__)
    parser.add_argument("--peers", required=True, help="the Python of the peers' environment")
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS))
    arguments = parser.parse_args()
    page = DOCS / "performance.md"
    replace_section(page, "machine", f"Measured on {machine()}.")
    for name in arguments.only:
        with TemporaryDirectory() as scratch:
            table = markdown_table(SECTIONS[name](Path(scratch), arguments.peers))
        print(table, end="\n\n", flush=True)
        replace_section(page, name, table)


if __name__ == "__main__":
    main()
