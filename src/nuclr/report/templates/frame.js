"use strict";

// Buttons are listed by name, because plotly's own set has one that uploads the figure.
const CONFIG = {
  displaylogo: false,
  showTips: false,
  modeBarButtons: [["zoom2d", "pan2d", "resetScale2d"]],
};

function draw(figure) {
  const plot = figure.querySelector(".plot");
  const { data, layout } = JSON.parse(figure.querySelector("script").textContent);
  figure.querySelector(".download").addEventListener("click", () =>
    Plotly.downloadImage(plot, { format: "svg", filename: figure.dataset.name, width: null, height: null })
  );
  return Plotly.newPlot(plot, data, layout, CONFIG);
}

// One at a time, so that the top of the page can be read while the rest is drawn.
async function drawAll() {
  for (const figure of document.querySelectorAll("figure[data-name]")) {
    await draw(figure);
    await new Promise((resume) => setTimeout(resume));
  }
  document.body.classList.add("drawn");
}

drawAll();
