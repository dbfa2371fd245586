// Each resource against its limit, in a strip that shares a chart's time axis.

class Histograms {
  /** Each strip is `size` pixels deep, or less if they would take more than `most` together. */
  constructor(frame, size, most) {
    this.frame = frame;
    this.resources = state.layers.resources ? plan.resources.slice(0, Math.floor(most / 26)) : [];
    this.size = Math.min(size, most / (this.resources.length || 1));
    this.room = this.size * this.resources.length;
  }

  paint() {
    const { plot, time, outside } = this.frame;
    const labels = new Labels(outside, this.frame.size);
    this.resources.forEach(({ name, unit, limit, peak, levels }, index) => {
      const near = (time.down ? plot.right : plot.bottom) + this.size * index + 8;
      const far = near + this.size - 8;
      const strip = time.down
        ? { ...plot, left: near, right: far }
        : { ...plot, top: near, bottom: far };
      const depth = (amount) => ((far - near) * amount) / (1.12 * Math.max(peak, limit ?? 0) || 1);
      const column = (amount, [from, to]) =>
        time.down
          ? { left: near, right: near + depth(amount), top: from, bottom: to }
          : { left: from, right: to, top: far - depth(amount), bottom: far };
      const [used, full] = [new Path(), new Path()];
      for (const [start, finish, amount] of levels) {
        const box = column(amount, time.ends(start, finish));
        if (overlap(box, strip))
          (limit !== null && amount >= limit * (1 - SNAP) ? full : used).box(clipped(box, strip));
      }
      used.draw(outside, "used");
      full.draw(outside, "used full");
      new Path().box(strip).draw(outside, "border");
      if (limit !== null) {
        const edge = column(limit, time.down ? [plot.top, plot.bottom] : [plot.left, plot.right]);
        const from = time.down ? [edge.right, edge.top] : [edge.left, edge.top];
        new Path()
          .line(from, [edge.right, time.down ? edge.bottom : edge.top])
          .draw(outside, "limit");
      }
      const amounts =
        limit === null ? `peak ${figure(peak)}` : `${figure(peak)} of ${figure(limit)}`;
      const room = time.down ? this.size - 2 : plot.left - 10;
      const withUnit = `${amounts} ${unit}`.trim();
      const [first, ...more] = wrapped(name, room);
      const figures = widthOf(withUnit) <= room ? withUnit : amounts;
      const lines = [first, more.join(" "), figures].filter(Boolean);
      const [x, y] = time.down
        ? [(near + far) / 2, plot.top + 4 - 13 * lines.length]
        : [plot.left - 7, (near + far) / 2 - 6.5 * (lines.length - 1)];
      lines.forEach((line, row) =>
        labels.add(fitted(line, room), x, y + 13 * row, {
          anchor: time.down ? "middle" : "end",
          look: line === figures ? "quiet" : "strong",
        }),
      );
    });
  }
}
