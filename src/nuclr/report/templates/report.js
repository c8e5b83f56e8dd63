"use strict";

const plot = document.getElementById("ordination-plot");
const menu = JSON.parse(document.getElementById("colourings").textContent);
const colourBy = document.getElementById("colour-by");
const showTaxa = document.getElementById("show-taxa");

function withPoints({ rows, ...trace }) {
  const pick = (values) => rows.map((row) => values[row]);
  return { ...trace, x: pick(menu.x), y: pick(menu.y), text: pick(menu.text) };
}

function redraw() {
  const traces = menu.colourings[colourBy.selectedIndex].map(withPoints);
  const annotations = plot.layout.annotations.map((annotation) =>
    annotation.name === "taxon" ? { ...annotation, visible: showTaxa.checked } : annotation
  );
  Plotly.react(plot, traces, { ...plot.layout, annotations }, CONFIG);
}

colourBy.addEventListener("change", redraw);
showTaxa.addEventListener("change", redraw);
