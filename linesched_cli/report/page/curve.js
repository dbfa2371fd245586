// A cost curve, drawn from the table beneath it: a bar for each period, a line for the sum so far.

/** A round step of which five just reach a value. */
function gridStep(value) {
  if (value <= 0) return 1;
  const power = 10 ** Math.floor(Math.log10(value / 5));
  return (
    power *
    [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10].find((step) => 5 * step * power >= value * 0.999)
  );
}

function drawCurve(holder) {
  const points = [...holder.querySelector("tbody").rows].map(({ cells }) => ({
    label: cells[0].textContent.replace(/^days /, ""),
    cost: Number(cells[1].dataset.value),
    soFar: Number(cells[2].dataset.value),
    text: `${cells[0].textContent}: ${cells[1].textContent}; so far ${cells[2].textContent}`,
  }));
  const scales = ["cost", "soFar"].map((key) => gridStep(greatest(points.map((p) => p[key]))));
  const room = scales.map((step) => widthOf(figure(5 * step)) + 12);
  const plot = { left: room[0], right: 860 - room[1], top: 28, bottom: 216 };
  const name = holder.querySelector("h3");
  const drawing = svg(holder, "svg", {
    viewBox: "0 0 860 240",
    role: "img",
    "aria-label": name.textContent,
  });
  name.after(drawing);

  const pitch = (plot.right - plot.left) / points.length;
  const y = (value, step) =>
    plot.bottom - (Math.max(value, 0) / (5 * step)) * (plot.bottom - plot.top);
  const grid = new Path();
  for (let line = 0; line <= 5; line++) {
    const at = y(line, 1);
    grid.line([plot.left, at], [plot.right, at]);
    write(drawing, figure(line * scales[0]), plot.left - 6, at, { anchor: "end", look: "quiet" });
    write(drawing, figure(line * scales[1]), plot.right + 6, at, { look: "strong" });
  }
  grid.draw(drawing, "grid");
  write(drawing, "in the period (bars)", 0, 9, { look: "quiet" });
  write(drawing, "so far (line)", 860, 9, { anchor: "end", look: "strong" });

  const every = Math.ceil((greatest(points.map((point) => widthOf(point.label))) + 14) / pitch);
  points.forEach((point, index) => {
    const left = plot.left + pitch * index;
    const bar = {
      left: left + pitch * 0.12,
      right: left + pitch * 0.88,
      top: y(point.cost, scales[0]),
      bottom: plot.bottom,
    };
    svg(new Path().box(bar).draw(drawing, "solid"), "title").textContent = point.text;
    if (index % every === 0)
      write(drawing, point.label, left + pitch / 2, plot.bottom + 13, {
        anchor: "middle",
        look: "quiet",
      });
  });
  const line = points.map((point, index) => [
    plot.left + pitch * (index + 1),
    y(point.soFar, scales[1]),
  ]);
  new Path().line([plot.left, plot.bottom], ...line).draw(drawing, "cumulative");
}
