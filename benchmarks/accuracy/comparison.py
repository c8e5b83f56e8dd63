"""The scores of nuclr and its peers, as the manual's tables and figure."""

import numpy as np
import pandas as pd
from plotly.graph_objects import Figure
from plotly.subplots import make_subplots
from scipy.stats import gmean

from benchmarks.accuracy.thinned import Thinned
from benchmarks.pages import markdown_table
from nuclr.report.style import PALETTE, SYMBOLS, axis, layout
from nuclr.studies.scores import SCORES

OURS = "nuclr"
NAMES = {
    OURS: "nuclr",
    "zero_replacement": "zero replacement",
    "skbio_multi_replace": "scikit-bio",
    "pln": "Pln",
    "plnpca_rank10": "PlnPCA",
    "glmpca_rank10": "glmpca",
    "gemelli_rank3": "gemelli",
    "zcompositions_czm": "zCompositions CZM",
    "zcompositions_gbm": "zCompositions GBM",
}


def summary(scores: pd.DataFrame) -> str:
    """Set nuclr against the best peer on each table, and name the tables where a peer wins."""
    rows = []
    for name in SCORES:
        table = _by_table(scores, name)
        ours, peers = table.loc[OURS], table.drop(OURS)
        best, winner = _best(peers, name)
        lost = best > ours if name == "distance_r" else best < ours
        overall = f"{gmean(ours / best):.3f} times the best peer's"
        if name == "depth_r2":
            # Ratios of figures at the level of chance would mean nothing.
            baseline = peers.loc["zero_replacement"].mean()
            overall = f"mean {ours.mean():.3f} (zero replacement {baseline:.3f})"
        losses = [f"{case} ({NAMES[winner[case]]})" for case in ours.index[lost]]
        rows.append(
            {
                "score": f"`{name}`",
                "better": _better(name),
                "nuclr": overall,
                "best on": f"{(~lost).sum()} of {len(lost)}",
                "a peer wins on": ", ".join(losses) or "none",
            }
        )
    return markdown_table(rows)


def score_tables(scores: pd.DataFrame) -> str:
    """Return a table of methods by count tables for each score, with the best in bold."""
    parts = []
    for name in SCORES:
        table = _by_table(scores, name)
        text = table.map(("{:.4f}" if name == "kl" else "{:.3f}").format)
        text = text.mask(table == _best(table, name)[0], "**" + text + "**")
        rows = text.rename(NAMES).rename_axis(f"`{name}`").reset_index().to_dict("records")
        parts.append(markdown_table(rows))
    return "\n\n".join(parts)


def sizes(tables: list[Thinned]) -> str:
    """Return each table's shape and share of zeros."""
    rows = [
        {
            "table": table.folder.name,
            "samples": table.shallow.shape[0],
            "taxa": table.shallow.shape[1],
            "zeros, shallow": f"{np.mean(table.shallow == 0):.0%}",
            "zeros, deep": f"{np.mean(table.deep == 0):.0%}",
        }
        for table in tables
    ]
    return markdown_table(rows)


def figure(scores: pd.DataFrame) -> Figure:
    """Plot a panel for each score, with a row for each method and a point for each table."""
    panels = make_subplots(cols=len(SCORES), shared_yaxes=True, horizontal_spacing=0.03)
    for column, name in enumerate(SCORES, 1):
        table = _by_table(scores, name).rename(NAMES)
        for number, case in enumerate(table):
            look = number % len(PALETTE)
            panels.add_scatter(
                x=table[case],
                y=table.index,
                name=case,
                mode="markers",
                marker={"color": PALETTE[look], "symbol": SYMBOLS[look], "size": 8},
                showlegend=column == 1,
                row=1,
                col=column,
            )
        ticks = {"kl": [0.03, 0.1, 0.3, 1], "rmse": [1, 2, 5, 10]}.get(name)
        scale = {"type": "log", "tickvals": ticks} if ticks else {"range": [-0.05, 1.05]}
        panels.update_xaxes(axis(f"{name}<br>({_better(name)} is better)", **scale), col=column)
    panels.update_yaxes(axis("", autorange="reversed", ticks=""))
    return panels.update_layout(layout(height=360), overwrite=True)


def _by_table(scores: pd.DataFrame, name: str) -> pd.DataFrame:
    table = scores.pivot(index="method", columns="case", values=name)
    return table.loc[[method for method in NAMES if method in table.index]]


def _best(table: pd.DataFrame, name: str) -> tuple[pd.Series, pd.Series]:
    """Return the best score on each count table, and the method that has it."""
    return (table.max(), table.idxmax()) if name == "distance_r" else (table.min(), table.idxmin())


def _better(name: str) -> str:
    return "higher" if name == "distance_r" else "lower"
