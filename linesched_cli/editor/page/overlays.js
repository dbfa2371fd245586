// What the editor adds to the charts: the plan before, the pins, and the rules that clash.

const PIN_HEADS = {
  start: (path, x, y) => path.shape(...[...Array(12).keys()].map((i) => onCircle(x, y, i / 12))),
  speed: (path, x, y) => path.diamond(x, y, 6.5),
  order: (path, x, y) => path.box({ left: x - 4.5, right: x + 4.5, top: y - 4.5, bottom: y + 4.5 }),
};
const onCircle = (x, y, turn) =>
  [Math.cos, Math.sin].map((f, i) => [x, y][i] + 5.5 * f(turn * 6.283));

/** A task as it would be between two other days. */
function retimed(task, start, finish = start + task.finish - task.start) {
  const scale = (finish - start) / (task.finish - task.start);
  const curve = task.curve.map(([time, share]) => [start + (time - task.start) * scale, share]);
  return { ...task, start, finish, curve };
}

/** The lines of some tasks on the coordinate chart, and their boxes on the others. */
function outlines(frame, some) {
  const shown = some.filter(isShown);
  if (frame.lines) return frame.lines(shown);
  return shown.reduce((path, task) => path.box(frame.boxOf(task)), new Path());
}

/** Where a task starts or finishes, in pixels. */
function endOf(frame, task, end) {
  if (frame.front)
    return frame.front(task, task[end], end === "start" ? placeOfStart : placeOfFinish);
  const box = frame.boxOf(task);
  return [end === "start" ? box.left : box.right, middleOf(box)[1]];
}

const ghosts = () =>
  (now.hasPlan ? now.ghost : []).flatMap((old) => {
    const task = taskNamed.get(old.id);
    const moved =
      task && Math.abs(task.start - old.start) + Math.abs(task.finish - old.finish) > 0.05;
    return moved ? [{ ...task, ...old }] : [];
  });

function paintGhost(frame) {
  if (!frame.time || !state.layers.ghost) return;
  const moved = ghosts();
  types.forEach(({ colour }, type) => {
    const own = moved.filter((task) => task.type === type && isShown(task));
    const path = frame.lines ? frame.lines(own) : new Path();
    for (const box of frame.lines ? [] : own.map((task) => frame.boxOf(task))) {
      const y = box.top - 3;
      path.line([box.left + 1, y], [box.right - 1, y]);
    }
    path.draw(frame.inside, "ghost", colour);
  });
}

/** A head on a stem for each pin. `frame.pinHeads` keeps them for the pointer. */
function paintPins(frame) {
  frame.pinHeads = [];
  for (const rule of now.rules) {
    const firstInOrder = rule.pins.find(([, what]) => what === "order");
    for (const pin of rule.pins) {
      const [task, what] = [taskNamed.get(pin[0]), pin[1]];
      if (!frame.inView.has(task) || task.state !== "planned") continue;
      if (what === "order" && pin !== firstInOrder) continue;
      const ends = ["start", "finish"].map((end) => endOf(frame, task, end));
      const [x, y] = { start: ends[0], speed: ends[1], order: halfway(...ends) }[what];
      const { left, right, top } = frame.plot;
      const rise = frame.front ? 15 : y - frame.inView.get(task).top + 9;
      const head = [clamp(x + 9, left + 7, right - 7), y - rise < top + 7 ? y + rise : y - rise];
      new Path().line([x, y], head).draw(frame.inside, "stem");
      PIN_HEADS[what](new Path(), ...head).draw(frame.inside, `pin ${rule.isOwn ? "" : "in-file"}`);
      frame.pinHeads.push({ head, rule });
    }
  }
}

const halfway = ([x0, y0], [x1, y1]) => [(x0 + x1) / 2, (y0 + y1) / 2];

/** Over the last plan that held: where the pins want their tasks, and where each rule bites. */
function paintClash(frame) {
  if (!now.clash) return;
  const wanted = Object.entries(now.controls.starts).flatMap(([id, day]) => {
    const task = taskNamed.get(id);
    return task?.state === "planned" && Math.abs(task.start - day) > 1e-3
      ? [retimed(task, day)]
      : [];
  });
  if (frame.time) outlines(frame, wanted).draw(frame.inside, "clash wanted");
  const labels = new Labels(frame.inside, frame.plot);
  now.clash.places.forEach((place, index) => {
    const spot = paintPlace(frame, place);
    if (spot) numberAt(frame, labels, index + 1, spot);
  });
}

/** Returns a point for its number, if any of it is in view. */
function paintPlace(frame, { tasks: ids, work_types: kinds, blocks: names, start, end }) {
  const inBlocks = [...blocks.keys()].filter((index) => names.includes(blocks[index].id));
  if (frame.time && end !== null && !ids.length) {
    const span = [placeOfStart(start ?? end), placeOfFinish(end)];
    const areas =
      start !== null && inBlocks.length && frame.areas
        ? frame.areas(inBlocks, start, end)
        : [frame.time.band(start === null ? span[1] : span[0], span[1])];
    areas.reduce((path, area) => path.box(area), new Path()).draw(frame.inside, "clash area");
    const seen = areas.find((area) => overlap(area, frame.plot));
    return seen && middleOf(clipped(seen, frame.plot));
  }
  const named = ids.map((id) => taskNamed.get(id)).filter(Boolean);
  const some = named.length ? named : tasks.filter((task) => kinds.includes(types[task.type].id));
  outlines(frame, some).draw(frame.inside, named.length ? "clash" : "clash wide");
  const seen = byStart(some.filter((task) => frame.inView.has(task)));
  return seen.length ? middleOf(frame.inView.get(seen[seen.length >> 1])) : null;
}

/** The rule's number in the list beside the chart. */
function numberAt(frame, labels, number, [x, y]) {
  const free =
    [0, 18, -18, 36, -36].find((dx) => labels.hasRoom(boxesOf("00", x + dx, y, {}))) ?? 0;
  labels.taken.push(...boxesOf("00", x + free, y, {}));
  svg(frame.inside, "circle", { cx: x + free, cy: y, r: 8, class: "clash" });
  write(frame.inside, String(number), x + free, y, { anchor: "middle", look: "cut" });
}

function addEditorKey() {
  const pinned = new Set(now.rules.flatMap((rule) => rule.pins.map(([, what]) => what)));
  for (const what of pinned)
    PIN_HEADS[what](new Path(), 11, 6).draw(keyEntry(`pinned ${what}`), "pin");
  if (state.layers.ghost && ghosts().length) keyLine().draw(keyEntry("the plan before"), "ghost");
}
