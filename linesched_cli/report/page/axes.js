// Ticks, and what the two charts with a time axis have in common.

function roundStep(atLeast) {
  const power = 10 ** Math.floor(Math.log10(atLeast));
  return power * [1, 2, 5, 10].find((factor) => power * factor >= atLeast * 0.999);
}

function multiples(low, high, step) {
  const first = Math.ceil(low / step - 1e-9);
  const count = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length: Math.max(count, 0) }, (_, index) => (first + index) * step);
}

const weekOf = (date) => Math.floor((date / 864e5 + 3) / 7); // 1 January 1970 was a Thursday.

/** Days or weeks between two places on the time axis, as [place, label]; null if too many. */
function dayTicks([low, high], most) {
  const apart = (high - low) / most;
  if (!calendar) return multiples(low, high, roundStep(apart)).map((day) => [day, fixed(day, 4)]);
  const opensWeek = (day) => !day || weekOf(dates[day]) > weekOf(dates[day - 1]);
  const weeks = [...dates.keys()].filter(opensWeek);
  const step = apart / (dates.length / weeks.length);
  if (apart > 3 && step > 2) return null;
  const days =
    apart <= 3
      ? [...dates.keys()].filter((day) => day % Math.ceil(apart) === 0)
      : weeks.filter((_, week) => week % Math.ceil(step) === 0);
  return days
    .map((day) => [placeOfStart(day), shortDate(dates[day])])
    .filter(([place]) => place >= low && place <= high);
}

/** The calendar in runs of so many months, none left out, as {from, to, month, year}. */
function periodsOf(length) {
  const first = dates[0].getUTCFullYear() * 12 + dates[0].getUTCMonth();
  const starts = calendar.months
    .map((from, index) => ({ from, count: first + index }))
    .filter(({ count }, index) => !index || count % length === 0);
  return starts.map(({ from, count }, index) => ({
    from,
    to: starts[index + 1]?.from ?? timeExtent[1],
    month: count % 12,
    year: Math.floor(count / 12),
  }));
}

/** Round chainages, whole stations where the project has them, as [position, label]. */
function chainageTicks([low, high], most) {
  const apart = (high - low) / Math.max(most, 1);
  const { station } = plan.chainage;
  const step =
    station && apart > station / 2
      ? station * roundStep(Math.max(apart / station, 1))
      : roundStep(apart);
  return chainageRuns()
    .flatMap(([from, to, shift]) =>
      multiples(Math.max(low, from) + shift, Math.min(high, to - 2 * SNAP) + shift, step).map(
        (chainage) => chainage - shift,
      ),
    )
    .map((position) => [position, chainageText(position)]);
}

/** Draws along a frame's time axis, which runs down ("y") or across ("x"). */
class TimeAxis {
  constructor(frame, axis) {
    Object.assign(this, { frame, axis, down: axis === "y" });
  }

  pixel = (place) => this.frame[this.axis](place);

  /** A box between two places in time, across the whole plot. */
  band(from, to) {
    const [a, b] = [this.pixel(from), this.pixel(to)];
    return { ...this.frame.plot, ...(this.down ? { top: a, bottom: b } : { left: a, right: b }) };
  }

  rule(place, path = new Path()) {
    const { left, right, top, bottom } = this.band(place, place);
    return path.line([left, top], [right, bottom]);
  }

  /** The pixels at which a task, or any span of days, starts and finishes. */
  ends(start, finish) {
    return [this.pixel(placeOfStart(start)), this.pixel(placeOfFinish(finish))];
  }

  drawTicks() {
    const { plot, view, outside, inside, size } = this.frame;
    const most = this.down ? (plot.bottom - plot.top) / 30 : (plot.right - plot.left) / 68;
    const labels = new Labels(outside, size);
    const ticks = dayTicks(view[this.axis], Math.max(most, 2));
    const grid = new Path();
    for (const [place, label] of ticks ?? []) {
      this.rule(place, grid);
      this.label(labels, label, this.pixel(place));
    }
    if (!ticks) this.drawPeriods(labels, grid);
    grid.draw(inside, "grid");
    const unit = { anchor: "end", look: "quiet" };
    if (!calendar)
      labels.add("day", plot.left - (this.down ? 6 : 12), plot.top - (this.down ? 16 : 10), unit);
    else if (!this.down) this.drawYears(labels);
  }

  label(labels, text, at) {
    const { left, top } = this.frame.plot;
    if (this.down) return labels.add(text, left - 6, at, { anchor: "end", look: "quiet" });
    return labels.add(text, at, top - 10, { anchor: "middle", look: "quiet" });
  }

  /** The part of a period that is in view, in pixels; null if none is. */
  seen({ from, to }) {
    const [low, high] = this.frame.view[this.axis];
    return to > low && from < high
      ? [Math.max(from, low), Math.min(to, high)].map(this.pixel)
      : null;
  }

