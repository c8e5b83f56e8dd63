"""The depth check: do the leading axes follow the number of reads?"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from nuclr.api.ordination import Ordination
from nuclr.api.table import Table
from nuclr.core.arrays import Floats
from nuclr.report.colouring import by_depth, with_points
from nuclr.report.replacement import Spectrum
from nuclr.report.samples import Points, depths, subset_note
from nuclr.report.style import FigureSpec, NothingToDraw, axis, layout, panel_title
from nuclr.studies.scores import depth_r2

# Differences in R² smaller than this are not worth a reader's attention.
_NOTABLE = 0.05


@dataclass(frozen=True)
class DepthCheck:
    """The R² of log depth on the leading axes of both methods, and of unrelated axes."""

    ours: float
    replaced: float
    chance: float
    n_axes: int
    figure: FigureSpec

    @property
    def verdict(self) -> str:
        """Compare the two in words, whichever way it falls."""
        if max(self.ours, self.replaced) < self.chance + _NOTABLE:
            return "Neither method's leading axes follow depth to speak of."
        if self.ours > self.replaced + _NOTABLE:
            return "Here nuclr follows depth more closely than zero replacement does."
        if self.ours < self.replaced - _NOTABLE:
            return "Here nuclr follows depth less closely than zero replacement does."
        return "Here the two methods follow depth about equally."

    @property
    def needs_care(self) -> bool:
        """Whether depth is tied closely enough to our axes to mislead."""
        return self.ours > self.chance + 4 * _NOTABLE


def depth_check(table: Table, ordination: Ordination, spectrum: Spectrum) -> DepthCheck:
    """Compare the same number of axes from each method, on all samples."""
    reads = depths(table)
    n_axes = min(ordination.scores.shape[1], spectrum.scores.shape[1])
    if reads.min() == reads.max():
        raise NothingToDraw(
            f"Every sample has {reads[0]:,} reads, so depth cannot explain an axis."
        )
    if n_axes == 0:
        raise NothingToDraw("There are no axes to compare with sequencing depth.")
    if len(reads) <= n_axes + 1:
        raise NothingToDraw("There are too few samples to compare the axes with sequencing depth.")

    ours = ordination.scores.to_numpy()[:, :n_axes]
    replaced = spectrum.scores[:, :n_axes]
    # An axis's sign is arbitrary, and the panels are easier to compare the same way round.
    replaced = replaced * np.where((ours * replaced).sum(axis=0) < 0, -1, 1)
    return DepthCheck(
        ours=depth_r2(ours, reads),
        replaced=depth_r2(replaced, reads),
        chance=n_axes / (len(reads) - 1),
        n_axes=n_axes,
        figure=_figure(table, ours, replaced),
    )


def _figure(table: Table, ours: Floats, replaced: Floats) -> FigureSpec:
    reads = depths(table)
    traces = []
    settings: dict[str, Any] = {"annotations": subset_note(len(reads))}
    panels = [("nuclr", ours, "", [0, 0.45]), ("Zero replacement", replaced, "2", [0.55, 1])]
    for method, scores, suffix, domain in panels:
        points = Points.of(table, scores)
        (trace,) = with_points(by_depth(points, reads), points)
        trace["marker"]["showscale"] = scores is ours
        traces.append(trace | {"name": method, "xaxis": f"x{suffix}", "yaxis": f"y{suffix}"})

        titles = [
            f"PC{k + 1} (depth explains {depth_r2(scores[:, [k]], reads):.0%})"
            for k in range(scores.shape[1])
        ]
        y_axis = axis(titles[1], showgrid=False) if len(titles) > 1 else {"visible": False}
        settings[f"xaxis{suffix}"] = axis(titles[0], showgrid=False, domain=domain)
        settings[f"xaxis{suffix}"]["anchor"] = f"y{suffix}"
        settings[f"yaxis{suffix}"] = y_axis | {"anchor": f"x{suffix}"}
        title = f"<b>{method}</b>: R² = {depth_r2(scores, reads):.2f}"
        settings["annotations"].append(panel_title(title, sum(domain) / 2))
    return {"data": traces, "layout": layout(height=420, **settings)}
