"""How a thinned table is stored."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

SHALLOW, DEEP = "shallow.tsv.gz", "deep.tsv.gz"


class Thinned(NamedTuple):
    folder: Path
    shallow: np.ndarray
    deep: np.ndarray


def read_thinned(folder: Path) -> list[Thinned]:
    """Return the pair of tables in each subfolder."""
    tables = []
    for path in sorted(folder.glob(f"*/{SHALLOW}")):
        shallow, deep = (
            pd.read_csv(path.with_name(name), sep="\t", index_col=0) for name in (SHALLOW, DEEP)
        )
        if not (shallow.index.equals(deep.index) and shallow.columns.equals(deep.columns)):
            raise SystemExit(f"The two tables in {path.parent} differ in their samples or taxa.")
        tables.append(Thinned(path.parent, shallow.to_numpy(), deep.to_numpy()))
    if not tables:
        raise SystemExit(f"No folder in {folder} holds a {SHALLOW}: see docs/accuracy.md.")
    return tables
