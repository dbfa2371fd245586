// The plan, what the reader has chosen, and the project's ways of writing days and chainages.

const byId = (id) => document.getElementById(id);
const plan = JSON.parse(byId("plan").textContent);
const { tasks, blocks, types, crews, calendar } = plan;
const taskNamed = new Map(tasks.map((task) => [task.id, task]));
const SNAP = 1e-6;

const state = {
  pointed: null,
  chosen: null,
  day: Math.floor(plan.statusDay ?? plan.duration / 2),
  hidden: new Set(),
  layers: { chain: true, float: true, buffers: true, cuts: true },
  printing: false,
};

// Topics: "task" (pointed or chosen), "day" (the slider) and "shown" (work types and layers).
const topics = new EventTarget();
const on = (topic, listener) => topics.addEventListener(topic, listener);
const announce = (topic) => topics.dispatchEvent(new Event(topic));

const isShown = (task) => !state.hidden.has(task.type);
const markedTask = () => [state.pointed, state.chosen].find((task) => task && isShown(task));
const taskName = (task) => `${types[task.type].name} in ${blocks[task.block].id}`;
const tasksOf = (crew) => crew.tasks.map((index) => tasks[index]);
const tasksByType = types.map((_, type) => tasks.filter((task) => task.type === type));
const onChain = new Set(plan.chain.map((index) => tasks[index]));

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const least = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);
const greatest = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);

const formats = [];
function fixed(value, decimals) {
  formats[decimals] ??= new Intl.NumberFormat("en-GB", { maximumFractionDigits: decimals });
  return formats[decimals].format(Math.abs(value) < 1e-12 ? 0 : value);
}

/** About three figures, but never rounded into the whole part. */
function figure(value) {
  return fixed(value, value ? clamp(2 - Math.floor(Math.log10(Math.abs(value))), 0, 9) : 0);
}

function chainageText(chainage, decimals = 3) {
  const { station, prefix } = plan.chainage;
  if (!station) return fixed(chainage, decimals);
  const size = Number(Math.abs(chainage).toFixed(decimals));
  const stations = Math.floor(size / station + 1e-9);
  const rest = Math.abs(Number((size - stations * station).toFixed(3)));
  const [whole, part] = String(rest).split(".");
  const width = prefix ? 1 : String(Math.floor(station) - 1).length;
  const offset = whole.padStart(width, "0") + (part ? `.${part}` : "");
  return `${chainage < 0 ? "-" : ""}${prefix}${stations}+${offset}`;
}

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const WEEKDAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" ");
const dates = calendar ? calendar.dates.map((text) => new Date(`${text}T00:00Z`)) : [];
const shortDate = (date) => `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;

function dayText(day) {
  if (!calendar) return `Day ${day}–${day + 1}`;
  const date = dates[day];
  return `${WEEKDAYS[date.getUTCDay()]} ${shortDate(date)} ${date.getUTCFullYear()}`;
}

// The time axis counts working days, with room made for each long shutdown.
const shutdowns = calendar?.shutdowns ?? [];
const roomBefore = (day) => shutdowns.reduce((sum, s) => sum + (s.day < day ? s.length : 0), 0);
const placeOfStart = (day) => day + roomBefore(day + SNAP);
const placeOfFinish = (day) => day + roomBefore(day - SNAP);
const timeExtent = [0, placeOfFinish(plan.horizon) * 1.02];

/** The time from one day to another, cut at each shutdown. */
function spells(start, finish) {
  const inside = shutdowns.map((s) => s.day).filter((d) => d > start + SNAP && d < finish - SNAP);
  return [start, ...inside].map((from, index) => [from, inside[index] ?? finish]);
}

/** The quantity of a task that is done by a time. */
function doneBy(task, time) {
  const part = ([start, end, amount]) =>
    end > start ? amount * clamp((time - start) / (end - start), 0, 1) : 0;
  return task.production.reduce((sum, spell) => sum + part(spell), 0);
}

/** The chainage that a task has reached by a time. */
function frontAt(task, time) {
  return task.entry + ((task.exit - task.entry) * doneBy(task, time)) / doneBy(task, Infinity);
}
