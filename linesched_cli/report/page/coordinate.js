// The coordinate chart: chainage across, time down. A planar site has a lane for each strip.

const siteEnds = [
  least(blocks.map((block) => block.from)),
  greatest(blocks.map((block) => block.to)),
];
const strips = [...new Map(blocks.map((block) => [String(block.across), block.across])).values()];
if (plan.planar) strips.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
const lanePitch = (siteEnds[1] - siteEnds[0]) * 1.05;
for (const block of blocks) {
  block.shift = lanePitch * strips.findIndex((strip) => String(strip) === String(block.across));
}
const hasZones = blocks.some((block) => block.zone !== null);

/** Hatching in a colour, as a value for `fill`. */
function hatching(parent, id, colour) {
  const pattern = svg(parent, "pattern", {
    id,
    width: 6,
    height: 6,
    patternUnits: "userSpaceOnUse",
  });
  svg(pattern, "path", { d: "M-1 1L1 -1M0 6L6 0M5 7L7 5", stroke: colour, "stroke-opacity": 0.4 });
  return `url(#${id})`;
}

class CoordinateChart extends Frame {
  time = new TimeAxis(this, "y");

  arrange() {
    this.extent = {
      x: [siteEnds[0], siteEnds[1] + lanePitch * (strips.length - 1)],
      y: timeExtent,
    };
  }

  margins() {
    return {
      left: calendar ? 66 : 46,
      right: 16,
      top: hasZones ? 42 : 26,
      bottom: plan.planar ? 38 : 24,
    };
  }

  closest() {
    const narrowest = least(blocks.map((block) => block.to - block.from));
    return { x: 2 * narrowest, y: Math.min(5, plan.duration / 10) };
  }

  /** A block between two days. */
  area(block, start, finish) {
    const [left, right] = [this.x(block.from + block.shift), this.x(block.to + block.shift)];
    return { left, right, top: this.y(placeOfStart(start)), bottom: this.y(placeOfFinish(finish)) };
  }

  boxOf(task) {
    return this.area(blocks[task.block], task.start, task.finish);
  }

  dayLine(day) {
    return this.time.rule(placeOfStart(day));
  }

  front(task, day, place = placeOfStart) {
    return [this.x(frontAt(task, day) + blocks[task.block].shift), this.y(place(day))];
  }

  /** A task's line: in pieces where a shutdown or the status day breaks it. */
  pieces(task) {
    return task.production
      .flatMap(([start, finish]) => spells(start, finish))
      .map(([start, finish]) => [this.front(task, start), this.front(task, finish, placeOfFinish)]);
  }

  paint() {
    const lettering = document.createDocumentFragment();
    const labels = new Labels(lettering, this.plot);
    this.time.drawTicks();
    this.paintSite();
    this.paintChainages();
    this.paintClosures(labels);
    const shown = types.map((_, type) => type).filter((type) => !state.hidden.has(type));
    for (const type of shown) this.paintAreas(type);
    this.time.drawShutdowns(labels);
    if (state.layers.chain) this.lines([...onChain].filter(isShown)).draw(this.inside, "glow");
    for (const type of shown) this.paintLines(type);
    const reach = (mark) =>
      plan.planar || !("from" in mark) ? null : [this.x(mark.from), this.x(mark.to)];
    this.time.drawDates(labels, reach);
    for (const type of shown) this.nameLine(labels, type);
    this.inside.append(lettering);
  }

