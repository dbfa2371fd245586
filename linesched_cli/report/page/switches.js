// The switches above the charts, and the key below them.

const any = (has) => tasks.some(has);

/** Each layer's label, whether this plan has it, and up to how many tasks it starts switched on. */
const LAYERS = {
  chain: ["Critical path", () => plan.chain.length, 200],
  float: ["Float", () => any((task) => task.float > 0), 40],
  links: ["Links", () => plan.ties.length, 40],
  moves: ["Moves", () => any((task) => task.move !== null), 200],
  boxes: ["Blocks held", () => plan.hasSite, 40],
  buffers: ["Buffers", () => any((task) => task.wait || types[task.type].clears), 100],
  restrictions: ["Closures and seasons", () => plan.restrictions.length, Infinity],
  resources: ["Resources", () => plan.resources.length, Infinity],
  cuts: ["Slices", () => plan.cuts.length, 24],
};

function setLayersBySize() {
  for (const [name, [, , most]] of Object.entries(LAYERS))
    state.layers[name] = tasks.length <= most;
  announce("shown");
}

function startSwitches() {
  setLayersBySize();
  for (const [name, [label, has]] of Object.entries(LAYERS)) {
    const holder = html(byId("layers"), "label");
    const box = Object.assign(html(holder, "input"), { type: "checkbox", name });
    holder.append(` ${label}`);
    const reflect = () => {
      box.checked = state.layers[name];
      holder.hidden = !has();
    };
    box.addEventListener("change", () => {
      state.layers[name] = box.checked;
      announce("shown");
    });
    always(reflect);
  }
  always(drawTypes);
  always(drawKey);
}

/** Now, and whenever the plan or what is shown of it changes. */
function always(reflect) {
  reflect();
  on("plan", reflect);
  on("shown", reflect);
}

function drawTypes() {
  const holder = byId("types");
  while (holder.children.length > types.length) holder.lastChild.remove();
  types.forEach((type, index) => {
    const button = holder.children[index] ?? typeButton(holder, index);
    button.textContent = type.name;
    button.hidden = !tasksByType[index].length;
    button.style.setProperty("--colour", type.colour);
    button.setAttribute("aria-pressed", !state.hidden.has(index));
  });
}

function typeButton(holder, index) {
  const button = html(holder, "button");
  button.title = "Show or hide. With Shift: only this one.";
  button.addEventListener("click", (event) => {
    const alone = state.hidden.size === types.length - 1 && !state.hidden.has(index);
    if (event.shiftKey)
      state.hidden = new Set(alone ? [] : [...types.keys()].filter((other) => other !== index));
    else if (!state.hidden.delete(index)) state.hidden.add(index);
    announce("shown");
  });
  return button;
}

const keyLine = () => new Path().line([1, 6], [21, 6]);
const keyBox = () => new Path().box({ left: 1, right: 21, top: 1, bottom: 11 });

/** Adds a line to the key, and returns the drawing for its sample. */
function keyEntry(name) {
  const item = html(byId("key"), "li");
  const sample = svg(item, "svg", { width: 22, height: 12, "aria-hidden": true });
  item.append(name);
  return sample;
}

/** The key, with only what the charts show now. */
function drawKey() {
  const shows = (layer) => state.layers[layer] && LAYERS[layer][1]();
  const isMissed = (mark) => plan.reached[mark.key] > mark.day + SNAP;
  const entries = [
    ["critical path", keyLine(), "chain", shows("chain")],
    ["critical task", keyBox(), "solid", any((task) => task.critical)],
    ["has float, or is finished", keyBox(), "easy", any((task) => task.critical === false)],
    ["float", new Path().line([1, 8], [20, 8], [20, 3]), "tail", shows("float")],
    ["pause", keyLine(), "pause", any((task) => piecesOf(task).some((piece) => piece[2]))],
    ["move", keyLine(), "move", shows("moves")],
    ["link", keyLine(), "tie", shows("links")],
    ["time buffer", keyBox(), "wait", shows("buffers") && any((task) => task.wait)],
    ["space buffer", keyBox(), "buffer", shows("buffers") && types.some((type) => type.clears)],
    ["no access yet", keyBox(), "closed", blocks.some((block) => block.available > 0)],
    ["due", new Path().diamond(11, 6), "diamond met", plan.marks.some((mark) => !isMissed(mark))],
    ["missed", new Path().diamond(11, 6), "diamond missed", plan.marks.some(isMissed)],
    ["reached", new Path().diamond(11, 6, 5), "reached met", Object.keys(plan.reached).length > 1],
    [
      "at its limit",
      keyBox(),
      "used full",
      shows("resources") && plan.resources.some((r) => r.limit),
    ],
    ["technical link", keyLine(), "technical", plan.links.length],
    ["managerial link", keyLine(), "managerial", plan.links.length],
    ["slice", keyLine(), "cut", shows("cuts")],
    ["the slider's day", keyLine(), "cursor", byId("day")],
  ];
  byId("key").replaceChildren();
  for (const [name, path, look] of entries.filter((entry) => entry[3])) {
    const sample = keyEntry(name);
    const shape = path.draw(sample, look);
    sample.parentNode.classList.toggle("of-network", ["technical", "managerial"].includes(look));
    if (look === "buffer") shape.style.fill = hatching(sample, "hatch-key", "#15283c");
    if (look === "wait")
      shape.style.setProperty("--colour", types[tasks.find((task) => task.wait).type].colour);
  }
  const named = shows("restrictions") ? plan.restrictions.filter((rule) => rule.when) : [];
  named.slice(0, 12).forEach((rule, index) => {
    const sample = keyEntry(`${rule.name}: ${rule.effect}, ${rule.when}`);
    shade(sample, keyBox(), rule, `shade-key-${index}`);
  });
  if (named.length > 12) html(byId("key"), "li", `and ${named.length - 12} more`);
  if (any((task) => task.latest !== null))
    html(byId("key"), "li", "zoom into the network for each earliest / latest start", "of-network");
}
