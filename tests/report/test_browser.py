"""The report as Chromium shows it."""

from dataclasses import replace
from xml.etree import ElementTree

import pandas as pd
import pytest

import nuclr
from nuclr.api.filters import Dropped
from nuclr.api.table import Source
from nuclr.report.page import render_report

FIGURES = ["ordination", "depth-check", "singular-values", "zeros", "tuning", "convergence"]
MARKUP = ["</script><b>x", "<a href='x'>y</a>", "<img src=x>", "&lt;%{x}$a$<br>"]


def hover_over_sample(page, trace=0):
    """Point at a trace's first sample, and return the lines of the label that appears."""
    point = page.locator("#ordination-plot .scatterlayer .trace").nth(trace).locator(".point").first
    point.hover(force=True)
    label = page.locator("#ordination-plot .hovertext")
    label.wait_for()
    return label.locator("tspan.line").all_text_contents()


def download(page, name):
    with page.expect_download() as saved:
        page.click(f"figure[data-name={name}] .download")
    assert saved.value.suggested_filename == f"{name}.svg"
    return ElementTree.parse(saved.value.path()).getroot()


def test_every_figure_is_drawn_and_saved_without_error_or_network(visit, fitted):
    seen = visit(render_report(fitted))
    for name in FIGURES:
        assert seen.page.locator(f"#{name}-plot .trace path").count() > 0
        assert download(seen.page, name).get("width") == "920"
    buttons = seen.page.locator("#ordination-plot .modebar-btn")
    assert [b.get_attribute("data-title") for b in buttons.all()] == ["Zoom", "Pan", "Reset axes"]
    assert seen.errors == seen.requests == []


def test_the_colour_menu_recolours_and_keeps_each_name_on_its_point(visit, fitted):
    seen = visit(render_report(fitted))
    page = seen.page

    def colours():
        points = page.locator("#ordination-plot .scatterlayer .point")
        fills = points.evaluate_all("points => points.map(point => point.style.fill)")
        assert len(fills) == 60
        return set(fills)

    page.uncheck("#show-taxa")
    assert page.locator("#ordination-plot .annotation").count() == 0
    page.select_option("#colour-by", "ph")
    assert len(colours()) > 30
    assert page.text_content("#ordination-plot .cbtitle") == "ph"

    page.select_option("#colour-by", "site")
    assert len(colours()) == 2
    assert page.locator("#ordination-plot .colorbar").count() == 0
    assert hover_over_sample(page, trace=1) == ["s30", "site: skin"]
    drawn = page.evaluate("[plot.data[1].x[0], plot.data[1].y[0]]")
    assert drawn == pytest.approx(fitted.ordination(n_axes=2).scores.loc["s30"].tolist(), abs=0.01)
    assert "skin (30)" in "".join(download(page, "ordination").itertext())

    page.select_option("#colour-by", "(nothing)")
    assert len(colours()) == 1
    page.check("#show-taxa")
    assert page.locator("#ordination-plot .annotation").count() == 16
    assert seen.errors == seen.requests == []


@pytest.mark.parametrize("text", MARKUP)
def test_markup_in_users_text_stays_text(visit, relabel, text):
    samples = pd.Index([f"{text}{k}" for k in range(60)])
    taxa = pd.Index([f"{text}{k}" for k in range(40)])
    fit = relabel(
        sample_ids=samples,
        taxon_ids=taxa,
        taxonomy=pd.Series([f"{text}; {k}{text.replace(';', '')}" for k in range(40)], taxa),
        metadata=pd.DataFrame({text: [text] * 30 + ["z"] * 30}, samples),
        source=Source(text, "TSV", "rows", reason=text, notes=(text,)),
    )
    seen = visit(render_report(replace(fit, dropped=Dropped({text: "no reads"}, {}))))
    page = seen.page

    assert page.title() == page.text_content("h1") == f"nuclr report: {text}"
    assert page.text_content("#summary").count(text) == 4
    assert page.text_content("#colour-by option") == text
    legend = page.locator("#ordination-plot .legendtext").all_text_contents()
    assert legend == [text, f"{text} (30)", "z (30)"]
    for plot, label in (("ordination", ".annotation-text"), ("zeros", ".ytick")):
        assert text.replace(";", "") in page.locator(f"#{plot}-plot {label}").last.text_content()
    page.locator("#ordination-plot .annotation-text-g").last.hover()
    assert page.text_content("#ordination-plot .hovertext").startswith(text)

    page.uncheck("#show-taxa")
    assert hover_over_sample(page) == [f"{text}0", f"{text}: {text}"]
    assert f"{text} (30)" in "".join(download(page, "ordination").itertext())
    assert page.locator("main img, .plot a[href], .plot a[*|href]").count() == 0
    assert seen.errors == seen.requests == []


def test_long_labels_stay_inside_the_plot_and_clear_of_each_other(visit, relabel, fitted):
    lineages = [f"Bacteria; Firmicutes; Lachnospiraceae NK4A136 group, type {k}" for k in range(40)]
    fit = relabel(taxonomy=pd.Series(lineages, fitted.table.taxon_ids))
    page = visit(render_report(fit)).page
    edges = "nodes => nodes.map(node => node.getBoundingClientRect().toJSON())"
    (area,) = page.locator("#ordination-plot .nsewdrag").evaluate_all(edges)
    texts = page.locator("#ordination-plot .annotation-text").filter(has_text="type")
    labels = texts.evaluate_all(edges)
    assert len(labels) == 8
    for k, a in enumerate(labels):
        assert area["left"] <= a["left"] < a["right"] <= area["right"]
        for b in labels[:k]:
            side_by_side = a["right"] <= b["left"] or b["right"] <= a["left"]
            assert side_by_side or a["bottom"] <= b["top"] or b["bottom"] <= a["top"]


@pytest.mark.parametrize(("share", "n_axes"), [(0.9, 1), (1.1, 0)])
def test_fits_with_one_axis_or_none_show_without_error(visit, study, fitted, share, n_axes):
    fit = nuclr.fit(study.counts, penalty=share * fitted.penalty_max)
    assert len(fit.singular_values) == n_axes
    seen = visit(render_report(fit))
    assert ("only one axis" if n_axes else "has no axes") in seen.page.text_content("#ordination")
    assert seen.page.locator("#ordination-plot .scatterlayer .point").count() == 60 * n_axes
    assert seen.errors == seen.requests == []
