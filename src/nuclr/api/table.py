"""A checked table of counts with its labels."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import pandas as pd
from scipy.sparse import csr_array

Orientation = Literal["rows", "columns"]


@dataclass(frozen=True)
class Source:
    """Where a table came from and how it was read.

    Attributes
    ----------
    name : str
        The file's name, without its folder.
    format : str
        The format that its content showed.
    samples_in : {"rows", "columns"}
        Where the file holds its samples.
    reason : str
        Why it was read that way round.
    notes : tuple of str
        Everything that was set aside, changed or not matched while reading.
    """

    name: str
    format: str
    samples_in: Orientation
    reason: str
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """Read counts, samples by taxa, as `read_table` returns them.

    Attributes
    ----------
    matrix : scipy.sparse.csr_array of shape (n_samples, n_taxa)
        The counts as 64-bit integers, with no stored zeros.
    sample_ids, taxon_ids : pandas.Index
        The labels of the rows and of the columns.
    taxonomy : pandas.Series or None
        Each taxon's lineage, with ranks joined by ``"; "``; empty text where it has none.
    metadata : pandas.DataFrame or None
        One row for each sample, in the order of `sample_ids`.
    source : Source or None
        The file, and how it was read.
    """

    matrix: csr_array
    sample_ids: pd.Index
    taxon_ids: pd.Index
    taxonomy: pd.Series | None = None
    metadata: pd.DataFrame | None = None
    source: Source | None = None

    @property
    def counts(self) -> pd.DataFrame:
        """The counts as a dense DataFrame, built on each request."""
        return pd.DataFrame(
            self.matrix.toarray(),
            index=self.sample_ids.copy(),
            columns=self.taxon_ids.copy(),
            copy=False,
        )

    @property
    def shape(self) -> tuple[int, int]:
        """The number of samples and the number of taxa."""
        return len(self.sample_ids), len(self.taxon_ids)

    def __repr__(self) -> str:
        n_samples, n_taxa = self.shape
        return f"<Table: {n_samples:,} samples, {n_taxa:,} taxa, {self.matrix.sum():,} reads>"
