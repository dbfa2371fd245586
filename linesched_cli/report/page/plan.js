// The plan, what the reader has chosen, and the project's ways of writing days and chainages.

const byId = (id) => document.getElementById(id);
const SNAP = 1e-6;

// All of these are set by `setPlan`: once in a report, and after every change in the editor.
let plan, tasks, blocks, types, crews, calendar, taskNamed, tasksByType, activities, onChain;
let dates, shutdowns, timeExtent, siteEnds, strips, lanePitch;

const state = {
  pointed: null,
  chosen: null,
  day: null,
  hidden: new Set(),
  layers: {},
  printing: false,
};

// Topics: "plan" (a new one), "task" (pointed or chosen), "day" (the slider) and "shown" (work
// types and layers).
const topics = new EventTarget();
const on = (topic, listener) => topics.addEventListener(topic, listener);
const announce = (topic) => topics.dispatchEvent(new Event(topic));

function setPlan(data) {
  plan = data;
  ({ tasks, blocks, types, crews, calendar } = plan);
  taskNamed = new Map(tasks.map((task) => [task.id, task]));
  tasksByType = types.map((_, type) => tasks.filter((task) => task.type === type));
  activities = tasks.filter(isActivity);
  onChain = new Set(plan.chain.map((index) => tasks[index]));
  dates = calendar ? calendar.dates.map((text) => new Date(`${text}T00:00Z`)) : [];
  shutdowns = calendar?.shutdowns ?? [];
  timeExtent = [0, placeOfFinish(plan.horizon) * 1.02];
  layOutSite();
  for (const key of ["pointed", "chosen"]) state[key] = taskNamed.get(state[key]?.id) ?? null;
  announce("plan");
}

/** The ends of the site, and on a planar one the lane of the chart that each block lies in. */
function layOutSite() {
  const ends = [
    ...blocks.flatMap((block) => [block.from, block.to]),
    ...activities.flatMap((task) => (task.entry === null ? [] : [task.entry, task.exit])),
  ];
  siteEnds = [least(ends), greatest(ends)];
  strips = [...new Map(blocks.map((block) => [String(block.across), block.across])).values()];
  if (plan.planar) strips.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  lanePitch = (siteEnds[1] - siteEnds[0]) * 1.05;
  for (const block of blocks) {
    block.shift = lanePitch * strips.findIndex((strip) => String(strip) === String(block.across));
  }
}

const isActivity = (task) => task.block === null;
const isShown = (task) => !state.hidden.has(task.type);
const markedTask = () => [state.pointed, state.chosen].find((task) => task && isShown(task));
const taskName = (task) => task.name ?? `${types[task.type].name} in ${blocks[task.block].id}`;
const shortName = (task) => task.name ?? blocks[task.block].id;
const tasksOf = (crew) => crew.tasks.map((index) => tasks[index]);
const byStart = (some) => [...some].sort((a, b) => a.start - b.start);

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

/** The stretches between station equations, in each of which chainage is position plus `shift`. */
const chainageRuns = () =>
  plan.chainage.runs.map(([low, high, shift]) => [low ?? -Infinity, high ?? Infinity, shift]);

function chainageText(position, decimals = 3) {
  const [, , shift] = chainageRuns().find(([, high]) => position + SNAP <= high);
  const chainage = position + shift;
  const { station, prefix } = plan.chainage;
  if (!station) return fixed(chainage, decimals);
  const size = Number(Math.abs(chainage).toFixed(decimals));
  const stations = Math.floor(size / station + 1e-9);
  const rest = Math.abs(Number((size - stations * station).toFixed(3)));
  const [whole, part] = String(rest).split(".");
  const width = /^no/i.test(prefix) ? 1 : String(Math.floor(station) - 1).length;
  const offset = whole.padStart(width, "0") + (part ? `.${part}` : "");
  return `${chainage < 0 ? "-" : ""}${prefix}${stations}+${offset}`;
}

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const WEEKDAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" ");
const shortDate = (date) => `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;

function dayText(day) {
  if (!calendar) return `Day ${day}–${day + 1}`;
  const date = dates[day];
  return `${WEEKDAYS[date.getUTCDay()]} ${shortDate(date)} ${date.getUTCFullYear()}`;
}

// The time axis counts working days, with room made for each long shutdown.
const roomBefore = (day) => shutdowns.reduce((sum, s) => sum + (s.day < day ? s.length : 0), 0);
const placeOfStart = (day) => day + roomBefore(day + SNAP);
const placeOfFinish = (day) => day + roomBefore(day - SNAP);

/** The time from one day to another, cut at each shutdown. */
function spells(start, finish) {
  const inside = shutdowns.map((s) => s.day).filter((d) => d > start + SNAP && d < finish - SNAP);
  return [start, ...inside].map((from, index) => [from, inside[index] ?? finish]);
}

/** The share of a task that is done by a time. */
function shareBy({ curve }, time) {
  const next = curve.findIndex(([corner]) => corner > time);
  if (next <= 0) return next ? 1 : 0;
  const [[start, from], [end, to]] = [curve[next - 1], curve[next]];
  return from + ((to - from) * (time - start)) / (end - start);
}

/** The chainage that a task has reached by a time. */
const frontAt = (task, time) => task.entry + (task.exit - task.entry) * shareBy(task, time);

/** A task's time in straight pieces, as [start, finish, whether it stands still]. */
function piecesOf({ curve }) {
  return curve.slice(1).flatMap(([finish, share], index) => {
    const [start, before] = curve[index];
    return spells(start, finish).map((spell) => [...spell, share - before < 1e-9]);
  });
}
