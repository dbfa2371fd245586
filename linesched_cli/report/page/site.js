// The day slider: how far each work has come, and who is where on that day.

const slider = byId("day");
const lastDay = () => Math.max(Math.ceil(plan.duration - SNAP) - 1, 0);
const during = (start, finish) =>
  Math.min(finish, state.day + 1) - Math.max(start, state.day) > 1e-4;
const isAtWork = (task) => isShown(task) && during(task.start, task.finish);

function setDay(day) {
  state.day = clamp(day, 0, lastDay());
  slider.value = state.day;
  slider.setAttribute("aria-valuetext", dayText(state.day));
  byId("day-name").textContent = dayText(state.day) + (calendar ? ` · day ${state.day}` : "");
  announce("day");
}

function drawSite() {
  const holder = byId("site-plan");
  const width = state.printing ? 860 : holder.clientWidth;
  holder.replaceChildren();
  holder.hidden = !plan.hasSite;
  if (holder.hidden) return;
  const drawing = svg(holder, "svg", {
    role: "img",
    "aria-label": `The site on ${dayText(state.day)}`,
  });
  drawing.classList.toggle("crowded", blocks.length > 40);
  const height = (plan.planar ? drawPlanView : drawLayers)(drawing, width);
  drawing.setAttribute("viewBox", `0 0 ${width} ${height}`);
  byId("site").style.setProperty("--height", `${Math.max(height, 170)}px`);
}

/** The chainage axis under a drawing of the site. Returns its scale. */
function siteAxis(drawing, left, right, y) {
  const x = (chainage) =>
    left + ((chainage - siteEnds[0]) / (siteEnds[1] - siteEnds[0])) * (right - left);
  const labels = new Labels(drawing, { left: 0, right: right + 20, top: 0, bottom: Infinity });
  const ticks = new Path();
  for (const [chainage, label] of chainageTicks(siteEnds, (right - left) / 80)) {
    ticks.line([x(chainage), y], [x(chainage), y + 4]);
    labels.add(label, x(chainage), y + 12, { anchor: "middle", look: "quiet" });
  }
  ticks.draw(drawing, "technical");
  return x;
}

/** A linear site: a layer for each work type, filled as far as it is built that evening. */
function drawLayers(drawing, width) {
  const shown = types.map((_, type) => type).filter((type) => !state.hidden.has(type));
  const pitch = clamp(150 / shown.length, 17, 30);
  const [left, bottom] = [
    roomForNames(
      types.map((type) => type.name),
      width,
    ),
    2 + pitch * shown.length,
  ];
  const x = siteAxis(drawing, left, width - 20, bottom);
  shown.forEach((type, row) => {
    const { name, colour } = types[type];
    const y = 2 + pitch * (row + 0.5);
    const stretch = (from, to) => ({
      left: x(from),
      right: x(to),
      top: y - pitch * 0.4,
      bottom: y + pitch * 0.4,
    });
    const [planned, built] = [new Path(), new Path()];
    for (const task of tasksByType[type]) {
      if (task.entry === null) continue;
      const whole = stretch(...[task.entry, task.exit].sort((a, b) => a - b));
      whole.right = Math.max(whole.right, whole.left + 3);
      planned.box(whole);
      // Work without a front rises over the whole of its stretch.
      const top = whole.bottom - shareBy(task, state.day + 1) * (whole.bottom - whole.top);
      if (task.start < state.day + 1)
        built.box(
          task.frontless ? { ...whole, top } : stretch(task.entry, frontAt(task, state.day + 1)),
        );
    }
    planned.draw(drawing, "tint", colour);
    built.draw(drawing, "bar", colour);
    write(drawing, fitted(name, left - 12), left - 7, y, { anchor: "end" });
    drawFronts(new Labels(drawing, { left, right: width, top: 0, bottom }), type, x, y);
  });
  return bottom + 22;
}

/** An arrow for each crew at work on a type, the way it is heading, with its name if there is room. */
function drawFronts(labels, type, x, y) {
  const working = byStart(tasksByType[type].filter((task) => isAtWork(task) && !task.frontless));
  const fronts = [...new Map(working.map((task) => [task.crew, task])).values()].map((task) => ({
    name: crews[task.crew].name,
    at: x(frontAt(task, state.day + 1)),
    way: Math.sign(task.exit - task.entry),
  }));
  const arrows = new Path();
  for (const { at, way } of fronts) {
    arrows.shape([at, y - 7], [at + 9 * way, y], [at, y + 7]);
    labels.taken.push({ left: at - 9, right: at + 9, top: y - 7, bottom: y + 7 });
  }
  arrows.draw(labels.parent, "front");
  for (const { name, at, way } of fronts) {
    const beside = (side) =>
      labels.add(name, at + 12 * side, y, { anchor: side > 0 ? "start" : "end", look: "halo" });
    if (!beside(way)) beside(-way);
  }
}

