// The two edges of the coordinate chart that say where things are.

/** The strip of blocks and zones above the chart. */
function paintSite(chart) {
  const { plot, outside } = chart;
  const labels = new Labels(outside, { ...plot, top: 0 });
  const [stripes, edges, brackets] = [new Path(), new Path(), new Path()];
  const zones = [];
  const named = [];
  blocks.forEach((block, index) => {
    const area = chart.area(block, 0, 0);
    const [left, right] = [Math.max(area.left, plot.left), Math.min(area.right, plot.right)];
    if (left >= right) return;
    if (index % 2 === 0) stripes.box({ left, right, top: plot.top - 20, bottom: plot.top });
    if (area.right - area.left > 6) {
      for (const x of [area.left, area.right]) edges.line([x, plot.top], [x, plot.bottom]);
    }
    named.push([fitted(block.id, Math.max(right - left, 44)), (left + right) / 2]);
    const last = zones.at(-1);
    if (last?.name === block.zone && last.shift === block.shift) last.right = right;
    else zones.push({ name: block.zone, shift: block.shift, left, right });
  });
  stripes.draw(outside, "stripe");
  edges.draw(chart.inside, "grid");
  const room = greatest([0, ...named.map(([name]) => widthOf(name))]) + 5;
  const every = Math.ceil((room * named.length) / (plot.right - plot.left));
  named.forEach(
    ([name, x], index) => index % every || labels.add(name, x, plot.top - 10, { anchor: "middle" }),
  );
  for (const { name, left, right } of zones.filter((zone) => zone.name !== null)) {
    const y = plot.top - 25;
    brackets.line([left + 1, y + 3], [left + 1, y], [right - 1, y], [right - 1, y + 3]);
    labels.add(fitted(name, right - left), (left + right) / 2, y - 8, {
      anchor: "middle",
      look: "strong",
    });
  }
  brackets.draw(outside, "technical");
}

function paintChainages(chart) {
  const { plot, view } = chart;
  const labels = new Labels(chart.outside, chart.size);
  const ticks = new Path();
  const quiet = { anchor: "middle", look: "quiet" };
  const room = widthOf(chainageText(siteEnds[1], 0)) + 34;
  strips.forEach((strip, lane) => {
    const shift = lane * lanePitch;
    const seen = [
      Math.max(view.x[0] - shift, siteEnds[0]),
      Math.min(view.x[1] - shift, siteEnds[1]),
    ];
    if (seen[0] >= seen[1]) return;
    const [left, right] = seen.map((chainage) => chart.x(chainage + shift));
    for (const [chainage, label] of chainageTicks(seen, (right - left) / room)) {
      const x = chart.x(chainage + shift);
      ticks.line([x, plot.bottom], [x, plot.bottom + 4]);
      labels.add(label, x, plot.bottom + 12, quiet);
    }
    if (strip) {
      labels.add(
        `across ${fixed(strip[0], 3)}–${fixed(strip[1], 3)}`,
        (left + right) / 2,
        plot.bottom + 27,
        quiet,
      );
      for (const x of [left, right])
        new Path().line([x, plot.top], [x, plot.bottom]).draw(chart.inside, "border");
    }
  });
  ticks.draw(chart.outside, "technical");
  if (!plan.chainage.station)
    labels.add(plan.chainage.unit, 8, plot.bottom + 12, { look: "quiet" });
}
