"""The options of every command that reads a table, and the account of what was read."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

if TYPE_CHECKING:
    from nuclr.api.table import Table

TableArgument = Annotated[
    Path,
    typer.Argument(
        metavar="TABLE",
        help="Raw read counts: BIOM, .qza, delimited text, .xlsx, .h5ad or .rds.",
        show_default=False,
    ),
]
SamplesIn = Annotated[
    Literal["rows", "columns"] | None,
    typer.Option(
        "--samples-in",
        metavar="rows|columns",
        help="Where the samples are. Needed only if nothing in the file shows it.",
    ),
]
Metadata = Annotated[
    Path | None,
    typer.Option(
        "--metadata",
        metavar="FILE",
        help="Sample metadata: a QIIME 2 metadata file, or any table with a line for each sample.",
    ),
]
Sheet = Annotated[
    str | None,
    typer.Option(
        "--sheet",
        metavar="NAME",
        help="The sheet of a workbook. By default, the first that holds counts.",
    ),
]
Label = Annotated[
    str | None,
    typer.Option(
        "--label",
        metavar="LABEL",
        help="The label of a mothur shared file, such as 0.03. By default, the first.",
    ),
]
Rank = Annotated[
    str | None,
    typer.Option(
        "--rank",
        metavar="RANK",
        help="The rank to keep, such as genus, where a table lists every rank (Kraken mpa style).",
    ),
]
Round = Annotated[
    bool,
    typer.Option(
        "--round",
        help="Round fractional cells, for tools that estimate read counts.",
    ),
]
BlankAsZero = Annotated[
    bool,
    typer.Option("--blank-as-zero", help="Read blank cells as zero."),
]


def describe_table(table: Table) -> list[str]:
    """Say what was read, which way round and why. The notes were warnings during reading."""
    from nuclr.api.validation import name_some

    n_samples, n_taxa = table.shape
    size = f"{n_samples:,} samples, {n_taxa:,} taxa, {table.matrix.sum():,} reads"
    if table.source is None:
        return [f"Read {size}."]
    lines = [
        f"Read {table.source.name} ({table.source.format}): {size}.",
        f"Samples are in {table.source.samples_in}, because {table.source.reason}.",
    ]
    if table.metadata is not None:
        lines.append(f"Sample metadata, used only for labels: {name_some(table.metadata.columns)}.")
    return lines
