// Drawing helpers. A user's text only ever goes into `textContent`.

function html(parent, name, text = "", className = "") {
  const element = parent.appendChild(document.createElement(name));
  element.textContent = text;
  if (className) element.className = className;
  return element;
}

function svg(parent, name, attributes = {}) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  return parent.appendChild(element);
}

/** Many shapes of one look as a single element, which keeps thousands of tasks quick. */
class Path {
  data = "";

  line(...points) {
    this.data += points
      .map(([x, y], i) => `${i ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}`)
      .join("");
    return this;
  }

  shape(...points) {
    this.line(...points).data += "Z";
    return this;
  }

  box({ left, right, top, bottom }) {
    return this.shape([left, top], [right, top], [right, bottom], [left, bottom]);
  }

  diamond(x, y, size = 5.5) {
    return this.shape([x, y - size], [x + size, y], [x, y + size], [x - size, y]);
  }

  draw(parent, className, colour) {
    if (!this.data) return null;
    const element = svg(parent, "path", { d: this.data, class: className });
    if (colour) element.style.setProperty("--colour", colour);
    return element;
  }
}

const overlap = (a, b) =>
  a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
const middleOf = (box) => [(box.left + box.right) / 2, (box.top + box.bottom) / 2];

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `600 11px ${getComputedStyle(document.body).fontFamily}`;
const widths = new Map();

function widthOf(text) {
  if (!widths.has(text)) widths.set(text, ruler.measureText(text).width);
  return widths.get(text);
}

/** The text, cut short with an ellipsis if it is wider than `room` pixels. */
function fitted(text, room) {
  if (widthOf(text) <= room) return text;
  const letters = [...text].slice(0, Math.ceil(room / 3));
  while (letters.length && widthOf(`${letters.join("")}…`) > room) letters.pop();
  return letters.length ? `${letters.join("")}…` : "";
}

function write(parent, text, x, y, { anchor = "start", look = "", colour, angle } = {}) {
  const element = svg(parent, "text", { x: x.toFixed(1), y: y.toFixed(1), "text-anchor": anchor });
  element.textContent = text;
  if (look) element.setAttribute("class", look);
  if (colour) element.style.fill = colour;
  if (angle) element.setAttribute("transform", `rotate(${(angle * 180) / Math.PI} ${x} ${y})`);
  return element;
}

/** Writes each label only if it lies within `area` and clear of those written before it. */
class Labels {
  taken = [];

  constructor(parent, area) {
    Object.assign(this, { parent, area });
  }

  add(text, x, y, options = {}) {
    const { anchor = "start", angle = 0 } = options;
    const length = widthOf(text) / 2;
    const [cos, sin] = [Math.abs(Math.cos(angle)), Math.abs(Math.sin(angle))];
    const [wide, high] = [length * cos + 6 * sin + 1, length * sin + 6 * cos];
    const centre = x + { start: length, middle: 0, end: -length }[anchor];
    const box = { left: centre - wide, right: centre + wide, top: y - high, bottom: y + high };
    const { left, right, top, bottom } = this.area;
    const inside = box.left >= left && box.right <= right && box.top >= top && box.bottom <= bottom;
    if (!inside || this.taken.some((other) => overlap(box, other))) return false;
    this.taken.push(box);
    write(this.parent, text, x, y, options);
    return true;
  }
}

/** Runs `work` once before the next frame, however often it is asked for. */
function oncePerFrame(work) {
  let waiting = false;
  return () => {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      work();
    });
  };
}
