"""Matching the taxa of a new table to those of a model."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from nuclr.api.table import Table
from nuclr.api.validation import name_some
from nuclr.core.problem import taxon_totals
from nuclr.errors import InputError

_FEWEST_SHARED_TAXA = 0.05  # of the table's or the model's, whichever are fewer
_FEWEST_SHARED_READS = 0.1


@dataclass(frozen=True, eq=False)
class TaxonMatch:
    """How the taxa of a table compare with a model's.

    Attributes
    ----------
    unknown : Index
        Taxa with reads in the table that the model lacks. They are left out.
    missing : Index
        Taxa of the model that the table lacks. They count as zero reads.
    unknown_share : float
        The share of the table's reads that the unknown taxa hold.
    """

    unknown: pd.Index
    missing: pd.Index
    unknown_share: float


def align(
    table: Table, taxon_ids: pd.Index, n_given_taxa: int | None
) -> tuple[csr_array, TaxonMatch]:
    """Return the table's counts in the columns `taxon_ids`, and what did not match.

    `n_given_taxa` is the width of the training table if its columns had no names.
    """
    if isinstance(table.taxon_ids, pd.RangeIndex) and n_given_taxa not in (None, table.shape[1]):
        raise InputError(
            f"This table has {table.shape[1]:,} unnamed taxa, and the model was fitted on "
            f"{n_given_taxa:,}. Give the same columns in the same order, or name the taxa in both."
        )
    # As text, because the id 7 in a DataFrame is "7" once it has been through a file.
    places = {str(name): place for place, name in enumerate(taxon_ids)}
    destinations = np.array([places.get(str(name), -1) for name in table.taxon_ids])
    known = destinations >= 0
    reads = taxon_totals(table.matrix, table.matrix.data)
    match = TaxonMatch(
        unknown=table.taxon_ids[~known & (reads > 0)],
        missing=taxon_ids.delete(destinations[known]),
        unknown_share=float(reads[~known].sum() / max(reads.sum(), 1)),
    )
    _check_overlap(table, taxon_ids, match)
    ones = np.ones(known.sum(), dtype=np.int64)
    mapping = (ones, (np.flatnonzero(known), destinations[known]))
    return table.matrix @ csr_array(mapping, (table.shape[1], len(taxon_ids))), match


def _check_overlap(table: Table, taxon_ids: pd.Index, match: TaxonMatch) -> None:
    n_shared = len(taxon_ids) - len(match.missing)
    few_taxa = n_shared < max(2, _FEWEST_SHARED_TAXA * min(len(taxon_ids), table.shape[1]))
    few_reads = 1 - match.unknown_share < _FEWEST_SHARED_READS and n_shared < len(taxon_ids) / 2
    if few_taxa or few_reads:
        raise InputError(
            f"The table shares almost no taxa with the model: {n_shared:,} of the model's "
            f"{len(taxon_ids):,}, holding {1 - match.unknown_share:.1%} of the table's reads. The "
            f"model has {name_some(taxon_ids)}; the table has {name_some(table.taxon_ids)}. Check "
            "that the table is the right way round, and names its taxa as the training table did."
        )
