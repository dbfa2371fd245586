// The bar chart: time across, and a row for each crew, block or task.

const ownRow = (task) => ({ name: taskName(task), type: task.type, tasks: [task] });

/** Each grouping's rows of tasks. Every activity has a row of its own below them. */
const BAR_ROWS = {
  crew: () => crewRows().filter((row) => row.crew !== null),
  block: () =>
    blocks.map((block, index) => ({
      name: block.id,
      block: index,
      tasks: tasks.filter((task) => task.block === index && isShown(task)),
    })),
  task: () =>
    tasks
      .filter((task) => isShown(task) && !isActivity(task))
      .sort((a, b) => a.type - b.type || a.start - b.start)
      .map((task) => ({ ...ownRow(task), block: task.block })),
};

class BarChart extends Frame {
  time = new TimeAxis(this, "x");
  rowsBy = byId("bar-rows");

  start() {
    this.rowsBy.addEventListener("change", () => {
      this.arrange();
      this.view.y = [0, Math.min(this.extent.y[1], (this.plot.bottom - this.plot.top) / 13)];
      this.draw();
    });
    this.rowsBy.hidden = !plan.hasSite;
    return super.start();
  }

  arrange() {
    const oneOffs = byStart(activities).filter(isShown).map(ownRow);
    this.rows = [...BAR_ROWS[this.rowsBy.value](), ...oneOffs];
    this.names = this.rows.map((row) => row.name);
    this.rowOf = new Map(this.rows.flatMap((row, index) => row.tasks.map(({ id }) => [id, index])));
    this.extent = { x: timeExtent, y: [0, Math.max(this.rows.length, 1)] };
  }

  /** The resources are beside the coordinate chart, unless this one stands alone. */
  margins(width, height) {
    const alone = !plan.hasSite || this.figure.classList.contains("wide");
    this.histograms = new Histograms(this, 56, alone ? 0.4 * height : 0);
    const names = this.histograms.resources.flatMap(({ name }) => [name, "000 of 000"]);
    return {
      left: roomForNames([...this.names, ...names], width),
      right: 14,
      top: calendar ? 34 : 22,
      bottom: 10 + this.histograms.room,
    };
  }

  closest() {
    return { x: Math.min(5, plan.duration / 10), y: (this.plot.bottom - this.plot.top) / 22 };
  }

  /** A part of a row's height, between two days. */
  area(row, start, finish, share) {
    const middle = this.y(row + 0.5);
    const half = (share * Math.min(this.y(1) - this.y(0), share < 1 ? 40 : Infinity)) / 2;
    const [left, right] = this.time.ends(start, finish);
    return { left, right, top: middle - half, bottom: middle + half };
  }

  boxOf(task, start = task.start, finish = task.finish) {
    return this.area(this.rowOf.get(task.id), start, finish, 0.64);
  }

  dayLine(day) {
    return this.time.rule(placeOfStart(day));
  }

  paint() {
    const lettering = document.createDocumentFragment();
    const labels = new Labels(lettering, this.plot);
    this.time.drawTicks();
    drawRowNames(this, this.names);
    this.histograms.paint();
    this.paintRows();
    paintRestrictions(this);
    types.forEach((_, type) => this.paintBars(type));
    this.time.drawShutdowns();
    this.paintChain();
    this.nameBars();
    this.time.drawDates(labels);
    this.inside.append(lettering);
  }

