// The parts that the side panel is made of.

const drawnFrom = new Map();
on("refused", () => {
  for (const id of drawnFrom.keys()) if (id !== "span") drawnFrom.delete(id);
});

/**
 * Draws a section again if `source` has changed; hides it if that is null. The focus stays on the
 * control of the same name, and a section waits while something is being typed into it.
 */
function section(id, source, draw) {
  const [holder, mark] = [byId(id), JSON.stringify(source)];
  const active = holder.contains(document.activeElement) ? document.activeElement : null;
  if (drawnFrom.get(id) === mark || (source !== null && active?.dataset.typing)) return;
  drawnFrom.set(id, mark);
  const open = holder.querySelector("details")?.open;
  holder.replaceChildren();
  holder.hidden = source === null;
  if (source !== null) draw(holder);
  if (open) holder.querySelector("details")?.setAttribute("open", "");
  if (!active) return;
  const controls = [...holder.querySelectorAll("input, select, button")];
  const same = controls.find(
    (control) => control.ariaLabel === active.ariaLabel && !control.disabled,
  );
  (same ?? controls[0] ?? shownFrame().canvas).focus();
}

const control = (parent, tag, name, properties = {}) =>
  Object.assign(html(parent, tag), { ariaLabel: name }, properties);

function button(parent, text, name, act) {
  const made = control(parent, "button", name ?? text, { type: "button", textContent: text });
  made.addEventListener("click", act);
  return made;
}

function line(parent, name) {
  const row = html(parent, "div", "", "line");
  if (name) html(row, "span", name, "name");
  return row;
}

/** `commit` gets the new text: on Enter, on leaving the field, or from its arrows or calendar. */
function field(parent, name, properties, commit) {
  const input = control(parent, "input", name, properties);
  let known = input.value;
  const send = () => {
    delete input.dataset.typing;
    if (input.value === known || input.validity.badInput) return;
    known = input.value;
    commit(input.value);
  };
  // A date field reports a change at every digit of the year.
  input.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
    if (key === "Enter") send();
    else if (input.type === "date" && !ctrlKey && !metaKey) input.dataset.typing = "yes";
  });
  input.addEventListener("input", ({ inputType }) => inputType && (input.dataset.typing = "yes"));
  input.addEventListener("change", () => input.dataset.typing || send());
  input.addEventListener("blur", send);
  return input;
}

const numberField = (parent, name, value, commit, more = {}) =>
  field(
    parent,
    name,
    { type: "number", min: 0, step: "any", value: value ?? "", ...more },
    (text) => commit(text === "" ? null : Number(text)),
  );

/** A date with a calendar, and else a working day. */
const dayField = (parent, name, value, commit) =>
  calendar
    ? field(parent, name, { type: "date", value: value ?? "" }, (text) => commit(text || null))
    : numberField(parent, name, value, commit);

const dayValue = (day, whole) =>
  calendar ? calendar.dates[clamp(whole, 0, dates.length - 1)] : snapped(day, 0.1);
const startValue = (day) => dayValue(day, Math.floor(day + SNAP));
const finishValue = (day) => dayValue(day, Math.ceil(day - SNAP) - 1);

function choiceField(parent, name, choices, value, commit) {
  const select = control(parent, "select", name);
  for (const [id, text] of choices) html(select, "option", text).selected = id === value;
  select.addEventListener("change", () => commit(choices[select.selectedIndex][0]));
  return select;
}

function optionField(parent, name, subject, { options, option }) {
  if (!options.length) return;
  const pick = (chosen) => ask({ kind: "option", subject, option: chosen });
  choiceField(parent, `Option for ${name}`, [[null, "any"], ...options], option, pick);
}

function tickField(parent, name, checked, commit) {
  const label = html(parent, "label");
  const box = control(label, "input", name, { type: "checkbox", checked });
  box.addEventListener("change", () => commit(box.checked));
  label.append(` ${name}`);
}

/** A decision or a rule of the project file, with what it costs and a button that removes it. */
function ruleLine(parent, rule) {
  const row = html(parent, "div", "", "rule");
  const text = html(row, "div", rule.label);
  const { price, setAside } = rule;
  if (setAside) html(text, "small", `Set aside, since the project has changed: ${setAside}`);
  else if (price) html(text, "small", `${price.cost}, ${price.finish}`, "price");
  if (rule.isOwn && rule.span) button(row, "Edit", `Edit: ${rule.label}`, () => openSpan(rule));
  button(row, "×", `Remove: ${rule.label}`, () => ask({ kind: "remove", keys: [rule.key] }));
}
