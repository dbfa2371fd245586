// A chart that can be zoomed and panned. It is drawn again for each view, so text keeps its size.

/**
 * A subclass gives `arrange` (sets `extent`), `margins`, `closest` (the least span of each axis),
 * `paint`, `boxOf` (a task's box in pixels) and `dayLine`.
 */
class Frame {
  view = null;
  /** What the editor adds to the picture: functions that take this frame. */
  extras = [];

  constructor(key, paperSize) {
    Object.assign(this, { key, paperSize, figure: byId(`chart-${key}`) });
    this.canvas = this.figure.querySelector(".canvas");
    this.picture = svg(this.canvas, "svg", { "aria-hidden": true });
    this.marks = svg(this.canvas, "svg", { class: "marks", "aria-hidden": true });
    this.drawSoon = oncePerFrame(() => this.draw());
  }

  start() {
    this.arrange();
    this.fit();
    new ResizeObserver(this.drawSoon).observe(this.canvas);
    on("plan", () => this.rearrange());
    on("shown", () => this.rearrange());
    on("task", () => this.mark());
    on("day", () => this.mark());
    return this;
  }

  /** After a change of rows. An axis that showed everything still does. */
  rearrange() {
    const whole = ["x", "y"].filter((axis) => !this.isZoomed(axis));
    this.arrange();
    for (const axis of whole) this.view[axis] = [...this.extent[axis]];
    this.draw();
  }

  isZoomed(axis) {
    const span = ([low, high]) => high - low;
    return span(this.view[axis]) < span(this.extent[axis]) * (1 - 1e-9);
  }

  x(value) {
    const [low, high] = this.view.x;
    return this.plot.left + ((value - low) / (high - low)) * (this.plot.right - this.plot.left);
  }

  y(value) {
    const [low, high] = this.view.y;
    return this.plot.top + ((value - low) / (high - low)) * (this.plot.bottom - this.plot.top);
  }

  fit() {
    this.view = { x: [...this.extent.x], y: [...this.extent.y] };
    this.draw();
  }

  /** Magnify about a point, given in pixels. */
  zoom(factor, [x, y] = middleOf(this.plot)) {
    const { left, right, top, bottom } = this.plot;
    const shares = { x: (x - left) / (right - left), y: (y - top) / (bottom - top) };
    const closest = this.closest();
    for (const axis of ["x", "y"]) {
      const [low, high] = this.view[axis];
      const span = Math.max((high - low) / factor, Math.min(closest[axis], high - low));
      const from = low + (high - low - span) * clamp(shares[axis], 0, 1);
      this.view[axis] = [from, from + span];
    }
    this.settle();
    this.drawSoon();
  }

  /** Move the picture by some pixels. */
  pan(dx, dy) {
    const moves = { x: dx / (this.x(1) - this.x(0)), y: dy / (this.y(1) - this.y(0)) };
    for (const axis of ["x", "y"])
      this.view[axis] = this.view[axis].map((end) => end - moves[axis]);
    this.settle();
    this.drawSoon();
  }

  /** Keep the view within the chart. */
  settle() {
    for (const axis of ["x", "y"]) {
      const [[low, high], [first, last]] = [this.view[axis], this.extent[axis]];
      const span = Math.min(high - low, last - first);
      const from = clamp(low, first, last - span);
      this.view[axis] = [from, from + span];
    }
  }

  reveal(task) {
    if (!this.plot) return;
    const [[x, y], [midX, midY]] = [middleOf(this.boxOf(task)), middleOf(this.plot)];
    const { left, right, top, bottom } = this.plot;
    const [dx, dy] = [x < left || x > right ? midX - x : 0, y < top || y > bottom ? midY - y : 0];
    if (dx || dy) this.pan(dx, dy);
  }

  /** The task at a point, or the nearest within a few pixels. */
  taskAt(x, y) {
    if (!overlap({ left: x, right: x, top: y, bottom: y }, this.plot)) return null;
    let [nearest, shortest] = [null, Infinity];
    for (const [task, box] of this.inView) {
      const outside = Math.max(box.left - x, x - box.right, box.top - y, y - box.bottom);
      const distance = outside < 5 ? this.distance(task, [x, y], outside) : Infinity;
      if (distance < shortest) [nearest, shortest] = [task, distance];
    }
    return nearest;
  }

  /** What decides between tasks whose boxes are near a point. */
  distance(task, point, outside) {
    return outside;
  }

  draw() {
    const [width, height] = state.printing
      ? this.paperSize
      : [this.canvas.clientWidth, this.canvas.clientHeight];
    if (width < 120 || height < 80) return void (this.plot = null);
    const margin = this.margins(width, height);
    this.size = { left: 0, top: 0, right: width, bottom: height };
    this.plot = { ...margin, right: width - margin.right, bottom: height - margin.bottom };
    this.settle();
    this.inView = new Map(
      tasks
        .filter(isShown)
        .map((task) => [task, this.boxOf(task)])
        .filter(([, box]) => overlap(box, this.plot)),
    );
    this.inside = this.clear(this.picture);
    this.outside = svg(this.picture, "g");
    new Path().box(this.plot).draw(this.outside, "border");
    this.paint();
    for (const extra of this.extras) extra(this);
    this.canvas.classList.toggle("zoomed", this.isZoomed("x") || this.isZoomed("y"));
    this.canvas.classList.toggle("crowded", this.inView.size > 300);
    this.mark();
  }

  /** Empty a drawing, and return a layer that shows only what lies within the plot. */
  clear(drawing) {
    const { left, top, right, bottom } = this.plot;
    const [width, height] = [right - left, bottom - top];
    drawing.replaceChildren();
    drawing.setAttribute("viewBox", `0 0 ${this.size.right} ${this.size.bottom}`);
    return svg(drawing, "svg", {
      x: left,
      y: top,
      width,
      height,
      viewBox: [left, top, width, height],
    });
  }

  /** The slider's day, the marked task, and the tasks that hold it up. */
  mark() {
    if (!this.plot) return;
    const layer = this.clear(this.marks);
    if (state.day !== null)
      this.dayLine(Math.min(state.day + 0.5, plan.duration)).draw(layer, "cursor");
    const task = markedTask();
    if (!task) return;
    const drivers = new Path();
    for (const index of task.drivers)
      if (isShown(tasks[index])) drivers.box(this.boxOf(tasks[index]));
    drivers.draw(layer, "driver");
    const outline = new Path().box(this.boxOf(task));
    outline.draw(layer, "mark-back");
    outline.draw(layer, "mark").dataset.task = task.id;
  }
}
