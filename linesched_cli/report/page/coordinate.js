// The coordinate chart: chainage across, time down. A planar site has a lane for each strip.

/** In pixels. Shorter ones, such as the weekends of a long job, would only fray the drawing. */
const LEAST_PAUSE = 5;

class CoordinateChart extends Frame {
  time = new TimeAxis(this, "y");

  arrange() {
    // Activities of the whole site stand beside it, in as few columns as will hold them.
    const freeFrom = [];
    this.columnOf = new Map();
    for (const task of byStart(activities).filter((t) => t.entry === null && isShown(t))) {
      const free = freeFrom.findIndex((day) => day <= task.start + SNAP);
      const column = free < 0 ? freeFrom.length : free;
      freeFrom[column] = task.finish;
      this.columnOf.set(task.id, column);
    }
    this.siteEnd = siteEnds[1] + lanePitch * (strips.length - 1);
    this.columnWidth = (this.siteEnd - siteEnds[0]) * Math.min(0.04, 0.3 / (freeFrom.length || 1));
    const beside = freeFrom.length && this.columnWidth * (freeFrom.length + 0.3);
    this.extent = { x: [siteEnds[0], this.siteEnd + beside], y: timeExtent };
  }

  margins(width) {
    this.histograms = new Histograms(this, 76, width / 3);
    const hasZones = blocks.some((block) => block.zone !== null);
    return {
      left: calendar ? 66 : 46,
      right: 16 + this.histograms.room,
      top: hasZones || this.histograms.room ? 42 : 26,
      bottom: plan.planar ? 38 : 24,
    };
  }

  closest() {
    const narrowest = least(blocks.map((block) => block.to - block.from));
    return { x: 2 * narrowest, y: Math.min(5, plan.duration / 10) };
  }

  /** A block, or any stretch, between two days. */
  area({ from, to, shift = 0 }, start, finish) {
    const [top, bottom] = this.time.ends(start, finish);
    return { left: this.x(from + shift), right: this.x(to + shift), top, bottom };
  }

  /** Where a task or an activity is, between two days. */
  boxOf(task, start = task.start, finish = task.finish) {
    if (!isActivity(task)) return this.area(blocks[task.block], start, finish);
    const from = task.entry ?? this.siteEnd + this.columnWidth * (this.columnOf.get(task.id) + 0.3);
    const box = this.area({ from, to: task.exit ?? from + 0.85 * this.columnWidth }, start, finish);
    const more = Math.max(6 - (box.right - box.left), 0) / 2;
    return { ...box, left: box.left - more, right: box.right + more };
  }

  dayLine(day) {
    return this.time.rule(placeOfStart(day));
  }

  front(task, day, place = placeOfStart) {
    const x = task.frontless
      ? middleOf(this.boxOf(task))[0]
      : this.x(frontAt(task, day) + blocks[task.block].shift);
    return [x, this.y(place(day))];
  }

  /** A task's line, as [from, to, whether it stands still]. */
  pieces(task) {
    return piecesOf(task).map(([start, finish, paused]) => [
      this.front(task, start),
      this.front(task, finish, placeOfFinish),
      paused,
    ]);
  }

  /** Crews that trail each other share a block, so the nearest line counts and not the box. */
  distance(task, point, outside) {
    if (task.frontless) return outside > 0 ? 4 + outside : 4;
    return least(this.pieces(task).map(([from, to]) => distanceTo(point, from, to)));
  }

  /** Each run of the given blocks, between two days. */
  areas(indices, start, finish) {
    const runs = [];
    for (const { from, to, shift } of indices.map((index) => blocks[index])) {
      const last = runs.at(-1);
      if (last?.to === from && last.shift === shift) last.to = to;
      else runs.push({ from, to, shift });
    }
    return runs.map((run) => this.area(run, start, finish));
  }

  /** Where a closure or a season holds. */
  reachOf(rule) {
    const named = rule.blocks.length ? [] : rule.activities.map((id) => taskNamed.get(id));
    return rule.spans.flatMap((span) => [
      ...this.areas(rule.blocks, ...span),
      ...named.filter((task) => task && isShown(task)).map((task) => this.boxOf(task, ...span)),
    ]);
  }

