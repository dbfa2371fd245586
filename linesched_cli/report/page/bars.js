// The bar chart: time across, and a row for each crew, block or task.

const BAR_ROWS = {
  crew: crewRows,
  block: () =>
    blocks.map((block, index) => ({
      name: block.id,
      block: index,
      tasks: tasks.filter((task) => task.block === index && isShown(task)),
    })),
  task: () =>
    tasks
      .filter(isShown)
      .sort((a, b) => a.type - b.type || a.start - b.start)
      .map((task) => ({ name: taskName(task), type: task.type, block: task.block, tasks: [task] })),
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
    return super.start();
  }

  arrange() {
    this.rows = BAR_ROWS[this.rowsBy.value]();
    this.names = this.rows.map((row) => row.name);
    this.rowOf = new Map(this.rows.flatMap((row, index) => row.tasks.map((task) => [task, index])));
    this.extent = { x: timeExtent, y: [0, Math.max(this.rows.length, 1)] };
  }

  margins(width) {
    return { left: roomForNames(this.names, width), right: 14, top: 22, bottom: 10 };
  }

  closest() {
    return { x: Math.min(5, plan.duration / 10), y: (this.plot.bottom - this.plot.top) / 22 };
  }

  /** A part of a row's height, between two days. */
  area(row, start, finish, share) {
    const middle = this.y(row + 0.5);
    const half = (share * Math.min(this.y(1) - this.y(0), share < 1 ? 40 : Infinity)) / 2;
    const [left, right] = [this.x(placeOfStart(start)), this.x(placeOfFinish(finish))];
    return { left, right, top: middle - half, bottom: middle + half };
  }

  boxOf(task) {
    return this.area(this.rowOf.get(task), task.start, task.finish, 0.64);
  }

  dayLine(day) {
    return this.time.rule(placeOfStart(day));
  }

  paint() {
    const lettering = document.createDocumentFragment();
    const labels = new Labels(lettering, this.plot);
    this.time.drawTicks();
    drawRowNames(this, this.names);
    this.paintRows();
    types.forEach((_, type) => this.paintBars(type));
    this.time.drawShutdowns();
    this.paintChain();
    this.nameBars();
    this.time.drawDates(labels);
    this.inside.append(lettering);
  }

  /** Behind the bars: the days on which a row's work is closed, and its span. */
  paintRows() {
    const [closed, spans] = [new Path(), new Path()];
    const covers = (list, index) => index === undefined || list.includes(index);
    this.rows.forEach((row, index) => {
      if (index + 1 < this.view.y[0] || index > this.view.y[1] || !row.tasks.length) return;
      for (const { from, to, ...closure } of plan.closures) {
        const applies = covers(closure.types, row.type) && covers(closure.blocks, row.block);
        if (!applies || to <= from) continue;
        // Where some of the row's work may go on, the closure is only a strip beneath it.
        const whole = row.tasks.every(
          (t) => closure.types.includes(t.type) && closure.blocks.includes(t.block),
        );
        const box = this.area(index, from, to, 1);
        closed.box(
          whole ? box : { ...box, top: box.bottom - Math.min(4, (box.bottom - box.top) / 5) },
        );
      }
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
    const [critical, easy, waits, tails] = [new Path(), new Path(), new Path(), new Path()];
    for (const task of tasksByType[type]) {
      const [box, row] = [this.boxOf(task), this.rowOf.get(task)];
      if (box.bottom < this.plot.top || box.top > this.plot.bottom) continue;
      if (this.inView.has(task)) (task.critical === false ? easy : critical).box(box);
      if (state.layers.buffers && task.wait && this.rowsBy.value !== "crew") {
        waits.box(this.area(row, task.finish, task.finish + task.wait, 0.3));
      }
      if (state.layers.float && task.float > 0) {
        const end = this.x(placeOfFinish(task.finish + task.float));
        tails.line([box.right, box.bottom + 1.5], [end, box.bottom + 1.5], [end, box.bottom - 2]);
      }
    }
    const looks = { wait: waits, easy, bar: critical, tail: tails };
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
      const type = types[task.type];
      const name = this.rowsBy.value === "block" ? type.name : blocks[task.block].id;
      const [left, right] = [
        Math.max(box.left, this.plot.left),
        Math.min(box.right, this.plot.right),
      ];
      if (box.bottom - box.top >= 10 && widthOf(name) + 2 <= right - left) {
        const colour = task.critical === false ? null : type.ink;
        write(this.inside, name, (left + right) / 2, middleOf(box)[1], {
          anchor: "middle",
          colour,
        });
      }
    }
  }
}
