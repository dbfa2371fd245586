// The network chart: tasks on a grid of work type by order, with their links and the cuts.

const NODE = { width: 124, height: 48 };

class NetworkChart extends Frame {
  arrange() {
    this.rows = crewRows();
    this.names = this.rows.map((row, index) =>
      row.name === this.rows[index - 1]?.name ? "" : row.name,
    );
    const longestDay = fixed(Math.ceil(plan.duration) + 0.8, 1);
    this.roomForFigures = 0.8 * widthOf(`${longestDay} / ${longestDay}`);
    this.rowOf = new Map(this.rows.flatMap((row, index) => row.tasks.map((task) => [task, index])));
    const columns = 1 + greatest([0, ...tasks.map((task) => task.column)]);
    this.extent = { x: [0, columns], y: [0, Math.max(this.rows.length, 1)] };
  }

  margins(width) {
    return { left: roomForNames(this.names, width), right: 14, top: 20, bottom: 10 };
  }

  closest() {
    const { left, right, top, bottom } = this.plot;
    return { x: (right - left) / (NODE.width + 44), y: (bottom - top) / (NODE.height + 30) };
  }

  nodeSize() {
    const [across, down] = [this.x(1) - this.x(0), this.y(1) - this.y(0)];
    return [Math.min(0.72 * across, NODE.width), Math.min(0.62 * down, NODE.height)];
  }

  boxOf(task) {
    const [width, height] = this.nodeSize();
    const [x, y] = [this.x(task.column + 0.5), this.y(this.rowOf.get(task) + 0.5)];
    return {
      left: x - width / 2,
      right: x + width / 2,
      top: y - height / 2,
      bottom: y + height / 2,
    };
  }

  /**
   * A line through the tasks that run at a moment, as far through each as it has come, and
   * between the tasks of the other rows. Lines for different moments never touch.
   */
  pointsAt(day) {
    const late = day / plan.duration;
    const half = this.nodeSize()[0] / (this.x(1) - this.x(0)) / 2;
    const crossings = this.rows.map(({ tasks: route }) => {
      const next = route.find((task) => task.finish > day);
      if (next && next.start < day) {
        const at =
          next.column + 0.5 + half * ((2 * (day - next.start)) / (next.finish - next.start) - 1);
        return { low: at, high: at, running: true };
      }
      const last = route.findLast((task) => task.finish <= day);
      const aside = (0.5 - half) * (2 * late - 1);
      return {
        low: (last ? last.column + 1 : 0) + aside,
        high: (next?.column ?? this.extent.x[1]) + aside,
      };
    });
    const first = Math.max(
      crossings.findIndex((crossing) => crossing.running),
      0,
    );
    const found = crossings.findLastIndex((crossing) => crossing.running);
    const last = found < 0 ? crossings.length - 1 : found;
    const turn = 0.3 * (late - 0.5);
    let at = crossings[first]?.low;
    return crossings.slice(first, last + 1).flatMap(({ low, high }, index) => {
      at = clamp(at, low, high);
      return [turn, 1 + turn].map((down) => [this.x(at), this.y(first + index + down)]);
    });
  }

  dayLine(day) {
    return new Path().line(...this.pointsAt(day));
  }

  paint() {
    drawRowNames(this, this.names);
    const cuts = state.layers.cuts ? plan.cuts.map((cut) => this.pointsAt(cut.day)) : [];
    for (const points of cuts) new Path().line(...points).draw(this.inside, "cut");
    this.nameCuts(cuts);
    this.paintLinks();
    types.forEach(({ colour }, type) => {
      const [critical, easy] = [new Path(), new Path()];
      for (const task of tasksByType[type]) {
        if (this.inView.has(task))
          (task.critical === false ? easy : critical).box(this.inView.get(task));
      }
      critical.draw(this.inside, "solid", colour);
      easy.draw(this.inside, "easy", colour);
    });
    for (const [task, box] of this.inView) this.nameNode(task, box);
  }

