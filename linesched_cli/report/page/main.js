// The report: printing, and the start.

let unfolded = [];

/** On paper every table is open, and the charts have a size of their own, whatever the window's. */
function setPrinting(printing) {
  if (printing === state.printing) return;
  state.printing = printing;
  if (printing) unfolded = [...document.querySelectorAll("details:not([open])")];
  for (const details of unfolded) details.open = printing;
  for (const frame of frames) frame.draw();
  drawSite();
}

byId("charts").hidden = false;
setPlan(JSON.parse(byId("plan").textContent));
startSwitches();
addCharts();
startSite();
startTables();
document.querySelectorAll(".curve").forEach(drawCurve);
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));
addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  pointAt(null);
  choose(null);
});
