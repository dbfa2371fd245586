// The switches and the key above and below the charts, printing, and the start.

function startSwitches() {
  types.forEach((type, index) => {
    if (!tasksByType[index].length) return;
    const button = html(byId("types"), "button", type.name);
    button.style.setProperty("--colour", type.colour);
    button.title = "Show or hide. With Shift: only this one.";
    const reflect = () => button.setAttribute("aria-pressed", !state.hidden.has(index));
    reflect();
    on("shown", reflect);
    button.addEventListener("click", (event) => {
      const alone = state.hidden.size === types.length - 1 && !state.hidden.has(index);
      if (event.shiftKey)
        state.hidden = new Set(alone ? [] : [...types.keys()].filter((other) => other !== index));
      else if (!state.hidden.delete(index)) state.hidden.add(index);
      announce("shown");
    });
  });
  for (const box of byId("layers").querySelectorAll("input")) {
    box.checked = state.layers[box.name];
    on("shown", () => (box.checked = state.layers[box.name]));
    box.addEventListener("change", () => {
      state.layers[box.name] = box.checked;
      announce("shown");
    });
  }
}

/** The key, with only what this plan has. */
function drawKey() {
  const line = () => new Path().line([1, 6], [21, 6]);
  const box = () => new Path().box({ left: 1, right: 21, top: 1, bottom: 11 });
  const any = (has) => tasks.some(has);
  const entries = [
    ["critical path", line(), "chain", plan.chain.length],
    ["critical task", box(), "solid", any((task) => task.critical)],
    ["has float, or is finished", box(), "easy", any((task) => task.critical === false)],
    ["float", new Path().line([1, 8], [20, 8], [20, 3]), "tail", any((task) => task.float > 0)],
    ["move", line(), "move", any((task) => task.move !== null)],
    ["time buffer", box(), "wait", any((task) => task.wait)],
    ["space buffer", box(), "buffer", types.some((type) => type.clears)],
    [
      "closed, or no access yet",
      box(),
      "closed",
      plan.closures.length || blocks.some((b) => b.available > 0),
    ],
    ["due", new Path().diamond(11, 6), "diamond", plan.marks.length],
    [
      "reached",
      new Path().diamond(11, 6, 5),
      "reached",
      plan.marks.some((mark) => mark.reached !== null),
    ],
    ["technical link", line(), "technical", plan.links.length],
    ["managerial link", line(), "managerial", plan.links.length],
    ["cut", line(), "cut", plan.cuts.length],
    ["the slider's day", line(), "cursor", true],
  ];
  for (const [name, path, look] of entries.filter((entry) => entry[3])) {
    const item = html(byId("key"), "li");
    const sample = svg(item, "svg", { width: 22, height: 12, "aria-hidden": true });
    const shape = path.draw(sample, look);
    if (look === "buffer") shape.style.fill = hatching(sample, "hatch-key", "#15283c");
    if (look === "wait")
      shape.style.setProperty("--colour", types[tasks.find((task) => task.wait).type].colour);
    item.append(name);
  }
  if (any((task) => task.latest !== null))
    html(byId("key"), "li", "zoom into the network for each earliest / latest start");
}

let unfolded = [];

/** On paper every table is open, and the charts have a size of their own, whatever the window's. */
function setPrinting(printing) {
  if (printing === state.printing) return;
  state.printing = printing;
  if (printing) unfolded = [...document.querySelectorAll("details:not([open])")];
  for (const details of unfolded) details.open = printing;
  for (const frame of frames) frame.draw();
  drawSite();
}

byId("charts").hidden = false;
startSwitches();
drawKey();
const rowsOnPaper = (each) => clamp(40 + each * plan.rows.length, 200, 520);
addChart(new CoordinateChart("coordinate", [860, 860]));
const barChart = addChart(new BarChart("bar", [860, rowsOnPaper(30)]));
addChart(new NetworkChart("network", [860, rowsOnPaper(66)]));
startSite();
startTables();
document.querySelectorAll(".curve").forEach(drawCurve);
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));
addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  pointAt(null);
  choose(null);
});