  /** Each cut's letter, as the report has it, at the top of as much of its line as is in view. */
  nameCuts(lines) {
    const { left, right, top, bottom } = this.plot;
    lines.forEach((points, index) => {
      const next = points.findIndex(([, y]) => y > top);
      if (next < 0) return;
      const [x, y] = [points[next][0], next ? top - 7 : points[0][1] - 3];
      if (x < left || x > right || y > bottom) return;
      svg(this.outside, "circle", { cx: x, cy: y, r: 7.5, class: "cut" });
      write(this.outside, plan.cuts[index].letter, x, y, { anchor: "middle", look: "cut" });
    });
  }

  paintLinks() {
    const paths = {
      technical: new Path(),
      managerial: new Path(),
      chain: new Path(),
      head: new Path(),
    };
    const following = new Map(plan.chain.map((task, index) => [task, plan.chain[index + 1]]));
    const roomy = this.nodeSize()[0] > 18;
    const labels = new Labels(this.inside, this.plot);
    for (const [before, after, managerial, ...shares] of plan.links) {
      if (!isShown(tasks[before]) || !isShown(tasks[after])) continue;
      const [a, b] = [this.boxOf(tasks[before]), this.boxOf(tasks[after])];
      const reach = {
        left: Math.min(a.left, b.left),
        right: Math.max(a.right, b.right),
        top: Math.min(a.top, b.top),
        bottom: Math.max(a.bottom, b.bottom),
      };
      if (!overlap(reach, this.plot)) continue;
      const points = linkPoints(a, b, ...shares);
      const critical = state.layers.chain && following.get(before) === after;
      paths[critical ? "chain" : managerial ? "managerial" : "technical"].line(...points);
      if (roomy) paths.head.shape(...arrowhead(...points.slice(-2)));
      const kind = shares.map((share) => ({ 0: "S", 1: "F" })[share]).join("");
      if (kind.length === 2 && kind !== "FS" && this.nodeSize()[0] > 40) {
        const [[x0, y0], [x1, y1]] = points.length > 2 ? points.slice(1) : points;
        labels.add(kind, (x0 + x1) / 2, (y0 + y1) / 2, { anchor: "middle", look: "halo small" });
      }
    }
    for (const [look, path] of Object.entries(paths)) {
      const element = path.draw(this.inside, look);
      if (element && !roomy && look !== "chain") element.style.opacity = 0.4;
      if (element) this.inside.prepend(element);
    }
  }

  /** As much as there is room for: the block; then the earliest and latest start, and the float. */
  nameNode(task, box) {
    const [width, height] = [box.right - box.left, box.bottom - box.top];
    const id = shortName(task);
    if (height < 11 || (width < 26 && widthOf(id) > width)) return;
    const lines = [fitted(id, width)];
    if (task.latest !== null && height >= 36 && width >= this.roomForFigures) {
      lines.push(
        `${fixed(task.earliest, 1)} / ${fixed(task.latest, 1)}`,
        `float ${fixed(task.float, 1)}`,
      );
    }
    const [x, y] = middleOf(box);
    const colour = task.critical === false ? null : types[task.type].ink;
    lines.forEach((line, index) => {
      const down = 11.5 * (index - (lines.length - 1) / 2);
      write(this.inside, line, x, y + down, {
        anchor: "middle",
        colour,
        look: index ? "small" : "strong",
      });
    });
  }
}

/** An arrow between two nodes. It leaves and arrives as far along each as the work has come. */
function linkPoints(a, b, fromShare, toShare) {
  const [[ax, ay], [bx, by]] = [middleOf(a), middleOf(b)];
  const [from, to] = by > ay ? [a.bottom, b.top] : [a.top, by < ay ? b.bottom : b.top];
  if (fromShare === 1 && toShare === 0 && b.left > a.right)
    return [
      [a.right, ay],
      [b.left, by],
    ];
  const along = ({ left, right }, share) => left + (right - left) * (0.08 + 0.84 * share);
  const isPlain = fromShare === 1 && toShare === 0;
  const [x0, x1] = isPlain ? [ax, bx] : [along(a, fromShare), along(b, toShare)];
  const over = from - Math.min((a.bottom - a.top) / 4, 9);
  const bends = by === ay ? [x0, x1].map((x) => [x, over]) : [];
  return [[x0, from], ...bends, [x1, to]];
}