/** A planar site from above: strong where a crew is, pale in the colour of the last work done. */
function drawPlanView(drawing, width) {
  const [low, high] = [
    least(strips.map((strip) => strip[0])),
    greatest(strips.map((strip) => strip[1])),
  ];
  const height = clamp(((width - 40) * (high - low)) / (siteEnds[1] - siteEnds[0]), 130, 280);
  const x = siteAxis(drawing, 20, width - 20, height + 2);
  const y = (across) => 2 + (height * (high - across)) / (high - low);
  const latest = new Map();
  const begun = tasks.filter((task) => isShown(task) && task.start < state.day + 1 - 1e-4);
  for (const task of byStart(begun)) latest.set(task.block, task);
  blocks.forEach((block, index) => {
    const box = {
      left: x(block.from) + 1,
      right: x(block.to) - 1,
      top: y(block.across[1]) + 1,
      bottom: y(block.across[0]) - 1,
    };
    const task = latest.get(index);
    const busy = task && isAtWork(task);
    new Path()
      .box(box)
      .draw(drawing, busy ? "solid" : task ? "wait" : "stripe", task && types[task.type].colour);
    const lines = (busy ? [block.id, crews[task.crew].name] : [block.id]).slice(
      box.bottom - box.top < 28 ? -1 : 0,
    );
    const [middleX, middleY] = middleOf(box);
    lines.forEach((line, row) => {
      const look = {
        anchor: "middle",
        colour: busy ? types[task.type].ink : null,
        look: busy ? "strong" : "quiet",
      };
      write(
        drawing,
        fitted(line, box.right - box.left - 2),
        middleX,
        middleY + 13 * row - 6.5 * (lines.length - 1),
        look,
      );
    });
  });
  return height + 24;
}

const shareToday = (task) => shareBy(task, state.day + 1) - shareBy(task, state.day);

/** What a crew does on the slider's day, as rows of [task, doing, chainage, quantity]. */
function doings(crew) {
  const route = tasksOf(crew);
  return route.flatMap((task, index) => {
    const { id, from, to } = blocks[task.block];
    const free = index ? route[index - 1].finish : task.start;
    const arrives = free + (task.move ?? 0);
    const rows = [];
    if (during(free, arrives)) rows.push([task, `moving to ${id}`, "", ""]);
    if (during(arrives, task.start)) rows.push([task, `idle, ${id} is next`, "", ""]);
    if (during(task.start, task.finish)) {
      const decimals = clamp(2 - Math.floor(Math.log10(to - from)), 0, 3);
      const fronts = [state.day, state.day + 1].map((time) => frontAt(task, time));
      const ends = (task.frontless ? [from, to] : fronts).map((at) => chainageText(at, decimals));
      const quantity = `${figure(task.quantity * shareToday(task))} ${types[task.type].unit}`;
      rows.push(
        shareToday(task)
          ? [task, taskName(task), ends.join(" to "), quantity]
          : [task, `${taskName(task)}, paused`, "", ""],
      );
    }
    return isShown(task) ? rows : [];
  });
}

function listCrews() {
  const body = byId("on-site").tBodies[0];
  body.replaceChildren();
  const add = (crew, task, ...texts) => {
    const row = body.insertRow();
    row.dataset.task = task.id;
    row.style.setProperty("--colour", types[task.type].colour);
    [crew, ...texts].forEach((text, column) => html(row, "td", text, column === 3 ? "n" : ""));
  };
  for (const crew of crews) for (const doing of doings(crew)) add(crew.name, ...doing);
  for (const task of activities.filter(isAtWork)) {
    const ends = task.entry === null ? [] : [...new Set([task.entry, task.exit])];
    const where = ends.map((end) => chainageText(end)).join(" to ");
    const done = `${fixed(100 * shareBy(task, state.day + 1), 0)}% done`;
    add("", task, taskName(task) + (shareToday(task) ? "" : ", paused"), where, done);
  }
  if (!body.rows.length) html(body.insertRow(), "td", "Nobody is on site.").colSpan = 4;
}

function startSite() {
  slider.max = lastDay();
  slider.addEventListener("input", () => setDay(Number(slider.value)));
  for (const topic of ["day", "shown"]) {
    on(topic, drawSite);
    on(topic, listCrews);
  }
  addEventListener("resize", oncePerFrame(drawSite));
  setDay(Math.floor(plan.statusDay ?? plan.duration / 2));
}
