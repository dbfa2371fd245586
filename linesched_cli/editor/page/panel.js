// The figures at the top, and the side panel's decisions, trades and dates.

const MOST_TIDY = 10;

function phaseText() {
  const gap = now.figures?.gap ? ` No plan is more than ${now.figures.gap} cheaper.` : "";
  return {
    solving: "Planning…",
    improving: `Verified, and improving…${gap}`,
    resting: `Verified.${gap}`,
    optimal: "Verified, and proven the cheapest.",
    searching: "No plan. Looking for a way out…",
    stuck: "No plan.",
    failed: "The solver failed.",
  }[now.phase];
}

function drawHeader() {
  const { figures, saved } = now;
  const put = (id, text) => byId(id).textContent === text || (byId(id).textContent = text);
  document.title = `${now.name} · linesched edit`;
  put("name", now.name);
  put("phase", phaseText());
  put("cost", figures && !now.clash ? figures.cost : "–");
  put("finish", figures && !now.clash ? figures.finish : "–");
  for (const [id, size] of Object.entries({ cost: "money", finish: "days" })) {
    const change = figures?.change;
    put(`${id}-change`, change?.[id] ?? "");
    byId(`${id}-change`).className = change?.[size] ? (change[size] > 0 ? "worse" : "better") : "";
  }
  byId("undo").disabled = !now.canUndo;
  byId("redo").disabled = !now.canRedo;
  byId("save").disabled = !now.hasPlan;
  byId("save-as").value ||= document.activeElement === byId("save-as") ? "" : now.saveAs;
  const since = saved && !saved.isLatest ? " The plan has improved since." : "";
  put("saved", saved ? `Saved ${saved.files.join(" and ")}.${since}` : "");
  byId("charts").classList.toggle("stale", Boolean(now.clash));
  Object.assign(document.body.dataset, { phase: now.phase, revision: now.revision });
}

function drawTrouble() {
  section("faults", now.faults.length ? [now.faults, now.phase === "failed"] : null, (holder) => {
    const failed = now.phase === "failed";
    html(holder, "h2", failed ? "The solver failed" : "The project file has a problem");
    const list = html(holder, "ul");
    for (const fault of now.faults) html(list, "li", fault);
    const advice = "This page goes on with the last good version, until the file is mended.";
    html(holder, "p", failed ? "This is a fault of ours. Undo the change to go on." : advice);
  });
  section("clash", now.clash && [now.clash, now.phase, now.canUndo], (holder) => {
    const { isProven, rules, places, mends } = now.clash;
    html(holder, "h2", isProven ? "These cannot all hold" : "No plan found that keeps all of this");
    const list = html(holder, "ol");
    for (const text of places.length ? places.map((place) => place.text) : rules)
      html(list, "li", text);
    if (mends.length) html(holder, "p", "Any one of these mends it:");
    mends.forEach((name, index) => {
      button(holder, name, null, () => ask({ kind: "mend", name })).className = index ? "" : "main";
    });
    if (now.phase === "searching") html(holder, "p", "Still looking…", "aside");
    else if (!mends.length) html(holder, "p", "No single change was found that mends it.");
    if (now.canUndo) button(holder, "Undo the last change", null, () => ask({ kind: "undo" }));
    holder.scrollIntoView({ block: "nearest" });
  });
}

function drawDecisions() {
  section("decisions", now.rules, (holder) => {
    const [own, inFile] = [true, false].map((is) =>
      now.rules.filter((rule) => !!rule.isOwn === is),
    );
    html(holder, "h2", "Your decisions");
    const advice = own.length
      ? "Each against the best plan found without it."
      : "None yet. Drag a line on the chart, and the rest of the plan re-forms around it.";
    html(holder, "p", advice, "aside");
    for (const rule of own.toReversed()) ruleLine(holder, rule);
    if (!inFile.length) return;
    const folded = html(holder, "details");
    html(folded, "summary", `${inFile.length} more in the project file`);
    for (const rule of inFile) ruleLine(folded, rule);
  });
}

function drawTrades() {
  const { trades } = now.controls;
  section("trades", trades.length ? [trades, types.map(({ name }) => name)] : null, (holder) => {
    html(holder, "h2", "Trades");
    const table = html(holder, "table");
    const hasOptions = trades.some((trade) => trade.options.length);
    const follows = plan.chainage.unit ? `Follows, ${plan.chainage.unit}` : "Follows at";
    const heads = html(html(table, "thead"), "tr");
    for (const title of ["", "Crews", follows, ...(hasOptions ? ["Option"] : [])])
      html(heads, "th", title).scope = "col";
    const body = html(table, "tbody");
    trades.forEach((trade, index) => {
      const { id: subject, name, colour } = types[index];
      const addRow = (title, zone, crewCount) => {
        const row = body.insertRow();
        row.style.setProperty("--colour", colour);
        const cells = [...heads.cells].map((_, column) => html(row, "td", column ? "" : title));
        const hire = (value) => ask({ kind: "crews", subject, zone, value });
        if (crewCount !== null)
          numberField(cells[1], `Crews for ${title}`, crewCount, hire, { min: 1, step: 1 });
        return cells;
      };
      const cells = addRow(name, null, trade.crews);
      const follow = (value) => ask({ kind: "follow", subject, value });
      const blank = { placeholder: "block", title: "Left empty, it waits for each whole block." };
      if (trade.canFollow)
        numberField(cells[2], `Following distance of ${name}`, trade.follow, follow, blank);
      optionField(cells[3], name, subject, trade);
      for (const [zone, count] of trade.zones) addRow(`${name} in ${zone}`, zone, count);
    });
  });
}

function drawDates() {
  section("dates", now.controls.dates, (holder) => {
    html(holder, "h2", "Dates");
    const milestones = plan.marks.filter((mark) => mark.key !== "deadline");
    for (const mark of [{ key: "deadline", name: "Deadline" }, ...milestones]) {
      dayField(line(holder, mark.name), mark.name, now.controls.dates[mark.key], (day) => {
        if (day !== null) ask(dateRequest(mark, day));
        else if (mark.key === "deadline") ask({ kind: "no deadline" });
        else announce("refused");
      });
    }
  });
}

function drawTidy() {
  const percent = snapped(100 * now.controls.tidy, 0.01);
  section("tidy", plan.hasSite ? percent : null, (holder) => {
    html(holder, "h2", "Cheapest or tidiest");
    const range = {
      type: "range",
      min: 0,
      max: Math.max(MOST_TIDY, percent),
      step: 0.5,
      value: percent,
    };
    const slider = control(line(holder), "input", "Per cent to spend on a tidier plan", range);
    const words = html(holder, "p", "", "aside");
    const say = () =>
      (words.textContent = Number(slider.value)
        ? `Up to ${slider.value}% of the changeable cost buys straight runs at steady speeds.`
        : "The cheapest plan, however its crews jump about.");
    say();
    slider.addEventListener("input", () => (slider.dataset.typing = "yes") && say());
    slider.addEventListener("change", () => {
      delete slider.dataset.typing;
      ask({ kind: "tidy", value: slider.value / 100 });
    });
    html(holder, "p", "", "aside").id = "breaks";
  });
  const breaks = now.figures?.breaks ?? null;
  if (byId("breaks"))
    byId("breaks").textContent = breaks === null ? "" : `Jumps and changes of speed: ${breaks}`;
}

function drawPanel() {
  for (const draw of [
    drawHeader,
    drawTrouble,
    drawInspector,
    drawDecisions,
    drawTrades,
    drawDates,
    drawTidy,
  ])
    draw();
}
