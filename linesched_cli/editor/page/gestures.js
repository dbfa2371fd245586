// The gestures, whether the pointer or the keyboard makes them.
//
// Each sets one number, from `origin` and in multiples of `step` between `low` and `high`. For a
// value it gives what to draw, what to say, and what to ask of the server.

const dayStep = () => (calendar || now.controls.wholeDays || plan.duration > 30 ? 1 : 0.1);
const firstFreeDay = () => plan.statusDay ?? 0;
const runOf = (task) => tasksOf(crews[task.crew]).filter((other) => other.state === "planned");
const canStretch = ({ range }) => range[0] < range[1];

function dateOf(day) {
  const date = dates[clamp(day, 0, dates.length - 1)];
  return `${WEEKDAYS[date.getUTCDay()]} ${shortDate(date)} ${date.getUTCFullYear()}`;
}
const startText = (day) => (calendar ? dateOf(Math.floor(day + SNAP)) : `day ${fixed(day, 1)}`);
const finishText = (day) => (calendar ? dateOf(Math.ceil(day - SNAP) - 1) : `day ${fixed(day, 1)}`);
const daysText = (days) => `${fixed(days, 1)} day${fixed(days, 1) === "1" ? "" : "s"}`;

const onDays = (origin) => ({ origin, step: dayStep(), low: firstFreeDay(), high: plan.horizon });

const moveTask = (task) => ({
  ...onDays(task.start),
  shape: (frame, day) => outlines(frame, [retimed(task, day)]),
  text: (day) => `${taskName(task)} starts on ${startText(day)}`,
  request: (day) => ({ kind: "start", subject: task.id, day }),
});

function moveRun(task) {
  if (isActivity(task)) return moveTask(task);
  const [run, { name }] = [runOf(task), crews[task.crew]];
  const origin = run[0].start;
  return {
    ...onDays(origin),
    shape: (frame, day) =>
      outlines(
        frame,
        run.map((one) => retimed(one, one.start + day - origin)),
      ),
    text: (day) => `Crew ${name} starts its run on ${startText(day)}`,
    request: (day) => ({ kind: "run", subject: name, day }),
  };
}

function stretchTask(task) {
  if (!canStretch(task)) return null;
  const length = task.finish - task.start;
  // An activity's `speed` is its days.
  const scales = task.range.map((end) => (isActivity(task) ? end / task.speed : task.speed / end));
  const unit = `${types[task.type].unit} a day`.trim();
  const speed = (day) => `, at about ${figure((task.speed * length) / (day - task.start))} ${unit}`;
  return {
    origin: task.finish,
    step: now.controls.wholeDays ? 1 : Math.min(roundStep(length / 20), 1),
    low: task.start + length * least(scales),
    high: task.start + length * greatest(scales),
    shape: (frame, day) => outlines(frame, [retimed(task, task.start, day)]),
    text: (day) =>
      `${taskName(task)} takes ${daysText(day - task.start)}${isActivity(task) ? "" : speed(day)}`,
    request: (day) => ({ kind: "finish", subject: task.id, day }),
  };
}

const orderRequest = (run) => ({ kind: "order", tasks: run.map((task) => task.id) });
const byChainage = (run) => [...run].sort((a, b) => a.type - b.type || a.block - b.block);

/** The crew takes another of its blocks at this time, and this block at that one's. */
function swapBlocks(task) {
  if (isActivity(task)) return null;
  const run = runOf(task);
  const others = byChainage(run).filter((other) => other.type === task.type);
  if (others.length < 2) return null;
  return {
    origin: others.indexOf(task),
    step: 1,
    low: 0,
    high: others.length - 1,
    others,
    shape: (frame, at) =>
      outlines(frame, [retimed(others[at], task.start), retimed(task, others[at].start)]),
    text: (at) =>
      `Crew ${crews[task.crew].name} swaps ${shortName(task)} and ${shortName(others[at])}`,
    request: (at) =>
      orderRequest(run.map((one) => (one === task ? others[at] : one === others[at] ? task : one))),
  };
}

const dateRequest = (mark, day) =>
  mark.key === "deadline"
    ? { kind: "deadline", day }
    : { kind: "milestone", subject: mark.name, day };

const moveDate = (mark) => ({
  ...onDays(mark.day),
  low: dayStep(),
  shape: (frame, day) => frame.time.rule(placeOfFinish(day)),
  text: (day) => `${mark.name}: ${finishText(day)}`,
  request: (day) => dateRequest(mark, day),
});

const snapped = (value, step) => Number((Math.round(value / step) * step).toFixed(6));

/** The working day at a point of a chart. A shutdown counts as the day that it comes before. */
function dayAt(frame, point) {
  const pixel = point[frame.time.down ? 1 : 0];
  const [zero, one] = [0, 1].map(frame.time.pixel);
  let day = (pixel - zero) / (one - zero);
  for (const shutdown of shutdowns)
    if (day > shutdown.day) day = Math.max(day - shutdown.length, shutdown.day);
  return day;
}

/** A closure or season over the days, and the blocks or rows, that lie between two points. */
function spanBetween(frame, kind, from, to) {
  const days = [from, to].map((point) => clamp(dayAt(frame, point), 0, plan.horizon));
  const [start, last] = [least(days), greatest(days)].map((day) => snapped(day, dayStep()));
  const span = { kind, start, end: Math.max(last, start + dayStep()) };
  const [xs, ys] = [0, 1].map((axis) => [from[axis], to[axis]].sort((a, b) => a - b));
  const box = { left: xs[0], right: xs[1] + 0.01, top: ys[0], bottom: ys[1] + 0.01 };
  const some = (chosen, all) => (chosen.length && chosen.length < all.length ? chosen : null);
  const path = new Path();
  if (frame.areas) {
    const isCrossed = (block) =>
      overlap({ ...frame.area(block, 0, 0), top: -1e9, bottom: 1e9 }, box);
    const crossed = [...blocks.keys()].filter((index) => isCrossed(blocks[index]));
    span.blocks = some(crossed, blocks)?.map((index) => blocks[index].id) ?? null;
    for (const area of frame.areas(span.blocks ? crossed : [...blocks.keys()], start, span.end))
      path.box(area);
  } else {
    const isCrossed = (_, row) => frame.y(row + 1) > box.top && frame.y(row) < box.bottom;
    const rows = some(frame.rows.filter(isCrossed), frame.rows) ?? [];
    const work = rows.flatMap((row) => row.tasks);
    const listed = (ids) => (ids.length ? [...new Set(ids)] : null);
    const placed = work.filter((task) => !isActivity(task));
    span.activities = listed(work.filter(isActivity).map((task) => task.id));
    if (rows.some((row) => row.block !== undefined))
      span.blocks = listed(placed.map((task) => blocks[task.block].id));
    if (frame.rowsBy.value !== "block")
      span.work_types = listed(placed.map((t) => types[t.type].id));
    const band = frame.time.band(placeOfStart(start), placeOfFinish(span.end));
    path.box(rows.length ? { ...band, top: box.top, bottom: box.bottom } : band);
  }
  return { span, path, text: `${startText(start)} to ${finishText(span.end)}` };
}
