// The forms for the chosen task, and for a closure or a season.

function drawInspector() {
  const task = state.chosen;
  const run = task && !isActivity(task) ? runOf(task) : [];
  const source = task && [
    task,
    run.map(({ id, start }) => [id, start]),
    pinsOn(task),
    now.controls,
  ];
  section("inspector", source, (holder) => {
    holder.style.setProperty("--colour", types[task.type].colour);
    html(holder, "h2", taskName(task));
    if (task.state !== "planned")
      return html(holder, "p", `It is ${task.state}, and stays as reported.`);
    const subject = task.id;
    dayField(line(holder, "Start"), "Start", startValue(task.start), (day) => {
      if (day !== null) ask({ kind: "start", subject, day });
    });
    if (canStretch(task)) drawSpeed(holder, task);
    const own = isActivity(task) ? now.controls.activities[subject] : null;
    if (own?.options.length) optionField(line(holder, "Option"), own.name, subject, own);
    if (run.length > 1) drawRun(holder, task, run);
    for (const rule of pinsOn(task)) ruleLine(holder, rule);
  });
}

function drawSpeed(holder, task) {
  const name = isActivity(task) ? "Days" : "Speed";
  const row = line(holder, name);
  numberField(row, name, Number(task.speed.toPrecision(4)), (value) => {
    if (value !== null) ask({ kind: "speed", subject: task.id, value });
  });
  const unit = isActivity(task) ? "" : `${types[task.type].unit} a day`;
  html(row, "span", `${task.range.map(figure).join(" to ")} ${unit}`, "aside");
}

function drawRun(holder, task, run) {
  const { name } = crews[task.crew];
  dayField(
    line(holder, "Crew starts"),
    "Start of the crew's run",
    startValue(run[0].start),
    (day) => {
      if (day !== null) ask({ kind: "run", subject: name, day });
    },
  );
  const row = line(holder, "Order");
  const at = run.indexOf(task);
  const moved = (to) => run.toSpliced(at, 1).toSpliced(to, 0, task);
  const orders = {
    Sooner: at > 0 && moved(at - 1),
    Later: at < run.length - 1 && moved(at + 1),
    Forward: byChainage(run),
    Back: byChainage(run).sort((a, b) => a.type - b.type || b.block - a.block),
  };
  for (const [text, order] of Object.entries(orders))
    button(row, text, `Order: ${text.toLowerCase()}`, () => ask(orderRequest(order))).disabled =
      !order;
  const near = run.slice(Math.max(at - 6, 0), at + 7).map(shortName);
  const steps = [...(at > 6 ? ["…"] : []), ...near, ...(at + 7 < run.length ? ["…"] : [])];
  html(holder, "p", `${name}: ${steps.join(" → ")}`, "aside");
}

/** The closure or season in the form, as the request that would make it. */
let spanInForm = null;

/** Arms the pointer to draw one, and offers the form for those who would rather type. */
function setTool(kind) {
  tool = kind;
  for (const each of document.querySelectorAll("[data-tool]"))
    each.setAttribute("aria-pressed", each.dataset.tool === kind);
  const start = Math.ceil(firstFreeDay());
  const end = start + Math.ceil(plan.duration / 10);
  spanInForm = kind && { kind, start: startValue(start), end: finishValue(end) };
  drawSpan();
  if (kind) byId("span").querySelector("input").focus();
}

function openSpan(rule, focus = true) {
  const { from, to, ...rest } = rule.span;
  const shown = (day, value) => (typeof day === "number" ? value(day) : day);
  spanInForm = {
    ...rest,
    key: rule.key,
    start: shown(from, startValue),
    end: shown(to, finishValue),
  };
  drawSpan();
  if (focus) byId("span").querySelector("input").focus();
}

function drawSpan() {
  const span = spanInForm;
  // The form changes `span` in place, and must not be drawn again for that.
  section("span", span && (span.opened ??= performance.now()), (holder) => {
    const set = (key) => (value) => (span[key] = value);
    html(holder, "h2", span.kind === "season" ? "Season" : "Closure");
    if (!span.key) html(holder, "p", "Drag a box on the chart, or fill this in.", "aside");
    field(line(holder, "Name"), "Name", { value: span.name ?? "" }, set("name"));
    dayField(line(holder, "From"), "From", span.start, set("start"));
    dayField(line(holder, "To"), "To", span.end, set("end"));
    if (span.kind === "season") {
      const row = line(holder, "Pace, %");
      const percent = snapped(100 * (span.pace ?? 0.5), 0.01);
      numberField(row, "Pace in per cent", percent, (value) => (span.pace = (value ?? 0) / 100));
      if (calendar) tickField(row, "Every year", Boolean(span.yearly), set("yearly"));
    }
    if (plan.hasSite) drawBlockRange(holder, span);
    drawWorkTicks(holder, span);
    const row = line(holder);
    button(row, span.key ? "Change" : "Add", null, async () => {
      const { opened, ...request } = span;
      if (await ask(request)) setTool(null);
    }).className = "main";
    button(row, "Close", null, () => setTool(null));
  });
}

function drawBlockRange(holder, span) {
  const ids = blocks.map((block) => block.id);
  const ends = [(span.blocks ?? ids)[0], (span.blocks ?? ids).at(-1)].map((id) => ids.indexOf(id));
  const row = line(holder, "Blocks");
  ["First block", "Last block"].forEach((name, end) => {
    if (end) row.append("to");
    choiceField(row, name, [...ids.entries()], ends[end], (index) => {
      ends[end] = index;
      const chosen = ids.slice(least(ends), greatest(ends) + 1);
      span.blocks = chosen.length < ids.length ? chosen : null;
    });
  });
}

function drawWorkTicks(holder, span) {
  const kinds = {
    work_types: types.filter((type) => type.id).map(({ id, name }) => [id, name]),
    activities: Object.entries(now.controls.activities).map(([id, { name }]) => [id, name]),
  };
  html(holder, "p", "Only for these; tick none for all work:", "aside");
  const ticks = html(holder, "div", "", "ticks");
  for (const [key, choices] of Object.entries(kinds)) {
    for (const [id, name] of choices) {
      tickField(ticks, name, Boolean(span[key]?.includes(id)), (ticked) => {
        const ids = [...(span[key] ?? []).filter((other) => other !== id), ...(ticked ? [id] : [])];
        span[key] = ids.length ? ids : null;
      });
    }
  }
}
