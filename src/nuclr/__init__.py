"""Centred log-ratios for sparse microbiome counts, without a pseudocount."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from nuclr.errors import ClusterError, ConvergenceWarning, DataWarning, InputError
from nuclr.version import __version__

if TYPE_CHECKING:
    from nuclr.api.baselines import svt, zero_replacement
    from nuclr.api.estimator import NuclearCLR
    from nuclr.api.fitting import fit
    from nuclr.api.model import Model, load
    from nuclr.api.ordination import Ordination
    from nuclr.api.result import Fit
    from nuclr.api.table import Table
    from nuclr.io.read import read_table
    from nuclr.studies.evaluation import evaluate
    from nuclr.studies.simulation import simulate

# Loaded on first use, so that `nuclr --help` and `import nuclr` wait for no heavy library.
_HOMES = {
    "Fit": "nuclr.api.result",
    "Model": "nuclr.api.model",
    "NuclearCLR": "nuclr.api.estimator",
    "Ordination": "nuclr.api.ordination",
    "Table": "nuclr.api.table",
    "evaluate": "nuclr.studies.evaluation",
    "fit": "nuclr.api.fitting",
    "load": "nuclr.api.model",
    "read_table": "nuclr.io.read",
    "simulate": "nuclr.studies.simulation",
    "svt": "nuclr.api.baselines",
    "zero_replacement": "nuclr.api.baselines",
}

__all__ = [
    "ClusterError",
    "ConvergenceWarning",
    "DataWarning",
    "Fit",
    "InputError",
    "Model",
    "NuclearCLR",
    "Ordination",
    "Table",
    "__version__",
    "evaluate",
    "fit",
    "load",
    "read_table",
    "simulate",
    "svt",
    "zero_replacement",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'nuclr' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