  /** Every month by name or initial; where they are too close, every quarter or every year. */
  drawPeriods(labels, grid) {
    const month = (this.pixel(timeExtent[1]) - this.pixel(0)) / calendar.months.length;
    const [forName, forInitial] = this.down ? [15, 15] : [30, 13];
    const length = month >= forInitial ? 1 : 3 * month >= (this.down ? 15 : 22) ? 3 : 12;
    let year = null;
    for (const period of periodsOf(length)) {
      const seen = this.seen(period);
      if (!seen) continue;
      this.rule(period.from, grid);
      const name = MONTHS[period.month].slice(0, month >= forName ? 3 : 1);
      const own = { 1: name, 3: `Q${Math.floor(period.month / 3) + 1}`, 12: "" }[length];
      const text = this.down && period.year !== year ? `${own} ${period.year}`.trim() : own;
      const room = this.down ? 11 : widthOf(text);
      if (text && seen[1] - seen[0] >= room && this.label(labels, text, (seen[0] + seen[1]) / 2))
        year = period.year;
    }
  }

  drawYears(labels) {
    for (const period of periodsOf(12)) {
      const seen = this.seen(period);
      if (seen)
        labels.add(String(period.year), seen[0], this.frame.plot.top - 23, { look: "strong" });
    }
  }

  drawShutdowns(labels = null) {
    for (const { day, name } of shutdowns) {
      const band = this.band(placeOfFinish(day), placeOfStart(day));
      new Path().box(band).draw(this.frame.inside, "shutdown");
      if (labels && band.bottom - band.top >= 11) {
        labels.add(name, ...middleOf(band), { anchor: "middle", look: "quiet" });
      }
    }
  }

  /** Milestones, the deadline and the status day. `reach` gives a milestone's pixels across. */
  drawDates(labels, reach = () => null) {
    const { inside, plot } = this.frame;
    for (const mark of plan.marks) {
      const place = placeOfFinish(mark.day);
      const [from, to] =
        reach(mark) ?? (this.down ? [plot.left, plot.right] : [plot.top, plot.bottom]);
      const end = Math.min(to, (this.down ? plot.right : plot.bottom) - 8);
      const point = (at, across) =>
        this.down ? [across, this.pixel(at)] : [this.pixel(at), across];
      const reached = plan.reached[mark.key] ?? null;
      const look = reached !== null && reached > mark.day + SNAP ? "missed" : "met";
      new Path().line(point(place, from), point(place, to)).draw(inside, `due ${look}`);
      if (reached !== null && mark.key !== "deadline") {
        const [x, y] = point(placeOfFinish(reached), end);
        new Path().diamond(x, y).draw(inside, `reached ${look}`);
        labels.taken.push({ left: x - 5, right: x + 5, top: y - 1, bottom: y + 1 });
      }
      new Path().diamond(...point(place, end), 4.5).draw(inside, `diamond ${look}`);
      this.name(labels, mark.name, point(place, end), look);
    }
    if (plan.statusDay !== null) {
      const place = placeOfStart(plan.statusDay);
      this.rule(place).draw(inside, "status");
      const at = this.pixel(place);
      this.name(
        labels,
        "Status date",
        this.down ? [plot.right, at] : [at, plot.bottom - 8],
        "today",
      );
    }
  }

  /** A label by the end of a line, in the first of several spots that is free. */
  name(labels, text, [x, y], look) {
    const spots = this.down
      ? [
          [-8, -8, "end"],
          [-8, 9, "end"],
          [8, -8, "start"],
          [8, 9, "start"],
        ]
      : [0, -13, -26].flatMap((up) => [
          [-8, up, "end"],
          [8, up, "start"],
        ]);
    const short = fitted(text, 200);
    spots.some(([dx, dy, anchor]) =>
      labels.add(short, x + dx, y + dy, { anchor, look: `halo strong ${look}` }),
    );
  }
}

/** The names of rows 0, 1, … down the left of a frame, as many as there is room for. */
function drawRowNames(frame, names) {
  const { plot, view } = frame;
  const labels = new Labels(frame.outside, { ...plot, left: -9, right: plot.left });
  for (let row = Math.floor(view.y[0]); row < Math.min(view.y[1], names.length); row++) {
    const y = frame.y(row + 0.5);
    if (y - 6 >= (labels.taken.at(-1)?.bottom ?? 0)) {
      // What tells one crew's row from the next is never cut off.
      const [, name, which] = names[row].match(/^(.*?)( \S{0,9}\d)?$/s);
      const text = fitted(name, plot.left - 12 - widthOf(which ?? "")) + (which ?? "");
      labels.add(text, plot.left - 7, y, { anchor: "end" });
    }
  }
}

const roomForNames = (names, width) =>
  Math.min(greatest([20, ...names.map(widthOf)]) + 16, width / 4);

/** The rows of the network that are shown: one for each work type and crew, then activities. */
function crewRows() {
  const rows = plan.rows.map(([type, crew]) => {
    const own = plan.rows.filter(([other]) => other === type).length === 1;
    const { id, name } = types[type];
    const crewName = crews[crew]?.name ?? "";
    const which = crewName.startsWith(`${id}-`) ? crewName.slice(id.length + 1) : crewName;
    return { type, crew, name: own ? name : `${name} ${which}`.trim(), tasks: [] };
  });
  for (const task of byStart(tasks)) rows[task.row].tasks.push(task);
  return rows.filter(isShown);
}