  paint() {
    const lettering = document.createDocumentFragment();
    const labels = new Labels(lettering, this.plot);
    this.time.drawTicks();
    paintSite(this);
    paintChainages(this);
    this.histograms.paint();
    const closed = new Path();
    for (const block of blocks)
      if (block.available > 0) closed.box(this.area(block, 0, block.available));
    closed.draw(this.inside, "closed");
    const restrictions = paintRestrictions(this);
    const shown = [...types.keys()].filter((type) => !state.hidden.has(type));
    for (const type of shown) this.paintAreas(type);
    this.time.drawShutdowns(labels);
    if (state.layers.chain) this.lines([...onChain].filter(isShown)).draw(this.inside, "glow");
    if (state.layers.links) this.paintTies();
    for (const type of shown) this.paintLines(type);
    const reach = ({ stretch }) => (plan.planar || !stretch ? null : stretch.map((x) => this.x(x)));
    this.time.drawDates(labels, reach);
    for (const type of shown) nameLine(this, labels, type);
    for (const task of activities) if (this.inView.has(task)) nameActivity(this, labels, task);
    for (const [rule, areas] of restrictions) nameRestriction(labels, rule, areas);
    this.inside.append(lettering);
  }

  /** The blocks that a work type occupies, and its buffers. */
  paintAreas(type) {
    const { colour, clears } = types[type];
    const [boxes, waits, kept] = [new Path(), new Path(), new Path()];
    const add = (path, area) => overlap(area, this.plot) && path.box(area);
    for (const task of tasksByType[type]) {
      if (state.layers.boxes && !task.frontless) add(boxes, this.boxOf(task));
      if (!state.layers.buffers) continue;
      if (task.wait) add(waits, this.boxOf(task, task.finish, task.finish + task.wait));
      for (const near of clears?.[task.block] ?? [])
        add(kept, this.area(blocks[near], task.start, task.finish));
    }
    boxes.draw(this.inside, "tint", colour);
    waits.draw(this.inside, "wait", colour);
    kept
      .draw(this.inside, "buffer")
      ?.style.setProperty("fill", hatching(this.inside, `hatch-${type}`, colour));
  }

  /** The lines of some tasks. Pauses that are long enough to see go to `pauses`, if it is given. */
  lines(some, pauses = null) {
    const path = new Path();
    for (const task of some) {
      const box = this.boxOf(task);
      if (!overlap(box, this.plot)) continue;
      if (task.frontless) path.box(box);
      else
        for (const [from, to, paused] of this.pieces(task))
          (pauses && paused && to[1] - from[1] > LEAST_PAUSE ? pauses : path).line(from, to);
    }
    return path;
  }

  paintLines(type) {
    const { colour } = types[type];
    const own = tasksByType[type];
    const [moves, tails, pauses, boxes] = [new Path(), new Path(), new Path(), new Path()];
    for (const task of own) {
      const route = state.layers.moves && task.move !== null ? tasksOf(crews[task.crew]) : [];
      const before = route.findLast((other) => other.start < task.start);
      if (before)
        moves.line(this.front(before, before.finish, placeOfFinish), this.front(task, task.start));
      if (state.layers.float && task.float > 0) {
        const [edge, y] = this.front(task, task.finish, placeOfFinish);
        // Just inside the block, or it would be lost in the grid line.
        const x = edge + clamp((this.front(task, task.start)[0] - edge) / 4, -4, 4);
        const end = this.y(placeOfFinish(task.finish + task.float));
        tails.line([x, y], [x, end]).line([x - 2.5, end], [x + 2.5, end]);
      }
      for (const [start, finish, paused] of task.frontless ? piecesOf(task) : []) {
        const box = this.boxOf(task, start, finish);
        if (!paused || box.bottom - box.top <= LEAST_PAUSE) boxes.box(box);
      }
    }
    const looks = { move: moves, tail: tails, filled: boxes };
    looks["trace thin"] = this.lines(
      own.filter((task) => task.critical === false || task.frontless),
      pauses,
    );
    looks.trace = this.lines(
      own.filter((task) => task.critical !== false && !task.frontless),
      pauses,
    );
    for (const [look, path] of Object.entries({ ...looks, pause: pauses }))
      path.draw(this.inside, look, colour);
  }

  /** The planner's own links, each from and to the moment that it is about. */
  paintTies() {
    const [lines, heads] = [new Path(), new Path()];
    for (const [before, after, leaves, arrives] of plan.ties) {
      if (!isShown(tasks[before]) || !isShown(tasks[after])) continue;
      const ends = [
        this.front(tasks[before], leaves, placeOfFinish),
        this.front(tasks[after], arrives),
      ];
      lines.line(...ends);
      heads.shape(...arrowhead(...ends));
    }
    lines.draw(this.inside, "tie");
    heads.draw(this.inside, "head");
  }
}