  /** The strip of blocks and zones above the chart. */
  paintSite() {
    const { plot, outside } = this;
    const labels = new Labels(outside, { ...plot, top: 0 });
    const [stripes, edges, brackets] = [new Path(), new Path(), new Path()];
    const zones = [];
    const named = [];
    blocks.forEach((block, index) => {
      const area = this.area(block, 0, 0);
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
    edges.draw(this.inside, "grid");
    const room = greatest([0, ...named.map(([name]) => widthOf(name))]) + 5;
    const every = Math.ceil((room * named.length) / (plot.right - plot.left));
    named.forEach(
      ([name, x], index) =>
        index % every || labels.add(name, x, plot.top - 10, { anchor: "middle" }),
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

  paintChainages() {
    const { plot, view } = this;
    const labels = new Labels(this.outside, this.size);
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
      const [left, right] = seen.map((chainage) => this.x(chainage + shift));
      for (const [chainage, label] of chainageTicks(seen, (right - left) / room)) {
        const x = this.x(chainage + shift);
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
          new Path().line([x, plot.top], [x, plot.bottom]).draw(this.inside, "border");
      }
    });
    ticks.draw(this.outside, "technical");
    if (!plan.chainage.station)
      labels.add(plan.chainage.unit, 8, plot.bottom + 12, { look: "quiet" });
  }

  paintClosures(labels) {
    const closed = new Path();
    for (const block of blocks)
      if (block.available > 0) closed.box(this.area(block, 0, block.available));
    for (const closure of plan.closures) {
      if (closure.types.every((type) => state.hidden.has(type)) || closure.to <= closure.from)
        continue;
      const areas = closure.blocks.map((index) =>
        this.area(blocks[index], closure.from, closure.to),
      );
      for (const area of areas) closed.box(area);
      const first = areas.find((area) => overlap(area, this.plot));
      if (first && first.bottom - first.top > 9) {
        const [x, y] = [Math.max(first.left, this.plot.left), Math.max(first.top, this.plot.top)];
        const middle = Math.min(y + 9, middleOf(first)[1]);
        labels.add(fitted(closureName(closure), 240), x + 4, Math.max(middle, this.plot.top + 7), {
          look: "quiet",
        });
      }
    }
    closed.draw(this.inside, "closed");
  }

  /** The blocks that a work type occupies, and its buffers. */
  paintAreas(type) {
    const { colour, clears } = types[type];
    const [boxes, waits, kept] = [new Path(), new Path(), new Path()];
    const add = (path, area) => overlap(area, this.plot) && path.box(area);
    for (const task of tasksByType[type]) {
      add(boxes, this.boxOf(task));
      if (!state.layers.buffers) continue;
      if (task.wait)
        add(waits, this.area(blocks[task.block], task.finish, task.finish + task.wait));
      for (const near of clears?.[task.block] ?? [])
        add(kept, this.area(blocks[near], task.start, task.finish));
    }
    boxes.draw(this.inside, "tint", colour);
    waits.draw(this.inside, "wait", colour);
    kept
      .draw(this.inside, "buffer")
      ?.style.setProperty("fill", hatching(this.inside, `hatch-${type}`, colour));
  }

  lines(some) {
    const path = new Path();
    for (const task of some)
      if (this.inView.has(task)) for (const piece of this.pieces(task)) path.line(...piece);
    return path;
  }

  paintLines(type) {
    const { colour } = types[type];
    const own = tasksByType[type];
    const [moves, tails] = [new Path(), new Path()];
    for (const task of own) {
      const before =
        task.move === null ? null : tasksOf(crews[task.crew]).findLast((t) => t.start < task.start);
      if (before)
        moves.line(this.front(before, before.finish, placeOfFinish), this.front(task, task.start));
      if (state.layers.float && task.float > 0) {
        const [edge, y] = this.front(task, task.finish, placeOfFinish);
        // Just inside the block, or it would be lost in the grid line.
        const x = edge + clamp((this.front(task, task.start)[0] - edge) / 4, -4, 4);
        const end = this.y(placeOfFinish(task.finish + task.float));
        tails.line([x, y], [x, end]).line([x - 2.5, end], [x + 2.5, end]);
      }
    }
    moves.draw(this.inside, "move", colour);
    tails.draw(this.inside, "tail", colour);
    this.lines(own.filter((task) => task.critical === false)).draw(
      this.inside,
      "trace thin",
      colour,
    );
    this.lines(own.filter((task) => task.critical !== false)).draw(this.inside, "trace", colour);
  }

  /** A work type's name along one of its longest lines. */
  nameLine(labels, type) {
    const name = fitted(types[type].name, 170);
    const length = ([[x0, y0], [x1, y1]]) => Math.hypot(x1 - x0, y1 - y0);
    const lines = tasksByType[type]
      .filter((task) => this.inView.has(task))
      .flatMap((task) => this.pieces(task));
    lines.sort((a, b) => length(b) - length(a));
    lines
      .filter((line) => length(line) > 0.45 * widthOf(name))
      .some(([[x0, y0], [x1, y1]]) => {
        const angle = Math.atan((y1 - y0) / (x1 - x0));
        const [x, y] = [(x0 + x1) / 2 + 9 * Math.sin(angle), (y0 + y1) / 2 - 9 * Math.cos(angle)];
        return labels.add(name, x, y, { anchor: "middle", look: "halo", angle });
      });
  }
}

function closureName(closure) {
  const closed = closure.types.map((type) => types[type].name);
  return closed.length < types.length ? `${closure.name}: ${closed.join(", ")}` : closure.name;
}
