"""`nuclr fit`."""

from contextlib import nullcontext
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Option

from nuclr.cli import table_options
from nuclr.cli.console import progress_display, say
from nuclr.cli.output import NoEscapeFormulas, Output, describe_files
from nuclr.core.defaults import MAX_ITER, TOLERANCE
from nuclr.core.progress import Progress
from nuclr.errors import InputError

if TYPE_CHECKING:
    from nuclr.api.result import Fit

MOST_SAMPLES_FOR_DISTANCES = 2_000

Penalty = Annotated[
    str,
    Option(
        metavar="cv|paper|NUMBER",
        help="How strongly samples are pulled towards shared patterns. cv chooses the strength "
        "that best predicts held-out reads; paper uses the rule of Li, Li and Cao. A number, such "
        "as the penalty in an earlier summary.json, skips the search.",
    ),
]
Model = Annotated[
    Literal["weighted", "plain"],
    Option(
        metavar="weighted|plain",
        help="weighted allows for uneven depth and rare taxa; plain is the paper's estimator.",
    ),
]
Solver = Annotated[
    Literal["admm", "apg"],
    Option(
        metavar="admm|apg",
        help="Both reach the same answer. apg, the paper's algorithm, is far slower and needs "
        "--model plain.",
    ),
]
MinReads = Annotated[int, Option(metavar="N", help="Drop samples with fewer reads than this.")]
MinPrevalence = Annotated[
    float,
    Option(metavar="SHARE", help="Drop taxa found in less than this share of samples: 0.1 is 10%."),
]
Seed = Annotated[int, Option(metavar="N", help="Decides which reads cv holds out.")]
Tol = Annotated[
    float,
    Option(
        metavar="NUMBER",
        help="Stop when the gap, a proven bound on how far the fit is from the best possible, "
        "is this small.",
    ),
]
MaxIter = Annotated[int, Option(metavar="N", help="Give up after this many iterations.")]
Qza = Annotated[
    bool, Option("--qza", help="Also write the ordination and the distances for QIIME 2.")
]
Distances = Annotated[
    bool | None,
    Option(
        "--distances/--no-distances",
        help="Whether to write the distances between all samples. By default they are written "
        f"for up to {MOST_SAMPLES_FOR_DISTANCES:,} samples.",
        show_default=False,
    ),
]
Scheduler = Annotated[
    str | None,
    Option(
        metavar="local|ADDRESS",
        help="Fit on a Dask cluster, for a table too large for one machine: the scheduler's "
        "address, or local to start one here.",
    ),
]


def command(
    table: table_options.TableArgument,
    output: Output,
    metadata: table_options.Metadata = None,
    min_reads: MinReads = 0,
    min_prevalence: MinPrevalence = 0.0,
    samples_in: table_options.SamplesIn = None,
    rank: table_options.Rank = None,
    sheet: table_options.Sheet = None,
    label: table_options.Label = None,
    round: table_options.Round = False,
    blank_as_zero: table_options.BlankAsZero = False,
    qza: Qza = False,
    distances: Distances = None,
    no_escape_formulas: NoEscapeFormulas = False,
    penalty: Penalty = "cv",
    model: Model = "weighted",
    solver: Solver = "admm",
    seed: Seed = 0,
    tol: Tol = TOLERANCE,
    max_iter: MaxIter = MAX_ITER,
    scheduler: Scheduler = None,
) -> None:
    """Estimate the CLR matrix of a table of read counts.

    Writes the centred log-ratios, proportions, ordination and distances, a model for new samples,
    and report.html, which is the place to start.
    """
    from nuclr.api.cluster import connect
    from nuclr.api.filters import filter_table
    from nuclr.api.fitting import fit
    from nuclr.io.read import read_table
    from nuclr.io.write import results, summary
    from nuclr.report.page import render_report

    asked_penalty = _parse_penalty(penalty)
    reading: dict[str, Any] = {
        "metadata": metadata,
        "samples_in": samples_in,
        "rank": rank,
        "sheet": sheet,
        "label": label,
        "round": round,
        "blank_as_zero": blank_as_zero,
    }
    with results.results_directory(output, results.FIT_FILES, inputs=[table, metadata]) as folder:
        counts = read_table(table, **reading)
        say(*table_options.describe_table(counts))
        if distances:
            kept, _ = filter_table(counts, min_reads=min_reads, min_prevalence=min_prevalence)
            results.check_distances_fit_in_memory(kept.shape[0])
        cluster = nullcontext() if scheduler is None else connect(scheduler)
        with cluster as client, progress_display() as progress:
            fitted = fit(
                counts,
                penalty=asked_penalty,
                model=model,
                solver=solver,
                tol=tol,
                max_iter=max_iter,
                min_reads=min_reads,
                min_prevalence=min_prevalence,
                seed=seed,
                progress=progress,
                client=client,
            )
        too_many = distances is None and fitted.table.shape[0] > MOST_SAMPLES_FOR_DISTANCES
        with progress_display() as progress:
            results.write_fit(
                fitted,
                folder,
                distances=distances is not False and not too_many,
                qza=qza,
                escape_formulas=not no_escape_formulas,
                progress=progress,
            )
            progress(Progress("Drawing the report", 1.0))
            (folder / results.REPORT).write_text(render_report(fitted), encoding="utf-8")
        facts = {**summary.describe_fit(fitted), "input": summary.describe_input(counts, reading)}
        written = summary.write_summary(folder, facts)

    say(*_describe_fit(fitted))
    if too_many:
        say(
            f"With more than {MOST_SAMPLES_FOR_DISTANCES:,} samples the distances are written "
            "only on request: add --distances."
        )
    say(*describe_files(output, written, results.FIT_FILES))
    say(f"Open {output / results.REPORT} in a browser to see the results.")


def _parse_penalty(text: str) -> str | float:
    if text in ("cv", "paper"):
        return text
    try:
        return float(text)
    except ValueError:
        raise InputError(f"--penalty takes cv, paper or a positive number, not {text!r}.") from None


def _describe_fit(fit: "Fit") -> list[str]:
    n_samples, n_taxa = fit.table.shape
    origins = {"cv": "chosen by cross-validation", "paper": "chosen by the paper's rule"}
    origin = origins.get(fit.settings["penalty"], "as given")
    iterations = f"{fit.n_iter:,} iteration{'' if fit.n_iter == 1 else 's'}"
    gap = f"gap {fit.gap:.2g}, tolerance {fit.settings['tol']:g}"
    lines = [
        f"Fitted {n_samples:,} samples and {n_taxa:,} taxa with the {fit.model} model: "
        f"penalty {fit.penalty:.4g} ({origin}), rank {fit.rank:,}.",
        f"Converged in {iterations} ({gap})."
        if fit.converged
        else f"Did NOT converge in {iterations} ({gap}). The results are marked as unfinished.",
    ]
    if fit.dropped.samples or fit.dropped.taxa:
        lines.append("summary.json lists every sample and taxon that was dropped.")
    if not len(fit.singular_values):
        cause = (
            "the samples differ no more than chance would make them"
            if fit.settings["penalty"] == "cv"
            else "this penalty leaves no difference between the samples (try --penalty cv)"
        )
        lines.append(
            f"The fit has no axes, so there is no ordination: {cause}, and all get one estimate."
        )
    return lines
