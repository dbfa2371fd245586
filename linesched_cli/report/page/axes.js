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

const dayPlaces = dates.map((date, day) => [placeOfStart(day), shortDate(date)]);
const weekOf = (date) => Math.floor((date / 864e5 + 3) / 7); // 1 January 1970 was a Thursday.
const weekPlaces = dayPlaces.filter(
  (_, day) => !day || weekOf(dates[day]) > weekOf(dates[day - 1]),
);

/** At most about `most` ticks between two places on the time axis, as [place, label]. */
function timeTicks([low, high], most) {
  if (!calendar) {
    return multiples(low, high, roundStep((high - low) / most)).map((day) => [day, fixed(day, 4)]);
  }
  const within = ([place]) => place >= low && place <= high;
  const perWeek = dayPlaces.length / weekPlaces.length;
  const apart = (high - low) / most;
  if (apart <= 3)
    return dayPlaces.filter((tick, day) => day % Math.ceil(apart) === 0 && within(tick));
  const [ticks, step] =
    apart <= 2 * perWeek ? [weekPlaces, apart / perWeek] : [calendar.months, apart / perWeek / 4.3];
  return ticks.filter((tick, index) => index % Math.ceil(step) === 0 && within(tick));
}

/** Round chainages, whole stations where the project has them, as [chainage, label]. */
function chainageTicks([low, high], most) {
  const apart = (high - low) / Math.max(most, 1);
  const { station } = plan.chainage;
  const step =
    station && apart > station / 2
      ? station * roundStep(Math.max(apart / station, 1))
      : roundStep(apart);
  return multiples(low, high, step).map((chainage) => [chainage, chainageText(chainage)]);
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

  drawTicks() {
    const { plot, view, outside, inside, size } = this.frame;
    const most = this.down ? (plot.bottom - plot.top) / 30 : (plot.right - plot.left) / 68;
    const labels = new Labels(outside, size);
    const grid = new Path();
    for (const [place, label] of timeTicks(view[this.axis], Math.max(most, 2))) {
      const at = this.pixel(place);
      this.rule(place, grid);
      if (this.down) labels.add(label, plot.left - 6, at, { anchor: "end", look: "quiet" });
      else labels.add(label, at, plot.top - 10, { anchor: "middle", look: "quiet" });
    }
    grid.draw(inside, "grid");
    const unit = { anchor: "end", look: "quiet" };
    if (!calendar)
      labels.add("day", plot.left - (this.down ? 6 : 12), plot.top - (this.down ? 16 : 10), unit);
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
      new Path().line(point(place, from), point(place, to)).draw(inside, "due");
      if (mark.reached !== null) {
        const [x, y] = point(placeOfFinish(mark.reached), end);
        new Path().diamond(x, y).draw(inside, "reached");
        labels.taken.push({ left: x - 5, right: x + 5, top: y - 1, bottom: y + 1 });
      }
      new Path().diamond(...point(place, end), 4.5).draw(inside, "diamond");
      this.name(labels, mark.name, point(place, end), "alert");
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
      labels.add(fitted(names[row], plot.left - 12), plot.left - 7, y, { anchor: "end" });
    }
  }
}

const roomForNames = (names, width) =>
  Math.min(greatest([20, ...names.map(widthOf)]) + 16, width / 4);

/** A row for each work type and crew that is shown. */
function crewRows() {
  const rows = plan.rows.map(([type, crew]) => {
    const own = plan.rows.filter(([other]) => other === type).length === 1;
    const { id, name } = types[type];
    const crewName = crews[crew].name;
    const which = crewName.startsWith(`${id}-`) ? crewName.slice(id.length + 1) : crewName;
    return {
      type,
      name: own ? name : `${name} ${which}`,
      tasks: tasksOf(crews[crew]).filter((task) => task.type === type),
    };
  });
  return rows.filter(isShown);
}