  /** Where a closure or a season holds. On a row that it touches in part, it is a strip. */
  reachOf(rule) {
    const [inBlocks, ofTypes] = [new Set(rule.blocks), new Set(rule.types)];
    const touches = (task) =>
      isActivity(task)
        ? rule.activities.includes(task.id)
        : inBlocks.has(task.block) && ofTypes.has(task.type);
    const runs = [];
    this.rows.forEach((row, index) => {
      if (index + 1 < this.view.y[0] || index > this.view.y[1] || !row.tasks.some(touches)) return;
      const [whole, run] = [row.tasks.every(touches), runs.at(-1)];
      if (whole && run?.whole && run.last === index - 1) run.last = index;
      else runs.push({ whole, first: index, last: index });
    });
    return rule.spans.flatMap((span) =>
      runs.map(({ whole, first, last }) => {
        const box = this.area(last, ...span, 1);
        if (whole) return { ...box, top: this.y(first) };
        const top = this.area(last, ...span, 0.64).bottom + 1;
        return { ...box, top, bottom: Math.min(top + 6, box.bottom) };
      }),
    );
  }

  /** Behind the bars: the days before a row's block is handed over, and its span. */
  paintRows() {
    const [closed, spans] = [new Path(), new Path()];
    this.rows.forEach((row, index) => {
      if (index + 1 < this.view.y[0] || index > this.view.y[1] || !row.tasks.length) return;
      const available = blocks[row.block]?.available;
      if (available > 0) closed.box(this.area(index, 0, available, 1));
      const [first, last] = [
        least(row.tasks.map((t) => t.start)),
        greatest(row.tasks.map((t) => t.finish)),
      ];
      spans.box(this.area(index, first, last, 0.64));
    });
    spans.draw(this.inside, "stripe");
    closed.draw(this.inside, "closed");
  }

  paintBars(type) {
    if (state.hidden.has(type)) return;
    const [critical, easy, waits, tails, pauses] = Array.from({ length: 5 }, () => new Path());
    for (const task of tasksByType[type]) {
      const [box, row] = [this.boxOf(task), this.rowOf.get(task.id)];
      if (box.bottom < this.plot.top || box.top > this.plot.bottom) continue;
      if (this.inView.has(task)) (task.critical === false ? easy : critical).box(box);
      for (const [start, finish, paused] of this.inView.has(task) ? piecesOf(task) : []) {
        const gap = paused && this.area(row, start, finish, 0.5);
        if (gap && gap.right - gap.left > LEAST_PAUSE) pauses.box(gap);
      }
      if (state.layers.buffers && task.wait && (isActivity(task) || this.rowsBy.value !== "crew")) {
        waits.box(this.area(row, task.finish, task.finish + task.wait, 0.3));
      }
      if (state.layers.float && task.float > 0) {
        const end = this.x(placeOfFinish(task.finish + task.float));
        tails.line([box.right, box.bottom + 1.5], [end, box.bottom + 1.5], [end, box.bottom - 2]);
      }
    }
    const looks = { wait: waits, easy, bar: critical, hollow: pauses, tail: tails };
    for (const [look, path] of Object.entries(looks))
      path.draw(this.inside, look, types[type].colour);
  }

  /** The critical path, as a line that steps along the tops of its bars. */
  paintChain() {
    if (!state.layers.chain) return;
    const path = new Path();
    let last = null;
    for (const task of onChain) {
      const box = isShown(task) ? this.boxOf(task) : null;
      if (box)
        path.line(...(last ? [last] : []), [box.left, box.top - 1], [box.right, box.top - 1]);
      last = box && [box.right, box.top - 1];
    }
    path.draw(this.inside, "chain");
  }

  nameBars() {
    for (const [task, box] of this.inView) {
      if (isActivity(task)) continue;
      const type = types[task.type];
      const name = this.rowsBy.value === "block" ? type.name : blocks[task.block].id;
      const [left, right] = [
        Math.max(box.left, this.plot.left),
        Math.min(box.right, this.plot.right),
      ];
      if (box.bottom - box.top >= 10 && widthOf(name) + 2 <= right - left) {
        const pauses = piecesOf(task).some((piece) => piece[2]);
        write(this.inside, name, (left + right) / 2, middleOf(box)[1], {
          anchor: "middle",
          look: pauses ? "halo" : "",
          colour: task.critical === false || pauses ? null : type.ink,
        });
      }
    }
  }
}
